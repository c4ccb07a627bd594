"""Derived Jacobians against finite differences and against NumPy, and what is inferred of them."""
import itertools
import random

import numpy as np
import pytest
import scipy.io

from random_meshes import DIMENSIONS, KINDS, reference_nodes, write_box, write_cells

# Each is finite wherever its operands are. S, V and M stand for a scalar, a vector and a matrix.
RULES = {
    "S": ["(S + S)", "(S - S)", "S*S", "S/(2 + S^2)", "(-S)", "(S)^3", "(2 + sin(S))^-2",
          "(2 + sin(S))^1.7", "(2 + cos(S))^tanh(S)", "sqrt(1 + (S)^2)", "exp(sin(S))",
          "log(2 + cos(S))", "tan(tanh(S))", "asin(sin(S)/2)", "acos(cos(S)/2)", "atan(S)",
          "atan2(S, 2 + sin(S))", "sinh(sin(S))", "cosh(cos(S))", "erf(S)", "abs(S)",
          "sign(S + 0.123)*S", "floor(S + 0.123)*S", "mod(S + 0.123, 2 + sin(S))",
          "min(S, S + 0.1)", "max(S, S + 0.1)",
          "(if S > 0.3 and not S > 0.6 or S < -0.2 then S else S)",
          "dot(V, V)", "inner(M, M)", "norm(V)", "norm(M)", "tr(M)", "det(M)", "(V)[0]"],
    "V": ["(V + V)", "S*V", "M*V", "V/(2 + sin(S))", "grad(sin(a)*b)", "grad(dot(u, u))",
          "div(outer(u, u))", "grad(grad(a))*V"],
    "M": ["(M - M)", "M*M", "outer(V, V)", "transpose(M)", "sym(M)", "skew(M)", "dev(M)",
          "inv(3*I + tanh(S)*grad(u)/9)", "grad(a*u)", "S*I"],
}
LEAVES = {"S": ["a", "b", "a", "b", "(x + a)", "div(u)"], "V": ["u", "grad(a)", "grad(b)"],
          "M": ["grad(u)", "s"]}
SHEAR = np.array([[1.1, 0.3, 0.2], [-0.2, 0.9, 0.15], [0.13, 0.37, 1.3]])
FIELDS = {"a": "2", "b": "1", "u": "1, vector", "s": "1, symmetric"}


def random_formula(chance, rule, depth):
    def grow(letter):
        if letter not in RULES:
            return letter
        if depth == 0:
            return chance.choice(LEAVES[letter])
        return "(" + random_formula(chance, chance.choice(RULES[letter]), depth - 1) + ")"
    return "".join(map(grow, rule))


def random_wave(chance, dimension):
    phase = " + ".join(f"{chance.uniform(-2, 2):.3f}*{axis}" for axis in "xyz"[:dimension])
    return f"sin({phase} + {chance.uniform(0, 6):.3f})"


def random_value(chance, field, dimension):
    def vector(make):
        return "(" + ", ".join(make() for _ in range(dimension)) + ")"

    def wave():
        return random_wave(chance, dimension)
    if field in "ab":
        return wave()
    return vector(wave) if field == "u" else f"sym({vector(lambda: vector(wave))})"


def read(simc, name):
    content = scipy.io.mmread(simc.folder / name)
    return content.toarray() if hasattr(content, "toarray") else content.ravel()


