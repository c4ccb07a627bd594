"""What exported kernels compute, against exact values and against the same forms run by simc."""
import itertools

import collections

import meshio
import numpy as np
import pytest

import random_meshes
from hosts import Kernels

UNIT_SQUARE = [(0, 0), (1, 0), (0, 1), (1, 1)]


def assert_slopes_agree(kernels, term, inputs, chance):
    """The Jacobian with differences of the residual, its action with it, and one with a batch."""
    directions = chance.normal(size=(len(inputs), kernels.size(term)))
    jacobians = kernels.jacobian(term, inputs)
    images = np.einsum("eij,ej->ei", jacobians, directions)
    scale = abs(images).max()
    ahead, behind = (kernels.residual(term, kernels.moved(term, inputs, sign*1e-6*directions))
                     for sign in (1, -1))
    assert (ahead - behind)/2e-6 == pytest.approx(images, abs=1e-7*scale)
    assert kernels.action(term, inputs, directions) == pytest.approx(images, abs=1e-12*scale)
    alone = np.empty_like(jacobians[-1])
    assert kernels.status(f"{term}_jacobian", inputs[-1:], alone) == 0
    assert (alone == jacobians[-1]).all()


class HostMesh:
    """A file's cells with their nodes in the kernels' order, whichever way each is turned."""

    def __init__(self, path, kernels, dimension, order):
        self.kernels, self.order, self.cells = kernels, order, []
        self.sides = collections.defaultdict(list)
        lines = path.read_text().splitlines()
        self.points = meshio.read(path).points[:, :dimension]
        for line in lines[lines.index("$Elements") + 2:-1]:
            _, code, _, group, _, *nodes = map(int, line.split())
            shape = next(s for s, codes in random_meshes.GMSH_TYPES.items() if code in codes)
            gmsh = random_meshes.reference_nodes(shape, order)[:, :dimension].tolist()
            mine = [[nodes[gmsh.index((2*place).tolist())] - 1
                     for place in kernels.constant(f"{shape}_lagrange{degree}")]
                    for degree in (order, 1)]
            self.cells.append((shape, group, self.points[mine[0]], self.points[mine[1]]))
            for number, vertices in enumerate(kernels.constant(f"{shape}_facets")):
                key = frozenset(mine[1][v] for v in vertices if v >= 0)
                self.sides[key].append((self.cells[-1], number))


FORMS = """
    mesh m = load("box.msh")
    field u = lagrange(m, {order}, vector)
    field c = discontinuous(m, 1)
    field g = global()
    material left on m[1] {{ k = 1 }}
    material right on m[2] {{ k = 3 }}
    param a = 0.7
    function inside(v, w, q) = (k*inner(grad(u)*grad(u), grad(v)) + exp(a*c)*dot(u, v) + c*g*q
                                + cell_size*dot(u, grad(c))*w)
    function outside(v, w) = dot(grad(u)*normal, v)*c + w*sin(dot(u, normal))/cell_size
    function between(v, w) = (jump(c)*jump(w)*avg(k*c)/avg(cell_size)
                              + dot(avg(grad(c)), normal)*jump(w) + dot(jump(grad(u))*normal, v))
    equation e {{
      over m, degree = 2: inside(test(u), test(c), test(g)) = 0
      over boundary(m), degree = 2: outside(test(u), test(c)) = 0
      over interior(m), degree = 2: between(test(u), test(c)) = 0
    }}
    field v = lagrange(m, {order}, vector)
    field w = discontinuous(m, 1)
    set u = X*dot(X, X) + X
    set c = k*(1 + x*dot(X, X))
    set g = 0.4
    set v = X*(2 - x*x)
    set w = k*k + dot(X, X)
    print cells = integral(inside(v, w, 1.5), m, degree = 2)
    print boundary = integral(outside(v, w), boundary(m), degree = 2)
    print interior = integral(between(v, w), interior(m), degree = 2)
    """


