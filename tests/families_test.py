"""The families of elements beyond Lagrange's: what each reproduces, and how fast it converges."""
import numpy as np
import pytest

from random_meshes import DIMENSIONS, KINDS, in_dimension, write_box

VERIFY = pytest.mark.verify


def kinds(*usual, sanitized=None):
    return [pytest.param(kind, marks=[VERIFY]*(kind not in usual)
                         + [pytest.mark.sanitize]*(kind == sanitized)) for kind in KINDS]


def patch(name, space, exact):
    """Poisson's equation, held on one side and loaded on the others."""
    return f"""
        field {name} = {space}
        let {name}_exact = {exact}
        equation {name}_patch {{
          let v = test({name})
          over m: dot(grad({name}), grad(v)) = -div(grad({name}_exact))*v
          over boundary(m) - m.xmin: 0 = dot(grad({name}_exact), normal)*v
          fix {name} = {name}_exact on m.xmin
        }}
        solve {name}_patch
        check maximum(abs({name} - {name}_exact), m) < 1e-10
        check reaction({name}, m.xmin) == -integral(grad({name}_exact)[0], m.xmin) within 1e-10
        """


def polynomial(kind, degree):
    return f"(0.3 + {in_dimension(DIMENSIONS[kind], 'x', '-0.6*y', '0.8*z')})^{degree}"


@pytest.mark.parametrize("kind", kinds("mixed2", "mixed3", sanitized="mixed2"))
def test_polynomials_are_exact_on_cells_in_any_orientation(simc, kind):
    write_box(simc.folder / "m.msh", kind, jitter=0)
    simc.run('mesh m = load("m.msh")'
             + patch("a", "serendipity(m, 3)", polynomial(kind, 3))
             + patch("b", "crouzeix_raviart(m)", polynomial(kind, 1))
             + patch("c", "crouzeix_raviart(m, 2)", polynomial(kind, 2)))


@pytest.mark.parametrize("kind", kinds("quadrilateral", "tetrahedron"))
def test_patch_on_distorted_cells(simc, kind):
    write_box(simc.folder / "m.msh", kind)
    affine = kind in ("line", "triangle", "tetrahedron")
    simc.run('mesh m = load("m.msh")' + patch("a", "serendipity(m, 2)", polynomial(kind, 1))
             + patch("b", f"crouzeix_raviart(m, {1 if affine else 2})", polynomial(kind, 1)))


def test_numbers_of_nodes(simc):
    spaces = ["serendipity(m, 1)", "serendipity(m, 2)", "serendipity(m, 3)", "crouzeix_raviart(m)",
              "crouzeix_raviart(m, 2)", "discontinuous(m, 0)", "discontinuous(m, 2)",
              "quadrature(m, degree = 2)"]
    counts = {"quadrilateral": [4, 8, 12, 4, 9, 1, 9, 4],
              "triangle": [4, 9, 16, 5, 11, 2, 12, 6],
              "hexahedron": [8, 20, 32, 6, 27, 1, 27, 8],
              "prism": [8, 22, 40, 9, 33, 2, 36, 12],
              "tetrahedron": [8, 27, 64, 18, 51, 6, 60, 24]}
    program = ""
    for cell in counts:
        corner = "(1, 1)" if DIMENSIONS[cell] == 2 else "(1, 1, 1)"
        program += f"if true {{ mesh m = grid(0, {corner}, divisions = 1, cell = {cell})\n"
        program += "".join(f"field f{i} = {space}; print {cell} = dofs(f{i})\n"
                           for i, space in enumerate(spaces)) + "}\n"
    outcome = simc.run(program)
    assert {cell: outcome.series(cell) for cell in counts} == counts


def rates(outcome):
    coarse, fine = np.array(outcome.series("errors"))
    return np.log2(coarse/fine)


def square_or_cube(cell):
    corner = "(1, 1)" if DIMENSIONS[cell] == 2 else "(1, 1, 1)"
    return f"param n = 1\nmesh m = grid(0, {corner}, divisions = n, cell = {cell})"


