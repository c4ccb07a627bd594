"""Series, records and values along a line, as meshio and Python's csv and xml read them."""
import csv
import random
import signal
import subprocess
import time
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

SQUARE = "mesh m = grid((0, 0), (2, 1), divisions = (4, 2))\nfield u = lagrange(m, 2)\n"


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file, strict=True))


def columns_of(path):
    header, *rows = rows_of(path)
    return {name: np.array([float(row[i] or "nan") for row in rows])
            for i, name in enumerate(header)}


def frames_of(path):
    """The time and the file of each frame."""
    return [(float(entry.get("timestep")), path.parent / entry.get("file"))
            for entry in ElementTree.parse(path).iter("DataSet")]


@pytest.mark.sanitize
def test_series_in_plain_loops(simc):
    simc.run(SQUARE + """
        param period = 2
        write "a & \\"b\\".pvd": u
        for i in range(1, 6) {
          set u = i*x*y
          write "./a & \\"b\\".pvd", every = period: u
          write "timed/run.pvd", time = i/4: u
          write "single" + i + ".vtu", every = 4: u
        }
        for shape in (x, y, x*y) { record "unrolled.csv", every = 2: mean(shape, m) }
        """, "period=3", "--output", "out")
    out = simc.folder / "out"
    for name, expected in [('a & "b".pvd', [(0, 0), (1, 3), (2, 6)]),
                           ("timed/run.pvd", [(i / 4, i) for i in range(1, 7)])]:
        frames = frames_of(out / name)
        assert [when for when, _ in frames] == [when for when, _ in expected]
        for (_, path), (_, factor) in zip(frames, expected):
            frame = meshio.read(path)
            assert frame.point_data["u"] == pytest.approx(factor * frame.points[:, :2].prod(axis=1))
    assert [path.name for path in out.glob("single*")] == ["single4.vtu"]
    assert columns_of(out / "unrolled.csv")["mean(shape, m)"] == pytest.approx([0.5])


def test_a_long_series_is_whole_after_a_failure(simc):
    simc.run("""
        mesh m = grid(0, 1, divisions = 1)
        for i in range(1, 2000) {
          write "run.pvd", time = i: v = i*x
          var guard = 1/(600 - i)
        }""", status=3)
    frames = frames_of(simc.folder / "run.pvd")
    assert [when for when, _ in frames] == list(range(1, 601))
    assert meshio.read(frames[-1][1]).point_data["v"].max() == 600


@pytest.mark.sanitize
def test_records(simc):
    (simc.folder / "probe.csv").write_text("left,over\n" * 50)
    simc.run(SQUARE + """
        set u = x*y
        record "probe.csv": t, slope = 0*at(grad(u), (1, 1)), at(u, (1, 0.5))
        for i in range(1, 3) {
          set t = i/3
          record "./probe.csv": t, slope = t*at(grad(u), (1, 1)), at(u, (1, 0.5))
        }
        record "parts.csv": p = 1 + 2i, s = ((1, 2), (3, 4))
        write "complex.csv": p = (1 + 2i)*u""")
    columns = columns_of(simc.folder / "probe.csv")
    assert list(columns) == ["t", "slope_0", "slope_1", "at(u, (1, 0.5))"]
    assert list(columns["t"]) == [0, 1 / 3, 2 / 3, 1]
    assert columns["slope_1"] == pytest.approx(columns["t"])
    assert rows_of(simc.folder / "parts.csv") == [
        ["p", "p_imag", "s_0_0", "s_0_1", "s_1_0", "s_1_1"], ["1", "2", "1", "2", "3", "4"]]
    columns = columns_of(simc.folder / "complex.csv")
    assert columns["p"] == pytest.approx(columns["x"] * columns["y"])
    assert columns["p_imag"] == pytest.approx(2 * columns["p"])


def test_any_text_stays_one_harmless_cell(simc):
    simc(simc.write("p.sim", 'param note = ""\nrecord "a.csv": note, n = 1'), "-o", "p")
    chance = random.Random(3)
    for _ in range(60):
        note = "".join(chance.choices('=+-@,;\n\r\t "aé1', k=chance.randint(1, 6))) + "."
        simc.execute("./p", "note=" + note)
        header, (cell, number) = rows_of(simc.folder / "a.csv")
        assert (header, number) == (["note", "n"], "1")
        assert cell in (note, "'" + note)
        assert not cell.lstrip(" ").startswith(tuple("=+-@\t\r\n"))