def fill_side(member, cell, suffix=""):
    """Gives the values of the test functions too."""
    _, group, nodes, vertices = cell
    k, square = (1, 3)[group - 1], (vertices**2).sum(axis=1)
    values = {"coordinates": nodes, "u": nodes*(nodes**2).sum(axis=1)[:, None] + nodes,
              "c": k*(1 + vertices[:, 0]*square), "g": 0.4,
              "in_1": group == 1, "in_2": group == 2}
    for name, value in values.items():
        if name + suffix in member.dtype.names:
            member[name + suffix] = value
    return {"u" + suffix: nodes*(2 - nodes[:, :1]**2), "c" + suffix: k*k + square,
            "g" + suffix: 1.5}


def term_for(kernels, region, shapes, facet_shape):
    """Its name has the shapes that tell it from the others."""
    names = [term for term in kernels.terms() if term.startswith(f"e_{region}")]
    wanted = (["e", region], ["e", region, *shapes], ["e", region, *shapes, facet_shape],
              ["e", region, facet_shape])
    return next(name for name in names if name.split("_") in wanted)


@pytest.mark.parametrize("kind, order", [
    ("line", 2), ("mixed2", 2), ("prism", 1),
    pytest.param("mixed3", 1, marks=pytest.mark.verify)])
def test_a_host_with_turned_cells_gets_the_integrals_of_simc(simc, kind, order):
    dimension, chance = random_meshes.DIMENSIONS[kind], np.random.default_rng(1)
    random_meshes.write_box(simc.folder / "box.msh", kind, order=order)
    program = FORMS.format(order=order)
    kernels = Kernels(simc, program)
    mesh = HostMesh(simc.folder / "box.msh", kernels, dimension, order)
    members = [("cells", [(cell, None)], None) for cell in mesh.cells]
    members += [("boundary" if len(sides) == 1 else "interior", sides,
                 {3: "triangle", 4: "quadrilateral"}.get(len(key)))
                for key, sides in mesh.sides.items()]
    batches = collections.defaultdict(list)
    for region, sides, facet_shape in members:
        shapes = [cell[0] for cell, _ in sides]
        batches[region, term_for(kernels, region, shapes, facet_shape)].append(sides)

    totals = collections.Counter()
    for (region, term), batch in batches.items():
        inputs = kernels.structs(f"{term}_Input", len(batch))
        tests = np.zeros((len(batch), kernels.size(term)))
        for member, test, sides in zip(inputs, tests, batch):
            if region != "cells":
                member["facet"] = sides[0][1]
            values = {}
            for (cell, _), suffix in zip(sides, ("", "_beyond")):
                values |= fill_side(member, cell, suffix)
            for name, rows in kernels.unknowns(term, inputs).items():
                test[rows] = np.ravel(values[name])
        totals[region] += (kernels.residual(term, inputs)*tests).sum()
        assert_slopes_agree(kernels, term, inputs, chance)
    assert totals == pytest.approx(simc.run(program).values, rel=1e-9)


