"""Time schemes, against exact solutions."""
import math
import os
import pty
import re
import subprocess

import pytest

ORDERS = {"euler": 1, "bdf2": 2, "crank_nicolson": 2, "newmark": 2, "alpha(0.5)": 2}
ROD = "mesh m = grid(0, 1, divisions = 4)\nfield u = lagrange(m, 2)\n"


def calls(outcome, phase):
    return int(re.search(rf"^{phase} .* (\d+)$", outcome.stderr, re.MULTILINE)[1])


def orders_of(errors):
    return [math.log2(coarse / fine) for coarse, fine in zip(errors, errors[1:])]


@pytest.mark.parametrize("scheme", ORDERS)
def test_a_scheme_has_its_order_on_mixed_equations(simc, scheme):
    """Of the second order, of the first and nonlinear, and algebraic; the last starts wrong. The
    elements hold the exact solution, so all of the error is the scheme's."""
    outcome = simc.run(ROD + f"""
        field c = lagrange(m, 2)
        field a = global()
        let u_exact = (1 + x^2)*cos(2*t + 1)
        let c_exact = 1 + x*(1 - x)*sin(t + 1) + t^2
        function stored(c) = c + c^3/3
        equation e {{
          let v = test(u)
          let w = test(c)
          over m: (dt(dt(u)) + c*dt(u))*v + dot(grad(u), grad(v)) =
            ((1 + x^2)*(-4*cos(2*t + 1) - 2*c_exact*sin(2*t + 1)) - 2*a)*v
          over m, degree = 8: dt(stored(c))*w + dot(grad(c), grad(w)) =
            ((1 + c_exact^2)*(x*(1 - x)*cos(t + 1) + 2*t) + 2*sin(t + 1))*w
          pointwise a: 4*a = 3*integral(u, m)
          fix u = u_exact on boundary(m)
          fix c = c_exact on boundary(m)
        }}
        for n in (80, 160, 320) {{
          set t = 0
          set u = u_exact; set dt(u) = dt(u_exact); set c = c_exact; set a = 7
          solve transient(e, until = 1, step = 1/n, scheme = {scheme})
          print u_error = sqrt(integral((u - u_exact)^2, m))
          print c_error = sqrt(integral((c - c_exact)^2, m))
          print a_error = abs(a - cos(2*t + 1))
        }}""")
    assert outcome.stderr == ""
    for name in ("u_error", "c_error", "a_error"):
        orders = orders_of(outcome.series(name))
        assert orders == pytest.approx([ORDERS[scheme]] * 2, abs=0.15), name


@pytest.mark.sanitize
def test_what_is_stored_is_conserved(simc):
    drifts = simc.run(ROD + """
        function enthalpy(T) = T + 5*tanh(4*(T - 1))
        equation e {
          over m, degree = 6: dt(enthalpy(u))*test(u) + dot(grad(u), grad(test(u))) = 0
          over m.xmin: 0 = 3*test(u)
        }
        for method in (euler, bdf2, crank_nicolson) {
          set t = 0; set u = x
          var before = integral(enthalpy(u), m, degree = 6)
          solve transient(e, until = 1, step = 0.15, scheme = method)
          print drift = integral(enthalpy(u), m, degree = 6) - before - 3
        }""").series("drift")
    assert drifts == pytest.approx([0, 0, 0], abs=1e-8)


def test_newmark_keeps_energy_and_alpha_damps_only_what_it_cannot_resolve(simc):
    values = simc.run("""
        field slow = global()
        field fast = global()
        field fall = global()
        equation e {
          pointwise slow: dt(dt(slow)) + slow = 0
          pointwise fast: dt(dt(fast)) + 1e8*fast = 0
          pointwise fall: dt(dt(fall)) = -10
        }
        set slow = 1; set dt(slow) = 2; set dt(fall) = 3
        solve transient(e, until = 20, step = 0.1, scheme = newmark)
        print energy = slow^2 + dt(slow)^2, height = fall
        set t = 0; set fast = 1
        var last = 0
        solve transient(e, until = 20, step = 0.1, scheme = alpha(0.6)) {
          if step == 199 { set last = fast }
        }
        print kept = slow^2 + dt(slow)^2, ratio = abs(fast/last)
        """).values
    assert values["energy"] == pytest.approx(5, rel=1e-9)
    assert values["height"] == pytest.approx(3 * 20 - 5 * 20**2, rel=1e-9)
    assert values["kept"] == pytest.approx(5, rel=1e-3)
    assert values["ratio"] == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize("scheme", ["crank_nicolson", "alpha(1)"])
