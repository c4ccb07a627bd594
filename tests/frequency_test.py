"""Complex values, and the analyses that find amplitudes: harmonic, modes and buckling."""
import cmath
import json
import math
import random

import pytest

ROD = "mesh m = grid(0, 1, divisions = 12)\nfield u = lagrange(m, 4)\n"
BLOCK = """
    function stress(e) = 2*0.5*e + 0*tr(e)*I   # E = 1, ν = 0
    mesh m = grid((0, 0), (1, 0.02), divisions = (25, 1))
    field u = lagrange(m, 3, vector)
    let EI = 0.02^3/12
    """


def numbers(outcome, name):
    return [complex(str(text).replace(" ", "").replace("i", "j")) for text in outcome.series(name)]


def test_complex_functions_agree_with_cmath(simc):
    generator = random.Random(3)
    formulas = {"z*w - z/w": lambda z, w: z * w - z / w, "z^w": pow,
                "z^2.5 + z^-3": lambda z, w: z**2.5 + z**-3,
                "abs(z) + arg(w)*conj(z)": lambda z, w: abs(z) + cmath.phase(w) * z.conjugate(),
                "norm((z, w))": lambda z, w: math.hypot(abs(z), abs(w)),
                "diff(z^2*exp(s*w), s)": lambda z, w: z * z * w * cmath.exp(w),
                "det(inv(((z, 1), (2i, w))))": lambda z, w: 1 / (z * w - 2j)}
    for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"):
        formulas[f"{name}(z)"] = lambda z, w, name=name: getattr(cmath, name)(z)
    rows = [tuple(round(generator.uniform(-2, 2), 3) for _ in range(4)) for _ in range(6)]
    prints = "\n".join(f"print f{k} = {text}" for k, text in enumerate(formulas))
    outcome = simc.run(f"param s = 1\nfor r in {tuple(rows)} {{\nvar z = r[0] + r[1]*1i\n"
                       f"let w = r[2] + r[3]*1i\n{prints}\n}}")
    for k, function in enumerate(formulas.values()):
        expected = [function(complex(a, b), complex(c, d)) for a, b, c, d in rows]
        assert numbers(outcome, f"f{k}") == pytest.approx(expected, rel=1e-8)


def test_complex_values_are_given_printed_and_checked(simc):
    program = "param z = 1 + 2i\nprint z, both = (z, z*conj(z)), root = sqrt(-4 + 0i*z)"
    assert simc.run(program).stdout == "z = 1 + 2i\nboth = (1 + 2i, 5)\nroot = 0 + 2i\n"
    assert json.loads(simc.run(program, "z=3 - 4i", "--json").stdout)["both"] == [
        {"real": 3, "imag": -4}, 25]
    assert simc.run(program, "z=2i").stdout.startswith("z = 0 + 2i\n")
    assert "differ by 0.5" in simc.run("check 1 + 1i == 1 + 1.5i within 0.1", status=1).stderr
    assert "is complex" in simc.run("param z = 2i\nprint max(z, 1)", status=2).stderr


def test_a_var_that_turns_complex_further_down_is_conjugated(simc):
    outcome = simc.run("""
        var v = (3, 4)
        for k in range(1, 2) {
          print size = norm(v), part = imag(conj(v[1]))
          set v = (12, 5i)
        }""")
    assert outcome.series("size") == [5, 13]
    assert outcome.series("part") == [0, -5]


def test_a_var_is_complex_above_the_set_that_makes_it_so(simc):
    outcome = simc.run("""
        var z = 1
        var w = 1
        for k in range(1, 3) {
          print size = abs(w), part = imag(2*w)
          set w = z
          set z = 3i*z
        }""")
    assert outcome.series("size") == [1, 1, 3]
    assert outcome.series("part") == [0, 0, 6]


