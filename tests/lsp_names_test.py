"""What `simc lsp` knows of names: hover, definitions, references and completion."""
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from conftest import ROOT
from lsp_client import covered, offset_of

pytest_plugins = ["lsp_client"]

PLATE = """\
import heat
## The conductivity.
param κ = 52 [W/(m*K)]
const gap = 2*(1, 2) [mm]
geometry shape {
  steel = rectangle(0, (1, 1) [m])
  gate = line(0, gap)
}
mesh m = generate(shape)
field T = lagrange(m, 2, unit = [K])
field u = discontinuous(m, 1, symmetric)
material metal on m {
  ## Heat per volume.
  c = 4 [MJ/(m^3*K)]
}
material other on m.steel { c = 1 [MJ/(m^3*K)] }
let q = -κ*grad(T)
var total = 0
set total = 1 [J]
## Twice as much.
function twice(a, factor = 2) = factor*a
"""


HOVERS = [
    ("print §κ", ["param κ = 52 [W/(m*K)]", "param: a scalar in W/(m*K)", "The conductivity."]),
    ("print κ§", ["The conductivity."]),
    ("print §gap", ["const: a vector of 2 in m, equal to (0.002, 0.004) m"]),
    ("let §unused = outer(q, X)", ["let: a 2x2 matrix in W/m"]),
    ("print §total", ["var: a scalar in J"]),
    ("set §T = 0", ["field: a scalar in K, Lagrange of degree 2 on 'm'"]),
    ("set §u = 0", ["a 2x2 matrix without a unit, symmetric, discontinuous of degree 1"]),
    ("print integral(1, §m)", ["a mesh in 2D, of triangle cells", "steel, gate, xmin"]),
    ("print integral(1, m.§xmin)", ["region: facets of dimension 1 in the mesh 'm'"]),
    ('print integral(1, m["§steel"])', ["part of 'shape': cells of dimension 2"]),
    ("print mean(§c, m)", ["material property: a scalar in J/(m^3*K)", "Heat per volume."]),
    ("print §twice(1)", ["function twice(a, factor = 2)", "Twice as much."]),
    ("print twice(1, §factor = 3)", ["factor = 2", "parameter of 'twice': a scalar"]),
    ("function f(a) = §a\nprint f(gap), f(κ)", ["a vector of 2 in m; or a scalar in W/(m*K)"]),
    ("equation e { use heat.§conduction(T, m, κ) }",
     ["equation conduction(T, body, k, capacity = 0)", "Conduction: capacity"]),
    ("print §heat.stefan_boltzmann", ["module", "Heat transfer: conduction"]),
    ("print mean(§grad(T), m)", ["grad(e)", "The gradient"]),
    ("print mean(§X, m)", ["built-in: a vector of 2 in m", "The position."]),
    ("print 1 [§kW/m^2]", ["1 kW/m^2 = 1000 W/m^2", "1 kW = 1000 W"]),
    ("print (1, 2) [§m]", ["m is an SI unit"]),
    ("print κ*(§gap +", ["const: a vector of 2"]),
    ("if false { let never = gap; print §never }", ["let: a vector of 2 in m"]),
    ("print unheard_of(§gap)", ["const: a vector of 2"]),
    ("let §law = heat.flux", ["let: a function"]),
    ("equation e { over m: 0 = 0 }\nsolve assembly(§e)", ["equation e"]),
    ("for §j in (1, 2) { print j }", ["for j in (1, 2)", "loop variable: a scalar"]),
    ("for i in range(1, 3) { print §i }", ["loop variable: a scalar"]),
]


@pytest.mark.sanitize
def test_hover(client):
    for line, pieces in HOVERS:
        shown = client.hover(PLATE + line) or ""
        assert all(piece in shown for piece in pieces), f"{line}\n{shown}"
    for line in "print §unheard_of", "# §gap", 'print "§gap"', "print m.§nowhere", "§print 1":
        assert client.hover(PLATE + line) is None, line


def test_documentation_stays_text(client):
    assert client.hover("## <b>*a*</b>\n## ```\nconst §a = 1").endswith("<b>*a*</b>\n```\n````")


def test_an_editor_without_markdown_gets_none(raw_client):
    raw_client.start(capabilities={})
    assert raw_client.at("hover", "let §a = 1")["contents"] == {
        "kind": "plaintext", "value": "let a = 1\n\nlet: a scalar"}


def places(client, method, text, **more):
    """The file's name, the line from 1, and the text of each location."""
    found = []
    for location in client.at(method, text, **more) or []:
        path = Path(unquote(location["uri"].removeprefix("file://")))
        source = client.texts.get(path.name) or path.read_text(encoding="utf-8")
        found.append((path.name, location["range"]["start"]["line"] + 1,
                      covered(source, location["range"])))
    return found


def test_definition(client):
    client.put("\nconst size = 1", "part.sim")
    for line, expected in [
            ("print §κ", [("main.sim", 3, "κ")]),
            ("function f(κ) = §κ", [("main.sim", 22, "κ")]),
            ("print mean(§c, m)", [("main.sim", 14, "c"), ("main.sim", 16, "c")]),
            ("print mean(1, m.§gate)", [("main.sim", 7, "gate")]),
            ("print twice(§a = 1)", [("main.sim", 21, "a")]),
            ("import part\nprint part.§size", [("part.sim", 2, "size")]),
            ("import §flow", [("flow.sim", 1, "")]),
            ("let b = (\nprint §b", [("main.sim", 22, "b")]),
            ("print §sin(1)", [])]:
        assert places(client, "definition", PLATE + line) == expected, line
    [(file, _, name)] = places(client, "definition", PLATE + "let f = heat.§flux")
    assert (file, name) == ("heat.sim", "flux")


