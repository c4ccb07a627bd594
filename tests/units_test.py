"""Units: their values, their checking, and how they reach the command line and the output.

Factors are those of NIST Special Publication 811, appendix B, or exact by definition.
"""
import json
import math
import random
import re
from fractions import Fraction

import pytest

FACTORS = [
    ("bar", 1e5, "Pa"), ("mbar", 100, "Pa"), ("atm", 101325, "Pa"), ("mmHg", 133.3224, "Pa"),
    ("cmH2O", 98.0665, "Pa"), ("Torr", 133.3224, "Pa"), ("psi", 6894.757, "Pa"),
    ("GPa", 1e9, "Pa"), ("N/mm^2", 1e6, "Pa"), ("L", 1e-3, "m^3"), ("ml", 1e-6, "m^3"),
    ("gal", 3.785412e-3, "m^3"), ("mL/min", 1e-6/60, "m^3/s"), ("h", 3600, "s"),
    ("d", 86400, "s"), ("year", 31557600, "s"), ("deg", 1.745329e-2, ""), ("percent", 0.01, ""),
    ("rpm", 0.1047198, "rad/s"), ("kHz", 1e3, "Hz"), ("mM", 1, "mol/m^3"), ("uM", 1e-3, "mol/m^3"),
    ("cP", 1e-3, "Pa*s"), ("cSt", 1e-6, "m^2/s"), ("kcal", 4184, "J"), ("eV", 1.602177e-19, "J"),
    ("kWh", 3.6e6, "J"), ("Btu", 1055.056, "J"), ("hp", 745.6999, "W"), ("ft", 0.3048, "m"),
    ("lbf", 4.448222, "N"), ("dyn", 1e-5, "N"), ("g", 1e-3, "kg"), ("t", 1e3, "kg"),
    ("slug", 14.59390, "kg"), ("\u00c5", 1e-10, "m"), ("\u00b5m", 1e-6, "m"),
    ("\u03bcm", 1e-6, "m"), ("k\u03a9", 1e3, "ohm"), ("mS/cm", 0.1, "S/m"),
    ("uF/cm^2", 0.01, "F/m^2"), ("darcy", 9.869233e-13, "m^2"), ("gauss", 1e-4, "T"),
    ("W/(m*degC)", 1, "W/(m*K)"), ("Btu/(lb*degF)", 4186.8, "J/(kg*K)"), ("mm^-1", 1e3, "1/m"),
    ("MPa*m^(1/2)", 1e6, "Pa*m^(1/2)"), ("mL/(100*g)", 1e-5, "m^3/kg"),
    ("kg/(m*s^3)", 1, "W/m^3"), ("kg/s^2", 1, "N/m"), ("N/kg", 1, "m/s^2"),
    ("mL/(min*100*g)", 1e-5/60, "m^3/(kg*s)"), ("N*m^2/kg^2", 1, "m^3/(kg*s^2)"),
]


def quantities(outcome):
    """Each printed scalar as name: (number, unit)."""
    lines = re.findall(r"^(\w+) = (\S+) ?(\S*)$", outcome.stdout, re.MULTILINE)
    return {name: (float(number), unit) for name, number, unit in lines}


@pytest.mark.sanitize
def test_units_have_their_published_values_and_are_printed_in_si(simc):
    program = "".join(f"print a{i} = 1 [{row[0]}]\n" for i, row in enumerate(FACTORS))
    printed = quantities(simc.run(program))
    for i, (unit, factor, si) in enumerate(FACTORS):
        assert printed[f"a{i}"] == (pytest.approx(factor, rel=1e-6, abs=0), si), unit


def test_decimal_conversions_are_correctly_rounded(simc):
    rng = random.Random(1)
    prefixes = {"n": -9, "u": -6, "m": -3, "c": -2, "k": 3}
    rows = [(f"{rng.uniform(0, 100):.3f}", rng.choice(list(prefixes))) for _ in range(50)]
    program = "".join(f"print a{i} = {n} [{p}m]\n" for i, (n, p) in enumerate(rows))
    printed = json.loads(simc.run(program, "--json").stdout)
    assert list(printed.values()) == [float(f"{n}e{prefixes[p]}") for n, p in rows]


