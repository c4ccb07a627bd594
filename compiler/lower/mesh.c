/* Describes a mesh: the routine that computes its arguments, and what the kernels expect of it. */
#include "lower/lowering.h"

static void describe_arguments(Lowering *lowering, const MeshDecl *mesh, SimMesh *description) {
    for (int i = 0; i < mesh->arguments.count; i++) {
        const MeshArgument *argument = &mesh->arguments.items[i];
        description->argument_count = SIM_MAX(description->argument_count,
                                              argument->slot + shape_size(argument->value->shape));
    }
    description->slot = take_slots(lowering, description->argument_count);
    Routine *prepare = new_routine(lowering, "mesh_arguments");
    image_link_code(lowering->image, &description->prepare, prepare);
    for (int i = 0; i < mesh->arguments.count; i++) {
        const MeshArgument *argument = &mesh->arguments.items[i];
        store_value(lowering, argument->value, mesh->span, description->slot + argument->slot,
                    &prepare->steps);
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
    describe_arguments(lowering, mesh, description);
}
