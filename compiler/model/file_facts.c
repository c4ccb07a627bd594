#include "model/file_facts.h"

#include "geometry/generate.h"
#include "geometry/load.h"
#include "model/editor.h"
#include "model/geometry.h"

static SimStatus read_mesh_facts(Arena *arena, FileQuestion question, FileFacts *facts) {
    SIM_SCRATCH(scratch, &arena->context);
    const Mesh *mesh = NULL;
    SIM_TRY(sim_mesh_load(&scratch, question.path, 1, question.dimension, &mesh));
    facts->dimension = mesh->dimension;
    facts->cell_dimension = mesh->cell_dimension;
    facts->degree = mesh->degree;
    for (Index cell = 0; cell < mesh->cell_count; cell++)
        if (!(facts->shapes >> mesh->cell_shapes[cell] & 1))
            facts->shapes |= shapes_within((SimShape)mesh->cell_shapes[cell]);
    for (const Group *group = mesh->groups; facts->groups.count < mesh->group_count; group++)
        PUSH(arena, facts->groups,
             (Group){.name = arena_format(arena, "%s", group->name),
                     .number = group->number,
                     .region.dimension = group->region.dimension});
    return SIM_OK;
}

FileFacts read_file_facts(Arena *arena, FileQuestion question) {
    FileFacts facts = {0};
    const SimStatus status = question.of_shapes
                                 ? sim_survey_cad_file(&arena->context, question.path,
                                                       &facts.cell_dimension, &facts.dimension)
                                 : read_mesh_facts(arena, question, &facts);
    if (status != SIM_OK)
        facts.fault = arena_format(arena, "%s", arena->context.message);
    return facts;
}

bool learn_file_facts(Checker *checker, FileQuestion question, Span span, FileFacts *facts) {
    const Editor *editor = checker->options->editor;
    *facts = editor ? editor->file_facts(editor->state, question)
                    : read_file_facts(checker->arena, question);
    if (facts->fault)
        fail(checker, span, "%s", facts->fault);
    return !facts->fault;
}
