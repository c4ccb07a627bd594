"""Whole programs that check their own answers: tests/data/programs/."""
import pytest

from conftest import ROOT

PROGRAMS = ROOT / "tests/data/programs"


@pytest.mark.parametrize("program", sorted(PROGRAMS.glob("*.sim")), ids=lambda path: path.stem)
def test_a_program_passes_its_checks(simc, request, program):
    text = program.read_text(encoding="utf-8")
    assert "\ncheck " in text
    if "const meshes" in text:
        simc.run(program, "-D", f"meshes={request.getfixturevalue('data')}/meshes/")
    else:
        simc.run(program)
