"""`simc fmt`: the style, what must survive it, and how files are treated."""
import codecs
import os
import random
import re
import subprocess
from textwrap import dedent

import pytest

from checkpoints import every_checkpoint, execute
from conftest import COMPILER, ROOT

HELD = [ROOT / folder for folder in ("stdlib", "examples", "bench/workloads")]
PROGRAMS = [path.read_text(encoding="utf-8") for folder in HELD
            for path in sorted(folder.rglob("*.sim"))]
TOKEN = re.compile(r'#.*|"(?:[^"\\\n]|\\.)*"|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?i?|\w+|[<>=!]=|\S')
UNTIDY, TIDY = "let a=1+2\n", "let a = 1 + 2\n"
LONG = "a_name_that_takes_up_forty_columns_of_it"

STYLE = {
    "operators": ("let a=k * dot( a,b )+c ^ -2- - d / e . f [ 0 ]",
                  "let a = k*dot(a, b) + c^-2 - -d/e.f[0]"),
    "words": ("check not(a<b)and(if(c)then-1 else(2))==3 within 1 %",
              "check not (a < b) and (if (c) then -1 else (2)) == 3 within 1%"),
    "units": ("let a = f(2[mm], (1,2)[ m / s ], (3 ,)[in], (b) [0], g(1,2) [0], e * [Pa])",
              "let a = f(2 [mm], (1, 2) [m/s], (3,) [in], (b)[0], g(1, 2)[0], e*[Pa])"),
    "keywords as names": ('write "a.csv" ,to=-1,region=m . region :mesh=u',
                          'write "a.csv", to = -1, region = m.region: mesh = u'),
    "literals": ('let a = (1.E+3,.50,−1,"a  #b;\\" c")', 'let a = (1.E+3, .50, −1, "a  #b;\\" c")'),
    "labels": ('print a+b ,c  *d,n=a+b\nplot "a.png",x=1/ n,scale=1/ n:-  e',
               'print a+b, c *d, n = a + b\nplot "a.png", x = 1/ n, scale = 1/n: - e'),
    "semicolons": ("set a=1;set b=2;;\nif a{break;break;}",
                   "set a = 1\nset b = 2\nif a { break; break }"),
    "blocks": ("if a\n{break}\nelse\nif b {\n\tfor i in r {break}}else{}",
               "if a {\n  break\n} else if b {\n  for i in r { break }\n} else {\n}"),
    "blank lines": ("\n\nimport a\n\n\n\nwhile a {\n\n  let b =\n\n1\n \t\n  break\n\n}\n\n",
                    "import a\n\nwhile a {\n  let b =\n    1\n\n  break\n}"),
    "continuations": ("let ρ = f(a,\nb) +\ng(\nc,\n      d\n    )\nif a and\nb { break }",
                      """\
                      let ρ = f(a,
                                b) +
                        g(
                          c,
                          d
                        )
                      if a and
                          b {
                        break
                      }"""),
    "matrices": ("let R = ((1,0,0),\n(0,cos(a),-sin(a)),\n(-1,sin(a),cos(a)))",
                 """\
                 let R = (( 1, 0,       0),
                          ( 0, cos(a), -sin(a)),
                          (-1, sin(a),  cos(a)))"""),
    "comments": ("let a = 1 #one  \n          # more\nlet 密 = 22 # two\n   # alone\n"
                 "if a { # three\n# inside\n}\n # last",
                 """\
                 let a = 1      #one
                                # more
                 let 密 = 22    # two
                 # alone
                 if a {    # three
                   # inside
                 }
                 # last"""),
    "comments in the way": ("if a # one\n{ break } # two\nelse { break }",
                            "if a    # one\n{\n  break\n}    # two\nelse {\n  break\n}"),
    "descriptions": ("## off\n\n\n  ## on\nparam a = 1 ## after\n## taken\n;\nparam b = 2",
                     "## off\n\n## on\nparam a = 1    ## after\n## taken\n\nparam b = 2"),
    "long call": (f"use law({LONG}, f({LONG}, 2 [m/s]), k = 1)",
                  f"use law({LONG},\n        f({LONG}, 2 [m/s]), k = 1)"),
    "long sum": (f"over m: {LONG}*v + {LONG}*v - {LONG}*v = 0",
                 f"over m: {LONG}*v + {LONG}*v -\n  {LONG}*v = 0"),
    "long block": (f"if {LONG} {{ use {LONG}; use another }}",
                   f"if {LONG} {{\n  use {LONG}\n  use another\n}}"),
    "long label": (f"print {LONG}+{LONG}+{LONG}",) * 2,
    "only a comment": (" # a", "# a"),
}


