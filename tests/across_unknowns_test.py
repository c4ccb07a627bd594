"""Unknowns of several meshes in one system, whose Jacobian must hold their coupling."""
import random

import numpy as np
import pytest

from jacobian_test import random_wave, read
from random_meshes import DIMENSIONS, write_box

RODS = """
    mesh p = grid(0, 1, divisions = 3)
    mesh q = grid(0, 1, divisions = 7)
    field a = lagrange(p, 1); field b = lagrange(q, 1)
    equation lag { over p: (dt(a) + a)*test(a) = test(a) }
    equation copy { over q: b*test(b) = a*test(b) }
    """


@pytest.mark.sanitize
def test_harmonic(simc):
    simc.run(RODS + """
    let exact = 1/(1 + 2i*pi)
    equation held { over q: dot(grad(b), grad(test(b))) = 0; fix b = a on q.xmin }
    equation averaged { over q: b*test(b) = mean(a, p)*test(b) }
    equation rate { over q: b*test(b) = (1 + 1i)*dt(a)*test(b) }
    solve harmonic(lag + copy, frequency = 1) { check at(b, 0.5) == exact within 1e-12 }
    solve harmonic(lag + held, frequency = 1) { check at(b, 0.5) == exact within 1e-12 }
    solve harmonic(lag + averaged, frequency = 1) { check at(b, 0.5) == exact within 1e-12 }
    solve harmonic(lag + rate, frequency = 1) {
      check at(b, 0.5) == (1 + 1i)*2i*pi*exact within 1e-12
    }
    set a = 5
    solve harmonic(sequence(lag, copy), frequency = 1) { check at(b, 0.5) == exact within 1e-12 }
    solve harmonic(staggered(lag, copy), frequency = 1) { check at(b, 0.5) == exact within 1e-12 }
    """)


def test_modes_and_buckling(simc):
    simc.run("""
    mesh p = grid(0, 1, divisions = 20)
    mesh q = grid(0, 1, divisions = 17)
    field a = lagrange(p, 2); field b = lagrange(q, 2); field force = lagrange(p, 1)
    function spread(u) = dot(grad(u), grad(test(u)))
    equation H { over p: (dt(a) + 2*a - b)*test(a) + spread(a) = 0; fix a = 0 on boundary(p) }
    equation J { over q: (dt(b) + 2*b - a)*test(b) + spread(b) = 0; fix b = 0 on boundary(q) }
    solve modes(H + J, count = 2) { check eigenvalue == -pi^2 + 1 - 2*mode within 0.001% }
    equation K { over q: (dt(a)/2 + dt(b)/2)*test(b) = 0 }
    equation L { over p: (dt(a)/2 + dt(b)/2)*test(a) = 0 }
    solve modes(H + J + K + L, count = 1) { check eigenvalue == -(pi^2 + 1)/2 within 0.001% }
    param P = 1
    equation column {
      over p: (force - P)*test(force) + (a - b)*test(a) = 0
      over q: spread(b) = force*a*test(b)
      fix b = 0 on boundary(q)
    }
    solve buckling(column, load = P) { check load_factor == pi^2 within 0.001% }
    """)


def test_steady(simc):
    """The coupling is too strong for an iteration that leaves it out."""
    simc.run(RODS + """
    equation strong { over p: (a + 2*b - 3)*test(a) = 0 }
    solve strong + copy
    check iterations == 1 and maximum(abs(b - 1), q) < 1e-12
    equation cubic { over p: (a + 2*b^3 - 18)*test(a) = 0 }
    solve cubic + copy
    check iterations <= 7 and maximum(abs(b - 2), q) < 1e-12
    equation joined {
      over p: dot(grad(a), grad(test(a))) = 0
      over p.xmax: 3*grad(b)[0]*test(a) = 0
      over q: dot(grad(b), grad(test(b))) = 0
      fix a = 0 on p.xmin
      fix b = a on point(q, 1)
      fix b = 4 on q.xmin
    }
    solve joined
    check iterations == 1 and maximum(abs(a - 3*x) + abs(b - 4 + x), q) < 1e-12
    """)


@pytest.mark.parametrize("scheme", ["euler", "bdf2", "crank_nicolson", "alpha"])
def test_transient(simc, scheme):
    """a = b = x*t, which every scheme follows exactly."""
    simc.run(RODS + f"""
    equation first {{ over p: (dt(a) + 3*dt(b) + 50*(a - b))*test(a) = 4*x*test(a) }}
    equation second {{ over q: (dt(b) - 2*dt(a) + x)*test(b) = 0 }}
    solve transient(first + second, until = 1, step = 0.25, scheme = {scheme}) {{
      check maximum(abs(a - x*t) + abs(b - x*t), q) < 1e-8
      check step == 1 or iterations == 1
    }}
    """)


