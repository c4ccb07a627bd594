"""Tensor algebra and scalar functions against NumPy, and calculus against exact identities."""
import ast
import math

import numpy as np
import pytest

ROD = "mesh m = grid(0, 1, divisions = 1)\n"


def literal(value):
    if np.ndim(value) == 0:
        return repr(float(value))
    return "(" + "".join(literal(item) + ", " for item in value) + ")"


def assert_prints(simc, preamble, expected, form="{}"):
    prints = [f"print value = {form.format(formula)}" for formula in expected]
    lines = simc.run("\n".join([preamble, *prints])).stdout.splitlines()
    for line, (formula, value) in zip(lines, expected.items(), strict=True):
        printed = ast.literal_eval(line.partition(" = ")[2].replace(")", ",)"))
        assert np.shape(printed) == np.shape(value), formula
        np.testing.assert_allclose(printed, value, rtol=2e-9, atol=1e-11, err_msg=formula)


def tensor_formulas(a, b, A, B, R, T, s):
    unit = np.eye(len(a))
    return {
        "a + s*b - a/s": a + s * b - a / s, "-A + B*s": -A + B * s, "A*B": A @ B, "A*a": A @ a,
        "a*A": a @ A, "R*A": R @ A, "T*a": T @ a, "A^2": A @ A, "A^-1": np.linalg.inv(A),
        "dot(a, b)": a @ b, "dot(A, b)": A @ b, "dot(A, B)": A @ B, "inner(A, B)": np.sum(A * B),
        "inner(T, T)": np.sum(T * T), "outer(a, b)": np.outer(a, b),
        "outer(A, b)": np.multiply.outer(A, b), "norm(a)": np.linalg.norm(a),
        "norm(A)": np.linalg.norm(A), "tr(A)": np.trace(A), "det(A)": np.linalg.det(A),
        "inv(A)": np.linalg.inv(A), "transpose(R)": R.T, "sym(A)": (A + A.T) / 2,
        "skew(A)": (A - A.T) / 2, "dev(A)": A - np.trace(A) / len(a) * unit,
        "R[1]": R[1], "T[0, 0][0]": T[0, 0, 0], "(a, b, 0)": np.array([a, b, 0 * a]),
        "max(a)": a.max(), "min(a, b)": np.minimum(a, b), "abs(A)": abs(A),
        "I + A": unit + A, "A - s*I": A - s * unit, "I*a": a, "R*I": R, "inner(I, A)": np.trace(A),
        "inv(2*I)*a": a / 2, "(I - I/s)*A": A - A / s, "0 + a": a, "A - 0": A, "dot(0, a)": 0,
        "(if s > 9 then A else I)*a": a, "b + if s > 9 then a else 0": b,
    }


@pytest.mark.parametrize("size, keyword, form", [
    (1, "param", "{}"), (2, "const", "{}"), (4, "param", "{}"),
    pytest.param(3, "param", "{}", marks=pytest.mark.sanitize), (2, "param", "mean({}, m)")])
def test_tensor_algebra(simc, size, keyword, form):
    """Folded by the compiler, computed by the program, and computed in a kernel."""
    random = np.random.default_rng(size)
    shapes = {"a": [size], "b": [size], "A": [size] * 2, "B": [size] * 2, "R": [5, size],
              "T": [size] * 3, "s": []}
    values = {name: random.uniform(-2, 2, shape) for name, shape in shapes.items()}
    expected = tensor_formulas(**values)
    a, b = values["a"], values["b"]
    if size in (2, 3):
        expected["cross(a, b)"] = np.cross(a, b) if size == 3 else a[0] * b[1] - a[1] * b[0]
    preamble = [f"{keyword} {name} = {literal(value)}" for name, value in values.items()]
    assert_prints(simc, "\n".join([ROD, *preamble]), expected, form)


def test_slopes_of_the_inverse_hyperbolic_functions_and_log10(simc):
    simc.run("""
        param s = 0.6
        check diff(asinh(s), s) == 1/sqrt(1.36) within 1e-14
        check diff(acosh(2*s), s) == 2/sqrt(0.44) within 1e-14
        check diff(atanh(s), s) == 1/0.64 within 1e-14
        check diff(log10(s) + ceil(s), s) == 1/(s*log(10)) within 1e-14
        check log10(100i) == 2 + 0.5i*pi/log(10) within 1e-14
        """)
    assert "'acosh' is less than 1" in simc.run("param s = 0\nprint acosh(s)", status=3).stderr


