"""The action, the diagonal and the coarse matrix of a Jacobian, against the assembled one."""
import runpy

import numpy as np
import pytest

from conftest import COMPILER, ROOT
from random_meshes import write_box

PROBES = runpy.run_path(str(ROOT / "bench/probe.py"))
pytestmark = pytest.mark.skipif(not (COMPILER.parent / "compiler/config.h").exists(),
                                reason="a probe needs the simc of a build folder")

LOADED = 'mesh m = load("m.msh")\n'
CUBE = "mesh m = grid((0, 0, 0), (1, 1, 1), divisions = (2, 2, 2))\n"
TRANSPORT = """
    field u = lagrange(m, {degree})
    equation e {{
      over m{rule}: (1 + u^2)*dot(grad(u), grad(test(u))) + dot(X, grad(u))*u*test(u) = test(u)
      over boundary(m): (u^3 + dot(grad(u), normal))*test(u) = 0
    }}
    set u = sin(3*x + 2*y)
    solve e
"""
LAPLACE = "over m: dot(grad(u), grad(test(u))) = test(u)"


@pytest.fixture(scope="session")
def probe_object(tmp_path_factory):
    path = tmp_path_factory.mktemp("probe") / "probe.o"
    PROBES["compile_probe"](COMPILER, ROOT / "tests/matrix_free_probe.c", path)
    return path


@pytest.fixture
def probe(simc, probe_object):
    def build_and_run(program, *options):
        simc(simc.write("program.sim", program), "--emit=object", "-o", "program.o", *options)
        PROBES["link_probe"](COMPILER, simc.folder / "program.o", probe_object,
                             simc.folder / "probed")
        return simc.execute("./probed", "--threads", 1).values
    return build_and_run


def assert_agreement(values):
    assert values["can_apply"]
    assert values["parts"] == 0, "the matrix was built before it was asked for"
    for name in ("action", "diagonal", "coarse"):
        assert values[f"{name}_error"] < 1e-13, name


def write_bent(simc, kind, order=2, divisions=3):
    def bend(point):
        return point + 0.06*np.sin(3*np.roll(point, 1) + 2*point)*mask
    mask = np.array([1, 1, kind not in ("quadrilateral", "mixed2")])
    write_box(simc.folder / "m.msh", kind, divisions, order, jitter=0.04, warp=bend)


@pytest.mark.parametrize("kind, order, degree, rule", [
    ("quadrilateral", 2, 3, ""),
    pytest.param("quadrilateral", 1, 8, ", degree = 17", marks=pytest.mark.sanitize),
    ("quadrilateral", 1, 4, ", degree = 5"),
    ("quadrilateral", 1, 5, ", rule = nodal"),
    ("mixed2", 2, 4, ""),
    pytest.param("hexahedron", 1, 2, ", degree = 5", marks=pytest.mark.sanitize),
    ("hexahedron", 2, 3, ", degree = 9"),
    ("hexahedron", 1, 5, ", degree = 11"),
    ("mixed3", 1, 2, ", degree = 6")])
def test_nonlinear_transport_with_boundary_terms(simc, probe, kind, order, degree, rule):
    write_bent(simc, kind, order, divisions=2 if degree == 5 or kind == "mixed3" else 3)
    assert_agreement(probe(LOADED + TRANSPORT.format(degree=degree, rule=rule)))


@pytest.mark.skipif("avx2" not in open("/proc/cpuinfo").read(), reason="needs AVX2")
def test_narrow_vectors(simc, probe):
    write_bent(simc, "hexahedron", 1)
    assert_agreement(probe(LOADED + TRANSPORT.format(degree=3, rule=", degree = 7"),
                           "--cpu=x86-64-v3"))


def test_hyperelasticity_with_a_follower_load(simc, probe):
    write_bent(simc, "hexahedron", divisions=2)
    assert_agreement(probe(LOADED + """
        field u = lagrange(m, 2, vector)
        let F = I + grad(u)
        equation e {
          over m, degree = 6: variation(inner(F, F)/2 - log(det(F)) + log(det(F))^2, u) = 0
          over boundary(m), degree = 4: det(F)*dot(transpose(inv(F))*normal, test(u)) = 0
        }
        set u = (sin(x + y), cos(2*y - z), x*z)/9
        solve e
    """))


