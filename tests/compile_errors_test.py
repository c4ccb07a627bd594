"""What the compiler says of a wrong program. « and » enclose what the caret must underline."""
import re

import pytest

SQUARE = "mesh m = grid((0, 0), (1, 1), divisions = (2, 2))\nfield u = lagrange(m, 1)\n"
LINE = "mesh n = grid(0, 1, divisions = 2)\nfield w = lagrange(n, 1)\n"


def solved(lines):
    return f"equation e {{\nlet v = test(u)\n{lines}\n}}\nsolve e"


NAMES = [
    ("param density = 1\nprint «densty»", "unknown name 'densty'", "did you mean 'density'?"),
    ("equation e { over m: dt(u)*test(u) = 0 }\nsolve transient(e, 1, 1, scheme = «rk4»)",
     "'scheme' may be euler, bdf2, crank_nicolson, newmark or alpha(rho)"),
    ("equation e { over m: u*test(u) = 0 }\nsolve staggered(e, relaxation = «anderson»)",
     "aitken, quasi_newton or a number"),
    ("mesh n = grid(0, 1, divisions = 2, cell = «hex»)", "hexahedron or prism"),
    ("field v = lagrange(m, 1, «vec»)", "vector, tensor, symmetric or a count"),
    ("print integral(u, m, rule = «lumped»)", "'rule' may be nodal"),
    (solved("over m: u*«dt(v)» = 0"), "a test function does not change in time"),
    (solved("over m: u*«old(grad(v)[0])» = 0"), "so it has no 'old'"),
    ("print «sqr»(2)", "did you mean 'sqrt'?"),
    ("print «later»\nlet later = 1", "declared on line 4"),
    ("if true { let a = 1 }\nprint «a»", "unknown name 'a'"),
    ("function f(a) = a + «bb»", "unknown name 'bb'"),
    ("function f(a = «bb») = a", "unknown name 'bb'"),
    ("function f(a, «a») = a", "already declared"),
    ("equation e(rate) { over m: «rat»*u*test(u) = 0 }", "did you mean 'rate'?"),
    ("var a = 1\nvar «a» = 2", "already declared, on line 3", "set a = ..."),
    ("function f(a) { var s = 0; for i in (1, 2) { let «s» = s + i }; return s }", "already"),
    ("material steel on m { k = 1 }\nprint «steel».k", "their own names"),
    ("material steel on m { k = 1; «k» = 2 }", "given twice"),
    ("print integral(1, m.«xmn»)", "did you mean 'xmin'?"),
    ("print integral(1, m.«zmin»)", "in 2D, so it has no side 'zmin'"),
    ("print integral(1, m[«7»])", "no group 7"),
    ("print integral(1, m, «degre» = 2)", "did you mean 'degree'?"),
    ("import «nowhere»", "nowhere.sim"),
]
CALLS = [
    ('equation e { over m: u*test(u) = 0 }\nsolve harmonic(e, frequency = «"high"»)',
     "but this is a text"),
    ("function f(a, b) = a\nprint «f(1)»", "needs its argument 'b'"),
    ("function f(a) = a\nprint f(1, «2»)", "at most 1 argument"),
    ("function f(a) = a\nprint f(1, a = «2»)", "given twice"),
    ("function f(a) = a «+» (1, 2)\nprint f(1)", "program.sim:4:7: note: called from here"),
    ("function «f»(a) { let b = a }\nprint f(1)", "without a 'return'"),
    ("function f(a) = «f(a)» + 1\nprint f(1)", "nested more than"),
    ("param p = 3\nfunction f(a) = if a < 1 then 1 else «f(a - 1)» + f(a - 2)\nprint f(p)",
     "known at compile time"),
    ("equation e(other) { use «other(other)» }\nsolve e(e)", "nested more than"),
    ("equation e(k) { over m: k*u*test(u) = 0 }\nsolve «e»", "needs its arguments"),
    ("print «u»(0.5, 0.5)", "at(u, position)"),
    ("print «sin»", "arguments in parentheses"),
    ("function f(a) { if «a > 0» { return 1 }; return 2 }\nprint integral(f(x), m)",
     "if c then a else b"),
    ("function f() { for i in «range(1, 1e6)» { }; return 1 }\nprint f()", "too long"),
]
SHAPES = [
    ("print (1, 2) «+» (1, 2, 3)", "a vector of 2", "a vector of 3"),
    ("print (1, 2)«*»(1, 2)", "dot(a, b)"),
    ("print 1 «+» I", "a scalar", "a square matrix"),
    ("print «((1, 2), (3, 4))*(1, 2, 3)»", "sizes do not match"),
    ("print det(«(1, 2)»)", "square matrix"),
    ("print «((1, 2), 3)»", "items of this tuple differ"),
    ("let a = (1, 2)\nprint a[«2»]", "from 0 to 1, not 2"),
    ("let a = (x, 2)\nprint a[«2»]", "from 0 to 1, not 2"),
    ("print exp(«((1, 0), (0, 1))»)", "a scalar or a vector"),
    ("print integral(«div(u)», m)", "'div' in 2D"),
    ("print integral(«z», m)", "has no 'z'"),
    ("print integral(grad(u) «+» dt(u), m)", "shapes differ"),
    ("let a = 0\nprint (1, 2) «+» diff(3*a, a)", "shapes differ"),
    ("print (1, 2)[«0»]", "name the tuple"),
    ("print at(«x», (1, 2, 3))", "no mesh in 3D"),
    ("print at(u, «(1, 2, 3)»)", "2 coordinates"),
    ("var a = 1\nset a = «(1, 2)»", "expected a scalar"),
    ("param p = 1\nprint «if p > 0 then 1 else (1, 2)»", "branches differ"),
    ("material a on m { k = «1» }\nmaterial b on m { k = (1, 2) }\nprint integral(k, m)", "vector"),
    ("print «u»", "varies from place to place"),
    ("for i in range(1, «u») { }", "varies from place to place"),
    (LINE + "print integral(«w», m)", "lives on the mesh 'n', but is used on 'm'"),
    ("print integral(1, «m + m.xmin»)", "different dimensions"),
    ("print integral(diff(x^2, «x»), m)", "grad(...)"),
    ("param shape = «triangle»", "'const'"),
    ("param p = 1\nfield f = lagrange(m, «p»)", "known at compile time"),
    ("param p = 1\nconst c = «2*p»", "known at compile time"),
]
# Outside a mesh `I` has no size, so none of these has a value to go on with.
UNSIZED = [
    ("print «I»", "what size 'I' has"),
    ("solve «tr(I)»", "expected an equation"),
    ("mesh k = «tr(I)»", "grid(...)"),
    ("field f = «tr(I)»", "lagrange("),
    ("region r = «tr(I)»", "expected a region"),
    ("print integral(1, m[«tr(I)»])", "compile time"),
    ("let a = tr(I)\nprint integral(1, a.«xmin»)", "no member"),
    ("print dofs(«tr(I)»)", "not a field"),
    ("set «tr(I)» = 1", "cannot be given a value"),
    (solved("over m, degree = «tr(I)»: u*v = 0"), "compile time"),
    (solved("over m: u*v = 0\nuse «tr(I)»"), "expected an equation"),
    (solved("over m: u*v = 0\nfix u = 1 on «tr(I)»"), "expected a region"),
]
STATEMENTS = [
    ("const c = 1\nset «c» = 2", "'const'"),
    ("param a = 1\nlet b = a\nset «b» = 2", "'b' comes from a 'let'"),
    ("for i in range(1, 3) { set «i» = 2 }", "'for'"),
    ("set «iterations» = 2", "built-in"),
    ("var a = 1\nfunction f() { set «a» = 2; return 1 }", "'var' of this function"),
    ("function f() { var a = 1; function g() { set «a» = 2; return 1 }; return g() }", "'var'"),
    ("const n = 3\nfor i in «n» { print i }", "range(1, n)"),
    ("for cell in «m» { print integral(1, cell) }", "this is a region"),
    ("function f(a) { return a; «return» 2*a }", "never reached"),
    ("«break»", "in a loop"),
    ("«over» m: u*test(u) = 0", "in an equation"),
    ("function f(a) { «print» a; return a }", "outside equations and functions"),
    ("if true { «param» p = 1 }", "outside any block"),
    ("for i in (1, 2) { «material» a on m { k = i } }", "outside loops"),
    ("check true within «1»", "needs a comparison"),
    ('write «"u.txt"»: u', ".vtu"),
    (solved("over m: u*v + «u» = 0"), "the term 'u' has no test function"),
    (solved("over m: u*v + «dt(u)» = 0"), "no test function"),
    (solved("over m: u*v = «1»"), "no test function"),
    (solved("over m: «v*v» = 0"), "not linear"),
    (solved("over m: «grad(u)*v» = 0"), "must be a scalar"),
    (solved("over m: u*v = 0\nfix u = «v» on m.xmin"), "only in an 'over' line"),
    (solved("over m: u*v = 0\nfix «2*u» = 1 on m.xmin"), "cannot be given a value"),
    (solved("over m: k*u*v = 0").replace("k", "«k»") + "\nmaterial a on m { k = 1 }", "so far"),
    ("equation e { }\nsolve «e»", "no unknown"),
]
# The checker keeps quiet while it cannot tell whether code will be used as it is.
WITHHELD = [
    ("equation unsolved { over m: (u «+» grad(u))*test(u) = 0 }", "shapes differ"),
    ("let q = x «+» grad(u)\n" + solved("over m: q*v = 0"), "shapes differ"),
    ("let q = if x < 1 then u «+» (1, 2) else 0\nprint integral(q, m)", "shapes differ"),
    ("function f(a) { let unused = a «+» X; return a }\nlet q = f(x)\n" + solved("over m: q*v = 0"),
     "shapes differ"),
    ("let q = x «+» X\nfor i in (1, 2) { print integral(i*q, m) }", "shapes differ"),
    ("equation e { over m: (x «+» X)*test(u) = 0 }\nfor i in (1, 2) { solve e }", "shapes differ"),
    ("for i in range(1, 900) { for j in range(1, 900) { for k in range(1, 900) { print «l» } } }",
     "unknown name 'l'"),
    ("for i in (0, 1) { field f = lagrange(m, «i») }", "not 0"),
]
LATER = [(program, "does not support") for program in [
    "field f = «hermite»(m, 3)",
    "field f = «bspline»(m, 2)",
]]


