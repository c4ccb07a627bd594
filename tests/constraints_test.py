"""`tie`, and `fix` in a direction."""
import math
import random

import pytest

ELASTIC = "inner(2*sym(grad(u)) + div(u)*I, grad(test(u)))"


@pytest.mark.sanitize
def test_ties_meet_at_corners_and_yield_to_a_fix(simc):
    outcome = simc.run("""
        mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 3)
        field u = lagrange(m, 4)
        let exact = sin(2*pi*(x + y) + 1)*cos(2*pi*z + 2)
        equation e {
          over m: dot(grad(u), grad(test(u))) = 12*pi^2*exact*test(u)
          tie u on m.xmax to m.xmin
          tie u on m.ymin to m.ymax
          tie u on m.zmax to m.zmin
          fix u = exact on point(m, (1, 1, 1))
        }
        solve e
        check sqrt(integral((u - exact)^2, m)) < 2e-3
        for corner in ((0, 0, 0), (1, 0, 0), (0, 1, 1)) {
          check at(u, corner) == sin(1)*cos(2) within 1e-12
        }""", "--profile")
    assert "Cholesky" in outcome.stderr


def test_sides_that_are_meshed_differently_are_tied(simc):
    """Matching at the nodes of one side costs half an order."""
    errors = simc.run("""
        param h = 0.2
        geometry cell { all = rectangle((0, 0), (1, 1)) }
        mesh m = generate(cell, size = h*(0.6 + 0.7*x))
        field u = lagrange(m, 2)
        let exact = sin(2*pi*x + 1)*sin(pi*y)
        equation e {
          over m: dot(grad(u), grad(test(u))) = 5*pi^2*exact*test(u)
          tie u on m.xmin to m.xmax
          fix u = 0 on m.ymin + m.ymax
        }
        for size in (0.16, 0.04) {
          set h = size
          solve e
          print error = sqrt(integral((u - exact)^2, m))
        }""").series("error")
    assert math.log(errors[0] / errors[1], 4) > 2.5


def test_one_component_is_tied_in_a_nonlinear_transient(simc):
    simc.run("""
        mesh m = grid(0, 1, divisions = 16)
        field u = lagrange(m, 3, 2)
        equation e {
          over m: dot(dt(u) + grad(u)*(1,), test(u)) + (u[1]^3 - (x - t)^3)*test(u)[1] = 0
          tie u[0] on m.xmax to m.xmin
          fix u[1] = -t on m.xmin
        }
        set u = (sin(2*pi*x), x)
        solve transient(e, until = 0.5, step = 0.005, scheme = crank_nicolson)
        check integral(norm(u - (sin(2*pi*(x - t)), x - t))^2, m) < 1e-7
        """)


@pytest.mark.parametrize("seed", range(2))
def test_a_turned_block_slides_on_its_walls(simc, seed):
    """Uniaxial strain in a box of any orientation: edges and corners hold two and three ways."""
    generator = random.Random(seed)
    axis = tuple(round(generator.uniform(-1, 1), 3) for _ in range(3))
    outcome = simc.run(f"""
        let a = {axis}/norm({axis})
        function turned(v) = v*cos(1) + cross(a, v)*sin(1) + a*dot(a, v)*(1 - cos(1))
        geometry g {{ block = rotate(box((0, 0, 0), (1, 1, 1)), 1, axis = a) }}
        mesh m = generate(g, size = 0.5)
        field u = lagrange(m, 2, vector)
        let along = turned((1, 0, 0))
        region lid = where(boundary(m), dot(X, along) > 0.999)
        equation e {{
          over m: {ELASTIC} = 0
          fix dot(u, normal) = 0 on boundary(m) - lid
          fix dot(2*along, u) = -0.2 on lid
        }}
        solve e
        check integral(norm(u + 0.1*dot(X, along)*along), m) < 1e-12
        check dot(reaction(u, lid), along) == -0.3 within 1e-12
        """, "--profile")
    assert "Cholesky" in outcome.stderr


def test_a_curved_wall_lets_a_body_turn(simc):
    """Also where two lines meet on it."""
    simc.run(f"""
        geometry g {{ ring = disk((0, 0), 2) - disk((0, 0), 1) }}
        mesh m = generate(g, size = 0.3, order = 2)
        field u = lagrange(m, 2, vector)
        region outer = where(boundary(m), norm(X) > 1.5)
        region upper = where(outer, y > 0)
        equation e {{
          over m: {ELASTIC} = 0
          fix u = (-y, x) on boundary(m) - outer
          fix dot(u, normal) = 0 on upper
          fix dot(u, normal) = 0 on outer - upper
        }}
        solve e
        check maximum(norm(u - (-y, x)), m) < 1e-3
        """)


@pytest.mark.sanitize
def test_a_direction_may_turn_and_its_value_follow_an_unknown(simc):
    simc.run("""
        mesh m = grid((0, 0), (1, 1), divisions = 2)
        field u = lagrange(m, 1, vector)
        field s = global()
        let d = (cos(t), sin(t))
        equation e {
          over m: dot(u, test(u)) = 0
          pointwise s: s = 1 + t
          fix dot(u, d) = s^2 on m
        }
        set s = 1
        solve transient(e, until = 2, step = 0.5) {
          check at(u, (0.3, 0.6)) == (1 + t)^2*d within 1e-10
          check iterations <= 3
        }""")


@pytest.mark.parametrize("line, status, words", [
    ("tie u on m.xmin to m.ymax", 2, "not a translate"),
    ("tie u on m.xmin to m.xmin", 2, "not a translate"),
    ("tie w on m.xmin to m.xmax", 2, "not an unknown"),
    ("fix dot(u, u) = 1 on m.xmin", 2, "cannot depend on the unknowns"),
    ("fix dot(normal, X) = 1 on m.xmin", 2, "field of vectors"),
    ("fix dot(u, (x, 0)) = 1 on m.xmin", 3, "not finite"),
])
def test_a_constraint_that_makes_no_sense_is_refused(simc, line, status, words):
    errors = simc.run("mesh m = grid((0, 0), (1, 1), divisions = 2)\n"
                      "field u = lagrange(m, 1, vector); field w = lagrange(m, 1)\n"
                      f"equation e {{ over m: dot(u, test(u)) = 0\n{line} }}\nsolve e",
                      status=status).stderr
    assert errors.startswith("program.sim:4:") and words in errors, errors
