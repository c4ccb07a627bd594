/* The sections of .msh version 2, where each element names its own physical group. */
#include "mesh/gmsh_reader.h"

static SimStatus read_nodes(GmshReader *reader, bool parametric) {
    GmshScanner *scanner = &reader->scanner;
    const Index count = sim_gmsh_count(scanner, "nodes", 4);
    sim_gmsh_begin_data(scanner);
    for (Index i = 0; i < count; i++) {
        SIM_TRY(sim_gmsh_read_node_id(reader));
        const char *start = scanner->item;
        sim_gmsh_read_coordinates(reader, reader->draft->node_count - 1);
        if (parametric) {
            const int dimension = sim_gmsh_dimension(scanner);
            sim_gmsh_int(scanner, "an entity number");
            sim_gmsh_skip_reals(scanner, dimension < 3 ? dimension : 0, "a parametric coordinate");
        }
        sim_gmsh_end_record(scanner, start, "node");
    }
    return scanner->status;
}

SimStatus sim_gmsh2_nodes(GmshReader *reader) {
    return read_nodes(reader, false);
}

SimStatus sim_gmsh2_parametric_nodes(GmshReader *reader) {
    return read_nodes(reader, true);
}

/* The first tag is the physical group, or 0. Those of the entity and the partitions follow. */
static SimStatus read_tags_and_nodes(GmshReader *reader, const char *start, int64_t id,
                                     const GmshType *type, Index tag_count) {
    int physical = tag_count > 0 ? sim_gmsh_int(&reader->scanner, "a physical group's number") : 0;
    for (Index t = 1; t < tag_count; t++)
        sim_gmsh_int(&reader->scanner, "a tag");
    const GmshEntity entity = {.tag_count = physical != 0, .tags = &physical};
    return sim_gmsh_read_element(reader, start, id, type, &entity);
}

static SimStatus read_text_element(GmshReader *reader) {
    GmshScanner *scanner = &reader->scanner;
    const int64_t id = sim_gmsh_size(scanner, "an element number");
    const char *start = scanner->item;
    const GmshType *type;
    SIM_TRY(sim_gmsh_read_type(reader, &type));
    return read_tags_and_nodes(reader, start, id, type, sim_gmsh_count(scanner, "tags", 1));
}

static SimStatus read_binary_block(GmshReader *reader, Index remaining, Index *count) {
    GmshScanner *scanner = &reader->scanner;
    const GmshType *type;
    SIM_TRY(sim_gmsh_read_type(reader, &type));
    *count = sim_gmsh_count(scanner, "elements", 1 + type->node_count);
    if (*count > remaining)
        return sim_gmsh_fail(scanner, "the section holds more elements than it declares");
    const Index tag_count = sim_gmsh_count(scanner, "tags", 1);
    for (Index i = 0; i < *count; i++) {
        const int64_t id = sim_gmsh_size(scanner, "an element number");
        SIM_TRY(read_tags_and_nodes(reader, scanner->item, id, type, tag_count));
    }
    return scanner->status;
}

SimStatus sim_gmsh2_elements(GmshReader *reader) {
    GmshScanner *scanner = &reader->scanner;
    Index remaining = sim_gmsh_count(scanner, "elements", 4);
    sim_gmsh_begin_data(scanner);
    for (Index count = 1; remaining > 0; remaining -= count)
        SIM_TRY(scanner->in_binary ? read_binary_block(reader, remaining, &count)
                                   : read_text_element(reader));
    return scanner->status;
}
