"""What the benchmarks share: running a command for its figures, and printing a table."""
import math
import os
import re
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
PEER_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OMPI_MCA_btl": "self,vader",
                    "OMPI_MCA_oob_tcp_if_include": "lo", "OMPI_ALLOW_RUN_AS_ROOT": "1",
                    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}

# What to read from the report of --profile.
PROFILE = {"unknowns": r": (\d+) unknowns,", "krylov": r"(\d+) Krylov iterations for",
           "digits": r"iterations for ([\d.]+) digits", "megabytes": r"^peak memory: (\d+) MB",
           "ordering": r"^scaling and ordering +([\d.]+)",
           "factorisation": r"^factorisation +([\d.]+)"}

Figures = dict[str, float]


def run(*command: object, environment: dict[str, str] | None = None) -> Figures:
    """The least value that a command prints under each name, and its wall time as `seconds`."""
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          env={**os.environ, **(environment or {})})
    figures = {"seconds": time.perf_counter() - start}
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-1000:]}{done.stderr[-1000:]}")
    for name, text in re.findall(r"^(\w+) = ([-+.\de]+)$", done.stdout, re.MULTILINE):
        figures[name] = min(float(text), figures.get(name, math.inf))
    for name, pattern in PROFILE.items():
        if found := re.search(pattern, done.stderr, re.MULTILINE):
            figures[name] = float(found[1])
    return figures


def least(runs: list[Figures]) -> Figures:
    return {name: min(figures[name] for figures in runs) for name in runs[0]}


def compile_workload(simc: Path, name: str, *options: str) -> float:
    """Makes ./NAME, and returns the seconds that it took."""
    return run(simc, HERE / f"workloads/{name}.sim", *options, "-o", name)["seconds"]


def print_table(titles: list[str], rows: list[list[str]]) -> None:
    for row in [titles, ["---"] + ["---:"] * (len(titles) - 1), *rows]:
        print("| " + " | ".join(row) + " |")
    print()