def errors_in(outcome):
    return re.findall(r"^\S+: error: .*", outcome.stderr, re.MULTILINE)


def cases(*tables, marks=()):
    return [pytest.param(row[0], row[1:], id=row[0], marks=marks)
            for table in tables for row in table]


@pytest.mark.parametrize("marked, words",
                         cases(NAMES, SHAPES, STATEMENTS, LATER)
                         + cases(CALLS, UNSIZED, WITHHELD, marks=pytest.mark.sanitize))
def test_a_fault_is_reported_once_under_its_cause(simc, marked, words):
    before, cause, after = re.split("[«»]", SQUARE + marked)
    program = before + cause + after
    line, column = before.count("\n"), len(before.rpartition("\n")[2])
    outcome = simc.check(program, status=2)
    place, excerpt, caret = outcome.stderr.splitlines()[:3]
    assert len(errors_in(outcome)) == 1, outcome.stderr
    assert place.startswith(f"program.sim:{line + 1}:{column + 1}: error: "), outcome.stderr
    assert excerpt == "    " + program.splitlines()[line]
    assert caret == "    " + " " * column + "^" + "~" * (len(cause) - 1)
    for word in words:
        assert word in outcome.stderr


def test_independent_faults_are_all_reported_and_their_effects_are_not(simc):
    outcome = simc.check("""\
        mesh m = gird((0, 0), (1, 1), divisions = 2)
        field u = lagrange(m, 1)
        let a = (1, 2) + 3
        material steel on m.left { k = a }
        equation e { over m: k*u*test(u) = a; fix u = b on m.xmin }
        solve e
        print at(u, (0, 0)), a, c
        write "u.vtu": u
        """, status=2)
    assert [error.split(":")[1] for error in errors_in(outcome)] == ["1", "3", "5", "7"]


