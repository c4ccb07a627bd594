#include "mesh/gmsh_types.h"

#include <string.h>

/* The nodes of the complete second-order element in Gmsh's order, each as its x, y and z in halves
 * of an edge. The first-order and serendipity elements have the leading ones. */
static const char *const node_places[SIM_SHAPE_COUNT] = {
    [SIM_POINT] = "000",
    [SIM_LINE] = "000 200 100",
    [SIM_TRIANGLE] = "000 200 020 100 110 010",
    [SIM_QUADRILATERAL] = "000 200 220 020 100 210 120 010 110",
    [SIM_TETRAHEDRON] = "000 200 020 002 100 110 010 001 011 101",
    [SIM_HEXAHEDRON] = ("000 200 220 020 002 202 222 022 "
                        "100 010 001 210 201 120 221 021 102 012 212 122 "
                        "110 101 011 211 121 112 111"),
    [SIM_PRISM] = "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111",
};

static const struct {
    int number;
    SimShape shape;
    int degree, node_count;
} supported[] = {
    {15, SIM_POINT, 1, 1},         {1, SIM_LINE, 1, 2},           {8, SIM_LINE, 2, 3},
    {2, SIM_TRIANGLE, 1, 3},       {9, SIM_TRIANGLE, 2, 6},       {3, SIM_QUADRILATERAL, 1, 4},
    {16, SIM_QUADRILATERAL, 2, 8}, {10, SIM_QUADRILATERAL, 2, 9}, {4, SIM_TETRAHEDRON, 1, 4},
    {11, SIM_TETRAHEDRON, 2, 10},  {5, SIM_HEXAHEDRON, 1, 8},     {17, SIM_HEXAHEDRON, 2, 20},
    {12, SIM_HEXAHEDRON, 2, 27},   {6, SIM_PRISM, 1, 6},          {18, SIM_PRISM, 2, 15},
    {13, SIM_PRISM, 2, 18},
};

static void assign_slot(const GmshType *type, int x, int y, int z, int slot, uint8_t *slots) {
    const int halves = 2 / type->degree;
    const char place[] = {(char)('0' + halves * x), (char)('0' + halves * y),
                          (char)('0' + halves * z), '\0'};
    const char *places = node_places[type->shape];
    slots[(size_t)(strstr(places, place) - places) / sizeof place] = (uint8_t)slot;
}

/* A line is reversed end for end, and other shapes by exchanging x and y. */
static void place_nodes(const Element *element, GmshType *type) {
    for (int slot = 0; slot < element->node_count; slot++) {
        const int *at = element->lattice[slot];
        assign_slot(type, at[0], at[1], at[2], slot, type->slots[0]);
        if (type->shape == SIM_LINE)
            assign_slot(type, type->degree - at[0], 0, 0, slot, type->slots[1]);
        else
            assign_slot(type, at[1], at[0], at[2], slot, type->slots[1]);
    }
}

SimStatus sim_gmsh_types(Context *context, GmshType types[SIM_GMSH_TYPE_LIMIT]) {
    SIM_SCRATCH(scratch, context);
    for (size_t i = 0; i < SIM_COUNT_OF(supported); i++) {
        const Element *element;
        SIM_TRY(sim_element_create(&scratch, supported[i].shape, supported[i].degree, &element));
        GmshType *type = &types[supported[i].number];
        *type = (GmshType){.shape = element->shape,
                           .degree = element->degree,
                           .node_count = supported[i].node_count,
                           .slot_count = element->node_count};
        place_nodes(element, type);
    }
    return SIM_OK;
}

const char *sim_gmsh_refusal(int type) {
    if (type == 7 || type == 14 || type == 19 || (type >= 118 && type <= 131))
        return "pyramids are not supported; Gmsh puts them where tetrahedra meet quadrilaterals, "
               "so mesh the part with tetrahedra only, or extrude it into prisms and hexahedra";
    if ((type >= 20 && type <= 33) || (type >= 36 && type <= 66) || (type >= 71 && type <= 83) ||
        (type >= 90 && type <= 117) || type == 137)
        return "elements of order 3 or more are not supported; mesh again with 'gmsh -order 2', "
               "which does not limit the degree of the fields";
    return "only points, lines, triangles, quadrilaterals, tetrahedra, hexahedra and prisms of "
           "order 1 or 2 are supported";
}
