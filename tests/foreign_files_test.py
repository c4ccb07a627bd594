"""The files that are read through Gmsh: meshes in other formats, CAD files and scripts."""
import meshio
import pytest

from gmsh_models import make_mesh

BLOCK = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 2, 3};
Physical Volume("body", 4) = {1}; Physical Surface("left", 7) = {1};
Mesh.MeshSizeMax = 1.5;
"""
# A triangle and a quadrilateral, as meshio writes them.
POINTS = [(0.0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (3, 0, 0)]
CELLS = [("quad", [(0, 1, 2, 3)]), ("triangle", [(1, 4, 2)])]


@pytest.mark.sanitize
def test_meshes_that_another_program_wrote(simc):
    mixed = meshio.Mesh(POINTS, CELLS)
    triangles = meshio.Mesh(POINTS, [("triangle", [(0, 1, 2), (0, 2, 3), (1, 4, 2)])])
    mixed.write(simc.folder / "a.vtk", file_format="vtk42")
    mixed.write(simc.folder / "a.mesh")
    triangles.write(simc.folder / "a.STL")
    triangles.write(simc.folder / "a.ply", binary=False)
    text = (simc.folder / "a.mesh").read_text(encoding="utf-8")
    (simc.folder / "windows.mesh").write_text(text, encoding="utf-16", newline="\r\n")
    names = ["a.vtk", "a.mesh", "a.STL", "a.ply", "windows.mesh"]
    outcome = simc.run("".join(
        f'mesh m{i} = load("{name}", scale = 2)\nprint moment = integral(x, m{i})\n'
        for i, name in enumerate(names)))
    assert outcome.series("moment") == pytest.approx([8 * (1 / 2 + 5 / 3)] * len(names))


def test_groups_scripts_and_cad_files(simc):
    for name in ("a.unv", "a.bdf", "a.step"):
        make_mesh(simc, BLOCK, name=name)
    outcome = simc.run("""
        mesh universal = load("a.unv")
        check integral(1, universal.body) == 6 [m^3] within 1e-9%
        check integral(1, universal.left) == 6 [m^2] within 1e-9%
        mesh nastran = load("a.bdf")
        check integral(1, nastran) == 6 [m^3] within 1e-9%

        mesh script = load("model.geo")
        check integral(1, script[7]) == 6 [m^2] within 1e-9%
        geometry whole { block = load("model.geo", scale = 1 [cm]) }
        mesh finer = generate(whole, size = 5 [mm], order = 2)
        check integral(1, finer.block) == 6 [cm^3] within 1e-9%
        field rim = lagrange(boundary(finer.left), 1)
        check dofs(rim) == 2*(4 + 6)

        geometry part { steel = load("a.step") - ball(0, 0.8 [mm]) }
        mesh cut = generate(part, size = 0.5 [mm], order = 2)
        check integral(1, cut.steel) == (6 - pi*0.8^3/6)*1 [mm^3] within 0.1%
        """)
    assert outcome.stdout + outcome.stderr == ""


@pytest.mark.parametrize("name, text, words", [
    ("a.geo", "Point(1) = {0, 0, 0};\nPoint(2) = {1 0};\n", "line 2: syntax error"),
    ("a.geo", "Exit;\n", "Gmsh ended without giving a mesh"),
    ("a.geo", "a = 1;\n", "holds neither lines"),
    ("a.step", "ISO-10303-21;\nHEADER;\n", "Gmsh could not read"),
    ("a.step", None, "cannot find the file 'a.step'"),
    ("a.vtk", "# vtk DataFile Version 2.0\n\nASCII\n", "up to version 4.2"),
    ("a.xyz", "", "the known extensions are .msh"),
])
def test_a_bad_file_is_refused_at_its_line(simc, name, text, words):
    if text is not None:
        simc.write(name, text)
    outcome = simc.run(f'mesh m = load("{name}")\nprint integral(1, m)', status=2)
    assert outcome.stderr.startswith("program.sim:1:15: error: ") and words in outcome.stderr
    assert outcome.stdout == ""


def test_a_cad_file_that_breaks_after_compiling(simc):
    make_mesh(simc, BLOCK, name="a.brep")
    simc.write("a.sim", 'mesh m = generate(load("a.brep"), size = 2)\nprint v = integral(1, m)')
    simc("a.sim")
    assert simc.execute("./a").values["v"] == pytest.approx(6)
    simc.write("a.brep", "not a shape")
    assert simc.execute("./a", status=2).stderr.startswith("a.sim:1:24: error: ")
