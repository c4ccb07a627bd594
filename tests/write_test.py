"""`write`, judged by what VTK, meshio and SciPy read back."""
import csv
import os
from math import pi

import meshio
import numpy as np
import pytest
import scipy.io
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import gmsh_models
from gmsh_models import make_mesh

SQUARE = "mesh m = grid((0, 0), (2, 1), divisions = (4, 2))\n"
HALVES = SQUARE + "region left = where(m, x < 1)\nregion right = m - left\n"
# Reference points inside every shape, on none of its planes of symmetry.
INSIDE = [(0.13, 0.29, 0.41), (0.57, 0.11, 0.23)]


class Vtu:
    """A file as VTK reads it, once meshio has been seen to read the same."""

    def __init__(self, path):
        reader = vtkXMLUnstructuredGridReader()
        complaints = []
        for event in ("ErrorEvent", "WarningEvent"):
            reader.AddObserver(event, lambda *_: complaints.append(path))
        reader.SetFileName(str(path))
        reader.Update()
        assert not complaints
        self.grid = reader.GetOutput()
        self.points = vtk_to_numpy(self.grid.GetPoints().GetData())
        data = self.grid.GetPointData()
        self.arrays = {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i))
                       for i in range(data.GetNumberOfArrays())}

        other = meshio.read(path)
        np.testing.assert_array_equal(other.points, self.points)
        np.testing.assert_equal(other.point_data, self.arrays)
        assert sum(len(block.data) for block in other.cells) == self.grid.GetNumberOfCells()

    def probe(self, name):
        """Positions inside every cell, and the values there, by VTK's own shape functions."""
        positions, values = [], []
        for number in range(self.grid.GetNumberOfCells()):
            cell = self.grid.GetCell(number)
            nodes = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
            for point in INSIDE:
                position, weights = [0.0] * 3, [0.0] * len(nodes)
                cell.EvaluateLocation(reference(0), point, position, weights)
                positions.append(position)
                values.append(np.dot(weights, self.arrays[name][nodes]))
        return np.array(positions), np.array(values)

    def sizes(self, dimension):
        """The cells' measures, which VTK finds by cutting them into straight simplices."""
        sizer = vtkCellSizeFilter()
        sizer.SetInputData(self.grid)
        sizer.Update()
        name = ["Length", "Area", "Volume"][dimension - 1]
        return vtk_to_numpy(sizer.GetOutput().GetCellData().GetArray(name)).copy()


def written(simc, program, *arguments):
    simc.run(program, *arguments)
    return Vtu(simc.folder / "out.vtu")


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as stream:
        header, *rows = csv.reader(stream)
    return header, np.array([[float(cell or "nan") for cell in row] for row in rows])


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-10, atol=1e-11)


def write_powers(simc, mesh, dimension, degrees):
    """Yields a file for each degree, having probed it for a polynomial of that degree."""
    slope = np.array([0.3, -0.2, 0.5])[:dimension]
    simc.run(f"""
        mesh m = {mesh}
        for degree in {degrees} {{
          field u = lagrange(m, degree)
          set u = (1 + dot(({", ".join(map(str, slope))},), X))^degree
          write "out" + degree + ".vtu": u
        }}""")
    for degree in degrees:
        vtu = Vtu(simc.folder / f"out{degree}.vtu")
        positions, values = vtu.probe("u")
        close(values, (1 + positions[:, :dimension] @ slope) ** degree)
        yield degree, vtu


@pytest.mark.parametrize("shape, dimension, cells_in_a_box", [
    ("line", 1, 1), ("triangle", 2, 2), ("quadrilateral", 2, 1), ("tetrahedron", 3, 6),
    ("hexahedron", 3, 1), pytest.param("prism", 3, 2, marks=pytest.mark.sanitize)])
def test_cells_keep_their_degree(simc, shape, dimension, cells_in_a_box):
    upper = (1, 2, 3)[:dimension]
    mesh = f"grid(0*{upper}, {upper}, divisions = 2, cell = {shape})"
    count = cells_in_a_box * 2**dimension
    for degree, vtu in write_powers(simc, mesh, dimension, (1, 2, 3, 4, 5, 8)):
        assert len(vtu.points) == (2 * degree + 1) ** dimension
        close(vtu.sizes(dimension), [np.prod(upper) / count] * count)


