"""Tables, written out and in files. NumPy's `interp` is the reference."""
import random

import numpy
import pytest

READER = """
    param file = "a.csv"
    param name = "force"
    let load = table(file, x = "time", y = name)
    print values = (load(-5), load(0.25), load(1.5), load(99))
    """
VALUES = (0, -0.625, 498.75, 1000)


def test_random_tables_agree_with_numpy(simc):
    draw = random.Random(3)
    program, expected = "param shift = 0\n", []
    for count in (1, 2, 3, 40):
        xs = sorted(draw.sample(range(-100, 100), count))
        ys = [draw.randint(-50, 50) for _ in xs]
        rows = list(zip(xs, ys))
        places = (xs[0], xs[-1], *(draw.randint(-480, 480)/4 for _ in range(6)))
        for order in (rows, rows[::-1]):
            name = f"f{len(expected)}"
            program += f"let {name} = table({str(order)[1:-1]})\n"
            for offset in ("0", "shift"):
                calls = ", ".join(f"{name}({place} + {offset})" for place in places)
                program += f"print y = ({calls})\n"
                expected.append(numpy.interp(places, xs, ys))
    assert numpy.array(simc.run(program).series("y")) == pytest.approx(numpy.array(expected))


@pytest.mark.sanitize
def test_forms_and_derivatives(simc):
    simc.run("""
        param top = 5
        param rows = ((0, 1), (2, 3))
        let ramp = table((0, 0), (1, top), (9, top))
        const jump = table((0, 1), (1, 1), (1, 4), (2, 6))
        const folded = jump(1.5)
        function twice(f, s) = 2*f(s)
        check folded == 5
        check (jump(1 - 1e-12), jump(1), twice(ramp, 0.5)) == (1, 4, 5)
        check table(rows)(1) == 2
        check table(x = (0, 1, 2), y = (0, 10, 0))(1.5) == 5
        check table((0, (1, 2)), (1, 0), (2, (top, 4)))(1.5) == (2.5, 2)
        check table(((0, 1, 2), (1, 3, 6)))(0.5) == (2, 4)
        check ramp(exp(1000*top)) == 5
        set top = 7
        set t = 0.5
        let s = 0.25
        check (ramp(t), diff(ramp(s), s), diff(jump(6*s), s)) == (3.5, 7, 12)
        check (if top < 0 then table("absent.csv")(t) else 1) == 1

        mesh m = grid(0, 2, divisions = 8)
        check at(grad(ramp(x^2)), 0.3) == 7*0.6 within 1e-12
        check integral(ramp(x), m) == 10.5 within 1e-12
        region low = where(m, ramp(x) < 3.5)
        check integral(1, low) == 0.5
        set top = 3
        check integral(1, low) == 2
        """)


def test_multiples_of_the_identity_take_their_size_from_the_mesh(simc):
    outcome = simc.run("mesh m = grid((0, 0), (1, 1), divisions = (1, 1))\n"
                       "print k = integral(table((0, I), (1, 2*I))(x), m)")
    assert outcome.values["k"] == ((1.5, 0), (0, 1.5))


def test_a_tabulated_conductivity(simc):
    """Kirchhoff's transform: the integral of k over T is linear in x."""
    simc.write("k.csv", "T,k\n0,1\n1,3\n2,3.5\n")
    simc.run("""
        mesh m = grid(0, 1, divisions = 50)
        field T = lagrange(m, 2)
        equation heat(k) {
          over m: k(T)*dot(grad(T), grad(test(T))) = 0
          fix T = 2*x on boundary(m)
        }
        solve heat(table("k.csv"))
        check iterations < 8
        check at(T, 0.2) == (sqrt(1 + 4*0.2*5.25) - 1)/2 within 1e-5
        """)


def test_a_long_file(simc):
    xs = numpy.linspace(0, 1, 100_000)
    numpy.savetxt(simc.folder / "long.csv", numpy.c_[xs, xs**2, numpy.sin(xs)], header="x a b")
    simc.run("""
        let f = table("long.csv", y = ("b", 1))
        mesh m = grid(0, 1, divisions = 1000)
        check integral(f(x), m) == (1 - cos(1), 1/3) within 1e-9
        """)


