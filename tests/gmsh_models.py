"""Small geometries, and the gmsh program to mesh them."""
import shutil

import pytest

# The unit square: triangles in "left half", quadrilaterals in "right". Both are in group 9.
SQUARE = """
Point(1) = {0, 0, 0}; Point(2) = {0.5, 0, 0}; Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {0.5, 1, 0}; Point(6) = {0, 1, 0};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};  // clockwise
Recombine Surface{2};
Mesh.MeshSizeMax = 0.4;
"""
MIXED_2D = SQUARE + """
Physical Surface("left half", 1) = {1}; Physical Surface("right", 2) = {2};
Physical Surface(9) = {1, 2};
Physical Curve("inlet", 3) = {6}; Physical Point("corner", 4) = {4};
"""
# The unit cube, of prisms and hexahedra.
MIXED_3D = SQUARE + "Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; }\n"

OPEN_CASCADE = 'SetFactory("OpenCASCADE");\nMesh.MeshSizeMin = 0.5;\nMesh.MeshSizeMax = 0.5;\n'
DISK = OPEN_CASCADE + "Disk(1) = {0, 0, 0, 1};\n"
BALL = OPEN_CASCADE + "Sphere(1) = {0, 0, 0, 1};\n"
SPHERE = BALL + "Physical Surface(1) = {1};\n"
# Of radius 1 and height 1.
PRISM_ROD = DISK + "Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; }\n"
HEXAHEDRON_ROD = PRISM_ROD + "Recombine Surface{1};\nMesh.RecombinationAlgorithm = 3;\n"
# A unit circle that leans out of the plane.
RING = OPEN_CASCADE + "Circle(1) = {0, 0, 0, 1};\nRotate {{1, 0, 0}, {0, 0, 0}, 1} { Curve{1}; }\n"


def make_mesh(simc, geometry, *options, name="model.msh"):
    if not shutil.which("gmsh"):
        pytest.skip("no gmsh")
    simc.write("model.geo", geometry)
    simc.execute("gmsh", "-3", "-v", "2", "model.geo", "-o", name, *options)