def test_a_multiplier_starts_consistent_and_does_not_ring(simc, scheme):
    """Fluid at rest in a pipe is pushed as a plug, so the pressure is known from the first step."""
    simc.run(f"""
        mesh m = grid((0, 0), (1, 1), divisions = 2)
        field u = lagrange(m, 2, vector)
        field p = lagrange(m, 1)
        equation e {{
          let v = test(u)
          over m: dot(dt(u), v) + inner(grad(u), grad(v)) - p*div(v) - div(u)*test(p) = 0
          fix u = (sin(t), 0) on m.xmin
          fix u[1] = 0 on m.ymin + m.ymax
        }}
        solve transient(e, until = 0.2, step = 0.02, scheme = {scheme}) {{
          check at(p, (0, 0.5)) == cos(t) within 1e-4
        }}""")


def test_steps_land_on_the_end_and_a_second_solve_goes_on(simc):
    outcome = simc.run("""
        field y = global()
        equation e { pointwise y: dt(y) = -y }
        set y = 1
        solve transient(e, until = 1, step = 0.3) { print now = (step, t, time_step, old(t)) }
        set t = 0; set y = 1
        solve transient(e, until = 1, step = 0.1)
        print whole = y
        set t = 0; set y = 1
        for n in range(1, 10) { solve transient(e, until = n/10, step = 0.1) }
        print parts = y
        solve transient(e, until = 100, step = 0.1, scheme = euler) {
          check dt(y) == (y - old(y))/time_step within 1e-12
          if y < 0.1 { break }
        }
        print stopped = t
        solve e
        print rest = (y, dt(y), old(y))
        """)
    assert outcome.series("now") == [(1, 0.3, 0.3, 0), (2, 0.6, 0.3, 0.3), (3, 0.9, 0.3, 0.6),
                                     (4, 1, 0.1, 0.9)]
    values = outcome.values
    assert values["parts"] == pytest.approx(values["whole"], rel=1e-9)
    steps = math.ceil(math.log(values["whole"] / 0.1) / math.log(1.1))
    assert values["stopped"] == pytest.approx(1 + steps / 10)
    assert values["rest"] == (0, 0, 0)


def test_a_jump_between_solves_or_in_a_block_costs_no_order(simc):
    outcome = simc.run("""
        param source = 1
        field y = global()
        equation e { pointwise y: dt(y) = source - y }
        for n in (40, 80, 160) {
          set t = 0; set y = 0; set source = 1
          solve transient(e, until = 1, step = 1/n)
          set source = 0
          solve transient(e, until = 3, step = 1/n) { if step == n { set y = y + 1 } }
          print error = abs(y - ((1 - exp(-1))*exp(-1) + 1)*exp(-1))
        }""")
    assert orders_of(outcome.series("error")) == pytest.approx([2, 2], abs=0.1)


@pytest.mark.parametrize("scheme", ["bdf2", "alpha(0.9)"])
def test_a_switch_in_the_block_is_sharp_and_a_drive_is_smooth(simc, scheme):
    outcome = simc.run(ROD + f"""
        param q = 1
        field given = lagrange(m, 1)
        equation e {{ over m: dt(u)*test(u) = (q + given)*test(u) }}
        set given = x
        solve transient(e, until = 2, step = 0.1, scheme = {scheme}) {{
          if step == 5 {{ set q = 0 }}
          if step == 10 {{ set given = 0 }}
        }}
        check at(u, 0.25) == 0.75 within 1e-9
        for n in (200, 400) {{
          set t = 0; set u = 0; set q = cos(1/n)
          solve transient(e, until = 1, step = 1/n, scheme = {scheme}) {{ set q = cos(t + 1/n) }}
          print error = abs(at(u, 0) - sin(1))
        }}""")
    assert orders_of(outcome.series("error")) == pytest.approx([2], abs=0.1)


