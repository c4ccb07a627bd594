"""print and check."""
import json

import pytest

pytestmark = pytest.mark.sanitize


def test_print_writes_one_item_a_line_with_ten_digits(simc):
    assert simc.run("""\
        param zero = 0
        let name = "plate"
        print third = 1/3, large = 1e20/3, whole = 1234567890, -zero
        print v = (1, 2.5), A = ((1, 2), (3, 4)), range(1, 3)
        print "a \\"heading\\"", name, (1 +   # the sum
           2)
        """).stdout.splitlines() == [
        "third = 0.3333333333", "large = 3.333333333e+19", "whole = 1234567890", "-zero = 0",
        "v = (1, 2.5)", "A = ((1, 2), (3, 4))", "range(1, 3) = (1, 2, 3)", 'a "heading"',
        "name = plate", "(1 + 2) = 3"]


def test_json_holds_every_digit_and_a_list_for_a_name_that_repeats(simc):
    outcome = simc.run("""\
        param text = ""
        print "heading"
        print third = 1/3, A = ((1, 2), (3, 4)), text, ρ = 1, "a" == "b"
        for i in range(1, 1) { print i }
        print ρ = 2
        print 1/(text == "")
        """, "--json", 'text=a"\\\n\tμ', status=3)
    assert json.loads(outcome.stdout) == {
        "third": 1 / 3, "A": [[1, 2], [3, 4]], "text": 'a"\\\n\tμ', "ρ": [1, 2], '"a" == "b"': 0,
        "i": [1]}


CHECKS = {
    "a == 100": True, "a == 100.001": False, "a != 100": False, "a < 100": False, "a <= 100": True,
    "a > 99": True, "a >= 101": False, "a == 100.4 within 0.5": True,
    "a == 100.6 within 0.5": False, "a == 50 within 60%": False, "50 == a within 60%": True,
    "-a == -101 within 1%": True, "a < 99.9 within 0.2": True, "a > 101 within 0.2": False,
    "a != 100.1 within 0.2": False, "(a, 1) == (100, 1)": True, "(a, 1) == (100, 2)": False,
    "(a, 1) == (100, 1.1) within 0.2": True, "(a, 1) == (100, 1.3) within 0.2": False,
    "(a - 100, 0) == 0": True, "((a, 0), (0, a)) == 100*I": True, "a > 1 and a < 2": False,
    "not a < 2": True, '"x" + a == "x100"': True, '"x" == "y"': False, "line == line": True,
}


def test_a_failed_check_is_reported_and_the_run_goes_on(simc):
    lines = ["param a = 100", *(f"check {check}" for check in CHECKS), "print finished = 1"]
    outcome = simc.run("\n".join(lines), status=1)
    assert outcome.values == {"finished": 1}
    for line, (check, holds) in enumerate(CHECKS.items(), start=2):
        assert (f"program.sim:{line}:1: check failed" not in outcome.stderr) == holds, check
    assert ("the left side is 100 and the right side is 100.6; they differ by 0.6, and the "
            "tolerance is 0.5\n    check a == 100.6 within 0.5\n") in outcome.stderr