def test_sweeps(simc):
    simc.run("""
        param top = 1 [kHz]
        check linspace(0, 1 [m], 5) == (0, 0.25, 0.5, 0.75, 1) [m]
        check linspace((0, 4), (2, 0), 3) == ((0, 4), (1, 2), (2, 0))
        check logspace(1 [Hz], top, 4) == (1, 10, 100, 1000) [Hz]
        check logspace(-8, -1, 4) == (-8, -4, -2, -1) within 1e-14
        check size_of(linspace(3, 5, 1)) == 1
        var sum = 0
        for f in linspace(top/4, top, 4) { set sum = sum + f }
        check sum == 2.5 [kHz]
        """)
    stderr = simc.check("""
        param n = 3
        print logspace(0, 3, 4), logspace(-1, 1, 3), linspace(0, 1, n), linspace(1 [m], 2 [s], 3)
        """, status=2).stderr
    assert stderr.count("must have one sign") == 2
    assert "the number of values must be known" in stderr and "but this is in s" in stderr


@pytest.mark.parametrize("declaration, form", [
    ("const s = 0.3", "{}"), ("param s = 0.3", "{}"), ("let s = x", "at({}, 0.3)")])
def test_scalar_functions_and_operators(simc, declaration, form):
    s = 0.3
    expected = {f"{name}(s)": getattr(math, name)(s)
                for name in "sqrt exp log sin cos tan asin acos atan sinh cosh tanh erf"
                " asinh atanh log10 ceil".split()}
    expected |= {
        "atan2(s, -1)": math.atan2(s, -1), "abs(-s)": s, "(sign(-s), sign(0*s))": (-1, 0),
        "acosh(1 + s)": math.acosh(1 + s),
        "floor(-s)": -1, "mod(-s, 2)": -s % 2, "mod(7, s)": 7 % s, "min(1, s, 2)": s,
        "max(s, -1)": s, "(real(s), imag(s), arg(-s))": (s, 0, math.pi), "1/2 + s": 0.8,
        "-s^2": -s**2, "2^s^2": 2**s**2, "2^-s": 2**-s, "(-s)^3": -s**3, "1 - s - 1": -s,
        "6/s/2": 3 / s, "(s < 1, s <= 0, s > 1, s >= 0, s == 1, s != 1)": (1, 0, 0, 1, 0, 1),
        "not s > 1 and s > 2": 0, "s < 1 or s > 2 and s > 3": 1,
        "if s > 1 then 1 else if s > 0 then 2 else 3 + 4": 2,
    }
    assert_prints(simc, ROD + declaration, expected, form)


def test_calculus_in_3d(simc):
    x, y, z = 0.3, 0.6, 0.2
    assert_prints(simc, """
        mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 1)
        let f = sin(x*y) + z^3
        let v = (x*y, y*z^2, exp(x))
        """, {
        "grad(v)": [[y, x, 0], [0, z**2, 2 * y * z], [math.exp(x), 0, 0]],
        "div(v)": y + z**2, "curl(v)": [-2 * y * z, -math.exp(x), -x],
        "div(outer((1, 2), v))": [y + z**2, 2 * (y + z**2)], "div(f*I) - grad(f)": [0, 0, 0],
        "curl(grad(f))": [0, 0, 0], "div(curl(v))": 0,
        "curl(curl(v)) - grad(div(v)) + div(grad(v))": [0, 0, 0],
        "div(grad(f))": -(x**2 + y**2) * math.sin(x * y) + 6 * z, "grad(X) - I": np.zeros((3, 3)),
        "tr(I)": 3, "cell_size": math.sqrt(3), "dt(v)": [0, 0, 0], "old(x) + frozen(y)": x + y,
    }, f"at({{}}, {x, y, z})")


def test_conventions_in_2d(simc):
    assert_prints(simc, "mesh m = grid((0, 0), (1, 1), divisions = 1)", {
        "curl((-y, x))": 2, "cross(X, (0, 1))": 0.5, "I": np.eye(2),
        "dev(((3, 0, 0), (0, 0, 0), (0, 0, 0)))": np.diag([2, -1, -1]),
        "tr(I + ((1, 0, 0), (0, 1, 0), (0, 0, 1)))": 6,
    }, "at({}, (0.5, 0.25))")


def test_conventions_in_1d(simc):
    assert_prints(simc, ROD, {
        "grad(x^2)": [1], "grad(x^2)[0]": 1, "div(grad(x^3))": 3, "dot(2, grad(x^2))": 2,
        "grad(x^2)*grad(x^2)": 1, "X": [0.5],
    }, "at({}, 0.5)")