@pytest.mark.sanitize
def test_second_derivatives_and_data_of_other_degrees_and_regions(simc, probe):
    write_bent(simc, "quadrilateral", divisions=4)
    assert_agreement(probe(LOADED + """
        region left = where(m, x < 0.5)
        field u = lagrange(m, 3, vector)
        field p = lagrange(m, 2)
        field c = lagrange(left, 4)
        field s = lagrange(boundary(m), 1)
        equation e {
          over m: inner(grad(u), grad(test(u))) + dot(grad(u)*u, test(u)) = p*div(test(u))
          over m: dot(div(grad(u)), grad(p))*div(test(u))/50 = 0
          over left: c^2*u[0]*test(u)[1] = 0
          over boundary(m): s*dot(u, test(u)) = 0
        }
        set u = (sin(x + y), cos(2*y))
        set p = x*y
        set c = exp(x - y)
        set s = 1 + x
        solve e
    """))


@pytest.mark.parametrize("scheme, rates", [
    ("bdf2", "dt(u + u^3)"), ("crank_nicolson", "(2 + u)*dt(u)"), ("alpha", "dt(dt(u)) + u*dt(u)")])
def test_time_weights(simc, probe, scheme, rates):
    write_bent(simc, "quadrilateral")
    assert_agreement(probe(LOADED + f"""
        field u = lagrange(m, 3)
        equation e {{ over m: ({rates})*test(u) + dot(grad(u), grad(test(u))) = 0 }}
        set u = sin(x + 2*y)
        solve transient(e, until = 1, step = 1, scheme = {scheme})
    """))


def test_data_of_another_mesh_and_an_eliminated_unknown(probe):
    assert_agreement(probe(CUBE + """
        mesh other = grid((-1, -1, -1), (2, 2, 2), divisions = (2, 3, 2), cell = tetrahedron)
        field k = lagrange(other, 1)
        field u = lagrange(m, 2)
        field q = quadrature(m, degree = 5)
        equation e {
          over m: k*dot(grad(u), grad(test(u))) + q*test(u) = 0
          pointwise q: q + q^3 = 40*u
          over point(m, (0.3, 0.3, 0.3)): 0 = test(u)
        }
        set k = 4 + x
        set q = y
        solve e
    """))


def test_bits_do_not_depend_on_threads(simc, probe):
    alone = probe("mesh m = grid((0, 0), (1, 1), divisions = (150, 141))\n"
                  + TRANSPORT.format(degree=3, rule=", degree = 7"))
    shared = simc.execute("./probed", "--threads", 3).values
    assert_agreement(shared)
    assert (alone["threads"], shared["threads"]) == (1, 3)
    assert alone["bits"] == shared["bits"]


@pytest.mark.parametrize("mesh, fields, lines", [
    (CUBE, "field u = lagrange(m, 1)", ""),
    (CUBE.replace("2))", "2), cell = tetrahedron)"), "field u = lagrange(m, 2)", ""),
    ("mesh m = grid((0, 0), (1, 1), divisions = (2, 2))\n", "field u = lagrange(m, 2)", ""),
    (CUBE, "field u = discontinuous(m, 2)", ""),
    (CUBE, "field u = lagrange(m, 2)", "over m: integral(u, m)*test(u) = 0"),
    (CUBE, "field u = lagrange(m, 2)", "over point(m, (0.3, 0.3, 0.3)): u*test(u) = 0"),
    (CUBE, "field u = lagrange(m, 2)",
     "over interior(m): dot(jump(grad(u)), jump(grad(test(u)))) = 0"),
    (CUBE, "field u = lagrange(m, 2); region half = where(m, x < 0.5); field v = lagrange(half, 2)",
     "over m: (if x < 0.5 then v else 0)*test(u) = 0; over half: v*test(v) = 0"),
    (CUBE + CUBE.replace("mesh m", "mesh n"), "field u = lagrange(m, 2); field v = lagrange(n, 2)",
     "over n: (v - u)*test(v) = 0")],
    ids=["linear", "simplices", "short rows", "discontinuous", "global", "point", "jump",
         "optional", "other mesh"])
def test_other_systems_keep_to_their_matrix(probe, mesh, fields, lines):
    assert not probe(f"{mesh}{fields}\nequation e {{\n{LAPLACE}\n{lines}\n}}\nsolve e")["can_apply"]
