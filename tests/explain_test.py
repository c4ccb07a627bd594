"""`simc explain`: what it says is so."""
import re
import shutil

import numpy as np
import pytest

import notation
from conftest import ROOT

HEAT = """
    param n = 4
    mesh bar = grid(0, 2, divisions = n)
    field T = lagrange(bar, 1)
    param power = 7
    let k = 3 + T^2
    equation heat {
      let w = test(T)
      over bar: 12*dt(T)*w + k*dot(grad(T), grad(w)) = power*w
      over bar.xmax: (T - 1)*w = 0
      fix T = 0 on bar.xmin
    }
    set T = 1
    solve transient(heat, until = 1, step = 0.1, scheme = euler) { print "solved" }
    """


def explain(simc, program, *options):
    outcome = simc("explain", simc.write("program.sim", program).name, *options)
    assert outcome.stderr == ""
    return outcome.stdout


def step(text, number):
    """With each run of white space as one space."""
    return " ".join(re.search(rf"^{number}\. .*?(?=^\d\. |\Z)", text, re.M | re.S)[0].split())


def matrices(text):
    def numbers(slab):
        return np.array([row.split()[1:] for row in slab.splitlines()[1:]], float)

    tables = re.findall(r"by the (\w+) .*?:\n((?:\n(?: .+\n)+)+)", text)
    return {name: np.hstack([numbers(slab) for slab in slabs.strip("\n").split("\n\n")])
            for name, slabs in tables}


@pytest.mark.sanitize
def test_each_step_of_a_bar(simc):
    text = explain(simc, HEAT, "--matrix", "n=8")
    assert "solved" not in text
    assert ("R = ∫[bar] (12 (∂T/∂t) w + k ∇T·∇w − power w) dx + Σ[bar.xmax] (T − 1) w"
            in step(text, 1))
    assert "T = 0 on bar.xmin" in step(text, 1) and "k = 3 + T²" in step(text, 1)
    assert ("δR = ∫[bar] (12 (∂δT/∂t) w + δk ∇T·∇w + k ∇δT·∇w) dx + Σ[bar.xmax] δT w Here "
            "δk = 2 T δT" in step(text, 2))
    assert "Backward Euler" in step(text, 3) and "∂δu/∂t = (1/Δt) δu" in step(text, 3)
    assert "K + (1/Δt) C" in step(text, 3) and "facets and points" in step(text, 8)
    assert "T unknown bar Lagrange, degree 1 2 on a line 1" in step(text, 4)
    assert "bar line 2 exact to degree 2" in step(text, 4)
    assert "T (∇w, ∇δT) (∇w, δT) (w, δT) It is not symmetric" in step(text, 5)
    assert "9 unknowns" in step(text, 7) and "the system is small" in step(text, 7)
    assert "vertices 0, 0.25." in step(text, 8)
    assert matrices(text)["values"] == pytest.approx(4/0.25*np.array([[1, -1], [-1, 1]]))
    assert matrices(text)["rates"] == pytest.approx(12*0.25/6*np.array([[2, 1], [1, 2]]))


def test_the_matrix_of_a_cell_has_all_its_terms_and_fields(simc):
    text = explain(simc, """
        mesh m = grid((0, 0), (1, 1), divisions = 1)
        field u = lagrange(m, 1, vector)
        field p = discontinuous(m, 0)
        equation e {
          over m: inner(grad(u), grad(test(u))) + 36*dot(dt(dt(u)), test(u)) = 0
          over m, degree = 0: p*div(test(u)) + 2*div(u)*test(p) = 0
        }
        """, "--matrix")
    stiffness = np.array([[4, -1, -1, -2], [-1, 4, -2, -1], [-1, -2, 4, -1], [-2, -1, -1, 4]])/6
    divergence = np.array([[-1, -1, 1, -1, -1, 1, 1, 1]])/2
    assert matrices(text)["values"] == pytest.approx(
        np.block([[np.kron(stiffness, np.eye(2)), divergence.T], [2*divergence, 0]]), abs=1e-6)
    assert matrices(text)["accelerations"][0] == pytest.approx([4, 0, 2, 0, 2, 0, 1, 0, 0])
    assert "does not solve" in step(text, 7) and "block of p is 0" in step(text, 5)


LINE = """
    param k = 1
    mesh m = grid(0, 1, divisions = 1)
    field u = lagrange(m, 1)
    field w = lagrange(m, 1)
    let v = test(u)
    let slopes = dot(grad(u), grad(v))
    """
STIFFNESS, MASS = np.array([[1, -1], [-1, 1]]), np.array([[2, 1], [1, 2]])/6


