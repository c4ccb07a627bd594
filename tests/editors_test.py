"""Highlighting and indentation for Vim, the VS Code extension, and completion in bash."""
import json
import re
import shutil

import pytest

from conftest import COMPILER, ROOT
from vocabulary import built_in_functions, built_in_values, reserved_words

EDITORS = ROOT / "editors"
COMPLETION = EDITORS / "bash/simc.sh"
needs_neovim = pytest.mark.skipif(not shutil.which("nvim"), reason="no Neovim")

# A line, a place in it, and the group there.
HIGHLIGHTS = [
    ("## Described.", "Described", "simDescription"),
    ("### let", "let", "simComment"),
    ("let a = 1 ## if", "if", "simComment"),
    ('print "a # \\" if", b', "if", "simText"),
    ('print "a # \\" if", b', "b", ""),
    ('print "a\\q"', "q", "simBadEscape"),
    ("let a = 1.5e-3i", "3i", "simNumber"),
    ("let a = .5", "5", "simNumber"),
    ("let ρ2 = 1", "2", ""),
    ("let a = 2 [min]", "min", "simUnit"),
    ("let a = 2[in]", "in", "simAttachedUnit"),
    ("let a = u2[k] + f(b)[k]", "k", ""),
    ("let a = ρ[k]", "k", ""),
    ("let a = b.region", "region", ""),
    ('plot "a.png", mesh = true: u', "mesh", ""),
    ("check pi == 3", "pi", "simBuiltinValue"),
    ("let a = range + 1", "range", ""),
    ("function σ(u) = u", "σ", "simDefinition"),
]


def neovim(simc, text, *commands):
    """The buffer after the commands."""
    path = simc.write("buffer.sim", text)
    outcome = simc.execute(
        "nvim", "--headless", "--clean", "-n", "--cmd", f"set runtimepath^={EDITORS / 'vim'}", path,
        *(f"+{command}" for command in commands), "+wq",
        env={f"XDG_{kind}_HOME": str(simc.cache) for kind in ("CACHE", "DATA", "STATE")})
    assert not re.search(r"\bE\d+:", outcome.stderr), outcome.stderr
    return path.read_text(encoding="utf-8")


def groups(simc, places):
    """Neovim's group at the last occurrence of each part in its line."""
    columns = [len(line[:line.rindex(part)].encode()) + 1 for line, part in places]
    names = f"map({columns}, {{i, column -> synIDattr(synID(i + 1, column, 1), 'name')}})"
    text = "".join(line + "\n" for line, _ in places)
    return neovim(simc, text, f"call setline(1, {names})").splitlines()


@needs_neovim
def test_vim_highlights(simc):
    found = groups(simc, [(line, part) for line, part, _ in HIGHLIGHTS])
    assert [(*case[:2], group) for case, group in zip(HIGHLIGHTS, found)] == HIGHLIGHTS


@needs_neovim
def test_vim_knows_each_word(simc):
    for words, form, expected in [
        (reserved_words(), "{}", {"simDeclaration", "simStatement", "simControl",
                                  "simWordOperator"}),
        (built_in_functions(), "{}(a)", {"simBuiltinFunction"}),
        (built_in_values(), "{}", {"simBuiltinValue"}),
    ]:
        assert set(groups(simc, [(form.format(word), word) for word in words])) == expected


@needs_neovim
def test_vim_indents_as_the_formatter_does(simc):
    text = (ROOT / "examples/elasticity/tuning_fork.sim").read_text(encoding="utf-8")
    text += 'let ρ = f(a,    # (\n          "{") +\n  g(\n    b\n  )\n'
    assert neovim(simc, re.sub(r"(?m)^ +", "", text), "silent normal gg=G") == text


def vim_words():
    syntax = (EDITORS / "vim/syntax/sim.vim").read_text(encoding="utf-8")
    lists = re.findall(r"^call s:Words\('(\w+)'.*\n([^']*)", syntax, re.MULTILINE)
    return {group: set(re.findall(r"\w+", words)) for group, words in lists}


def textmate_words():
    grammar = json.loads((EDITORS / "vscode/sim.tmLanguage.json").read_text(encoding="utf-8"))
    return {rule["name"]: set(words[1].split("|")) for rule in grammar["patterns"]
            if (words := re.match(r"\\b\(\?:([\w|]+)\)", rule.get("match", "")))}


@pytest.mark.parametrize("lists, functions, values", [
    (vim_words, "simBuiltinFunction", "simBuiltinValue"),
    (textmate_words, "support.function.sim", "constant.language.sim")])
