"""The laws of stdlib/electric.sim against exact solutions."""
import pytest
from scipy.constants import epsilon_0

from rods import on_every_rod, run_on_rod


@on_every_rod
def test_steady_laws(simc, rod):
    run_on_rod(simc, rod, """
        import electric
        field U = lagrange(m, 2, unit = [V])
        field voltage = global(unit = [V])
        material poor on first { σ = 1 [S/m] }
        material good on second { σ = 4 [S/m] }
        let resistance = 1.25 [ohm*m^2]/area

        equation grounded {
          use electric.conduction(U, m, conductivity = σ)
          fix U = 0 on low
        }
        solve grounded + electric.influx(U, high, flux = 8 [A/m^2])
        check mean(U, high) == 10 [V] within 1e-8%
        check reaction(U, low) == -8 [A/m^2]*area within 1e-8%
        check integral(electric.joule_heat(U, σ), m) == (10 [V])^2/resistance within 1e-8%

        # A voltage divider.
        solve grounded + electric.electrode(U, voltage, high, (12 [V] - voltage)/(3*resistance))
        check voltage == 3 [V] within 1e-8%

        equation charged {
          use electric.electrostatics(U, m, permittivity = 2 [F/m], charge = 3 [C/m^3])
          use electric.electrode(U, voltage, high)
          fix U = 0 on low
        }
        solve charged
        check voltage == 3 [V] within 1e-8%
        check reaction(U, low) == -6 [C/m^2]*area within 1e-8%

        field A = lagrange(first, 1, unit = [V])
        field B = lagrange(second, 1, unit = [V])
        equation touching {
          use electric.conduction(A, first, σ)
          use electric.conduction(B, second, σ)
          use electric.contact(A, B, interface(first, second), resistance = 0.75 [ohm*m^2])
          fix A = 8 [V] on low
          fix B = 0 on high
        }
        solve touching
        check mean((A, B), interface(first, second)) == (4, 1) [V] within 1e-8%
        """)


@on_every_rod
def test_two_layers_are_two_leaky_capacitors(simc, rod):
    run_on_rod(simc, rod, """
        import electric
        field U = lagrange(m, 1, unit = [V])
        field voltage = global(unit = [V])
        material a on first { σ = 1 [S/m]; ε = 3 [F/m] }
        material b on second { σ = 4 [S/m]; ε = 2 [F/m] }
        let current = 1 [A/m^2]*area
        equation stack(permittivity) {
          use electric.dielectric(U, m, permittivity, conductivity = σ)
          use electric.electrode(U, voltage, high, current)
          fix U = 0 on low
        }

        let lagging = electric.lossy(ε, loss_tangent = 0.1)
        solve harmonic(stack(lagging), frequency = 0.2 [Hz]) {
          let ω = 2*pi*frequency*1 [s]
          check voltage == 1 [V]*(1/(1 + 3*ω*(0.1 + 1i)) + 1/(4 + 2*ω*(0.1 + 1i))) within 1e-8%
          check integral(electric.mean_joule_heat(U, σ, lagging), m) ==
            real(voltage)*current/2 within 1e-8%
        }
        solve transient(stack(ε), until = 1 [s], step = 0.005 [s])
        check voltage == 1 [V]*(1 - exp(-1/3) + (1 - exp(-2))/4) within 0.01%
        """)


def test_electrode_is_level_where_the_current_is_not_even(simc):
    simc.run("""
        import electric
        mesh m = grid((0, 0), (1, 1), divisions = 4)
        field U = lagrange(m, 2)
        field voltage = global()
        equation sheet {
          use electric.conduction(U, m, conductivity = 1 + 2*y)
          use electric.electrode(U, voltage, m.xmax, current = 6)
          fix U = 0 on m.xmin
        }
        solve sheet
        check maximum(abs(U - 3*x), m) < 1e-12
        check at(electric.current_density(U, 1 + 2*y), (1, 1)) == (-9, 0) within 1e-10
        """)


def test_amplitudes_heat_a_lossy_body(simc):
    simc.run("""
        import electric
        import heat
        mesh m = grid(0, 1, divisions = 2)
        field U = lagrange(m, 1)
        field T = lagrange(m, 1)
        let ε = electric.lossy(4, loss_tangent = 0.1)
        equation plates {
          use electric.dielectric(U, m, ε)
          fix U = 3*x on boundary(m)
        }
        equation warming {
          use heat.conduction(T, m, k = 2, capacity = 1)
          use heat.source(T, m, electric.mean_joule_heat(U, permittivity = ε))
        }
        solve harmonic(plates, frequency = 5) { solve transient(warming, until = 1, step = 0.5) }
        check mean(T, m) == pi*5*0.4*3^2 within 1e-8%
        """)


def test_vacuum_has_the_published_permittivity(simc):
    printed = simc.run("import electric\nprint e = electric.vacuum_permittivity").values
    assert printed["e"] == pytest.approx(epsilon_0, rel=2e-9, abs=0)