def test_the_matrix_is_that_of_the_first_step_or_frequency(simc):
    text = explain(simc, LINE + """
        equation e { over m: (u - old(u))/time_step*v + slopes = 0 }
        solve transient(e, until = 1, step = 0.1)""", "--matrix")
    assert list(matrices(text)) == ["values"]
    assert matrices(text)["values"] == pytest.approx(STIFFNESS + 10*MASS, rel=1e-5)
    text = explain(simc, LINE + """
        equation e { over m: (1 + 0.5i)*slopes = frequency^2*u*v }
        solve harmonic(e, frequency = (3, 4))""", "--matrix")
    real, imaginary = text.split("The imaginary parts")
    assert matrices(real)["values"] == pytest.approx(STIFFNESS - 9*MASS)
    assert matrices(imaginary)["values"] == pytest.approx(STIFFNESS/2)


def test_a_matrix_is_shown_again_if_it_has_changed(simc):
    text = explain(simc, LINE + """
        equation e { over m: k*slopes + 6*u*v = 0 }
        solve e; solve e; set k = 7; solve e""", "--matrix")
    _, first, second, third = text.split("solve e")
    assert matrices(first)["values"] == pytest.approx(STIFFNESS + 6*MASS)
    assert "the same as the last" in second
    assert matrices(third)["values"] == pytest.approx(7*STIFFNESS + 6*MASS)


@pytest.mark.parametrize("coefficient", ["w", "1/w", "1 + w"])
def test_what_needs_an_earlier_result_is_not_passed_off_as_known(simc, coefficient):
    text = explain(simc, LINE + f"""
        equation first {{ pointwise w: w = 300 }}
        equation e {{ over m: ({coefficient})*slopes = v; fix u = 0 on m.xmin }}
        solve first; solve e""", "--matrix").partition("solve e")[2]
    assert "it reads w, which an earlier solve finds" in step(text, 7)
    assert "w is not yet what it is in a run" in step(text, 8)
    assert "nan" not in text and "inf" not in text


def test_a_singular_matrix_is_named(simc):
    text = explain(simc, LINE + "equation e { over m: slopes = v }; solve e")
    assert "It is singular" in step(text, 7)


@pytest.mark.parametrize("line, residual, change", [
    ("over m: 3*2^u*v = 0", "3 (2^u) v", "log(2) δu"),
    ("over m: dot(grad(u^2), grad(v)) = 0", "∇(u²)·∇v", "∇(2 u δu)·∇v"),
    ("over m: dot(div(outer(X, X)), grad(v))*u = 0", "(∇·(X ⊗ X))·∇v", "δu"),
    ("over m: (if not (u < 0 or u > 1) then u else 0)*v = 0", "if not (u < 0 or 1 < u)", "δu"),
    ("over m: mean(u^2, m)*v = 0", "mean(u², m) v", "mean(2 u δu, m) v"),
    ("over m: u^(k - 2)*v = 0", "u^(k − 2)", "u^(k − 3)"),
    ("let δu = 2*k; over m: δu*u*v = 0", "δu u v", "δu δu₍₂₎ v"),
    ("over m: frozen(u)*u*v = 0", "frozen(u) u v", "not the whole change"),
    ("over m, rule = nodal: u*v = 0", "u v dx lumped at the nodes", "δu v dx lumped"),
    ("over m: slopes = v; fix u = at(u, 0.5)^2 on m.xmin", "u = at(u, 0.5)²",
     "δu = 2 at(u, 0.5) at(δu, 0.5) on m.xmin"),
    ("let W = u^4; over m: variation(W, u) = 0", "W = u⁴ dW = 4 u³ v", "δdW"),
    ("let a = 2*u; let W = a*a*u; over m: diff(W, a)*v = 0", "∂W/∂a", "δW = a a δu with a held"),
])
def test_formulas_read_as_they_are_meant(simc, line, residual, change):
    text = explain(simc, f"{LINE}equation e {{ {line} }}; solve e")
    assert residual in step(text, 1) and change in step(text, 2)


FIELDS = """
    import elasticity
    mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 1)
    field u = lagrange(m, 1, vector)
    field T = lagrange(m, 1)
    let F = I + grad(u)
    let C = transpose(F)*F
    let J = det(F)
    let W = (1 + T^2)*(tr(C) - 3)/2 - log(J) + inner(inv(C), F)
    function twice(a) = a + a*a
    equation e {{
      let v = test(u)
      let q = test(T)
      over m, degree = 1: {} = 0*q + 0*v[0]
    }}
    """