def test_the_words_are_the_compilers(lists, functions, values):
    words = lists()
    assert words.pop(functions) == built_in_functions()
    assert words.pop(values) == built_in_values()
    assert set.union(*words.values()) == reserved_words()


def test_the_extension_has_its_files_and_simcs_version(simc):
    folder = EDITORS / "vscode"
    package = json.loads((folder / "package.json").read_text())
    (language,), (grammar,) = (package["contributes"][key] for key in ("languages", "grammars"))
    assert (folder / package["main"]).is_file()
    assert json.loads((folder / language["configuration"]).read_text())["comments"]
    assert json.loads((folder / grammar["path"]).read_bytes())["scopeName"] == grammar["scopeName"]
    assert simc("--version").stdout.split()[-1] == package["version"]


def completions(simc, line):
    script = ('source "$1"; COMP_LINE=$2 COMP_POINT=${#2}; _simc; '
              'for word in "${COMPREPLY[@]}"; do echo "$word"; done')
    outcome = simc.execute("bash", "-c", script, "bash", COMPLETION, line, env={"LC_ALL": "C"})
    assert outcome.stderr == ""
    return sorted(outcome.stdout.splitlines())


@pytest.mark.parametrize("line, expected", [
    ("ru", ["run", "rubber band.sim"]),
    ("check ", ["folder", "laws.sim", "plate.sim", "rubber band.sim"]),
    ("check rubber\\ b", ["rubber band.sim"]),
    ("check -", ["--help", "-D"]),
    ("plate.sim --em", ["--emit="]),
    ("plate.sim --emit=", ["asm", "llvm", "object"]),
    ("plate.sim --emit l", ["llvm"]),
    ("plate.sim --thr", []),
    ("run plate.sim --thr", ["--threads"]),
    ("run plate.sim --threads ", []),
    ("run plate.sim --output ", ["folder"]),
    ("run plate.sim --restart n", ["notes.txt"]),
    ("run plate.sim --json ", ["file=", "laws.k=", "ν="]),
    ("run plate.sim ν=1 file=no", ["notes.txt"]),
    ("run plate.sim -D ", ["degree="]),
    ("plate.sim -Dde", ["-Ddegree="]),
    ("explain plate.sim --l", ["--latex"]),
    ("run plate.sim --l", []),
    ("plate.sim --l", ["--library"]),
    ("explain plate.sim f", ["file="]),
    ("kernels laws.sim --law ", ["flux"]),
    ("kernels laws.sim --equation ", ["heat"]),
    ("doc la", ["laws"]),
    ("doc ro", ["rotation"]),
    ("doc heat.con", ["heat.conduction", "heat.contact", "heat.convection"]),
])
def test_completion(simc, line, expected):
    simc.write("plate.sim", 'import laws\nconst degree = 2\nparam ν = 0.3; param file = ""')
    simc.write("laws.sim", "param k = 1\nfunction flux(g) = -k*g\nequation heat {}")
    for name in ("rubber band.sim", "notes.txt", "folder/a.sim"):
        simc.write(name, "")
    assert completions(simc, f"{COMPILER} {line}") == sorted(expected)


def test_completion_follows_the_help(simc):
    simc.write("later", """\
        #!/bin/sh
        echo "Usage:
          simc FILE [OPTION ...]         compile
          simc paint FILE [--wet] [OPTION ...]  paint, with --no-option
        Options of 'simc paint':
          --colour=NAME  red, green or blue"
        """).chmod(0o755)
    assert completions(simc, "./later p") == ["paint"]
    assert completions(simc, "./later paint -") == ["--colour=", "--help", "--wet"]
    assert completions(simc, "./later paint --colour=g") == ["green"]
    assert completions(simc, "./later a.sim -") == ["--help"]


def test_installing_and_uninstalling(simc):
    if not (COMPILER.parent / "Makefile").exists():
        pytest.skip("the compiler is not in its build folder")

    def files_after(target):
        simc.execute("make", "-C", COMPILER.parent, target, f"DESTDIR={simc.folder}", "prefix=/",
                     env={"MAKEFLAGS": ""})
        return {str(path.relative_to(simc.folder / "share"))
                for path in simc.folder.rglob("*") if path.is_file()}

    assert files_after("install-data-hook") == {"bash-completion/completions/simc"} | {
        f"{folder}/{path.parent.name}/{path.name}" for path in EDITORS.glob("vim/*/*")
        for folder in ("vim/vimfiles", "nvim/site")}
    assert files_after("uninstall-hook") == set()