def test_kernels_of_a_grid_serve_cells_of_any_form(simc):
    kernels = Kernels(simc, """
        mesh m = grid((0, 0), (1, 1), divisions = 1)
        field u = lagrange(m, 1)
        equation e { over m: dot(grad(u), grad(test(u))) + u*test(u) = 0 }
        """, "--cpu=native")
    cell = kernels.structs("e_cells_Input", 1)
    cell["coordinates"], cell["u"] = [(0, 0), (4, 0), (1, 2), (2, 2)], 1
    assert kernels.residual("e_cells", cell).sum() == pytest.approx(5)    # the trapezoid's area
    cell["coordinates"] = UNIT_SQUARE
    stiffness = np.array([[4, -1, -1, -2], [-1, 4, -2, -1], [-1, -2, 4, -1], [-2, -1, -1, 4]])/6
    mass = np.kron(*2*[np.array([[2, 1], [1, 2]])/6])
    assert kernels.jacobian("e_cells", cell)[0] == pytest.approx(stiffness + mass)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_twisted_cell_is_refused_and_a_dented_one_is_not(simc, dimension):
    kernels = Kernels(simc, f"""
        mesh m = grid({dimension*(0,)}, {dimension*(1,)}, divisions = 1)
        field u = lagrange(m, 1)
        equation e {{ over m: u*test(u) = 1*test(u) }}
        """)

    def status(base):
        cell = kernels.structs("e_cells_Input", 1)
        cell["coordinates"] = base if dimension == 2 else [(*p, z) for z in (0, 1) for p in base]
        return kernels.status("e_cells_residual", cell, np.empty(8))

    for order in itertools.permutations(range(4)):
        is_lattice = order[0] + order[3] == 3    # the first and the last are opposite
        assert status([UNIT_SQUARE[i] for i in order]) == (0 if is_lattice else 2)
    assert status([(0, 0), (1, 0), (0, 1), (0.45, 0.45)]) == 0


def test_what_the_program_sets_has_no_default(simc):
    kernels = Kernels(simc, """
        param k = 2
        param follower = 3*k
        var c = 0
        field u = global()
        equation e { pointwise u: u = k + c + follower }
        set k = 10
        set c = 7
        set follower = 1
        """)
    member, given = kernels.structs("e_u_Input", 1), {"k": 10, "c": 7, "follower": 1}
    for left_out in given:
        for name, value in given.items():
            assert np.isnan(kernels.parameters[name]) or left_out != "k"
            kernels.parameters[name] = np.nan if name == left_out else value
        assert kernels.status("e_u_residual", member, np.empty(1)) == 3
    kernels.parameters["follower"] = 1
    assert kernels.residual("e_u", member) == -18


def test_weights_choose_among_stiffness_damping_and_mass(simc):
    kernels = Kernels(simc, """
        mesh m = grid(0, 1, divisions = 1)
        field u = lagrange(m, 1)
        equation e {
          over m: (5*dt(dt(u)) + dt(u^2) + t*(u - old(u))/time_step + old(t))*test(u) = 0
        }
        """)
    cell = kernels.structs("e_cells_Input", 1)
    cell["coordinates"], cell["u"], cell["dt_u"] = [[0], [6]], 2, 3
    cell["dt_dt_u"], cell["old_u"] = 7, 1.5
    kernels.parameters["t"], kernels.parameters["time_step"] = 4, 0.25
    assert kernels.residual("e_cells", cell)[0] == pytest.approx(3*(35 + 12 + 8 + 3.75))
    for weights, factor in [((1, 0, 0), 6 + 16), ((0, 1, 0), 4), ((0, 0, 1), 5), ((1, 2, 3), 45)]:
        kernels.parameters["weights"] = weights
        assert kernels.jacobian("e_cells", cell)[0] == pytest.approx(factor*np.array([[2, 1],
                                                                                      [1, 2]]))


