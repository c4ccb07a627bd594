"""`sequence`, `staggered`, and loads that are raised in steps."""
import math

import pytest

PAIR = """
    mesh m = grid(0, 1, divisions = 6)
    field a = lagrange(m, 2)
    field b = lagrange(m, 2)
    param gain = 5
    equation first { over m: a*test(a) + 0.01*dot(grad(a), grad(test(a))) = (x - gain*b)*test(a) }
    equation second { over m: b*test(b) = a*test(b) }
    """


@pytest.mark.sanitize
def test_acceleration_converges_where_plain_rounds_diverge(simc):
    outcome = simc.run(PAIR + """
        solve first + second
        var together = at(b, 0.2)
        for method in (0.3, aitken, quasi_newton) {
          set a = 0; set b = 0
          solve staggered(first, second, relaxation = method, tolerance = 1e-10,
                          max_iterations = 200)
          check at(b, 0.2) == together within 1e-9
          print iterations
        }""")
    constant, aitken, quasi_newton = outcome.series("iterations")
    assert quasi_newton < aitken < constant
    errors = simc.run(PAIR + "solve staggered(first, second, relaxation = 1, max_iterations = 9)",
                      status=3).stderr
    assert "did not converge in 9 rounds: 'b'" in errors and "quasi_newton" in errors


def test_a_sequence_solves_each_once_and_nests(simc):
    simc.run("""
        field a = global(); field b = global(); field c = global()
        equation A { pointwise a: a = 1 + c }
        equation B { pointwise b: b = a + c/2 }
        equation C { pointwise c: c = b/2 }
        solve sequence(A, B, C)
        check (a, b, c) == (1, 1, 0.5) within 1e-14
        coupling inner = staggered(B, C)
        solve sequence(A, inner)
        check (a, b, c) == (1.5, 2, 1) within 1e-7
        """)


@pytest.mark.parametrize("scheme", ["bdf2", "crank_nicolson", "alpha(0.8)"])
def test_staggered_steps_are_the_monolithic_ones(simc, scheme):
    """A piston drives a fluid that is ten times as heavy as itself."""
    simc.run(f"""
        field d = global(); field p = global()
        equation piston {{ pointwise d: dt(dt(d)) + 11*d = -p }}
        equation fluid {{ pointwise p: p = 10*dt(dt(d)) }}
        set d = 1
        solve transient(piston + fluid, until = 1, step = 0.05, scheme = {scheme})
        var together = d
        check together == cos(1) within 2e-3
        for method in (aitken, quasi_newton) {{
          set t = 0; set d = 1; set dt(d) = 0; set p = 0
          solve transient(staggered(piston, fluid, relaxation = method), until = 1, step = 0.05,
                          scheme = {scheme})
          check d == together within 1e-7
        }}""")


@pytest.mark.parametrize("members", ["piston, fluid", "fluid, piston"])
def test_staggered_steps_stay_accurate_as_they_shrink(simc, members):
    simc.run(f"""
        field d = global(); field p = global()
        equation piston {{ pointwise d: dt(dt(d)) + 4*d = -p }}
        equation fluid {{ pointwise p: p = 3*dt(dt(d)) }}
        set d = 1
        solve transient(staggered({members}), until = 1, step = 1e-4)
        check d == cos(t) within 1e-7
        solve transient(staggered({members}), until = 2, accuracy = 1e-7)
        check d == cos(t) within 2e-5
        """)


def test_a_reaction_feeds_a_later_member_without_loss(simc):
    simc.run("""
        mesh m = grid(0, 1, divisions = 4)
        field T = lagrange(m, 1)
        field supplied = global()
        equation heat {
          over m: dt(T)*test(T) + dot(grad(T), grad(test(T))) = 0
          fix T = t on m.xmin
        }
        equation meter { pointwise supplied: dt(supplied) = reaction(T, m.xmin) }
        for method in (bdf2, crank_nicolson) {
          solve transient(sequence(heat, meter), until = t + 1, step = 0.1, scheme = method)
          check supplied == integral(T, m) within 1e-9
        }""")


