"""One rod, 2 m long, as a mesh of each kind, so that one exact solution tests a law on them all.

A program finds the mesh `m`, its ends `low` and `high`, its halves `first` and `second`, the
distance `s` and the unit vector `along` it, and its cross-section `area`.
"""
import re
import textwrap

import pytest

MESHES = {
    "line": ("grid(0, 2 [m], divisions = {n})", "x", "1"),
    "plane": ("grid((0, 0), (2, 0.3) [m], divisions = ({n}, 2), cell = triangle)", "x", "(1, 0)"),
    "solid": ("grid((0, 0, 0), (0.3, 0.2, 2) [m], divisions = (1, 1, {n}))", "z", "(0, 0, 1)"),
    "axisymmetric": ("axisymmetric(grid((0, 0), (0.3, 2) [m], divisions = (2, {n})))", "y",
                     "(0, 1)"),
}

on_every_rod = pytest.mark.parametrize("rod", [
    pytest.param(rod, marks=[pytest.mark.sanitize] * (rod == "axisymmetric")) for rod in MESHES])


def run_on_rod(simc, rod, text, cells=8):
    """Runs a program that writes only SI units: with them on two rods, and without on the others.

    The other spelling is compiled too."""
    mesh, axis, along = MESHES[rod]
    with_units = textwrap.dedent(f"""
        mesh m = {mesh.format(n=cells)}
        let s = {axis}
        let along = {along}
        region low = m.{axis}min
        region high = m.{axis}max
        region first = where(m, s < 1 [m])
        region second = m - first
        let area = integral(1, low)
        """) + textwrap.dedent(text)
    without = re.sub(r" \[[^]]*\]", "", re.sub(r"(, )?unit = \[[^]]*\]", "", with_units))
    run, compiled = (with_units, without) if rod in ("line", "solid") else (without, with_units)
    assert simc.check(compiled).stderr == ""
    outcome = simc.run(run)
    assert outcome.stderr == ""
    return outcome
