"""Which solver a program takes by itself, when it changes its mind, and what it reuses."""
import re
from dataclasses import replace

import numpy as np
import pytest

from checkpoints import Reader, every_checkpoint, execute
from solver_models import HEXAHEDRA, MODELS, SCALAR, TETRAHEDRA, TRIANGLES, Model, choices

ANSWER = "print answer = integral(inner(u, u), m)"
WAVES = Model(30, TETRAHEDRA, SCALAR, """
    over m: dot(grad(u), grad(v)) = (900*u + x)*v
    fix u = 0 on boundary(m)""")
HEATING = Model(52, TRIANGLES, {"u": "lagrange(m, 2)"}, """
    over m: dt(u)*v + (1 + u^2)*dot(grad(u), grad(v)) = 30*x*v
    fix u = 0 on boundary(m)""", analysis="transient(e, until = 0.12, step = 0.01{})")


def profile(simc, model, *options):
    done = simc.run(model.program(*options) + ANSWER, "--profile", "--json")
    return choices(done.stderr)[0], float(re.search(r": (\S+)\s*}", done.stdout)[1]), done.stderr


def calls(report, phase):
    return int(re.search(rf"^{phase} .* (\d+)$", report, re.MULTILINE)[1])


@pytest.mark.parametrize("model, method, reason", [
    (MODELS["diffusion"], "Cholesky", "the system is small"),
    (replace(MODELS["diffusion"], n=40), "CG and multigrid", "factors promised at least"),
    (replace(MODELS["unstored"], n=10), "matrix-free GMRES", "factors promised at least"),
    (HEATING, "LU", "factors promised about")], ids=["small", "solid", "high degree", "plane"])
def test_the_choice_and_its_reason(simc, model, method, reason):
    choice, _, report = profile(simc, model)
    assert choice.method.startswith(method) and choice.reason.startswith(reason)
    assert "warning" not in report


def test_the_program_may_overrule_it(simc):
    choice = profile(simc, replace(MODELS["diffusion"], n=30), "solver = direct")[0]
    assert (choice.method, choice.reason) == ("Cholesky", "the program asks for it")


@pytest.mark.sanitize
@pytest.mark.parametrize("model", [
    WAVES, replace(WAVES, n=12, mesh=HEXAHEDRA, fields={"u": "lagrange(m, 2)"})],
    ids=["stored", "unstored"])
def test_a_stall_costs_one_line_and_no_accuracy(simc, model):
    done = simc.run(model.program() + ANSWER + "\nset u = 0\n" + model.solve() + ANSWER)
    assert re.fullmatch(r"warning: the iterative solver of 'e' stalled after \d+ iterations, "
                        r"so the direct one takes over.*\n", done.stderr)
    exact = profile(simc, model, "solver = direct")[1]
    assert done.series("answer") == pytest.approx([exact, exact], rel=1e-8)


def test_a_stall_is_an_error_if_the_program_insists(simc):
    model = replace(WAVES, n=20, lines=WAVES.lines.replace("900", "3000"))
    message = simc.run(model.program("solver = iterative"), status=3).stderr
    assert re.search(r"program.sim:\d+:1: error: the iterative solver of 'e' stalled", message)


def test_factors_that_do_not_fit_are_not_tried(simc):
    """For so many steps they would be the faster. The logarithm stops the run after the first."""
    model = Model(70, TETRAHEDRA, SCALAR, "over m: dt(u)*v + dot(grad(u), grad(v)) = v",
                  analysis="transient(e, until = 1e6, step = 1{}) {{ print log(-t) }}")
    for name, options in ("chosen", ()), ("direct", ("solver = direct",)):
        simc(simc.write(f"{name}.sim", model.program(*options)), "-o", name)
    chosen, direct = (simc.execute("sh", "-c", f"ulimit -v 1200000; ./{name} --profile --threads 2",
                                   status=3, env={"OMP_NUM_THREADS": "2"}).stderr
                      for name in ("chosen", "direct"))
    assert re.match(r"factors would need .* not available", choices(chosen)[0].reason)
    assert "out of memory while factorising" in direct


@pytest.mark.parametrize("conductivity, last", [("1", "Cholesky"), ("k", "CG")])
def test_a_loop_with_one_matrix_comes_to_factors(simc, conductivity, last):
    """u = k x."""
    model = Model(30, TETRAHEDRA, SCALAR, f"""
        over m: {conductivity}*dot(grad(u), grad(v)) = 0
        fix u = k*x on boundary(m)""")
    done = simc.run(f"""param k = 1\n{model.declarations}
        for round in range(1, 20) {{
          set k = round
          solve e
          check maximum(abs(u - k*x), m) < 1e-10
        }}""", "--profile")
    methods = [choice.method.split()[0] for choice in choices(done.stderr)]
    assert (methods[0], methods[-1]) == ("CG", last) and "warning" not in done.stderr


def test_old_factors_serve_newton_steps(simc):
    model = Model(100, TRIANGLES, {"u": "lagrange(m, 2)"}, """
        over m: (1 + u^2)*dot(grad(u), grad(v)) = 0
        fix u = x on m.xmin + m.xmax""")
    done = simc.run(model.declarations + "set u = x\n" + model.solve("solver = direct")
                    + "check maximum(abs(u + u^3/3 - 4/3*x), m) < 1e-6", "--profile")
    choice = choices(done.stderr)[0]
    assert choice.steps > 2 and choice.set_ups == 1