@pytest.mark.parametrize("model, dimension", [("MIXED_2D", 2), ("MIXED_3D", 3)])
def test_mixed_and_mirrored_cells(simc, model, dimension):
    make_mesh(simc, getattr(gmsh_models, model))
    for _, vtu in write_powers(simc, 'load("model.msh")', dimension, (1, 2, 3, 4)):
        assert len(set(vtk_to_numpy(vtu.grid.GetCellTypesArray()))) == 2
        assert vtu.sizes(dimension).min() > 0
        close(vtu.sizes(dimension).sum(), 1)


@pytest.mark.parametrize("model, dimension, measure", [
    ("DISK", 2, pi), ("BALL", 3, 4 * pi / 3), ("PRISM_ROD", 3, pi), ("HEXAHEDRON_ROD", 3, pi),
    ("SPHERE", 2, 4 * pi), ("RING", 1, 2 * pi)])
def test_curved_cells_stay_curved(simc, model, dimension, measure):
    """Even under a linear field. Straight cells of this size would miss by 1% to 8%."""
    make_mesh(simc, getattr(gmsh_models, model), "-order", 2)
    simc.run("""
        mesh m = load("model.msh")
        field u = lagrange(m, 1)
        write "out.vtu": u, place = X
        write "fine.vtu", degree = 6: u, place = X
        """)
    coarse, fine = Vtu(simc.folder / "out.vtu"), Vtu(simc.folder / "fine.vtu")
    close(coarse.arrays["place"], coarse.points)
    close(coarse.probe("place")[0], fine.probe("place")[1])
    assert fine.sizes(dimension).min() > 0
    assert fine.sizes(dimension).sum() == pytest.approx(measure, rel=0.005)


@pytest.mark.sanitize
def test_vectors_and_tensors(simc):
    vtu = written(simc, SQUARE + """
        field u = lagrange(m, 2, vector)
        field s = lagrange(m, 1, symmetric)
        field c = lagrange(m, 1, 4)
        set u = (x*y, x^2)
        set s = ((x, y), (y, 7))
        set c = (1, x, y, 4)
        write "out.vtu": u, g = grad(u), s, c, wide = ((1, 2, 3), (4, 5, x))
        """)
    x, y, zero = vtu.points.T
    one = zero + 1
    close(vtu.arrays["u"].T, [x * y, x**2, zero])
    close(vtu.arrays["g"].T, [y, x, zero, 2 * x] + [zero] * 5)
    close(vtu.arrays["s"].T, [x, y, zero, y, 7 * one] + [zero] * 4)
    close(vtu.arrays["c"].T, [one, x, y, 4 * one])
    close(vtu.arrays["wide"].T, [one, 2 * one, 3 * one, 4 * one, 5 * one, x])
    assert vtu.grid.GetPointData().GetVectors().GetName() == "u"
    assert vtu.grid.GetPointData().GetTensors().GetName() == "g"


def test_a_jump_is_averaged_within_a_material(simc):
    vtu = written(simc, SQUARE + """
        field u = lagrange(m, 1)
        set u = x^2
        write "out.vtu": slope = grad(u)[0]
        """)
    assert len(vtu.points) == 15
    close(vtu.arrays["slope"], np.clip(2 * vtu.points[:, 0], 0.5, 3.5))


@pytest.mark.sanitize
def test_a_jump_is_kept_between_materials(simc):
    vtu = written(simc, HALVES + """
        material soft on m { k = 1 }
        material hard on right { k = 10 }
        field u = lagrange(m, 2)
        set u = x^2
        write "out.vtu": u, flux = k*grad(u)[0]
        write "smooth.vtu": u
        """)
    positions, flux = vtu.probe("flux")
    x = positions[:, 0]
    close(flux, np.where(x < 1, 2 * x, 20 * x))
    close(vtu.probe("u")[1], x**2)
    assert (len(vtu.points), len(Vtu(simc.folder / "smooth.vtu").points)) == (50, 45)


