"""Every example checks its own answer, so it is enough that each one ends with status 0."""
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
SANITIZED = ("first/plate.sim", "surfaces/sphere.sim")


@pytest.mark.parametrize("name", [
    pytest.param(name, marks=[pytest.mark.sanitize] * (name in SANITIZED))
    for name in sorted(str(path.relative_to(EXAMPLES)) for path in EXAMPLES.glob("*/*.sim"))])
def test_example_passes_its_own_checks(simc, name):
    assert re.search(r"^\s*check ", (EXAMPLES / name).read_text(encoding="utf-8"), re.MULTILINE)
    assert simc.run(EXAMPLES / name).stderr == ""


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
