"""What `simc lsp` finds wrong with a text, and where it shows that."""
import os
import re
import shutil

import pytest

from conftest import ROOT
from lsp_client import covered

pytest_plugins = ["lsp_client"]

ROD = "mesh m = grid(0, 1, divisions = 2)\nfield u = lagrange(m, 1)\n"


@pytest.mark.parametrize("text", [
    "param length = 2 [m]\nprint lenght\nprint length + 1 [s]\nprint (1, 2) + (1, 2, 3)\n",
    ROD + "equation e { fix u = 0 on m.xmin }\nsolve e\n"], ids=["checker", "later passes"])
def test_says_what_check_says(simc, client, text):
    printed = simc.check(text, status=2).stderr
    expected = re.findall(r"^program.sim:(\d+):(\d+): error: (.*)\n.*\n.*(\nhint: .*)?", printed,
                          re.MULTILINE)
    assert [(fault["range"]["start"], fault["message"], fault["severity"])
            for fault in client.check(text)] == [
        ({"line": int(line) - 1, "character": int(column) - 1}, message + hint, 1)
        for line, column, message, hint in expected]


BROKEN = [
    "let a = 1 +* 2\nprint 2*a",
    "parm k = 1\nset k = 2",
    "k = 1\nprint k",
    "mesh n = grid(0, 1\nfield w = lagrange(n, 1)\nprint integral(w, n.xmin)",
    "function f(a, = a\nprint f(1)",
    "function f(a) { return a + }\nprint f(1)",
    "function f(a) { var s = ); set s = s + a; return s }\nprint f(1)",
    "material steel m { k = 1 }\nprint integral(k, m)",
    "material steel on m { k = * }\nprint integral(k, m)",
    "geometry g { a = disk(0, 1)) }\nmesh n = generate(g)\nprint integral(1, n.a)",
    "equation e { over m u*test(u) = 0; fix u = 0 on m.xmin }\nsolve e\nprint reaction(u, m.xmin)",
    "equation e {\n  over m: u*test(u) = 0\nsolve e",
    "equation e {\nover m: u*test(u) = 0\nparam p = 1\nprint p",
    "import heat.\nprint heat.flux",
]


@pytest.mark.sanitize
def test_a_syntax_error_causes_no_others_and_hides_none(client):
    for text in BROKEN:
        found = client.faults(f"{ROD}print above\n{text}\nlet last = below\n")
        assert [line for line, _ in found] == [3, 4, 5 + text.count("\n")], text


def test_the_body_of_a_half_typed_heading_causes_no_errors(client):
    text = "function f(a, b\n  let c = a\n  return b\n}\nprint f(1), d"
    assert client.faults(text) == [(1, "("), (4, "}"), (5, "d")]


def test_the_library_has_no_faults(client):
    for path in ROOT.glob("stdlib/*.sim"):
        assert client.check(path.read_text(encoding="utf-8"), path) == [], path


def test_a_fault_in_a_module_is_shown_at_the_import_or_the_call(client):
    inner = "let a = nothing\n"
    (client.folder / "inner.sim").write_text(inner)
    (client.folder / "outer.sim").write_text("import inner\nfunction f(v) = v + (1, 2)\n")
    text = "import outer\nimport heat\nprint outer.f((1, 2, 3))\n" \
           "print heat.liquid_fraction(1 [K], 1 [s], 2 [s])"
    imported, called, library = client.check(text)
    assert covered(text, imported["range"]) == "outer"
    assert imported["message"].startswith("in inner.sim, line 1: unknown name")
    origin = imported["relatedInformation"][0]["location"]
    assert (origin["uri"], covered(inner, origin["range"])) == (client.uri("inner.sim"), "nothing")
    assert covered(text, called["range"]) == "outer.f((1, 2, 3))"
    assert covered(text, library["range"]).startswith("heat.liquid_fraction")
    assert library["relatedInformation"][0]["location"]["uri"].endswith("/stdlib/heat.sim")


def test_an_open_module_counts_in_place_of_its_file(client):
    assert client.faults("import part\nprint part.a") == [(1, "part")]
    client.put("let a = 1", "part.sim")
    assert client.diagnostics() == []
    (client.folder / "part.sim").write_text("let a = 1")
    client.put("let b = c", "part.sim")
    assert len(client.diagnostics()) == 2
    client.notify("textDocument/didClose", textDocument={"uri": client.uri("part.sim")})
    assert client.diagnostics("part.sim") == []
    assert client.diagnostics() == []


def test_an_untitled_text_belongs_to_the_workspace(client):
    (client.folder / "part.sim").write_text("let a = 1")
    assert client.faults("import part\nprint part.a, b", "untitled:Untitled-1") == [(2, "b")]


def test_a_mesh_is_read_again_only_when_it_has_changed(client):
    def bytes_read():
        with open(f"/proc/{client.process.pid}/io") as figures:
            return int(figures.readline().split()[1])

    mesh = client.folder / "plate.msh"
    shutil.copy(ROOT / "examples/first/plate.msh", mesh)
    with open(mesh, "a") as file:
        file.write(f"$Comments\n{'x' * 1_000_000}\n$EndComments\n")
    text = 'mesh m = load("plate.msh")\nprint integral(1, m.hole)'
    assert client.faults(text) == []
    first = bytes_read()
    assert client.faults(text + "\n") == []
    assert bytes_read() - first < 1_000_000 < first
    times = mesh.stat()
    mesh.write_bytes(mesh.read_bytes().replace(b'"hole"', b'"bore"'))
    os.utime(mesh, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert client.faults(text) == [(2, "hole")]


def test_a_script_is_run_again_after_any_save(client):
    (client.folder / "rod.geo").write_text('Printf("noise");\nInclude "ends.geo";\n')
    ends = 'Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2};\n'
    (client.folder / "ends.geo").write_text(ends + 'Physical Curve("a") = {1};\n')
    faults = client.check('mesh m = load("rod.geo")\nprint integral(1, m.b)')
    if "built without" in faults[0]["message"]:
        pytest.skip("no Gmsh")
    assert "no region 'b'" in faults[0]["message"]
    (client.folder / "ends.geo").write_text(ends + 'Physical Curve("b") = {1};\n')
    client.notify("textDocument/didSave", textDocument={"uri": client.uri("main.sim")})
    assert client.diagnostics() == []
