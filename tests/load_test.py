"""`load`, on files that the gmsh program makes and on other people's."""
from math import pi

import pytest

import gmsh_models
from gmsh_models import make_mesh

ENCODINGS = [("-format", version, *binary) for version in ("msh22", "msh41")
             for binary in ((), ("-bin",))]

# A linear function is in every space, and harmonic, so it must come out exactly.
PATCH_TEST = """
param file = "model.msh"
mesh m = load(file)
field u = lagrange(m, 2)
let exact = 1 + dot(slope, X)
equation laplace {
  over m: dot(grad(u), grad(test(u))) = 0
  fix u = exact on boundary(m)
}
solve laplace
print error = maximum(abs(u - exact), m)/maximum(abs(exact), m)
print measure = integral(1, m), outflow = integral(dot(X, normal), boundary(m)), unknowns = dofs(u)
"""


def patch_test(simc, dimension, *arguments, more=""):
    program = f"let slope = {(2, -3, 5)[:dimension]}" + PATCH_TEST + more
    values = simc.run(program, *arguments).values
    assert values["error"] < 1e-12
    assert values["outflow"] == pytest.approx(dimension * values["measure"], rel=1e-8)
    return values


@pytest.mark.parametrize("order", [1, pytest.param(2, marks=pytest.mark.sanitize)])
def test_groups_in_every_encoding(simc, order):
    unknowns = set()
    for encoding in ENCODINGS:
        make_mesh(simc, gmsh_models.MIXED_2D, "-order", order, *encoding)
        values = patch_test(simc, 2, more="""
            print left = mean(x, m["left half"]), right = mean(x, m.right), both = integral(1, m[9])
            print inlet = integral(normal, m.inlet), corner = maximum(X, m.corner)
            print across = integral(normal, interface(m[1], m[2, 2]))""")
        assert [values[name] for name in ("measure", "left", "right", "both")] == pytest.approx(
            [1, 0.25, 0.75, 1])
        assert values["inlet"] + values["corner"] + values["across"] == pytest.approx(
            (-1, 0, 1, 1, 1, 0))
        unknowns.add(values["unknowns"])
    assert len(unknowns) == 1


@pytest.mark.parametrize("model, volume", [("MIXED_3D", 1), ("BALL", 4 * pi / 3),
                                           ("PRISM_ROD", pi), ("HEXAHEDRON_ROD", pi)])
def test_second_order_solids_in_every_encoding(simc, model, volume):
    """Every other file has serendipity cells, which lack the nodes inside faces."""
    for incomplete, encoding in zip((0, 1, 1, 0), ENCODINGS):
        geometry = getattr(gmsh_models, model) + f"Mesh.SecondOrderIncomplete = {incomplete};\n"
        make_mesh(simc, geometry, "-order", 2, *encoding)
        assert patch_test(simc, 3)["measure"] == pytest.approx(volume, rel=2e-3)


def test_scale_and_dimension(simc):
    make_mesh(simc, gmsh_models.MIXED_2D)
    values = simc.run("""
        mesh flat = load("model.msh", scale = 0.001)
        mesh sheet = load("model.msh", dimension = 3)
        print flat = mean(X, flat), sheet = mean(X, sheet), up = mean(normal, sheet["left half"])
        """).values
    assert values["flat"] == pytest.approx((0.0005, 0.0005))
    assert values["sheet"] + values["up"] == pytest.approx((0.5, 0.5, 0, 0, 0, 1))


def test_a_negative_tag_reverses_a_surface(simc):
    for encoding in ENCODINGS:
        make_mesh(simc, gmsh_models.SQUARE + 'Physical Surface("sheet") = {1, -2};\n', *encoding)
        outcome = simc.run('mesh m = load("model.msh", dimension = 3)\nprint n = mean(normal, m)')
        assert outcome.values["n"] == pytest.approx((0, 0, 1))


def test_save_all_empties_the_groups_of_version_2(simc):
    make_mesh(simc, gmsh_models.MIXED_2D, "-format", "msh22", "-save_all")
    outcome = simc.run("""
        mesh m = load("model.msh")
        field u = lagrange(m, 1)
        equation e { over m: u*test(u) = 0; fix u = 1 on m.inlet }
        solve e
        """, status=2)
    assert "m.inlet" in outcome.stderr and "empty" in outcome.stderr


@pytest.mark.parametrize("geometry, options, complaint", [
    (gmsh_models.DISK, ("-order", 3), "order"),
    (gmsh_models.OPEN_CASCADE + "Box(1) = {0, 0, 0, 1, 1, 1};\nRecombine Surface{1};\n", (),
     "pyramid")], ids=["cubic", "pyramid"])
def test_refused_cells_are_named(simc, geometry, options, complaint):
    make_mesh(simc, geometry, *options)
    first_line = simc.check('mesh m = load("model.msh")', status=2).stderr.splitlines()[0]
    assert "model.msh" in first_line and complaint in first_line


@pytest.mark.parametrize("name, dimension", [
    ("beam-cantilever-hex27", 3), ("compass", 2), ("nafems-le1-5", 2), ("periodic-cube", 3),
    ("periodic", 2), ("prism-v4.bin", 3), ("quadratic_sphere_tet", 3),
    ("two_element_hybrid_2d_binary", 2)])
def test_other_peoples_meshes(simc, data, name, dimension):
    assert patch_test(simc, dimension, f"file={data}/meshes/{name}.msh")["measure"] > 0


@pytest.mark.parametrize("corner, warned", [(0.4, True), (0.5, False), (0.6, False)])
def test_a_concave_cell_is_named(simc, corner, warned):
    simc.write("m.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
               f"$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 {corner} {corner} 0\n4 0 1 0\n$EndNodes\n"
               "$Elements\n1\n17 3 0 1 2 3 4\n$EndElements\n")
    errors = simc.run('mesh m = load("m.msh")\nprint integral(1, m)').stderr
    assert ("cell 17" in errors and "not convex" in errors) if warned else errors == ""


def test_a_surface_that_was_left_out_of_the_groups_is_missed(simc):
    simc.write("m.geo", 'SetFactory("OpenCASCADE");\nDisk(1) = {0, 0, 0, 1};\n'
               "Physical Curve(1) = {1};\n")
    simc.execute("gmsh", "-2", "m.geo")
    assert "Physical Surface" in simc.run('mesh m = load("m.msh")\nprint integral(1, m)').stderr