def test_unknowns_at_integration_points(simc):
    """One is eliminated, and reads the other mesh. One is read by it."""
    simc.run(RODS + """
    field e = quadrature(p, degree = 2)
    equation reads { pointwise e: 2*e = 8*b; over p: (a + e - 5*x)*test(a) = 0 }
    solve reads + copy
    check iterations == 1 and maximum(abs(b - x), q) < 1e-12
    equation is_read {
      pointwise e: 2*e = 8*a
      over p: (a + b - 10*x)*test(a) = 0
      over q: (b - e)*test(b) = 0
    }
    solve is_read
    check iterations == 1 and maximum(abs(b - 8*x), q) < 1e-12
    """)


@pytest.mark.parametrize("kind", [
    pytest.param("mixed2", marks=pytest.mark.sanitize),
    pytest.param("prism", marks=pytest.mark.verify)])
def test_jacobian_against_finite_differences(simc, kind):
    chance, dimension = random.Random(len(kind)), DIMENSIONS[kind]
    spaces = {"a": "lagrange(m, 2)", "u": "lagrange(m, 1, vector)", "b": "discontinuous(n, 1)",
              "w": "lagrange(n, 1, 2)", "s": "lagrange(n.xmax, 1)", "g": "global()"}

    def value(name):
        size = {"u": dimension, "w": 2}.get(name, 1)
        waves = ", ".join(random_wave(chance, dimension) for _ in range(size))
        return "0.7" if name == "g" else f"({waves})"
    write_box(simc.folder / "m.msh", kind)
    simc.run(f'mesh m = load("m.msh")\nmesh n = grid({(0,)*dimension}, {(1,)*dimension}, '
             "divisions = 3)\n"
             + "".join(f"field {name} = {space}\n" for name, space in spaces.items()) + """
        equation e {
          over m, degree = 3: sin(a*b)*dot(grad(w[1]), grad(test(a))) + w[0]*b*div(test(u)) = 0
          over n, degree = 2: dot(grad(u)*grad(a), grad(test(b))) + a^2*test(g) +
            exp(u[1])*dot(w, test(w)) = 0
          over interior(n), degree = 1: a*jump(b)*jump(test(b)) + jump(a)*avg(test(b)) = 0
          over n.xmax: s*dot(u, normal)*test(s) = 0
          over m, degree = 2: (if x > 0.8 then s^2 else 0)*test(a) = 0
          over point(m, X0): a*w[0]*test(a) = 0
          over m, rule = nodal: dot(u, test(u))*w[1] = 0
        }
        equation identity {
          over m: a*test(a) + dot(u, test(u)) + g*test(g) = 0
          over n: b*test(b) + dot(w, test(w)) = 0
          over n.xmax: s*test(s) = 0
        }
        for k in (0, 1, 2) {
        """.replace("X0", str((0.4,)*dimension)) + "".join(
                 f"set {name} = {value(name)} + 1e-6*(k - 1)*{value(name)}\n"
                 for name in spaces) + """
          solve assembly(e) { write "K" + k + ".mtx": jacobian; write "r" + k + ".mtx": residual }
          solve assembly(identity) { write "M.mtx": jacobian; write "m" + k + ".mtx": residual }
        }
        """)
    step = np.linalg.solve(read(simc, "M.mtx"), read(simc, "m2.mtx") - read(simc, "m0.mtx"))
    jacobian, change = read(simc, "K1.mtx"), read(simc, "r2.mtx") - read(simc, "r0.mtx")
    assert abs(change).max() > 1e-8
    assert (abs(jacobian @ step - change) <= 1e-6*abs(jacobian) @ abs(step)).all()


def test_threads_give_the_same_bits(simc):
    program = """
        mesh p = grid((0, 0), (1, 1), divisions = 70, cell = triangle)
        mesh q = grid((0, 0), (1, 1), divisions = 61)
        field a = lagrange(p, 1); field b = lagrange(q, 1)
        equation e {
          over p: (a + sin(b))*test(a) = 0
          over q: dot(grad(b) - b*grad(a), grad(test(b))) = 0
        }
        set a = x*y; set b = exp(x - y)
        solve assembly(e) { write "K.mtx": jacobian }
        """
    results = set()
    for threads in (1, 2, 5):
        simc.run(program, "--threads", threads)
        results.add((simc.folder / "K.mtx").read_bytes())
    assert len(results) == 1


@pytest.mark.parametrize("name, arguments", [
    ("harmonic", ", frequency = 1"), ("modes", ""), ("buckling", ", load = P")])
def test_an_incomplete_jacobian_is_refused(simc, name, arguments):
    errors = simc.check(RODS + f"""param P = 1
        equation peak {{ over q: b*test(b) = P*maximum(a, p)*test(b) }}
        solve {name}(lag + peak{arguments})
        """, status=2).stderr
    assert "program.sim:9:" in errors and f"'{name}' needs the whole Jacobian" in errors
