"""Problems of each kind that the iterative solver is meant for, each with a size `n`."""
import re
from dataclasses import dataclass

TETRAHEDRA = "mesh m = grid((0, 0, 0), (1, 1, 1), divisions = (n, n, n), cell = tetrahedron)"
HEXAHEDRA = "mesh m = grid((0, 0, 0), (1, 1, 1), divisions = (n, n, n))"
TRIANGLES = "mesh m = grid((0, 0), (1, 1), divisions = (n, n), cell = triangle)"
LID = """
    fix u = 0 on boundary(m)
    fix u = (16*x*(1 - x)*y*(1 - y), 0, 0) on m.zmax"""


@dataclass
class Model:
    n: int
    mesh: str
    fields: dict
    lines: str
    method: str = ""  # as --profile names it
    analysis: str = "steady(e{})"

    @property
    def declarations(self):
        fields = "".join(f"field {name} = {element}\n" for name, element in self.fields.items())
        return (f"import flow\nparam n = {self.n}\n{self.mesh}\n{fields}"
                f"equation e {{\nlet v = test(u)\n{self.lines}\n}}\n")

    def solve(self, *options):
        return f"solve {self.analysis.format(''.join(f', {option}' for option in options))}\n"

    def program(self, *options):
        return self.declarations + self.solve(*options)


@dataclass
class Choice:
    """What --profile says of one solve."""
    method: str
    reason: str
    steps: int
    set_ups: int
    iterations: int


def choices(report):
    found = re.findall(r"(\d+) Newton steps? with (.*)\n  chosen because (.*); "
                       r"(\d+) (?:set-up|factorisation)s?(?:, (\d+) Krylov)?", report)
    return [Choice(method, reason, int(steps), int(set_ups), int(iterations or 0))
            for steps, method, reason, set_ups, iterations in found]


SCALAR, VECTOR = {"u": "lagrange(m, 1)"}, {"u": "lagrange(m, 2, vector)"}
TAYLOR_HOOD = VECTOR | {"p": "lagrange(m, 1)"}
SCHUR = "GMRES .* field by field with a Schur complement"

