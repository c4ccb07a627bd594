"""The module `acoustics`, against exact solutions."""
import pytest

AIR = """
    import acoustics
    let ρ = 1.2 [kg/m^3]; let c = 340 [m/s]; let L = 1 [m]
    let k = 2*pi*frequency/c
    """


def test_a_room_has_its_resonances(simc):
    simc.run("""
        import acoustics
        mesh room = grid((0, 0, 0), (5, 4, 3), divisions = 2)
        field p = lagrange(room, 4)
        equation e { use acoustics.waves(p, room, density = 1.2, speed = 340) }
        let exact = 170*(0, 1/5, 1/4, norm((1/5, 1/4)), 1/3)
        solve modes(e, count = 5) { check frequency == exact[mode - 1] within 1e-3 }
        check acoustics.level(sqrt(2)*2) == 100 within 1e-9
        """)


@pytest.mark.sanitize
def test_a_piston_drives_a_duct_that_ends_in_an_impedance(simc):
    simc.run(AIR + """
        mesh duct = grid((0, 0), (L, L/10), divisions = (12, 1))
        field p = lagrange(duct, 4, unit = [Pa])
        let U = 1 [mm/s]; let Z = (2 + 1i)*ρ*c
        equation e {
          use acoustics.waves(p, duct, ρ, c)
          use acoustics.vibrating_wall(p, duct.xmin, velocity = (U, 0))
          use acoustics.impedance(p, duct.xmax, Z)
        }
        solve harmonic(e, frequency = (100, 400) [Hz]) {
          let end = U/(cos(k*L)/Z + 1i*sin(k*L)/(ρ*c))
          check mean(p, duct.xmax) == end within 0.001%
          check mean(acoustics.velocity(p, ρ, frequency), duct.xmin) == (U, 0) within 0.05%
          let absorbed = abs(end)^2*real(1/Z)/2
          check mean(acoustics.intensity(p, ρ, frequency)[0], duct) == absorbed within 0.001%
        }
        """)


def test_a_wave_is_partly_reflected_where_two_gases_meet(simc):
    simc.run(AIR + """
        mesh duct = grid(0, 2*L, divisions = 40)
        material air on duct { density = ρ; speed = c }
        material heavy on where(duct, x > L) { density = 6*ρ; speed = c/2 }
        field p = lagrange(duct, 4, unit = [Pa])
        equation e(incoming) {
          use acoustics.waves(p, duct, density, speed)
          use acoustics.inlet(p, duct.xmin, density, speed, incoming)
          use acoustics.absorbing(p, duct.xmax, density, speed)
        }
        solve harmonic(e(2 [Pa]), frequency = 200 [Hz]) {
          check at(p, 0) == 2 [Pa] + 1 [Pa]*exp(-2i*k*L) within 0.001%
          check at(p, 2*L) == 3 [Pa]*exp(-3i*k*L) within 0.001%
        }
        function pulse(time) = 2 [Pa]*exp(-(time/1 [ms] - 4)^2)
        solve transient(e(pulse(t)), until = 14 [ms], step = 0.01 [ms]) {
          check at(p, 0) == pulse(t) + pulse(t - 2*L/c)/2 within 0.005 [Pa]
          check at(p, 2*L) == 1.5*pulse(t - 3*L/c) within 0.005 [Pa]
        }
        """)


def test_a_point_source_radiates_through_a_sphere(simc):
    simc.run(AIR + """
        geometry half {
          air = disk(0, L)*rectangle((0, -L), (L, L))
          far = circle(0, L)
          centre = point((0, 0))
        }
        mesh m = axisymmetric(generate(half, size = L/8, order = 2))
        field p = lagrange(m, 3, unit = [Pa])
        let Q = 1 [L/s]
        equation e {
          use acoustics.waves(p, m, ρ, c)
          use acoustics.source(p, m.centre, Q)
          use acoustics.absorbing(p, m.far, ρ, c, spreading = 1/L)
        }
        solve harmonic(e, frequency = 200 [Hz]) {
          let exact = 1i*k*ρ*c*Q*exp(-1i*k*L)/(4*pi*L)
          check at(p, (0.6*L, 0.8*L)) == exact within 0.02%
          let decibels = 10*log(abs(exact/20 [uPa])^2/2)/log(10)
          check at(acoustics.level(p), (L, 0)) == decibels within 0.01
        }
        """)


def test_an_elastic_wall_and_a_fluid_move_each_other(simc):
    """A rod and a column of fluid with the same impedance and speed resonate as one."""
    simc.run("""
        import acoustics
        import elasticity
        mesh m = grid((0, 0), (2, 0.1), divisions = (8, 1))
        region rod = where(m, x < 1); region fluid = m - rod
        field u = lagrange(rod, 4, vector); field p = lagrange(fluid, 4)
        equation e {
          use elasticity.equilibrium(u, rod, elasticity.stress(u, E = 18, nu = 0))
          use elasticity.inertia(u, rod, density = 2)
          use elasticity.pressure(u, interface(rod, fluid), p)
          use acoustics.waves(p, fluid, density = 2, speed = 3)
          use acoustics.vibrating_wall(p, interface(fluid, rod), dt(u))
          fix u[1] = 0 on rod
          fix u = 0 on m.xmin
          fix p = 0 on m.xmax
        }
        solve modes(e, count = 2) { check frequency == (2*mode - 1)*3/8 within 1e-4% }
        """)