def test_units(simc):
    simc.write("a.csv", "time [min],force (kN),T [degC],plain\n0,0,20,1\n2,4,40,3\n")
    simc.write("b.csv", "time [s],force [N],T [K],plain\n0,0,20,1\n120,4,40,3\n")
    simc.write("c.csv", "time [s],force [m],T [K],plain\n0,0,20,1\n120,4,40,3\n")
    program = """
        param file = "a.csv"
        let force = table(file)
        set t = 1 [min]
        print a = force(t), b = table(file, y = "T")(t)
        print c = table(file, y = "plain", y_unit = [degC])(t)
        print d = table((0, 0 [N]), (2 [min], 1 [kN]))(t), e = diff(force(t), t)*t
        check table(file, y = 3)(t) == 2 [m]
        check table(file, y = 3, y_unit = 2*[um])(t) == 4 [um] within 1e-9%
        """
    simc("-o", "program", simc.write("program.sim", program))
    assert simc.execute("./program").stdout == (
        "a = 2000 N\nb = 303.15 K\nc = 275.15 K\nd = 500 N\ne = 2000 N\n")
    assert simc.execute("./program", "file=b.csv").values["a"] == 2
    assert ("c.csv', line 1: a column is in m, but the program was compiled for one in N"
            in simc.execute("./program", "file=c.csv", status=2).stderr)
    assert "is in m" in simc.check('print table("a.csv")(1 [m])', status=2).stderr
    simc.write("d.csv", "time [s],force [blips]\n0,1\n")
    assert ("line 1: 'blips' is not a known unit"
            in simc.execute("./program", "file=d.csv", status=2).stderr)
    assert ("a column is in min, but the table says that it is in h"
            in simc.run('print table("a.csv", x_unit = [h])(t)', status=2).stderr)


def test_windows_1252(simc):
    (simc.folder / "a.csv").write_bytes("time,T (°C),€ – ‰\n0,0,1\n1,5,3\n".encode("cp1252"))
    simc.run("""
        check table("a.csv", y = "T (°C)")(0.5) == 2.5
        check table("a.csv", y = "€ – ‰")(0.5) == 2
        """)
    simc.run('check table("a.csv", y = "T")(0.5 [s]) == 2.5 [degC] within 1e-9 [K]')
    (simc.folder / "b.csv").write_bytes(b"T (\xb0C),a" + "é".encode() * 50 + b"\n0,0\n")
    stderr = simc.run('print table("b.csv", y = "none")(0)', status=2).stderr
    assert "'T (°C)'" in stderr and "\ufffd" not in stderr


def test_a_lone_unit_settles_a_column_that_states_none(simc):
    simc.write("a.csv", "time,force\n0,0\n2,4\n")
    table = 'let f = table("a.csv")\n'
    assert simc.run(table + """
var kept = f(1)
print a = f(1)*[kN], b = [kN]*(2*max(f(1), 0)), c = kept*3 [m]*[N]
check f(1) == 2 [kg] and f(1)*3 [m] == 6 [J] and 0*f(1)*[kN] == 0 [s]
""").stdout == "a = 2000 N\nb = 4000 N\nc = 6 J\n"
    assert "the second is in kg" in simc.check(table + "print 0 [degC] + f(1)*[kg]",
                                               status=2).stderr


