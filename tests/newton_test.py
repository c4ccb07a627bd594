"""Newton's method: how fast it converges, on what, and that it says so when it does not."""
import math
import re

import pytest
from scipy.optimize import brentq


def on_a_line(term, rest, degree=2, divisions=32, ends="fix u = 0 on boundary(m)", start=""):
    return f"""
        mesh m = grid(0, 1, divisions = {divisions})
        field u = lagrange(m, {degree})
        let v = test(u)
        let diffusion = dot(grad(u), grad(v))
        {start}
        equation e {{
          over m: {term}
          {ends}
        }}
        {rest}
        """


def uniform(residual, start=0):
    """A problem whose solution is one number, the root of `residual`."""
    return on_a_line(f"({residual})*v = 0", "solve e\nprint root = at(u, 0.3), steps = iterations",
                     degree=1, divisions=2, ends="", start=f"set u = {start}")


@pytest.mark.sanitize
def test_a_linear_problem_takes_one_step(simc):
    simc.run(on_a_line("diffusion = 2*v", """
        solve e
        check iterations == 1
        set u = 1e9*sin(50*x)
        solve e
        check iterations == 1
        check maximum(abs(u - x*(1 - x)), m) < 1e-12"""))


@pytest.mark.sanitize
@pytest.mark.parametrize("load", [1, 3.5])
def test_bratu(simc, load):
    """The lower branch, up to near the fold at 3.5138; and again from the solution."""
    theta = brentq(lambda t: t - math.sqrt(2*load)*math.cosh(t/4), 0, 4.79)
    simc.run(on_a_line(f"diffusion = {load}*exp(u)*v", f"""
        solve e
        check at(u, 0.5) == {2*math.log(math.cosh(theta/4))} within 1e-9
        check iterations <= {3 if load == 1 else 8}
        solve e
        check iterations == 0""", degree=4))


def test_convergence_is_quadratic(simc):
    outcome = simc.run(uniform("u^2 - 2", start=2))
    assert outcome.values == {"root": pytest.approx(math.sqrt(2), rel=1e-9), "steps": 4}


@pytest.mark.parametrize("residual, start, root", [
    ("log(u) + 5", 1, math.exp(-5)),  # the full step leaves the domain
    ("9*log(u) + integral(log(u), m) + 50", 1, math.exp(-5)),
    ("sqrt(u) - 0.01", 1, 1e-4),
    ("exp(u) - 1e6", 0, math.log(1e6)),  # it overflows
    ("1e-3*(exp(u) - 710.7)", 0, math.log(710.7)),  # it just fails to
    ("exp(u) - 1e12", 0, math.log(1e12)),
    ("exp(u) - 2", 20, math.log(2)),
    ("atan(u - 1)", 30, 1),  # undamped steps diverge
    ("sinh(40*u) - 1e5", 0, math.asinh(1e5)/40),
    ("u + u^3", 3, 0),  # there is no scale to judge the change by
    ("u - 1e-200 + u^3", 0, 1e-200),
    ("1e-250*(u^3 + u - 10)", 0, 2),
    ("1e250*(u^3 + u - 10)", 0, 2),
])
def test_hard_roots(simc, residual, start, root):
    found = simc.run(uniform(residual, start)).values["root"]
    assert found == pytest.approx(root, rel=1e-9, abs=0 if root else 1e-15)


def test_radiation_from_a_cold_start(simc):
    surface = brentq(lambda t: 2*(1000 - t) - 5.67e-8*(t**4 - 300**4), 0, 1000, xtol=1e-12)
    simc.run(on_a_line("2*diffusion = 0", f"""
        solve e
        check at(u, 1) == {surface} within 1e-7
        check iterations <= 10""", ends="""fix u = 1000 on m.xmin
          over m.xmax: 5.67e-8*(u^4 - 300^4)*v = 0"""))


