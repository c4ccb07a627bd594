"""What is said of a geometry that cannot be meshed."""
import pytest

FAULTS = [
    ("disk(0, 1) - disk(0, 2)", "this difference is empty"),
    ("disk(0, 1)*disk((5, 0), 1)", "do not overlap"),
    ("polygon((0, 0), (1, 1), (1, 0), (0, 1))", "crosses itself"),
    ("outline(spline((0, 0), (2, 1), (2, -1), (-2, 1.2), (-2, -1), (0, 0)))", "crosses itself"),
    ("polygon((0, 0), (2, 0), (1, 1), (2, 2), (0, 2), (1, 1))", "twice through one point"),
    ("polygon((0, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0))", "one plane"),
    ("disk(0, -1)", "a radius must be positive, not -1"),
    ("rectangle((0, 0), (1, 0))", "no area"),
    ("arc((0, 0), (1, 1), (2, 2))", "one line"),
    ("revolve(rectangle((-1, 0), (2, 1)))", "one side of the axis"),
    ("extrude(disk(0, 1), (1, 0, 0))", "sweeps nothing out"),
    ("extrude(disk(0, 1), 1, layers = 2.5)", "whole number"),
    ("mapped(disk(0, 1), 3)", "four sides"),
    ("mapped(rectangle(0, (1, 1)), 1e5)", "the limit is 50 million"),
]
SIZES = [
    ("0", "the size must be positive, but is 0"),
    ("x - 0.5", "must be positive"),
    ("0.1 + sqrt(x - 0.5)", "not a number at ("),
    ("1e-5", "the limit is 50 million"),
    ("if x < 0.5 then 1e-5 else 0.1", "the limit is 50 million"),
    ("0.3*abs(x - 0.3)", "too small"),
]
PARTS = [
    ("a = disk(0, 1)\nb = line((5, 5), (6, 6))", "2:1", "'b' lies outside"),
    ("a = disk(0, 1)\nb = disk(0, 2)", "5:19", "'m.a' is empty"),
    ("a = extrude(disk(0, 1), 1, layers = 2)\nb = ball(0, 0.5)", "1:14", "cannot have layers"),
    ("a = mapped(rectangle(0, (1, 1)), 2)\nb = line((0.2, 0.5), (0.7, 0.5))", "1:18", "cuts"),
    ("a = mapped(rectangle(0, (1, 1)), 2)\nb = mapped(rectangle(0, (-1, 1)), 3)", "2:5",
     "3 divisions on a side where its neighbour has 2"),
]
TEXTS = [
    ("geometry g { r = 1 }", "a part is a shape or a position"),
    ("geometry g { a = disk(0, 1); a = disk(0, 2) }", "already declared"),
    ("geometry g { a = disk(0, 1) }\nprint a", "unknown name 'a'"),
    ("geometry g { a = disk(0, 1) - circle(0, 0.5) }", "cannot take a curve from a surface"),
    ("geometry g { a = disk(0, 1) + (1, 0) }", "translate(shape, by)"),
    ("geometry g { a = ball((0, 0), 1) }", "expected 3 coordinates"),
    ("geometry g { a = polygon((0, 0), (1, 1)) }", "at least three points"),
    ("geometry g { a = disk(0, x) }", "varies from place to place"),
    ("geometry g { a = disk(0, 1 [s]) }", "the unit m"),
    ("geometry g { a = extrude(ball(0, 1), 1) }", "cannot be swept"),
    ("geometry g { a = rotate(mapped(rectangle(0, (1, 1)), 2), 1) }", "the last step"),
    ("mesh m = generate(disk(0, 1 [m]), size = 0.1)", "the unit m"),
    ("mesh m = generate(disk(0, 1), order = 3)", "from 1 to 2"),
    ("mesh m = generate(disk(0, 1), cell = hexahedron)", "triangle or quadrilateral"),
    ("mesh m = generate(ball(0, 1), cell = prism)", "prisms come from layers"),
    ("mesh m = generate(disk(0, 1), size = cell_size)\nprint integral(1, m)", "may depend on X"),
    ("geometry g { steel = disk(0, 1) }\nmesh m = generate(g)\nprint integral(1, m.stel)",
     "did you mean 'steel'?"),
]


def expect(outcome, place, words):
    assert outcome.stderr.startswith(f"program.sim:{place}: error: "), outcome.stderr
    assert words in outcome.stderr and outcome.stdout == ""


def test_faults_of_shapes_and_sizes(simc):
    """One program holds them all, since compiling takes longer than refusing."""
    cases = [(f"generate(\n{shape})", words) for shape, words in FAULTS]
    cases += [(f"generate(rectangle(0, (1, 1)), size =\n{size})", words) for size, words in SIZES]
    simc.write("program.sim", "param case = 0\n" + "".join(
        f"if case == {i} {{ mesh m = {recipe}; print integral(1, m) }}\n"
        for i, (recipe, _) in enumerate(cases)))
    simc("program.sim")
    for i, (_, words) in enumerate(cases):
        expect(simc.execute("./program", f"case={i}", status=2), f"{2 * i + 3}:1", words)


@pytest.mark.parametrize("parts, place, words", PARTS)
def test_faults_between_parts(simc, parts, place, words):
    program = f"geometry g {{ {parts}\n}}\nmesh m = generate(g)\nprint integral(1, m.a)"
    expect(simc.run(program, status=2), place, words)


@pytest.mark.parametrize("program, words", TEXTS)
def test_faults_that_the_text_shows(simc, program, words):
    stderr = simc.check(program, status=2).stderr
    assert words in stderr and stderr.count("error: ") == 1, stderr
