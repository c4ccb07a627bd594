"""`cell_metric`, which measures a cell in each direction."""
import numpy as np
import pytest


@pytest.mark.sanitize
def test_boxes_have_the_inverse_squares_of_their_sides(simc):
    simc.run("""
        mesh rod = grid(0, 3 [m], divisions = 2, grading = 2)
        mesh block = grid((0, 0, 0), (1, 2, 4) [m], divisions = 2)
        mesh tube = axisymmetric(grid((0, 0), (1, 2) [m], divisions = 1))
        check mean(cell_metric, block) == ((4, 0, 0), (0, 1, 0), (0, 0, 0.25)) [1/m^2] within 1e-10%
        check mean(cell_metric, block.zmax) == mean(cell_metric, block) within 1e-10%
        check mean(cell_metric, tube) == ((1, 0), (0, 0.25)) [1/m^2] within 1e-10%
        region short = where(rod, x < 1 [m])
        check mean(jump(tr(cell_metric)), interface(short, rod - short)) ==
          0.75 [1/m^2] within 1e-10%
        check maximum(norm(grad(cell_metric)), rod) == 0
        """)


@pytest.mark.parametrize("dimension", [2, 3])
def test_every_edge_of_a_random_simplex_measures_one(simc, dimension):
    corners = np.random.default_rng(dimension).normal(size=(dimension + 1, 3))
    corners[:, dimension:] = 0
    numbers = range(1, dimension + 2)
    simc.write("cell.msh", "\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(corners)),
        *(f"{n} {x:.17g} {y:.17g} {z:.17g}" for n, (x, y, z) in zip(numbers, corners)),
        "$EndNodes", "$Elements", "1", f"1 {2 * dimension - 2} 0 " + " ".join(map(str, numbers)),
        "$EndElements", ""]))
    metric = np.array(simc.run('mesh m = load("cell.msh")\n'
                               "print G = mean(cell_metric, m)").values["G"])
    edges = [(a - b)[:dimension] for n, a in enumerate(corners) for b in corners[:n]]
    assert [edge @ metric @ edge for edge in edges] == pytest.approx([1] * len(edges))
