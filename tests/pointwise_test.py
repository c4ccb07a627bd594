"""`pointwise` lines: at nodes, at integration points, and for globals with reductions."""
import math

import pytest

PLASTIC = """
    mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 1)
    field u = lagrange(m, 1, vector)
    field slip = quadrature(m)
    field plastic = quadrature(m, symmetric)
    param H = 10
    let strain = sym(grad(u))
    let stress = 2*80*(strain - plastic) + 120*tr(strain)*I   # E = 208, ν = 0.3
    let trial = 2*80*dev(strain - old(plastic))
    let flows = sqrt(1.5)*norm(trial) > 1 + H*old(slip) + 1e-9
    equation e {
      over m: inner(stress, grad(test(u))) = 0
      pointwise slip: (if flows then sqrt(1.5)*norm(dev(stress)) - 1 - H*slip
                       else slip - old(slip)) = 0
      pointwise plastic: plastic = old(plastic) +
        (if flows then sqrt(1.5)*(slip - old(slip))*trial/norm(trial) else 0)
      fix u[0] = 0 on m.xmin; fix u[1] = 0 on m.ymin; fix u[2] = 0 on m.zmin
      fix u[0] = 0.02*t on m.xmax
    }
    solve transient(e, until = 1, step = 0.1) {
      let elastic = 208*0.02*t
      check reaction(u, m.xmax)[0] == min(elastic, 1 + (elastic - 1)*H/(208 + H)) within 1e-9
      print iterations
    }
    """


@pytest.mark.sanitize
def test_plasticity_converges_as_newtons_method_should(simc):
    """Without hardening, the yield condition lacks its own unknown, so rows are exchanged."""
    for hardening in ("H=10", "H=0"):
        outcome = simc.run(PLASTIC, hardening, "--profile")
        assert "24 unknowns" in outcome.stderr
        assert max(outcome.series("iterations")) <= 3


def test_the_tangent_is_consistent_with_the_local_solve(simc):
    """q^3 + q = u' stands for a law in closed form, which takes the same steps."""
    outcome = simc.run("""
        mesh m = grid(0, 1, divisions = 6)
        field u = lagrange(m, 2)
        field q = quadrature(m)
        let slope = grad(u)[0]
        equation bar(flux) {
          over m, degree = 4: flux*grad(test(u))[0] = 3*test(u)
          fix u = 0 on m.xmin
        }
        equation law { pointwise q: q^3 + q = slope }
        solve bar(q) + law
        print iterations, end = at(u, 1)
        set u = 0
        let root = (slope/2 + sqrt(slope^2/4 + 1/27))^(1/3)
        solve bar(root - 1/(3*root))
        print iterations, end = at(u, 1)
        """)
    local, closed = outcome.series("iterations")
    assert local == closed
    assert outcome.series("end") == pytest.approx([27 / 4 + 3 / 2] * 2, rel=1e-4)


@pytest.mark.parametrize("scheme", ["bdf2", "crank_nicolson", "newmark"])
def test_creep_under_a_sudden_load_is_of_the_second_order(simc, scheme):
    coarse, fine = simc.run(f"""
        mesh bar = grid(0, 1, divisions = 2)
        field u = lagrange(bar, 1)
        field viscous = quadrature(bar)
        let strain = grad(u)[0]
        equation e {{
          over bar: (strain + 3*(strain - viscous))*grad(test(u))[0] = 0
          over bar.xmax: 0 = test(u)
          pointwise viscous: 0.5*dt(viscous) = strain - viscous
          fix u = 0 on bar.xmin
        }}
        for n in (20, 40) {{
          set t = 0; set u = 0; set viscous = 0
          solve transient(e, until = 1, step = 1/n, scheme = {scheme}) {{ check iterations == 1 }}
          print error = abs(at(u, 1) - 1 + 0.75*exp(-t/2))
        }}""").series("error")
    assert math.log2(coarse / fine) == pytest.approx(2, abs=0.1)


def test_each_node_or_point_has_an_equation_of_its_own(simc):
    simc.run("""
        mesh m = grid((0, 0), (1, 1), divisions = 3, cell = triangle)
        field a = lagrange(m, 2)
        field b = discontinuous(m, 1, vector)
        field q = quadrature(m)
        equation at_nodes {
          pointwise a: dt(a) = -(1 + x)*a^2
          pointwise b: b = grad(x*y)*t
        }
        equation at_points { pointwise q: dt(q) = x*exp(-q) }
        set a = 1
        solve transient(sequence(at_nodes, at_points), until = 1, step = 0.01)
        check at(a, (0.5, 1)) == 1/2.5 within 1e-4
        check integral(norm(b - (y, x)), m) < 1e-12
        check maximum(abs(q - log(1 + x)), m) < 1e-4
        """)


@pytest.mark.sanitize
def test_reductions_of_unknowns_are_in_the_jacobian(simc):
    simc.run("""
        mesh m = grid(0, 1, divisions = 4)
        field u = lagrange(m, 2)
        field force = global()
        let bends = dot(grad(u), grad(test(u)))
        equation held { fix u = 0 on boundary(m) }
        equation feedback { over m: bends = (1 + 20*integral(u, m))*test(u) }
        solve feedback + held
        check integral(u, m) == -1/8 within 1e-12
        check iterations == 1
        equation control {
          over m: bends = force*test(u)
          pointwise force: at(u, 0.5) + mean(u^2, m) = 1/8 + 1/120
        }
        set u = 0
        solve control + held
        check force == 1 within 1e-10
        check iterations <= 5
        """)


def test_a_global_balances_a_rate_of_a_reduction(simc):
    """A well-stirred bath exchanges heat with a plate, and nothing is lost."""
    simc.run("""
        mesh m = grid((0, 0), (1, 1), divisions = 3)
        field T = lagrange(m, 2)
        field bath = global()
        field twin = global()
        equation e {
          over m: dt(T)*test(T) + dot(grad(T), grad(test(T))) = 0
          over m.xmin: (T - bath)*test(T) + (twin - T)*test(twin) = 0
          pointwise bath: 2*dt(bath) + dt(integral(T, m)) = 0
          pointwise twin: 2*dt(twin) = 0
        }
        set T = 3*x^2
        solve transient(e, until = 30, step = 0.5) {
          check 2*bath + integral(T, m) == 1 within 1e-12
          check twin == bath within 1e-12
        }
        check bath == 1/3 within 1e-9
        """)


@pytest.mark.parametrize("lines, status, words", [
    ("pointwise u: u = 1; over m: u*test(u) = 0", 2, "another equation"),
    ("pointwise m: 1 = 1", 2, "not a field"),
    ("pointwise g: g = u", 2, "varies from place to place"),
    ("pointwise u: u = (1, 2)", 2, "expected a scalar"),
    ("pointwise u: u*test(u) = 1", 2, "test function"),
    ("pointwise q: q = 1; fix q = 0 on m", 2, "determines it everywhere"),
    ("pointwise q: exp(q) = -1", 3, "must determine 'q'"),
    ("pointwise u: u = 1i", 2, "only 'harmonic' and 'modes'"),
])
def test_a_line_that_makes_no_sense_is_refused(simc, lines, status, words):
    errors = simc.run("mesh m = grid(0, 1, divisions = 2)\n"
                      "field u = lagrange(m, 1); field g = global(); field q = quadrature(m)\n"
                      f"equation e {{ {lines} }}\nsolve e", status=status).stderr
    assert errors.startswith("program.sim:3:") and words in errors, errors