def test_random_formulas_get_the_unit_that_algebra_gives(simc):
    rng = random.Random(2)
    bases = ["kg", "m", "s", "K", "A", "mol"]

    def formula(depth):
        if depth == 0:
            base = rng.choice(bases)
            return f"(1 [{base}])", [Fraction(name == base) for name in bases]
        (a, p), (b, q) = formula(depth - 1), formula(rng.randrange(depth))
        n = Fraction(rng.choice([-2, -1, 1, 2]), rng.choice([1, 2, 3]))
        return rng.choice([(f"({a}*{b})", [i + j for i, j in zip(p, q)]),
                           (f"({a}/{b})", [i - j for i, j in zip(p, q)]),
                           (f"({a}^({n}))", [i*n for i in p]),
                           (f"sqrt({a})", [i/2 for i in p]),
                           (f"det((({a}, 0), (0, {a})))", [2*i for i in p]),
                           (f"inv({b}*I)[0, 0]".replace("I", "((1, 0), (0, 1))"), [-j for j in q]),
                           (f"max({a}, 0)", p)])

    rows = [formula(4) for _ in range(40)]
    shown = quantities(simc.run("".join(f"print a{i} = {row[0]}\n" for i, row in enumerate(rows))))
    checks = [f"check 1 [{shown[f'a{i}'][1] or 1}] == "
              f"1 [{'*'.join(f'{base}^({power})' for base, power in zip(bases, powers))}]"
              for i, (_, powers) in enumerate(rows)]
    simc.check("\n".join(checks))


BAR = """\
    ## A steel rod, pulled at one end.
    param E = 200 [GPa]
    param F = 10 [kN]
    mesh rod = grid((0, 0, 0) [mm], (500, 10, 20) [mm], divisions = (2, 1, 1))
    field u = lagrange(rod, 1, vector, unit = [mm])
    material steel on rod { stiffness = E }
    let strain = sym(grad(u))
    let energy = stiffness/2*inner(strain, strain)
    let held = reaction(u, rod.xmin)
    equation pull {
      over rod: variation(energy, u) = 0
      over rod.xmax: 0 = F/integral(1, rod.xmax)*test(u)[0]
      fix u = 0 on rod.xmin
    }
    solve pull
    print stretch = at(u[0], (0.5, 0, 0) [m]) in [mm], force = held[0]
    print stress = mean(diff(energy, strain)[0, 0], rod), work = integral(energy, rod)
    print one = unit_of(stiffness*div(u)/cell_size), rate = maximum(dt(u[0]), rod)
    """


@pytest.mark.sanitize
def test_units_pass_through_derivatives_materials_and_reductions(simc):
    assert quantities(simc.run(BAR)) == {
        "stretch": (pytest.approx(0.125), "mm"), "force": (pytest.approx(-1e4), "N"),
        "stress": (pytest.approx(5e7), "Pa"), "work": (pytest.approx(0.625), "J"),
        "one": (1, "N/m^3"), "rate": (0, "m/s")}


def test_a_derivative_survives_the_settling_of_a_unit(simc):
    simc.run("""\
        var a = 0
        let b = 2*a
        let energy = 1 [m^2] + b^2
        set a = 3 [m]
        check diff(energy, b) == 12 [m]
        """)


def test_one_line_may_test_fields_in_different_units(simc):
    simc.run("""\
        mesh m = grid((0, 0) [cm], (4, 1) [cm], divisions = (4, 2))
        field u = lagrange(m, 2, vector, unit = [m/s])
        field p = lagrange(m, 1, unit = [Pa])
        equation stokes {
          let v = test(u)
          over m: 2 [cP]*inner(grad(u), grad(v)) - p*div(v) - div(u)*test(p) = 0
          over m.xmin: 0 = 8 [mPa]*v[0]
          fix u = 0 on m.ymin + m.ymax
        }
        solve stokes
        check at(u[0], (2, 0.5) [cm]) == 0.2 [Pa/m]*1 [cm]^2/(8*2 [cP]) within 1e-6%
        """)


def test_literals_zeros_and_tuples(simc):
    simc.write("gauge.csv", "minutes,heat\n0,20\n2,40\n")
    outcome = simc.run("""\
        check -5 [degC] == 268.15 [K] and -(5 [degC]) == -278.15 [K]
        check -40 [degF] == -40 [degC] within 1e-9 [degC]
        check not 20 [degC] > 20.5 [degC]
        param offset = 0
        var total = 0
        let twice = 2*total
        for row in ((0, 1 [J]), (2 [s], 3 [J])) { if row[0] >= t { set total = total + row[1] } }
        for i in range(0, 0) { print first = i*2 [mm] }
        const n = 1/2
        let ramp = table((0, 5 [N]), (2 [s], 0), (3 [s], 1 [kN]))
        let gauge = table("gauge.csv", x_unit = [min], y_unit = [degC])
        print twice, root = (4 [m])^n, moved = 1 [m] + offset, pushed = ramp(1 [s])
        print warm = gauge(60 [s]) in [degC], ice = 0 [degC] in [degF], angle = atan2(1 [m], 1 [m])
        """)
    assert quantities(outcome) == {
        "first": (0, "m"), "twice": (8, "J"), "root": (2, "m^(1/2)"), "moved": (1, "m"),
        "pushed": (2.5, "N"), "warm": (30, "degC"), "ice": (32, "degF"),
        "angle": (pytest.approx(math.pi/4), "")}


