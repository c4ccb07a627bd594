"""const, param, let, var, names and modules."""
import pytest

pytestmark = pytest.mark.sanitize

CONSTS = """\
    const n = 2
    const cells = n^2
    const shape = quadrilateral
    const label = "plain"
    const direction = (1, 0)
    mesh m = grid((0, 0), (1, 1), divisions = n, cell = shape)
    print cells, label, direction, is_triangle = shape == triangle
    print inner_length = integral(1, interior(m))
    """


def test_consts_keep_their_values_without_definitions(simc):
    assert simc.run(CONSTS).values == {
        "cells": 4, "label": "plain", "direction": (1, 0), "is_triangle": 0, "inner_length": 2}


def test_definitions_override_numbers_words_texts_and_tuples(simc):
    values = simc.run(CONSTS, "-D", "n=1", "-Dn=3", "-D", "shape=triangle", "-D", "label=a b",
                      "-D", "direction=(0, -1, 2)").values
    assert values == {"cells": 9, "label": "a b", "direction": (0, -1, 2), "is_triangle": 1,
                      "inner_length": pytest.approx(4 + 3 * 2**0.5)}


@pytest.mark.parametrize("definition, words", [
    ("shap=triangle", "did you mean 'shape'?"),
    ("shape=triangel", "did you mean 'triangle'?"),
    ("n=2 +", "-D n:1:"),
    ("p=1", "it is a param"),
])
def test_a_wrong_definition_is_refused(simc, definition, words):
    assert words in simc.check(CONSTS + "param p = 0", "-D", definition, status=2).stderr


def test_params_are_read_at_run_time(simc):
    simc(simc.write("p.sim", """\
        param a = 1
        param twice = 2*a
        param v = (1, 2)
        param K = ((1, 0), (0, 1))
        param name = "one"
        print a, twice, w = K*v, name, is_two = name == "two"
        """))
    assert simc.execute("./p").values == {
        "a": 1, "twice": 2, "w": (1, 2), "name": "one", "is_two": 0}
    assert simc.execute("./p", "a=-2.5e1", "v=3,4", "K=((0, 1), (2, 0))", "name=two").values == {
        "a": -25, "twice": -50, "w": (4, 6), "name": "two", "is_two": 1}
    assert simc.execute("./p", "twice=7", "v=(0, 1)").values["twice"] == 7
    for wrong in ["a=", "a=one", "a=1,5", "a=nan", "a=1 2", "v=1", "v=1,2,3", "K=1,0,0,1"]:
        assert f"'{wrong[0]}' needs" in simc.execute("./p", wrong, status=2).stderr
    assert "did you mean 'twice'?" in simc.execute("./p", "twise=1", status=2).stderr


def test_a_let_follows_and_a_var_keeps(simc):
    assert simc.run("""\
        param a = 1
        let follows = 10*a
        var keeps = 10*a
        var v = (1, 2)
        var A = ((1, 2), (3, 4))
        var label = "a"
        set a = 2
        set v = (v[1], v[0])
        set A[1] = v
        set A[0, 1] = 0
        set label = label + a
        set t = 3
        print follows, keeps, v, A, label, t
        """).values == {"follows": 20, "keeps": 10, "v": (2, 1), "A": ((1, 0), (2, 1)),
                        "label": "a2", "t": 3}


def test_meshes_regions_and_fields_follow_set(simc):
    outcome = simc.run("""\
        param n = 2
        param length = 2
        var edge = 1
        mesh m = grid(0, length, divisions = n)
        region near = where(m, x < edge)
        field u = lagrange(m, 2)
        set u = x^2
        for round in range(1, 3) {
          print state = (dofs(u), integral(1, near), integral(u, m), integral(u, point(m, edge)))
          if round == 1 { set n = 4; set edge = 0.5 } else { set length = 1 }
        }
        """)
    assert outcome.series("state") == [
        pytest.approx(state) for state in [(5, 1, 8 / 3, 1), (9, 0.5, 8 / 3, 0.25),
                                           (9, 0.5, 1 / 3, 0.25)]]


def test_a_users_name_hides_a_built_in(simc):
    assert simc.run("""\
        let built_in = sin(pi/2)
        const pi = 3
        function sin(a) = 2*a
        let ρ_μ = 5
        param x = 7
        var step = 1
        let table = 4
        mesh m = grid(0, 1, divisions = 1)
        if true { let ρ_μ = 6; print inner = ρ_μ }
        print built_in, own = sin(pi), ρ_μ, sum = integral(x + X[0], m) + step + table
        """).values == {"inner": 6, "built_in": 1, "own": 6, "ρ_μ": 5, "sum": 12.5}


def test_a_module_lends_its_names(simc):
    simc.write("models/base.sim", "const power = 1\nprint loaded = 1\n")
    simc.write("models/rod.sim", """\
        import base
        param load = 2
        function stiffness(k) = k^base.power
        equation tension(u, R, k = 1) {
          over R: stiffness(k)*dot(grad(u), grad(test(u))) = load*test(u)
        }
        """)
    program = simc.write("models/main.sim", """\
        import rod
        import base
        let load = 100
        mesh m = grid(0, 1, divisions = 2)
        field u = lagrange(m, 2)
        equation e {
          use rod.tension(u, m, k = 2)
          fix u = 0 on m.xmin
        }
        solve e
        print tip = at(u, 1)
        set rod.load = 16
        solve e
        print tip = at(u, 1)
        """)
    outcome = simc.run(program, "-D", "base.power=2", "rod.load=8")
    assert outcome.series("loaded") == [1]
    assert outcome.series("tip") == pytest.approx([1, 2])


FOLLOWERS = """
param L = 1
param h = L/10
param size = (L, 2*L)
param stem = "a"
param name = stem + ".csv"
set L = 2
print first = h, slope = diff(h^2, h)
set size[0] = 7
set h = h + 1
set L = 3
set stem = "b"
print second = h, size, name
"""


def test_a_param_follows_its_default_until_it_is_given_a_value(simc):
    assert simc.run(FOLLOWERS).values == {
        "first": 0.2, "slope": 0.4, "second": 1.2, "size": (7, 4), "name": "b.csv"}
    assert simc.run(FOLLOWERS, "h=5", "name=c").values == {
        "first": 5, "slope": 10, "second": 6, "size": (7, 4), "name": "c"}


def test_a_count_may_be_a_quotient_that_rounding_has_lowered(simc):
    outcome = simc.run("""
        param h = 0.1
        check 0.3/h < 3
        mesh m = grid(0, 0.3, divisions = 0.3/h)
        field u = lagrange(m, 1)
        print nodes = dofs(u)
        for i in range(0, 0.3/h) { print i }
        """)
    assert (outcome.values["nodes"], outcome.series("i")) == (4, [0, 1, 2, 3])
