"""Fields of every shape and on every kind of region, their conditions, and what is read of them."""
import pytest

from random_meshes import DIMENSIONS, write_box

pytestmark = pytest.mark.sanitize

SQUARE = "mesh m = grid((0, 0), (1, 1), divisions = 4, cell = triangle)"
LAPLACE = "dot(grad(u), grad(test(u)))"


@pytest.mark.parametrize("shape, exact", [
    ("vector", "(x*y, x^2 - y)"), ("tensor", "((x*y, x^2), (1 - y^2, x))"),
    ("symmetric", "((x*y, x^2), (x^2, y))"), ("5", "(x, y, x*y, x^2, 1 + y^2)")])
def test_shapes_of_value(simc, shape, exact):
    write_box(simc.folder / "m.msh", "mixed2", 4)
    components = {"vector": 2, "tensor": 4, "symmetric": 3, "5": 5}[shape]
    simc.run(f"""
        mesh m = load("m.msh")
        field u = lagrange(m, 2, {shape})
        let exact = {exact}
        equation e {{
          over m: inner(grad(u), grad(test(u))) = -inner(div(grad(exact)), test(u))
          over boundary(m) - m.xmin: 0 = inner(grad(exact)*normal, test(u))
          fix u = exact on m.xmin
        }}
        solve e
        check maximum(norm(u - exact), m) < 1e-12
        check dofs(u) == 81*{components}
        """)


def test_projection_of_a_symmetric_field_in_space(simc):
    simc.run("""
        mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 1, cell = prism)
        field s = lagrange(m, 1, symmetric)
        let A = ((1, x, y), (2, z, 3*x), (4, 5*y, 6))
        equation e { over m: inner(s - A, test(s)) = 0 }
        solve e
        check maximum(norm(s - sym(A)), m) < 1e-13
        """)


@pytest.mark.parametrize("kind", ["line", "mixed2", "mixed3"])
def test_contact_resistance_between_two_parts(simc, kind):
    """Resistances of 1/2, 1/4 and 1/8 in series."""
    write_box(simc.folder / "m.msh", kind)
    simc.run(f"""
        mesh m = load("m.msh")
        region slab = {"where(m, z < 0.5)" if kind == "mixed3" else "m"}
        region left = slab - m[2]
        region right = slab - m[1]
        field a = lagrange(left, 1)
        field b = lagrange(right, 2)
        equation e {{
          over left: dot(grad(a), grad(test(a))) = 0
          over right: 4*dot(grad(b), grad(test(b))) = 0
          over interface(left, right): 4*(a - b)*(test(a) - test(b)) = 0
          fix a = 7 on m.xmin
          fix b = 0 on m.xmax
        }}
        solve e
        check maximum(abs(a - (7 - 8*x)), left) < 1e-12
        check maximum(abs(b - 2*(1 - x)), right) < 1e-12
        check mean(dot(grad(a) - grad(b), normal), interface(left, right)) == -6 within 1e-12
        """)


@pytest.mark.parametrize("kind", ["mixed2", "tetrahedron", "hexahedron", "prism"])
def test_a_multiplier_on_facets(simc, kind):
    write_box(simc.folder / "m.msh", kind)
    simc.run(f"""
        mesh m = load("m.msh")
        field u = lagrange(m, 3)
        field flux = lagrange(m.xmax, 3)
        let exact = x^3 - 3*x*y^2 + {"x*y*z" if DIMENSIONS[kind] == 3 else "x*y"}
        equation e {{
          over m: {LAPLACE} = 0
          over boundary(m) - m.xmax: 0 = dot(grad(exact), normal)*test(u)
          over m.xmax: flux*test(u) + (u - exact)*test(flux) = 0
        }}
        solve e
        check maximum(abs(u - exact), m) < 1e-11
        check maximum(abs(flux + grad(exact)[0]), m.xmax) < 1e-10
        """)


def test_two_meshes_in_one_system(simc):
    simc.run(f"""
        {SQUARE}
        mesh rod = grid(0, 2, divisions = 3)
        field u = lagrange(m, 2)
        field w = lagrange(rod, 2)
        equation plate {{ over m: {LAPLACE} = 2*test(u); fix u = 0 on m.xmin + m.xmax }}
        equation wire {{
          over rod: dot(grad(w), grad(test(w))) = 0
          fix w = x*at(u, (0.5, 0.5)) on boundary(rod)
        }}
        solve plate + wire
        check maximum(abs(u - x*(1 - x)), m) < 1e-13
        check at(w, 1) == 0.25 within 1e-12
        """)


@pytest.mark.parametrize("kind", ["mixed2", "mixed3"])
def test_point_loads_keep_their_moments(simc, kind):
    """Whether a load is in a cell or on many, its projection has its value on any quadratic."""
    write_box(simc.folder / "m.msh", kind)
    a, b = ((0.8, 0.3), (0.5, 0.5)) if kind == "mixed2" else ((0.8, 0.3, 0.1), (0.5, 0.5, 0.5))
    simc.run(f"""
        mesh m = load("m.msh")
        field u = lagrange(m, 2)
        equation e {{
          over m: u*test(u) = 0
          over point(m, {a}) + point(m, {b}): 0 = (1 + x)*test(u)
          over point(m, {a}): 0 = grad(test(u))[1]
        }}
        solve e
        check integral(u*x*y, m) == 1.8*0.24 + 1.5*0.25 + 0.8 within 1e-11
        """)