def differences_program(seed, kind):
    """Four seeds in a row use every rule. The mass matrix gives the step in the unknowns."""
    chance, dimension = random.Random(seed), DIMENSIONS[kind]
    terms = {letter: " + ".join(random_formula(chance, rule, 1 if dimension == 2 else 0)
                                for rule in rules[seed % 4::4]) for letter, rules in RULES.items()}
    extra = {2: "cross(u, grad(a))*curl(u)", 3: "dot(cross(u, grad(a)), curl(u))"}[dimension]
    lines = ['mesh m = load("m.msh")']
    for name, space in FIELDS.items():
        lines += [f"field {name} = lagrange(m, {space})",
                  f"let {name}0 = {random_value(chance, name, dimension)}",
                  f"let {name}1 = {random_value(chance, name, dimension)}"]
    lines += ["equation e {",
              f"over m, degree = 3: ({terms['S']})*test(a) + {extra}*test(b) = 0",
              f"over m, degree = 3: dot({terms['V']}, grad(test(b)) + test(u)) = 0",
              f"over m, degree = 3: inner({terms['M']}, grad(test(u)) + test(s)) = 0",
              "over m.xmin, degree = 2: dot(s*grad(a), normal)*b*div(test(u)) = 0", "}",
              "equation identity {",
              *[f"over m: inner({name}, test({name})) = 0" for name in FIELDS], "}",
              "for k in (0, 1, 2) {",
              *[f"set {name} = {name}0 + 1e-6*(k - 1)*{name}1" for name in FIELDS],
              'solve assembly(e) {',
              'write "K" + k + ".mtx": jacobian; write "r" + k + ".mtx": residual }',
              'solve assembly(identity) {',
              'write "M.mtx": jacobian; write "m" + k + ".mtx": residual }',
              "}"]
    return "\n".join(lines)


@pytest.mark.parametrize("seed, kind", [
    pytest.param(0, "triangle", marks=pytest.mark.sanitize), (1, "quadrilateral"), (2, "triangle"),
    (3, "triangle"), (4, "tetrahedron"),
    *[pytest.param(seed, KINDS[1 + seed % 7], marks=pytest.mark.verify) for seed in range(5, 33)]])
def test_against_finite_differences(simc, seed, kind):
    write_box(simc.folder / "m.msh", kind)
    simc.run(differences_program(seed, kind))
    step = np.linalg.solve(read(simc, "M.mtx"), read(simc, "m2.mtx") - read(simc, "m0.mtx"))
    jacobian, change = read(simc, "K1.mtx"), read(simc, "r2.mtx") - read(simc, "r0.mtx")
    assert abs(change).max() > 1e-8
    assert (abs(jacobian @ step - change) <= 1e-6*abs(jacobian) @ abs(step)).all()


def assemble(simc, program):
    simc.run(program + """
        solve assembly(e) { write "K.mtx": jacobian; write "r.mtx": residual }""")
    return read(simc, "K.mtx"), read(simc, "r.mtx")


def reference_rule(shape):
    """Gauss points on the unit cube, collapsed onto the cell."""
    dimension = DIMENSIONS[shape]
    line, line_weights = np.polynomial.legendre.leggauss(6)
    points = np.array(list(itertools.product((line + 1)/2, repeat=dimension)))
    weights = np.prod(list(itertools.product(line_weights/2, repeat=dimension)), axis=1)
    for axis in range(1, {"triangle": 2, "prism": 2, "tetrahedron": 3}.get(shape, 0)):
        room = 1 - points[:, :axis].sum(axis=1)
        points[:, axis] *= room
        weights *= room
    return points, weights


