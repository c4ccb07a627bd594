"""Faults that only the run can find: each has its status and its line."""
import pytest

from regions_test import PLATE

pytestmark = pytest.mark.sanitize

# The line of a statement, and what its failure must say.
FAULTS = [
    ("print at(u, (3, 0.5))", 2, "the point (3, 0.5) is outside"),
    ("print log(zero)", 3, "'log'"),
    ("print 1/zero", 3, "divides by zero"),
    ("if sqrt(zero - 1) > 0 { }", 3, "'sqrt'"),
    ("check asin(2 + zero) < 1", 3, "'asin'"),
    ("print integral(sqrt(x - 0.5), m)", 3, "not finite"),
    ("set u = 1/x", 3, "not finite"),
    ("print pair[zero + 2]", 2, "out of range"),
    ("print pair[zero + 0.5]", 2, "index"),
    ("print mean(u, nothing)", 2, "is empty"),
    ("print maximum(u, nothing)", 2, "is empty"),
    ("print reaction(u, m.xmin)", 2, "not been solved"),
    ("equation e { over m: u*test(u) = 0; over nothing: 0 = test(u) }; solve e", 2, "empty"),
    ("equation e { over m: u*test(u) = 0; fix u = 1 on nothing }; solve e", 2, "is empty"),
    ("equation e { over m: dot(grad(u), grad(test(u))) = test(u) }; solve e", 3, "singular"),
    ("equation e { over m: (exp(u) - 9)*test(u) = 0 }; solve steady(e, max_iterations = 1)", 3,
     "converge"),
    ("mesh n = grid(0, 1, divisions = zero + 2.5); print integral(1, n)", 2, "2.5"),
    ("mesh n = grid(0, zero, divisions = 2); print integral(1, n)", 2, "upper corner"),
]


def test_a_failure_stops_the_run_and_names_its_line(simc):
    preamble = ["param fault = 0", "param zero = 0", "let pair = (1, 2)",
                "mesh m = grid((0, 0), (1, 1), divisions = 2)", "field u = lagrange(m, 1)",
                "region nothing = where(m, x > 2)"]
    lines = [f"if fault == {i} {{ {fault[0]} }}" for i, fault in enumerate(FAULTS)]
    simc(simc.write("faults.sim", "\n".join([*preamble, *lines, "print finished = 1"])).name)
    assert simc.execute("./faults", "fault=-1").values == {"finished": 1}
    for i, (statement, status, words) in enumerate(FAULTS):
        outcome = simc.execute("./faults", f"fault={i}", status=status)
        assert outcome.stdout == ""
        assert outcome.stderr.startswith(f"faults.sim:{len(preamble) + i + 1}:"), outcome.stderr
        assert words in outcome.stderr.splitlines()[0]
        assert statement[:20] in outcome.stderr


def test_a_mesh_is_read_again_at_run_time(simc):
    triangles = PLATE.replace("4 3 2 1 1 1 2 5 4", "4 2 2 1 1 1 2 5")
    simc.write("plate.msh", triangles)
    simc(simc.write("area.sim", 'mesh m = load("plate.msh")\nprint integral(1, m.right)'))
    for text, words in [
        (PLATE, "quadrilaterals"),
        (triangles.replace('"right"', '"other"'), "m.right"),
        (triangles.replace("6 2 1 0", "6 1.5 0 0"), "flat"),
        (triangles[:triangles.index("5 1 1 0")], "plate.msh"),
        ("", "plate.msh"),
    ]:
        simc.write("plate.msh", text)
        assert words in simc.execute("./area", status=2).stderr
    (simc.folder / "plate.msh").unlink()
    assert "plate.msh" in simc.execute("./area", status=2).stderr