def test_a_nonlinear_spring_at_a_point(simc):
    simc.run(f"""
        mesh m = grid(0, 1, divisions = 4)
        field u = lagrange(m, 2)
        equation e {{
          over m: {LAPLACE} = 0
          over point(m, 0.5): (u^3 - 12)*test(u) = 0
          fix u = 0 on m.xmin
        }}
        solve e
        check at(u, 1) == 2 within 1e-9
        """)


def test_components_and_reactions(simc):
    """Uniaxial stress, with Young's modulus 8/3 and Poisson's ratio 1/3 in the plane."""
    simc.run(f"""
        {SQUARE}
        field u = lagrange(m, 2, vector)
        param weight = 0
        equation e {{
          over m: inner(2*sym(grad(u)) + div(u)*I, grad(test(u))) = -weight*test(u)[1]
          fix u[0] = 0.3*x on m.xmin + m.xmax
          fix u[1] = 0 on m.ymin
        }}
        solve e
        check at(u, (1, 1)) == (0.3, -0.1) within 1e-13
        check reaction(u, m.xmax)[0] == 0.8 within 1e-13
        check reaction(u, m.xmin)[0] == -0.8 within 1e-13
        set weight = 5
        solve e
        check reaction(u, boundary(m)) == (0, 5) within 1e-12
        """)


def test_a_later_fix_wins(simc):
    simc.run(f"""
        {SQUARE}
        field u = lagrange(m, 2, vector)
        equation e {{
          over m: inner(grad(u), grad(test(u))) = 0
          fix u = (1, 2) on m.xmin
          fix u = (3, 4) on m.ymin
          fix u[1] = 5 on point(m, (0.01, 0.02))
        }}
        equation more {{ fix u[0] = 6 on m.xmin }}
        solve e
        check at(u, (0, 0)) == (3, 5) within 1e-14
        check at(u, (0, 0.125)) == (1, 2) within 1e-14
        solve e + more
        check at(u, (0, 0)) == (6, 5) within 1e-14
        solve more + e
        check at(u, (0, 0)) == (3, 5) within 1e-14
        """)


@pytest.mark.parametrize("value, exact, most_steps", [
    ("2*w + 1", "2*(x + y) + 1", 1), ("grad(w)[0]*x + w", "2*x + y", 1),
    ("0.5*u + w", "2*(x + y)", 1), ("w^2 - 2*y^2", "x^2 + 2*x*y - y^2", 3)])
def test_a_fix_that_depends_on_unknowns(simc, value, exact, most_steps):
    simc.run(f"""
        {SQUARE}
        field u = lagrange(m, 2)
        field w = lagrange(m, 1)
        equation e {{
          over m: {LAPLACE} + dot(grad(w), grad(test(w))) = 0
          fix w = x + y on boundary(m)
          fix u = {value} on boundary(m)
          fix u = {value} on point(m, (0.375, 0.5))
        }}
        solve e
        check maximum(abs(u - ({exact})), m) < 1e-12
        check iterations <= {most_steps}
        """)


def test_materials(simc):
    simc.run(f"""
        {SQUARE}
        field u = lagrange(m, 1)
        region left = where(m, x < 0.5)
        material bulk on m {{ k = 3 }}
        material insert on left {{ k = 1 }}
        material paint on m.ymin {{ h = 2 }}
        material rust on where(m.ymin, x > 0.75) {{ h = 10*x }}
        equation e {{ over m: k*{LAPLACE} = 0; fix u = 4*x on m.xmin + m.xmax }}
        solve e
        check at(u, (0.5, 0.3)) == 3 within 1e-13
        check integral(k, m) == 2 within 1e-14
        check integral(k, boundary(m)) == 8 within 1e-14
        check integral(h*k, m.ymin) == 1 + 1.5 + 3*2.1875 within 1e-13
        check integral(k, interface(left, m - left)) == 1 within 1e-14
        check integral(k, interface(m - left, left)) == 3 within 1e-14
        check at(grad(u), (0.5, 0.5)) == (6, 0) within 1e-12
        check at(k*grad(u), (0.5, 0.3)) == (6, 0) within 1e-12
        """)


def test_at_averages_between_cells(simc):
    simc.run("""
        mesh m = grid(0, 4, divisions = 4)
        field u = lagrange(m, 1)
        set u = x^2
        check at(grad(u)[0], 2) == 4 within 1e-13
        check at(grad(u)[0], 2.01) == 5 within 1e-13
        check at(grad(u)[0], 4) == 7 within 1e-13
        """)


def test_extremes(simc):
    simc.run(f"""
        {SQUARE}
        field u = lagrange(m, 2)
        set u = -1 - (x - 0.375)^2 - (y - 0.625)^2
        check maximum(u, m) == -1 within 1e-14
        check minimum(u, m) == -1 - 2*0.625^2 within 1e-14
        check maximum(u, m.xmax) == -1 - 0.625^2 within 1e-14
        check minimum(-u, point(m, (0.375, 0.5))) == 1 + 0.125^2 within 1e-14
        """)


def test_fields_follow_their_mesh(simc):
    simc.run(f"""
        param n = 2
        param width = 1
        mesh m = grid((0, 0), (width, 1), divisions = n, cell = triangle)
        field u = lagrange(m, 2)
        field w = lagrange(m.ymax, 2, vector)
        equation e {{ over m: {LAPLACE} = 0; fix u = x*y on boundary(m) }}
        solve e
        set w = (x^2, x)
        set n = 5
        set width = 0.7
        check dofs(u) == 121
        check maximum(abs(u - x*y), m) < 1e-13
        check maximum(norm(w - (x^2, x)), m.ymax) < 1e-13
        set u = 0
        solve e
        check maximum(abs(u - x*y), m) < 1e-13
        """)