@pytest.mark.parametrize("scheme", ["crank_nicolson", "newmark", "alpha(0.9)"])
def test_constraints_have_their_forces_at_short_steps_and_late(simc, scheme):
    """A shaken rod, and two masses on a rigid link."""
    simc.run(f"""
        mesh m = grid(0, 1, divisions = 6)
        field u = lagrange(m, 3)
        equation rod {{
          over m: dt(dt(u))*test(u) + dot(grad(u), grad(test(u))) = 0
          fix u = cos(t + 1) on m.xmin
        }}
        for span in ((0.01, 1e-3), (20, 0.01)) {{
          set t = 0
          let exact = cos(1 - x)/cos(1)*cos(t + 1)
          set u = exact; set dt(u) = dt(exact)
          solve transient(rod, until = span[0], step = span[1], scheme = {scheme})
          check at(dt(dt(u)), 0) == -cos(t + 1) within 1e-3
          check reaction(u, m.xmin) == -tan(1)*cos(t + 1) within 0.01
        }}
        field a = global(); field b = global(); field N = global()
        equation link {{
          pointwise a: dt(dt(a)) = N
          pointwise b: dt(dt(b)) = 2 - N
          pointwise N: b - a = 1.1
        }}
        set t = 0; set a = 0.3; set b = 1.4; set dt(a) = 0.7; set dt(b) = 0.7
        solve transient(link, until = 0.1, step = 0.001, scheme = {scheme})
        check N == 1 within 1e-3
        """)


def test_a_source_that_changes_places_is_a_switch(simc):
    simc.run("""
        param left = 1
        param right = 0
        mesh m = grid(0, 2, divisions = 2)
        field u = discontinuous(m, 0)
        field given = discontinuous(m, 0)
        equation e { over m: dt(u)*test(u) = (left*(2 - x) + right*x + given)*test(u) }
        set given = floor(x)
        solve transient(e, until = 1.5, step = 0.1) {
          if step == 5 { set left = 0; set right = 1 }
          if step == 10 { set given = 1 - floor(x) }
        }
        check at(u, 0.5) == 1.5*0.5 + 0.5*1 + 0.5 within 1e-9
        check at(u, 1.5) == 0.5*0.5 + 1.5*1 + 1 within 1e-9
        """)


def test_the_same_call_of_a_law_keeps_its_own_field(simc):
    simc.run("""
        equation lag(y, τ = 1) {
          field q = global()
          pointwise q: τ*dt(q) = 1 - q
          pointwise y: 0 = q
        }
        field y = global()
        equation total { pointwise y: y = 0 }
        solve transient(total + lag(y) + lag(y, τ = 2), until = 1, step = 0.01)
        solve transient(total + lag(y) + lag(y, τ = 2), until = 2, step = 0.01)
        check y == 2 - exp(-2) - exp(-1) within 1e-4
        """)


def test_a_tank_fills_from_empty_and_a_late_pulse_is_met(simc):
    simc.run("""
        field h = global()
        equation tank { pointwise h: dt(h) = 1 - sqrt(h) }
        solve transient(tank, until = 2*log(2) - 1, step = 0.001)
        check h == 0.25 within 1e-4
        equation pulse { pointwise h: dt(h) = if t > 5 and t < 5.5 then 2 else 0 }
        solve transient(pulse, until = 10, step = 0.01, accuracy = 1e-6)
        check h == 1.25 within 1e-3
        """)


def test_there_is_no_past_before_the_first_step(simc):
    simc.run(ROD + """
        equation e { over m: u*test(u) = 2*test(u) }
        solve e
        check mean(old(u), m) == 2 within 1e-12
        set u = 7; set t = 3
        check mean(old(t*u), m) == 21 within 1e-12
        """)