@pytest.mark.parametrize("shape", KINDS[1:3] + KINDS[4:7])
def test_element_matrix_against_numpy(simc, shape):
    """Elasticity, advection and mass on one sheared quadratic cell."""
    dimension = DIMENSIONS[shape]
    simplex = {"triangle": 2, "prism": 2, "tetrahedron": 3}.get(shape, 0)
    shear = SHEAR[:dimension, :dimension]
    write_cells(simc.folder / "m.msh", [(shape, reference_nodes(shape), 1)],
                lambda point: np.append(shear @ point[:dimension]/2, [0]*(3 - dimension)))
    powers = np.array([power for power in itertools.product(range(3), repeat=dimension)
                       if sum(power[:simplex]) <= 2])
    nodes = powers[np.lexsort(shear @ powers.T)]/2
    coefficients = np.linalg.inv(np.prod(nodes[:, None]**powers, axis=2))
    points, weights = reference_rule(shape)
    monomials = np.prod(points[:, None]**powers, axis=2)
    values = monomials @ coefficients
    slopes = np.einsum("qm,qmk,mi,kd->qid", monomials, powers/points[:, None], coefficients,
                       np.linalg.inv(shear))
    weights, unit = weights*np.linalg.det(shear), np.eye(dimension)
    expected = (np.einsum("q,qid,qjd,ab->iajb", weights, slopes, slopes, unit)
                + np.einsum("q,qib,qja->iajb", weights, slopes, slopes)
                + 3*np.einsum("q,qia,qjb->iajb", weights, slopes, slopes)
                + np.einsum("q,qi,qjd,qd,ab->iajb", weights, values, slopes, points @ shear.T, unit)
                + 5*np.einsum("q,qi,qj,ab->iajb", weights, values, values, unit))
    jacobian, _ = assemble(simc, """
        mesh m = load("m.msh")
        field u = lagrange(m, 2, vector)
        equation e {
          over m: inner(2*sym(grad(u)) + 3*div(u)*I, grad(test(u))) = 0
          over m: dot(grad(u)*X + 5*u, test(u)) = 0
        }""")
    assert abs(jacobian - expected.reshape(jacobian.shape)).max() < 1e-12


@pytest.mark.sanitize
def test_rows_longer_than_a_byte_can_count(simc):
    """The middle vertex meets all 343 nodes. The matrix is a product of those of the axes."""
    program = """
        mesh m = {}
        field u = lagrange(m, 3)
        equation e {{ over m: u*test(u) = 0 }}"""
    line, _ = assemble(simc, program.format("grid(0, 1, divisions = 2)"))
    cube, _ = assemble(simc, program.format("grid((0, 0, 0), (1, 1, 1), divisions = 2)"))
    assert np.count_nonzero(cube, axis=1).max() == 343
    assert abs(cube - np.kron(np.kron(line, line), line)).max() < 1e-16


def slope_and_value(simc, formula, value, declarations=""):
    """The derivative by u, and the value, of a formula of a uniform u."""
    jacobian, residual = assemble(simc, f"""
        mesh m = grid(0, 1, divisions = 1)
        field u = lagrange(m, 1)
        set u = {value}
        {declarations}
        equation e {{ over m: ({formula})*test(u) = 0 }}""")
    return jacobian.sum(), residual.sum()


@pytest.mark.parametrize("formula, at, slope, value", [
    ("u*frozen(u^2)", 3, 9, 27),
    ("abs(u) + norm((u, 2*u)) + norm(grad(u)) + u", 0, 1, 0),
    ("norm((u, u))*u + norm((u, u))^3 + abs(u)^1.5 + u", 0, 1, 0),
    ("diff(norm((w, w))^2 + abs(w)^2, w)", 0, 6, 0),
    ("diff(norm((w, w))^3 + abs(w)^2.5, w) + u", 0, 1, 0),
    ("if u > 0 then sqrt(u) + log(u) else 2*u", -1, 2, -2),
    ("if u != 0 then sin(u)/u else 1 + u", 0, 1, 1),
    ("sqrt(max(u, 0)) + max(u, 0)^0.3 + u", -1, 1, -1),
    ("diff(if w > 0 then w*log(w) else w^2, w)", -1, 2, -2),
    ("diff(diff(w^4*exp(w), w), w)", 1, 73*np.e, 21*np.e),
    ("diff(w*diff(w^3, w), w)", 2, 36, 36),
    ("diff(C[0, 1]^2 + 3*C[1, 0] + C[1, 1]*u, C)[0, 1] + diff(C[1, 1]*u, C)[1, 1]", 2, 3, 6),
    ("1/(1 + exp(-1000*u)) + u", -1, 1, -1),
    ("1/(1 + exp(-1000*u)) + u", -0.705, 1, -0.705),
    ("u/(1 + exp(u))", 0, 0.5, 0),
    ("exp(-5/u) + tanh(1/u) + erf(1/u) + u", 0, 1, 2),
    ("diff(norm((w, w))^p, w)", 0, 4, 0),
    ("diff(norm((w, w))^(p + 1), w) + norm((u, u))^(p - 1) + u", 0, 1, 0),
    ("u^u", 2, 4*(1 + np.log(2)), 4),
    ("tanh(1e3*u) + erf(1e3*u) + u", 1, 1, 3),
])
def test_slopes_at_awkward_places(simc, formula, at, slope, value):
    found = slope_and_value(simc, formula, at, "param p = 2; let w = u; let C = ((1, u), (u, 0))")
    assert found == pytest.approx((slope, value), rel=1e-13, abs=1e-15)