def test_internal_variables_are_solved_for_and_make_the_tangent_consistent(simc):
    kernels = Kernels(simc, """
        mesh m = grid((0, 0), (1, 1), divisions = 1, cell = triangle)
        field u = lagrange(m, 2, vector)
        field viscous = quadrature(m, symmetric)
        field lost = quadrature(m)
        field age = quadrature(m, degree = 0)
        let σ = sym(grad(u)) - viscous
        equation e {
          over m: inner(σ, grad(test(u))) = 0
          pointwise viscous: dt(viscous) = (1 + 4*inner(σ, σ))*σ
          pointwise lost: dt(lost) = inner(σ, dt(viscous))
          pointwise age: dt(age) = 2
        }
        """)
    chance = np.random.default_rng(2)
    start = kernels.structs("e_cells_Input", 5)
    start["coordinates"] = UNIT_SQUARE[:3]
    start["u"] = chance.normal(size=start["u"].shape)
    start["viscous"] = chance.normal(size=start["viscous"].shape)/10
    nodes = kernels.constant("triangle_lagrange2")
    start["u"][0], start["viscous"][0] = nodes*(1, 0), 0
    kernels.parameters["weights"] = 1, 1/0.5, 0

    def updated(inputs):
        inputs = inputs.copy()
        assert kernels.update("e_cells", inputs) == 0
        return inputs

    end = updated(start)
    # With a strain of 1 the stress s has (1 - s)/0.5 = (1 + 4 s^2) s, and so is 1/2.
    assert end["viscous"][0] == pytest.approx(np.tile([0.5, 0, 0], (6, 1)))
    assert end["dt_viscous"] == pytest.approx((end["viscous"] - start["viscous"])/0.5)
    assert end["lost"][0] == pytest.approx(0.25)
    assert updated(start[3:4]) == end[3:4]
    change = chance.normal(size=(5, 12))
    ahead, behind = (kernels.residual("e_cells", updated(kernels.moved("e_cells", start, step)))
                     for step in (1e-6*change, -1e-6*change))
    assert kernels.action("e_cells", end, change) == pytest.approx((ahead - behind)/2e-6, abs=1e-6)
    assert np.einsum("eij,ej->ei", kernels.jacobian("e_cells", end), change) == pytest.approx(
        kernels.action("e_cells", end, change))

    unread = kernels.structs("e_age_Input", 1)
    assert kernels.update("e_age", unread) == 0 and unread["age"] == 1
    start["u"][1] = np.nan
    assert kernels.update("e_cells", start) == 3


def test_parameters_follow_their_defaults_until_they_are_given(simc):
    simc.write("load.csv", "time [ms],force [kN]\n0,0\n1000,8\n")
    kernels = Kernels(simc, """
        param E = 3 [kPa]
        param G = E/3
        param unused = 1
        param knee = 2 [s]
        param kind = "soft"
        var twice = 2*G
        mesh m = grid(0 [m], 1 [m], divisions = 1)
        field u = lagrange(m, 1)
        field f = lagrange(m, 1, unit = [Pa])
        let ramp = table((0 [s], 0), (knee, 1))
        let fixed = table((0 [s], 1), (1 [s], 5))
        let filed = table("load.csv")
        equation e {
          over m: (G + twice + (if kind == "hard" then 1 [Pa] else 0))*test(u) = 0
          over m: (ramp(t) + 10*fixed(t))*1 [Pa]*test(u) + filed(t)/(1 [m^2])*test(u) = 0
          over m: at(f, 0.5 [m])*test(u) = 0
        }
        """)
    cell, given = kernels.structs("e_cells_Input", 1), kernels.parameters
    cell["coordinates"] = [[0], [1]]
    assert given.dtype.names == ("t", "time_step", "weights", "E", "G", "knee", "kind", "twice",
                                 "at_f_0_5_m")
    assert kernels.status("e_cells_residual", cell, np.empty(2)) == 3    # the reduction is NaN

    def total(**values):
        for name, value in values.items():
            given[name] = value
        return kernels.residual("e_cells", cell).sum()

    assert total(at_f_0_5_m=0) == pytest.approx(3000 + 10)
    assert total(E=6) == pytest.approx(6 + 10)
    assert total(G=7) == pytest.approx(21 + 10)
    assert total(twice=1, at_f_0_5_m=100) == pytest.approx(108 + 10)
    assert total(t=0.5, knee=4) == pytest.approx(108 + 0.125 + 30 + 4000)
    assert '0 for "soft"' in kernels.header and '2 for "hard"' in kernels.header
    assert total(kind=2) == pytest.approx(109 + 0.125 + 30 + 4000)


