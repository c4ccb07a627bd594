"""examples/diffusion/ against the results that OpenCMISS-iron's tests store, node by node.

Those come from iron itself and from CHeart. A result's folder is named for its case:
l2x1x0_n4x2x0_i2 has sides 2 x 1, 4 x 2 cells, and basis 2. Bases 1 and 2 are linear and quadratic
on boxes, and 7 and 8 on simplices.
"""
import re

import numpy as np
import pytest
from scipy.spatial import KDTree

PROGRAMS = {"0001": "0001_corners", "0002": "0002_ends", "0003": "0003_flux", "0004": "0004_exact",
            "0011": "0011_isotropic", "0012": "0012_orthotropic", "0013": "0013_rotated"}
TOLERANCE = 1e-12  # of the largest value
# Iron's own result for this case is 0.014 away from CHeart's.
DISPUTED = "iron/l2x1x0_n8x4x0_i8_s0"


@pytest.fixture(autouse=True)
def share_one_cache(simc, tmp_path_factory):
    """These tests run the same few executables."""
    simc.cache = tmp_path_factory.getbasetemp() / "opencmiss-cache"


def read_iron(folder):
    header, *nodes = (folder / "Example.part0.exnode").read_text().split("Node:")
    rows = np.array([node.split() for node in nodes], dtype=float)  # the id, then the values
    fields = {text.split(",")[0]: [int(index) for index in re.findall(r"index=\s*(\d+)", text)]
              for text in re.split(r"^\s*\d+\) ", header, flags=re.MULTILINE)[1:]}
    return rows[:, fields["Geometry"]], rows[:, fields["ScalarField"][0]]


def read_cheart(folder):
    return (np.loadtxt(folder / "SpaceVariable-1.D", skiprows=1),
            np.loadtxt(folder / "ScalarVariable-1.D", skiprows=1))


def stored_results(data, example):
    return sorted(data.glob(f"opencmiss/example-{example}/results/reference/*/l*"))


def case_of(folder):
    """The sides, the divisions and the basis."""
    *lists, basis = re.match(r"l(.+)_n(.+)_i(\d)", folder.name).groups()
    size, divisions = ([int(n) for n in text.split("x") if n != "0"] for text in lists)
    return size, divisions, int(basis)


def difference(table, folder):
    """The largest difference between a .csv file and a stored result, over the largest value."""
    ours = np.loadtxt(table, delimiter=",", skiprows=1)
    points, values = {"iron": read_iron, "cheart": read_cheart}[folder.parent.name](folder)
    distances, rows = KDTree(ours[:, :-1]).query(points)
    assert distances.max() < 1e-12 and sorted(rows) == list(range(len(ours))), folder
    return np.abs(ours[rows, -1] - values).max() / np.abs(values).max()


def setting(name, numbers):
    return f"{name}={','.join(map(str, numbers))}"


def run_example(simc, root, example, size, divisions, degree, *arguments):
    dimension = [] if example == "0004" else [f"-Ddimension={len(size)}"]
    simc.run(root / f"examples/diffusion/{PROGRAMS[example]}.sim", f"-Ddegree={degree}", *dimension,
             setting("size", size), setting("divisions", divisions), *arguments)
    return simc.folder / f"{example}.csv"


@pytest.mark.parametrize("example", PROGRAMS)
def test_stored_results(simc, root, data, example):
    folders = stored_results(data, example)
    assert {folder.parent.name for folder in folders} == {"iron", "cheart"}
    for folder in folders:
        table = run_example(simc, root, example, *case_of(folder))
        assert difference(table, folder) < TOLERANCE, folder


@pytest.mark.parametrize("example", PROGRAMS)
def test_both_solvers_give_the_same_results(simc, root, example):
    """With cells enough for multigrid to have levels."""
    text = (root / f"examples/diffusion/{PROGRAMS[example]}.sim").read_text()
    sizes = ["divisions=40,20"] if example == "0004" else ["-Ddimension=3", "divisions=12,6,6"]
    tables = []
    for solver, method in ("direct", "Cholesky"), ("iterative", "CG and multigrid"):
        program = text.replace("solve diffusion", f"solve steady(diffusion, solver = {solver})")
        assert method in simc.run(program, "-Ddegree=2", *sizes, "--profile").stderr
        tables.append(np.loadtxt(simc.folder / f"{example}.csv", delimiter=",", skiprows=1)[:, -1])
    assert np.abs(tables[0] - tables[1]).max() < 1e-11 * np.abs(tables[0]).max()


def convert_cheart_mesh(stem, simplices):
    """The text of a .msh file with the same straight cells. CHeart lists a cell's vertices first,
    those of a box with the first axis fastest."""
    points = np.loadtxt(f"{stem}.X", skiprows=1)
    cells = np.loadtxt(f"{stem}.T", skiprows=1, dtype=int)
    dimension = points.shape[1]
    kind, vertices = {(2, True): (2, [0, 1, 2]), (2, False): (3, [0, 1, 3, 2]),
                      (3, True): (4, [0, 1, 2, 3]),
                      (3, False): (5, [0, 1, 3, 2, 4, 5, 7, 6])}[dimension, simplices]
    nodes = [[i + 1, *point, *[0] * (3 - dimension)] for i, point in enumerate(points)]
    elements = [[i + 1, kind, 0, *cell[vertices]] for i, cell in enumerate(cells)]
    lines = [["$MeshFormat"], ["2.2 0 8"], ["$EndMeshFormat"],
             ["$Nodes"], [len(nodes)], *nodes, ["$EndNodes"],
             ["$Elements"], [len(elements)], *elements, ["$EndElements"]]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def test_stored_results_on_chearts_meshes(simc, root, data):
    folders = stored_results(data, "0001-u")
    assert {case_of(folder)[2] for folder in folders} == {1, 2, 7, 8}
    for folder in folders:
        basis = case_of(folder)[2]
        stem = data / ("opencmiss/example-0001-u/src/cheart/meshes/"
                       f"domain_{folder.name.removesuffix('_s0')}_FE")
        mesh = simc.write("cheart.msh", convert_cheart_mesh(stem, basis > 2))
        simc.run(root / "examples/diffusion/0001_own_mesh.sim", f"-Ddegree={2 - basis % 2}",
                 f"file={mesh}")
        found = difference(simc.folder / "0001-u.csv", folder)
        if folder.match(DISPUTED):
            assert found == pytest.approx(0.014, abs=0.001)
        else:
            assert found < TOLERANCE, folder


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("example", PROGRAMS)
def test_every_size_of_the_manual(simc, root, example, degree):
    """The examples' own checks judge these."""
    if example == "0004":
        cases = [((2, 1), (2 * n, n)) for n in (1, 2, 4, 50)]
    else:
        cases = [((2, 1, 1)[:d], (2 * n, n, n)[:d]) for d in (2, 3) for n in (1, 2, 4)]
    as_in_manual = ["inflow=25", "tilt=-18"] if example == "0003" else []
    for size, divisions in cases:
        table = run_example(simc, root, example, size, divisions, degree, *as_in_manual)
        node_count = np.prod(degree * np.array(divisions) + 1)
        assert np.loadtxt(table, delimiter=",", skiprows=1).shape == (node_count, len(size) + 1)
