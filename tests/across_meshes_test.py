"""Fields and materials of one mesh as data on another. A polynomial that both meshes hold exactly
must come across exactly."""
import random

import numpy
import pytest

from gmsh_models import BALL, MIXED_2D, SPHERE, make_mesh

TWO = """
    mesh a = grid((0, 0), (1, 1), divisions = (3, 2), cell = triangle)
    mesh b = grid((0, 0), (1, 1), divisions = (2, 5), grading = 1.5)
    field T = lagrange(a, 2)
    field u = lagrange(b, 2)
    """


@pytest.mark.sanitize
def test_every_use(simc):
    simc.run(TWO + """
    set T = x^2 + x*y
    set u = T
    check maximum(abs(u - x^2 - x*y), b) < 1e-13
    check integral(T*u, b) == 1/5 + 1/4 + 1/9 within 1e-13
    check integral(dot(grad(T), normal), boundary(b)) == 2 within 1e-12
    check mean(div(grad(T)), b) == 2 within 1e-11
    check at(grad(u) + grad(T), (0.3, 0.4)) == (2, 0.6) within 1e-12
    check integral(T, point(b, (0.5, 0.5))) == 0.5 within 1e-13
    region warm = where(b, T > 3)
    check integral(1, warm) == 0
    equation copy {
      over b: dot(grad(u), grad(test(u))) = -div(grad(T))*test(u)
      over b.xmax: 0 = grad(T)[0]*test(u)
      fix u = T on boundary(b) - b.xmax
    }
    for scale in (1, 2) {
      set T = 4 + scale*y^2 + x
      solve copy
      check iterations == 1
      check maximum(abs(u - 4 - scale*y^2 - x), b) < 1e-11
    }
    check integral(1, warm) == 1 within 1e-13
    """)


@pytest.mark.parametrize("lender, borrower",
                         [("tetrahedron", "hexahedron"), ("hexahedron", "prism")])
def test_random_polynomials_in_three_dimensions(simc, lender, borrower):
    draw = random.Random(lender)
    terms = " + ".join(f"{draw.uniform(-1, 1):.3f}*{term}"
                       for term in ("1", "x", "z", "x*y", "y*z", "z^2"))
    simc.run(f"""
        param n = 2
        mesh a = grid((0, 0, 0), (1, 1, 1), divisions = (n, 3, 2), cell = {lender})
        mesh b = grid((0.1, 0, 0.2), (1, 0.7, 1), divisions = (3, n, 4), cell = {borrower})
        field u = lagrange(a, 2, vector)
        let exact = ({terms}, x*z, 1)
        for size in (2, 7) {{
          set n = size
          set u = size*exact
          check maximum(norm(u - size*exact) + norm(grad(u - size*exact)), b) < 1e-11
        }}
        """)


def test_materials_and_matching_meshes(simc):
    """Where the meshes share a facet, each cell reads the cell that lies on it."""
    simc.run("""
        mesh a = grid((0, 0), (2, 1), divisions = (2, 1))
        mesh b = grid((0, 0), (2, 1), divisions = (4, 2), cell = triangle)
        field T = lagrange(a, 1)
        field d = discontinuous(b, 1)
        material soft on a { k = 1; c = 100 }
        material hard on where(a, x > 1) { k = 3 + T }
        material all on b { c = 2*T }
        set T = abs(x - 1)
        check integral(k, b) == 4.5 within 1e-12
        check integral(c, b) == 2 within 1e-12
        set d = grad(T)[0]
        check integral(abs(d - sign(x - 1)), b) < 1e-12
        check integral(k, interface(where(b, x > 1), where(b, x < 1))) == 3 within 1e-12
        """)


def test_outside(simc):
    outcome = simc.run("""
        mesh a = grid(0, 1, divisions = 10)
        mesh near = grid(0, 1.01, divisions = 10)
        mesh far = grid(0, 2, divisions = 10)
        field T = lagrange(a, 1)
        set T = x
        print nearest = maximum(T, near), guarded = integral(if x < 1 then T else 0, far)
        print integral(T, far)
        """, status=2)
    assert outcome.values == pytest.approx({"nearest": 1, "guarded": 0.5})
    assert ("program.sim:8:7: error: this reads from 'a' at a place on 'far' that is outside it"
            in outcome.stderr)


