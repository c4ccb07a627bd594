"""Meshes that are generated from a geometry, against exact measures and solutions."""
import math
import random

import numpy as np
import pytest
from pytest import approx

from conftest import COMPILER

PI = math.pi


def check_measures(simc, shapes, options, tolerance):
    """Each shape, with its exact measure and centre, is moved clear of the others as one part."""
    dimension = len(shapes[0][2])
    offsets = [(10 * i, 0, 0)[:dimension] for i in range(len(shapes))]
    parts = "\n".join(f"p{i} = translate({shape[0]}, {offsets[i]})"
                      for i, shape in enumerate(shapes))
    prints = "\n".join(f"print size = integral(1, m.p{i}), centre = mean(X, m.p{i})"
                       for i in range(len(shapes)))
    outcome = simc.run(f"geometry g {{\n{parts}\n}}\nmesh m = generate(g, {options})\n{prints}")
    assert outcome.stderr == ""
    found = zip(shapes, offsets, outcome.series("size"), outcome.series("centre"), strict=True)
    for (shape, measure, centre), offset, found_measure, found_centre in found:
        assert found_measure == approx(measure, rel=tolerance), shape
        assert np.subtract(found_centre, offset) == approx(centre, abs=tolerance), shape


@pytest.mark.sanitize
def test_plane_shapes(simc):
    quarter = 4 / (3 * PI)
    check_measures(simc, [
        ("rectangle((2, 1), (0, 0))", 2, (1, 0.5)),
        ("disk((1, 2), 1)", PI, (1, 2)),
        ("ellipse((0, 0), 1, 2)*rectangle((0, 0), (3, 3))", PI / 2, (quarter, 2 * quarter)),
        ("ellipse((0, 1), (2, 1))", 2 * PI, (0, 1)),
        ("polygon(((0, 0), (0, 3), (3, 0), (0, 0)))", 4.5, (1, 1)),
        ("outline((0, 0), arc((1, 0), (0, 1), centre = (0, 0)))", PI / 4, (quarter, quarter)),
        ("outline(line((0, -1), (0, 0), (1, 0)), arc((0, -1), (-1, 0), (1, 0)))", 3 * PI / 4,
         (-quarter / 3, quarter / 3)),
        # The spline through three points is the parabola.
        ("outline(spline((-1, 0), (0, 1), (1, 0)))", 4 / 3, (0, 0.4)),
        ("disk((-0.5, 0), 1) + disk((0.5, 0), 1)", 4 * PI / 3 + math.sqrt(3) / 2, (0, 0)),
        ("disk((0, 0), 2) - disk((1, 0), 0.5) - disk((-1, 0), 0.5)", 3.5 * PI, (0, 0)),
        ("rotate(triangle((0, 0), (3, 0), (0, 3)), pi/2, centre = (1, 0))", 4.5, (0, 0)),
        ("mirror(disk((1, 0), 1), (1, 1), centre = (0, 2))", PI, (2, 1)),
        ("scale(disk((1, 0), 0.5), 2, centre = (0, 1))", PI, (2, -1)),
        ("scale(rectangle((0, 0), (1, 1)), (2, 3))", 6, (1, 1.5)),
        ("extrude(line((0, 0), (2, 0)), (1, 1))", 2, (1.5, 0.5)),
    ], "size = 0.15, order = 2", 1e-4)


def test_solids(simc):
    check_measures(simc, [
        ("box((0, 0, 0), (1, 2, 1))", 2, (0.5, 1, 0.5)),
        ("ball((0, 0, 1), 1)*box((-2, -2, 1), (2, 2, 3))", 2 * PI / 3, (0, 0, 11 / 8)),
        ("cylinder((0, 0, 0), (1, 1, 0), 0.5)", PI * math.sqrt(2) / 4, (0.5, 0.5, 0)),
        ("cone((0, 0, 0), (0, 0, 1), 1, 0.5)", 7 * PI / 12, (0, 0, 11 / 28)),
        ("torus((0, 0, 0), 1, 0.5, axis = (1, 0, 0))*box((0, -2, -2), (1, 2, 2))", PI**2 / 4,
         (2 / (3 * PI), 0, 0)),
        ("extrude(disk((0, 0), 0.5), 2)", PI / 2, (0, 0, 1)),
        ("revolve(polygon((0, 0), (1, 0), (0, 1)))", PI / 3, (0, 1 / 4, 0)),
        ("revolve(rectangle((0, 0), (1, 1)), pi, axis = (1, 0, 0))", PI / 2,
         (0.5, 0, 4 / (3 * PI))),
        ("mirror(rotate(box(0, (1, 2, 1)), pi/2, (1, 0, 0)), (0, 0, 1))", 2, (0.5, -0.5, -1)),
    ], "size = 0.3, order = 2", 2e-3)