def test_a_killed_run_keeps_whole_rows(simc):
    program = simc.write("p.sim", 'for i in range(1, 1e12) { record "a.csv": i, twice = 2*i }')
    simc(program, "-o", "p")
    path = simc.folder / "a.csv"
    with subprocess.Popen(["./p"], cwd=simc.folder) as process:
        while process.poll() is None and (not path.exists() or path.stat().st_size < 2000):
            time.sleep(0.01)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    columns = columns_of(path)
    assert list(columns["i"]) == list(range(1, len(columns["i"]) + 1))
    assert list(columns["twice"]) == list(2 * columns["i"])


def test_units_convert_and_label(simc):
    simc.run("""
        mesh m = grid(0 [m], 1 [m], divisions = 2)
        field T = lagrange(m, 1, unit = [K])
        set T = 0 [degC] + x*10 [K/m]
        set t = 90 [s]
        record "probe.csv": t in [min], T1 = at(T, 1 [m]) in [degC], plain = at(T, 1 [m])
        write "line.csv", from = 0, to = 500 [mm], points = 3: T in [degC], g = grad(T) in [K/cm]
        write "field.vtu": T in [degC]""")
    assert columns_of(simc.folder / "probe.csv") == pytest.approx(
        {"t [min]": 1.5, "T1 [degC]": 10, "plain": 283.15})
    line = columns_of(simc.folder / "line.csv")
    assert line["T [degC]"] == pytest.approx([0, 2.5, 5])
    assert line["g_0 [K/cm]"] == pytest.approx([0.1] * 3)
    assert meshio.read(simc.folder / "field.vtu").point_data["T"] == pytest.approx([0, 5, 10])


@pytest.mark.sanitize
def test_values_along_lines(simc):
    chance = np.random.default_rng(5)
    ends = chance.uniform(-0.5, 2.5, (6, 2, 2)).round(3)
    outcome = simc.run(SQUARE + """
        field w = lagrange(where(m, x < 1), 1)
        set u = x^2 - x*y
        set w = y
        write "bent.csv", along = ((2, 1), (2, 0), (0, 0)), points = 7: u
        write "bent.vtu", along = line((0, 0), (2, 1)): u
        write "missed.csv", from = (5, 5), to = (6, 6): u
        var n = 0
        for ends in """ + str(tuple(tuple(map(tuple, pair)) for pair in ends.tolist())) + """ {
          write "line" + n + ".csv", from = ends[0], to = ends[1], points = 23: u, g = grad(u), w
          set n = n + 1
        }""")
    for number, (start, end) in enumerate(ends):
        line = columns_of(simc.folder / f"line{number}.csv")
        assert list(line) == ["distance", "x", "y", "u", "g_0", "g_1", "w"]
        x, y = np.linspace(start, end, 23).T
        assert line["distance"] == pytest.approx(np.hypot(x - x[0], y - y[0]))
        assert (line["x"], line["y"]) == (pytest.approx(x), pytest.approx(y))
        inside = np.where((abs(x - 1) <= 1) & (abs(y - 0.5) <= 0.5), 1, np.nan)
        assert line["u"] == pytest.approx(inside * (x * x - x * y), nan_ok=True)
        assert line["g_0"] == pytest.approx(inside * (2 * x - y), nan_ok=True)
        assert line["w"] == pytest.approx(np.where(x <= 1, inside * y, np.nan), nan_ok=True)
    bent = columns_of(simc.folder / "bent.csv")
    assert bent["distance"] == pytest.approx(np.arange(7) / 2)
    assert bent["u"] == pytest.approx([2, 3, 4, 2.25, 1, 0.25, 0])
    curve = meshio.read(simc.folder / "bent.vtu")
    assert curve.point_data["u"] == pytest.approx(curve.points[:, 0] ** 2 / 2)
    assert len(curve.cells_dict["line"]) == 100
    assert np.isnan(columns_of(simc.folder / "missed.csv")["u"]).all()
    assert "program.sim:9:" in outcome.stderr and "outside 'm'" in outcome.stderr


