"""No program, however wrong or large, makes the compiler crash or hang."""
import random
import re

import pytest

PROGRAMS = ["""\
const order = 2
param k = 1.5
param name = "out"
mesh m = grid((0, 0), (2, 1), divisions = (2, 1), cell = triangle)
region hot = where(m, x < 1) + m - m
field u = lagrange(m, order)
material a on m { c = k*I; s = 1 + u^2 }
function flux(f, scale = 1) = -scale*c*grad(f)
equation heat(f, R) {
  let v = test(f)
  over R, degree = 2: -dot(flux(f), grad(v)) = v/s
  for side in (m.xmin, m["xmax"]) { fix f = y on side }
}
solve steady(heat(u, m), tolerance = 1e-8) { print iterations }
var total = integral(if x < 1 then u else 0, boundary(m))
check at(u, (0, 0)) == 0 within 1%
write name + ".csv", degree = 1: u, q = flux(u, scale = 2)
""", """\
function sum(terms, n) {
  var s = 0
  for i in range(0, n - 1) { if i > 2 { break } else { set s = s + terms[i] } }
  return s
}
function power(a, n) = if n < 1 then 1 else a*power(a, n - 1)
var A = ((1, 2), (3, 4))
for item in (1, "two", A) { print item }
for i in range(1, 2) { set A[0] = (i, power(2, i)); print sum(A, 2), inv(A + I) }
while det(A) < 0 and not tr(A) > 9 { set A = A + I; break }
check norm(dev(A)) > 0
""", """\
mesh m = grid(0, 1, divisions = 2)
mesh n = grid((0, 0), (1, 1), divisions = 1)
field p = lagrange(m, 1)
field u = lagrange(n, 1, vector)
let F = I + grad(u)
let W = inner(F, F)/2 - log(det(F))
equation solid { over n: variation(W, u) = 0; fix u[0] = 0 on n.xmin; fix u = 0 on n.ymin }
equation load { over point(n, (1, 1)): 0 = dot(mean(p, m)*X, test(u)) }
equation both { use solid + load }
set p = x/9
solve both
solve assembly(solid) { write "K.mtx": jacobian }
print reaction(u, n.ymin), maximum(norm(diff(W, F)), n), integral(normal, n.xmax), dofs(p)
"""]
TOKEN = r'"[^"\n]*"|\d[\w.]*(?:-\d+)?|\w+|[<>=!]=|\S|\n'
OTHER_WORDS = """I X z t tangent cell_size tensor symmetric interior interface frozen dt curl outer
    cross transpose sym max minimum true 1e308 0.5 tr(I) range(1,0) (x,u) (m,1) (1,)""".split()


def is_word(token):
    return token[0].isalnum() or token[0] == '"'


def mutant(generator):
    tokens = re.findall(TOKEN, generator.choice(PROGRAMS))
    keywords = {b for a, b in zip(["\n", *tokens], tokens) if a in "\n{;"}
    words = [i for i, token in enumerate(tokens) if is_word(token) and token not in keywords]
    for _ in range(generator.choice([1, 1, 2])):
        kind = generator.random()
        # Most changes keep to the grammar, so that they reach the passes behind the parser.
        i, j = generator.sample(range(len(tokens)) if kind < 0.15 else words, 2)
        if kind < 0.05:
            tokens[i] = ""
        elif kind < 0.3:
            tokens[i], tokens[j] = tokens[j], tokens[i]
        else:
            tokens[i] = tokens[j] if kind < 0.7 else generator.choice(OTHER_WORDS)
    return " ".join(tokens)


@pytest.mark.parametrize("program", PROGRAMS, ids=["heat", "control", "solid"])
def test_the_originals_are_right(simc, program):
    assert simc.run(" ".join(re.findall(TOKEN, program))).printed


@pytest.mark.sanitize
@pytest.mark.parametrize("seed", range(3))
def test_a_mutant_is_accepted_or_refused_with_a_place(simc, seed):
    generator = random.Random(seed)
    names = [simc.write(f"{i}.sim", mutant(generator)).name for i in range(400)]
    stderr = simc("check", *names, status=2).stderr
    errors = re.findall(r"^(\S*): error: ", stderr, re.MULTILINE)
    assert all(re.fullmatch(r"\d+\.sim:\d+:\d+", place) for place in errors)
    accepted = sorted(set(names) - {place.partition(":")[0] for place in errors})
    assert accepted
    for name in accepted[:3]:
        simc("run", name, status=None)


def chain(first, link, count):
    return "\n".join([f"let a0 = {first}",
                      *(f"let a{i + 1} = " + link.replace("@", f"a{i}") for i in range(count))])


@pytest.mark.parametrize("link, count, value", [
    ("@ + 1", 5000, 5000.5), ("@ + @", 300, 2.0**299), ("if @ > 0 then @ else -@", 300, 0.5)])
def test_long_chains_of_lets_are_computed(simc, link, count, value):
    program = f"""mesh m = grid(0, 1, divisions = 1)\n{chain("x", link, count)}
                  print value = integral(a{count}, m)"""
    assert simc.run(program).values["value"] == pytest.approx(value)


def test_a_long_chain_of_choices_is_folded(simc):
    program = chain("1", "if @ > 0 then @ + 1 else 0", 5000) + "\nprint a5000"
    assert simc.run(program).values == {"a5000": 5001}


@pytest.mark.sanitize
@pytest.mark.parametrize("program, words", [
    ("print " + "(" * 50000 + "1" + ")" * 50000, "nested"),
    ("print " + "-" * 50000 + "1", "nested"),
    ("if true {" * 50000 + "}" * 50000, "nested"),
    ("function f(a) { var s = a; for i in range(1, 60000) { set s = sin(s) }; return s }\n"
     "print f(1)", "nested"),
    (chain("1", "(@, @)", 100), "at most"),
    ("function f(n) = if n < 1 then 1 else f(n - 1) + f(n - 1)\nprint f(100)", "grows past"),
    ("equation e { }\n" + chain("e", "@ + @", 100) + "\nsolve a100", "grows past"),
    (chain('"text"', "@ + @", 100), "text"),
], ids=["parentheses", "signs", "blocks", "loop", "tuples", "calls", "equations", "texts"])
def test_what_is_too_large_is_refused(simc, program, words):
    assert words in simc.check(program, status=2).stderr.splitlines()[0]