@pytest.mark.parametrize("power", [1.5, 4, 8])
def test_p_laplacian(simc, power):
    """Linear elements have the exact flux, 1.1 - x, at their centres."""
    end = sum((1.1 - (cell + 0.5)/32)**(1/(power - 1)) for cell in range(32))/32
    simc.run(on_a_line(f"norm(grad(u))^{power - 2}*diffusion = v", f"""
        solve e
        check at(u, 1) == {end} within 1e-9""", degree=1, start="set u = x",
                       ends="fix u = 0 on m.xmin; over m.xmax: 0 = 0.1*v"))


def test_steep_conductivity(simc):
    """By Kirchhoff's transform, exp(u) is linear."""
    simc.run(on_a_line("exp(u)*diffusion = 0", """
        solve e
        check at(u, 0.5) == log((1 + exp(5))/2) within 1e-4""", degree=4, divisions=200,
                       ends="fix u = 5*x on boundary(m)"))


def test_picard_iteration(simc):
    """u + u^2/2 is linear. Picard takes more steps than Newton, and ends at the same place."""
    program = on_a_line("(1 + frozen(u))*diffusion = 0", """
        solve e
        print middle = at(u, 0.5), steps = iterations""", ends="fix u = 2*x on boundary(m)")
    picard, newton = simc.run(program).values, simc.run(program.replace("frozen", "")).values
    assert [picard["middle"], newton["middle"]] == pytest.approx([math.sqrt(5) - 1]*2, rel=1e-9)
    assert picard["steps"] > newton["steps"] + 2


def test_slow_iteration_does_not_stop_early(simc):
    """Each step leaves 0.99 of the error, so the error is a hundred times the step."""
    outcome = simc.run(uniform("u - 0.99*frozen(u) - 0.01").replace(
        "solve e", "solve steady(e, tolerance = 1e-4, max_iterations = 5000)"))
    assert outcome.values["root"] == pytest.approx(1, abs=2e-4)


def test_a_reduction_of_the_unknown(simc):
    """u = c x (1 - x)/2, where c = 1 + c/12."""
    simc.run(on_a_line("diffusion = (1 + integral(u, m))*v", """
        solve e
        check at(u, 0.5) == 12/11/8 within 1e-10"""))


@pytest.mark.parametrize("value", ["frozen(u)/2", "mean(u, m)"])
def test_a_fix_that_lags(simc, value):
    simc.run(on_a_line("diffusion = 0", """
        solve e
        check at(u, 1) == 2 within 1e-9""",
                       ends=f"fix u = 0 on m.xmin; fix u = 1 + {value} on m.xmax"))


@pytest.mark.parametrize("start", ["0", "-1e-13", "-1"])
def test_a_penalty_lets_go(simc, start):
    """While the stop is touched, steps are tiny though the solution is far away."""
    simc.run(on_a_line("diffusion = 2*v", """
        solve e
        check at(u, 1) == 2 within 1e-9""", start=f"set u = 1 - x + {start}*x", ends="""
          fix u = 1 on m.xmin
          over m.xmax: 1e12*(if u <= 0 then u else 0)*v = 0"""))


@pytest.mark.parametrize("start", [0, 1 - 1e-13, 1])
def test_a_penalty_lets_go_of_everything(simc, start):
    outcome = simc.run(uniform("u - 2 + 1e12*(if u <= 1 + 1e-14 then u - 1 else 0)", start))
    assert outcome.values["root"] == pytest.approx(2, rel=1e-9)


def test_a_penalty_holds(simc):
    simc.run(on_a_line("diffusion = -8*v", """
        solve e
        check at(u, 1) == -3e-12 within 0.1%
        check at(u, 0.5) == -0.5 within 1e-9""", start="set u = 1", ends="""
          fix u = 1 on m.xmin
          over m.xmax: 1e12*min(u, 0)*v = 0"""))