@pytest.mark.sanitize
@pytest.mark.parametrize("materials", ["", "material a on left { k = 1 }"])
def test_a_field_has_no_value_beyond_its_part(simc, materials):
    vtu = written(simc, HALVES + materials + """
        field u = lagrange(left, 2)
        field w = lagrange(m, 1)
        set u = x*y
        set w = x
        write "out.vtu": u, w, g = grad(w)
        write "out.csv": u, w
        write "part.vtu": u
        """)
    positions, values = vtu.probe("u")
    x, y, _ = positions.T
    close(values, np.where(x < 1, x * y, np.nan))
    close(vtu.arrays["w"], vtu.points[:, 0])
    x, y, u, _ = read_csv(simc.folder / "out.csv")[1].T
    close(u, np.where(x <= 1, x * y, np.nan))
    close(Vtu(simc.folder / "part.vtu").sizes(2).sum(), 1)


def test_facets_and_edges(simc):
    vtu = written(simc, """
        mesh m = grid((0, 0, 0), (1, 2, 3), divisions = 2, cell = prism)
        field skin = lagrange(boundary(m), 3)
        field u = lagrange(m, 2)
        set skin = x*y*z
        set u = x*z + y^2
        write "out.vtu": skin
        write "side.vtu", region = m.xmax: u, outflow = dot(grad(u), normal)
        write "rim.vtu", region = boundary(m.zmax): u
        """)
    positions, values = vtu.probe("skin")
    close(values, positions.prod(axis=1))
    close(vtu.sizes(2).sum(), 22)
    side = Vtu(simc.folder / "side.vtu")
    close(side.sizes(2).sum(), 6)
    close(side.arrays["outflow"], side.points[:, 2])
    rim = Vtu(simc.folder / "rim.vtu")
    positions, values = rim.probe("u")
    close(values, 3 * positions[:, 0] + positions[:, 1] ** 2)
    close(rim.sizes(1).sum(), 6)


def test_the_ends_of_a_line(simc):
    vtu = written(simc, """
        mesh m = grid(1, 3, divisions = 4)
        field u = lagrange(m, 2)
        set u = x^2
        write "out.vtu", region = boundary(m): u
        """)
    close(vtu.arrays["u"], [1, 9])


def test_region_and_degree(simc):
    vtu = written(simc, HALVES + """
        field u = lagrange(m, 3)
        set u = x^3
        write "out.vtu", region = right, degree = 1: u
        write "formula.vtu", degree = 4: f = x^3*y
        """)
    close(vtu.points[:, 0], [1, 1.5, 2] * 3)
    close(vtu.arrays["u"], vtu.points[:, 0] ** 3)
    positions, values = Vtu(simc.folder / "formula.vtu").probe("f")
    close(values, positions[:, 0] ** 3 * positions[:, 1])


@pytest.mark.sanitize
def test_odd_names(simc):
    names = ["θ", "max(x, y)", "x < 1 and y > 0", 'if "a&b" == "a&b" then 1 else 0', "Points"]
    simc.run(SQUARE + f"""
        field θ = lagrange(m, 1)
        let Points = x
        write "a b/Größe.VTU": {", ".join(names)}
        write "out.csv": {", ".join(names)}
        """)
    assert list(Vtu(simc.folder / "a b/Größe.VTU").arrays) == names
    assert read_csv(simc.folder / "out.csv")[0] == ["x", "y"] + names


def test_csv_has_every_bit_in_the_order_of_places(simc):
    simc.run("""
        mesh m = grid((0, 0, 0), (1, 1, 1), divisions = (2, 1, 1), cell = tetrahedron)
        field u = lagrange(m, 2, vector)
        set u = X/3
        write "out.csv": u, A = ((1/3, x), (1e-300, 4))
        """)
    header, rows = read_csv(simc.folder / "out.csv")
    assert header == "x y z u_0 u_1 u_2 A_0_0 A_0_1 A_1_0 A_1_1".split()
    close(rows[:, :3], [(x / 4, y / 2, z / 2) for z, y, x in np.ndindex(3, 3, 5)])
    close(rows[:, 3:6], rows[:, :3] / 3)
    close(rows[:, 7], rows[:, 0])
    assert set(rows[:, 6]) == {1 / 3} and set(rows[:, 8]) == {1e-300}


