"""Syntax errors and encodings, as a user meets them."""
import pytest

pytestmark = pytest.mark.sanitize


def test_an_error_shows_its_place_a_caret_and_a_hint(simc):
    outcome = simc.check("let ρ = 2\nlet m = ρ**3\n", status=2)
    assert outcome.stdout == ""
    assert outcome.stderr == ("program.sim:2:10: error: '**' is not part of the language\n"
                              "    let m = ρ**3\n"
                              "             ^~\n"
                              "hint: a power is written with '^', as in x^2\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_way_a_file_is_saved_does_not_move_an_error(simc, encoding, line_end):
    path = simc.folder / "saved.sim"
    path.write_bytes(line_end.join(["let μ = 1", "", "let ν = (μ"]).encode(encoding))
    assert "saved.sim:3:9: error: this '(' is never closed" in simc.check(path, status=2).stderr


def test_a_nul_is_an_error_even_in_a_comment(simc):
    assert "NUL" in simc.check("let a = 1 # one\0two\n", status=2).stderr