@pytest.mark.parametrize("term", ["u*test(T)", "variation(u*T, T)"])
def test_another_mesh_is_not_tested(simc, term):
    stderr = simc.check(TWO + f"equation e {{ over b: {term} = 0 }}", status=2).stderr
    assert "this tests 'T', which lives on the mesh 'a', but is used on 'b'" in stderr


def test_unknowns_of_two_meshes_in_one_system(simc):
    """T = 1 + u/4 and u = x + T/4."""
    simc.run(TWO + """
    equation first { over a: (T - u/4)*test(T) = test(T) }
    equation second { over b: (u - T/4)*test(u) = x*test(u) }
    solve first + second
    check iterations == 1
    check maximum(abs(u - (x + 1/4)*16/15), b) < 1e-9
    """)


def test_curved_mixed_and_embedded_meshes(simc):
    make_mesh(simc, BALL, "-order", "2", name="ball.msh")
    make_mesh(simc, SPHERE, name="skin.msh")
    make_mesh(simc, MIXED_2D, name="mixed.msh")
    simc.run("""
        mesh ball = load("ball.msh")
        mesh skin = load("skin.msh")
        field T = lagrange(ball, 2)
        field s = lagrange(skin, 1)
        set T = x + 2*z
        set s = T
        check maximum(abs(s - x - 2*z) + norm(grad(T) - (1, 0, 2)), skin) < 1e-9
        check maximum(abs(s - T), boundary(ball)) < 0.3

        mesh mixed = load("mixed.msh")
        mesh square = grid((0, 0), (1, 1), divisions = 7)
        field a = lagrange(mixed, 2)
        field b = lagrange(square, 2)
        set b = x*y
        set a = b
        check maximum(abs(a - b) + norm(grad(a) - (y, x)), square) < 1e-11
        """)


def test_writing(simc):
    simc.run(TWO + """
    set T = x*y
    set u = x
    write "both.csv": u, T
    write "side.csv", region = b.xmax: T
    """)
    x, y, u, T = numpy.loadtxt(simc.folder / "both.csv", delimiter=",", skiprows=1).T
    assert len(x) == 5*11 and u == pytest.approx(x) and T == pytest.approx(x*y)
    x, y, T = numpy.loadtxt(simc.folder / "side.csv", delimiter=",", skiprows=1).T
    assert len(x) == 11 and T == pytest.approx(y)


@pytest.mark.parametrize("scheme", ["euler", "bdf2", "crank_nicolson"])
def test_rates_and_earlier_values(simc, scheme):
    """T = x*t, and u follows its rate. The coefficient of w changes at each step."""
    simc.run(TWO + f"""
    field w = lagrange(b, 1)
    equation grow {{ over a: dt(T)*test(T) = x*test(T) }}
    equation follow {{ over b: dt(u)*test(u) = 2*dt(T)*test(u) }}
    equation divide {{ over b: (1 + T)*w*test(w) = y*(1 + x*t)*test(w) }}
    solve transient(sequence(grow, follow, divide), until = 1, step = 0.25, scheme = {scheme}) {{
      check maximum(abs(u - 2*x*t) + abs(w - y), b) < 1e-10
      check maximum(abs(old(T) - x*(t - 0.25)) + abs(dt(T) - x), b) < 1e-10
    }}
    """)


def test_staggered_and_harmonic(simc):
    simc.run(TWO + """
    equation first { over a: (T - 0.9*u)*test(T) = test(T) }
    equation second { over b: (u + 2*T)*test(u) = x*test(u) }
    solve staggered(first, second, tolerance = 1e-11)
    check maximum(abs(u - (x - 2)/2.8), b) < 1e-9
    set T = 0
    equation lag { over a: (dt(T) + T)*test(T) = x*test(T) }
    solve harmonic(lag, frequency = 1/(2*pi)) {
      check abs(integral(T, b) - 0.5/(1 + 1i)) < 1e-12
    }
    """)
