// A quarter of the cross-section of a tube with radii 1 and 2. To mesh it: gmsh -2 tube.geo
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {2, 0, 0};
Point(4) = {0, 2, 0};
Point(5) = {0, 1, 0};
Line(1) = {2, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Transfinite Curve{1:4} = 9;
Transfinite Surface{1};
Recombine Surface{1};

Physical Surface("rubber") = {1};
Physical Curve("bore") = {4};

Mesh.ElementOrder = 2;
