#include "mesh/gmsh.h"

#include "base/c_locale.h"
#include "mesh/gmsh_reader.h"

#include <stdlib.h>
#include <string.h>

#define HOW_TO_CONVERT "convert it with 'gmsh OLD.msh -save -format msh41 -o NEW.msh'"

/* A binary file holds the integer 1, which shows its byte order. */
static SimStatus read_byte_order(GmshScanner *scanner) {
    scanner->binary_file = true;
    sim_gmsh_begin_data(scanner);
    const int one = sim_gmsh_int(scanner, "the mark of the byte order");
    scanner->swapped = one == 1 << 24;
    if (one != 1 && !scanner->swapped)
        return sim_gmsh_fail(scanner, "the file says that it is binary, but its data is not");
    return SIM_OK;
}

static SimStatus read_format(GmshReader *reader) {
    GmshScanner *scanner = &reader->scanner;
    if (reader->version != 0)
        return sim_gmsh_fail(scanner, "a second mesh starts here; a file may hold only one");
    const double version = sim_gmsh_real(scanner, "the format's version");
    if (version != 4.1 && (version < 2 || version >= 3))
        return sim_gmsh_fail(scanner,
                             "version %.1f of the .msh format is not supported, only 2.2 "
                             "and 4.1; " HOW_TO_CONVERT,
                             version);
    reader->version = (int)version;
    const bool binary = sim_gmsh_int(scanner, "0 for text or 1 for binary") != 0;
    const int data_size = sim_gmsh_int(scanner, "the size of a number");
    if (!binary)
        return scanner->status;
    /* In version 2 this is the size of a real, and every integer has 4 bytes. */
    if (data_size != 8 && (data_size != 4 || reader->version == 2))
        return sim_gmsh_fail(scanner, "binary numbers of %d bytes are not supported", data_size);
    scanner->size_bytes = reader->version == 2 ? 4 : (size_t)data_size;
    return read_byte_order(scanner);
}

static SimStatus read_physical_name(GmshReader *reader) {
    GmshScanner *scanner = &reader->scanner;
    const int dimension = sim_gmsh_dimension(scanner);
    const int number = abs(sim_gmsh_int(scanner, "a physical group's number"));
    GmshText text = sim_gmsh_rest_of_line(scanner);
    SIM_TRY(scanner->status);
    if (text.length >= 2 && text.start[0] == '"' && text.start[text.length - 1] == '"')
        text = (GmshText){text.start + 1, text.length - 2};
    else if (text.start[0] == '"' && scanner->next < scanner->end)
        return sim_gmsh_fail(scanner, "the name lacks its closing quote");
    char *name;
    SIM_NEW(reader->pool, name, text.length + 1);
    memcpy(name, text.start, text.length);
    SIM_TRY(sim_input_mend(reader->pool, &name, &(size_t){text.length}));
    DraftGroup *group;
    SIM_TRY(sim_gmsh_group(reader, dimension, number, &group));
    group->name = name;
    return SIM_OK;
}

static SimStatus read_physical_names(GmshReader *reader) {
    const Index count = sim_gmsh_count(&reader->scanner, "names", 3);
    for (Index i = 0; i < count; i++)
        SIM_TRY(read_physical_name(reader));
    return reader->scanner.status;
}

static SimStatus refuse_version_1(GmshReader *reader) {
    return sim_gmsh_fail(&reader->scanner, "version 1 of the .msh format is not supported, only "
                                           "2.2 and 4.1; " HOW_TO_CONVERT);
}

static SimStatus refuse_early_nodes(GmshReader *reader) {
    return sim_gmsh_fail(&reader->scanner, "expected a $MeshFormat section before the nodes");
}

enum { ANY_VERSION = -1 };

