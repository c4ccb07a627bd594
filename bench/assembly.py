"""Times simc's assembly beside DOLFINx's, and on Gmsh meshes beside grids.

    assembly.py SIMC [WORKLOAD ...]

Prints the tables of docs/performance.md. Needs the Debian packages python3-dolfinx and gmsh.
"""
import math
import os
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measuring import HERE, PEER_ENVIRONMENT, Figures, compile_workload, least, print_table, run

ROUNDS = 4
SMALL_DIVISIONS = 4
JACOBIAN, RESIDUAL = "jacobian_seconds", "residual_seconds"


@dataclass(frozen=True)
class Workload:
    divisions: int
    dimension: int
    cells_per_box: int
    gmsh_size: float  # gives about as many cells as the grid has

    @property
    def grid_cells(self) -> int:
        return int(self.divisions**self.dimension) * self.cells_per_box


WORKLOADS = {
    "laplace_p1": Workload(64, 3, 6, 0.0143),
    "laplace_p2": Workload(32, 3, 6, 0.029),
    "laplace_q2": Workload(24, 3, 1, 0.115),
    "elastic_p2": Workload(20, 3, 6, 0.046),
    "neohooke_q1": Workload(32, 3, 1, 0.084),
    "navier_stokes": Workload(256, 2, 2, 0.0042),
}


def run_peer(name: str, divisions: int) -> Figures:
    return run(sys.executable, HERE / "dolfinx_assembly.py", name, divisions,
               environment=PEER_ENVIRONMENT)


def compile_seconds(simc: Path, name: str) -> float:
    return min(compile_workload(simc, name) for _ in range(ROUNDS))


def norm_of(path: str) -> float:
    """Of the entries of a Matrix Market file; it does not depend on their order."""
    rows = [line for line in Path(path).read_text().splitlines() if not line.startswith("%")]
    return math.hypot(*(float(row.split()[-1]) for row in rows[1:]))


def require_same_work(name: str) -> None:
    run(f"./{name}", f"n={SMALL_DIVISIONS}", "repeats=1", "keep=true")
    theirs = run_peer(name, SMALL_DIVISIONS)
    for part in ("jacobian", "residual"):
        ours = norm_of(f"{part}.mtx")
        if not math.isclose(ours, theirs[f"{part}_norm"], rel_tol=1e-10):
            sys.exit(f"{name}: the {part} has norm {ours}; DOLFINx has {theirs[f'{part}_norm']}")


def make_mesh(workload: Workload, path: Path) -> int:
    """An unstructured mesh of the unit box, and its number of cells. Hexahedra are made by
    splitting each tetrahedron in four."""
    body = "Box(1) = {0, 0, 0, 1, 1, 1}" if workload.dimension == 3 else (
        "Rectangle(1) = {0, 0, 0, 1, 1}")
    kind = "Volume" if workload.dimension == 3 else "Surface"
    Path("box.geo").write_text(
        f'SetFactory("OpenCASCADE");\n{body};\nPhysical {kind}(1) = {{1}};\n'
        f"Mesh.MeshSizeMin = {workload.gmsh_size};\nMesh.MeshSizeMax = {workload.gmsh_size};\n"
        f"Mesh.SubdivisionAlgorithm = {2 if workload.cells_per_box == 1 else 0};\n")
    run("gmsh", f"-{workload.dimension}", "box.geo", "-format", "msh41", "-o", path)
    with path.open() as lines:
        next(line for line in lines if line.startswith("$Elements"))
        return int(next(lines).split()[1])


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:.1f}"


@dataclass
class Result:
    name: str
    compiling: float
    gmsh_cells: int
    peer: Figures
    grid: Figures
    gmsh: Figures
    two_threads: Figures

    def lead(self, part: str) -> float:
        return self.peer[part] / self.grid[part]

    def gmsh_cost(self, part: str) -> float:
        per_grid_cell = self.grid[part] / WORKLOADS[self.name].grid_cells
        return self.gmsh[part] / self.gmsh_cells / per_grid_cell


def run_round(name: str, number: int) -> list[Figures]:
    """One-thread runs share a core, since those of a virtual machine can differ in speed."""
    divisions, cores = WORKLOADS[name].divisions, sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, [cores[number % len(cores)]])
    alone = [run_peer(name, divisions), run(f"./{name}", f"n={divisions}", "--threads", 1),
             run("./on_gmsh", "--threads", 1)]
    os.sched_setaffinity(0, cores)
    return [*alone, run(f"./{name}", f"n={divisions}", "--threads", 2)]


def measure(simc: Path, name: str) -> Result:
    """The contenders take turns, so that a busy spell of the machine does not favour one."""
    workload, mesh = WORKLOADS[name], Path(f"{name}.msh").resolve()
    compiling = compile_seconds(simc, name)
    require_same_work(name)
    cells = make_mesh(workload, mesh)
    run(simc, HERE / f"workloads/{name}.sim", "-D", f"file={mesh}", "-o", "on_gmsh")
    rounds = [run_round(name, number) for number in range(ROUNDS)]
    return Result(name, compiling, cells, *(least(list(runs)) for runs in zip(*rounds)))


def report(results: list[Result]) -> None:
    rows = [[r.name] + [text for part in (JACOBIAN, RESIDUAL) for text in (
        milliseconds(r.grid[part]), milliseconds(r.peer[part]), f"{r.lead(part):.1f}")]
        for r in results]
    means = [statistics.geometric_mean(r.lead(part) for r in results)
             for part in (JACOBIAN, RESIDUAL)]
    rows.append(["geometric mean", "", "", f"{means[0]:.1f}", "", "", f"{means[1]:.1f}"])
    print_table(["Workload", "Jacobian, ms", "DOLFINx", "Ratio", "Residual, ms", "DOLFINx",
                 "Ratio"], rows)
    print_table(["Workload", "Compiling, s", "Gain of two threads", "Gmsh cells",
                 "Gmsh over grid: Jacobian", "Residual"],
                [[r.name, f"{r.compiling:.2f}",
                  f"{r.grid[JACOBIAN] / r.two_threads[JACOBIAN]:.2f}", f"{r.gmsh_cells:,}",
                  f"{r.gmsh_cost(JACOBIAN):.2f}", f"{r.gmsh_cost(RESIDUAL):.2f}"] for r in results])


def main() -> None:
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(WORKLOADS):
        sys.exit(f"{__doc__}\nWorkloads: {', '.join(WORKLOADS)}")
    simc, results = Path(sys.argv[1]).resolve(), []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[2:] or WORKLOADS:
            print(f"measuring {name}", file=sys.stderr)
            results.append(measure(simc, name))
        report(results)
        print(f"hyperelastic_q3 compiles in {compile_seconds(simc, 'hyperelastic_q3'):.2f} s")


if __name__ == "__main__":
    main()