def test_old_reaches_through_formulas_reductions_and_data(simc):
    simc.run(ROD + """
        field given = lagrange(m, 1)
        field count = global()
        field follower = global()
        equation e {
          over m: (u - old(u))/time_step*test(u) = 2*x*test(u)
          pointwise count: count = 2*old(count) - old(old(count)) + 1
          pointwise follower: follower = integral(given - old(given), m)
        }
        solve transient(e, until = 1, step = 0.25) {
          check old(t*integral(u^2, m)) == 4/3*(t - 0.25)^3 within 1e-12
          check dt(integral(u, m)) == 1 within 1e-12
          check count == step*(step + 1)/2 within 1e-12
          check follower == (if step == 1 then 0 else 2*step - 3) within 1e-12
          set given = step^2
        }""")


@pytest.mark.parametrize("scheme", ["euler", "bdf2", "crank_nicolson", "newmark"])
def test_a_linear_problem_is_factored_once(simc, scheme):
    outcome = simc.run(ROD + f"""
        field density = lagrange(m, 1)
        set density = 1 + x
        equation e {{
          over m: dt(density*u)*test(u) + dot(grad(u), grad(test(u))) = sin(t)*test(u)
          fix u = t on m.xmin
        }}
        solve transient(e, until = 3, step = 0.1, scheme = {scheme}) {{ check iterations == 1 }}
        """, "--profile")
    for_the_start = scheme in ("crank_nicolson", "newmark")
    assert calls(outcome, "Jacobian") == calls(outcome, "factorisation") == 1 + for_the_start


def test_factors_are_renewed_when_what_they_came_from_changes(simc):
    outcome = simc.run(ROD + """
        param k = 1
        param load = 1
        field weight = lagrange(m, 1)
        mesh other = grid(0, 1, divisions = 3)
        field far = lagrange(other, 1)
        let curve = table((0, k), (1, k))
        equation e { over m: (curve(x) + weight + floor(t) + far)*u*test(u) = load*test(u) }
        solve e
        set load = 2; solve e; check mean(u, m) == 2 within 1e-12
        set k = 2; solve e; check mean(u, m) == 1 within 1e-12
        set weight = 2; solve e; check mean(u, m) == 0.5 within 1e-12
        set t = 4; solve e; check mean(u, m) == 0.25 within 1e-12
        set far = 2; solve e; check mean(u, m) == 0.2 within 1e-12
        """, "--profile")
    assert calls(outcome, "factorisation") == 5


@pytest.mark.sanitize
def test_the_constant_terms_of_a_nonlinear_problem_are_kept(simc):
    """Only the boundary radiates. With k = 1 the end has u = 1; with k = 16, u = 2."""
    outcome = simc.run(ROD + """
        param k = 1
        equation e {
          over m: k*dot(grad(u), grad(test(u))) = 0
          over m.xmax: u^4*test(u) = 0
          fix u = if k == 1 then 2 else 3 on m.xmin
        }
        solve e; check at(u, 1) == 1 within 1e-10
        set u = 3; solve e; check at(u, 1) == 1 within 1e-10
        set k = 16; solve e; check at(u, 1) == 2 within 1e-10
        """, "--profile")
    assert calls(outcome, "constant terms") == 2 and calls(outcome, "Jacobian") > 10


@pytest.mark.sanitize
def test_adapted_steps_meet_a_stiff_problem(simc):
    """Robertson's reactions at t = 40, as Hairer and Wanner give them."""
    outcome = simc.run("""
        field a = global(); field b = global(); field c = global()
        equation e {
          pointwise a: dt(a) = -0.04*a + 1e4*b*c
          pointwise b: dt(b) = 0.04*a - 1e4*b*c - 3e7*b^2
          pointwise c: a + b + c = 1
        }
        set a = 1
        var steps = 0
        solve transient(e, until = 40, accuracy = 1e-7) { set steps = step }
        print a, b, steps
        """)
    assert outcome.values["a"] == pytest.approx(0.7158270687, rel=5e-5)
    assert outcome.values["b"] == pytest.approx(9.185534764e-6, rel=2e-4)
    assert outcome.values["steps"] < 1000


