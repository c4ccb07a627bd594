"""`jump` and `avg`: the two cells at a facet."""
import random

import numpy as np
import pytest

from families_test import kinds, polynomial, rates, square_or_cube
from jacobian_test import random_wave, read
from random_meshes import DIMENSIONS, write_box, write_sphere

INTERIOR_PENALTY = """
    equation poisson {
      let v = test(u)
      over m: dot(grad(u), grad(v)) = -div(grad(exact))*v
      over interior(m): 90/avg(cell_size)*jump(u)*jump(v) =
        dot(avg(grad(u))*jump(v) + avg(grad(v))*jump(u), normal)
      over boundary(m): 180/cell_size*(u - exact)*v = dot(grad(u)*v + grad(v)*(u - exact), normal)
    }
    """


@pytest.mark.parametrize("kind", kinds("line", "mixed2", "prism", sanitized="mixed2"))
def test_interior_penalty_reproduces_a_quadratic(simc, kind):
    write_box(simc.folder / "m.msh", kind, jitter=0)
    simc.run(f"""
        mesh m = load("m.msh")
        field u = discontinuous(m, 2)
        let exact = {polynomial(kind, 2)}
        {INTERIOR_PENALTY}
        solve poisson
        check iterations == 1
        check integral((u - exact)^2, m) < 1e-22
        """)


@pytest.mark.parametrize("cell, degree", [
    ("triangle", 1), *[pytest.param(cell, degree, marks=pytest.mark.verify)
                       for cell in ("quadrilateral", "tetrahedron") for degree in (1, 2, 3)]])
def test_interior_penalty_converges(simc, cell, degree):
    outcome = simc.run(square_or_cube(cell) + f"""
        field u = discontinuous(m, {degree})
        let exact = exp(x)*sin(2*y)
        {INTERIOR_PENALTY}
        let miss = u - exact
        for k in (3, 6) {{
          set n = k
          solve poisson
          print errors = sqrt(integral((miss^2, dot(grad(miss), grad(miss))), m))
        }}
        """)
    assert rates(outcome) == pytest.approx([degree + 1, degree], abs=0.25)


@pytest.mark.parametrize("degree", [0, 2])
def test_upwind_advection_converges(simc, degree):
    outcome = simc.run(square_or_cube("quadrilateral") + f"""
        field u = discontinuous(m, {degree})
        let b = (1, -0.4)
        let exact = sin(0.8*x + 2*y)
        let speed = dot(b, normal)
        equation carry {{
          let v = test(u)
          over m: 0 = u*dot(b, grad(v))
          over interior(m): speed*(avg(u) + sign(speed)*jump(u)/2)*jump(v) = 0
          over boundary(m): speed*(if speed > 0 then u else exact)*v = 0
        }}
        for k in (16, 32) {{
          set n = k
          solve carry
          print errors = sqrt(integral((u - exact)^2, m))
        }}
        """)
    assert rates(outcome) == pytest.approx(degree + 1, abs=0.15)


@pytest.mark.parametrize("kind", kinds("mixed2", "hexahedron"))
def test_the_divergence_theorem_holds_cell_by_cell(simc, kind):
    write_box(simc.folder / "m.msh", kind, order=2 if DIMENSIONS[kind] == 2 else 1)
    simc.run("""
        mesh m = load("m.msh")
        material one on m[1] { k = 2 }
        material two on m[2] { k = 7 }
        field w = discontinuous(m, 1)
        set w = sin(40*cell_size) + x*cos(30*cell_size)
        let flux = k*w*X
        check integral(jump(dot(flux, normal)), interior(m)) + integral(dot(flux, normal),
          boundary(m)) == integral(div(flux), m, degree = 10) within 1e-11
        check mean((jump(k), avg(k), normal[0]), interface(m[2], m[1])) == (5, 4.5, -1) within 1e-12
        """)