@pytest.mark.parametrize("seed", range(2))
def test_random_polygons_have_their_areas(simc, seed):
    generator = random.Random(seed)
    shapes = []
    for count in (5, 9, 40):
        angles = [2 * PI * (i + generator.uniform(0, 0.8)) / count for i in range(count)]
        points = [(r * math.cos(a), r * math.sin(a))
                  for a in angles for r in [generator.uniform(0.5, 3)]]
        start, end = np.array(points), np.roll(points, -1, axis=0)
        crosses = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
        centre = crosses @ (start + end) / (3 * crosses.sum())
        shapes.append((f"polygon{tuple(points)}", crosses.sum() / 2, tuple(centre)))
    check_measures(simc, shapes, f"size = 0.5, cell = {('triangle', 'quadrilateral')[seed]}", 1e-8)


def test_parts_share_nodes_and_name_lines_and_points(simc):
    simc.run("""
        function pores(n) {
          var all = disk((1, 0), 0.1)
          for i in range(1, n - 1) { set all = all + rotate(disk((1, 0), 0.1), 2*pi*i/n) }
          return all
        }
        geometry g {
          matrix = rectangle((-2, -2), (2, 2))
          centre = (0, 0)
          core = disk(centre, 0.5)
          fibres = pores(3)
          walls = boundary(matrix)
          inlet = line((-2, -1), (-2, 1))
          cut = line((1.5, -9), (1.5, 9))
          slit = line((-1, 1.5), (0, 1.5))
          rim = circle(centre, 0.5)
        }
        mesh m = generate(g, size = 0.2, order = 2)
        check integral(1, m.matrix) == 16 - 0.28*pi within 0.01%
        check integral(1, m[3]) == pi/4 within 0.01%
        check integral(1, m.fibres) == 0.03*pi within 0.2%
        check integral(1, boundary(m)) == 16 within 1e-12
        check integral(1, interface(m.core, m.matrix)) == integral(1, m.rim) within 1e-12
        check (integral(1, m.walls), integral(1, m.inlet)) == (14, 2) within 1e-12
        field u = lagrange(m, 1)
        set u = 1 + x
        check (integral(u, m.cut), integral(u, m.slit)) == (10, 0.5) within 1e-12
        check integral(u, m.centre) == 1 within 1e-12
        mesh alone = generate(g.core, size = 0.2, order = 2)
        check integral(1, alone) == pi/4 within 0.01%
        """)


def test_surfaces_and_lines_in_space(simc):
    simc.run("""
        geometry g {
          block = box((0, 0, 0), (2, 2, 2))
          pad = disk((2, 1, 1), 0.5, normal = (1, 0, 0))
          sheet = rectangle((0.5, 0.5, 0.5), (0.5, 1.5, 1))
          wire = line((1, 1, 1), (1, 1, 5))
        }
        mesh m = generate(g, size = 0.4, order = 2)
        check integral(normal, m.pad) == (pi/4, 0, 0) within 1e-3
        field u = lagrange(m, 1)
        set u = z
        check (integral(u, m.sheet), integral(u, m.wire)) == (0.375, 1.5) within 1e-12
        mesh shell = generate(sphere((0, 0, 0), 1), size = 0.3, order = 2)
        check integral(dot(X, normal), shell) == 4*pi within 0.02%
        mesh rod = generate(line(0, 1, 3), size = 0.5)
        check integral(x, rod) == 4.5 within 1e-12
        """)


@pytest.mark.sanitize
def test_mapped_patches_and_layers(simc):
    simc.run("""
        geometry two {
          left = mapped(rectangle((0, 0), (7, 3)), divisions = (3, 2), grading = (4, 2))
          right = rectangle((7, 0), (9, 3))
        }
        mesh plane = generate(two, size = 1)
        field a = lagrange(plane.left, 1)
        check dofs(a) == 12
        check maximum(cell_size, where(plane, x < 1 and y < 1)) == sqrt(2) within 1e-6
        check integral(1, boundary(plane)) == 24 within 1e-12

        mesh block = generate(mapped(box(0, (2, 3, 7)), (2, 3, 3), grading = (1, 1, 1/4)))
        field b = lagrange(block, 1)
        check dofs(b) == 48
        check minimum(cell_size, where(block, z > 6)) == sqrt(3) within 1e-6

        let section = mapped(rectangle((1, 0), (2, 1)), 2)
        mesh bend = generate(revolve(section, pi/2, layers = 6), order = 2)
        field c = lagrange(bend, 1)
        check dofs(c) == 63
        check integral(1, bend) == 0.75*pi within 0.002%
        """)


@pytest.mark.parametrize("cell", ["prism", "hexahedron", "tetrahedron"])
def test_layered_parts_cut_one_another(simc, cell):
    simc.run(f"""
        geometry g {{
          slab = extrude(rectangle((0, 0), (2, 1)), 7, layers = 3, grading = 4)
          pin = extrude(disk((1, 0.5), 0.3), 7, layers = 3, grading = 4)
          head = extrude(disk((1, 0.5, 7), 0.3), 1, layers = 2)
        }}
        mesh m = generate(g, size = 0.2, order = 2, cell = {cell})
        check integral(1, m.pin) == 0.63*pi within 0.1%
        check integral(1, boundary(m)) == 46 + 0.6*pi within 0.01%
        check integral(1, where(m, z < 1)) == 2 within 1e-9
        """)


