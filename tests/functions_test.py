"""Functions, and equations with parameters."""
import pytest

pytestmark = pytest.mark.sanitize

SQUARE = "mesh m = grid((0, 0), (1, 1), divisions = 2)\nfield u = lagrange(m, 2)\n"


def test_arguments_go_by_position_name_and_default(simc):
    assert simc.run("""\
        let c = 100
        function f(a, b = 2*a, c = 0) = (a, b, c)
        function outer_name() = c
        function shadowing(c) = outer_name() + c
        function twice(a) = a + a
        print p = f(1), q = f(1, 5), r = f(c = 3, a = 2), s = shadowing(1)
        print v = twice((1, 2)), A = twice(I)*((1, 2), (3, 4))
        """).values == {"p": (1, 2, 0), "q": (1, 5, 0), "r": (2, 4, 3), "s": 101, "v": (2, 4),
                        "A": ((2, 4), (6, 8))}


def test_bodies_are_carried_out_at_compile_time(simc):
    assert simc.run("""\
        function polynomial(coefficients, a) {
          var sum = 0
          for c in coefficients { set sum = sum*a + c }
          return sum
        }
        function first_above(values, limit) {
          for value in values { if value > limit { return value } }
          return -1
        }
        function triangle_number(n) {
          var sum = 0
          for i in range(1, 100) {
            if i > n { break }
            for j in range(1, i) { set sum = sum + 1 }
          }
          return sum
        }
        function size(n) {
          if n < 10 { return "small" } else if n < 100 { return "medium" } else { return "large" }
        }
        param a = 3
        print p = polynomial((2, 0, -1), a), q = first_above((1, 5, 9), 2)
        print r = first_above((1), 2), s = triangle_number(4), word = size(50)
        """).values == {"p": 17, "q": 5, "r": -1, "s": 10, "word": "medium"}


def test_recursion_ends_on_constants_wherever_it_is_used(simc):
    outcome = simc.run(SQUARE + """
        function fibonacci(n) = if n < 2 then n else fibonacci(n - 1) + fibonacci(n - 2)
        function power(a, n) { if n == 0 { return 1 }; return a*power(a, n - 1) }
        for i in range(1, 6) { print f = fibonacci(i) }
        let source = power(x, 2)*fibonacci(5)
        equation e { over m: u*test(u) = source*test(u) }
        solve e
        print value = at(u, (0.2, 0)), half = integral(if x < 0.5 then source else 0, m)
        """)
    assert outcome.series("f") == [1, 1, 2, 3, 5, 8]
    assert outcome.values["value"] == pytest.approx(0.2)
    assert outcome.values["half"] == pytest.approx(5 / 24)


def test_functions_fields_and_regions_are_arguments(simc):
    assert simc.run(SQUARE + """
        mesh rod = grid(0, 2, divisions = 1)
        function compose(f, g, a) = f(g(a))
        function square(a) = a^2
        function scaled(factor) { function f(a) = factor*a; return f }
        function average(e, R) = integral(e, R)/integral(1, R)
        function right(of) = of.xmax
        function size(f) = dofs(f)
        function slope(f, a) = diff(f(a), a)
        function sum_of(v) {
          var sum = 0
          for i in range(0, tr(I) - 1) { set sum = sum + v[i] }
          return sum
        }
        set u = x*y
        print a = compose(sqrt, square, -3), b = scaled(2)(4), c = average(u + y, right(m))
        print d = size(u), e = slope(square, 0), f = slope(exp, 0), g = integral(sum_of(X), m)
        print across_meshes = integral(x*average(u, m), rod)
        """).values == pytest.approx(
            {"a": 3, "b": 8, "c": 1, "d": 25, "e": 0, "f": 1, "g": 1, "across_meshes": 0.5})


def test_a_var_keeps_its_identity_after_the_loop_that_set_it(simc):
    assert simc.run(SQUARE + """
        equation e {
          var strain = 0
          var energy = 0
          for i in (1, 2) { set strain = strain + u; set energy = strain^2 }
          over m: (diff(energy, strain) - 8)*test(u) = 0
        }
        solve e
        print value = mean(u, m)
        """).values == {"value": 2}


def test_equations_take_arguments_and_unroll(simc):
    outcome = simc.run(SQUARE + """
        field w = lagrange(m, 2)
        equation projection(f, onto) { over m: (f - onto)*test(f) = 0 }
        equation laplace(f, conditions, source = 0) {
          over m: dot(grad(f), grad(test(f))) = 0
          if source != 0 { over m: 0 = source*test(f) }
          for condition in conditions { fix f = condition[1] on condition[0] }
        }
        equation through_own_field(f) {
          field own = lagrange(m, 2)
          use projection(own, x^2)
          use projection(f, 3*own)
        }
        equation both { for f in (u, w) { use projection(f, y) } }
        let middle = (0.5, 0.5)

        solve laplace(u, ((m.xmin, x + 1), (m.xmax, 3*x)), source = 8)
        print value = at(u, middle)
        solve through_own_field(u)
        print value = at(u, middle)
        solve both
        print value = at(u + w, middle)
        coupling pair = projection(u, x) + projection(w, u + 1)
        solve pair
        print value = at(w, middle)
        """)
    assert outcome.series("value") == pytest.approx([3, 0.75, 1, 1.5])


def test_a_function_can_ask_for_sizes_and_degrees_as_constants(simc):
    assert simc.run(SQUARE + """\
        function last(a) = if size_of(a) == 0 then a else last(a[size_of(a) - 1])
        field finer = lagrange(m, degree_of(u) + 1, vector)
        set finer = X
        print corner = last(((1, 2, 3), (4, 5, 6))), slope = mean(last(grad(finer)), m)
        print identity = size_of(2*I), nodes = dofs(finer)/2
        """).values == pytest.approx({"corner": 6, "slope": 1, "identity": 0, "nodes": 49})