@pytest.mark.parametrize("scheme", ORDERS)
def test_the_error_follows_the_accuracy(simc, scheme):
    """An error of `accuracy` in each step leaves accuracy^(p/(p + 1)) in all."""
    outcome = simc.run(f"""
        field y = global()
        equation e {{ pointwise y: dt(dt(y)) + 0.4*dt(y) + 1.04*y = 0 }}
        for wanted in (1e-4, 1e-7) {{
          set t = 0; set y = 1; set dt(y) = -0.2
          var worst = 0
          solve transient(e, until = 5, step = 0.1, accuracy = wanted, scheme = {scheme}) {{
            set worst = max(worst, abs(y - exp(-0.2*t)*cos(t)))
          }}
          print worst, t
        }}""")
    coarse, fine = outcome.series("worst")
    order = ORDERS[scheme]
    assert math.log10(coarse / fine) / 3 == pytest.approx(order / (order + 1), abs=0.1)
    assert outcome.series("t") == [5, 5]


def test_adapted_steps_pass_a_jump_and_grow_at_rest(simc):
    values = simc.run(ROD + """
        equation e {
          over m: dt(u)*test(u) + dot(grad(u), grad(test(u))) = 0
          fix u = if t > 1 then 1 else 0 on m.xmin
        }
        var steps = 0
        var longest = 0
        solve transient(e, until = 2, step = 0.1, accuracy = 1e-5, max_step = 0.25) {
          set longest = max(longest, time_step)
        }
        print longest, end = at(u, 1)
        solve transient(e, until = 1e6, accuracy = 1e-5) { set steps = step }
        print steps, last = at(u, 1)
        """).values
    assert values["longest"] == 0.25
    assert values["end"] == pytest.approx(1 - 4 / math.pi * math.exp(-math.pi**2 / 4), abs=5e-4)
    assert values["last"] == pytest.approx(1)
    assert values["steps"] < 100


def test_a_step_that_fails_is_cut_and_the_others_keep_their_times(simc):
    """Euler's step for y' = y^2 has a solution only while 4 h y <= 1."""
    outcome = simc.run("""
        field y = global()
        equation e { pointwise y: dt(y) = if t < 0.6 then y^2 else -y }
        set y = 1
        solve transient(e, until = 2, step = 0.5, scheme = euler) { print t }
        """)
    times = outcome.series("t")
    assert times[0] == 0.125 and {0.5, 1, 1.5, 2} <= set(times) and len(times) < 12


@pytest.mark.parametrize("line, options, words", [
    ("dt(y) = 1 + y^2", "accuracy = 1e-4", ["t = 1.5"]),
    ("dt(y) = sqrt(1 - t)", "step = 0.3", ["t = 0.99999", "is negative\n"]),
    ("0*dt(y) + floor(t)*y = y + 1", "step = 0.5", ["t = 0.5", "singular"]),
])
def test_a_failure_says_when(simc, line, options, words):
    errors = simc.run(f"field y = global()\nequation e {{ pointwise y: {line} }}\n"
                      f"solve transient(e, until = 2, {options})", status=3).stderr
    assert all(word in errors for word in words), errors


def test_fields_and_their_history_follow_a_mesh_that_changes(simc):
    simc.run("""
        param n = 2
        mesh m = grid(0, 1, divisions = n)
        field u = lagrange(m, 2)
        equation e { over m: dt(dt(u))*test(u) = 2*x^2*test(u) }
        solve transient(e, until = 1, step = 0.125) { set n = n + 1 }
        check dofs(u) == 21
        check integral((u - (x*t)^2)^2, m) < 1e-18
        """)


@pytest.mark.sanitize
def test_a_start_is_made_consistent_on_a_mesh_that_is_about_to_change(simc):
    simc.run("""
        mesh m = grid(0, 1, divisions = 2 + 200*ceil(t))
        field u = lagrange(m, 2)
        field a = global()
        equation e {
          over m: dt(u)*test(u) = a*x^2*test(u)
          pointwise a: a = 2
        }
        set u = x
        solve transient(e, until = 1, step = 0.25, scheme = crank_nicolson)
        check integral((u - x - 2*t*x^2)^2, m) < 1e-18
        """)


