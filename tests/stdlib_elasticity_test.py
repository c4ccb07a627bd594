"""The module `elasticity`, against exact solutions."""
import random

import numpy as np
import pytest

STEEL = """
    import elasticity
    let E = 200 [GPa]; let ν = 0.3; let ρ = 8000 [kg/m^3]; let L = 2 [m]; let b = 0.1 [m]
    """

# With nu = 0 it moves along its axis only, like a rod.
ROD = STEEL + """
    mesh m = grid((0, 0), (L, b), divisions = (8, 1))
    field u = lagrange(m, 4, vector, unit = [m])
    let σ = elasticity.plane_stress(u, E, nu = 0)
    equation rod {
      use elasticity.equilibrium(u, m, σ)
      use elasticity.inertia(u, m, ρ)
      fix u[1] = 0 on m
      fix u = 0 on m.xmin
    }
    let c = sqrt(E/ρ)
    let first = pi*c/(2*L)
    """


def test_stresses_agree_with_the_compliance_for_random_strains(simc):
    generator = random.Random(5)
    nu, growth = generator.uniform(0, 0.45), generator.uniform(-1, 1)
    gradient = np.array([[generator.uniform(-1, 1) for _ in range(3)] for _ in range(3)])
    rows = [tuple(row) for row in gradient.tolist()]
    values = simc.run(f"""
        import elasticity
        mesh cube = grid((0, 0, 0), (1, 1, 1), divisions = 1)
        mesh square = grid((0, 0), (1, 1), divisions = 1)
        let solid_σ = elasticity.stress({tuple(rows)}*X, 7, {nu}, {growth})
        let plane = {(rows[0][:2], rows[1][:2])}*X
        print solid = mean(solid_σ, cube), mises = mean(elasticity.von_mises(solid_σ), cube)
        print long = mean(elasticity.stress(plane, 7, {nu}, {growth}), square)
        print thin = mean(elasticity.plane_stress(plane, 7, {nu}, {growth}), square)
        print flat = elasticity.von_mises(((3, 0), (0, 3)))
        """).values

    def strain_under(stress):
        stress = np.array(stress)
        return ((1 + nu) * stress - nu * np.trace(stress) * np.eye(3)) / 7 + growth * np.eye(3)

    strain = (gradient + gradient.T) / 2
    assert strain_under(values["solid"]) == pytest.approx(strain, abs=1e-8)
    assert strain_under(values["long"]) == pytest.approx(np.pad(strain[:2, :2], (0, 1)), abs=1e-8)
    assert strain_under(values["thin"])[:2, :2] == pytest.approx(strain[:2, :2], abs=1e-8)
    assert values["thin"][2] == (0, 0, 0)
    principal = np.linalg.eigvalsh(values["solid"])
    differences = principal - np.roll(principal, 1)
    assert values["mises"] == pytest.approx(np.sqrt(differences @ differences / 2))
    assert values["flat"] == pytest.approx(3)


@pytest.mark.sanitize
def test_a_thick_tube_under_pressure_and_heat_is_the_same_plane_and_revolved(simc):
    """Lamé's stresses, and Timoshenko's for a temperature that grows with the radius."""
    simc.run(STEEL + """
        let P = 10 [MPa]; let growth = 1e-4
        mesh tube = axisymmetric(grid((b, 0), (2*b, b), divisions = (8, 1)))
        let quarter = (disk(0, 2*b) - disk(0, b))*rectangle(0, (L, L))
        mesh ring = generate(mapped(quarter, divisions = 8), order = 2)
        field u = lagrange(tube, 4, vector, unit = [m])
        field w = lagrange(ring, 3, vector, unit = [m])
        let σ = elasticity.stress(u, E, ν, thermal_strain = growth*x/b)
        let τ = elasticity.stress(w, E, ν, thermal_strain = growth*norm(X)/b)
        equation revolved {
          use elasticity.equilibrium(u, tube, σ)
          use elasticity.pressure(u, tube.xmin, P)
          fix u[1] = 0 on tube.ymin + tube.ymax
        }
        equation plane {
          use elasticity.equilibrium(w, ring, τ)
          use elasticity.pressure(w, where(boundary(ring), norm(X) < 1.01*b), P)
          fix w[0] = 0 on ring.xmin
          fix w[1] = 0 on ring.ymin
        }
        solve revolved
        solve plane
        let hoop = 5/3*P + 5/9*growth*E/(1 - ν)
        let axial = ν*(hoop - P) - E*growth
        let mises = sqrt(((hoop + P)^2 + (hoop - axial)^2 + (axial + P)^2)/2)
        check at(σ, (b, 0)) == ((-P, 0, 0), (0, axial, 0), (0, 0, hoop)) within 0.01%
        check at(τ, (b, 0)) == ((-P, 0, 0), (0, hoop, 0), (0, 0, axial)) within 0.2%
        check mean(elasticity.stress_vector(σ), tube.xmin) == (P, 0) within 0.01%
        check at(elasticity.stress_vector(τ, (0, 1)), (b, 0)) == (0, hoop) within 0.2%
        check at(elasticity.von_mises(τ), (b, 0)) == mises within 0.2%
        """)