MODELS = {
    "diffusion": Model(12, TETRAHEDRA, SCALAR, """
        over m: dot(grad(u), grad(v)) = v
        fix u = x on boundary(m)""", "CG"),
    "negated": Model(12, TETRAHEDRA, SCALAR, """
        over m: 1e-30*v = 1e-30*dot(grad(u), grad(v))
        fix u = 0 on m.xmin""", "CG"),
    "conducting_skin": Model(16, TETRAHEDRA, SCALAR, """
        over m: dot(grad(u), grad(v)) = v
        over m.zmax: 1e4*dot(grad(u), grad(v)) = 0
        fix u = 0 on m.zmin""", "CG"),
    "anisotropic": Model(80, TRIANGLES, SCALAR, """
        over m: dot(((1, 0), (0, 1e-3))*grad(u), grad(v)) = y*v
        fix u = 0 on boundary(m)""", "CG"),
    "long_waves": Model(12, TETRAHEDRA, SCALAR, """
        over m: dot(grad(u), grad(v)) = (40*u + x)*v
        fix u = 0 on boundary(m)""", "GMRES"),
    "advection": Model(12, TETRAHEDRA, SCALAR, """
        over m: dot(grad(u), grad(v)) + 30*dot((1, 0.5 - z, y - 0.5), grad(u))*v = y*v
        fix u = 0 on m.xmin""", "GMRES"),
    "interior_penalty": Model(5, TETRAHEDRA, {"u": "discontinuous(m, 1)"}, """
        over m: dot(grad(u), grad(v)) = v
        over interior(m): 30/avg(cell_size)*jump(u)*jump(v) =
          dot(avg(grad(u))*jump(v) + avg(grad(v))*jump(u), normal)
        over boundary(m): 60/cell_size*u*v = dot(grad(u)*v + grad(v)*u, normal)""", "CG"),
    "zero_mean": Model(10, TETRAHEDRA, SCALAR | {"c": "global()"}, """
        over m: dot(grad(u), grad(v)) + c*v + u*test(c) = x^2*y*v""", SCHUR),
    "exchange": Model(10, TETRAHEDRA, SCALAR | {"w": "lagrange(m, 1)"}, """
        over m: dot(grad(u), grad(v)) + 0.1*dot(grad(w), grad(test(w))) = x*test(w)
        over m: 10*(u - w)*(v - test(w)) = 0
        fix u = 0 on m.xmin""", "MINRES .* field by field$"),
    "tied_and_sliding": Model(6, TETRAHEDRA, VECTOR, """
        over m: inner(2*sym(grad(u)) + div(u)*I, grad(v)) = dot((1, x, y), v)
        tie u on m.xmax to m.xmin
        fix u = 0 on m.zmin
        fix dot(u, (0, 1, 1)) = 0 on m.zmax""", "CG"),
    "unstored": Model(4, HEXAHEDRA, {"u": "lagrange(m, 3)"}, """
        over m: (1 + u^2)*dot(grad(u), grad(v)) = 10*v
        over m.zmax: u*v = 0
        fix u = y on m.xmin""", "matrix-free GMRES"),
    "unstored_solid": Model(4, HEXAHEDRA, VECTOR, """
        let F = I + grad(u)
        over m: inner(F + (2*log(det(F)) - 1)*transpose(inv(F)), grad(v)) = -0.2*v[2]
        fix u = 0 on m.xmin""", "matrix-free CG"),
    "unstored_in_time": Model(4, HEXAHEDRA, {"u": "lagrange(m, 2)"}, """
        over m: dt(u)*v + dot(grad(u), grad(v)) = x*v
        fix u = sin(t) on m.xmin""", "matrix-free CG", "transient(e, until = 1, step = 0.1{})"),
    "rubber": Model(4, TETRAHEDRA, TAYLOR_HOOD, """
        let F = I + grad(u)
        over m: inner(1e5*F - (1e5 + p*det(F))*transpose(inv(F)), grad(v)) = -1e4*v[2]
        over m: (1 - det(F))*test(p) = 0
        fix u = 0 on m.xmin""", SCHUR),
    "nonconforming_stokes": Model(
        5, TETRAHEDRA, {"u": "crouzeix_raviart(m, 1, vector)", "p": "discontinuous(m, 0)"}, """
        over m: inner(grad(u), grad(v)) - p*div(v) - div(u)*test(p) = z*v[0]
        fix u = 0 on boundary(m) - m.xmax""", SCHUR),
    "navier_stokes": Model(5, TETRAHEDRA, TAYLOR_HOOD, """
        use flow.navier_stokes(u, p, m, viscosity = 0.01, density = 1)
        use flow.mean_pressure(p, m)""" + LID, SCHUR),
    "stabilised_flow": Model(
        10, TETRAHEDRA, {"u": "lagrange(m, 1, vector)", "p": "lagrange(m, 1)"}, """
        let tau = 1/sqrt(4*n^2*dot(u, u) + (0.12*n^2)^2)
        over m: dot(grad(u)*u, v) + 0.01*inner(grad(u), grad(v)) - p*div(v) + div(u)*test(p) = 0
        over m: tau*dot(grad(u)*u + grad(p), grad(v)*u + grad(test(p))) = 0
        fix u = 0 on boundary(m) - m.xmax
        fix u = (16*z*(1 - z)*y*(1 - y), 0, 0) on m.xmin""", "GMRES"),
    # Here and in the next, nanometres stand beside kilopascals or volts.
    "poroelasticity": Model(4, TETRAHEDRA, TAYLOR_HOOD, """
        over m: inner(2e12*sym(grad(u)) + (1e12*div(u) - p)*I, grad(v)) = 0
        over m.zmax: 1e3*x*v[2] = 0
        over m: div(dt(u))*test(p) + 1e-15*dot(grad(p), grad(test(p))) = 0
        fix u = 0 on m.zmin
        fix p = 0 on m.zmax""", SCHUR, "transient(e, until = 3, step = 1{})"),
    "hot_wire": Model(
        8, TETRAHEDRA,
        {"u": "lagrange(m, 1, vector)", "T": "lagrange(m, 1)", "V": "lagrange(m, 1)"}, """
        let sigma = 1e6/(1 + 4e-3*T)
        over m: inner(2e11*sym(grad(u)) + (1e11*div(u) - 3*T)*I, grad(v)) = 0
        over m: 50*dot(grad(T), grad(test(T))) = sigma*dot(grad(V), grad(V))*test(T)
        over m: sigma*dot(grad(V), grad(test(V))) = 0
        fix u = 0 on m.zmin
        fix T = 0 on m.zmin
        fix V = 0 on m.xmin
        fix V = 0.1 on m.xmax""", "GMRES .* field by field$"),
}
