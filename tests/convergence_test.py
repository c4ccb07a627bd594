"""Errors fall at the rates that theory gives, and vanish where the solution is in the space."""
import numpy as np
import pytest

from random_meshes import DIMENSIONS, KINDS, SHAPES, in_dimension, write_box, write_sphere

DEGREES = range(1, 7)


def cases(kinds, is_large):
    return [pytest.param(kind, degree, marks=[pytest.mark.verify]*is_large(kind, degree))
            for kind in kinds for degree in DEGREES]


def helmholtz(degree, exact, conditions):
    return f"""
        param file = "coarse.msh"
        mesh m = load(file)
        field u = lagrange(m, {degree})
        let exact = {exact}
        equation e {{
          over m: dot(grad(u), grad(test(u))) + u*test(u) = (exact - div(grad(exact)))*test(u)
          {conditions}
        }}
        let miss = u - exact
        for name in ("coarse.msh", "fine.msh") {{
          set file = name
          solve e
          print errors = sqrt(integral((miss^2, dot(grad(miss), grad(miss))), m))
        }}
        """


MIXED_CONDITIONS = """fix u = exact on m.xmin
          over boundary(m) - m.xmin: 0 = dot(grad(exact), normal)*test(u)"""


def assert_rates(outcome, degree):
    coarse, fine = np.array(outcome.series("errors"))
    assert np.log2(coarse/fine) == pytest.approx([degree + 1, degree], abs=0.3)


@pytest.mark.parametrize("kind, degree", cases(
    SHAPES, lambda kind, degree: degree > (6, 4, 1)[DIMENSIONS[kind] - 1]))
def test_rates(simc, kind, degree):
    dimension = DIMENSIONS[kind]
    divisions = 4 if degree < 4 or dimension < 3 else 2
    write_box(simc.folder / "coarse.msh", kind, divisions, jitter=0)
    write_box(simc.folder / "fine.msh", kind, 2*divisions, jitter=0)
    exact = f"exp{in_dimension(dimension, '1.5*x', 'y', '-0.7*z')}"
    assert_rates(simc.run(helmholtz(degree, exact, "fix u = exact on boundary(m)")), degree)


@pytest.mark.parametrize("kind, degree", cases(
    KINDS, lambda kind, degree: degree not in ((1, 4) if DIMENSIONS[kind] == 3 else (2, 5))))
def test_polynomials_are_exact_on_distorted_cells(simc, kind, degree):
    write_box(simc.folder / "coarse.msh", kind)
    write_box(simc.folder / "fine.msh", kind, 4 if DIMENSIONS[kind] < 3 else 2, jitter=0.15)
    exact = f"(0.3 + {in_dimension(DIMENSIONS[kind], 'x', '-0.6*y', '0.4*z')})^{degree}"
    outcome = simc.run(helmholtz(degree, exact, MIXED_CONDITIONS))
    assert np.max(outcome.series("errors")) < 1e-11


@pytest.mark.sanitize
@pytest.mark.parametrize("kind", ["mixed2", "mixed3"])
def test_linear_functions_are_exact_on_curved_cells(simc, kind):
    write_box(simc.folder / "coarse.msh", kind, order=2, jitter=0.03)
    write_box(simc.folder / "fine.msh", kind, order=2, jitter=0.04)
    exact = in_dimension(DIMENSIONS[kind], "1 + x", "-2*y", "3*z")
    assert np.max(simc.run(helmholtz(2, exact, MIXED_CONDITIONS)).series("errors")) < 1e-11


def onto_shell(point):
    """A sector of a ring, or of a hollow ball."""
    radius, around, up = 1 + point[0], point[1], point[2]
    return radius*np.array([np.cos(around)*np.cos(up), np.sin(around)*np.cos(up), np.sin(up)])


@pytest.mark.parametrize("kind", KINDS[1:4] + [
    pytest.param(kind, marks=pytest.mark.verify) for kind in KINDS[4:]])
def test_curved_cells_keep_the_optimal_rate(simc, kind):
    """The condition holds on the true boundary alone, so straight cells would lose an order."""
    for name, divisions in (("coarse.msh", 4), ("fine.msh", 8)):
        write_box(simc.folder / name, kind, divisions, order=2, jitter=0, warp=onto_shell)
    conditions = """let inside = where(boundary(m), norm(X) < 1.01)
          fix u = 0 on inside
          over boundary(m) - inside: 0 = dot(grad(exact), normal)*test(u)"""
    assert_rates(simc.run(helmholtz(2, "log(norm(X))*exp(y)", conditions)), 2)


@pytest.mark.parametrize("shape, tilt", [
    ("triangle", 0), ("quadrilateral", 0), ("line", 0), ("line", 0.7)])
def test_laplace_beltrami(simc, shape, tilt):
    """On the unit sphere of dimension d, harmonics of degree 2 have the eigenvalue 2(d + 1)."""
    turn = np.array([[1, 0, 0], [0, np.cos(tilt), -np.sin(tilt)], [0, np.sin(tilt), np.cos(tilt)]])
    for name, divisions in (("coarse.msh", 4), ("fine.msh", 8)):
        write_sphere(simc.folder / name, shape, divisions, warp=lambda point: turn @ point)
    assert_rates(simc.run(f"""
        param file = "coarse.msh"
        mesh m = load(file)
        field u = lagrange(m, 2)
        let exact = x*y/dot(X, X)
        equation e {{
          over m: dot(grad(u), grad(test(u))) + u*test(u) = {2*DIMENSIONS[shape] + 3}*exact*test(u)
        }}
        let miss = u - exact
        for name in ("coarse.msh", "fine.msh") {{
          set file = name
          solve e
          print errors = sqrt(integral((miss^2, dot(grad(miss), grad(miss))), m))
        }}
        """), 2)