@pytest.mark.parametrize("scheme", ["bdf2", "newmark", "alpha(0.9)"])
def test_no_sliver_of_a_last_step_spoils_a_reaction(simc, scheme):
    simc.run(f"""
        mesh m = grid(0, 1, divisions = 1)
        field a = lagrange(m, 1)
        equation e {{ over m: dt(dt(a))*test(a) = 0; fix a = 1 - cos(t) on m }}
        solve transient(e, until = 1, step = 0.033333, scheme = {scheme})
        check t == 1 within 1e-14
        check reaction(a, m) == cos(1) within 1%
        """)


def test_a_reduction_does_not_start_the_scheme_anew(simc):
    simc.run(ROD + """
        equation e { over m: dt(u)*test(u) = (1 + mean(u, m))*test(u) }
        for i in range(1, 20) { solve transient(e, until = i/20, step = 0.05) }
        var kept = mean(u, m)
        set t = 0; set u = 0
        solve transient(e, until = 1, step = 0.05)
        check kept == mean(u, m) within 1e-10
        check kept == exp(1) - 1 within 1%
        """)


@pytest.mark.parametrize("scheme", ["bdf2", "crank_nicolson"])
def test_steps_grow_though_the_block_sets_an_unknown(simc, scheme):
    simc.run(f"""
        field a = global()
        field b = global()
        equation e {{ pointwise a: dt(a) = -a; pointwise b: dt(b) = 1 }}
        set a = 1
        var taken = 0
        solve transient(e, until = 1, accuracy = 1e-6, scheme = {scheme}) {{
          set taken = taken + b
          set b = 0
          check step < 200
        }}
        check a == exp(-1) within 1e-4
        check taken == 1 within 1e-9
        """)


def test_an_averaged_unknown_without_a_rate_does_not_swing_ever_wider(simc):
    """The second line is the first times a varying factor, as in a stabilisation, plus a little of
    p. So p = 0 and u = sin(t)."""
    outcome = simc.run("""
        field u = global()
        field p = global()
        let lack = dt(u) + p - cos(t)
        equation e {
          pointwise u: lack = 0
          pointwise p: exp(-3*t)*lack + 0.01*exp(-3*t)*p = 0
        }
        for h in (0.01, 0.005, 0.0025) {
          set t = 0; set u = 0; set p = 0
          solve transient(e, until = 2, step = h, scheme = crank_nicolson)
          print of_u = abs(u - sin(2)), of_p = abs(p)
        }
        """)
    for name in ("of_u", "of_p"):
        assert orders_of(outcome.series(name)) == pytest.approx([2, 2], abs=0.1)


def test_a_start_is_found_where_a_multiplier_is_zero(simc):
    outcome = simc.run("""
        import flow
        mesh m = grid((0, 0), (1, 1), divisions = 8, cell = triangle)
        field u = lagrange(m, 1, vector)
        field p = lagrange(m, 1)
        equation e {
          use flow.navier_stokes(u, p, m, 0.01, 1, force = (0, -1), stabilised = true)
          use flow.mean_pressure(p, m)
          fix u = (t^2, 0) on boundary(m)
        }
        solve transient(e, until = 1, step = 0.02, scheme = crank_nicolson)
        check at(u, (0.5, 0.5)) == (1, 0) within 1e-8
        check at(p, (0, 0)) == 1.5 within 1e-6
        """)
    assert outcome.stderr == ""


def test_progress_shows_on_a_terminal_alone(simc):
    simc.write("long.sim", ROD + """
        equation e { over m: dt(u)*test(u) + dot(grad(u), grad(test(u))) = test(u) }
        param end = 1e9
        solve transient(e, until = end, step = 1)
        """)
    simc("long.sim")
    assert simc.execute("./long", "end=1000").stderr == ""
    terminal, device = pty.openpty()
    with subprocess.Popen([simc.folder / "long"], stderr=device) as process:
        shown = b""
        while shown.count(b"left") < 2:
            shown += os.read(terminal, 1000)
        process.kill()
    assert re.match(rb"e: t = [\d.e+]+, 0% done, \d+:\d\d:\d\d left\r\x1b\[Ke: t", shown), shown