FORMS = [
    "inner(diff(W, F), grad(v))",
    "variation(W, u) - variation(W/J, T)",
    "dot(grad(u)*u - curl(u)/T + cross(u, grad(T)), v) - norm(u)*div(T*v) + norm(dev(C))^3*q",
    "inner(elasticity.stress(u, 1 + T, 0.3)*skew(F)*outer(u, u)/(2 - T), -sym(grad(v)))",
    "(twice(twice(T)) + min(T, u[0], 2)*max(T^2, -u[1]) - abs(T - 3)/(1 - sqrt(T))^T)*q",
    "(if T > 0 and u[0] < 9 then T*u[1] else T)*dot((T^2, 0, -u[0]*T), v) + mod(T^2, 1)*q",
    "(" + " - ".join(f"{name}(T/2)" for name in "exp log log10 sin cos tan asin acos atan sinh "
                     "cosh tanh asinh atanh erf".split()) + " + acosh(2 + T) + atan2(T, u[2]))*q",
]


@pytest.mark.parametrize("form", FORMS)
def test_the_printed_formulas_are_the_programs_and_its_derivative(simc, form):
    program = FIELDS.format(form)
    printed = notation.definitions(explain(simc, program))
    chance, centre = np.random.default_rng(5), np.full(3, 0.5)
    parts = {name: (chance.uniform(0.1, 0.3, shape), chance.uniform(-0.1, 0.2, shape + (3,)))
             for name, shape in dict(u=(3,), v=(3,), δu=(3,), T=(), q=(), δT=()).items()}

    def value(name, change=0):
        names = {"X": lambda _: centre, "I": lambda _: np.eye(3), "π": lambda _: np.pi, **printed}
        for field, (a, b) in parts.items():
            da, db = parts.get("δ" + field, (0, 0))
            names[field] = lambda at, a=a + change*da, b=b + change*db: a + b @ at["X"](at)
        return printed[name](names)

    assert value("δR") == pytest.approx(notation.slope(lambda s: value("R", s)), rel=1e-4)
    if "variation" in form:
        return

    def written(name):
        a, b = (re.sub(r"[][]", lambda s: "()"[s[0] == "]"], str(p.tolist())) for p in parts[name])
        return f"{a} + dot({b}, X)"

    source = program.partition("equation")[0] + "\n".join(
        [f"set u = {written('u')}", f"set T = {written('T')}", f"let v = {written('v')}",
         f"let q = {written('q')}", f"print R = at({form}, (0.5, 0.5, 0.5))"])
    assert value("R") == pytest.approx(simc.run(source).values["R"], rel=1e-7)


def test_names_that_clash_are_told_apart_and_long_chains_stay_short(simc):
    chain = "".join(f"let a{i + 1} = a{i}*a{i} + max(a{i}, 1)\n" for i in range(40))
    text = explain(simc, f"""
        import heat
        mesh m = grid(0, 1, divisions = 2)
        region left = where(m, x < 0.5)
        material one on m {{ R = 2 }}
        material two on left {{ R = 3 }}
        field T = lagrange(m, 1)
        let a0 = T
        {chain}
        equation e {{
          use heat.conduction(T, left, k = 5)
          use heat.conduction(T, m - left, k = 6)
          over m: {"max(0, "*30}R*a40*frozen(T)*old(T){")"*30}*test(T) = 0
        }}
        """)
    assert "R₍₂₎ = ∫[left] k ∇T·∇v dx + ∫[m - left] k₍₂₎ ∇T·∇v dx" in step(text, 1)
    assert "k = 5 k₍₂₎ = 6" in step(text, 1) and "R = 3 in left, else 2 in m" in step(text, 1)
    assert "R δa40 frozen(T) old(T)" in step(text, 2) and len(text) < 30000


def test_the_solver_is_the_one_that_a_run_takes(simc):
    program = """
        param n = 3
        mesh m = grid((0, 0, 0), (1, 1, 1), divisions = n)
        field u = lagrange(m, 1)
        equation e {
          over m: dot(grad(u), grad(test(u))) = test(u)
          fix u = 0 on m.xmin
        }
        solve e
        """
    for size, method in (("n=3", "Cholesky"), ("n=30", "multigrid")):
        profile = simc.run(program, size, "--profile").stderr
        choice = re.search(r"Newton step with (.*)\n  chosen because (.*?);", profile)
        taken, reason = choice.groups()
        assert method in taken
        told = step(explain(simc, program, size), 7)
        assert f"is: {taken}. It is chosen because {reason}." in told