def test_fields_on_facets_on_parts_and_on_no_mesh(simc):
    kernels = Kernels(simc, """
        mesh m = grid((0, 0), (2, 1), divisions = (2, 1))
        region a = where(m, x < 1)
        region b = m - a
        field ua = lagrange(a, 1)
        field ub = lagrange(b, 2)
        field λ = lagrange(interface(a, b), 1)
        field g = global(2)
        equation e {
          over interface(a, b): (λ*(test(ua) - test(ub)) + (ua - ub)*test(λ))*normal[0] = 0
          pointwise g: g = (g[1]^2, 3)
        }
        """)
    assert kernels.terms() == ["e_interface_a_b", "e_g"]
    facet = kernels.structs("e_interface_a_b_Input", 1)
    facet["coordinates"], facet["coordinates_a"], facet["facet"] = UNIT_SQUARE, UNIT_SQUARE, 1
    facet["coordinates_b"] = [(2, 1), (1, 1), (2, 0), (1, 0)]
    facet["ua"], facet["ub"][0, [2, 5, 8]], facet["lambda"] = (0, 6, 0, 6), (6, 3, 0), (6, 0)
    assert kernels.residual("e_interface_a_b", facet)[0] == pytest.approx(
        [0, 2, 0, 1] + [0, 0, 0, 0, 0, -2, 0, 0, -1] + [2, 1])
    assert_slopes_agree(kernels, "e_interface_a_b", facet, np.random.default_rng(3))
    for name, wrong in [("facet", 4), ("facet", -1), ("facet", 0), ("coordinates_b", 5)]:
        broken = facet.copy()
        broken[name] = wrong
        assert kernels.status("e_interface_a_b_residual", broken, np.empty(15)) == 2

    once = kernels.structs("e_g_Input", 1)
    once["g"] = 1, 5
    assert kernels.residual("e_g", once)[0] == pytest.approx([-24, 2])
    assert kernels.jacobian("e_g", once)[0] == pytest.approx(np.array([[1, -10], [0, 1]]))


def test_a_body_of_revolution_and_a_complex_equation(simc):
    kernels = Kernels(simc, """
        mesh m = axisymmetric(grid((0, 0), (1, 1), divisions = 1))
        field u = lagrange(m, 1, vector)
        equation e { over m: (2 + 5i)*div(u)*div(test(u)) = 0 }
        """)
    cell = kernels.structs("e_cells_Input", 1)
    cell["coordinates"] = cell["u"] = UNIT_SQUARE
    for part, factor in enumerate((2, 5)):
        kernels.parameters["imaginary_part"] = part
        assert kernels.residual("e_cells", cell)[0] @ cell["u"].ravel() == pytest.approx(
            factor*9*np.pi)


def test_a_sum_of_equations_has_the_blocks_between_them(simc):
    program = """
        mesh m = grid(0, 1, divisions = 1)
        field a = lagrange(m, 1)
        field b = lagrange(m, 1)
        equation first { over m: (a + 2*b)*test(a) = 0 }
        equation second { over m: (3*a + 4*b)*test(b) = 0 }
        equation holds { fix a = 0 on m.xmin }
        coupling both = first + second
        """
    kernels = Kernels(simc, program)
    assert kernels.terms() == ["first_cells", "second_cells", "both_cells"]
    assert kernels.size("first_cells") == 2
    cell = kernels.structs("both_cells_Input", 1)
    cell["coordinates"] = [[0], [6]]
    assert kernels.jacobian("both_cells", cell)[0] == pytest.approx(
        np.kron([[1, 2], [3, 4]], [[2, 1], [1, 2]]))
    assert Kernels(simc, program, "--equation", "second", name="one").terms() == ["second_cells"]


LAWS = """
    import elasticity
    param mu = 2
    ## Hooke's law */ with a comment that tries to end.
    function energy(strain, lambda = 3) = mu*inner(strain, strain) + lambda/2*tr(strain)^2
    function flux(T, g) = -(1 + T^2)*g
    function flux_batch(g) = ((g[0]^2, g[0]*g[1]), (0, g[1]))
    function returned(strain, plastic, yield) {
      let trial = 2*mu*dev(strain - plastic)
      let slip = max(norm(trial) - yield, 0)/(2*mu)
      let flowed = plastic + slip*trial/norm(trial)
      return (2*mu*(strain - flowed), flowed, slip)
    }
    """


