"""Solves channel.sim with SciPy, on kernels that ctypes loads. Usage: with_scipy.py LIBRARY [RE]

No header is read. The library describes its structs, and NumPy makes arrays of them, so one call
gives the matrices of all cells.
"""
import ctypes
import json
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

Array = NDArray[Any]
LENGTH, COLUMNS, ROWS = 6, 24, 8
MAX_STEPS = 20


class Kernels:
    """A library that `simc kernels --shared` has made. Names are given without its prefix."""

    def __init__(self, path: str, prefix: str) -> None:
        self.library = ctypes.CDLL(path)
        self.prefix = prefix + "_"
        describe = self.library[self.prefix + "description"]
        describe.restype = ctypes.c_char_p
        self.description = json.loads(describe())
        self.parameters = self.structs("Parameters", 1)
        self.library[self.prefix + "defaults"](self.parameters.ctypes)

    def constant(self, name: str) -> Array:
        return np.array(self.description["constants"][self.prefix + name])

    def structs(self, name: str, count: int) -> Array:
        members = self.description["structs"][self.prefix + name]
        return np.zeros(count, [(member, kind, tuple(shape)) for member, kind, shape in members])

    def batch(self, name: str, inputs: Array, *shape: int) -> Array:
        results = np.empty((len(inputs), *shape))
        status = self.library[f"{self.prefix}{name}_batch"](
            self.parameters.ctypes, ctypes.c_size_t(len(inputs)), inputs.ctypes, results.ctypes)
        if status != 0:
            raise ArithmeticError(f"{name} failed with status {status}")
        return results


def number_nodes(kernels: Kernels, degree: int) -> tuple[Array, Array]:
    """The nodes of each cell, in the kernels' order, and the position of each node."""
    corners = np.indices((COLUMNS, ROWS)).reshape(2, -1).T
    places = corners[:, None] + kernels.constant(f"quadrilateral_lagrange{degree}")
    distinct, numbers = np.unique(places.reshape(-1, 2), axis=0, return_inverse=True)
    return numbers.reshape(len(corners), -1), distinct * (LENGTH / COLUMNS, 1 / ROWS)


def main() -> None:
    kernels = Kernels(sys.argv[1], "channel")
    if len(sys.argv) > 2:
        kernels.parameters["Re"] = float(sys.argv[2])
    vertices, vertex_positions = number_nodes(kernels, 1)
    nodes, positions = number_nodes(kernels, 2)
    cells = kernels.structs("flow_cells_Input", len(nodes))
    cells["coordinates"] = vertex_positions[vertices]

    # One vector holds u, as [node][component], and then p. So does a cell's.
    unknowns = np.zeros(positions.size + len(vertex_positions))
    u, p = unknowns[:positions.size].reshape(-1, 2), unknowns[positions.size:]
    rows = np.hstack([(2 * nodes[:, :, None] + (0, 1)).reshape(len(nodes), -1), u.size + vertices])
    size = rows.shape[1]
    pairs = np.repeat(rows, size, axis=1).ravel(), np.tile(rows, size).ravel()

    x, y = positions.T
    u[x == 0, 0] = 5 / 4 * (1 - (2 * y[x == 0] - 1)**4)
    is_held = np.repeat((x == 0) | (y == 0) | (y == 1), 2)
    free = np.setdiff1d(np.arange(len(unknowns)), np.flatnonzero(is_held))

    for _ in range(MAX_STEPS):
        cells["u"], cells["p"] = u[nodes], p[vertices]
        vectors = kernels.batch("flow_cells_residual", cells, size)
        matrices = kernels.batch("flow_cells_jacobian", cells, size, size)
        residual = np.bincount(rows.ravel(), vectors.ravel())
        jacobian = coo_matrix((matrices.ravel(), pairs)).tocsr()
        change = spsolve(jacobian[free][:, free], -residual[free])
        unknowns[free] += change
        if abs(change).max() < 1e-10:
            break
    else:
        sys.exit("Newton's method did not converge")

    print(f"inlet_pressure = {p[(vertex_positions == (0, 0.5)).all(axis=1)][0]:.10g}")
    print(f"outlet_speed = {u[(positions == (LENGTH, 0.5)).all(axis=1)][0, 0]:.10g}")


if __name__ == "__main__":
    main()
