/* An interface's constants and structs in JSON, for hosts that cannot read a header. It holds only
 * identifiers and numbers, so nothing needs an escape. */
#include "export/interface.h"
#include "support/text.h"

static const char *components_of(Arena *arena, const Record *record) {
    Text all = {.arena = arena};
    for (int i = 0; i < record->components.count; i++) {
        const Component *component = &record->components.items[i];
        Text extents = {.arena = arena};
        for (int k = 0; k < component->shape.rank; k++)
            text_join(&extents, ", ", "%d", component->shape.extents[k]);
        text_join(&all, ", ", "[\"%s\", \"%s\", [%s]]", component->name,
                  component->is_whole ? "int64" : "float64", text_of(&extents));
    }
    return text_of(&all);
}

const char *json_description(Arena *arena, const Interface *interface) {
    Text constants = {.arena = arena}, records = {.arena = arena}, functions = {.arena = arena};
    for (int s = 0; s < interface->sections.count; s++) {
        const Section *section = interface->sections.items[s];
        for (int i = 0; i < section->constants.count; i++)
            text_join(&constants, ", ", "\"%s\": %s", section->constants.items[i].name,
                      nested_numbers(arena, &section->constants.items[i], "[]"));
        for (int i = 0; i < section->records.count; i++)
            text_join(&records, ", ", "\"%s\": [%s]", section->records.items[i]->name,
                      components_of(arena, section->records.items[i]));
        for (int i = 0; i < section->functions.count; i++)
            text_join(&functions, ", ", "\"%s\"", section->functions.items[i].name);
    }
    return arena_format(arena, "{\"constants\": {%s}, \"structs\": {%s}, \"functions\": [%s]}",
                        text_of(&constants), text_of(&records), text_of(&functions));
}
