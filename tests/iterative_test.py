"""`solver = iterative`: its answers, its counts of iterations and its failures."""
import re
from dataclasses import replace

import numpy as np
import pytest

from random_meshes import write_box
from solver_models import (HEXAHEDRA, LID, MODELS, SCALAR, TAYLOR_HOOD, TETRAHEDRA, Model, choices)

ITERATIVE = "solver = iterative"
SANITIZED = ("tied_and_sliding", "unstored", "navier_stokes")


def cases(names):
    return [pytest.param(name, marks=[pytest.mark.sanitize] * (name in SANITIZED))
            for name in names]


def write_fields(model, folder):
    return "".join(f'write "{folder}/{name}.csv": {name}\nset {name} = 0\n'
                   for name, element in model.fields.items() if element != "global()")


@pytest.mark.parametrize("name", cases(MODELS))
def test_each_field_agrees_with_the_direct_solver(simc, name):
    model = MODELS[name]
    done = simc.run(model.program("solver = direct") + write_fields(model, "direct") + "set t = 0\n"
                    + model.solve(ITERATIVE) + write_fields(model, "iterative"), "--profile")
    direct, iterative = choices(done.stderr)
    assert "multigrid" not in direct.method and re.match(model.method, iterative.method)
    assert iterative.iterations <= 70 * iterative.steps
    tables = sorted((simc.folder / "direct").iterdir())
    assert tables
    for table in tables:
        columns = [i for i, title in enumerate(table.read_text().split("\n")[0].split(","))
                   if title.startswith(table.stem)]
        exact, found = (np.loadtxt(simc.folder / folder / table.name, delimiter=",", skiprows=1,
                                   usecols=columns) for folder in ("direct", "iterative"))
        assert abs(found - exact).max() <= 1e-9 * abs(exact).max() > 0, table.stem


@pytest.mark.parametrize("kind", ["mixed2", "mixed3", "prism"])
def test_a_linear_field_is_found_nearly_to_rounding(simc, kind):
    """The default tolerance allows far more, but the choice of solver should not show."""
    write_box(simc.folder / "m.msh", kind, 30 if kind == "mixed2" else 8)
    simc.run(f"""
        mesh m = load("m.msh")
        field u = lagrange(m, 2)
        equation e {{
          over m, degree = 5: dot(grad(u), grad(test(u))) = 0
          fix u = 1 + x - 2*y on boundary(m)
        }}
        solve steady(e, {ITERATIVE})
        check maximum(abs(u - 1 - x + 2*y), m) < 1e-12
        """)


def test_a_loose_tolerance_is_met_and_saves_work(simc):
    model = MODELS["diffusion"]
    done = simc.run(model.program("solver = direct") + f"""
        field exact = lagrange(m, 1)
        set exact = u
        for allowed in (1e-2, 1e-5, 1e-8) {{
          set u = 0
          {model.solve(ITERATIVE, "tolerance = allowed")}
          check maximum(abs(u - exact), m) < allowed
        }}""", "--profile")
    counts = [choice.iterations for choice in choices(done.stderr)]
    assert counts == sorted(set(counts)) and len(counts) == 4


@pytest.mark.parametrize("name, sizes", [
    ("jump", (0.15, 0.04)), ("elasticity", (0.4, 0.12)), ("stokes", (0.2, 0.1))])
def test_iterations_stay_level_on_unstructured_meshes(simc, root, name, sizes):
    program = root / f"bench/workloads/level_{name}.sim"
    coarse, fine = (choices(simc.run(program, f"h={h}", "--profile").stderr)[0] for h in sizes)
    assert fine.iterations <= min(1.4 * coarse.iterations, 50)


def test_an_inclusion_may_be_stiffer_than_single_precision_can_tell(simc, root):
    """The answer tends to that of a perfect conductor, as 1 over the contrast."""
    program = root / "bench/workloads/level_jump.sim"
    stiff, stiffer = (simc.run(program, "h=0.05", f"contrast={contrast}").values["answer"]
                      for contrast in (1e6, 1e9))
    assert stiffer == pytest.approx(stiff, rel=1e-5)


@pytest.mark.parametrize("name, n", [("diffusion", 52), ("rubber", 7), ("unstored", 8)])
def test_threads_change_no_bit(simc, name, n):
    program = MODELS[name].program(ITERATIVE) + 'write "u.csv": u'
    results = set()
    for threads in (1, 2, 3):
        simc.run(program, f"n={n}", "--threads", threads)
        results.add((simc.folder / "u.csv").read_bytes())
    assert len(results) == 1


@pytest.mark.sanitize
@pytest.mark.parametrize("model, cause", [
    (Model(12, TETRAHEDRA, SCALAR, "over m: dot(grad(u), grad(v)) = v"), "nothing holds 'u'"),
    (Model(5, HEXAHEDRA, {"u": "lagrange(m, 2, vector)"}, """
        over m: inner(sym(grad(u)), grad(v)) = v[2]
        fix u[2] = 0 on m.zmin"""), "'u', which can shift or turn"),
    (Model(5, TETRAHEDRA, TAYLOR_HOOD, "use flow.stokes(u, p, m, viscosity = 1)" + LID),
     "nothing holds 'p'")], ids=["floating", "sliding", "enclosed"])
def test_a_singular_system_is_explained(simc, model, cause):
    assert cause in simc.run(model.program(ITERATIVE), status=3).stderr


@pytest.mark.parametrize("lines, peak", [
    ("over m: dot(grad(u), grad(v)) = 0\nfix u = 0 on m.xmin", 0),
    ("over m: dot(grad(u), grad(v)) = v\nfix u = 3 on m", 3),
    ("over m: u*v = 2*v", 2)], ids=["no load", "nothing free", "no coupling"])
def test_systems_that_leave_multigrid_little_to_do(simc, lines, peak):
    model = replace(MODELS["diffusion"], lines=lines)
    simc.run(model.program(ITERATIVE) + f"check maximum(abs(u - {peak}), m) < 1e-10")


@pytest.mark.parametrize("analysis", ["modes(e, {})", "harmonic(e, frequency = 1, {})"])
def test_other_analyses_refuse_it(simc, analysis):
    model = replace(MODELS["unstored_in_time"], analysis=analysis.format(ITERATIVE))
    assert "has only the direct solver" in simc.check(model.program(), status=2).stderr
