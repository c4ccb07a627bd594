"""The module `flow`, against exact solutions."""
import math

import pytest

CHANNEL = """
    import flow
    let μ = 2 [mPa*s]; let ρ = 900 [kg/m^3]; let L = 30 [mm]; let R = 5 [mm]; let drop = 0.6 [Pa]
    """


@pytest.mark.sanitize
@pytest.mark.parametrize("degree, stabilised", [(1, "false"), (2, "true")])
def test_poiseuille_flow_in_a_pipe_passes_through_open_ends(simc, degree, stabilised):
    simc.run(CHANNEL + f"""
        mesh pipe = axisymmetric(grid((0, 0), (R, L), divisions = (2, 3), cell = triangle))
        field u = lagrange(pipe, 2, vector, unit = [m/s])
        field p = lagrange(pipe, {degree}, unit = [Pa])
        equation e {{
          use flow.navier_stokes(u, p, pipe, viscosity = μ, density = ρ, stabilised = {stabilised})
          use flow.outlet(u, pipe.ymin, μ, pressure = drop)
          use flow.outlet(u, pipe.ymax, μ)
          use flow.backflow(u, pipe.ymax, ρ)
          fix u[0] = 0 on pipe.xmin + pipe.ymin
          fix u = 0 on pipe.xmax
        }}
        solve e
        let shear = drop*R/(2*L)
        check flow.outflow(u, pipe.ymax) == pi*R^4*drop/(8*μ*L) within 1e-7%
        check flow.wall_force(u, p, pipe.xmax, μ)[1] == pi*R^2*drop within 1e-7%
        check mean(flow.wall_shear(u, μ), pipe.xmax) == (0, shear, 0) within 1e-7%
        check at(flow.shear_rate(u), (R, L/2)) == shear/μ within 1e-7%
        check at(flow.vorticity(u), (R, L/2)) == -shear/μ within 1e-7%
        """)


def test_a_film_of_two_liquids_runs_down_a_slope_in_3d(simc):
    simc.run(CHANNEL + """
        mesh film = grid((0, 0, 0), (L, R, 2*R), divisions = 2)
        material below on film { viscosity = μ }
        material above on where(film, z > R) { viscosity = 3*μ }
        field u = lagrange(film, 2, vector, unit = [m/s])
        field p = lagrange(film, 1, unit = [Pa])
        let g = (1, 0, -9) [m/s^2]
        let wind = 0.5 [Pa]
        equation e {
          use flow.stokes(u, p, film, viscosity, force = ρ*g)
          use flow.pressure(u, film.zmax, 1 [kPa])
          use flow.traction(u, film.zmax, (0, wind, 0))
          tie u on film.xmax to film.xmin
          tie u on film.ymax to film.ymin
          fix u = 0 on film.zmin
        }
        solve e
        check mean(u, film.zmax) == (5/3*ρ*g[0]*R^2/μ, 4/3*wind*R/μ, 0) within 1e-7%
        let load = (2*R*ρ*g + (0, wind, -1 [kPa]))*L*R
        check flow.wall_force(u, p, film.zmin, viscosity) == load within 1e-7%
        check -reaction(u, film.zmin) == load within 1e-7%
        """)


def test_a_slot_between_a_hot_and_a_cold_wall_has_a_cubic_profile(simc):
    simc.run(CHANNEL + """
        mesh slot = grid((-R, 0), (R, L), divisions = 2)
        field u = lagrange(slot, 3, vector, unit = [m/s])
        field p = lagrange(slot, 2, unit = [Pa])
        let β = 2e-4 [1/K]; let g = 9.8 [m/s^2]; let T = 300 [K] + 4 [K]*x/R
        let exact = (0, ρ*g*β*4 [K]*x*(R^2 - x^2)/(6*μ*R))
        equation e {
          use flow.navier_stokes(u, p, slot, μ, ρ, flow.buoyancy(T, ρ, β, (0, -g), 300 [K]))
          use flow.mean_pressure(p, slot, 7 [Pa])
          fix u = exact on boundary(slot)
        }
        solve e
        check maximum(norm(u - exact), slot) < 1e-12 [m/s]
        check maximum(abs(p - 7 [Pa]), slot) < 1e-9 [Pa]
        """)


def test_backflow_takes_the_dynamic_pressure_of_what_enters(simc):
    simc.run("""
        import flow
        mesh m = grid((0, 0), (1, 1), divisions = 2)
        field u = lagrange(m, 2, vector); field p = lagrange(m, 1)
        equation e {
          use flow.navier_stokes(u, p, m, viscosity = 1, density = 3)
          use flow.backflow(u, m.xmax, density = 3)
          fix u = (-2, 0) on boundary(m) - m.xmax
        }
        solve e
        check mean(p, m) == -3*2^2/2 within 1e-9
        """)


