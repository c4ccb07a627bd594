"""Normals, tangents, curvature and higher derivatives, on every shape of cell and facet."""
import math

import numpy as np
import pytest

from random_meshes import DIMENSIONS, KINDS, in_dimension, lattice_cells, write_box, write_sphere


@pytest.mark.sanitize
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("order", [1, 2])
def test_divergence_theorem(simc, kind, order):
    """The whole boundary is bent, and the field has the degree to be exact on it."""
    dimension = DIMENSIONS[kind]
    in_space = np.arange(3) < dimension
    write_box(simc.folder / "m.msh", kind, order=order, jitter=0.12 if order == 1 else 0.02,
              warp=lambda p: p + 0.1*(np.roll(p, 1)*np.roll(p, 2) + p*p[1])*in_space)
    simc.run(f"""
        mesh m = load("m.msh")
        field u = lagrange(m, {order + 1})
        set u = sin{in_dimension(dimension, "2*x", "3*y", "z")}
        let cells = integral(grad(u), m[1])
        let facets = integral(u*normal, boundary(m[1]))
        check norm(cells) > 0.01
        check facets == cells within 1e-12
        check integral(outer(X, normal), boundary(m)) == integral(1, m)*I within 1e-12
        """)


@pytest.mark.parametrize("kind", ["line", "mixed2", "mixed3"])
def test_derivatives_of_a_cubic_on_distorted_cells(simc, kind):
    write_box(simc.folder / "m.msh", kind)
    dimension = DIMENSIONS[kind]
    point = ("0.3", "(0.3, 0.4)", "(0.3, 0.4, 0.2)")[dimension - 1]
    simc.run(f"""
        mesh m = load("m.msh")
        field u = lagrange(m, 3)
        let cubic = {in_dimension(dimension, "x^3", "x*y^2 - y^2", "x*y*z + 2*z^3")}
        set u = cubic
        let second = grad(grad(u - cubic))
        check maximum(norm(second), m) < 1e-10
        check at(norm(second), {point}) < 1e-10
        check maximum(norm(grad(u - cubic)), boundary(m)) < 1e-11
        """ + "check maximum(norm(grad(div(grad(u - cubic)))), m) < 1e-8"*(dimension < 3))


def test_cell_size_is_the_diameter(simc):
    simc.run("""
        mesh line = grid(0, 1, divisions = 4)
        mesh flat = grid((0, 0), (6, 4), divisions = (2, 1), cell = triangle)
        mesh solid = grid((0, 0, 0), (2, 4, 2), divisions = (2, 2, 1))
        check mean(cell_size, line) == 0.25 within 1e-14
        check mean(cell_size, flat) == 5 within 1e-14
        check mean(cell_size, flat.xmax) == 5 within 1e-14
        check mean(cell_size, solid) == 3 within 1e-14
        check maximum(cell_size, boundary(solid)) == 3 within 1e-14
        """)


def test_normal_and_tangent_in_the_plane(simc):
    write_box(simc.folder / "m.msh", "mixed2", 4)
    simc.run("""
        mesh m = load("m.msh")
        check mean(normal, m.ymin) == (0, -1) within 1e-14
        check mean(tangent, m.ymin) == (1, 0) within 1e-14
        check integral(dot((-y, x), tangent), boundary(m)) == 2 within 1e-13
        check integral(normal, interface(m[1], m[2])) == (1, 0) within 1e-14
        check integral(normal, interface(m[2], m[1])) == (-1, 0) within 1e-14
        """)


@pytest.mark.sanitize
@pytest.mark.parametrize("kind, facet", [
    ("mixed2", "line"), ("tetrahedron", "triangle"), ("prism", "quadrilateral")])
def test_a_group_of_facets_faces_outwards(simc, kind, facet):
    """Whichever way the file lists them. Group 7 is at x = 1, and group 8 between the parts."""
    facets = [(facet, np.insert(vertices[:, :2], 0, level, axis=1), group)
              for _, vertices in lattice_cells(facet, 2) for level, group in ((4, 7), (2, 8))]
    write_box(simc.folder / "m.msh", kind, extra=facets)
    simc.run("""
        mesh m = load("m.msh")
        field u = lagrange(m[2], 2)
        set u = x^2 + y^2
        material near on m[1] { k = 1 }
        material far on m[2] { k = 3 }
        check integral(k*normal[0], m[7]) == 3 within 1e-13
        check integral(dot(grad(u), normal), m[7]) == 2 within 1e-13
        check integral(k*dot(grad(u), normal), m[8]) == -3 within 1e-13
        """)


