// An 8 x 5 plate with a hole of radius 1. To mesh it: gmsh -2 plate.geo
coarse = 0.35;
fine = 0.055;

Point(1) = {-4, -2.5, 0, coarse};
Point(2) = {4, -2.5, 0, coarse};
Point(3) = {4, 2.5, 0, coarse};
Point(4) = {-4, 2.5, 0, coarse};
Point(5) = {0, 0, 0};
Point(6) = {1, 0, 0, fine};
Point(7) = {0, 1, 0, fine};
Point(8) = {-1, 0, 0, fine};
Point(9) = {0, -1, 0, fine};

For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Circle(5 + i) = {6 + i, 5, 6 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Surface("steel") = {1};
Physical Curve("rim") = {1:4};
Physical Curve("hole") = {5:8};
Physical Point("pin") = {1};
Physical Point("roller") = {2};

Mesh.ElementOrder = 2;
