"""The tutorial's lessons run, and their pages say what the programs do.

A page quotes its whole program in a `sim` block. Each `console` block holds commands and what they
print, rounded. A `diff` block changes the program for the commands below it.
"""
import re
import struct
from decimal import Decimal
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parent.parent / "docs/tutorial"
INDEX = FOLDER / "README.md"
LESSONS = sorted(FOLDER.glob("[0-9][0-9]_*.md"))
NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"

each_lesson = pytest.mark.parametrize("page", LESSONS, ids=lambda page: page.stem)


def read(path):
    return path.read_text(encoding="utf-8")


def blocks(text):
    """The kind and the content of each fenced block."""
    return re.findall(r"^```(\w+)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def pictures_shown(page):
    return set(re.findall(r"!\[[^]]+\]\(([^)]+)\)", read(page)))


def size_of(picture):
    return struct.unpack(">II", picture.read_bytes()[16:24])


def patched(program, diff):
    """Blank lines part the changes. One that takes nothing out goes at the end."""
    for change in diff.split("\n\n"):
        lines = change.splitlines()
        assert all(line[0] in "+-" for line in lines)
        old, new = ("".join(line[1:] + "\n" for line in lines if line[0] == sign) for sign in "-+")
        if old:
            assert program.count(old) == 1, f"the program does not hold once:\n{old}"
            program = program.replace(old, new)
        else:
            program += new
    return program


def rounds_to(number, quote):
    """A little over half a last digit is allowed. A whole number stands for six decimals."""
    place = Decimal(quote).as_tuple().exponent or -6
    return abs(float(number) - float(quote)) <= 0.6 * 10.0**place


def line_agrees(line, quote):
    name, _, value = line.partition(" = ")
    quoted_name, _, quoted_value = quote.partition(" = ")
    pieces, quoted = re.split(NUMBER, value), re.split(NUMBER, quoted_value)
    return (name == quoted_name and pieces[::2] == quoted[::2]
            and all(map(rounds_to, pieces[1::2], quoted[1::2])))


def agrees(lines, quotes):
    """A quoted line of `...` stands for one line or more."""
    if not lines or not quotes:
        return not lines and not quotes
    if quotes[0] == "...":
        return any(agrees(lines[skip:], quotes[1:]) for skip in range(1, len(lines) + 1))
    return line_agrees(lines[0], quotes[0]) and agrees(lines[1:], quotes[1:])


def replay(simc, name, text):
    """Runs the commands in a part of a page, and counts them."""
    program = read(FOLDER / name)
    count = 0
    for kind, block in blocks(text):
        if kind == "diff":
            program = patched(program, block)
        elif kind == "console":
            simc.write(name, program)
            assert block.startswith("$ ")
            for run in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
                command, *quotes = run.splitlines()
                assert command.split()[:3] == ["simc", "run", name]
                outcome = simc(*command.split()[1:])
                assert outcome.stderr == ""
                assert agrees(outcome.stdout.splitlines(), quotes), f"{command}\n{outcome.stdout}"
                count += 1
    return count


@each_lesson
def test_lesson_and_its_answer_run_as_quoted(simc, page):
    name = page.stem + ".sim"
    lesson, exercise = read(page).split("\n## Exercise\n")
    assert replay(simc, name, lesson) > 0

    drawn = {path.name: size_of(path) for path in simc.folder.glob("*.png")}
    assert drawn
    assert drawn == {picture: size_of(FOLDER / picture) for picture in pictures_shown(page)}

    question, answer = exercise.split("<summary>Answer</summary>")
    assert "?" in question
    assert replay(simc, name, answer) > 0


@each_lesson
def test_page_quotes_a_program_that_has_a_check(page):
    program = read(page.with_suffix(".sim"))
    quoted = [block for kind, block in blocks(read(page)) if kind == "sim"]
    assert quoted == [program], "run `make tutorial`"
    assert re.search(r"^[^#\n]*\bcheck ", program, re.MULTILINE)


def test_index_and_neighbours_link_the_lessons_in_order():
    listed = re.findall(r"^\| \[(.*?)\]\((.*?)\)", read(INDEX), re.MULTILINE)
    assert listed == [(read(page).splitlines()[0][2:], page.name) for page in LESSONS]
    for earlier, later in zip(LESSONS, LESSONS[1:]):
        assert re.search(rf"Next: \[.*\]\({later.name}\)", read(earlier))
        assert re.search(rf"Previous: \[.*\]\({earlier.name}\)", read(later))


def test_every_program_and_picture_belongs_to_a_lesson():
    assert [path.with_suffix(".md") for path in sorted(FOLDER.glob("*.sim"))] == LESSONS
    shown = set().union(*map(pictures_shown, LESSONS))
    assert {path.name for path in FOLDER.glob("*.png")} == shown


@pytest.mark.parametrize("quote, expected", [
    ("a = (0.667, 2) m\nb = 1.2e-05", True), ("...\nb = 1.23e-05", True),
    ("a = (0.666, 2) m\n...", False), ("a = (1, 2) m\n...", False),
    ("a = (0.667, 2) s\n...", False), ("...\nc = 1.2e-05", False),
    ("...\nb = 1.3e-05", False), ("a = (0.667, 2) m", False)])
def test_a_stale_quote_is_noticed(quote, expected):
    assert agrees(["a = (0.6666666667, 2) m", "b = 1.234e-05"], quote.splitlines()) == expected
