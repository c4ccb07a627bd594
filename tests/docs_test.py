"""The manual's programs run, its links lead somewhere, and it leaves no name out."""
import re
import shutil

import pytest

from conftest import ROOT
from vocabulary import built_in_functions, built_in_values, names_in, reserved_words

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = sorted(ROOT.glob("docs/tutorial/*.md"))
LANGUAGE = ROOT / "docs/language.md"
LIBRARY = ROOT / "docs/library.md"
MAN_PAGE = ROOT / "man/sim.5"
ROFF_ESCAPES = {r"\-": "-", r"\(ha": "^", r"\(dq": '"', r"\(aq": "'", r"\e": "\\"}


def read(path):
    return path.read_text(encoding="utf-8")


def unescaped(roff):
    return re.sub("|".join(map(re.escape, ROFF_ESCAPES)), lambda e: ROFF_ESCAPES[e[0]], roff)


def blocks(page, pattern, after=""):
    """The text and the place of each match."""
    text = read(page)
    for block in re.compile(pattern, re.MULTILINE | re.DOTALL).finditer(text, text.index(after)):
        line = text.count("\n", 0, block.start()) + 1
        yield block[1], f"{page.name}:{line}"


def programs():
    for page in PAGES:
        for program, place in blocks(page, r"^```sim\n(.*?)^```"):
            yield pytest.param(program, id=place)
    for program, place in blocks(LIBRARY, r"^```text\n(import .*?)^```"):
        yield pytest.param(program, id=place)
    for program, place in blocks(MAN_PAGE, r"^\.EX\n(.*?)^\.EE", after=".SH EXAMPLES"):
        yield pytest.param(unescaped(program), id=place)


def words_set_as_code(page):
    """Running text does not count, since many names are also plain words."""
    if page == MAN_PAGE:
        pieces = re.findall(r"^\.B .*|(?<=\\fB).*?(?=\\fR)", read(page), re.MULTILINE)
    else:
        pieces = re.findall(r"`([^`\n]+)`", read(page))
    return set(re.findall(r"\w+", unescaped(" ".join(pieces))))


@pytest.mark.parametrize("program", programs())
def test_program_passes_its_checks(simc, program):
    shutil.copy(ROOT / "examples/first/plate.msh", simc.folder)
    assert simc.run(program).stderr == ""


@pytest.mark.parametrize("page", PAGES + TUTORIAL, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", read(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_reserved_words_are_the_grammars():
    reserved = sorted(reserved_words())
    listed = re.search(r"are reserved.*?```text(.*?)```", read(LANGUAGE), re.DOTALL)[1]
    assert listed.split() == reserved
    section = re.search(r"\.SH GRAMMAR(.*?)\.SH", read(MAN_PAGE), re.DOTALL)[1]
    assert sorted(set(re.findall(r'"([a-z]+)"', section))) == reserved


@pytest.mark.parametrize("page", [LANGUAGE, MAN_PAGE], ids=lambda page: page.name)
def test_every_built_in_name_is_listed(page):
    model = "compiler/model/*.c"
    names = (built_in_functions() | built_in_values()
             | names_in(model, r'(?:\.name = |bind_assembled\(checker, )"(\w+)"')
             | names_in(model, r'\[OPTION_\w+\] = "(\w+)"')
             | names_in("compiler/model/analysis.c", r'(?:OPTIONAL|REQUIRED|ONE_OF)\("(\w+)"'))
    assert sorted(names - words_set_as_code(page)) == []


@pytest.mark.parametrize("page", [LANGUAGE, MAN_PAGE], ids=lambda page: page.name)
def test_every_unit_is_listed(page):
    definitions = read(ROOT / "runtime/base/unit_names.c").partition("PREFIXES[]")[0]
    units = set(re.findall(r'\{"(\w+)",', definitions))
    assert {"Pa", "mmHg", "degC"} <= units
    assert sorted(units - words_set_as_code(page)) == []


def test_the_librarys_page_is_current(simc):
    assert read(LIBRARY) == simc("doc", "--markdown").stdout, "run `make library-page`"


@pytest.mark.parametrize("module", sorted(ROOT.glob("stdlib/*.sim")), ids=lambda path: path.name)
def test_every_name_of_the_library_is_described_and_listed(simc, module):
    """The first heading is that of the module itself."""
    headings = re.findall(r"^\w+ (\w+).*\n(    )?", simc("doc", module).stdout, re.MULTILINE)
    assert [name for name, description in headings if not description] == []
    entry = re.search(rf"^\.B {module.stem}\n(.*?)^\.(?:TP|SH)",
                      read(MAN_PAGE).partition(".SH LIBRARY")[2], re.MULTILINE | re.DOTALL)
    listed = re.findall(r"\w+", " ".join(re.findall(r"\\fB(.*?)\\fR", entry[1])))
    assert sorted(listed) == sorted(name for name, _ in headings[1:])


@pytest.mark.skipif(not shutil.which("groff"), reason="no groff")
@pytest.mark.parametrize("page", sorted(ROOT.glob("man/*.[1-8]")), ids=lambda page: page.name)
def test_man_page_renders_without_warnings(simc, page):
    assert simc.execute("groff", "-man", "-ww", "-z", "-Tutf8", page).stderr == ""
