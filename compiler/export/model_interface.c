/* The header of a whole model. It declares one function, and lists the names that simrt.h takes. */
#include "export/export.h"
#include "export/exporter.h"

#include <string.h>

static void add_entry(Text *text, const char *name, Shape shape, Unit unit) {
    const char *remark = unit_remark(text->arena, unit);
    text_add(text, "\n  %s: %s%s%s", name, shape_describe(text->arena, shape), remark ? ", " : "",
             remark ? remark : "");
}

static void add_params(Text *text, const Model *model) {
    text_add(text, "%s", model->parameters.count > 0 ? "\n\nIts params:" : "");
    for (int i = 0; i < model->parameters.count; i++) {
        const Variable *parameter = model->parameters.items[i];
        if (parameter->is_text)
            text_add(text, "\n  %s: a text", parameter->name);
        else
            add_entry(text, parameter->name, parameter->shape, parameter->unit);
        text_add(text, "%s; by default %s", parameter->is_complex ? ", complex" : "",
                 span_text(text->arena, parameter->initial_span));
        for (const char *line = parameter->documentation; line && *line;) {
            const int length = (int)strcspn(line, "\n");
            text_add(text, "\n      %.*s", length, line);
            line += length + (line[length] != '\0');
        }
    }
}

static void add_fields(Text *text, FieldDecls fields) {
    text_add(text, "%s", fields.count > 0 ? "\n\nIts fields:" : "");
    for (int i = 0; i < fields.count; i++) {
        const FieldDecl *field = fields.items[i];
        add_entry(text, field->name, field->shape, field->unit);
        if (field->symmetric)
            text_add(text, "; its upper triangle is stored, row by row");
        if (field->family != SIM_GLOBAL)
            text_add(text, "; %s of degree %d on %s", sim_family(field->family)->name,
                     field_element(field).degree, region_name(field->region));
    }
}

const char *model_header(Arena *arena, const Model *model, const Lowered *lowered,
                         const char *name) {
    Text comment = {.arena = arena};
    text_add(&comment,
             GENERATED_BY " " SIM_RELEASE ": the model of %s. simrt(3) says how to use it. Compile "
                          "and link with the flags of `pkg-config --cflags --libs simrt`.",
             file_name_of(model->source));
    add_params(&comment, model);
    add_fields(&comment, lowered->fields);
    for (int i = 0; i < lowered->statement_names.count; i++)
        text_add(&comment, "%s\n  %s", i == 0 ? "\n\nIts solve statements:" : "",
                 lowered->statement_names.items[i]);
    return arena_format(arena,
                        "%s#ifndef %s_MODEL_H\n#define %s_MODEL_H\n\n#include <simrt.h>\n\n"
                        "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n"
                        "/* Destroy the model whatever this returns. */\n"
                        "SimStatus %s_create(SimModel **model);\n\n"
                        "#ifdef __cplusplus\n}\n#endif\n\n#endif\n",
                        c_comment(arena, "", text_of(&comment)), name, name, name);
}
