"""Times whole runs of simc beside DOLFINx and FreeFEM, and its factorisation beside the libraries'.

    solve.py SIMC [WORKLOAD ...]

Prints tables of docs/performance.md. Needs the Debian packages python3-dolfinx, freefem++ and
libfreefem++.
"""
import math
import os
import re
import statistics
import sys
import tempfile
from pathlib import Path

from measuring import HERE, PEER_ENVIRONMENT, Figures, compile_workload, least, print_table, run

WORKLOADS = ["small", "poisson3d", "heat", "cavity", "block"]
PLANE = ["small", "heat", "cavity"]
PACKAGES = {"heat": ["umfpack", "mumps", "cholmod"], "cavity": ["umfpack", "mumps"],
            "block": ["mumps", "cholmod"]}  # PETSc's UMFPACK fails on this one
DOLFINX: list[object] = [sys.executable, HERE / "dolfinx_solve.py"]
PEERS: dict[str, list[object]] = {
    "DOLFINx": DOLFINX, "DOLFINx on two": ["mpirun", "-n", 2, *DOLFINX],
    "FreeFEM": ["FreeFem++-nw", "-v", 0, HERE / "freefem_solve.edp"]}
ROUNDS = 3


def race(name: str) -> dict[str, Figures]:
    """The contenders take turns. DOLFINx compiles its kernels in the first round only."""
    peers = [peer for peer in PEERS if peer != "FreeFEM" or name in PLANE]
    rounds = [{"simc": run(f"./{name}", "--profile")}
              | {peer: run(*PEERS[peer], name, environment=PEER_ENVIRONMENT) for peer in peers}
              for _ in range(ROUNDS)]
    best = {who: least([turn[who] for turn in rounds]) for who in rounds[0]}
    for peer in peers:
        if not math.isclose(best[peer]["answer"], best["simc"]["answer"], rel_tol=1e-6):
            sys.exit(f"{name}: {best['simc']['answer']} is not {peer}'s {best[peer]['answer']}")
    return best


def report_races(races: dict[str, dict[str, Figures]]) -> None:
    rows, ratios = [], []
    for name, best in races.items():
        ours = best["simc"]
        fastest = min(best[peer]["seconds"] for peer in PEERS if peer in best)
        ratios.append(fastest / ours["seconds"])
        rows.append([name, f"{ours['unknowns']:,.0f}", f"{ours['megabytes']:.0f}",
                     *(f"{best[who]['seconds']:.3g}" if who in best else ""
                       for who in ["simc", *PEERS]), f"{ratios[-1]:.1f}"])
    rows.append(["geometric mean", *[""] * 6, f"{statistics.geometric_mean(ratios):.1f}"])
    print_table(["Workload", "Unknowns", "simc, MB", "simc, s", *PEERS, "Ratio"], rows)


def factorise(simc: Path, name: str) -> list[str]:
    """simc factorises once in each of these runs."""
    text = (HERE / f"workloads/{name}.sim").read_text()
    Path("direct.sim").write_text(re.sub(r"(?m)^(solve .*)\)$", r"\1, solver = direct)", text))
    run(simc, "direct.sim")
    ours = [least([run("./direct", "--profile", "--threads", threads) for _ in range(ROUNDS)])
            for threads in (2, 1)]
    theirs = {package: min(run(*DOLFINX, name, package, environment=PEER_ENVIRONMENT)["factorising"]
                           for _ in range(ROUNDS)) for package in PACKAGES[name]}
    return [name, *(f"{figures['ordering'] + figures['factorisation']:.2f}" for figures in ours),
            *(f"{theirs[package]:.2f}" if package in theirs else ""
              for package in PACKAGES["heat"])]


def main() -> None:
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(WORKLOADS):
        sys.exit(f"{__doc__}\nWorkloads: {', '.join(WORKLOADS)}")
    simc, races, factorisations = Path(sys.argv[1]).resolve(), {}, []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[2:] or WORKLOADS:
            print(f"measuring {name}", file=sys.stderr)
            compile_workload(simc, name)
            races[name] = race(name)
            if name in PACKAGES:
                factorisations.append(factorise(simc, name))
    report_races(races)
    print_table(["Matrix", "simc on two threads, s", "On one", "UMFPACK", "MUMPS", "CHOLMOD"],
                factorisations)


if __name__ == "__main__":
    main()