def test_old_factors_serve_time_steps(simc):
    _, answer, report = profile(simc, HEATING)
    assert calls(report, "factorisation") <= 6
    assert answer == pytest.approx(profile(simc, HEATING, "solver = iterative")[1], rel=1e-9)


def test_a_parabola_in_time_is_guessed_exactly(simc):
    """u = t² + x, so from the fourth step on Newton's method has nothing to do."""
    model = Model(6, TETRAHEDRA, SCALAR, """
        over m: (u + u^3)*v = (t^2 + x + (t^2 + x)^3)*v""",
                  analysis="transient(e, until = 2, step = 0.2{}) {{ print iterations }}")
    steps = simc.run(model.program("solver = iterative")).series("iterations")
    assert min(steps[:2]) >= 2 and max(steps[5:]) <= 1


@pytest.mark.parametrize("options, holds_matrix", [((), True), (("solver = iterative",), False)])
def test_a_restart_gives_the_same_bits(simc, options, holds_matrix):
    simc(simc.write("p.sim", HEATING.program(*options) + 'write "u.csv": u'))
    saved = [checkpoint for checkpoint, _ in every_checkpoint(simc.folder, "./p")]
    unbroken = (simc.folder / "u.csv").read_bytes()
    for checkpoint in saved[1:-2:3]:
        assert any(solver["values"] for solver in Reader(checkpoint).solvers) == holds_matrix
        (simc.folder / "u.csv").unlink()
        (simc.folder / "saved").write_bytes(checkpoint)
        assert execute(simc.folder, "./p", "--restart", "saved").returncode == 0
        assert (simc.folder / "u.csv").read_bytes() == unbroken


@pytest.mark.parametrize("conductivity, analysis", [
    ("1", "steady(e{})"), ("(1 + u^2)", "steady(e{})"),
    ("(1 + dot(grad(u), grad(u)))", "steady(e{})"), ("1", "transient(e, until = 1, step = 0.1{})")])
def test_a_penalty_does_not_hide_the_other_equations(simc, conductivity, analysis):
    lines = f"over m: dt(u)*v + {conductivity}*dot(grad(u), grad(v)) = v\n"
    model = Model(12, TETRAHEDRA, SCALAR, lines + "over m.xmin: P*(u - 1 - y)*v = 0",
                  analysis=analysis)
    done = simc.run(f"""param P = 1\n{model.declarations}
        for penalty in (1e16, 1e20, 1e24, 1e30, 1e40) {{
          set P = penalty; set u = 0; set t = 0
          {model.solve("solver = direct")}
          var exact = integral(u^2, m)
          set u = 0; set t = 0
          {model.solve("solver = iterative")}
          print error = abs(integral(u^2, m)/exact - 1), exact, iterations
        }}""")
    assert max(done.series("error")) < 1e-9 and max(done.series("iterations")) <= 10
    assert np.ptp(done.series("exact")) < 1e-8


@pytest.mark.parametrize("velocity", ["(1, 0.3)", "-curl((1 - x^2)*(1 - y^2))"])
def test_a_cycle_that_blows_up_is_a_stall(simc, velocity):
    simc.run(f"""
        import transport
        mesh m = grid((-1, 0), (1, 1), divisions = (128, 64))
        field c = discontinuous(m, 2)
        equation e {{
          use transport.upwind(c, m, {velocity})
          use transport.inflow(c, boundary(m), {velocity}, concentration = 1)
        }}
        solve e
        check mean(c, m) == 1 within 1e-9
        """)


def test_stiff_contact_is_found(simc):
    """A bar, pressed 0.015 onto a spring 0.01 below it."""
    simc.run("""
        mesh m = grid((0, 0), (1, 1), divisions = (100, 60))
        field u = lagrange(m, 1, vector)
        equation e {
          over m: inner(sym(grad(u)), grad(test(u))) = 0
          over m.ymin, rule = nodal: 1e8*min(0, u[1] + 0.01)*test(u)[1] = 0
          fix u = (0, -0.015) on m.ymax
        }
        solve e
        check reaction(u, m.ymax)[1] == -0.005/(1 + 1e-8) within 1e-7%
        """)


@pytest.mark.parametrize("solver", ["direct", "iterative"])
def test_earlier_solves_leave_no_trace(simc, solver):
    """Neither a far larger solution does, nor a matrix that was assembled in between."""
    model = Model(22, TETRAHEDRA, SCALAR, """
        over m: k*dot(grad(u), grad(v)) = 0
        over m.xmax: 0 = f*v
        fix u = 0 on m.xmin""")
    solve = model.solve(f"solver = {solver}")
    simc.run(f"""param k = 1; param f = 1e9\n{model.declarations}{solve}
        set f = 1
        {solve}
        check maximum(abs(u - x), m) < 1e-10
        set k = 2
        solve assembly(e)
        set k = 1; set f = 2
        {solve}
        check maximum(abs(u - 2*x), m) < 1e-10
        set f = 0
        {solve}
        check maximum(abs(u), m) < 1e-30
        """)


def test_a_dear_law_keeps_its_matrix(simc):
    model = replace(MODELS["unstored_solid"], lines="""
        let F = I + grad(u)
        let C = transpose(F)*F
        let W = tr(C)/det(F)^(2/3) + (tr(C)^2 - tr(C*C))/det(F)^(4/3) + (det(F) - 1)^2
        over m: variation(W, u) = -0.2*v[2]
        fix u = 0 on m.xmin""")
    assert profile(simc, model, "solver = iterative")[0].method.startswith("CG")