def test_a_derivative_by_a_name_that_is_not_used_gets_a_warning(simc):
    program = SQUARE + "let g = grad(u)\nprint integral(diff(dot({0}, {0}), g), m)"
    assert simc.check(program.format("g")).stderr == ""
    assert "4:16: warning: this is 0" in simc.check(program.format("grad(u)")).stderr


def test_an_error_in_a_module_names_the_module_and_the_call(simc):
    simc.write("law.sim", "function twice(a) = a + (1, 2)\n")
    stderr = simc.check("import law\nprint law.twice(1), law.twise(1)", status=2).stderr
    assert "law.sim:1:23: error: the shapes differ" in stderr
    assert "program.sim:2:7: note: called from here" in stderr
    assert "did you mean 'twice'?" in stderr


def test_an_error_in_the_library_is_reported_at_the_users_call(simc):
    program = """import heat
        mesh m = grid(0, 1 [m], divisions = 2)
        field T = lagrange(m, 1, unit = [K])
        equation e { use heat.convection(T, m.xmin, h = 5 [W/(m^2*K)], ambient = 20) }"""
    stderr = simc.check(program, status=2).stderr
    assert stderr.startswith("program.sim:4:26: error: the units of the terms differ")
    assert re.search(r"heat.sim:\d+:\d+: note: it arises here", stderr)
    stderr = simc.run("import signal\nparam period = 0\nprint signal.sine(1, period)",
                      status=3).stderr
    assert stderr.startswith("program.sim:3:7: error: this value is not finite")
    assert re.search(r"signal.sim:\d+:\d+: note: it arises here", stderr)


def test_a_complex_extreme_is_reported_where_it_is_taken(simc):
    program = SQUARE + """equation e { over m: (dt(u) + u - 1)*test(u) = 0 }
solve harmonic(e, frequency = 1) { print maximum(u, m) }"""
    assert simc.run(program, status=2).stderr.startswith(
        "program.sim:4:50: error: this value is complex")


def test_modules_may_not_import_each_other(simc):
    simc.write("a.sim", "import b\n")
    simc.write("b.sim", "import a\n")
    assert "imports itself" in simc.check("import a", status=2).stderr
