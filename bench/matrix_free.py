"""Times the matrix-free Laplacian on hexahedra, on grids and on unstructured Gmsh meshes.

    matrix_free.py SIMC [DEGREE ...]

Prints the table of docs/performance.md. Needs the Debian package gmsh.

Operations are counted in the kernel as it is compiled: each addition, subtraction, multiplication
and division, times the rounds of the loops that it is in. That includes the geometry, which is
computed at every point from the cell's vertices, on a grid too. It leaves out the additions into
the global vector, although the time includes them. The peak is that of a loop of fused
multiply-adds on as many threads, which takes turns with the action.
"""
import math
import os
import re
import sys
import tempfile
from pathlib import Path

from assembly import Workload, make_mesh
from measuring import HERE, Figures, print_table, run
from probe import compile_probe, link_probe

DEGREES = ["2", "3", "4", "5", "6"]
SOURCE = HERE / "workloads/laplace_free.sim"
NODES_PER_EDGE = 150  # so that nothing fits in a cache
MATRIX_ENTRIES = 6e7  # likewise; a matrix of all those unknowns would not fit in memory
GMSH_SIZE = 2.55  # over the divisions of a grid, it gives about as many cells
ROUNDS = 3


def operations_per_cell(llvm: str) -> int:
    """Loops follow one another or nest, and each ends by comparing its next index with a number."""
    body = re.findall(r"^define [^\n]*@action_hexahedron\((.*?)^}", llvm, re.M | re.S)[0]
    counts, step = [0], 1
    for line in body.splitlines():
        if re.match(r"loop\d*:", line):
            counts.append(0)
        elif found := re.search(r"= f(?:add|sub|mul|div) [a-z ]*<(\d+) x double>", line):
            counts[-1] += int(found[1])
        elif found := re.search(r"= add nsw i64 %i\d*, (\d+)", line):
            step = int(found[1])
        elif found := re.search(r"= icmp ne i64 %\w+, (\d+)", line):
            inner = counts.pop()
            counts[-1] += inner * int(found[1]) // step
    (per_batch,) = counts
    return per_batch // 8


def build(simc: Path, name: str, *settings: str) -> int:
    """Returns the operations for each cell."""
    run(simc, SOURCE, *settings, "--emit=object", "-o", "program.o")
    link_probe(simc, Path("program.o"), Path("probe.o"), Path(name))
    run(simc, SOURCE, *settings, "--emit=llvm", "-o", "program.ll")
    return operations_per_cell(Path("program.ll").read_text())


def best(*command: object) -> Figures:
    runs = [run(*command) for _ in range(ROUNDS)]
    return {**min(runs, key=lambda figures: figures["action_seconds"]),
            "peak": max(figures["peak"] for figures in runs)}


def measure(simc: Path, degree: int) -> list[list[str]]:
    divisions, mesh = NODES_PER_EDGE // degree, Path("box.msh").resolve()
    make_mesh(Workload(divisions, 3, 1, GMSH_SIZE / divisions), mesh)
    operations = {"grid": build(simc, "grid", "-D", f"p={degree}"),
                  "Gmsh": build(simc, "Gmsh", "-D", f"p={degree}", "-D", f"file={mesh}")}
    small = round(math.cbrt(MATRIX_ENTRIES) / (degree + 2) / degree)
    rows = []
    for threads in (1, 2):
        matrix = run("./grid", f"n={small}", "--threads", threads, environment={"ASSEMBLED": "1"})
        for kind, per_cell in operations.items():
            figures = best(f"./{kind}", f"n={divisions}", "--threads", threads)
            rate = figures["unknowns"] / figures["action_seconds"]
            per_unknown = per_cell * figures["cells"] / figures["unknowns"]
            rows.append([str(degree), kind, str(threads), f"{figures['unknowns'] / 1e6:.1f}",
                         f"{rate / 1e6:.0f}", f"{per_unknown:.0f}", f"{figures['peak'] / 1e9:.0f}",
                         f"{rate * per_unknown / figures['peak']:.0%}",
                         f"{rate * matrix['product_seconds'] / matrix['unknowns']:.1f}"])
    return rows


def main() -> None:
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(DEGREES):
        sys.exit(f"{__doc__}\nDegrees: {', '.join(DEGREES)}")
    simc, rows = Path(sys.argv[1]).resolve(), []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        compile_probe(simc, HERE / "matrix_free_probe.c", Path("probe.o"), "-march=native",
                      "-ffp-contract=fast")
        for degree in sys.argv[2:] or DEGREES:
            print(f"measuring degree {degree}", file=sys.stderr)
            rows += measure(simc, int(degree))
    print_table(["Degree", "Mesh", "Threads", "Unknowns, millions", "Millions per second",
                 "Operations per unknown", "Peak, GFLOP/s", "Share of peak",
                 "Over a grid's assembled product"], rows)


if __name__ == "__main__":
    main()
