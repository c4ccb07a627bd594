"""Bodies of revolution, against exact solutions and against the same formulas in 3D."""
import math
import random

import pytest

from gmsh_models import make_mesh

PI = math.pi


def test_integrals_are_over_rings(simc):
    values = simc.run("""
        mesh flat = grid((0, 0), (2, 3), divisions = (2, 1), cell = triangle)
        mesh m = axisymmetric(flat)
        mesh ray = axisymmetric(grid(1, 2, divisions = 1))
        print area = integral(1, flat), volume = integral(1, m), moment = integral(x^4*y, m)
        print side = integral(1, m.xmax), lid = integral(1, m.ymax), axis = integral(1, m.xmin)
        print radius = mean(x, m), on_lid = mean(x, m.ymax), on_axis = mean(y^2, m.xmin)
        print ring = integral(5, point(m, (1, 1))), flux = integral(dot(X, normal), boundary(m))
        print tube = integral(1, ray), wall = integral(1, ray.xmax), size = at(tr(I), 1.5)
        """).values
    assert values == pytest.approx({
        "area": 6, "volume": 12*PI, "moment": 2*PI*64/6*4.5, "side": 12*PI, "lid": 4*PI, "axis": 0,
        "radius": 4/3, "on_lid": 4/3, "on_axis": 3, "ring": 5, "flux": 36*PI,
        "tube": 3*PI, "wall": 4*PI, "size": 3}, rel=1e-9)


def test_calculus_agrees_with_three_dimensions(simc):
    """In the plane z = 0 of a 3D body, x is radial, y axial and z the hoop direction."""
    draw = random.Random(7)
    a, b, c, d, e = (round(draw.uniform(0.5, 2), 3) for _ in range(5))
    program = f"""
        mesh m = axisymmetric(grid((0, 0), (1, 1), divisions = 1))
        mesh solid = grid((0, 0, -1), (1, 1, 1), divisions = 1)
        function radial(s) = {a}*y + {b}*s
        function axial(s) = {c}*s*y + y^3
        function swirl(s) = {d} + {e}*s*y
        let T2 = axial(x^2)
        let u2 = (x*radial(x^2), axial(x^2))
        let w2 = (u2[0], u2[1], x*swirl(x^2))
        let s = x^2 + z^2
        let T3 = axial(s)
        let u3 = (x*radial(s), axial(s), z*radial(s))
        let w3 = u3 + swirl(s)*(-z, 0, x)
        function all(T, u, w) = (grad(u), grad(w), grad(grad(T)), grad(w)*grad(u) + outer(u, w))
        function vectors(T, u, w) = (div(grad(w)), div(outer(u, u) + T*I), grad(w)*u + grad(T),
                                     curl(w), cross(u, w), div(grad(w)*T))
        function scalars(T, u, w) = (div(grad(T)), div(u), dot(u, w), det(I + grad(u)))
        for r in (0, 0.6) {{
          for f in (all, vectors, scalars) {{
            check at(f(T2, u2, w2), (r, 0.7)) == at(f(T3, u3, w3), (r, 0.7, 0)) within 1e-10
          }}
          check at(curl(u2), (r, 0.7)) == at(curl(u3)[2], (r, 0.7, 0)) within 1e-10
          let potential = at(curl(swirl(s)*(-z, 0, x)), (r, 0.7, 0))
          check at(curl(x*swirl(x^2)), (r, 0.7)) == (potential[0], potential[1]) within 1e-10
        }}
        """
    simc.run(program)


