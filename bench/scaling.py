"""Shows how the iterative solver's work grows with the size of a problem.

    scaling.py SIMC

Prints tables of docs/performance.md. It needs 10 GB of memory.
"""
import os
import sys
import tempfile
from pathlib import Path

from measuring import Figures, compile_workload, least, print_table, run

# Each halves the last.
CELL_SIZES = {"level_jump": [0.1, 0.05, 0.025, 0.0125],
              "level_elasticity": [0.32, 0.16, 0.08, 0.04],
              "level_stokes": [0.24, 0.12, 0.06, 0.03]}
POISSON_DIVISIONS = [100, 216]  # ten times the unknowns
FLOW_DIVISIONS = 34  # a million unknowns
ROUNDS = 3


def count_iterations(simc: Path, name: str) -> list[str]:
    compile_workload(simc, name)
    runs = [run(f"./{name}", f"h={size}", "--profile") for size in CELL_SIZES[name]]
    return [name, *(f"{figures['krylov']:.0f} at {figures['unknowns']:,.0f}" for figures in runs)]


def size_row(name: str, figures: Figures) -> list[str]:
    return [name, f"{figures['unknowns']:,.0f}", f"{figures['krylov']:.0f}",
            f"{figures['seconds']:.1f}", f"{figures['megabytes']:,.0f}"]


def grow(simc: Path) -> list[list[str]]:
    compile_workload(simc, "poisson3d")
    rounds = [[run("./poisson3d", f"n={n}", "--profile") for n in POISSON_DIVISIONS]
              for _ in range(ROUNDS)]
    small, large = (least(list(runs)) for runs in zip(*rounds))
    compile_workload(simc, "cavity", "-Ddimension=3")
    return [size_row("poisson3d", small), size_row("poisson3d", large),
            ["ratio", *(f"{large[name] / small[name]:.1f}"
                        for name in ("unknowns", "krylov", "seconds", "megabytes"))],
            size_row("cavity in 3D", run("./cavity", f"n={FLOW_DIVISIONS}", "--profile"))]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    simc = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        print_table(["Workload", "Unknowns", "Krylov iterations", "Seconds", "MB"], grow(simc))
        print_table(["Workload", "Iterations at unknowns", "Refined once", "Twice", "Three times"],
                    [count_iterations(simc, name) for name in CELL_SIZES])


if __name__ == "__main__":
    main()