@pytest.mark.sanitize
def test_matrix_market(simc):
    """The matrices of linear elements on a line are those of any textbook. `fix` has no part."""
    simc.run("""
        mesh m = grid(0, 1, divisions = 4)
        field u = lagrange(m, 1, 2)
        field p = lagrange(m, 1)
        equation e {
          let v = test(u)
          over m: inner(grad(u), grad(v)) + 3*u[1]*v[0] + p*v[1] + 5*p*test(p) = test(p)
          fix p = 2 on m.xmax
        }
        set u = (x, 0)
        solve assembly(e) {
          write "K.mtx": jacobian
          write "r.mtx": residual
        }""")
    neighbours = np.eye(5, k=1) + np.eye(5, k=-1)
    shares = np.diag(neighbours.sum(axis=0))
    stiffness, mass = 4 * (shares - neighbours), (2 * shares + neighbours) / 24
    of_u = np.kron(stiffness, np.eye(2)) + np.kron(mass, [[0, 3], [0, 0]])
    expected = np.block([[of_u, np.kron(mass, [[0], [1]])], [np.zeros((5, 10)), 5 * mass]])
    residual = np.concatenate([[-1, 0, 0, 0, 0, 0, 0, 0, 1, 0], -mass.sum(axis=1)])
    close(scipy.io.mmread(simc.folder / "K.mtx").toarray(), expected)
    close(scipy.io.mmread(simc.folder / "r.mtx").ravel(), residual)


def test_output_folder_takes_relative_names(simc):
    simc.run(SQUARE + f"""
        write "sub/near.csv": f = x
        write "{simc.folder}/far.csv": f = x
        """, "--output", "new/results")
    assert {str(path.relative_to(simc.folder)) for path in simc.folder.rglob("*.csv")} == {
        "new/results/sub/near.csv", "far.csv"}


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["out.vtu", "out.csv"])
def test_a_failed_write_leaves_the_earlier_file(simc, name):
    """A limit on the size of files stands for a full disk."""
    simc(simc.write("big.sim", f"""
        mesh m = grid((0, 0), (1, 1), divisions = 40)
        write "{name}": f = sin(9*x + y)
        """))
    earlier = simc.write(f"results/{name}", "earlier")
    outcome = simc.execute("sh", "-c", "ulimit -f 4; exec ./big --output results", status=2)
    assert f"cannot write 'results/{name}'" in outcome.stderr
    assert earlier.read_text() == "earlier" and os.listdir(earlier.parent) == [name]


def test_a_value_that_is_not_finite_costs_no_other(simc):
    outcome = simc.run(SQUARE + 'write "out.vtu": good = x, bad = 1/x', status=3)
    assert "program.sim:2:" in outcome.stderr
    vtu = Vtu(simc.folder / "out.vtu")
    x = vtu.points[:, 0]
    close(vtu.arrays["good"], x)
    close(vtu.arrays["bad"], 1 / np.where(x > 0, x, np.nan))


@pytest.mark.parametrize("statement, complaint", [
    ('write "out.vtk": u', ".vtu or a .csv"),
    ('param name = "out.vtu"\nset name = "out.txt"\nwrite name: u', ".vtu or a .csv"),
    ('write "out.vtu": u, u', "twice"),
    ('write "out.vtu": u, edge', "another dimension"),
    ('write "out.vtu", region = where(m, x > 9): u', "empty"),
    ('write "program.sim/out.vtu": u', "program.sim")])
def test_a_wrong_write_leaves_nothing(simc, statement, complaint):
    outcome = simc.run(SQUARE + "field u = lagrange(m, 1)\nfield edge = lagrange(m.xmin, 1)\n"
                       + statement, status=2)
    assert complaint in outcome.stderr.splitlines()[0].partition("error:")[2]
    assert os.listdir(simc.folder) == ["program.sim"]