def test_a_negative_complex_number_has_logarithms(simc):
    outcome = simc.run("print a = log(-100 + 0i), a = log10(-100 + 0i)")
    assert numbers(outcome, "a") == pytest.approx([cmath.log(-100), cmath.log10(-100)])


@pytest.mark.sanitize
def test_a_damped_rod_answers_complex_loads(simc):
    simc.run(ROD + """
        let E = 2*(1 + 0.1i)
        let slope = grad(u)[0]
        equation e {
          over m: (dt(dt(u)) + 0.3*dt(u))*test(u) + E*dot(grad(u), grad(test(u))) = 0
          over m.xmax: 0 = 1i*frequency*test(u)
          fix u = 2 - 1i on m.xmin
        }
        set u = 5*x
        var kept = 0
        solve harmonic(e, frequency = (0.1, 0.7)) {
          let ω = 2*pi*frequency
          let k = sqrt((ω^2 - 0.3i*ω)/E)
          let B = (1i*frequency/(E*k) + (2 - 1i)*sin(k))/cos(k)
          let exact = (2 - 1i)*cos(k*x) + B*sin(k*x)
          check integral(abs(u - exact)^2, m) < 1e-14
          check at(slope, 0.3) == at(grad(exact)[0], 0.3) within 1e-5
          check at(dt(u), 1) == 1i*ω*at(exact, 1) within 1e-7
          check reaction(u, m.xmin) == -E*k*B within 1e-7
          check frequency == (if step == 1 then 0.1 else 0.7)
          set kept = kept + at(u, 0)
        }
        check (abs(kept), imag(kept)) == (2*sqrt(5), -2) within 1e-12
        check integral(u, m) == 2.5 within 1e-12
        """)


def test_a_layer_absorbs_and_its_sound_heats(simc):
    """The coordinate is stretched by 1 + σ/iω beyond x = 1."""
    simc.run("""
        mesh m = grid(0, 2, divisions = 40)
        field p = lagrange(m, 4)
        field T = lagrange(m, 1)
        let stretch = 1 + 40*max(x - 1, 0)^2/(2i*pi*frequency)
        equation sound {
          over m: stretch*dt(dt(p))*test(p) + dot(grad(p), grad(test(p)))/stretch = 0
          fix p = 3 on m.xmin
        }
        equation heat { over m: T*test(T) = abs(p)^2*test(T) }
        solve harmonic(sound, frequency = 1.5) {
          check at(p, 0.6) == 3*exp(-2i*pi*1.5*0.6) within 1e-5
          solve heat
        }
        check at(T, 0.3) == 9 within 1e-4
        """)


def test_small_motions_are_taken_about_the_present_state(simc):
    """A pendulum under a steady torque, with a dashpot that stiffens."""
    simc.run("""
        param torque = 0.5
        field θ = global()
        equation e { pointwise θ: dt(dt(θ)) + θ*dt(θ) + sin(θ) = torque }
        solve e
        let c = pi/6
        solve modes(e, count = 1) {
          check eigenvalue == -c/2 + 1i*sqrt(cos(c) - c^2/4) within 1e-9
          check θ == 1
        }
        set torque = 0.01
        solve harmonic(e, frequency = 1/pi) { check θ == 0.01/(cos(c) + 2i*c - 4) within 1e-12 }
        check θ == c within 1e-10
        """)


def test_internal_variables_give_a_complex_modulus(simc):
    simc.run(ROD + """
        field viscous = quadrature(m)
        let strain = grad(u)[0]
        equation e {
          over m: (strain + 3*(strain - viscous))*grad(test(u))[0] = 0
          over m.xmax: 0 = test(u)
          pointwise viscous: 0.5*dt(viscous) = strain - viscous
          fix u = 0 on m.xmin
        }
        solve harmonic(e, frequency = 1/pi) { check at(u, 1) == 1/(1 + 3i/(1 + 1i)) within 1e-10 }
        solve modes(e, count = 1) { check eigenvalue == -0.5 within 1e-8 }
        """)


