"""The forms of region, and the reductions over them."""
import math

import pytest

pytestmark = pytest.mark.sanitize

# Two unit squares side by side, the left one a quadrilateral and the right one two triangles.
PLATE = """\
    $MeshFormat
    2.2 0 8
    $EndMeshFormat
    $PhysicalNames
    4
    0 5 "corner"
    1 7 "outer wall"
    2 1 "left"
    2 2 "right"
    $EndPhysicalNames
    $Nodes
    6
    1 0 0 0
    2 1 0 0
    3 2 0 0
    4 0 1 0
    5 1 1 0
    6 2 1 0
    $EndNodes
    $Elements
    6
    1 15 2 5 1 6
    2 1 2 7 1 1 2
    3 1 2 7 1 2 3
    4 3 2 1 1 1 2 5 4
    5 2 2 2 2 2 3 6
    6 2 2 2 2 2 6 5
    $EndElements
    """


def assert_values(simc, preamble, expected):
    lines = [f"print v{i} = {formula}" for i, formula in enumerate(expected)]
    values = simc.run("\n".join([preamble, *lines])).values
    for i, (formula, value) in enumerate(expected.items()):
        assert values[f"v{i}"] == pytest.approx(value), formula


def test_every_form_of_region(simc):
    simc.write("plate.msh", PLATE)
    measures = {
        "m": 2, "m.left": 1, 'm["outer wall"]': 2, "m[7]": 2, "m[2]": 1, "m.xmax": 1, "m.ymax": 2,
        "boundary(m)": 6, "boundary(m.right)": 4, "boundary(m.ymax)": 2,
        "interior(m)": 1 + math.sqrt(2), "interior(m.left)": 0, "interface(m.left, m.right)": 1,
        "where(m, x > 1.5)": 0.5, "where(boundary(m), y > 0.9 or x < 0.1)": 3, "m - m.left": 1,
        "m.left + m": 2, "boundary(m) - m[7] - m.xmin": 3, "m.ymin + m[7] + m.xmin": 3,
        "point(m.xmin, (0, 0.3)) + point(m, (0, 0.3))": 1,
        "m.corner + point(m, (0.3, 0.3))": 2, "m.corner + point(m, (2, 1))": 1,
    }
    assert_values(simc, 'mesh m = load("plate.msh")', {
        **{f"integral(1, {region})": measure for region, measure in measures.items()},
        "integral(X, m.corner)": (2, 1), "integral(normal, m[7])": (0, -2),
        "integral(normal, interface(m.left, m.right))": (1, 0),
        "integral(normal, interface(m.right, m.left))": (-1, 0),
        "integral(dot(X, normal), boundary(m.right))": 2,
    })


def test_reductions_and_reductions_inside_them(simc):
    assert_values(simc, """
        mesh m = grid((0, 0), (2, 1), divisions = (4, 2), cell = triangle)
        mesh rod = grid(0, 3, divisions = 3, grading = 4)
        field u = lagrange(m, 2)
        field v = lagrange(m.ymax, 1, vector)
        set u = x*(2 - x) + y
        """, {
        "mean(u, m)": 7 / 6, "mean(X, m.xmax)": (2, 0.5), "maximum(u, m)": 2, "minimum(u, m)": 0,
        "maximum(u, m.ymin)": 1, "at(grad(u), (0.3, 0.3))": (1.4, 1), "dofs(u)": 45,
        "integral(x^2, rod, degree = 2)": 9, "integral((x - mean(x, m))^2, m)": 2 / 3,
        "integral(x*at(u, (1, 1)), rod)": 9, "at(u, mean(X, m))": 1.5, "dofs(v)": 10,
        "integral(1, where(m, x > mean(x, m)))": 1,
        "maximum(cell_size, rod)/minimum(cell_size, rod)": 4,
    })


def test_a_mesh_is_scaled_and_may_change_with_a_param(simc):
    simc.write("plate.msh", PLATE)
    simc.write("tall.msh", PLATE.replace(" 1 0\n", " 3 0\n"))
    assert simc.run("""\
        param file = "plate.msh"
        param scale = 2
        mesh m = load(file, scale = scale)
        print area = integral(1, m.left)
        set scale = 1
        print area = integral(1, m.left)
        set file = "tall.msh"
        print area = integral(1, m.left)
        """).series("area") == [4, 1, 3]


def test_other_peoples_meshes_are_closed_by_their_boundaries(simc, data):
    meshes = {"nafems-le1-5": 2, "beam-cantilever-hex27": 3, "prism-v4.bin": 3, "periodic": 2,
              "two_element_hybrid_2d_binary": 2}
    outcome = simc.run("\n".join(f"""
        mesh m{i} = load("{data}/meshes/{name}.msh")
        print ratio = integral(dot(X, normal), boundary(m{i}))/integral(1, m{i})
        """ for i, name in enumerate(meshes)))
    assert outcome.series("ratio") == pytest.approx(list(meshes.values()))