def test_a_discontinuous_field_keeps_its_jumps_and_a_gradient_is_still_averaged(simc):
    simc.run("""
        mesh m = grid(0, 3, divisions = 3)
        field d = discontinuous(m, 0)
        field u = lagrange(m, 1)
        set d = x
        set u = x^2
        write "a.vtu": d, slope = grad(u)[0]""")
    read = meshio.read(simc.folder / "a.vtu")
    cells = read.cells_dict["line"]
    cells = cells[np.argsort(read.points[cells, 0].sum(axis=1))]
    assert read.point_data["d"][cells] == pytest.approx(np.array([[0.5] * 2, [1.5] * 2, [2.5] * 2]))
    assert read.point_data["slope"][cells] == pytest.approx(np.array([[1, 2], [2, 4], [4, 5]]))


def test_faults_in_a_run(simc):
    faults = [('record "a.csv": a = 1; record "a.csv": b = 1', "not the columns"),
              ('record "a.csv": a = 1; write "a.csv": u', "would lose the rows"),
              ('record "a" + fault: t', "in a .csv file"),
              ('record "p.sim/a.csv": t', "cannot create the folder"),
              ('record "a.csv", every = fault/10: t', "whole number from 1 up, not 0.4"),
              ('write "a.csv", from = 0*(1, 1), to = (0, 0): u', "no length"),
              ('write "a.csv", along = ((0, 0), (1, 1)), points = 1: u', "from 2 to")]
    program = SQUARE + "param fault = 0\n" + "".join(
        f"if fault == {number} {{ {line} }}\n" for number, (line, _) in enumerate(faults))
    simc(simc.write("p.sim", program), "-o", "p")
    for number, (_, words) in enumerate(faults):
        errors = simc.execute("./p", f"fault={number}", status=2).stderr
        assert f"p.sim:{number + 4}:" in errors and words in errors


def test_faults_in_a_program(simc):
    faults = [('record "a.vtu": t', "in a .csv file"),
              ('record "a.csv": u', "varies from place to place"),
              ('record "a.csv": t, t', "written twice"),
              ('record "a.csv", region = m: t', "no argument 'region'"),
              ('record "a.csv", every = 0: t', "whole number"),
              ('write "a.csv", from = (0, 0): u', "both 'from' and 'to'"),
              ('write "a.csv", from = (0, 0, 0), to = (1, 1): u', "2 coordinates"),
              ('write "a.csv", along = 3: u', "two or more positions"),
              ('write "a.csv", along = m: u', "region of lines"),
              ('write "a.csv", points = 5: u', "divides a line"),
              ('write "a.csv", along = ((0, 0), (1, 1)), degree = 2: u', "no degree")]
    stderr = simc.check(SQUARE + "\n".join(line for line, _ in faults), status=2).stderr
    errors = [line for line in stderr.splitlines() if ": error: " in line]
    assert len(errors) == len(faults), stderr
    for number, (error, (_, words)) in enumerate(zip(errors, faults)):
        assert error.startswith(f"program.sim:{number + 3}:") and words in error


def test_frames_follow_the_analysis(simc):
    simc.run("""
        param force = 0
        mesh m = grid(0, pi, divisions = 16)
        field u = lagrange(m, 3)
        let v = test(u)
        equation string {
          over m: dt(dt(u))*v + dot(grad(u), grad(v)) = force*sin(x)*v
          fix u = 0 on boundary(m)
        }
        equation growth { over m: dt(u)*v = x*v }
        solve modes(string, count = 3) { write "modes.pvd": u }
        set force = 6
        solve steady(string, load = force, steps = 3) { write "loads.pvd": u }
        solve harmonic(string, frequency = (0.05, 0.1)) { write "sweep.pvd": u }
        set t = 1
        set u = x
        write "run.pvd": u
        solve transient(growth, until = 2, step = 0.125) { write "run.pvd", every = 4: u }""")
    for name, times, exact in [
            ("modes", [1, 2, 3], lambda mode, x: np.sin(mode * x)),
            ("loads", [2, 4, 6], lambda force, x: force * np.sin(x)),
            ("sweep", [0.05, 0.1], lambda f, x: 6 * np.sin(x) / (1 - (2 * np.pi * f)**2)),
            ("run", [1, 1.5, 2], lambda t, x: t * x)]:
        frames = frames_of(simc.folder / f"{name}.pvd")
        assert [when for when, _ in frames] == pytest.approx(times)
        for when, path in frames:
            frame = meshio.read(path)
            assert abs(frame.point_data["u"]) == pytest.approx(
                abs(exact(when, frame.points[:, 0])), abs=2e-3)