def test_laws_give_the_textbooks_tangents(simc):
    kernels = Kernels(simc, LAWS, "--law", "energy", "--law", "flux(g[2], T)", "--law",
                      "flux(T, g = (1, 2))", "--law", "returned(strain[3, 3], plastic[3, 3])")
    assert kernels.terms() == ["energy", "flux", "flux_2", "returned"]
    chance, one = np.random.default_rng(4), np.eye(3)
    same, volume = np.einsum("ik,jl", one, one), np.einsum("ij,kl", one, one)
    points = kernels.structs("energy_Input", 3)
    points["strain"] = chance.normal(size=(3, 3, 3))
    for strain, result in zip(points["strain"], kernels.law("energy", points)):
        assert result["energy"] == pytest.approx(2*(strain**2).sum() + 1.5*strain.trace()**2)
        assert result["stress"] == pytest.approx(4*strain + 3*strain.trace()*one)
        assert result["tangent"] == pytest.approx(4*same + 3*volume)

    point = kernels.structs("flux_Input", 1)
    point["T"] = 2
    assert kernels.law("flux", point)["tangent"][0] == pytest.approx(-5*np.eye(2))
    point = kernels.structs("flux_2_Input", 1)
    point["T"] = 2
    assert kernels.law("flux_2", point)["tangent"][0] == pytest.approx([-4, -8])

    point = kernels.structs("returned_Input", 1)    # the radial return of perfect plasticity
    point["strain"], point["yield"] = np.diag([2., -1, -1]), 1
    result, size = kernels.law("returned", point)[0], 4*6**0.5
    n = np.diag([2, -1, -1])/6**0.5
    assert result["stress"] == pytest.approx(n)
    assert result["slip"] == pytest.approx((size - 1)/4)
    assert result["flowed"] == pytest.approx(result["slip"]*n)
    assert result["tangent"] == pytest.approx(
        4*volume/3 + 4/size*(same - volume/3 - np.einsum("ij,kl", n, n)))


def test_a_law_keeps_its_order_of_inputs_its_whole_result_and_a_name_of_its_own(simc):
    kernels = Kernels(simc, LAWS, "--law", "flux(g[2], T)", "--law", "flux_batch(g[2])")
    assert kernels.structs("flux_Input", 1).dtype.names == ("g", "T")
    point, result = kernels.structs("flux_batch_Input", 1), kernels.structs("flux_batch_Output", 1)
    point["g"] = 2, 3
    assert kernels.status("flux_batch_2", point, result) == 0
    assert result["stress"][0] == pytest.approx(np.array([[4, 6], [0, 3]]))
    assert result["tangent"][0] == pytest.approx(np.array([[[4, 0], [3, 2]], [[0, 0], [0, 1]]]))


def test_voigts_notation_has_engineering_shears(simc):
    kernels = Kernels(simc, LAWS, "--voigt", "--law", "elasticity.hooke(nu = 0.25)", "--law",
                      "energy(strain[2, 2])")
    point = kernels.structs("hooke_Input", 1)
    point["E"], point["strain"] = 5, (1, 0, 0, 10, 20, 30)
    stiffness = np.diag([4., 4, 4, 2, 2, 2])
    stiffness[:3, :3] += 2
    result = kernels.law("hooke", point)[0]
    assert result["tangent"] == pytest.approx(stiffness)
    assert result["stress"] == pytest.approx([6, 2, 2, 20, 40, 60])
    assert kernels.law("energy", kernels.structs("energy_Input", 1))["tangent"][0] == pytest.approx(
        np.array([[7, 3, 0], [3, 7, 0], [0, 0, 2]]))
