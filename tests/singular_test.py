"""A singular system is refused with its likely cause, and one that is merely hard is solved."""
import pytest

pytestmark = pytest.mark.sanitize

SQUARE = "mesh m = grid((0, 0), (1, 1), divisions = 8, cell = triangle)\n"
DIFFUSION = "dot(grad(u), grad(test(u)))"
ELASTICITY = "inner(sym(grad(u)), grad(test(u))) + div(u)*div(test(u))"


def problem(fields, *lines, mesh=SQUARE):
    return mesh + fields + "\nequation e {\n" + "\n".join(lines) + "\n}\nsolve e\n"


def stokes(degree, *lines):
    return problem(f"field u = lagrange(m, {degree}, vector); field p = lagrange(m, 1)",
                   "over m: inner(grad(u), grad(test(u))) - p*div(test(u)) - div(u)*test(p) = 0",
                   "fix u = (y^2, 0) on boundary(m)", *lines)


SCALAR, VECTOR = "field u = lagrange(m, 2)", "field u = lagrange(m, 2, vector)"
CASES = {
    "no fix": (problem(SCALAR, f"over m: {DIFFUSION} = test(u)"), "constant can be added"),
    "no fix, balanced load": (problem(SCALAR, f"over m: {DIFFUSION} = (x - 0.5)*test(u)"),
                              "constant can be added"),
    "no fix, advection": (problem(SCALAR, f"over m: {DIFFUSION} + grad(u)[0]*test(u) = test(u)"),
                          "constant can be added"),
    "no fix, nonlinear": (problem(SCALAR, f"over m: (1 + u^2)*{DIFFUSION} = test(u)"),
                          "constant can be added"),
    "free body": (problem(VECTOR, f"over m: {ELASTICITY} = test(u)[0]"), "shift or turn"),
    "sliding body": (problem(VECTOR, f"over m: {ELASTICITY} = test(u)[0]",
                             "fix u[0] = 0 on m.xmin"), "shift or turn"),
    "pinned body": (problem(VECTOR, f"over m: {ELASTICITY} = test(u)[0]",
                            "fix u = 0 on point(m, (0, 0))"), "shift or turn"),
    "pinned cell": (problem("field u = lagrange(m, 1, vector)",
                            f"over m: {ELASTICITY} = test(u)[0]", "fix u = 0 on point(m, (0, 0))",
                            mesh="mesh m = grid((0, 0), (1, 1), divisions = 1)\n"),
                    "shift or turn"),
    "island": (problem("region r = where(m, abs(x - 0.5) > 0.25); field u = lagrange(r, 1)",
                       f"over r: {DIFFUSION} = test(u)", "fix u = 0 on m.xmin"),
               "nothing holds 'u' on the part of the mesh"),
    "no term": (problem(SCALAR, f"over where(m, x < 0.5): {DIFFUSION} = test(u)",
                        "fix u = 0 on m.xmin"), "do not determine 'u'"),
    "pressure level": (stokes(2), "nothing holds 'p', so a constant"),
    "unstable pair": (stokes(1, "fix p = 0 on point(m, (0.5, 0.5))"), "do not determine 'p'"),
    "hourglass": (problem("field u = lagrange(m, 1)", f"over m, degree = 0: {DIFFUSION} = test(u)",
                          "fix u = 0 on point(m, (0, 0))",
                          mesh="mesh m = grid((0, 0), (1, 1), divisions = 4)\n"),
                  "do not determine 'u'"),
    "no unknown in the terms": (problem(SCALAR, "over m: 0 = test(u)"), "do not determine 'u'"),
}


@pytest.mark.parametrize("name", CASES)
def test_cause(simc, name):
    program, cause = CASES[name]
    message = simc.run(program, status=3).stderr
    assert "singular" in message and cause in message, message


def test_great_contrast_is_not_singular(simc):
    simc.run(problem(SCALAR, f"over m: (if x < 0.5 then 1e14 else 1)*{DIFFUSION} = 0",
                     "fix u = x on m.xmin + m.xmax")
             + "check at(u, (0.75, 0.3)) == 0.5 within 1e-12")


def test_a_weak_spring_is_not_singular(simc):
    simc.run(problem(SCALAR, f"over m: {DIFFUSION} + 1e-6*(u - 3)*test(u) = 0")
             + "check at(u, (0.75, 0.3)) == 3 within 1e-8")


def test_an_indefinite_system_is_solved(simc):
    simc.run(problem("field u = lagrange(m, 6)", f"over m: {DIFFUSION} = 100*u*test(u)",
                     "fix u = sin(10*x) on boundary(m)",
                     mesh="mesh m = grid(0, 1, divisions = 32)\n")
             + "check maximum(abs(u - sin(10*x)), m) < 1e-9")
