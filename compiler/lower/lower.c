/* Lowers the actions, and then describes everything that they turned out to need. */
#include "lower/lowering.h"
#include "simtable.h"

static void describe_region(Lowering *lowering, const RegionDecl *region, SimRegion *description) {
    describe_place(lowering, &description->place, region->span);
    image_link_text(lowering->image, &description->label, region->label);
    image_link_text(lowering->image, &description->name, region->name);
    description->kind = region->kind;
    description->mesh = number_of(lowering, &lowering->meshes, region->mesh);
    description->dimension = region->dimension;
    description->is_points = region->is_points;
    description->left = number_of(lowering, &lowering->regions, region->left);
    description->right = number_of(lowering, &lowering->regions, region->right);
    description->number = region->number;
    description->formula = -1;
    if (region->kind == SIM_REGION_WHERE) {
        Formula *condition = new_formula(lowering, region->span, region->left, SAMPLE_CENTRE);
        condition->values = lower_in_formula(lowering, condition, region->expr);
        description->formula = term_of(lowering, condition).formula;
    } else if (region->kind == SIM_REGION_POINT) {
        Routine *prepare = new_routine(lowering, "position");
        image_link_code(lowering->image, &description->prepare, prepare);
        description->slot = take_slots(lowering, 3);
        store_value(lowering, region->expr, region->span, description->slot, &prepare->steps);
    }
}

static void describe_field(Lowering *lowering, const FieldDecl *field, SimField *description) {
    image_link_text(lowering->image, &description->name, field->name);
    description->region = number_of(lowering, &lowering->regions, field->region);
    description->element = field_element(field);
    description->components = field->components;
    description->stands_in = field->stands_in;
    description->base = number_of(lowering, &lowering->fields, field->base);
    description->copy = field->copy;
    Numbers layout = {0};
    for (int i = 0; i < shape_size(field->shape); i++)
        PUSH(lowering->arena, layout, field_component(field, i));
    describe_numbers(lowering, &description->layout, layout);
}

static void describe_parameters(Lowering *lowering, SimProgram *program) {
    Image *image = lowering->image;
    program->parameter_count = lowering->model->parameters.count;
    SimParameter *parameters = IMAGE_NEW(image, SimParameter, program->parameter_count);
    image_link(image, &program->parameters, parameters);
    for (int i = 0; i < program->parameter_count; i++) {
        const Variable *variable = lowering->model->parameters.items[i];
        describe_item(lowering, &parameters[i].item, variable->name, variable->initial,
                      variable->slot);
        parameters[i].given_slot = variable->given->slot;
        parameters[i].has_constant_default = !variable->followed;
        image_link_text(image, &parameters[i].initial,
                        span_text(lowering->arena, variable->initial_span));
        image_link_text(image, &parameters[i].unit, variable->written_unit);
        image_link_text(image, &parameters[i].documentation, variable->documentation);
    }
}

static void describe_texts(Lowering *lowering, SimProgram *program) {
    const Texts texts = lowering->model->texts;
    program->text_count = texts.count;
    const char **list = IMAGE_NEW(lowering->image, const char *, texts.count);
    image_link(lowering->image, &program->texts, list);
    for (int i = 0; i < texts.count; i++)
        image_link_text(lowering->image, &list[i], texts.items[i]);
}

/* The next item that has no description yet, with room for one; null if there is none. */
static const void *next_undescribed(Lowering *lowering, Numbering *numbering, size_t size,
                                    void **description) {
    if (numbering->descriptions.count == numbering->items.count)
        return NULL;
    *description = image_array(lowering->image, 1, size);
    PUSH(lowering->arena, numbering->descriptions, *description);
    return numbering->items.items[numbering->descriptions.count - 1];
}

