// A 2 x 1 rectangle of triangles. To mesh it: gmsh -2 box.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Physical Surface("box") = {1};

Mesh.MeshSizeMax = 0.25;