def test_a_main_file_without_units_is_not_checked(simc):
    simc.write("law.sim", "param gap = 2 [mm]\nfunction drop(a) = a + gap + 1 [ms]\n")
    assert simc.run("import law\nprint a = law.drop(1)", "law.gap=4").stdout == "a = 1.005\n"
    stderr = simc.check("import law\nprint law.drop(1 [m])", status=2).stderr
    assert "law.sim:2:20: error" in stderr and "program.sim:2:7: note: called from here" in stderr


@pytest.mark.sanitize
def test_parameters_and_definitions_take_units(simc):
    simc.write("p.sim", """\
        const w = 2 [cm]
        param L = 5 [mm]
        param T = -5 [degC]
        param Q = 5 [L]/1 [min]
        param g = (0, -981) [cm/s^2]
        param twice = 2*L
        param n = 3
        print w, L, T, Q, g, twice, n
        check L < 1 [m]
        """)
    simc("p.sim", "-o", "p", "-D", "w=3")

    def run(*settings):
        return json.loads(simc.execute("./p", "--json", *settings).stdout)

    assert run("L=2", "T=20", "Q=60", "g=100,200", "twice=4") == {
        "w": 0.03, "L": 0.002, "T": 293.15, "Q": 0.001, "g": [1, 2], "twice": 4, "n": 3}
    assert run("L=2inch", "T=300 K", "Q=2 [m^3/(s)]", "g=(1, 2) [m/s^2]", "n=50percent") == {
        "w": 0.03, "L": 0.0508, "T": 300, "Q": 2, "g": [1, 2], "twice": 0.1016, "n": 0.5}
    assert "T = -5 [degC]  (a bare number is in degC)" in simc.execute("./p", "--help").stdout
    assert "is 2 m and the right side is 1 m" in simc.execute("./p", "L=2m", status=1).stderr
    for setting, words in [("L=2s", "needs a unit like mm, but is given a value in s"),
                           ("n=2m", "'n' has no unit"), ("L=2kpa", "did you mean 'kPa'?"),
                           ("L=2[m", "finite number"), ("L=1e308km", "finite number"),
                           ("L=2m" + "/(m" * 80, "finite number"), ("g=(1, 2) s", "a unit like")]:
        assert words in simc.execute("./p", setting, status=2).stderr
    assert "the unit m, but this is in s" in simc("check", "p.sim", "-Dw=3[s]", status=2).stderr


PLATE = """\
mesh m = grid((0, 0) [m], (1, 1) [m], divisions = 2)
field T = lagrange(m, 1, unit = [K]); let v = test(T); param k = 1 [W/(m*K)]
equation heat { over m: k*dot(grad(T), grad(v)) = 0 }
"""
FAULTS = [
    ("print «1 [m] + 1 [s]»", "in m, and the second is in s"),
    ("print «t < 1»", "in s, and the second has no unit", "every quantity but 0"),
    ("print «if t > 0 then 1 [m] else 1 [kg]»", "alternatives"),
    ("print «exp(t)»", "'exp' must have no unit, but it is in s"),
    ("print «10^3 [m]»", "an exponent must have no unit"),
    ("param n = 2; print «k^n»", "not known at compile time"),
    ("print mod(t, «1»)", "the unit s"),
    ("print «(1 [m], 2 [s])»", "one item is in m, another is in s"),
    ("print «(1 [m], 2) [m]»", "without a unit"),
    ("print k in [«W/m»]", "'k' is in W/(m*K), and cannot be given in the unit W/m"),
    ("print 1 [N/«mm2»]", "did you mean 'mm^2'?"),
    ("function f(a) = a*[«Mpa»]", "unknown unit 'Mpa'", "did you mean 'MPa'?"),
    ("print 1 [«meters»]", "did you mean 'm'?"),
    ("print 1 [«m + s»]", "joined by"),
    ("print 1 [«m^k»]", "a number or a fraction"),
    ("print 1 [«0*m»]", "zero"),
    ("print 20*«[degC]»", "absolute zero"),
    ("let a = 2; print a [«m»]", "e*[mm]"),
    ("field f = lagrange(m, 1, unit = «K»)", "unit = [K]"),
    ("print at(T, «(0.5, 0.5)»)", "the unit m, but this has no unit"),
    ("mesh n = grid(0, «1», divisions = 2)", "the unit m"),
    ("field f = lagrange(m, «1 [m]»)", "without a unit"),
    ("for i in range(1, «2 [m]») { print i }", "without a unit"),
    ("set T = «20»", "'T' is in K, and this value has no unit"),
    ("var a = 0; set a = 1 [J]; set a = «1 [W]»", "'a' is in J"),
    ("field f = lagrange(m, 1); set f = «T»", "the field 'f' has no unit"),
    ("check k == 1 [W/(m*K)] within «0.1»", "the unit W/(m*K)"),
    ("let f = table((0, 0), (1 [s], 1 [N]), «(2 [m], 0)»)", "the unit s"),
    ("let f = table((0, 0), (1 [s], 1 [N])); print f(«1»)", "the unit s"),
    ("material a on m { c = 1 [J] }\nmaterial b on m { c = «1 [W]» }\nprint mean(c, m)", "in W"),
    ("equation e { fix T = «1 [m]» on m.xmin }", "'T' is in K"),
    ("equation e { «over m: k*T*v = T*v» }", "terms that test 'T'", "in W/m,", "in K"),
    ("equation e { over m: T*v = 0; «over m.xmin: T*v = 0» }", "in m^2*K,", "in m*K"),
    ("equation e { use heat; «over point(m, (0, 0) [m]): 0 = 1 [W]*v» }", "in W/m,"),
    ("equation e { over m: T*v = 0 }\nsolve «heat + e»", "program.sim:3:17: note"),
]