@pytest.mark.parametrize("shape", ["line", "triangle", "quadrilateral"])
def test_curvature_of_a_sphere(simc, shape):
    """Quadratic cells give the normal, and the mean of the curvature, to second order, and the
    area to fourth. The cells' normals point either way."""
    dimension = DIMENSIONS[shape]
    for divisions in (8, 16):
        write_sphere(simc.folder / f"{divisions}.msh", shape, divisions, warp=lambda p: 2*p)
    coarse, fine = np.array(simc.run(f"""
        param file = "8.msh"
        mesh m = load(file)
        let outwards = sign(dot(normal, X))
        for name in ("8.msh", "16.msh") {{
          set file = name
          check maximum(norm(grad(X) - (I - outer(normal, normal))), m) < 1e-13
          print errors = (integral(1, m) - {4**dimension}*pi,
                          maximum(norm(outwards*normal - X/2), m),
                          mean(outwards*div(normal), m) - {dimension}/2,
                          mean(dot(div(grad(X)), X), m) + {dimension})
        }}
        """).series("errors"))
    assert (np.log2(abs(coarse/fine)) > np.array([4, 2, 2, 2]) - 0.3).all()


@pytest.mark.parametrize("kind", ["mixed2", "hexahedron"])
def test_curvature_of_a_boundary(simc, kind):
    """Quadratic cells hold the parabola y = 1 + x^2/2 exactly."""
    write_box(simc.folder / "m.msh", kind, order=2, jitter=0,
              warp=lambda p: p + (0, p[0]**2/2, 0))
    simc.run("""
        mesh m = load("m.msh")
        region top = where(boundary(m), y > 0.99 + x^2/2)
        check maximum(abs(div(normal) + (1 + x^2)^-1.5), top) < 1e-12
        check maximum(norm(grad(normal)*normal), top) < 1e-12
        check maximum(norm(skew(grad(normal))), top) < 1e-12
        """)


def test_rim_of_a_surface(simc):
    write_box(simc.folder / "m.msh", "mixed2", 4, warp=lambda p: (p[0], 0.6*p[1], 0.8*p[1]))
    simc.run("""
        mesh m = load("m.msh")
        check integral(1, m) == 1 within 1e-14
        check mean(abs(normal), m) == (0, 0.8, 0.6) within 1e-14
        check mean(normal, m.zmax) == (0, 0.6, 0.8) within 1e-14
        check integral(dot(X, normal), boundary(m)) == 2 within 1e-13
        """)


@pytest.mark.sanitize
@pytest.mark.parametrize("kind", ["tetrahedron", "hexahedron", "prism"])
def test_edges_in_space(simc, kind):
    """Group 7 runs along the x axis, and group 8 up the middle."""
    edges = [("line", np.array([(x, 0, 0), (x + 2, 0, 0)]), 7) for x in (0, 2)]
    edges += [("line", np.array([(2, 2, z), (2, 2, z + 2)]), 8) for z in (0, 2)]
    write_box(simc.folder / "m.msh", kind, jitter=0, extra=edges)
    simc.run("""
        mesh m = load("m.msh")
        field u = lagrange(m, 3)
        field w = lagrange(m[8], 3)
        set u = x^3 + x*y + z^3
        check integral(u, m[7]) == 1/4 within 1e-14
        check integral(grad(u), m[8]) == (5/4, 1/2, 1) within 1e-13
        check integral(abs(tangent), m[7] + m[8]) == (1, 0, 1) within 1e-14
        equation wire {
          over m[8]: dot(grad(w), grad(test(w))) = -6*z*test(w)
          fix w = u on point(m, (0.5, 0.5, 0)) + point(m, (0.5, 0.5, 1))
        }
        solve wire
        check maximum(abs(w - u), m[8]) < 1e-13
        """)


@pytest.mark.parametrize("kind", KINDS[:-1])
def test_estimated_rule_is_exact_for_polynomials(simc, kind):
    dimension = DIMENSIONS[kind]
    write_box(simc.folder / "m.msh", kind)
    lines = ['mesh m = load("m.msh")', "field u = lagrange(m, 2)", "set u = x^2"]
    for powers in ((1, 0, 0), (2, 3, 1), (5, 4, 4)):
        monomial = "*".join(f"{axis}^{power}" for axis, power in zip("xyz"[:dimension], powers))
        exact = math.prod(1/(power + 1) for power in powers[:dimension])
        lines.append(f"check integral({monomial}, m) == {exact} within 1e-11%")
    lines.append("check integral(u^2*grad(u)[0], m) == 1/3 within 1e-11%")
    lines.append("check integral(u^3*normal[0], boundary(m)) == 1 within 1e-11%")
    simc.run("\n".join(lines))


def test_a_stated_degree_is_obeyed(simc):
    simc.run("""
        mesh m = grid(0, 1, divisions = 1)
        check integral(x^2, m, degree = 1) == 1/4 within 1e-15
        check integral(x^4, m, degree = 3) == 7/36 within 1e-15
        """)