def test_operations_are_counted(simc):
    text = explain(simc, """
        mesh m = grid((0, 0), (1, 1), divisions = 1)
        field u = lagrange(m, 3)
        equation e { over m, degree = 7: exp(u)*test(u) = 0 }
        """)
    # 4 x 4 nodes go to 4 x 4 points in two sweeps of 16 sums of 4 terms, and so back.
    row = r"residual ([\d,]+) [\d,]+ (\d+) [\d,]+ (\d+) sum factorisation"
    counts = re.search(row, step(text, 6))
    assert counts.groups()[1:] == (str(2*2*16*4), "16")


MANY = """
    import heat
    param ρ_0 = 2 [kg/m^3]
    mesh m = grid((0, 0) [m], (1, 1) [m], divisions = 2)
    region odd_name = where(m, x < 0.5 [m])
    field T = discontinuous(m, 1, unit = [K])
    field 温度 = global()
    param ϕ = 1; param Þorn = 2
    field é = quadrature(m)
    let ramp = table((0 [s], 0), (1 [s], 1e-9))
    equation a {
      over interior(m): jump(T)*jump(test(T))*avg(cell_size)/1 [m^3] = 0
      over odd_name: (dt(T)*1 [s] + é*sqrt(ρ_0/1 [kg/m^3])*T - mean(T, m))*test(T)/1 [m^3] = 0
      pointwise é: dt(é)*1 [s] = ϕ*Þorn*ramp(t)*é^2 + 温度
    }
    equation b { pointwise 温度: dt(dt(温度))*1 [s^2] + 温度 = 1 }
    solve transient(staggered(a, b), until = 1 [s], step = 1 [s])
    solve modes(b, count = 1) {
      var period = 1/frequency
      solve steady(b, tolerance = period/1 [h])
    }
    solve harmonic(b, frequency = 1 [Hz])
    for scheme in (bdf2, crank_nicolson) {
      solve transient(b, until = t + 1 [s], step = 1 [s], scheme = scheme)
    }
    """


def test_every_analysis_and_coupling_is_told(simc):
    text = " ".join(explain(simc, MANY).split())
    for phrase in ("A staggered coupling solves 'a', then 'b'", "generalised-alpha", "BDF2",
                   "∂²δu/∂t² = λ² δu", "K + i ω C + (−ω²) M", "Arnoldi", "é eliminated",
                   "mean(δT, m)", "δR_é = ", "local step", "⟦δT⟧ ⟦v_T⟧ {h}",
                   "cannot be told without solving: ", "K/2 + (1/Δt) C + (2/Δt²) M"):
        assert phrase in text
    only = explain(simc, MANY, "--equation", "a")
    assert "δR_é" in only and "Arnoldi" not in only


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no LaTeX")
def test_latex_compiles(simc):
    text = explain(simc, MANY, "--latex", "--matrix")
    assert r"\int_{\text{odd\_name}}" in text and r"\frac{\partial  \delta T}{\partial t}" in text
    simc.write("many.tex", text)
    simc.execute("pdflatex", "-halt-on-error", "-draftmode", "many.tex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no LaTeX")
def test_a_large_matrix_stays_on_the_page(simc):
    source = ROOT / "examples/embedding/channel.sim"
    assert max(map(len, simc("explain", source, "--matrix").stdout.splitlines())) <= 100
    simc.write("flow.tex", simc("explain", source, "--matrix", "--latex").stdout)
    log = simc.execute("pdflatex", "-halt-on-error", "-draftmode", "flow.tex").stdout
    assert "Overfull" not in log


@pytest.mark.verify
@pytest.mark.parametrize("path", sorted([*ROOT.glob("examples/*/*.sim"),
                                         *ROOT.glob("docs/tutorial/*.sim")]), ids=lambda p: p.stem)
def test_every_example_is_explained_and_exported(simc, path):
    assert "7. The solver" in simc("explain", path).stdout
    simc.write("e.tex", simc("explain", path, "--latex", "--matrix").stdout)
    simc.execute("pdflatex", "-halt-on-error", "-draftmode", "e.tex")
    simc("kernels", path, "--fortran", "-o", "k")
    simc.execute("cc", "-Wall", "-Werror", "-fsyntax-only", "-Wno-unused-const-variable", "k.h")
    simc.execute("gfortran", "-std=f2003", "-Wall", "-Werror", "-fsyntax-only", "k.f90")


def test_faults_are_reported(simc):
    source = simc.write("program.sim", HEAT).name
    assert "no parameter 'm'" in simc("explain", source, "m=1", status=2).stderr
    assert "give n=3 to the run" in simc("explain", source, "-D", "n=3", status=2).stderr
    assert "it has 'heat'" in simc("explain", source, "--equation", "hat", status=2).stderr
    assert "has no equation" in explain(simc, "print a = 1")