def piped(content, *options):
    return subprocess.run([COMPILER, "fmt", *options, "-"], input=content, capture_output=True)


def formatted(simc, texts):
    paths = [simc.folder / f"{number}.sim" for number in range(len(texts))]
    for path, text in zip(paths, texts):
        path.write_text(text, encoding="utf-8")
    simc("fmt", *paths)
    return [path.read_text(encoding="utf-8") for path in paths]


def respaced(program, chance):
    """Other spaces within the lines. Those with labels keep a space just where they have one."""
    lines, has_labels = [], False
    for line in program.splitlines():
        has_labels |= bool(re.match(r"[^#]*\b(print|write|record|plot)\b", line))
        text, end = chance.choice(["", " ", "\t\t"]), 0
        for token in TOKEN.finditer(line):
            spaces = ["  ", " \t"] if token.start() > end else [""]
            if not has_labels and not re.fullmatch(r"[\w.]{2}", text[-1:] + token[0][0]):
                spaces = ["", " ", "\t", "\u00a0"]
            text, end = text + chance.choice(spaces) + token[0], token.end()
        lines.append(text + chance.choice(["", "  "]))
        has_labels &= line.endswith((",", ":"))
    return "\n".join(lines)


def rewrapped(program, chance):
    """Other line ends and further comments, wherever the language allows them."""
    text, depth = "", 0
    for line in program.splitlines():
        tokens = TOKEN.findall(line)
        for token, following in zip(tokens, tokens[1:] + [""]):
            depth += (token in ("(", "[")) - (token in (")", "]"))
            may_end = (depth > 0 or token in "+ - * / = , : { then else and".split()) \
                and token != "." and following not in ("=", "")
            ends = ["\n", "\n\n", f" # {len(text)}\n", f"\n  ## {len(text)}\n"]
            text += token + (chance.choice(ends) if may_end and chance.random() < 0.1 else " ")
        joins = tokens and "#" not in line and chance.random() < 0.5
        is_open = depth > 0 or line.endswith((*"+-=,:{", "then", "else"))
        text += "\n" if not joins else " " if is_open else "; "
    return text


def words_and_comments(text):
    return [token.rstrip() for token in TOKEN.findall(text) if token != ";"]


def test_the_library_the_examples_and_the_workloads_are_formatted(simc):
    assert simc("fmt", "--check", *HELD).stdout == ""


@pytest.mark.sanitize
def test_style(simc):
    expected = [dedent(tidy) + "\n" for _, tidy in STYLE.values()]
    results = formatted(simc, [untidy for untidy, _ in STYLE.values()])
    assert dict(zip(STYLE, results)) == dict(zip(STYLE, expected))
    assert formatted(simc, expected) == expected


def test_the_result_does_not_depend_on_spaces(simc):
    chance = random.Random(1)
    assert formatted(simc, [respaced(program, chance) for program in PROGRAMS]) == PROGRAMS


@pytest.mark.sanitize
def test_any_layout_keeps_its_words_and_settles_at_once(simc):
    chance = random.Random(2)
    scrambled = [rewrapped(program, chance) for program in 2 * PROGRAMS]
    results = formatted(simc, scrambled)
    for before, after in zip(scrambled, results):
        assert words_and_comments(after) == words_and_comments(before)
    assert formatted(simc, results) == results


def test_a_run_gives_the_same_and_goes_on_from_its_checkpoint(simc):
    simc.write("a.sim", """
        ## The start.
        param a=2;var b=0
        for i in range( 1,3 ){set b=b+a;print a+b,a  * b
        record "rows.csv":i,b -a,( b ),twice=2 * b}
        """)
    simc("a.sim", "-o", "before")
    simc("fmt", "a.sim")
    assert "set b = b + a\n" in (simc.folder / "a.sim").read_text()
    simc("a.sim", "-o", "after")
    assert "The start." in simc.execute("./after", "--help").stdout

    whole = simc.execute("./before")
    rows = (simc.folder / "rows.csv").read_text()
    assert simc.execute("./after") == whole
    assert (simc.folder / "rows.csv").read_text() == rows

    checkpoint, rest = every_checkpoint(simc.folder, "./before")[0]
    (simc.folder / "saved").write_bytes(checkpoint)
    assert execute(simc.folder, "./after", "--restart", "saved").stdout == rest != b""
    assert (simc.folder / "rows.csv").read_text() == rows