/* Describing one thing may call for others, of any kind. */
static bool describe_next(Lowering *lowering) {
    const void *item = NULL;
    void *room = NULL;
    if ((item = next_undescribed(lowering, &lowering->systems, sizeof(SimSystem), &room)) != NULL)
        describe_system(lowering, item, room);
    else if ((item = next_undescribed(lowering, &lowering->formulas, sizeof(SimFormula), &room)) !=
             NULL)
        describe_formula(lowering, (Formula *)item, room);
    else if ((item = next_undescribed(lowering, &lowering->fields, sizeof(SimField), &room)) !=
             NULL)
        describe_field(lowering, item, room);
    else if ((item = next_undescribed(lowering, &lowering->regions, sizeof(SimRegion), &room)) !=
             NULL)
        describe_region(lowering, item, room);
    else if ((item = next_undescribed(lowering, &lowering->meshes, sizeof(SimMesh), &room)) != NULL)
        describe_mesh(lowering, item, room);
    else if ((item = next_undescribed(lowering, &lowering->tables, sizeof(SimTable), &room)) !=
             NULL)
        describe_table(lowering, item, room);
    return item != NULL;
}

static void list_descriptions(Image *image, const Numbering *numbering, int *count,
                              const void *field) {
    *count = numbering->descriptions.count;
    const void **list = IMAGE_NEW(image, const void *, *count);
    image_link(image, field, list);
    for (int i = 0; i < *count; i++)
        image_link(image, &list[i], numbering->descriptions.items[i]);
}

Lowering *start_lowering(Diagnostics *diagnostics, const Model *model) {
    Arena *arena = diagnostics->arena;
    Lowered *result = NEW(arena, Lowered);
    result->image.arena = arena;
    Lowering *lowering = NEW(arena, Lowering);
    *lowering = (Lowering){.arena = arena,
                           .diagnostics = diagnostics,
                           .model = model,
                           .result = result,
                           .image = &result->image,
                           .slot_count = model->slot_count};
    return lowering;
}

static void list_fields(Lowering *lowering) {
    for (int i = 0; i < lowering->fields.items.count; i++) {
        const FieldDecl *field = lowering->fields.items.items[i];
        if (!field->base && !field->stands_in)
            insert_field(lowering->arena, &lowering->result->fields, field);
    }
}

const Lowered *lower(Diagnostics *diagnostics, const Model *model, ProgramKind kind) {
    Lowering *lowering = start_lowering(diagnostics, model);
    Lowered *result = lowering->result;
    Image *image = lowering->image;
    const bool previews = kind >= PROGRAM_PREVIEW;
    lowering->kind = kind;
    if (kind == PROGRAM_LIBRARY) {
        lowering->library = NEW(lowering->arena, Library);
        lowering->library->writes_slot = take_slots(lowering, 1);
        lowering->reads_reactions = true;
    }
    Routine *run = new_routine(lowering, "run");
    run->resumable = true;
    run->ignores_failures = previews;
    lower_actions(lowering,
                  previews ? previewed_actions(lowering->arena, model->actions) : model->actions,
                  &run->steps);
    if (previews)
        preview_unsolved(lowering, &run->steps);
    const Routine *defaults = lower_defaults(lowering);
    if (lowering->library)
        lower_refreshes(lowering);
    while (describe_next(lowering)) {
    }

    SimProgram *program = IMAGE_NEW(image, SimProgram, 1);
    image_link_code(image, &program->run, run);
    image_link_text(image, &program->source_folder, model->source->folder);
    program->slot_count = lowering->slot_count;
    program->reads_reactions = lowering->reads_reactions;
    program->is_preview = previews;
    program->variable_end = model->slot_count;
    describe_catalogue(lowering, defaults, program);
    describe_texts(lowering, program);
    describe_parameters(lowering, program);
    list_descriptions(image, &lowering->meshes, &program->mesh_count, &program->meshes);
    list_descriptions(image, &lowering->regions, &program->region_count, &program->regions);
    list_descriptions(image, &lowering->fields, &program->field_count, &program->fields);
    list_descriptions(image, &lowering->tables, &program->table_count, &program->tables);
    list_descriptions(image, &lowering->formulas, &program->formula_count, &program->formulas);
    list_descriptions(image, &lowering->systems, &program->system_count, &program->systems);
    list_fields(lowering);
    finish_previews(lowering);
    if (lowering->library)
        result->library = describe_library(lowering, program);
    else
        PUSH(lowering->arena, result->entries,
             (EntryPoint){"main", "sim_main", program, WORD_INT, {WORD_INT, WORD_POINTER}});
    image_seal(image);
    return result;
}