@pytest.mark.sanitize
def test_lames_cylinder(simc):
    """A long tube under pressure, as a section and as a radial line."""
    simc.run("""
        let μ = 1; let λ = 2; let p = 3
        let A = p/(4 - 1); let B = 4*A
        let exact = A*x/(2*(λ + μ)) + B/(2*μ*x)
        function stress(u) = 2*μ*sym(grad(u)) + λ*div(u)*I
        equation tube(m, u) {
          over m: inner(stress(u), grad(test(u))) = 0
          over m.xmin: 0 = -p*dot(normal, test(u))
        }
        mesh section = axisymmetric(grid((1, 0), (2, 0.5), divisions = (8, 1)))
        mesh ray = axisymmetric(grid(1, 2, divisions = 8))
        field u = lagrange(section, 3, vector)
        field w = lagrange(ray, 3, vector)
        field S = lagrange(section, 3, symmetric)
        field traction = lagrange(section.xmax + section.xmin, 3, vector)
        equation held {
          use tube(section, u)
          fix u[1] = 0 on section.ymin + section.ymax
        }
        solve held
        check iterations == 1
        solve tube(ray, w)
        check maximum(abs(u[0] - exact), section) < 1e-5
        check maximum(abs(w[0] - exact), ray) < 1e-5
        set S = stress(u)
        check at(S[2, 2], (1.5, 0.2)) == A + B/1.5^2 within 0.1%
        set traction = S*normal
        check at(traction, (1, 0.2)) == (p, 0) within 0.2%
        check reaction(u, section.ymax)[1] == λ*A/(λ + μ)*3*pi within 1e-6
        """)


def test_poiseuille_flow_and_the_axis(simc):
    simc.run("""
        mesh pipe = axisymmetric(grid((0, 0), (1, 4), divisions = (3, 2), cell = triangle))
        field u = lagrange(pipe, 2, vector)
        field p = lagrange(pipe, 1)
        let stress = grad(u) - p*I
        equation flow {
          let v = test(u)
          over pipe: dot(grad(u)*u, v) + inner(stress, grad(v)) = 0
          over pipe: div(u)*test(p) = 0
          over pipe.ymin: 0 = -16*dot(normal, v)
          fix u[0] = 0 on pipe.xmin
          fix u = 0 on pipe.xmax
        }
        solve flow
        check integral(u[1], pipe.ymax) == pi*4/8 within 1e-9
        check maximum(norm(u - (0, 1 - x^2)), pipe) < 1e-9
        check at(div(stress), (0, 1)) == (0, 0, 0) within 1e-8
        set u = (3*x, 0)
        check minimum(grad(u)[2, 2], pipe) == 3 within 1e-12
        check maximum(div(u), pipe.xmin) == 6 within 1e-12
        write "hoop.csv": hoop = grad(u)[2, 2]
        """)
    rows = (simc.folder / "hoop.csv").read_text().split()[1:]
    assert [float(row.split(",")[2]) for row in rows] == pytest.approx([3] * len(rows))


def test_a_manufactured_vector_solution_converges(simc):
    errors = simc.run("""
        param n = 4
        mesh m = axisymmetric(grid((0, 0), (1, 1), divisions = n))
        field u = lagrange(m, 2, vector)
        let exact = (sin(x)*exp(y), cos(2*x)*y)
        ## The vector Laplacian of that, in cylindrical coordinates.
        let laplacian = (exp(y)*(cos(x)/x - sin(x)/x^2), -y*(4*cos(2*x) + 2*sin(2*x)/x))
        equation poisson {
          over m: inner(grad(u), grad(test(u))) = -dot(laplacian, test(u))
          fix u = exact on boundary(m) - m.xmin
          fix u[0] = 0 on m.xmin
        }
        for size in (4, 8) {
          set n = size
          solve poisson
          print error = sqrt(integral(norm(u - exact)^2, m))
        }
        """).series("error")
    assert math.log2(errors[0]/errors[1]) == pytest.approx(3, abs=0.1)