@pytest.mark.sanitize
def test_modes_of_decay_are_real_and_peak_at_one(simc):
    simc.run(ROD + """
        field kept = lagrange(m, 4)
        equation e {
          over m: dt(u)*test(u) + dot(grad(u), grad(test(u))) = 7*test(u)
          fix u = 4 on m.xmin
        }
        solve modes(e, count = 3) {
          let k = (mode - 0.5)*pi
          check eigenvalue == -k^2 within 1e-4%
          check frequency == 0
          check maximum(u, m) == 1 within 1e-3
          check abs(reaction(u, m.xmin)) == k within 0.1%
          if mode == 1 { set kept = u }
        }
        check integral((kept - sin(pi*x/2))^2, m) < 1e-14
        solve modes(e, count = 1) { check at(dt(u), 1) == -pi^2/4 within 1e-6 }
        """)


def test_a_free_beam_and_a_ring(simc):
    """Euler and Bernoulli's free beam has β L = 4.730040745."""
    simc.run(BLOCK + """
        equation beam {
          over m: dot(dt(dt(u)), test(u)) + inner(stress(sym(grad(u))), grad(test(u))) = 0
        }
        solve modes(beam, count = 4) {
          let expected = if mode <= 3 then 0 else 4.730040745^2*sqrt(EI/0.02)/(2*pi)
          check frequency == expected within 5e-5
        }
        mesh loop = grid(0, 1, divisions = 16)
        field w = lagrange(loop, 4)
        equation ring {
          over loop: dt(dt(w))*test(w) + dot(grad(w), grad(test(w))) = 0
          tie w on loop.xmax to loop.xmin
        }
        solve modes(ring, count = 5) { check frequency == floor(mode/2) within 1e-6 }
        solve modes(ring, count = 2, near = 3.1) { check frequency == 3 within 1e-5 }
        """)


def test_asking_for_more_modes_than_there_are_gives_those(simc):
    outcome = simc.run("""
        field q = global(2)
        equation e { pointwise q: dt(dt(q)) + ((2, -1), (-1, 2))*q = 0 }
        solve modes(e, count = 5) { print omega = imag(eigenvalue) }
        """)
    assert outcome.series("omega") == pytest.approx([1, math.sqrt(3)])
    assert "only 2 of the 5" in outcome.stderr


def test_a_column_buckles_at_eulers_loads(simc):
    simc.run(BLOCK + """
        param P = 1e-3
        param weight = 0
        let F = I + grad(u)
        let E = (transpose(F)*F - I)/2
        equation column {
          over m: variation(inner(stress(E), E)/2, u) = 0
          over m.xmax: 0 = -(P + weight)/0.02*test(u)[0]
          fix u = 0 on m.xmin
        }
        let critical = pi^2*EI/4
        solve buckling(column, load = P, count = 2) {
          check load_factor*P == (2*mode - 1)^2*critical within 0.5%
          if mode == 1 { check at(u[1], (0.5, 0.01)) == 1 - cos(pi/4) within 1e-3 }
        }
        check maximum(norm(u), m) == 0 and P == 1e-3
        set weight = critical/2
        solve buckling(column, load = P) { check eigenvalue*P == critical/2 within 0.5% }
        """)


def test_a_load_that_reads_the_time_gets_a_warning(simc):
    outcome = simc.check("field y = global()\nequation e { pointwise y: dt(y) + y = sin(t) }\n"
                         "solve harmonic(e, frequency = 1)")
    assert outcome.stderr.startswith("program.sim:2:") and "amplitudes" in outcome.stderr


def test_a_resonance_without_damping_is_named(simc):
    errors = simc.run("""
        field y = global()
        equation e { pointwise y: dt(dt(y)) + (2*pi)^2*y = 1 }
        solve harmonic(e, frequency = 1)
        """, status=3).stderr
    assert "program.sim:4:" in errors and "resonance" in errors