@pytest.mark.parametrize("shape", ["triangle", "hexahedron"])
def test_three_ways_to_write_one_law(simc, shape):
    write_box(simc.folder / "m.msh", shape)
    results = [assemble(simc, f"""
        mesh m = load("m.msh")
        field u = lagrange(m, 1, vector)
        set u = 0.2*sin(3*x + y)*X
        let F = I + grad(u)
        let C = transpose(F)*F
        let W = tr(C)/2 - log(det(C))/2
        equation e {{ over m, degree = 3: {term} = 0 }}""") for term in (
        "inner(F - transpose(inv(F)), grad(test(u)))", "variation(W, u)",
        "inner(2*F*diff(W, C), grad(test(u)))")]
    for jacobian, residual in results[1:]:
        assert abs(jacobian - results[0][0]).max() < 1e-13
        assert abs(residual - results[0][1]).max() < 1e-13


SKEW = "grad(u)[0]*grad(v)[1]"
SWITCHES = "*".join(f"(if x > 0.{k} then 1 else 0)" for k in range(1, 9))
BOTH = f"({SKEW} + grad(u)[1]*grad(v)[0])"


@pytest.mark.parametrize("term, verdict", [
    ("x*u*v", "linear, symmetric"),
    (f"0.1*{BOTH}", "linear, symmetric"),
    ("variation(sqrt(1 + dot(grad(u), grad(u)))*exp(u/9), u)", "nonlinear, symmetric"),
    ("variation(if u > 0.1 then u^2*norm(grad(u))^2 else max(u*grad(u)[0], 0)^2, u)/99",
     "nonlinear, symmetric"),
    ("frozen(u^2)*dot(grad(u), grad(v))", "nonlinear, symmetric"),
    ("u^2*dot(grad(u), grad(v))", "nonlinear, unsymmetric"),
    ("1e-20*grad(u)[0]*v", "linear, unsymmetric"),
    (f"0.1*{BOTH} + 1e-9*{SKEW}", "linear, unsymmetric"),
    (f"0.1*{BOTH} + exp(-5000/(5000 + x))*{SKEW}", "linear, unsymmetric"),
    (f"0.1*(if x > 0.9 then {SKEW} else {BOTH})", "linear, unsymmetric"),
    (f"if x < 2 then 0.1*{SKEW} else 1e20*{BOTH}", "linear, unsymmetric"),
    (f"0.1*{BOTH} + {SWITCHES}*{SKEW}", "linear, unsymmetric"),
    (f"(1e-3 + 1e12*closed)*{BOTH} + 0.1*{SKEW}", "linear, unsymmetric"),
], ids=range(13))
def test_what_the_solver_is_told(simc, term, verdict):
    outcome = simc.run(f"""
        param closed = 0
        mesh m = grid((0, 0), (1, 1), divisions = 3)
        field u = lagrange(m, 1)
        let v = test(u)
        equation e {{
          over m: dot(grad(u), grad(v)) + ({term}) = v
          fix u = 0 on m.xmin
        }}
        solve e
        """, "--profile")
    assert f"unknowns, {verdict};" in outcome.stderr
