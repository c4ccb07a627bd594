"""Results do not depend on the width of the vectors, and not by one bit on the threads."""
import math
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from random_meshes import write_box

FEATURES = {"x86-64": {"sse2"}, "x86-64-v3": {"avx2", "fma", "bmi2"},
            "x86-64-v4": {"avx512f", "avx512vl", "avx512dq", "avx512bw", "avx512cd"}}

BODY = """
    mesh m = load("m.msh")
    field u = lagrange(m, {degree}, vector)
    field T = lagrange(m, 1)
    set u = 0.1*sin(3*x + y)*X
    set T = cos(x - 2*y)
    let F = I + grad(u)
    let W = exp(T/9)*inner(F, F) - log(det(F)) + dot(grad(T), grad(T))
    equation e {{
      over m, degree = 3: variation(W, u) + variation(W, T) = dot(u, grad(T))*test(T)
      over boundary(m), degree = 2: max(T, 0.7)^1.5*dot(normal, test(u)) = 0
    }}
    solve assembly(e) {{ write "K.mtx": jacobian; write "r.mtx": residual }}
    print energy = integral(W, m, degree = 2), peak = maximum(W, m)
    """


def require(cpu):
    description = Path("/proc/cpuinfo")
    if not description.exists() or not FEATURES[cpu] <= set(description.read_text().split()):
        pytest.skip(f"this processor cannot run {cpu}")
    return f"--cpu={cpu}"


@pytest.mark.parametrize("cpu", FEATURES)
def test_functions_in_every_lane(simc, cpu):
    expected = {f"{name}(x)": getattr(math, name) for name in
                "sqrt exp log sin cos tan asin acos atan sinh cosh tanh erf".split()}
    expected |= {"x^(1 + x)": lambda x: x**(1 + x), "abs(x - 0.5)": lambda x: abs(x - 0.5),
                 "atan2(x - 0.4, 0.6 - x)": lambda x: math.atan2(x - 0.4, 0.6 - x),
                 "floor(4 - 9*x)": lambda x: math.floor(4 - 9*x),
                 "mod(-x, 0.29)": lambda x: -x % 0.29,
                 "sign(x - 0.51)": lambda x: np.sign(x - 0.51),
                 "if x > 0.51 then log(x - 0.51) else 2":
                 lambda x: math.log(x - 0.51) if x > 0.51 else 2}
    items = ", ".join(f"f{number} = {formula}" for number, formula in enumerate(expected))
    simc.run(f'mesh m = grid(0.05, 0.95, divisions = 19)\nwrite "f.csv": {items}', require(cpu))
    table = np.loadtxt(simc.folder / "f.csv", delimiter=",", skiprows=1)
    assert len(table) == 20
    for column, (formula, function) in zip(table.T[1:], expected.items(), strict=True):
        assert column == pytest.approx([function(x) for x in table[:, 0]], rel=1e-13), formula


@pytest.mark.parametrize("kind, degree", [
    ("mixed2", 3), pytest.param("mixed3", 2, marks=pytest.mark.verify), ("prism", 1)])
@pytest.mark.parametrize("cpu", ["x86-64-v3", "x86-64-v4"])
def test_vector_widths_agree(simc, cpu, kind, degree):
    write_box(simc.folder / "m.msh", kind, 2 if kind == "mixed3" else 3)
    results = []
    for option in (require(cpu), require("x86-64")):
        values = simc.run(BODY.format(degree=degree), option).values
        results.append((scipy.io.mmread(simc.folder / "K.mtx").toarray(),
                        scipy.io.mmread(simc.folder / "r.mtx"), np.array(list(values.values()))))
    for wide, narrow in zip(*results):
        assert abs(wide - narrow).max() <= 1e-13*abs(narrow).max()


@pytest.mark.sanitize
@pytest.mark.parametrize("kind, divisions", [
    ("mixed2", 66), pytest.param("mixed3", 18, marks=pytest.mark.verify)])
def test_threads_give_the_same_bits(simc, kind, divisions):
    """The meshes have the rows and cells for patterns, assembly and sampling to be threaded."""
    write_box(simc.folder / "m.msh", kind, divisions)
    program = BODY.format(degree=1) + 'write "W.csv": W'
    results = set()
    for threads in (1, 2, 5):
        printed = simc.run(program, "--threads", threads, "--json").stdout
        results.add((printed, *((simc.folder / name).read_bytes()
                                for name in ("K.mtx", "r.mtx", "W.csv"))))
    assert len(results) == 1
