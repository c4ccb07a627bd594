"""Seeded Gmsh meshes of the unit line, square and cube, as unkind as a valid mesh can be: vertices
are jittered, nodes and cells are shuffled, and each cell is turned or mirrored at random."""
import functools
import itertools
import random

import numpy as np

# The nodes of each second-order cell in Gmsh's order, as x, y and z in halves of an edge.
NODES = {
    "line": "000 200 100",
    "triangle": "000 200 020 100 110 010",
    "quadrilateral": "000 200 220 020 100 210 120 010 110",
    "tetrahedron": "000 200 020 002 100 110 010 001 011 101",
    "hexahedron": "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122"
                  " 110 101 011 211 121 112 111",
    "prism": "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111",
}
GMSH_TYPES = {"line": (1, 8), "triangle": (2, 9), "quadrilateral": (3, 10), "tetrahedron": (4, 11),
              "hexahedron": (5, 12), "prism": (6, 13)}
SHAPES = list(NODES)
DIMENSIONS = {"line": 1, "triangle": 2, "quadrilateral": 2, "mixed2": 2, "tetrahedron": 3,
              "hexahedron": 3, "prism": 3, "mixed3": 3}
KINDS = list(DIMENSIONS)


@functools.cache
def reference_nodes(shape, order=1):
    nodes = np.array([[int(digit) for digit in word] for word in NODES[shape].split()])
    return nodes if order == 2 else nodes[(nodes != 1).all(axis=1)]


@functools.cache
def node_weights(shape, order):
    """The matrix that takes the vertices of an affine cell to its nodes."""
    nodes, vertices = (np.insert(reference_nodes(shape, k), 3, 1, axis=1) for k in (order, 1))
    return nodes @ np.linalg.pinv(vertices)


@functools.cache
def symmetries(shape):
    """The orders of a cell's vertices that describe the same cell."""
    vertices = reference_nodes(shape)
    orders = np.array(list(itertools.permutations(range(len(vertices)))))
    misfit = node_weights(shape, 1) @ vertices[orders] - vertices[orders]
    return orders[abs(misfit).max(axis=(1, 2)) < 1e-9]


def cells_of_box(shape):
    """The vertices of the cells that fill a box of side 2."""
    if shape == "tetrahedron":
        return [np.cumsum([(0, 0, 0), *2*np.eye(3, dtype=int)[list(axes)]], axis=0)
                for axes in itertools.permutations(range(3))]
    if shape in ("triangle", "prism"):
        levels = (0,) if shape == "triangle" else (0, 2)
        return [np.array([(x, y, z) for z in levels for x, y in ((0, 0), corner, (2, 2))])
                for corner in ((2, 0), (0, 2))]
    return [reference_nodes(shape)]


def shape_at(kind, x, z):
    """Without pyramids, tetrahedra cannot meet hexahedra; so `mixed3` lacks a quarter."""
    if kind == "mixed2":
        return "triangle" if x < 0.5 else "quadrilateral"
    if kind == "mixed3" and z < 0.5:
        return "prism" if x < 0.5 else "hexahedron"
    if kind == "mixed3":
        return "tetrahedron" if x < 0.5 else None
    return kind


def lattice_cells(kind, divisions):
    dimension = DIMENSIONS[kind]
    for box in itertools.product(*[range(divisions if a < dimension else 1) for a in range(3)]):
        shape = shape_at(kind, box[0]/divisions, box[2]/divisions)
        if shape:
            yield from ((shape, cell + 2*np.array(box)) for cell in cells_of_box(shape))


def write_cells(path, cells, place, order=1, seed=1):
    """Writes cells, given as (shape, vertices on a lattice of even numbers, group), in format 2.2.
    `place` takes a point of the lattice to its position."""
    chance = random.Random(seed)
    listed = []
    for shape, vertices, group in cells:
        turned = vertices[chance.choice(symmetries(shape))]
        nodes = np.rint(node_weights(shape, order) @ turned).astype(int).tolist()
        listed.append((GMSH_TYPES[shape][order - 1], group, [tuple(node) for node in nodes]))
    points = sorted({node for *_, nodes in listed for node in nodes})
    chance.shuffle(points)
    chance.shuffle(listed)
    numbers = {point: number for number, point in enumerate(points, 1)}
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(points)]
    lines += [f"{number} " + " ".join(f"{value:.17g}" for value in place(np.array(point)))
              for point, number in numbers.items()]
    lines += ["$EndNodes", "$Elements", len(listed)]
    lines += [f"{number} {type_} 2 {group} {group} " + " ".join(str(numbers[n]) for n in nodes)
              for number, (type_, group, nodes) in enumerate(listed, 1)]
    path.write_text("\n".join(map(str, lines + ["$EndElements", ""])))


def write_box(path, kind, divisions=2, order=1, jitter=0.12, warp=lambda point: point, extra=()):
    """Group 1 has the cells with x < 1/2 and group 2 the others; `extra` are further cells. The
    jitter keeps the sides of the box, and the plane x = 1/2, flat."""
    noise = np.random.default_rng(divisions)

    def place(point):
        free = (point > 0) & (point < 2*divisions)
        free[0] &= point[0] != divisions
        free[2] &= kind != "mixed3" or point[2] != divisions
        return warp((point/2 + free*noise.uniform(-jitter, jitter, 3))/divisions)

    cells = [(shape, vertices, 1 + (vertices[:, 0].max() > divisions))
             for shape, vertices in lattice_cells(kind, divisions)]
    write_cells(path, cells + list(extra), place, order)


def write_sphere(path, shape, divisions, order=2, warp=lambda point: point):
    """The unit sphere, as a projected cube; with lines, the unit circle."""
    dimension = DIMENSIONS[shape] + 1
    cells = []
    for axis, level in itertools.product(range(dimension), (0, 2*divisions)):
        cells += [(shape, np.insert(vertices[:, :2], axis, level, axis=1), 1)
                  for _, vertices in lattice_cells(shape, divisions)]

    def place(point):
        direction = np.tan((point/divisions - 1)*np.pi/4)*(np.arange(3) < dimension)
        return warp(direction/np.linalg.norm(direction))

    write_cells(path, cells, place, order)


def in_dimension(dimension, *terms):
    """The sum of the first terms, one for each axis."""
    return "(" + " + ".join(terms[:dimension]) + ")"