def test_units(simc):
    printed = simc.run("""
        mesh m = axisymmetric(grid((0, 0) [mm], (2, 3) [mm], divisions = 2))
        field u = lagrange(m, 1, vector, unit = [m])
        equation stretch {
          over m: 1 [Pa]*inner(grad(u) - I/10, grad(test(u))) = 0
          over point(m, (2, 3) [mm]): 0 = 2 [N]*test(u)[1]
          fix u[0] = 0 on m.xmin
          fix u[1] = 0 on m.ymin
        }
        solve stretch
        print volume = integral(1, m)/pi in [mm^3], middle = mean(y, m.xmin) in [mm]
        print load = reaction(u, m.ymin)[1]
        """).stdout
    assert printed == "volume = 12 mm^3\nmiddle = 1.5 mm\nload = -2 N\n"


@pytest.mark.parametrize("program, status, words", [
    ("mesh m = axisymmetric(grid((-1, 0), (1, 1), divisions = 2))\nprint integral(1, m)", 2,
     "1:10: error: x is the radius of an axisymmetric mesh, but this one reaches x = -1"),
    ("mesh m = axisymmetric(grid((0, 0, 0), (1, 1, 1), divisions = 2))", 2, "this is in 3D"),
    ("mesh m = grid((0, 0), (1, 1), divisions = 2)\nmesh k = axisymmetric(m.xmin)", 2,
     "takes a whole mesh"),
    ("mesh m = grid((0, 0), (1, 1), divisions = 2)\nprint at(X + (1, 2, 3), (0, 0))", 2,
     "the shapes differ"),
])
def test_faults(simc, program, status, words):
    assert words in simc.run(program, status=status).stderr


def test_a_hollow_sphere(simc):
    """Lamé's sphere under pressure, and conduction through it, on curved cells."""
    make_mesh(simc, """
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
        Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
        Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
        Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Mesh.MeshSizeMax = 0.1;
        Physical Surface("wall") = {1};
        Physical Curve("inner") = {4}; Physical Curve("outer") = {2};
        """, "-order", "2")
    simc.run("""
        mesh m = axisymmetric(load("model.msh"))
        field u = lagrange(m, 2, vector)
        field T = lagrange(m, 2)
        let μ = 1; let λ = 2; let p = 7; let r = norm(X)
        let stress = 2*μ*sym(grad(u)) + λ*div(u)*I
        equation both {
          over m: inner(stress, grad(test(u))) + dot(grad(T), grad(test(T))) = 0
          over m.inner: 0 = -p*dot(normal, test(u))
          fix u[0] = 0 on m.xmin
          fix u[1] = 0 on m.ymin
          fix T = 1 on m.inner
          fix T = 0 on m.outer
        }
        solve both
        check integral(1, m) == 14*pi/3 within 1e-4%
        check maximum(norm(u - (1/(3*λ + 2*μ) + 2/(μ*r^3))*X), m) < 2e-3
        check at(stress[2, 2], (0, 1.5)) == 1 + 4/1.5^3 within 0.5%
        check maximum(abs(T - (2/r - 1)), m) < 2e-4
        check reaction(T, m.inner) == 4*pi within 0.01%
        check mean(div(normal), m.outer) == 1 within 0.1%
        """)