def test_fields_of_very_different_scale(simc):
    """The small field is the harder, and must not be judged by the large one."""
    simc.run("""
        mesh m = grid(0, 1, divisions = 8)
        field p = lagrange(m, 1)
        field c = lagrange(m, 1)
        equation e {
          over m: 1e9*dot(grad(p), grad(test(p))) = 0
          over m: 1e-20*(exp(1e12*c) - exp(3e-9*p))*test(c) = 0
          fix p = 1e9*x on boundary(m)
        }
        solve e
        check maximum(abs(1e12*c - 3*x), m) < 1e-9
        """)


FLOW = """
    param viscosity = 1
    param density = 1
    param gravity = 0
    param lid = 0
    mesh m = grid((0, 0), (1, 1), divisions = 6, cell = triangle)
    field u = lagrange(m, 2, vector)
    field p = lagrange(m, 1)
    equation flow {
      let v = test(u)
      over m: density*dot(grad(u)*u + (0, gravity), v) + viscosity*inner(grad(u), grad(v)) = 0
      over m: 0 = p*div(v) + div(u)*test(p)
      fix u = (lid*y, 0) on boundary(m)
      fix p = 0 on point(m, (0, 0))
    }
    solve flow
    print slip = maximum(norm(u - (lid*y, 0)), m), miss = maximum(abs(p + density*gravity*y), m)
    print steps = iterations
    solve flow
    print again = iterations
    """


@pytest.mark.parametrize("settings", [
    "gravity=1", "gravity=9.81 density=1000 viscosity=1e-3", "lid=1", "lid=1 viscosity=1e6",
    "lid=1e-3 gravity=9.81 density=1000 viscosity=1"])
def test_a_field_that_is_zero_beside_one_that_is_not(simc, settings):
    """Hydrostatics has no velocity, and Couette flow no pressure."""
    values = simc.run(FLOW, *settings.split()).values
    assert values["slip"] < 1e-9 and values["miss"] < 1e-6
    assert values["steps"] <= 4 and values["again"] <= 1


RUBBER = """
    param modulus = 1
    param pull = 0
    param stretch = 0
    mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 3)
    field u = lagrange(m, 1, vector)
    let F = I + grad(u)
    let W = modulus*((inner(F, F) - 3)/2 - log(det(F)) + log(det(F))^2)
    equation body {
      over m: variation(W, u) = 0
      fix u[0] = 0 on m.xmin; fix u[1] = 0 on m.ymin; fix u[2] = 0 on m.zmin
    }
    equation pulled { over m.xmax: 0 = pull*modulus*test(u)[0] }
    equation stretched { fix u[0] = stretch on m.xmax }
    if stretch == 0 { solve body + pulled } else { solve body + stretched }
    print corner = at(u, (1, 1, 1)), steps = iterations
    set pull = 0
    solve body + pulled
    print rest = maximum(norm(u), m)
    """


def test_rubber_from_no_strain_to_very_much(simc):
    """In the limit of small strain, Young's modulus is 8/3 and Poisson's ratio 1/3."""
    for strain in (0, 1e-9, 1e-12):
        values = simc.run(RUBBER, "modulus=8e10", f"pull={8/3*strain}").values
        assert values["corner"] == pytest.approx((strain, -strain/3, -strain/3), abs=1e-15)
        assert values["steps"] <= 3 and values["rest"] < 1e-15
    for stretch in (0.5, 3):
        side = brentq(lambda s: s*s - 1 + 2*math.log(stretch*s*s), 0.1, 3, xtol=1e-14) - 1
        values = simc.run(RUBBER, f"stretch={stretch - 1}").values
        assert values["corner"] == pytest.approx((stretch - 1, side, side), rel=1e-8)
        assert values["rest"] < 1e-14