def test_files_as_people_save_them(simc):
    clean = "time,force\n0,0\n1,-2.5\n2,1e3\n"
    forms = [text.encode() for text in (
        clean,
        clean.replace("\n", "\r\n").rstrip(),
        "time;force\n0;0\n1,0;-2,5\n2;1,0E+03\n",
        "sep=;\ntime;force\n0;0\n1;\u22122,5\n2;1000\n;\n",
        "time\tforce\n0\t0\n1\t-2,5\n2\t1000\t\n",
        '"note, ""quoted""", "Time" , force [N]\n"two\nlines",0,0\n,"1","-2,5"\nb, 2 ,+1D3\n',
        "Run 7, on Monday\n\n# comment\ntime,force,\ns,N,\n0,0,\n\n% more\n1,-2.5,\n2,1000,\n",
        "Rig 4\nDate,2024-01-05\nRate [kHz],100\n\n" + clean,
        "Rate,100\nstamp,time,force\n9:00,0,0\n9:01,1,-2.5\n9:02,2,1e3\n",
        clean.replace("force", "force [counts]"),
        "#  time   force\n   2   1000\n   1  -2.5 \n   0\t0\n",
        "time,\tforce\n0,\t0\n1,\t-2.5\n2,\t1000\u00a0\n")]
    forms += [clean.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be")]
    faults = {
        "time,force\n0,0\n1,abc\n": "line 3: 'abc' is not a number",
        "time,force\n0,nan\n": "line 2: 'nan' is not a number",
        "time,force\n0,1e999\n": "line 2: '1e999' is too large",
        "time,force\n0,0\n1,\n": "line 3: the cell in column 1 (counted from 0) is empty",
        "time,force\n0,0\n1\n": "line 3: this row has 1 cell",
        "time,force\n0,0\n2,1\n\n1,1\n": "line 5: the table's x turns back, from 2 to 1",
        "time,force\n0,5,1,5\n": "line 2: this row has 4 cells, but line 1 has 2",
        "time;force\n0,5;1.234\n": "line 2: '0,5' has a comma, but '1.234' on line 2 has a point",
        'time,force\n0,"1,234"\n': "line 2: the comma in '1,234' may mark decimals or thousands",
        "time;force\n0;2.500\n": "line 2: the point in '2.500' may mark decimals or thousands",
        "time,force\n#DIV/0!,1\n": "line 2: '#DIV/0!' is not a number",
        'time,force\n0,"1\n': "line 2: a quote is opened here and never closed",
        "time,load\n0,1\n": "no column 'force'\n",
        "time,force,force\n0,1,2\n": "line 1: several columns are called 'force'",
        "0,1\n": "line 1: there is no column 'time'",
        "time,force\n0,0\nn/a,n/a\n1,1\n": "line 3: 'n/a' is not a number",
        "id,time,force\na,0,0\nb,n/a,n/a\nc,1,1\n": "line 3: 'n/a' is not a number",
        "time,force\n": "has no row of numbers",
        "": "has no row of numbers",
        "PK\3\4\0\0": "is not a table of text"}
    simc("-o", "reader", simc.write("reader.sim", READER))
    assert "cannot find the file 'a.csv'" in simc.execute("./reader", status=2).stderr
    for form in forms:
        (simc.folder / "a.csv").write_bytes(form)
        assert simc.execute("./reader").values["values"] == VALUES, form
    for text, words in faults.items():
        (simc.folder / "a.csv").write_text(text)
        message = simc.execute("./reader", status=2).stderr
        assert "reader.sim:4:12: error: " in message and "a.csv'" in message and words in message


@pytest.mark.sanitize
def test_damaged_files_never_crash(simc):
    draw = random.Random(11)
    pieces = ["time", "force", "1", "-2.5", "3,5", ",", ",", ";", "\t", " ", "\n", "\n", '"', "#",
              "[", "]", "(", ")", "\u00a0", "\u2212", "e", "sep="]
    simc("-o", "reader", simc.write("reader.sim", READER))
    for _ in range(60):
        start = draw.choice(["", "time,force\n0,1\n"])
        rest = "".join(draw.choices(pieces, k=draw.randint(1, 20)))
        (simc.folder / "a.csv").write_text(start + rest)
        assert simc.execute("./reader", status=None).status in (0, 2)


@pytest.mark.parametrize("program, words", [
    ("let f = table((0, 0), (2, 1), (1, 1))", "1:32: error: the table's x turns back, from 2 to 1"),
    ("param a = 1\nprint table((0, 0), (2, 1), (a, 1))(0)", "2:7: error: the table's x turns back"),
    ("let f = table()", "a table needs rows, or a file"),
    ("let f = table(0, 1)", "a row of a table is a pair"),
    ("let f = table((0, 1), (1, (1, 2)))", "expected a vector of 2"),
    ("let f = table((0, 1), (1, x))", "varies from place to place"),
    ("let f = table((1 [s], 1), (2 [m], 1))", "expected a value in the unit s"),
    ("print table((0, 0), (1, 1))((1, 2))", "expected a scalar"),
])
def test_faults(simc, program, words):
    assert words in simc.run(program, status=2).stderr


def test_a_record_is_read_back(simc):
    simc.run("""
        for i in range(0, 3) { record "r.csv": time = i*1 [min] in [min], F = i^2*[kN] in [kN] }
        """)
    assert simc.run('print F = table("r.csv", y = "F")(90 [s])').stdout == "F = 2500 N\n"


def test_in_time(simc):
    """A stored quantity that is a table of the unknown is conserved through its kink."""
    simc.run("""
        let load = table((0, 0), (1, 2), (3, 2))
        let enthalpy = table((0, 0), (1, 1), (2, 5))
        mesh m = grid(0, 1, divisions = 2)
        field T = lagrange(m, 1)
        field q = global()
        equation heat { over m: dt(enthalpy(T))*test(T) = 1.5*test(T) }
        equation fill { pointwise q: dt(q) = load(t) }
        solve transient(heat + fill, until = 2, step = 0.25, scheme = crank_nicolson) {
          check old(load(t)) == load(t - 0.25) within 1e-12
          check dt(load(t)) == (if t < 1 then 2 else 0)
        }
        check (at(T, 0.3), q) == (1.5, 3) within 1e-9
        """)
