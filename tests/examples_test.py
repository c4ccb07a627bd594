"""Every example checks its own answer, so it is enough that each one ends with status 0.

One that takes more than about 3 s says so in a line that starts with "# Slow:". It is run by
`make verify`, and only compiled by `make check`.
"""
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
SANITIZED = ("first/plate.sim", "surfaces/sphere.sim")
TEXTS = {str(path.relative_to(EXAMPLES)): path.read_text(encoding="utf-8")
         for path in sorted(EXAMPLES.glob("*/*.sim"))}
SLOW = [name for name, text in TEXTS.items() if re.search(r"^# Slow:", text, re.MULTILINE)]


@pytest.mark.parametrize("name", [
    pytest.param(name, marks=[pytest.mark.sanitize] * (name in SANITIZED)
                 + [pytest.mark.verify] * (name in SLOW)) for name in TEXTS])
def test_example_passes_its_own_checks(simc, name):
    assert re.search(r"^[^#\n]*\bcheck ", TEXTS[name], re.MULTILINE)
    assert simc.run(EXAMPLES / name).stderr == ""


@pytest.mark.parametrize("name", SLOW)
def test_slow_example_compiles(simc, name):
    assert simc(EXAMPLES / name, "-o", "example").stderr == ""


@pytest.mark.verify
@pytest.mark.parametrize("name, argument", [
    ("lid_cavity", "Re=400"), ("lid_cavity", "Re=1000"),
    ("heated_cavity", "Ra=1e3"), ("heated_cavity", "Ra=1e5"), ("heated_cavity", "Ra=1e6")])
def test_benchmark_meets_its_other_published_values(simc, name, argument):
    assert simc.run(EXAMPLES / f"benchmarks/{name}.sim", argument).stderr == ""


def test_first_example_as_quickstart_runs_it(simc):
    simc(EXAMPLES / "first/plate.sim", "-o", "first/plate")
    assert "Poisson's ratio." in simc.execute("first/plate", "--help").stdout
    for threads in (1, 2):
        outcome = simc.execute("first/plate", "tension=-20", "ν=0.25", "--threads", threads,
                               "--output", threads, "--profile")
        assert f"assembled on {threads} thread" in outcome.stderr
        assert outcome.values["peak_stress"] == pytest.approx(-60, rel=0.005)
        assert (simc.folder / str(threads) / "plate.vtu").is_file()


def test_rotations_agree_with_scipy(simc):
    values = simc.run("""
        import rotation
        param angle = 0.7
        print plane = rotation.in_plane(angle)
        print x = rotation.about_x(angle), y = rotation.about_y(angle), z = rotation.about_z(angle)
        """).values
    for axis in "xyz":
        assert np.array(values[axis]) == pytest.approx(Rotation.from_euler(axis, 0.7).as_matrix())
    assert np.array(values["plane"]) == pytest.approx(np.array(values["z"])[:2, :2])
