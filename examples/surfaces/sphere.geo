// The surface of the unit sphere. To mesh it: gmsh -2 sphere.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Delete { Volume{1}; }
Physical Surface("skin") = {1};

Mesh.MeshSizeMin = 0.25;
Mesh.MeshSizeMax = 0.25;
Mesh.ElementOrder = 2;