@pytest.mark.parametrize("comment, encoding, mark, line_end", [
    ("ρ 𝜎", "utf-8", b"", "\r\n"),
    ("ρ 𝜎", "utf-8", b"", "\r"),
    ("ρ 𝜎", "utf-8", codecs.BOM_UTF8, "\n"),
    ("ρ 𝜎", "utf-16-le", codecs.BOM_UTF16_LE, "\r\n"),
    ("ρ 𝜎", "utf-16-be", codecs.BOM_UTF16_BE, "\n"),
    ("ρ 𝜎", "utf-16-le", b"", "\n"),
    ("ρ 𝜎", "utf-16-be", b"", "\n"),
    ("20 °C, Größe", "latin-1", b"", "\r\n"),
    ("温度、圧力", "shift-jis", b"", "\n"),
])
def test_a_file_stays_in_its_encoding(simc, comment, encoding, mark, line_end):
    def saved(text):
        return mark + text.replace("\n", line_end).encode(encoding)

    untidy = saved(f"let length=1 # {comment}\n\t# {comment}")
    tidy = saved(f"let length = 1    # {comment}\n# {comment}\n")
    path = simc.folder / "a.sim"
    path.write_bytes(untidy)
    simc("fmt", path)
    assert path.read_bytes() == piped(untidy).stdout == tidy
    simc("fmt", "--check", path)


def test_standard_input():
    assert piped(TIDY.encode()).stdout == TIDY.encode()
    assert piped(b" \n\n").stdout == b""
    checked = piped(UNTIDY.encode(), "--check")
    assert (checked.returncode, checked.stdout) == (1, b"<stdin>\n")
    for wrong in (b"let a = 1\nlet b =", b"let a = 1\n# \0 more"):
        refused = piped(wrong)
        assert (refused.returncode, refused.stdout) == (2, b"")
        assert refused.stderr.startswith(b"<stdin>:2:")


def test_a_folder_is_checked_and_then_formatted(simc):
    untidy = [simc.write(name, UNTIDY) for name in ("top/b.sim", "top/a/deep.sim")]
    others = [simc.write(name, UNTIDY) for name in ("top/notes.txt", "top/.hidden/c.sim")]
    tidy = simc.write("top/tidy.sim", TIDY)
    os.utime(tidy, (1, 1))
    (simc.folder / "top/loop").symlink_to(".")
    assert simc("fmt", "--check", "top/", status=1).stdout == "top/b.sim\ntop/a/deep.sim\n"
    assert [path.read_text() for path in untidy] == [UNTIDY] * 2
    assert simc("fmt", "top").stdout == ""
    assert [path.read_text() for path in untidy + others] == [TIDY] * 2 + [UNTIDY] * 2
    assert tidy.stat().st_mtime == 1


def test_links_and_permissions_stay(simc):
    target = simc.write("elsewhere/a.sim", UNTIDY)
    target.chmod(0o750)
    (simc.folder / "link.sim").symlink_to("elsewhere/a.sim")
    simc("fmt", "link.sim")
    assert (simc.folder / "link.sim").is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == (TIDY, 0o750)
    assert os.listdir(target.parent) == ["a.sim"]


def test_what_is_wrong_is_left_alone_and_the_rest_is_done(simc):
    wrong, right = simc.write("wrong.sim", UNTIDY + "let b=(2\n"), simc.write("right.sim", UNTIDY)
    os.mkfifo(simc.folder / "pipe.sim")
    operands = ("wrong.sim", "missing.sim", "pipe.sim", "right.sim")
    assert simc("fmt", "--check", *operands, status=2).stdout == "right.sim\n"
    errors = simc("fmt", *operands, status=2).stderr
    assert errors.startswith(simc.check(wrong.relative_to(simc.folder), status=2).stderr)
    assert "cannot read 'missing.sim'" in errors and "'pipe.sim' is not a plain file" in errors
    assert (wrong.read_text(), right.read_text()) == (UNTIDY + "let b=(2\n", TIDY)


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anything")
def test_a_read_only_file_is_not_replaced(simc):
    path = simc.write("a.sim", UNTIDY)
    path.chmod(0o444)
    assert "cannot write 'a.sim'" in simc("fmt", "a.sim", status=2).stderr
    assert path.read_text() == UNTIDY
