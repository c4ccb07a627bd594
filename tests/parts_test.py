"""A field of a part of the mesh is needed only where a branch that is taken reads it."""
import csv
import math
import random

import pytest

HALVES = """
    mesh m = grid((0, 0), (2, 1), divisions = (4, 2), cell = triangle)
    region A = where(m, x < 1); region B = m - A
    field a = lagrange(A, 1); field b = lagrange(B, 1); field w = lagrange(m, 1)
    set a = x; set b = 1 + x
    param edge = 1
    let T = if x < edge then a else b
    """


def rows_of(simc, name):
    with open(simc.folder / name, newline="") as file:
        return [{key: float(cell or "nan") for key, cell in row.items()}
                for row in csv.DictReader(file)]


@pytest.mark.sanitize
def test_a_formula_joins_the_fields_of_two_parts(simc):
    result = simc.run(HALVES + """
        print left = at(T, (0.5, 0.5)), middle = at(T, (1, 0.5)), right = at(T, (1.5, 0.2))
        print total = integral(T, m), lid = integral(T, m.ymax), slope = mean(grad(T)[0], m)
        print flux = integral(dot(T*X, normal), boundary(m))
        print most = maximum(T, m), least = minimum(T, m)
        set w = T
        print copied = at(w, (1, 0.5))
        let jump_in_T = if x < 1 then 0 else 1
        equation e { over m: dot(grad(w), grad(test(w))) = 0; fix w = T - jump_in_T on boundary(m) }
        solve e
        print harmonic = at(w, (0.5, 0.5))
        write "cells.csv": T
        write "line.csv", from = (0, 0.5), to = (2, 0.5), points = 9: T
        plot "T.png": T
        """)
    assert result.values == pytest.approx({
        "left": 0.5, "middle": 2, "right": 2.5, "total": 3, "lid": 3, "slope": 1, "flux": 9,
        "most": 3, "least": 0, "copied": 2, "harmonic": 0.5})
    assert not result.stderr
    for name, count in ("cells.csv", 15), ("line.csv", 9):
        rows = rows_of(simc, name)
        assert [row["T"] for row in rows] == pytest.approx(
            [row["x"] + (row["x"] >= 1) for row in rows])
        assert len(rows) == count


def test_write_leaves_no_value_where_an_absent_field_is_read(simc):
    result = simc.run(HALVES + 'write "T.csv": T', "edge=1.75")
    assert {row["x"] for row in rows_of(simc, "T.csv") if math.isnan(row["T"])} == {1.5}
    assert not result.stderr


def test_materials_read_data_and_unknowns_of_their_own_part(simc):
    """A conductor in the left half heats a wall: T'' = -1 there, and T is linear beyond."""
    result = simc.run("""
        mesh m = grid(0, 2, divisions = 4)
        region core = where(m, x < 1)
        field U = lagrange(core, 1); field T = lagrange(m, 2)
        material wall on m { q = 0; s = T }
        material copper on core { q = dot(grad(U), grad(U)); s = T + U }
        equation heat { over m: dot(grad(T), grad(test(T))) = q*test(T); fix T = 0 on m.xmax }
        equation charge {
          over m: (if x < 1 then dot(grad(U), grad(test(U))) else 0) = 0
          fix U = x on boundary(core)
        }
        set U = 2*x
        solve heat
        print data = at(T, 0)
        solve heat + charge
        print coupled = at(T, 0), steps = iterations, outside = integral(q, m - core)
        print s_core = at(s, 0.5), s_wall = at(s, 1.5)
        write "s.csv": s
        """)
    values = result.values
    assert values.pop("steps") <= 3
    assert values == pytest.approx({
        "data": 6, "coupled": 1.5, "outside": 0, "s_core": 1.875, "s_wall": 0.5})
    rows = rows_of(simc, "s.csv")
    assert [row["s"] for row in rows if row["x"] > 1] == pytest.approx([0.75, 0.5, 0.25, 0])


@pytest.mark.sanitize
def test_an_internal_variable_of_one_material(simc):
    """A spring in series with a standard solid, whose viscosity only its own material has.

    With stress = 2*e - v and a stretch of 2, e = (2 + v)/3, and Euler's steps of v' = e - v follow.
    """
    result = simc.run("""
        mesh m = grid((0, 0), (2, 1), divisions = (4, 2))
        region A = where(m, x < 1); region B = m - A
        field u = lagrange(m, 1); field v = quadrature(B)
        let e = grad(u)[0]
        material steel on A { stress = e }
        material rubber on B { stress = 2*e - v; viscosity = 1 }
        equation rod {
          over m: stress*grad(test(u))[0] + grad(u)[1]*grad(test(u))[1] = 0
          pointwise v: viscosity*dt(v) = e - v
          fix u = x on m.xmin + m.xmax
        }
        solve transient(rod, until = 1, step = 0.25, scheme = euler) { print steps = iterations }
        print v = mean(v, B), force = mean(stress, m.ymax)
        print pull = integral(stress*normal[0], boundary(m))
        solve rod
        print relaxed = at(u, (1, 0.5))
        """)
    v = 1 - (1 + 0.25*2/3)**-4
    assert result.values == pytest.approx(
        {"steps": 1, "v": v, "force": (4 - v)/3, "pull": 0, "relaxed": 1}, abs=1e-9)


def test_any_overlap_of_parts(simc):
    """Each field counts where its own condition holds, on cells and on facets."""
    draw = random.Random(7)
    spans = [sorted(draw.sample(range(13), 2)) for _ in range(4)]
    values = simc.run("mesh m = grid((0, 0), (12, 1), divisions = (12, 3))\n" + "".join(
        f"field f{i} = lagrange(where(m, x > {low} and x < {high}), 1); set f{i} = {i + 1}*x\n"
        for i, (low, high) in enumerate(spans)) + "let all = " + " + ".join(
        f"(if x > {low} and x < {high} then f{i} else 0)" for i, (low, high) in enumerate(spans))
        + "\nprint cells = integral(all, m), facets = integral(all, m.ymin)").values
    exact = sum((i + 1)*(high**2 - low**2)/2 for i, (low, high) in enumerate(spans))
    assert values == pytest.approx({"cells": exact, "facets": exact})


@pytest.mark.parametrize("statement", [
    "print integral(T, m)",
    "print maximum(T, m)",
    "set w = T",
    "set b = T",
    "equation e { over m: w*test(w) = T*test(w) }\nsolve e",
    "equation e { over m: w*test(w) = 0; fix w = T on m.ymax }\nsolve e",
    "equation e { over m: (if x < edge then (a - 1)*test(a) else 0) = 0 }\nsolve e",
    "equation e { over m: w*test(w) = (if t > 0.5 then a else 0)*test(w) }\n"
    "solve transient(e, until = 1, step = 0.25)",
])
def test_a_field_that_is_really_read_must_live_there(simc, statement):
    result = simc.run(HALVES + statement.replace("\n", "\n    "), "edge=1.75", status=2)
    assert "'a' lives on 'where(m, x < 1)', and has no value on a part of" in result.stderr
