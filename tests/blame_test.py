"""A value that is not finite is traced to its operation, and to the line that needs it."""
import re

import pytest

PROGRAM = """mesh m = grid((0, 0), (1, 1), divisions = 4)
field u = lagrange(m, 1)
let source = {}
equation e {{
  over m: (1 + sqrt(1 + u^2))*dot(grad(u), grad(test(u))) = test(u)
  over m: source*test(u) = 0
  fix u = 0 on m.xmin
}}
solve e
"""


@pytest.mark.sanitize
@pytest.mark.parametrize("source, words", [
    ("2 + log(x - 0.5)", "the argument of 'log'"),
    ("2 + sqrt(u)", "the derivative of this is not finite"),
])
def test_the_second_of_two_lines_in_one_kernel_is_named(simc, source, words):
    errors = simc.run(PROGRAM.format(source), status=3).stderr
    assert re.findall(r"^program.sim:(\d+:\d+): (\w+)", errors, re.MULTILINE) == [
        ("3:18", "error"), ("6:3", "note")]
    assert words in errors
