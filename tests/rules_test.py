"""Global fields, fields at integration points, and terms lumped at the nodes."""
import numpy as np
import pytest

from families_test import kinds, polynomial
from jacobian_test import read
from random_meshes import write_box


@pytest.mark.sanitize
def test_a_global_is_a_value_of_the_program(simc):
    outcome = simc.run("""
        field count = global()
        field pair = global(2)
        set count = 3
        set pair[1] = count + 1
        var kept = pair
        set pair = 2*pair
        mesh m = grid((0, 0), (1, 2), divisions = count)
        field u = lagrange(m, 1)
        field stress = global(symmetric)
        set stress = outer(kept, (1, 1))
        print kept, pair, stress, nodes = dofs(u), own = dofs(stress)
        while count < 5 { set count = count + 1 }
        print finer = dofs(u), area = integral(count, where(m, x < 2/count))
        """)
    assert outcome.values == {"kept": (0, 4), "pair": (0, 8), "stress": ((0, 2), (2, 4)),
                              "nodes": 16, "own": 3, "finer": 36, "area": 4}


def test_globals_border_a_system(simc):
    """A rod's mean is prescribed; a lumped body joins it to a plate, which a point source heats."""
    simc.run("""
        mesh rod = grid(0, 1, divisions = 300)
        mesh plate = grid((0, 0), (1, 1), divisions = 3, cell = triangle)
        field u = lagrange(rod, 2)
        field w = lagrange(plate, 1)
        field source = global()
        field body = global()
        equation e {
          over rod: dot(grad(u), grad(test(u))) - source*test(u) + (u - 1)*test(source) = 0
          over rod.xmax: (u - body)*(test(u) - test(body)) = 0
          over plate.xmin: (w - body)*(test(w) - test(body)) = 0
          over plate: dot(grad(w), grad(test(w))) = 0
          over point(plate, (0.3, 0.4)): 0 = 2*test(body)
          fix w = 0 on plate.xmax
        }
        solve e
        check iterations == 1
        check source == -0.9 within 1e-8
        check body == 2*(source + 2) within 1e-8
        """)


@pytest.mark.parametrize("kind", kinds("mixed2", "prism", sanitized="mixed2"))
def test_a_field_at_integration_points(simc, kind):
    write_box(simc.folder / "m.msh", kind, jitter=0)
    simc.run(f"""
        mesh m = load("m.msh")
        field q = quadrature(m)
        field skin = quadrature(boundary(m), degree = 5)
        field later = lagrange(m, 2)
        let rough = exp(3*x)
        set q = rough
        set skin = rough
        check integral(q^3, m) == integral(rough^3, m, degree = 4) within 1e-10
        check integral(skin^2, m.xmax) == integral(rough^2, m.xmax, degree = 5) within 1e-10
        check maximum(abs(q - rough), m) < 1e-13
        check maximum(q, m) < exp(3) - 0.1
        let smooth = {polynomial(kind, 2)}
        equation e {{ over m: q*test(q) = smooth*test(q) }}
        solve e
        set later = q
        check maximum(abs(later - smooth), m) < 1e-12
        check maximum(norm(grad(q - smooth)), boundary(m)) < 1e-11
        """)


def lumped_masses(simc, cell, corner, space, region="m"):
    simc.run(f"""
        mesh m = grid(0, {corner}, divisions = 1, cell = {cell})
        field u = {space}
        equation e {{ over {region}, rule = nodal: u*test(u) = 0 }}
        solve assembly(e) {{ write "M.mtx": jacobian }}
        """)
    matrix = read(simc, "M.mtx")
    assert np.count_nonzero(matrix - np.diag(np.diag(matrix))) == 0
    return sorted(np.diag(matrix)[np.diag(matrix) != 0])


LOBATTO = np.array([1, 5, 5, 1])/12


@pytest.mark.parametrize("cell, corner, space, region, weights", [
    ("quadrilateral", "(1, 1)", "lagrange(m, 3)", "m", np.outer(LOBATTO, LOBATTO).ravel()),
    ("triangle", "(1, 1)", "lagrange(m, 3)", "m.xmin", LOBATTO),
    # Hinton, Rock and Zienkiewicz's weights for the 6-node triangle and the 8-node square.
    ("triangle", "(1, 2)", "discontinuous(m, 2)", "m", [3/57, 16/57]*6),
    ("hexahedron", "(1, 1, 1)", "serendipity(m, 2)", "m.zmax", [3/76, 16/76]*4),
    ("triangle", "(1, 1)", "crouzeix_raviart(m)", "m", [1/6]*4 + [1/3]),
])
def test_lumped_masses(simc, cell, corner, space, region, weights):
    assert lumped_masses(simc, cell, corner, space, region) == pytest.approx(sorted(weights))


def test_each_tested_field_is_lumped_at_its_own_nodes(simc):
    simc.run("""
        mesh m = grid((0, 0), (1, 1), divisions = 2)
        field a = lagrange(m, 1)
        field b = lagrange(m, 2)
        let f = exp(x + y)
        equation e { over m, rule = nodal: (a - f)*test(a) + (b - f)*test(b) = 0 }
        solve e
        check at(a, (0.5, 1)) == exp(1.5) within 1e-12
        check at(b, (0.25, 0.75)) == exp(1) within 1e-12
        let trapezoid = (1 + 2*exp(0.5) + exp(1))/4
        check integral(f, m, rule = nodal) == trapezoid^2 within 1e-12
        check mean(b^2, m.ymin, rule = nodal) ==
          (1 + 4*exp(0.5) + 2*exp(1) + 4*exp(1.5) + exp(2))/12 within 1e-12
        """)


CUBE = """mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 1, cell = tetrahedron)
field q = quadrature(m)
field g = global()
"""


@pytest.mark.parametrize("line, words", [
    ("print integral(q, m, degree = 6)", "rule of degree 2, but this integral asks for degree 6"),
    ("field r = quadrature(m, degree = 5)\nprint integral(q*r, m)", "also reads 'r'"),
    ("field r = quadrature(m, degree = 8)\nprint integral(r, m.xmin)", "too high a degree"),
    ("field u = lagrange(m, 1)\nequation e { over m, rule = nodal: q*test(u) = 0 }\nsolve e",
     "asks for 'rule = nodal'"),
    ("equation e { over m: q*test(q) = 0; fix q = 0 on m.xmin }\nsolve e", "has no nodes on"),
    ("equation e { fix g = 0 on m }", "'g' is global"),
    ("print reaction(g, m)", "'g' is global"),
    ("set g = x", "varies from place to place"),
    ("print integral(1, m, rule = 2)", "the only named rule is 'nodal'"),
    ("print integral(1, m, degree = 2, rule = nodal)", "not a degree"),
    ("field u = serendipity(m, 4)", "from 1 to 3"),
])
def test_what_has_no_meaning_is_refused(simc, line, words):
    assert words in simc.check(CUBE + line, status=2).stderr


def test_a_global_vector_needs_a_mesh_for_its_size(simc):
    assert "global(3)" in simc.check("field g = global(vector)", status=2).stderr