@pytest.mark.parametrize("order, rate", [(1, 2), (2, 3)])
def test_convergence_on_a_disk(simc, order, rate):
    """-div(grad(u)) = 16 r^2 in the unit disk, with u = 0 on its rim, has u = 1 - r^4."""
    outcome = simc.run(f"""
        param h = 1
        mesh m = generate(disk((0, 0), 1), size = h, order = {order})
        field u = lagrange(m, {order})
        equation e {{
          over m: dot(grad(u), grad(test(u))) = 16*dot(X, X)*test(u)
          fix u = 0 on boundary(m)
        }}
        for size in (0.2, 0.05) {{
          set h = size
          solve e
          print error = sqrt(integral((u - 1 + dot(X, X)^2)^2, m))
        }}
        """)
    coarse, fine = outcome.series("error")
    assert math.log(coarse / fine, 4) == approx(rate, abs=0.25)


def test_a_mesh_follows_its_params_and_carries_its_fields(simc):
    simc.run("""
        param r = 3 [um]
        param fine = 0.2 [um]
        let centre = (5, 5) [um]
        let size = fine + 0.3*(norm(X - centre) - r)
        mesh m = generate(rectangle(0, (10, 10) [um]) - disk(centre, r), size = size, order = 2)
        region hole = where(boundary(m), norm(X - centre) < 4.5 [um])
        field u = lagrange(m, 2, unit = [m])
        field rim = lagrange(hole, 1)
        set u = x + 2*y
        check 2*pi*r/dofs(rim) == fine within 2%
        check mean(cell_size, m.xmin) > 3*fine
        set r = 4 [um]
        check integral(1, hole) == 2*pi*r within 1e-4%
        check maximum(abs(u - x - 2*y), m) < 1e-9 [um]
        set fine = 0.1 [um]
        check 2*pi*r/dofs(rim) == fine within 2%
        """)


@pytest.mark.parametrize("shape, size, order, axes", [
    ("rectangle(0, (1, 1)) - disk((0.3, 0.6), 0.2)", "0.04 + 0.1*x*y", 2, "xy"),
    ("box(0, (1, 1, 1)) - cylinder((-1, 0.4, 0.5), (2, 0.4, 0.5), 0.2)", "0.2 + 0.1*x*z", 2, "xyz"),
    ("extrude(rectangle(0, (1, 1)), 1, layers = 2)", "0.1 + 0.2*x*y", 1, "xyz"),
])
def test_tied_sides_are_meshed_alike(simc, shape, size, order, axes):
    """The size differs from side to side, yet a periodic projection keeps the mean."""
    ties = "; ".join(f"tie u on m.{axis}max to m.{axis}min" for axis in axes)
    checks = "; ".join(f"check integral(u, m.{axis}max) == integral(u, m.{axis}min) within 1e-9"
                       for axis in axes)
    simc.run(f"""
        mesh m = generate({shape}, size = {size}, order = {order})
        field u = lagrange(m, {order})
        equation e {{ over m: u*test(u) = dot(X, X)*test(u); {ties} }}
        solve e
        check integral(u, m) == integral(dot(X, X), m) within 1e-6
        {checks}
        """)


def test_tied_parts_are_meshed_alike(simc):
    """The solution y(1 - y) does not vary along the slanted channel."""
    simc.run("""
        geometry g {
          channel = polygon((0, 0), (2, 0), (3, 1), (1, 1))
          inlet = line((0, 0), (1, 1))
          outlet = translate(inlet, (2, 0))
        }
        mesh m = generate(g, size = 0.1 + 0.1*x, cell = quadrilateral)
        field u = lagrange(m, 2)
        equation e {
          over m: dot(grad(u), grad(test(u))) = 2*test(u)
          fix u = 0 on m.ymin + m.ymax
          tie u on m.inlet to m.outlet
        }
        solve e
        check maximum(abs(u - y*(1 - y)), m) < 1e-6
        """)


def test_coarse_curved_cells_do_not_fold(simc):
    outcome = simc.run("""
        mesh ring = generate(disk(0, 1) - disk((0.05, 0), 0.94), size = 2, order = 2)
        check integral(1, ring) == pi*(1 - 0.94^2) within 1%
        mesh tube = generate(cylinder(0, (0, 0, 1), 1) - cylinder(0, (0, 0, 1), 0.97),
                             size = 1, order = 2)
        check integral(1, tube) == pi*(1 - 0.97^2) within 1%
        """)
    assert outcome.stderr == ""


def test_a_mesh_is_the_same_in_every_run_and_gmsh_is_not_linked(simc):
    simc.write("a.sim", """
        geometry g { block = box(0, (1, 1, 1)) - ball(0, 0.5); bead = ball((0.6, 0.6, 0.6), 0.2) }
        mesh m = generate(g, size = 0.1 + 0.2*x, order = 2)
        write "m.csv": X
        """)
    simc("a.sim", "-o", "a")
    for threads in (1, 2, 5):
        simc.execute("./a", "--threads", threads, "--output", threads)
    assert len({(simc.folder / name / "m.csv").read_bytes() for name in "125"}) == 1
    assert "gmsh" not in simc.execute("ldd", "a").stdout + simc.execute("ldd", COMPILER).stdout
