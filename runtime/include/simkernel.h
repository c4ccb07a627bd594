/* The contract between generated element kernels and the code that calls them. */
#ifndef SIMKERNEL_H
#define SIMKERNEL_H

typedef enum SimShape {
    SIM_POINT,
    SIM_LINE,
    SIM_TRIANGLE,
    SIM_QUADRILATERAL,
    SIM_TETRAHEDRON,
    SIM_HEXAHEDRON,
    SIM_PRISM,
    SIM_SHAPE_COUNT
} SimShape;

#endif