static const struct {
    const char *name;
    int version;
    SimStatus (*read)(GmshReader *reader);
} sections[] = {
    {"MeshFormat", ANY_VERSION, read_format},
    {"PhysicalNames", ANY_VERSION, read_physical_names},
    {"NOD", 0, refuse_version_1},
    {"Nodes", 0, refuse_early_nodes},
    {"Nodes", 2, sim_gmsh2_nodes},
    {"ParametricNodes", 2, sim_gmsh2_parametric_nodes},
    {"Elements", 2, sim_gmsh2_elements},
    {"Entities", 4, sim_gmsh4_entities},
    {"PartitionedEntities", 4, sim_gmsh4_partitioned_entities},
    {"Nodes", 4, sim_gmsh4_nodes},
    {"Elements", 4, sim_gmsh4_elements},
};

static SimStatus read_section(GmshReader *reader) {
    GmshScanner *scanner = &reader->scanner;
    for (size_t i = 0; i < SIM_COUNT_OF(sections); i++)
        if (sim_gmsh_text_is(scanner->section, sections[i].name) &&
            (sections[i].version == ANY_VERSION || sections[i].version == reader->version)) {
            SIM_TRY(sections[i].read(reader));
            sim_gmsh_close_section(scanner);
            return scanner->status;
        }
    sim_gmsh_skip_section(scanner);
    return scanner->status;
}

static SimStatus refuse_other_format(GmshScanner *scanner) {
    scanner->item = scanner->file->bytes;
    if (scanner->file->size == 0)
        return sim_gmsh_fail(scanner, "the file is empty");
    if (scanner->item[0] == '(')
        return sim_gmsh_fail(scanner, "this looks like an ANSYS Fluent mesh, not a Gmsh mesh; if "
                                      "meshio wrote it, ask for the format 'gmsh22'");
    return sim_gmsh_fail(scanner, "this is not a Gmsh mesh: it has no $MeshFormat section");
}

static void warn_if_groups_are_lost(const GmshReader *reader) {
    const MeshDraft *draft = reader->draft;
    for (int g = 0; g < draft->group_count; g++)
        if (draft->groups[g].count > 0)
            return;
    if (draft->group_count > 0)
        sim_warn(reader->pool->context, "%s names physical groups but puts no element in them%s",
                 draft->name,
                 reader->version == 2 ? "; version 2.2 loses them under Gmsh's 'save all'" : "");
}

/* Once a model has any physical group, Gmsh saves only the elements that are in one. */
static void warn_if_cells_are_lost(const GmshReader *reader) {
    const MeshDraft *draft = reader->draft;
    for (Index c = 0; c < draft->cell_count; c++)
        if (sim_cell(draft->cells[c].shape)->dimension >= reader->model_dimension)
            return;
    if (draft->group_count > 0 && reader->model_dimension >= 2)
        sim_warn(reader->pool->context,
                 "%s has no elements in its %s; to solve on those, put them in a Physical %s",
                 draft->name, reader->model_dimension == 2 ? "surfaces" : "volumes",
                 reader->model_dimension == 2 ? "Surface" : "Volume");
}

SimStatus sim_gmsh_read(Pool *pool, const InputFile *file, MeshDraft *draft) {
    SIM_USE_C_LOCALE();
    *draft = (MeshDraft){.name = file->path};
    GmshReader reader = {.pool = pool,
                         .draft = draft,
                         .scanner = {.context = pool->context,
                                     .file = file,
                                     .next = file->bytes,
                                     .end = file->bytes + file->size}};
    SIM_TRY(sim_gmsh_types(pool->context, reader.types));
    while (sim_gmsh_open_section(&reader.scanner))
        SIM_TRY(read_section(&reader));
    if (reader.version == 0)
        return refuse_other_format(&reader.scanner);
    if (draft->cell_count == 0)
        return sim_gmsh_fail(&reader.scanner, "the file ends without any elements: it is "
                                              "truncated, or was saved before meshing");
    warn_if_groups_are_lost(&reader);
    warn_if_cells_are_lost(&reader);
    return SIM_OK;
}
