"""The laws of stdlib/transport.sim against exact solutions."""
import math

import pytest

from rods import on_every_rod, run_on_rod

METHODS = [("galerkin", "lagrange"), ("advection_diffusion", "lagrange"),
           ("upwind", "discontinuous")]


@on_every_rod
def test_every_method_is_exact_for_a_solution_in_its_space(simc, rod):
    run_on_rod(simc, rod, """
        import transport
        let exact = 1 [mol/m^3]*(1 + (s/1 [m] - 2)^2)*(1 + t/1 [s])
        let u = (3 [m/s] + s/1 [s])*along
        let D = 0.01 [m^2/s]*(1 + s/1 [m])
        let made = 2*dt(exact) + div(u*exact - D*grad(exact)) + exact/1 [s]
        let feed = exact - dot(D*grad(exact), along)/3 [m/s]
        """ + "".join(f"""
        field {law}_c = {family}(m, 2, unit = [mol/m^3])
        equation {law} {{
          use transport.{law}({law}_c, m, u, D, decay = 1 [1/s], source = made, capacity = 2)
          use transport.inflow({law}_c, low, u, concentration = feed)
          use transport.outflow({law}_c, high, u)
        }}
        set {law}_c = exact
        solve transient({law}, until = t + 1 [s], step = 0.25 [s])
        check maximum(abs({law}_c/exact - 1), m) < 1e-10
        """ for law, family in METHODS), cells=4)


@on_every_rod
def test_resistances_in_series(simc, rod):
    run_on_rod(simc, rod, """
        import transport
        field a = lagrange(first, 1, unit = [mol/m^3])
        field b = lagrange(second, 1, unit = [mol/m^3])
        equation layers {
          use transport.influx(a, low, flux = 6 [mol/(m^2*s)])
          use transport.diffusion(a, first, diffusivity = 2 [m^2/s])
          use transport.membrane(a, b, interface(first, second), 1 [m/s], partition = 2)
          use transport.diffusion(b, second, diffusivity = 3 [m^2/s])
          use transport.transfer(b, high, h = 6 [m/s], ambient = 1 [mol/m^3])
        }
        solve layers
        check mean(b, high) == 2 [mol/m^3] within 1e-8%
        check mean(a, low) == (4/2 + 6 + 3)*1 [mol/m^3] within 1e-8%
        """)


@pytest.mark.parametrize("degree, overshoot", [(1, 1e-12), (2, 0.2)])
def test_boundary_layer_does_not_pollute_the_stream(simc, degree, overshoot):
    """The cells are 10 times wider than long, and 500 times longer than the layer."""
    simc.run(f"""
        import transport
        mesh m = grid((0, 0), (1, 1), divisions = (20, 2))
        field c = lagrange(m, {degree})
        equation ends {{ fix c = x on m.xmin + m.xmax }}
        solve transport.galerkin(c, m, (1, 0), 1e-4) + ends
        check maximum(abs(c), where(m, x < 0.5)) > 0.5
        solve transport.advection_diffusion(c, m, (1, 0), 1e-4) + ends
        check maximum(abs(c), where(m, x < 0.5)) < 1e-5
        check minimum(c, m) > -{overshoot}
        """)


@pytest.mark.parametrize("law, family, degree, cell", [
    ("advection_diffusion", "lagrange", 1, "triangle"),
    ("advection_diffusion", "lagrange", 2, "quadrilateral"),
    ("upwind", "discontinuous", 1, "quadrilateral"), ("upwind", "discontinuous", 2, "triangle")])
def test_order_at_any_peclet_number(simc, law, family, degree, cell):
    """Theory gives p + 1 where diffusion dominates, and p + 1/2 where the flow does."""
    errors = simc.run(f"""
        import transport
        param n = 8
        param D = 1
        mesh m = grid((0, 0), (1, 0.05), divisions = n, cell = {cell})
        field c = {family}(m, {degree})
        let exact = sin(3*x + 1)*cos(20*y)
        let u = (1 + y, 0.02)
        equation e {{
          use transport.{law}(c, m, u, D, source = div(transport.flux(exact, D, u)))
          use transport.outflow(c, m.xmax + m.ymax, u)
          use transport.inflow(c, m.xmin + m.ymin, u, exact)
          use transport.influx(c, boundary(m), D*dot(grad(exact), normal))
        }}
        for diffusivity in (1, 1e-9) {{
          for cells in (8, 16) {{
            set D = diffusivity; set n = cells
            solve e
            print error = sqrt(integral((c - exact)^2, m))
          }}
        }}
        """).series("error")
    assert math.log2(errors[0] / errors[1]) > degree + 0.8
    assert math.log2(errors[2] / errors[3]) > degree + 0.5


@pytest.mark.parametrize("law, family, degree", [("advection_diffusion", "lagrange", 2),
                                                 ("upwind", "discontinuous", 1)])
def test_sediment_in_a_closed_jar_keeps_its_mass(simc, law, family, degree):
    simc.run(f"""
        import transport
        mesh m = grid(0, 1, divisions = 64)
        field c = {family}(m, {degree})
        set c = 1
        solve transient(transport.{law}(c, m, -1, 0.25, source = 0), until = 10, step = 0.1) {{
          check integral(c, m) == 1 within 1e-11
        }}
        check at(c, 0.5) == 4*exp(-2)/(1 - exp(-4)) within 0.1%
        """)


def test_finite_volumes_are_stirred_tanks_and_a_chain_of_resistances(simc):
    simc.run("""
        import transport
        mesh m = grid(0, 4, divisions = 4)
        field c = discontinuous(m, 0)
        solve transport.upwind(c, m, 1, decay = 1) + transport.inflow(c, boundary(m), 1, 16)
        check at(c, 3.5) == 1 within 1e-12
        equation chain {
          use transport.upwind(c, m, 0, diffusivity = 2)
          use transport.influx(c, m.xmin, 6)
          fix c = 0 on m.xmax
        }
        solve chain
        check at(c, 0.5) == 9 within 1e-12
        """)


def test_reaction_in_a_computed_flow_through_two_soils(simc):
    """Where a soil passes water twice as fast it reacts twice as fast, so c = 1/(1 + x) in both."""
    simc.run("""
        import transport
        mesh m = grid((0, 0), (1, 1), divisions = (16, 2), cell = triangle)
        field p = lagrange(m, 1)
        field c = lagrange(m, 2)
        material silt on m { K = 1 }
        material sand on where(m, y > 0.5) { K = 2 }
        let u = transport.flux(p, K)
        equation seepage {
          use transport.diffusion(p, m, K)
          fix p = 1 - x on m.xmin + m.xmax
        }
        equation reacting {
          use transport.advection_diffusion(c, m, u, source = -K*c^2)
          use transport.inflow(c, boundary(m), u, concentration = 1)
        }
        solve sequence(seepage, reacting)
        check maximum(abs(c - 1/(1 + x)), m) < 1e-4
        """)


def test_waves_and_modes(simc):
    simc.run("""
        import transport
        mesh m = grid(0, 1, divisions = 40)
        field c = lagrange(m, 2)
        equation pipe(D) {
          use transport.advection_diffusion(c, m, velocity = 2, diffusivity = D)
          use transport.inflow(c, boundary(m), 2, concentration = 1)
        }
        solve harmonic(pipe(0), frequency = 1.5) { check at(c, 1) == exp(-1.5i*pi) within 0.1% }
        equation held { fix c = 0 on boundary(m) }
        solve modes(pipe(0.5) + held, count = 2) {
          check eigenvalue == -2 - (mode*pi)^2/2 within 0.01%
        }
        """)