@pytest.mark.parametrize("marked, words", [pytest.param(r[0], r[1:], id=r[0]) for r in FAULTS])
def test_a_mismatch_is_reported_once_under_its_cause(simc, marked, words):
    before, cause, after = re.split("[«»]", PLATE + marked)
    line, column = before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1
    stderr = simc.check(before + cause + after, status=2).stderr
    assert stderr.startswith(f"program.sim:{line}:{column}: error: "), stderr
    assert stderr.count(": error: ") == 1, stderr
    assert stderr.splitlines()[2].strip() == "^" + "~" * (len(cause) - 1), stderr
    for word in words:
        assert word in stderr


def test_an_angular_velocity_is_not_taken_for_a_frequency(simc):
    start = """
        param speed = 3000 [rpm]
        param f = 50 [Hz]
        field u = global()
        equation e { pointwise u: 1 [s]*dt(u) + u = 1 }
        """
    wrong = ["print speed in [Hz]", "print 2*f in [rpm]", "print 90 [deg]/2 [s] + 60 [bpm]",
             "let half = -speed/2; print half < 1 [kHz]", "set f = 3 [rad/s]",
             "solve harmonic(e, frequency = speed*(1, 2))", "solve modes(e, near = speed)"]
    stderr = simc.check(start + "\n".join(wrong), status=2).stderr
    assert stderr.count("hint: divide an angular velocity by 2*pi") == len(wrong)
    simc("-o", "program", simc.write("program.sim", start + """
        param omega = 2*pi*50 [Hz]
        check speed/(2*pi) == f within 1e-9%
        check speed/[rev] == f within 1e-9%
        check 6.283*f == speed within 0.01%
        check omega == speed within 1e-9%
        check speed*0.1 [m] == 10*pi*[m/s] within 1e-9%
        solve harmonic(e, frequency = speed/2/pi) { print frequency, speed }
        """))
    assert simc.execute("./program", "omega=3000rpm").stdout == (
        "frequency = 50 Hz\nspeed = 314.1592654 rad/s\n")
    assert "by 2*pi" in simc.execute("./program", "f=3000rpm", status=2).stderr


def test_a_var_takes_its_unit_from_one_that_gets_it_later(simc):
    program = """
        mesh m = grid(0, 1 [m], divisions = 2)
        var latest = 0
        var copy = latest
        var before = 0
        var area = 0
        for i in range(1, 3) {
          set area = integral(before, m)
          set before = 2*latest
          set latest = integral(i, m)
        }
        print copy, before, area
        """
    assert simc.run(program).stdout == "copy = 0 m\nbefore = 4 m\narea = 2 m^2\n"
    assert "the first is in m," in simc.check(program + "check before == 2 [kg]", status=2).stderr


def test_a_mismatch_names_its_units_in_the_order_written(simc):
    forms = ["a < b", "a > b", "a >= b", "min(a, b)", "max(a, b)"]
    stderr = simc.check("param a = 1 [m]\nparam b = 1 [s]\nprint " + ", ".join(forms),
                        status=2).stderr
    assert stderr.count("the first is in m, and the second is in s") == len(forms)
