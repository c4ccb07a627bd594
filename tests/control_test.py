"""for, while and if among the statements of a program."""
import math

import pytest

pytestmark = pytest.mark.sanitize


def test_for_runs_over_ranges_and_tuples(simc):
    outcome = simc.run("""\
        param n = 2
        for i in range(-1, 1) { print a = i }
        for i in range(1, n) { set n = 10; print b = i }
        for i in range(1, 0) { print never = i }
        for row in ((1, 2), (3, n)) { for item in row { print c = item } }
        for item in (1, "two", (3, 4)) { print d = item }
        for f in (sqrt, abs) { print e = f(4) }
        let names = ("p", "q")
        for i in range(0, 1) { print g = names[i] + i }
        var sum = 0
        for i in range(1, 100000) { set sum = sum + i }
        print sum
        """)
    assert outcome.printed == [
        ("a", -1), ("a", 0), ("a", 1), ("b", 1), ("b", 2), ("c", 1), ("c", 2), ("c", 3), ("c", 10),
        ("d", 1), ("d", "two"), ("d", (3, 4)), ("e", 2), ("e", 4), ("g", "p0"), ("g", "q1"),
        ("sum", 5000050000)]


def test_for_runs_over_regions_fields_and_formulas(simc):
    outcome = simc.run("""\
        mesh m = grid((0, 0), (2, 1), divisions = 1)
        field u = lagrange(m, 1)
        field w = lagrange(m, 2)
        let fields = (u, w)
        let formulas = (1, x, x*y)
        for side in (m.xmin, m.ymin) { print length = integral(1, side) }
        for f in fields { set f = x; print size = dofs(f) }
        for f in formulas { print moment = integral(f, m) }
        for pair in ((m.xmax, u*y), (m.ymax, x^2)) { print part = integral(pair[1], pair[0]) }
        for p in range(3, 6) { print power = integral(y^p, m) }
        """)
    assert outcome.series("length") == [1, 2]
    assert outcome.series("size") == [4, 9]
    assert outcome.series("moment") == [2, 2, 1]
    assert outcome.series("part") == pytest.approx([1, 8 / 3])
    assert outcome.series("power") == pytest.approx([2 / 4, 2 / 5, 2 / 6, 2 / 7])


def test_break_leaves_the_innermost_loop(simc):
    outcome = simc.run("""\
        param last = "b"
        for word in ("a", "b", "c") {
          for i in range(1, 5) {
            if i == 3 { break }
            print seen = word + i
          }
          if word == last { break }
        }
        var n = 27
        var steps = 0
        while true {
          if n == 1 { break } else if mod(n, 2) == 0 { set n = n/2 } else { set n = 3*n + 1 }
          set steps = steps + 1
        }
        while steps > 1000 { print never = 1 }
        print steps
        """)
    assert outcome.printed == [("seen", "a1"), ("seen", "a2"), ("seen", "b1"), ("seen", "b2"),
                               ("steps", 111)]


def test_loops_hold_declarations_and_solves(simc):
    outcome = simc.run("""\
        for order in (1, 2) {
          for n in (1, 2, 4) {
            mesh m = grid(0, 1, divisions = n)
            field u = lagrange(m, order)
            check maximum(abs(u), m) == 0
            equation e {
              over m: dot(grad(u), grad(test(u))) = -2*test(u)
              fix u = x^2 on boundary(m)
            }
            solve e { print error = integral(u - x^2, m) }
          }
        }
        """)
    assert outcome.series("error") == pytest.approx([1 / 6, 1 / 24, 1 / 96, 0, 0, 0])


def test_while_iterates_solves_to_a_fixed_point(simc):
    values = simc.run("""\
        mesh m = grid(0, 1, divisions = 1)
        field u = lagrange(m, 1)
        var last = 1
        equation e { over m: (u - cos(last))*test(u) = 0 }
        while abs(mean(u, m) - last) > 1e-9 {
          set last = mean(u, m)
          solve e
        }
        print last
        """).values
    assert values["last"] == pytest.approx(math.cos(values["last"]), abs=1e-8)


def test_a_branch_that_is_not_taken_does_nothing(simc):
    assert simc.run("""\
        const dimension = 1
        param far = 5
        mesh m = grid(0, 1, divisions = 1)
        if dimension == 3 { print integral(z, m) }
        if far < 1 { print at(x, far) }
        print a = if far < 1 then at(x, far) else 2, b = far < 1 and at(x, far) > 0
        print c = integral(if far < 1 then at(x, far) else x, m)
        print d = if far > 0 then 1 else log(-far), e = integral(if x > 2 then log(-x) else 3, m)
        """).values == {"a": 2, "b": 0, "c": 0.5, "d": 1, "e": 3}
