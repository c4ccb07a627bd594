"""The workloads of solve.py on DOLFINx 0.5, each with the fastest settings that we know.

    [mpirun -n 2] dolfinx_solve.py WORKLOAD    prints its answer
    dolfinx_solve.py WORKLOAD PACKAGE          times one factorisation of its first Jacobian
"""
import sys
import time
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

from dolfinx_assembly import COMPILER_OPTIONS, TETRAHEDRON, cube, dx, navier_stokes, neo_hooke

WORLD = MPI.COMM_WORLD
TOLERANCE = 1e-8
TIME_STEP, STEP_COUNT = 1e-3, 200
Options = dict[str, object]


def factors(kind: str, package: str) -> Options:
    return {"ksp_type": "preonly", "pc_type": kind, "pc_factor_mat_solver_type": package}


CHOLESKY = factors("cholesky", "mumps" if WORLD.size > 1 else "cholmod")
BOOMER_AMG: Options = {"ksp_type": "cg", "ksp_rtol": TOLERANCE, "pc_type": "hypre"} | {
    f"pc_hypre_boomeramg_{name}": value for name, value in [
        ("coarsen_type", "HMIS"), ("interp_type", "ext+i"), ("P_max", 4), ("agg_nl", 1),
        ("strong_threshold", 0.5)]}


def compile_form(form: Any) -> Any:
    return fem.form(form, jit_params=COMPILER_OPTIONS)


@dataclass
class Problem:
    """The unknown starts with its fixed values, so every correction is 0 where `held` says."""
    unknown: Any
    residual: Any
    held: list[Any]
    answer: Any
    options: Options

    def __post_init__(self) -> None:
        self.jacobian = compile_form(ufl.derivative(self.residual, self.unknown))
        self.matrix = petsc.create_matrix(self.jacobian)

    def linearise(self) -> None:
        self.matrix.zeroEntries()
        petsc.assemble_matrix(self.matrix, self.jacobian, self.held)
        self.matrix.assemble()

    def assemble(self, form: Any) -> Any:
        vector = petsc.assemble_vector(form)
        vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(vector, self.held)
        return vector

    def solver(self, options: Options) -> Any:
        for name, value in options.items():
            PETSc.Options().setValue(name, value)
        solver = PETSc.KSP().create(WORLD)
        solver.setOperators(self.matrix)
        solver.setFromOptions()
        return solver


def hold(space: Any, where: Callable[[Any], Any]) -> Any:
    zero = np.zeros(space.ufl_element().value_shape())
    return fem.dirichletbc(zero, fem.locate_dofs_geometrical(space, where), space)


def walls(dimension: int) -> Callable[[Any], Any]:
    return lambda x: np.isclose(x[:dimension] * (1 - x[:dimension]), 0).any(axis=0)


def square(n: int) -> Any:
    return mesh.create_unit_square(WORLD, n, n, ghost_mode=mesh.GhostMode.none)


def conduction(domain: Any, order: int, options: Options) -> Problem:
    space = fem.FunctionSpace(domain, ("Lagrange", order))
    u, v = fem.Function(space), ufl.TestFunction(space)
    return Problem(u, (ufl.dot(ufl.grad(u), ufl.grad(v)) - v) * dx(order),
                   [hold(space, walls(domain.geometry.dim))], u * dx(order), options)


def warming() -> Problem:
    space = fem.FunctionSpace(square(256), ("Lagrange", 2))
    u, v = fem.Function(space), ufl.TestFunction(space)
    return Problem(u, (u * v / TIME_STEP + ufl.dot(ufl.grad(u), ufl.grad(v))) * dx(4),
                   [hold(space, walls(2))], u * dx(2), CHOLESKY)


def cavity() -> Problem:
    residual, w = navier_stokes(128)
    w.x.array[:] = 0
    w.sub(0).interpolate(
        lambda x: np.outer([1, 0], np.isclose(x[1], 1) * (4 * x[0] * (1 - x[0]))**2))
    held = []
    for number, where in enumerate([walls(2), lambda x: np.isclose(x, 0).all(axis=0)]):
        part = w.function_space.sub(number)
        alone, _ = part.collapse()
        held.append(fem.dirichletbc(fem.Function(alone),
                                    fem.locate_dofs_geometrical((part, alone), where), part))
    u, _ = ufl.split(w)
    return Problem(w, residual, held, ufl.dot(u, u) * dx(4), factors("lu", "mumps"))


def sagging() -> Problem:
    space = fem.VectorFunctionSpace(cube(14, TETRAHEDRON), ("Lagrange", 2))
    u, v = fem.Function(space), ufl.TestFunction(space)
    return Problem(u, (ufl.inner(neo_hooke(u), ufl.grad(v)) + v[2] / 5) * dx(4),
                   [hold(space, lambda x: np.isclose(x[0], 0))], u[2] * dx(2), CHOLESKY)


def solve_linear(problem: Problem) -> None:
    problem.linearise()
    problem.solver(problem.options).solve(-problem.assemble(compile_form(problem.residual)),
                                          problem.unknown.vector)


def solve_by_newton(problem: Problem) -> None:
    form, solver = compile_form(problem.residual), problem.solver(problem.options)
    residual = problem.assemble(form)
    goal, step = TOLERANCE * residual.norm(), residual.duplicate()
    while residual.norm() > goal:
        problem.linearise()
        solver.solve(residual, step)
        problem.unknown.vector.axpy(-1, step)
        problem.unknown.x.scatter_forward()
        residual = problem.assemble(form)


def step_in_time(problem: Problem) -> None:
    """Nothing is assembled in the loop."""
    space = problem.unknown.function_space
    v, x = ufl.TestFunction(space), ufl.SpatialCoordinate(space.mesh)[0]
    capacity = petsc.assemble_matrix(
        compile_form(ufl.TrialFunction(space) * v / TIME_STEP * dx(4)), problem.held)
    capacity.assemble()
    source = problem.assemble(compile_form(ufl.sin(ufl.pi * x) * v * dx(4)))
    problem.linearise()
    solver, right_side = problem.solver(problem.options), source.duplicate()
    for _ in range(STEP_COUNT):
        capacity.multAdd(problem.unknown.vector, source, right_side)
        solver.solve(right_side, problem.unknown.vector)


WORKLOADS: dict[str, tuple[Callable[[], Problem], Callable[[Problem], None]]] = {
    "small": (lambda: conduction(square(32), 2, CHOLESKY), solve_linear),
    "poisson3d": (lambda: conduction(cube(100, TETRAHEDRON), 1, BOOMER_AMG), solve_linear),
    "heat": (warming, step_in_time),
    "cavity": (cavity, solve_by_newton),
    "block": (sagging, solve_by_newton),
}


def time_factorisation(problem: Problem, package: str) -> None:
    problem.linearise()
    kind = "lu" if package == "umfpack" else str(problem.options["pc_type"])
    solver = problem.solver(factors(kind, package))
    start = time.perf_counter()
    solver.setUp()
    print(f"factorising = {time.perf_counter() - start}")


def main() -> None:
    pose, solve = WORKLOADS[sys.argv[1]]
    problem = pose()
    if len(sys.argv) > 2:
        time_factorisation(problem, sys.argv[2])
        return
    solve(problem)
    problem.unknown.x.scatter_forward()
    answer = WORLD.reduce(fem.assemble_scalar(compile_form(problem.answer)))
    if WORLD.rank == 0:
        print(f"answer = {answer}")


if __name__ == "__main__":
    main()