@pytest.mark.parametrize("cell", ["triangle", "quadrilateral"])
def test_equal_degrees_converge_to_kovasznays_flow(simc, cell):
    outcome = simc.run(f"""
        import flow
        param n = 16
        mesh m = grid((-0.5, -0.5), (1, 0.5), divisions = n, cell = {cell})
        field u = lagrange(m, 1, vector); field p = lagrange(m, 1)
        let k = 20 - sqrt(400 + 4*pi^2)
        let exact = (1 - exp(k*x)*cos(2*pi*y), k/(2*pi)*exp(k*x)*sin(2*pi*y))
        let pressure = -exp(2*k*x)/2
        equation e {{
          use flow.navier_stokes(u, p, m, viscosity = 1/40, density = 1, stabilised = true)
          use flow.mean_pressure(p, m, pressure)
          fix u = exact on boundary(m)
        }}
        for divisions in (16, 32) {{
          set n = divisions
          solve e
          print error = sqrt((mean(norm(u - exact)^2, m), mean((p - pressure)^2, m)))
        }}
        """)
    coarse, fine = outcome.series("error")
    assert math.log2(coarse[0] / fine[0]) > 1.8 and math.log2(coarse[1] / fine[1]) > 1.4
    assert max(fine) < 0.01


def test_stabilising_keeps_a_thin_boundary_layer_from_spreading_wiggles(simc):
    """Suction through a moving wall leaves a layer 1/400 thick, and rest outside it."""
    simc.run("""
        import flow
        mesh m = grid((0, 0), (1, 1), divisions = 10)
        field u = lagrange(m, 1, vector); field p = lagrange(m, 1)
        equation e {
          use flow.navier_stokes(u, p, m, viscosity = 1/400, density = 1, stabilised = true)
          use flow.mean_pressure(p, m)
          tie u on m.xmax to m.xmin
          tie p on m.xmax to m.xmin
          fix u = (1, -1) on m.ymin
          fix u = (0, -1) on m.ymax
        }
        solve e
        check maximum(abs(u[0]), where(m, y > 0.3)) < 0.02
        """)


@pytest.mark.parametrize("degree, stabilised", [(2, "false"), (3, "true")])
def test_taylor_and_greens_vortex_decays(simc, degree, stabilised):
    simc.run(CHANNEL + f"""
        mesh m = grid((0, 0), (L, L), divisions = 5)
        field u = lagrange(m, 3, vector, unit = [m/s])
        field p = lagrange(m, {degree}, unit = [Pa])
        let k = pi/L; let U = 1 [mm/s]; let life = ρ/(2*μ*k^2)
        let exact = U*(sin(k*x)*cos(k*y), -cos(k*x)*sin(k*y))*exp(-t/life)
        equation e {{
          use flow.navier_stokes(u, p, m, μ, ρ, stabilised = {stabilised})
          use flow.mean_pressure(p, m)
          fix dot(u, normal) = 0 on boundary(m)
        }}
        set u = exact
        solve transient(e, until = life/2, step = life/40)
        check maximum(norm(u - exact), m) < 1e-3*U
        check at(p, (0, 0)) == ρ*U^2/2*exp(-1) within 2%
        """)


def test_a_stabilised_steady_flow_stays_as_it_is_under_any_time_step(simc):
    simc.run("""
        import flow
        mesh m = grid((0, 0), (1, 1), divisions = 6, cell = triangle)
        field u = lagrange(m, 1, vector); field p = lagrange(m, 1)
        let thinning = 0.02*(1 + flow.shear_rate(u)^2)^-0.2
        equation e {
          use flow.navier_stokes(u, p, m, thinning, density = 1, stabilised = true)
          use flow.outlet(u, m.xmax, thinning)
          fix u = (y*(1 - y), x*(1 - x)) on boundary(m) - m.xmax
        }
        let state = (mean(u[0]^2, m), mean(p, m))
        solve e
        var at_first = state
        for Δt in (1e-4, 0.5) {
          solve transient(e, until = t + 5*Δt, step = Δt)
          check state == at_first within 1e-6%
        }
        solve transient(e, until = t + 0.5, step = 0.1, scheme = alpha(0.5))
        check state == at_first within 1e-6%
        """)


def test_stokes_flow_has_its_modes_and_its_oscillating_layer(simc):
    simc.run("""
        import flow
        mesh m = grid((0, 0), (0.1, 1), divisions = (2, 8))
        field u = lagrange(m, 3, vector); field p = lagrange(m, 2)
        equation e {
          use flow.stokes(u, p, m, viscosity = 0.5, density = 2, force = (1, 0))
          use flow.mean_pressure(p, m)
          tie u on m.xmax to m.xmin
          tie p on m.xmax to m.xmin
          fix u = 0 on m.ymin + m.ymax
        }
        solve modes(e, count = 2) { check eigenvalue == -(mode*pi)^2/4 within 0.001% }
        solve harmonic(e, frequency = 1) {
          let s = 2i*pi*frequency
          check at(u[0], (0, 0.5)) == (1 - 1/cosh(sqrt(4*s)/2))/(2*s) within 0.001%
        }
        """)


def test_a_kinematic_viscosity_is_refused_where_the_law_is_used(simc):
    errors = simc.check(CHANNEL + """
        mesh m = grid((0, 0), (L, R), divisions = 2)
        field u = lagrange(m, 2, vector, unit = [m/s]); field p = lagrange(m, 1, unit = [Pa])
        equation e { use flow.stokes(u, p, m, viscosity = 1e-6 [m^2/s]) }
        solve e
        """, status=2).stderr
    assert "Pa" in errors and "program.sim:7:" in errors