@pytest.mark.parametrize("family, degree, cell", [
    ("serendipity", 2, "quadrilateral"), ("crouzeix_raviart", 1, "quadrilateral"),
    *[pytest.param(family, degree, cell, marks=VERIFY)
      for family, degrees in (("serendipity", (2, 3)), ("crouzeix_raviart", (1, 2)))
      for degree in degrees for cell in ("triangle", "tetrahedron", "hexahedron", "prism")]])
def test_rates(simc, family, degree, cell):
    outcome = simc.run(square_or_cube(cell) + f"""
        field u = {family}(m, {degree})
        let exact = exp{in_dimension(DIMENSIONS[cell], '1.5*x', 'y', '-0.7*z')}
        equation e {{
          over m: dot(grad(u), grad(test(u))) + u*test(u) = (exact - div(grad(exact)))*test(u)
          over boundary(m): 0 = dot(grad(exact), normal)*test(u)
        }}
        let miss = u - exact
        for k in (4, 8) {{
          set n = k
          solve e
          print errors = sqrt(integral((miss^2, dot(grad(miss), grad(miss))), m))
        }}
        """)
    assert rates(outcome) == pytest.approx([degree + 1, degree], abs=0.25)


@pytest.mark.parametrize("degree", [1, pytest.param(2, marks=VERIFY)])
def test_stokes_conserves_mass_in_each_cell(simc, degree):
    outcome = simc.run(square_or_cube("triangle") + f"""
        field u = crouzeix_raviart(m, {degree}, vector)
        field p = discontinuous(m, {degree - 1})
        field level = global()
        field outflow = discontinuous(m, 0)
        let flow = curl((sin(pi*x)*sin(pi*y))^2)
        let pressure = cos(pi*x)*y
        equation stokes {{
          let v = test(u)
          over m: inner(grad(u), grad(v)) - p*div(v) = dot(grad(pressure) - div(grad(flow)), v)
          over m: (level - div(u))*test(p) + p*test(level) = 0
          fix u = 0 on boundary(m)
        }}
        equation balance {{ over m: (outflow - div(u))*test(outflow) = 0 }}
        for k in {(12, 24) if degree == 1 else (24, 48)} {{
          set n = k
          solve stokes
          solve balance
          check maximum(abs(outflow), m) < 1e-9
          print errors = sqrt(integral((dot(u - flow, u - flow), (p - pressure)^2), m))
        }}
        """)
    assert rates(outcome) == pytest.approx([degree + 1, degree], abs=0.3)


def test_fields_are_carried_over_probed_and_written(simc):
    spaces = {"a": "serendipity(m, 2)", "b": "crouzeix_raviart(m)", "c": "crouzeix_raviart(m, 2)",
              "d": "discontinuous(m, 1)", "q": "quadrature(m)"}
    simc.run("param n = 2\nmesh m = grid((0, 0), (1, 1), divisions = n)\n"
             + "".join(f"field {name} = {space}\nset {name} = x - 2*y\n"
                       for name, space in spaces.items()) + """
        field step = discontinuous(m, 1)
        material all on m { height = 1 }
        material right on where(m, x > 0.5) { height = 3 }
        set step = height + y
        set n = 6
        check integral(abs(step - height - y), m) < 1e-13
        check at(step, (0.5, 0.25)) == 3.25 within 1e-13
        check at((a, b, c, d, q), (0.3, 0.9)) == -1.5*(1, 1, 1, 1, 1) within 1e-13
        check integral((a, b, c, d, q), m.xmax) == 0 within 1e-13
        write "all.csv": a, b, c, d, q
        """)
    table = np.genfromtxt(simc.folder / "all.csv", delimiter=",", names=True)
    for name in spaces:
        assert table[name] == pytest.approx(table["x"] - 2*table["y"], abs=1e-9)


def test_fix_holds_a_discontinuous_field(simc):
    simc.run("""
        mesh m = grid((0, 0), (1, 1), divisions = 2)
        field a = discontinuous(m, 0)
        field b = discontinuous(m, 1)
        equation e {
          over m, rule = nodal: a*test(a) + b*test(b) = 0
          fix a = y on m.xmin
          fix b = 1 on m.xmin
        }
        solve e
        check at(a, (0.4, 0.6)) == 0.75 within 1e-14
        check integral((a, b), m) == (0.25, 0.25) within 1e-14
        """)
