"""The assembly workloads on DOLFINx 0.5, with its kernels compiled for this processor.

    dolfinx_assembly.py WORKLOAD N

Prints the times of five assemblies into existing storage, and the norms of what they filled. Each
workload has a twin of the same name in workloads/.
"""
import sys
import time
from typing import Any, Callable

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI

REPEATS = 5
COMPILER_OPTIONS = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"]}
TETRAHEDRON, HEXAHEDRON = mesh.CellType.tetrahedron, mesh.CellType.hexahedron

# A residual, and the function that it is differentiated by.
Problem = tuple[Any, Any]


def dx(degree: int) -> Any:
    return ufl.Measure("dx", metadata={"quadrature_degree": degree})


def cube(n: int, shape: Any) -> Any:
    return mesh.create_unit_cube(MPI.COMM_WORLD, n, n, n, shape, ghost_mode=mesh.GhostMode.none)


def laplace(domain: Any, order: int, degree: int) -> Problem:
    space = fem.FunctionSpace(domain, ("Lagrange", order))
    u = fem.Function(space)
    u.interpolate(lambda x: 0.1 * np.sin(x[0] + 2 * x[1] + 3 * x[2]))
    return ufl.inner(ufl.grad(u), ufl.grad(ufl.TestFunction(space))) * dx(degree), u


def hooke(u: Any) -> Any:
    return 2 * ufl.sym(ufl.grad(u)) + 2 * ufl.div(u) * ufl.Identity(3)


def neo_hooke(u: Any) -> Any:
    deformation = ufl.Identity(3) + ufl.grad(u)
    return deformation + (2 * ufl.ln(ufl.det(deformation)) - 1) * ufl.inv(deformation).T


def solid(domain: Any, order: int, degree: int, stress: Callable[[Any], Any]) -> Problem:
    space = fem.VectorFunctionSpace(domain, ("Lagrange", order))
    u = fem.Function(space)
    u.interpolate(lambda x: 0.1 * np.sin([x[0] + x[1], x[1] + x[2], x[2] + x[0]]))
    return ufl.inner(stress(u), ufl.grad(ufl.TestFunction(space))) * dx(degree), u


def navier_stokes(n: int) -> Problem:
    domain = mesh.create_unit_square(MPI.COMM_WORLD, n, n, ghost_mode=mesh.GhostMode.none)
    cell = domain.ufl_cell()
    space = fem.FunctionSpace(
        domain, ufl.VectorElement("Lagrange", cell, 2) * ufl.FiniteElement("Lagrange", cell, 1))
    w = fem.Function(space)
    w.sub(0).interpolate(lambda x: 0.1 * np.sin([x[0] + x[1], x[0] - x[1]]))
    (u, p), (v, q) = ufl.split(w), ufl.TestFunctions(space)
    return (ufl.dot(ufl.grad(u) * u, v) + 0.01 * ufl.inner(ufl.grad(u), ufl.grad(v))
            - p * ufl.div(v) - q * ufl.div(u)) * dx(5), w


WORKLOADS: dict[str, Callable[[int], Problem]] = {
    "laplace_p1": lambda n: laplace(cube(n, TETRAHEDRON), 1, 0),
    "laplace_p2": lambda n: laplace(cube(n, TETRAHEDRON), 2, 2),
    "laplace_q2": lambda n: laplace(cube(n, HEXAHEDRON), 2, 5),
    "elastic_p2": lambda n: solid(cube(n, TETRAHEDRON), 2, 2, hooke),
    "neohooke_q1": lambda n: solid(cube(n, HEXAHEDRON), 1, 3, neo_hooke),
    "navier_stokes": navier_stokes,
}


def time_assembly(form: Any, u: Any) -> None:
    jacobian = fem.form(ufl.derivative(form, u), jit_params=COMPILER_OPTIONS)
    residual = fem.form(form, jit_params=COMPILER_OPTIONS)
    matrix, vector = petsc.create_matrix(jacobian), petsc.create_vector(residual)
    for _ in range(REPEATS):
        start = time.perf_counter()
        matrix.zeroEntries()
        petsc.assemble_matrix(matrix, jacobian)
        matrix.assemble()
        print(f"jacobian_seconds = {time.perf_counter() - start}")
    for _ in range(REPEATS):
        start = time.perf_counter()
        vector.zeroEntries()
        petsc.assemble_vector(vector, residual)
        print(f"residual_seconds = {time.perf_counter() - start}")
    print(f"jacobian_norm = {matrix.norm()}\nresidual_norm = {vector.norm()}")


if __name__ == "__main__":
    time_assembly(*WORKLOADS[sys.argv[1]](int(sys.argv[2])))