def test_lumping_gives_each_node_its_share_of_the_rings(simc):
    values = simc.run("""
        mesh q = axisymmetric(grid((0, 0), (1, 1), divisions = 4))
        mesh s = axisymmetric(grid((0, 0), (1, 1), divisions = 4, cell = triangle))
        mesh ray = axisymmetric(grid(0, 1, divisions = 1))
        field hat = lagrange(ray, 1); set hat = 1 - x
        print share = integral(hat, ray, rule = nodal), radius = mean(x, ray, rule = nodal)
        field a = lagrange(q, 1); field b = lagrange(s, 1)
        field c = lagrange(q, 2); field d = lagrange(s, 2)
        equation heated(T, m) {
          over m, rule = nodal: dt(T)*test(T) = 0
          over m: 0.01*dot(grad(T), grad(test(T))) = test(T)
        }
        equation decay(T, m) { over m, rule = nodal: dt(T)*test(T) = -T*test(T) }
        solve transient(heated(a, q) + heated(b, s) + heated(c, q), until = 0.1, step = 0.01)
        print a = at(a, (0, 0.5)), b = at(b, (0, 0.5)), c = at(c, (0, 0.5))
        set t = 0; set a = 1 + y; set c = 1 + y; set d = 1 + y
        solve transient(decay(a, q) + decay(c, q) + decay(d, s), until = 1, step = 0.5,
                        scheme = euler)
        print a_left = at(a, (0, 0.5)), c_left = at(c, (0, 0.5)), d_left = at(d, (0, 0.5))
        set d = 1; set c = x^2
        print volume = integral(d, s, rule = nodal), lid = integral(d, s.ymax, rule = nodal)
        print moment = integral(c, q, rule = nodal), on_axis = mean(y, q.xmin, rule = nodal)
        """).values
    # At degree 2 the axis has a mass but no share of the load, so only conduction heats it.
    assert values.pop("c") == pytest.approx(0.1, rel=1e-4)
    assert values == pytest.approx({
        "share": PI/3, "radius": 2/3, "a": 0.1, "b": 0.1, "a_left": 2/3, "c_left": 2/3,
        "d_left": 2/3, "volume": PI, "lid": PI, "moment": PI/2, "on_axis": 0.5})


@pytest.mark.parametrize("cell, degree, order", [
    ("quadrilateral", 1, 2), ("triangle", 1, 2), ("quadrilateral", 2, 3), ("triangle", 2, 2)])
@pytest.mark.verify
def test_lumping_converges(simc, cell, degree, order):
    """u - div(grad(u)) = f, for u = exp(-x^2)."""
    errors = simc.run(f"""
        param n = 1
        mesh m = axisymmetric(grid((0, 0), (1, 1), divisions = n, cell = {cell}))
        field u = lagrange(m, {degree})
        let exact = exp(-x^2)
        equation e {{
          over m, rule = nodal: u*test(u) = 0
          over m: dot(grad(u), grad(test(u))) = (5 - 4*x^2)*exact*test(u)
          fix u = exact on m.xmax
        }}
        for k in (8, 16) {{ set n = k; solve e; print error = sqrt(integral((u - exact)^2, m)) }}
        """).series("error")
    assert math.log2(errors[0]/errors[1]) > order - 0.15


def test_values_without_a_place_are_padded_too(simc):
    values = simc.run("""
        mesh m = axisymmetric(grid((0, 0), (1, 1), divisions = 2))
        field u = lagrange(m, 1, vector); field g = global(vector); field G = global(symmetric)
        equation stretched { over m: inner(grad(u), grad(test(u))) = 0; fix u = X on boundary(m) }
        solve stretched
        let force = integral(grad(u)*normal, m.ymax)
        check mean(grad(u)*normal, m.xmax) == (1, 0) within 1e-12
        var S = at(sym(grad(u)), (0.5, 0.5))
        var kept = (0, 0)
        set kept = force
        equation e { pointwise g: g = force; pointwise G: G = mean(grad(u), m) }
        solve e
        print column = S*(1, 0), axial = dot(force, (0, 1)), kept, g, hoop = G[2, 2]
        print balance = (reaction(u, m.ymax) - force)[1], plain = outer((1, 0), (0, 1))[0]
        """).values
    exact = {"column": (1, 0, 0), "axial": PI, "kept": (0, PI), "g": (0, PI), "hoop": 1,
             "balance": 0, "plain": (0, 1)}
    for name, value in exact.items():
        assert values[name] == pytest.approx(value, abs=1e-8), name


def test_nothing_is_padded_without_an_axisymmetric_mesh(simc):
    result = simc.check("""
        mesh m = grid((0, 0), (1, 1), divisions = 2)
        print mean(X, m) + (1, 0, 0)
        var F = (0, 0)
        set F = (1, 2, 3)
        """, status=2)
    assert result.stderr.count("error:") == 2
