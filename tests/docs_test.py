"""The programs in the README and in docs/ run, and the links there lead somewhere."""
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def programs():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for block in re.finditer(r"^```sim\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            line = text.count("\n", 0, block.start()) + 1
            yield pytest.param(block[1], id=f"{page.name}:{line}")


@pytest.mark.parametrize("program", programs())
def test_program_passes_its_checks(simc, program):
    shutil.copy(ROOT / "examples/first/plate.msh", simc.folder)
    assert simc.run(program).stderr == ""


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_reserved_words_are_the_grammars():
    listed = re.search(r"are reserved.*?```text(.*?)```", (ROOT / "docs/language.md").read_text(
        "utf-8"), re.DOTALL)[1].split()
    grammar = (ROOT / "compiler/syntax/parser.y").read_text("utf-8")
    assert listed == sorted(re.findall(r'\b[A-Z]+ "([a-z]+)"', grammar.partition("\n%%")[0]))