@pytest.mark.parametrize("scheme", ["euler", "bdf2", "crank_nicolson"])
def test_members_that_share_an_unknown_split_the_operator(simc, scheme):
    coarse, fine = simc.run(f"""
        mesh m = grid(0, 1, divisions = 8)
        field c = lagrange(m, 4)
        let exact = exp(-t)*(2 + cos(pi*x))
        equation react {{ pointwise c: dt(c) = -c + pi^2*exp(-t)*cos(pi*x) }}
        equation spread {{ over m: dt(c)*test(c) + dot(grad(c), grad(test(c))) = 0 }}
        for n in (200, 400) {{
          set t = 0; set c = exact
          solve transient(sequence(react, spread), until = 1, step = 1/n, scheme = {scheme})
          print error = maximum(abs(c - exact), m)
        }}""").series("error")
    assert math.log2(coarse / fine) == pytest.approx(1, abs=0.1) and fine < 0.01


def test_a_load_is_raised_in_steps_that_are_cut_where_they_fail(simc):
    outcome = simc.run("""
        param scale = 2
        param P = 10*scale
        field y = global()
        equation e { pointwise y: log(y + 1) = P }
        solve steady(e, load = P, from = 10, steps = 4) {
          print P
          check y == exp(P) - 1 within 1e-7%
        }
        set y = 0
        solve steady(e, load = P, max_iterations = 5) { print cut = (step, P) }
        """)
    assert outcome.series("P") == [12.5, 15, 17.5, 20]
    steps, loads = zip(*outcome.series("cut"))
    assert steps == tuple(range(1, len(steps) + 1)) and len(steps) > 4
    assert list(loads) == sorted(loads) and loads[-1] == 20


def test_a_limit_point_is_reported(simc):
    """Bratu's problem has no solution beyond 3.513830719."""
    errors = simc.run("""
        param λ = 5
        mesh m = grid(0, 1, divisions = 8)
        field u = lagrange(m, 4)
        equation e {
          over m: dot(grad(u), grad(test(u))) = λ*exp(u)*test(u)
          fix u = 0 on boundary(m)
        }
        solve steady(e, load = λ)
        """, status=3).stderr
    assert "could not be raised beyond 3.513" in errors


@pytest.mark.parametrize("statement, words", [
    ("solve transient(e, until = 1)", "needs a 'step'"),
    ("solve transient(e, until = 1, step = 0)", "must be positive"),
    ("solve transient(e, until = -1, step = 1)", "set t = 0"),
    ("solve transient(e, until = 1, accuracy = 0)", "between 0 and 1"),
    ("solve transient(e, until = 1, step = 1, scheme = direct)", "the scheme is euler"),
    ("solve transient(e, until = 1, step = 1, scheme = alpha(2))", "from 0 to 1"),
    ("solve transient(third, until = 1, step = 1)", "third derivative"),
    ("solve transient(sequence(e, e), until = 1, step = 1, scheme = newmark)", "share an unknown"),
    ("solve staggered(e, e)", "two members"),
    ("solve staggered(e, f, relaxation = euler)", "aitken, quasi_newton or a number"),
    ("solve staggered(e, f, relaxation = 0)", "between 0 and 2"),
    ("solve sequence(e)", "two or more"),
    ("solve sequence(e, 3)", "expected an equation"),
    ("solve e + sequence(e, f)", "cannot stand between"),
    ("solve modes(f)", "has no modes"),
    ("solve modes(e, count = 0.5)", "whole number"),
    ("solve steady(e, load = 2*P)", "a param or a var"),
    ("solve steady(e, steps = 2)", "needs a param to raise"),
    ("solve buckling(e, load = P)", "the load is 0"),
    ("set dt(P) = 1", "cannot be given a value"),
    ("print mode", "unknown name"),
])
def test_an_analysis_that_makes_no_sense_is_refused(simc, statement, words):
    errors = simc.run("param P = 0; field y = global(); field w = global()\n"
                      "equation e { pointwise y: dt(y) + y = P }\n"
                      "equation f { pointwise w: w = y }\n"
                      f"equation third {{ pointwise y: dt(dt(dt(y))) = 1 }}\n{statement}",
                      status=2).stderr
    assert errors.startswith("program.sim:5:") and words in errors, errors
