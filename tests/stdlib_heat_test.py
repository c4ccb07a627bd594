"""The laws of stdlib/heat.sim against exact solutions."""
import math

import pytest
from scipy.constants import Stefan_Boltzmann
from scipy.optimize import brentq

from rods import on_every_rod, run_on_rod


@on_every_rod
def test_steady_laws(simc, rod):
    run_on_rod(simc, rod, """
        import heat
        field T = lagrange(m, 2, unit = [K])
        let conductivity = 2 [W/(m*K)]

        # All that is put in, 5 + 2*3 W/m^2, leaves through the film.
        equation heated {
          use heat.conduction(T, m, k = conductivity)
          use heat.source(T, m, power = 3 [W/m^3])
          use heat.influx(T, low, flux = 5 [W/m^2])
          use heat.convection(T, high, h = 11 [W/(m^2*K)], ambient = 300 [K])
        }
        solve heated
        check mean(T, high) == 301 [K] within 1e-9 [K]
        check mean(T, low) == 309 [K] within 1e-9 [K]
        check mean(dot(heat.flux(T, conductivity), normal), high) == 11 [W/m^2] within 1e-7%

        equation glowing {
          use heat.conduction(T, m, k = conductivity)
          use heat.influx(T, low, flux = 1000 [W/m^2])
          use heat.radiation(T, high, emissivity = 0.8, ambient = 300 [K])
        }
        solve glowing
        check 0.8*heat.stefan_boltzmann*(mean(T, high)^4 - (300 [K])^4) == 1000 [W/m^2] within 1e-6%

        # The flux is uniform, so T^2 is linear.
        equation warming {
          use heat.conduction(T, m, k = conductivity*T/1 [K])
          fix T = 1 [K]*sqrt(100 + s/1 [m]) on low + high
        }
        solve warming
        check reaction(T, high)/area == 1 [W/m^2] within 1e-6%

        # Three resistances in series: 1/2 + 1/4 + 1/4.
        field A = lagrange(first, 1, unit = [K])
        field B = lagrange(second, 2, unit = [K])
        material brick on first { k = conductivity }
        material stone on second { k = 2*conductivity }
        equation touching {
          use heat.conduction(A, first, k)
          use heat.conduction(B, second, k)
          use heat.contact(A, B, interface(first, second), resistance = 0.25 [m^2*K/W])
          fix A = 8 [K] on low
          fix B = 0 on high
        }
        solve touching
        check mean((A, B), interface(first, second)) == (4, 2) [K] within 1e-8%
        """)


@on_every_rod
def test_advection_and_storage(simc, rod):
    run_on_rod(simc, rod, """
        import heat
        field T = lagrange(m, 2, unit = [K])
        let k = 2 [W/(m*K)]
        let capacity = 4 [J/(m^3*K)]
        let velocity = 0.5 [m/s]*along

        let profile = 1 [K]*exp(s/1 [m])
        equation carried {
          use heat.conduction(T, m, k)
          use heat.advection(T, m, velocity, capacity)
          fix T = profile on low + high
        }
        solve carried
        check maximum(abs(T/profile - 1), m) < 2e-4

        let wave = 1 [K/m^2]*s^2*(1 + t/1 [s])
        equation swept {
          use heat.advection_conduction(T, m, 100*velocity, k, capacity,
            power = capacity*(dt(wave) + dot(100*velocity, grad(wave))) - k*div(grad(wave)))
          fix T = wave on low + high
        }
        set T = wave
        solve transient(swept, until = 1 [s], step = 0.25 [s])
        check maximum(abs(T - wave), m) < 1e-9 [K]

        # Insulated and heated evenly, in steps that leap over the melting range.
        let enthalpy = capacity*T^2/1 [K]
        equation melting {
          use heat.conduction(T, m, k)
          use heat.storage(T, m, enthalpy)
          use heat.phase_change(T, m, latent = 10 [J/m^3], solidus = 2 [K], liquidus = 2.001 [K])
          use heat.source(T, m, 42 [W/m^3])
        }
        set T = 1 [K]
        solve transient(melting, until = 2 [s], step = 0.5 [s])
        check mean(enthalpy, m) == (4 + 42 - 10)*1 [J/m^3] within 1e-7%
        check minimum(heat.liquid_fraction(T, 2 [K], 2.001 [K]), m) == 1
        """, cells=16)


def test_one_law_serves_every_analysis(simc):
    simc.run("""
        import heat
        mesh m = grid(0, 1 [m], divisions = 24)
        field T = lagrange(m, 3, unit = [K])
        let a = 0.5 [m^2/s]
        param drive = 1 [K]
        equation slab {
          use heat.conduction(T, m, k = 2 [W/(m*K)], capacity = 4 [J/(m^3*K)])
          fix T = drive on m.xmax
        }
        solve harmonic(slab, frequency = 2 [Hz]) {
          check at(T, 0) == drive/cosh(sqrt(2i*pi*frequency/a)*1 [m]) within 1e-4%
        }
        set drive = 0
        solve modes(slab, count = 2) {
          check eigenvalue == -a*((mode - 0.5)*pi/1 [m])^2 within 1e-4%
        }
        set T = 1 [K]*cos(pi*x/2 [m])
        solve transient(slab, until = 1 [s], step = 0.005 [s])
        check at(T, 0) == 1 [K]*exp(-a*t*(pi/2 [m])^2) within 0.01%
        """)


def test_directions_and_radii(simc):
    simc.run("""
        import heat
        mesh plate = grid((0, 0), (1, 1), divisions = 3)
        field T = lagrange(plate, 2)
        equation layered {
          use heat.conduction(T, plate, k = ((2, 1), (1, 3)))
          use heat.source(T, plate, -12)
          fix T = x^2 + x*y + y^2 on boundary(plate)
        }
        solve layered
        check at(T, (0.4, 0.5)) == 0.61 within 1e-12

        mesh roll = axisymmetric(grid((0, 0), (1, 1), divisions = 3))
        field R = lagrange(roll, 2)
        for k in (((2, 0), (0, 3)), ((2, 0, 0), (0, 3, 0), (0, 0, 7))) {
          equation wound {
            use heat.advection_conduction(R, roll, (x, -2*y), k, 1, power = 2*x^2 - 4*y^2 - 14)
            fix R = x^2 + y^2 on boundary(roll) - roll.xmin
          }
          solve wound
          check at(R, (0, 0.5)) == 0.25 within 1e-12
        }
        """)


def test_radiation_has_the_published_constant(simc):
    printed = simc.run("import heat\nprint sigma = heat.stefan_boltzmann").values
    assert printed["sigma"] == pytest.approx(Stefan_Boltzmann, rel=1e-9, abs=0)


@pytest.mark.parametrize("stefan", [0.1, 1, 5])
def test_melting_front_is_neumanns(simc, root, stefan):
    rate = brentq(lambda r: math.sqrt(math.pi) * r * math.exp(r * r) * math.erf(r) - stefan, 0, 5)
    outcome = simc.run(root / "examples/benchmarks/stefan.sim", f"stefan={stefan}")
    assert outcome.values["front"] == pytest.approx(2 * rate, rel=0.003)