def test_a_pillar_of_two_materials_stands_on_springs(simc):
    simc.run(STEEL + """
        mesh m = grid((0, 0, 0), (b, b, L), divisions = (1, 1, 2))
        material foot on m { modulus = E; density = ρ }
        material head on where(m, z > L/2) { modulus = E/4; density = ρ/2 }
        field u = lagrange(m, 2, vector, unit = [m])
        let g = 10 [m/s^2]; let k = 3 [GPa/m]; let F = 1 [kN]; let q = 20 [kPa]
        let σ = elasticity.stress(u, modulus, 0)
        equation e {
          use elasticity.equilibrium(u, m, σ)
          use elasticity.weight(u, m, density, gravity = (0, 0, -g))
          use elasticity.force(u, m.zmax, (0, 0, -F))
          use elasticity.traction(u, m.zmax, (0, 0, -q))
          use elasticity.springs(u, m.zmin, stiffness = k*outer(normal, normal))
          fix u[0] = 0 on m.xmin
          fix u[1] = 0 on m.ymin
        }
        solve e
        let top = F/b^2 + q; let w = ρ*g*L/2
        let sinking = (top + 3/2*w)/k + (top + w)*L/2/E + (top + w/4)*L/2/(E/4)
        check mean(u, m.zmax) == (0, 0, -sinking) within 1e-7%
        check mean(elasticity.stress_vector(σ), m.zmax) == (0, 0, -top) within 1e-7%
        """)


def test_a_force_at_a_point_goes_into_a_spring_there(simc):
    simc.run("""
        import elasticity
        mesh m = grid((0, 0), (1, 1), divisions = 1)
        field u = lagrange(m, 1, vector)
        equation e {
          use elasticity.equilibrium(u, m, elasticity.stress(u, E = 1, nu = 0.25))
          use elasticity.force(u, point(m, (0, 0)), (6, 2))
          use elasticity.springs(u, point(m, (0, 0)), 4)
          fix u[0] = 1.5 on point(m, (0, 1))
        }
        solve e
        check mean(u, m) == (1.5, 0.5) within 1e-12
        """)


def test_each_kind_of_damping_acts_on_a_rod_as_it_should(simc):
    simc.run(ROD + """
        let a = 100 [1/s]; let β = 2 [us]; let η = 0.04; let q = 1 [MPa]
        equation viscous { use elasticity.rayleigh_damping(u, m, σ, ρ, alpha = a, beta = β) }
        equation lossy { use elasticity.structural_damping(u, m, σ, loss_factor = η) }
        equation matched { use elasticity.springs(u, m.xmax, 0, damping = ρ*c) }
        equation pulled { use elasticity.traction(u, m.xmax, (q, 0)) }
        solve modes(rod, count = 2) { check 2*pi*frequency == (2*mode - 1)*first within 1e-5% }
        solve modes(rod + viscous, count = 2) {
          check real(eigenvalue) == -(a + β*((2*mode - 1)*first)^2)/2 within 1e-4%
        }
        solve modes(rod + lossy, count = 1) {
          check eigenvalue == 1i*first*sqrt(1 + 1i*η) within 1e-5%
        }
        solve harmonic(rod + lossy + pulled, frequency = 600 [Hz]) {
          let k = 2*pi*frequency/(c*sqrt(1 + 1i*η))
          check mean(u[0], m.xmax) == q*tan(k*L)/(k*E*(1 + 1i*η)) within 1e-4%
        }
        solve harmonic(rod + matched + pulled, frequency = 600 [Hz]) {
          let k = 2*pi*frequency/c
          check mean(u[0], m.xmax) == q*sin(k*L)*exp(-1i*k*L)/(k*E) within 1e-4%
        }
        set u = (1 [mm]*sin(pi*x/(2*L)), 0)
        solve transient(rod + viscous, until = 2*pi/first, step = 0.02/first, scheme = newmark)
        check mean(u[0], m.xmax) == 1 [mm]*exp(-(a + β*first^2)/2*t) within 0.01%
        """)


def test_compression_buckles_a_strip_and_tension_raises_its_pitch(simc):
    simc.run("""
        import elasticity
        param P = 1e-6
        mesh m = grid((0, 0), (1, 0.01), divisions = (12, 1))
        field u = lagrange(m, 4, vector)
        let σ = elasticity.plane_stress(u, E = 1, nu = 0.3)
        equation strip {
          use elasticity.equilibrium(u, m, σ)
          use elasticity.geometric_stiffness(u, m, σ)
          use elasticity.inertia(u, m, density = 1)
          use elasticity.force(u, m.xmax, (-P, 0))
          use elasticity.force(u, m.xmin, (P, 0))
          fix u[1] = 0 on point(m, (0, 0.005)) + point(m, (1, 0.005))
          fix u[0] = 0 on point(m, (0.5, 0.005))
        }
        let EI = 0.01^3/12
        solve buckling(strip, load = P) { check load_factor*P == pi^2*EI within 0.1% }
        set P = -3*pi^2*EI
        solve strip
        solve modes(strip, count = 1) { check frequency == pi*sqrt(EI/0.01) within 0.1% }
        """)


def test_a_strip_between_walls_buckles_when_it_is_warmed(simc):
    simc.run("""
        import elasticity
        param warming = 1
        mesh m = grid((0, 0), (1, 0.01), divisions = (12, 1))
        field u = lagrange(m, 3, vector)
        let σ = elasticity.plane_stress(u, E = 1, nu = 0.3, thermal_strain = 1e-5*warming)
        equation strip {
          use elasticity.equilibrium(u, m, σ)
          use elasticity.geometric_stiffness(u, m, σ)
          fix u[0] = 0 on m.xmin + m.xmax
          fix u[1] = 0 on point(m, (0, 0)) + point(m, (1, 0))
        }
        solve buckling(strip, load = warming) {
          check 1e-5*load_factor == (2*pi*0.01)^2/12 within 0.3%
        }
        """)