def cavity(divisions, numbers, height):
    return f"""
        var Re = 1
        mesh m = grid((0, 0), (1, 1), divisions = {divisions})
        field u = lagrange(m, 2, vector)
        field p = lagrange(m, 1)
        equation flow {{
          let v = test(u)
          over m: dot(grad(u)*u, v) + inner(grad(u), grad(v))/Re - p*div(v) - div(u)*test(p) = 0
          fix u = (1, 0) on m.ymax
          fix u = 0 on boundary(m) - m.ymax
          fix p = 0 on point(m, (0, 0))
        }}
        for number in {numbers} {{
          set Re = number
          solve flow
          check iterations <= 10
        }}
        print backflow = at(u[0], (0.5, {height}))
        """


def test_cavity_from_rest(simc):
    """Ghia, Ghia and Shin (1982), table I, at Re = 400."""
    outcome = simc.run(cavity(24, "range(400, 400)", 0.2813))
    assert outcome.values["backflow"] == pytest.approx(-0.32726, rel=0.02)


@pytest.mark.verify
def test_cavity_by_continuation(simc):
    """The same table, at Re = 1000."""
    outcome = simc.run(cavity(48, "(400, 700, 1000)", 0.1719))
    assert outcome.values["backflow"] == pytest.approx(-0.38289, rel=0.02)


@pytest.mark.sanitize
@pytest.mark.parametrize("program", [
    on_a_line("diffusion = 4*exp(u)*v", "solve e"),
    uniform("u^2 + 1", start=0.7),
    uniform("u^2 + 1e-12", start=0.7),
    uniform("exp(u)"),
    uniform("tanh(u) - 2"),
    uniform("abs(u - 1) + 1e-3"),
    uniform("u - 1 + (if u > 1 then 0.1 else -0.1)"),
    uniform("sqrt(u) + 1", start=1),
    uniform("1/u", start=1),
], ids=range(9))
def test_no_solution(simc, program):
    outcome = simc.run(program, status=3)
    assert "converge" in outcome.stderr and not outcome.stdout


def test_the_limit_on_steps(simc):
    program = uniform("u^2 - 2", start=2)
    simc.run(program.replace("solve e", "solve steady(e, max_iterations = 4)"))
    outcome = simc.run(program.replace("solve e", "solve steady(e, max_iterations = 3)"), status=3)
    assert re.search("did not converge in 3 Newton steps: 'u'", outcome.stderr)


def test_a_poorly_conditioned_linear_problem_is_refined_in_its_one_step(simc):
    """A conductor floats in a poor one, with a contrast of 1e10. By symmetry it is at 1/2."""
    simc.run("""
        mesh m = grid((0, 0), (3, 1), divisions = (60, 20))
        field u = lagrange(m, 2)
        material water on m { k = 5e-3 }
        material copper on where(m, x > 1 and x < 2) { k = 6e7 }
        equation e {
          over m: k*dot(grad(u), grad(test(u))) = 0
          fix u = 0 on m.xmin
          fix u = 1 on m.xmax
        }
        solve e
        check at(u, (1.5, 0.5)) == 0.5 within 1e-10
        check iterations == 1
        """)


def test_a_reduction_that_prevents_convergence_is_named(simc):
    errors = simc.run("""
        mesh m = grid(0, 1, divisions = 8)
        field u = lagrange(m, 1)
        equation e {
          over m: dot(grad(u), grad(test(u))) = (1 + 20*maximum(u, m))*test(u)
          fix u = 0 on boundary(m)
        }
        solve e
        """, status=3).stderr
    assert "a reduction of an unknown" in errors


def test_a_field_whose_solution_is_zero_converges_from_another_start(simc):
    values = simc.run("""
        mesh m = grid(0, 1, divisions = 8)
        field u = lagrange(m, 2)
        field T = lagrange(m, 2)
        equation e {
          over m: dot(grad(u), grad(test(u))) = 0
          over m: u*grad(T)[0]*test(T) + dot(grad(T), grad(test(T))) = 0
          fix u = 0 on boundary(m)
          fix T = x on boundary(m)
        }
        set u = sin(3*x)
        solve e
        print largest = maximum(abs(u), m), error = maximum(abs(T - x), m)
        """).values
    assert values["largest"] < 1e-30 and values["error"] < 1e-13
