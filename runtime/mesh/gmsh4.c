/* The sections of .msh version 4.1, where elements come in blocks, one for each entity of the
 * geometry, and it is the entities that are in physical groups. */
#include "mesh/gmsh_reader.h"

#include <inttypes.h>

static void skip_ints(GmshScanner *scanner, const char *items, int numbers) {
    const int64_t count = (int64_t)numbers * sim_gmsh_count(scanner, items, numbers);
    for (int64_t i = 0; i < count; i++)
        sim_gmsh_int(scanner, "a whole number");
}

static SimStatus add_entity(GmshReader *reader, int64_t key, const GmshEntity *entity) {
    Index index = sim_id_find(&reader->entity_ids, key);
    if (index < 0) {
        index = reader->entity_ids.count;
        SIM_TRY(sim_id_add(reader->pool, &reader->entity_ids, key));
        SIM_GROW(reader->pool, reader->entities, index, reader->entity_capacity);
    }
    reader->entities[index] = *entity;
    return SIM_OK;
}

static SimStatus read_entity(GmshReader *reader, int dimension, bool partitioned) {
    GmshScanner *scanner = &reader->scanner;
    GmshEntity entity = {0};
    const int tag = sim_gmsh_int(scanner, "an entity number");
    if (partitioned) {
        entity.parts_partitions = sim_gmsh_int(scanner, "the parent's dimension") > dimension;
        sim_gmsh_int(scanner, "the parent's number");
        skip_ints(scanner, "partitions", 1);
    }
    sim_gmsh_skip_reals(scanner, dimension == 0 ? 3 : 6, "a coordinate");
    entity.tag_count = sim_gmsh_count(scanner, "physical groups", 1);
    SIM_NEW(reader->pool, entity.tags, entity.tag_count);
    for (Index t = 0; t < entity.tag_count; t++)
        entity.tags[t] = sim_gmsh_int(scanner, "a physical group's number");
    if (dimension > 0)
        skip_ints(scanner, "bounding entities", 1);
    SIM_TRY(scanner->status);
    return add_entity(reader, sim_gmsh_key(dimension, tag), &entity);
}

static SimStatus read_entities(GmshReader *reader, bool partitioned) {
    GmshScanner *scanner = &reader->scanner;
    if (reader->draft->cell_count > 0)
        return sim_gmsh_fail(scanner, "the entities must come before the elements");
    sim_gmsh_begin_data(scanner);
    if (partitioned) {
        sim_gmsh_size(scanner, "the number of partitions");
        skip_ints(scanner, "ghost entities", 2);
    }
    Index counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = sim_gmsh_count(scanner, "entities", 5);
    for (int dimension = 0; dimension < 4; dimension++)
        if (counts[dimension] > 0)
            reader->model_dimension = dimension;
    for (int dimension = 0; dimension < 4; dimension++)
        for (Index i = 0; i < counts[dimension]; i++)
            SIM_TRY(read_entity(reader, dimension, partitioned));
    return scanner->status;
}

SimStatus sim_gmsh4_entities(GmshReader *reader) {
    return read_entities(reader, false);
}

SimStatus sim_gmsh4_partitioned_entities(GmshReader *reader) {
    return read_entities(reader, true);
}

/* Reads the rest of a block that belongs to an entity, and tells how many items it held. */
typedef SimStatus BlockReader(GmshReader *reader, int dimension, int tag, Index *count);

static SimStatus read_node_block(GmshReader *reader, int dimension, int tag, Index *count) {
    (void)tag;
    GmshScanner *scanner = &reader->scanner;
    const bool parametric = sim_gmsh_int(scanner, "0 or 1 for parametric coordinates") != 0;
    const Index first = reader->draft->node_count;
    *count = sim_gmsh_count(scanner, "nodes", 4);
    for (Index i = 0; i < *count; i++)
        SIM_TRY(sim_gmsh_read_node_id(reader));
    for (Index i = 0; i < *count; i++) {
        sim_gmsh_read_coordinates(reader, first + i);
        sim_gmsh_skip_reals(scanner, parametric ? dimension : 0, "a parametric coordinate");
    }
    return scanner->status;
}

/* Other programs often leave out the entities, and then there are no groups. */
static SimStatus read_element_block(GmshReader *reader, int dimension, int tag, Index *count) {
    GmshScanner *scanner = &reader->scanner;
    const Index known = sim_id_find(&reader->entity_ids, sim_gmsh_key(dimension, tag));
    const GmshEntity entity = known >= 0 ? reader->entities[known] : (GmshEntity){0};
    const GmshType *type;
    SIM_TRY(sim_gmsh_read_type(reader, &type));
    *count = sim_gmsh_count(scanner, "elements", 1 + type->node_count);
    for (Index i = 0; i < *count; i++) {
        const int64_t id = sim_gmsh_size(scanner, "an element number");
        SIM_TRY(sim_gmsh_read_element(reader, scanner->item, id, type, &entity));
    }
    return scanner->status;
}

static SimStatus read_blocks(GmshReader *reader, const char *items, BlockReader *read_block) {
    GmshScanner *scanner = &reader->scanner;
    sim_gmsh_begin_data(scanner);
    const Index block_count = sim_gmsh_count(scanner, "blocks", 4);
    const Index declared = sim_gmsh_count(scanner, items, 2);
    const char *declaration = scanner->item;
    sim_gmsh_size(scanner, "the lowest number");
    sim_gmsh_size(scanner, "the highest number");
    int64_t total = 0;
    for (Index block = 0; block < block_count; block++) {
        const int dimension = sim_gmsh_dimension(scanner);
        const int tag = sim_gmsh_int(scanner, "an entity number");
        Index count;
        SIM_TRY(read_block(reader, dimension, tag, &count));
        total += count;
    }
    if (total == declared)
        return scanner->status;
    scanner->item = declaration;
    return sim_gmsh_fail(scanner, "the section declares %d %s but holds %" PRId64, declared, items,
                         total);
}

SimStatus sim_gmsh4_nodes(GmshReader *reader) {
    return read_blocks(reader, "nodes", read_node_block);
}

SimStatus sim_gmsh4_elements(GmshReader *reader) {
    return read_blocks(reader, "elements", read_element_block);
}