def test_an_inner_group_and_fields_on_either_part(simc):
    wall = [("line", np.array([(2, y, 0), (2, y + 2, 0)]), 9) for y in (0, 2)]
    write_box(simc.folder / "m.msh", "mixed2", extra=wall)
    simc.run("""
        mesh m = load("m.msh")
        material one on m[1] { k = 2 }
        material two on m[2] { k = 7 }
        field u = lagrange(m, 1)
        field a = discontinuous(m[1], 1)
        field b = discontinuous(m[2], 0)
        field kink = discontinuous(m[9], 0)
        set u = abs(x - 0.5)
        set a = y
        set b = 3
        set kink = jump(dot(grad(u), normal))
        check integral(kink, m[9]) == -2 within 1e-12
        check integral(jump(k)*normal*a, m[9]) == (-2.5, 0) within 1e-12
        check integral(b - a + jump(k), interface(m[1], m[2])) == -2.5 within 1e-12
        check maximum(abs(jump(u)) + abs(jump(a)), interior(m[1])) < 1e-14
        """)


def test_edges_of_a_surface(simc):
    write_sphere(simc.folder / "m.msh", "quadrilateral", 1, order=1)
    simc.run("""
        mesh m = load("m.msh")
        field top = discontinuous(m, 0)
        set top = z > 0.5
        check integral(jump(top)^2, interior(m)) == 8/sqrt(3) within 1e-12
        """)


@pytest.mark.parametrize("kind", kinds("mixed2", sanitized="mixed2"))
def test_jacobian_against_finite_differences(simc, kind):
    chance, dimension = random.Random(len(kind)), DIMENSIONS[kind]
    spaces = {"a": "discontinuous(m, 1)", "b": "serendipity(m, 2)", "c": "crouzeix_raviart(m)",
              "q": "quadrature(m, degree = 3)", "w": "discontinuous(m, 0, 2)", "g": "global()"}

    def value(name):
        if name == "w":
            return f"({value('a')}, {value('a')})"
        return "0.7" if name == "g" else f"{random_wave(chance, dimension)}*(1 + cell_size)"
    write_box(simc.folder / "m.msh", kind)
    simc.run('mesh m = load("m.msh")\n'
             + "".join(f"field {name} = {space}\n" for name, space in spaces.items()) + """
        equation e {
          over interior(m), degree = 2: jump(sin(a)*c)*avg(w[0]*test(a)) + b*jump(q)*test(g) +
            dot(jump(a*grad(b)), avg(grad(test(c))) + g*normal*test(b)) +
            dot(avg(w)*jump(w[1]), jump(test(w))) + avg(a^2)*(avg(test(q)) + jump(test(q))/2) = 0
          over m: sin(q*b)*test(q) + g*q*dot(grad(a), grad(test(b))) = 0
          over m, rule = nodal: exp(a*c)*(test(b) + test(c) + test(g)) = 0
        }
        equation identity {
          over m: a*test(a) + b*test(b) + c*test(c) + dot(w, test(w)) + g*test(g) = 0
          over m: q*test(q) = 0
        }
        for k in (0, 1, 2) {
        """ + "".join(f"set {name} = {value(name)} + 1e-6*(k - 1)*{value(name)}\n"
                      for name in spaces) + """
          solve assembly(e) { write "K" + k + ".mtx": jacobian; write "r" + k + ".mtx": residual }
          solve assembly(identity) { write "M.mtx": jacobian; write "m" + k + ".mtx": residual }
        }
        """)
    step = np.linalg.solve(read(simc, "M.mtx"), read(simc, "m2.mtx") - read(simc, "m0.mtx"))
    jacobian, change = read(simc, "K1.mtx"), read(simc, "r2.mtx") - read(simc, "r0.mtx")
    assert abs(change).max() > 1e-8
    assert (abs(jacobian @ step - change) <= 1e-6*abs(jacobian) @ abs(step)).all()


SQUARE = "mesh m = grid((0, 0), (1, 1), divisions = 2)\nfield u = discontinuous(m, 1)\n"


@pytest.mark.parametrize("line, words", [
    ("print integral(jump(u), m)", "3:16: error: 'jump' and 'avg' need a facet between two cells"),
    ("print at(avg(cell_size), (0, 0))", "not the cells of 'm'"),
    ("print integral(avg(u), interior(m) + m.xmin)", "not the boundary facets"),
    ("print integral(u, where(interior(m), x < 1))", "'u' has two values on each facet"),
    ("equation e { over interior(m): jump(u)*test(u) = 0 }\nsolve e", "use jump(test(u))"),
    ("print integral(jump(u), boundary(where(m, x < 0.5)))", "has only one: cell"),
])
def test_a_facet_without_two_sides_is_refused(simc, line, words):
    assert words in simc.run(SQUARE + line, status=2).stderr
