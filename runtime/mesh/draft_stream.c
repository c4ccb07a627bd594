#include "mesh/draft_stream.h"

#include <string.h>

typedef struct Header {
    int32_t dimension, regular, group_count;
    Index node_count, cell_count;
} Header;

static void write_block(const void *items, size_t count, size_t size, FILE *stream) {
    const uint64_t bytes = items ? count * size : 0;
    fwrite(&bytes, sizeof bytes, 1, stream);
    if (bytes > 0)
        fwrite(items, bytes, 1, stream);
}

static void write_text(const char *text, FILE *stream) {
    write_block(text, strlen(text) + 1, 1, stream);
}

void sim_draft_write(const MeshDraft *draft, FILE *stream) {
    const Header header = {draft->dimension, draft->regular, draft->group_count, draft->node_count,
                           draft->cell_count};
    const size_t nodes = (size_t)draft->node_count;
    fwrite(&header, sizeof header, 1, stream);
    write_text(draft->name, stream);
    write_block(draft->coordinates, nodes, sizeof *draft->coordinates, stream);
    write_block(draft->node_ids, nodes, sizeof *draft->node_ids, stream);
    write_block(draft->cells, (size_t)draft->cell_count, sizeof *draft->cells, stream);
    size_t slots = 0;
    for (Index c = 0; c < draft->cell_count; c++) {
        const DraftCell *cell = &draft->cells[c];
        slots =
            SIM_MAX(slots, cell->start + (size_t)sim_element_node_count(cell->shape, cell->degree));
    }
    write_block(draft->cell_nodes, slots, sizeof *draft->cell_nodes, stream);
    for (int g = 0; g < draft->group_count; g++) {
        const DraftGroup *group = &draft->groups[g];
        const int32_t facts[] = {group->number, group->dimension, group->count};
        fwrite(facts, sizeof facts, 1, stream);
        write_text(group->name, stream);
        write_block(group->cells, (size_t)group->count, sizeof *group->cells, stream);
    }
}

typedef struct Reader {
    Pool *pool;
    FILE *stream;
    SimStatus status; /* after a failure, nothing more is read */
} Reader;

static void read_bytes(Reader *reader, void *bytes, size_t size) {
    if (reader->status == SIM_OK && fread(bytes, size, 1, reader->stream) != 1)
        reader->status = SIM_FAIL(reader->pool->context, SIM_BAD_INPUT, "the mesh is cut short");
}

/* Null if it is empty. */
static void *read_block(Reader *reader) {
    uint64_t size = 0;
    read_bytes(reader, &size, sizeof size);
    if (reader->status != SIM_OK || size == 0)
        return NULL;
    void *block = sim_pool_array(reader->pool, size, 1);
    if (block)
        read_bytes(reader, block, size);
    else
        reader->status = SIM_SOLVE_FAILED;
    return block;
}

SimStatus sim_draft_read(Pool *pool, FILE *stream, MeshDraft *draft) {
    Reader reader = {pool, stream, SIM_OK};
    Header header = {0};
    read_bytes(&reader, &header, sizeof header);
    *draft = (MeshDraft){.dimension = header.dimension,
                         .regular = header.regular,
                         .node_count = header.node_count,
                         .cell_count = header.cell_count,
                         .group_count = header.group_count};
    draft->name = read_block(&reader);
    draft->coordinates = read_block(&reader);
    draft->node_ids = read_block(&reader);
    draft->cells = read_block(&reader);
    draft->cell_nodes = read_block(&reader);
    SIM_TRY(reader.status);
    SIM_NEW(pool, draft->groups, draft->group_count);
    for (int g = 0; g < draft->group_count; g++) {
        int32_t facts[3] = {0};
        read_bytes(&reader, facts, sizeof facts);
        draft->groups[g] =
            (DraftGroup){.number = facts[0], .dimension = facts[1], .count = facts[2]};
        draft->groups[g].name = read_block(&reader);
        draft->groups[g].cells = read_block(&reader);
    }
    return reader.status;
}
