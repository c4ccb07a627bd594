/* Describes a mesh: the routine that computes its arguments, and what the kernels expect of it. */
#include "lower/lowering.h"

static void describe_arguments(Lowering *lowering, const MeshDecl *mesh, Steps *prepare,
                               SimMesh *description) {
    for (int i = 0; i < mesh->arguments.count; i++) {
        const MeshArgument *argument = &mesh->arguments.items[i];
        description->argument_count = SIM_MAX(description->argument_count,
                                              argument->slot + shape_size(argument->value->shape));
    }
    description->slot = take_slots(lowering, description->argument_count);
    for (int i = 0; i < mesh->arguments.count; i++) {
        const MeshArgument *argument = &mesh->arguments.items[i];
        store_value(lowering, argument->value, mesh->span, description->slot + argument->slot,
                    prepare);
    }
}

void describe_mesh(Lowering *lowering, const MeshDecl *mesh, SimMesh *description) {
    describe_place(lowering, &description->place, mesh->span);
    description->kind = mesh->kind;
    description->cell = mesh->cell;
    description->given_dimension = mesh->given_dimension;
    description->dimension = mesh->dimension;
    description->cell_dimension = mesh->cell_dimension;
    description->degree = mesh->degree;
    description->shapes = mesh->shapes;
    description->axisymmetric = mesh->axisymmetric;
    Routine *prepare = new_routine(lowering, "mesh_arguments");
    image_link_code(lowering->image, &description->prepare, prepare);
    if (mesh->kind == SIM_MESH_GEOMETRY)
        describe_geometry(lowering, mesh, &prepare->steps, description);
    else
        describe_arguments(lowering, mesh, &prepare->steps, description);
}