@pytest.mark.parametrize("declaration, lines", [(True, [1, 3, 4]), (False, [3, 4])])
def test_references(client, declaration, lines):
    text = "let §a = 1\nfunction f(a) = a\nprint f(a)\nif false { print a }"
    found = places(client, "references", text, context={"includeDeclaration": declaration})
    assert sorted(line for _, line, _ in found) == lines


def test_document_symbols(client):
    client.put("param a = (\nequation e { let v = 1 }\nprint a")
    symbols = client.request("textDocument/documentSymbol",
                             textDocument={"uri": client.uri("main.sim")})
    assert [(symbol["name"], symbol.get("containerName")) for symbol in symbols] == [
        ("a", None), ("e", None), ("v", "e")]


COMPLETIONS = [
    ("§", "κ twice c heat grad solve", "steel a within"),
    ("print 2*(ga§\nlet later = 1", "gap sin then", "later solve"),
    ("function f(p, r) = sqrt(p + §", "p r κ", "a"),
    ("equation e(w) {\n  let v = test(w)\n  over m: dot(§", "v w T", "factor"),
    ("function f(p) {\n  §\n}", "p return", "a"),
    ("geometry g {\n  hole = disk(0, gap[0])\n  rim = boundary(§\n}", "hole", "steel"),
    ("equation e { over m: 0 = 0 }\nsolve modes(e) { print §", "mode eigenvalue", "step"),
    ("equation e {\n  fix T = 0 on m.§\n}", "steel gate xmin ymax", "zmin κ sin"),
    ("print integral(1, m.st§", "steel", "T"),
    ("let part = shape.§", "steel gate", "xmin"),
    ("equation e { use heat.§", "conduction flux transport", "grad κ"),
    ("print heat.transport.§", "upwind_time", "conduction"),
    ("mesh n = grid(0, 1 [m], cell = line, §", "divisions grading line", "lower upper cell"),
    ("equation e { use heat.conduction(T, m, §) }", "k capacity", "body"),
    ("print 2 [W/(§", "K mm MPa", "κ sin"),
    ("print κ in [§]", "W", "κ"),
    ("print gap[§", "κ", "mm"),
    ("equation e { over m, §", "degree rule", "κ title"),
    ('write "a.vtu", every = 2, §: T', "degree region", "κ title"),
    ('plot "a.png", §', "title", "κ"),
    ('plot "a.png": T, §', "κ", "title"),
    ("import §", "heat flow", "κ main"),
]


@pytest.mark.sanitize
def test_completion(client):
    for line, offered, withheld in COMPLETIONS:
        labels = set(client.completions(PLATE + line))
        assert set(offered.split()) <= labels and not set(withheld.split()) & labels, line
    for line in "# m.§", 'print "m.§"', "print 1.§", "let §", "function f(a, §", "print κ.§":
        assert client.completions(PLATE + line) == {}, line


def test_a_closing_quote_brings_up_no_names(client):
    context = {"triggerKind": 2, "triggerCharacter": '"'}
    assert client.at("completion", 'print "a"§', context=context)["items"] == []


@pytest.mark.parametrize("typed, completed", [
    ("m.ou§", 'm["outer wall"]'), ("m[§]", 'm["outer wall"]'), ('m["outer w§"]', 'm["outer wall"]'),
    ('m["§', 'm["outer wall')])
def test_a_group_whose_name_is_no_word(client, typed, completed):
    mesh = (ROOT / "examples/first/plate.msh").read_bytes()
    (client.folder / "plate.msh").write_bytes(mesh.replace(b'"hole"', b'"outer wall"'))
    start = 'mesh m = load("plate.msh")\nregion r = '
    edit = client.completions(start + typed)["outer wall"]["textEdit"]
    text = client.texts["main.sim"]
    first, end = (offset_of(text, edit["range"][side]) for side in ("start", "end"))
    assert text[:first] + edit["newText"] + text[end:] == start + completed


def test_every_built_in_has_help(client):
    start = "field u = global()\nequation e { pointwise u: u = 1 }\nparam P = 1\n"
    items = {}
    for analysis in "assembly(e)", "transient(e, 1, step = 1)", "buckling(e, P)":
        items |= client.completions(f"{start}solve {analysis} {{ print § }}")
    helps = {name: item["documentation"] for name, item in items.items()
             if item.get("documentation", "").startswith("built-in")}
    assert [name for name, text in helps.items() if "\n\n" not in text] == []
    table = (ROOT / "compiler/model/builtin_help.c").read_text(encoding="utf-8")
    assert sorted(re.findall(r'\{"(\w+)",', table)) == sorted(helps)


def test_every_unit_is_offered(client):
    definitions = (ROOT / "runtime/base/unit_names.c").read_text().partition("PREFIXES[]")[0]
    assert set(re.findall(r'\{"(\w+)",', definitions)) < set(client.completions("print 1 [§"))


@pytest.mark.parametrize("typed, active",
                         [("§", "μ"), ("(1, 2), §", "λ = 0"), ("λ = 2*(§", "λ = 0")])
def test_signature_help(client, typed, active):
    result = client.at("signatureHelp", f"function f(μ, λ = 0) = μ\nprint f({typed}")
    [signature] = result["signatures"]
    start, end = signature["parameters"][result["activeParameter"]]["label"]
    assert signature["label"][start:end] == active
