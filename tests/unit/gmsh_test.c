#include "geometry/load.h"
#include "mesh/gmsh.h"

#include "test_files.h"

#include <math.h>
#include <unistd.h>

/* One mesh in each version: a square of two triangles, both in groups 1 and 2, with its lower edge
 * reversed in group 3. In the templates, a letter before a number gives its binary type (int, size
 * or double), and ~ marks a line end that only a text file has. */
#define NAMES "$PhysicalNames\n2\n2 1 \"steel plate\"\n1 3 \"edge\"\n$EndPhysicalNames\n"
#define UNKNOWN "$Comments\n$Nodes @d1.5 @i-1\n$EndComments\n"
#define NODES_2                                                                                    \
    "$Nodes\n4\n@i70 @d1 @d1 @d0~@i5 @d0 @d0 @d0~@i2000000000 @d1 @d0 @d0~@i9 @d0 @d1 "            \
    "@d0\n$EndNodes\n"

static const char text_2[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" NAMES UNKNOWN NODES_2
    "$Elements\n5\n1 1 2 3 1 2000000000 5\n2 2 2 1 1 5 2000000000 70\n3 2 4 1 1 1 -2 5 70 9\n"
    "4 2 2 2 1 5 2000000000 70\n5 2 1 2 5 70 9\n$EndElements";

static const char binary_2[] =
    "$MeshFormat\n2.2 1 8\n@i1\n$EndMeshFormat\n" NAMES UNKNOWN NODES_2
    "$Elements\n5\n@i1 @i1 @i2 @i1 @i3 @i1 @i2000000000 @i5 @i2 @i4 @i1 "
    "@i2 @i1 @i5 @i2000000000 @i70 @i3 @i1 @i5 @i70 @i9 @i4 @i2 @i5 @i2000000000 @i70 "
    "@i5 @i2 @i5 @i70 @i9\n$EndElements";

#define BODY_4                                                                                     \
    "$EndMeshFormat\n" NAMES UNKNOWN "$Entities\n@s0 @s1 @s1 @s0~"                                 \
    "@i1 @d0 @d0 @d0 @d1 @d0 @d0 @s1 @i-3 @s0~@i1 @d0 @d0 @d0 @d1 @d1 @d0 @s2 @i1 @i2 @s1 @i1\n"   \
    "$EndEntities\n$Nodes\n@s2 @s4 @s5 @s4000000000~"                                              \
    "@i2 @i1 @i0 @s2~@s70~@s9~@d1 @d1 @d0~@d0 @d1 @d0~"                                            \
    "@i1 @i1 @i1 @s2~@s4000000000~@s5~@d1 @d0 @d0 @d0.5~@d0 @d0 @d0 @d0.25\n$EndNodes\n"           \
    "$Elements\n@s2 @s3 @s1 @s3~@i1 @i1 @i1 @s1~@s1 @s5 @s4000000000~"                             \
    "@i2 @i1 @i2 @s2~@s2 @s5 @s4000000000 @s70~@s3 @s5 @s70 @s9\n$EndElements"

static const char text_4[] = "$MeshFormat\n4.1 0 8\n" BODY_4;

typedef struct Encoding {
    const char *template;
    size_t size_bytes; /* 0 for text */
    bool swapped;
} Encoding;

static const Encoding encodings[] = {
    {text_2, 0, false},
    {binary_2, 4, false},
    {binary_2, 4, true},
    {text_4, 0, false},
    {"$MeshFormat\n4.1 1 8\n@i1\n" BODY_4, 8, false},
    {"$MeshFormat\n4.1 1 8\n@i1\n" BODY_4, 8, true},
    {"$MeshFormat\n4.1 1 4\n@i1\n" BODY_4, 4, true},
};

static void append_binary(InputFile *file, Encoding encoding, char type, double value) {
    const size_t size = type == 'i' ? 4 : type == 's' ? encoding.size_bytes : 8;
    const int64_t wide = (int64_t)value;
    const uint32_t narrow = (uint32_t)wide;
    const char *bytes = type == 'd' ? (const char *)&value
                        : size == 4 ? (const char *)&narrow
                                    : (const char *)&wide;
    for (size_t i = 0; i < size; i++)
        file->bytes[file->size++] = bytes[encoding.swapped ? size - 1 - i : i];
}

static InputFile encode(Folder *f, Encoding encoding) {
    InputFile file = {"a.msh", sim_pool_array(&f->pool, 4, strlen(encoding.template) + 1), 0};
    for (const char *c = encoding.template; *c;) {
        if (*c != '@') {
            file.bytes[file.size++] = (char)(*c == '~' ? '\n' : *c);
            c++;
        } else if (encoding.size_bytes == 0) {
            c += 2;
        } else {
            char *after;
            append_binary(&file, encoding, c[1], strtod(c + 2, &after));
            c = after + (*after != '\n');
        }
    }
    return file;
}

static SimStatus read_text(Folder *f, const char *template, MeshDraft *draft) {
    const InputFile file = encode(f, (Encoding){.template = template});
    return sim_gmsh_read(&f->pool, &file, draft);
}

static const char *edited(Folder *f, const char *text, const char *old, const char *new) {
    const char *at = strstr(text, old);
    assert_non_null(at);
    const size_t size = strlen(text) + strlen(new) + 1;
    char *result = sim_pool_array(&f->pool, size, 1);
    snprintf(result, size, "%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
    return result;
}

/* Each group as "number 'name':" and then the x and y of its cells' nodes. */
static const char *describe(Folder *f, const MeshDraft *draft) {
    char *text = sim_pool_array(&f->pool, 512, 1);
    FILE *stream = fmemopen(text, 512, "w");
    for (int g = 0; g < draft->group_count; g++) {
        const DraftGroup *group = &draft->groups[g];
        fprintf(stream, "%d '%s':", group->number, group->name);
        for (Index c = 0; c < group->count; c++)
            for (size_t k = 0; k <= (size_t)group->dimension; k++) {
                const Index node = draft->cell_nodes[draft->cells[group->cells[c]].start + k];
                fprintf(stream, " %g%g", draft->coordinates[node][0], draft->coordinates[node][1]);
            }
        fputc('\n', stream);
    }
    fclose(stream);
    return text;
}

static void expect_square(Folder *f, const InputFile *file) {
    MeshDraft draft;
    if (sim_gmsh_read(&f->pool, file, &draft) != SIM_OK)
        fail_msg("%s", f->context.message);
    assert_string_equal(describe(f, &draft), "1 'steel plate': 00 10 11 00 11 01\n"
                                             "3 'edge': 10 00\n"
                                             "2 '': 00 10 11 00 11 01\n");
}

static void every_encoding_gives_the_same_mesh(void **state) {
    (void)state;
    TEST_FOLDER(f);
    for (size_t e = 0; e < SIM_COUNT_OF(encodings); e++) {
        const InputFile file = encode(&f, encodings[e]);
        expect_square(&f, &file);
    }
}

static void a_file_from_windows_loads_and_is_scaled(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const InputFile file = encode(&f, (Encoding){.template = text_4});
    char bytes[2 * sizeof text_4] = "\xEF\xBB\xBF";
    size_t size = 3;
    for (const char *c = file.bytes; *c; bytes[size++] = *c++)
        if (*c == '\n')
            bytes[size++] = '\r';
    const Mesh *mesh;
    expect_ok(sim_mesh_load(&f.pool, put_bytes(&f, "a b.MSH", bytes, size), 0.25, 0, &mesh));
    assert_int_equal(mesh->dimension, 2);
    assert_int_equal(mesh->cells.count, 2);
    assert_true(mesh->upper[0] == 0.25 && mesh->upper[1] == 0.25);
    assert_string_equal(mesh->groups[0].name, "steel plate");
    expect_refusal(&f, sim_mesh_load(&f.pool, "a.xyz", 1, 0, &mesh), "known extensions");
    expect_refusal(&f, sim_mesh_load(&f.pool, "a.msh", 0, 0, &mesh), "must be positive");
}

static void a_file_cut_at_any_byte_is_refused(void **state) {
    (void)state;
    TEST_FOLDER(f);
    for (size_t e = 0; e < SIM_COUNT_OF(encodings); e++) {
        InputFile file = encode(&f, encodings[e]);
        while (file.size > 0) {
            SIM_SCRATCH(pool, &f.context);
            file.bytes[--file.size] = '\0';
            MeshDraft draft;
            expect_refusal(&f, sim_gmsh_read(&pool, &file, &draft),
                           file.size ? "truncated" : "empty");
        }
    }
}

static void a_damaged_byte_gives_a_message_or_a_sound_draft(void **state) {
    (void)state;
    TEST_FOLDER(f);
    for (size_t e = 0; e < SIM_COUNT_OF(encodings); e++) {
        const InputFile file = encode(&f, encodings[e]);
        for (size_t i = 0; i < 2 * file.size; i++) {
            SIM_SCRATCH(pool, &f.context);
            const char intact = file.bytes[i / 2];
            file.bytes[i / 2] = i % 2 ? '9' : '\xFF';
            MeshDraft draft;
            const SimStatus status = sim_gmsh_read(&pool, &file, &draft);
            file.bytes[i / 2] = intact;
            if (status != SIM_OK)
                expect_refusal(&f, status, "a.msh:");
            for (Index c = 0; status == SIM_OK && c < draft.cell_count; c++)
                assert_in_range(draft.cell_nodes[draft.cells[c].start], 0, draft.node_count - 1);
        }
    }
}

static void a_fault_is_told_with_its_line(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {text_2, "$Nodes\n4", "$Nodes\n1000000000", ":13: the file is truncated or damaged"},
        {text_2, "$Nodes\n4", "$Nodes\n5", ":18: expected a node number but found '$EndNodes'"},
        {text_2, "$Nodes\n4", "$Nodes\n3", ":17: expected $EndNodes but found '9'"},
        {text_2, "@i9 @d0", "@i9 zero", ":17: expected a coordinate but found 'zero'"},
        {text_2, "@i9 @d0", "@i9 0,5", ":17: expected a coordinate but found '0,5'"},
        {text_2, "@i9 @d0", "@i9 nan", ":17: expected a coordinate but found nan"},
        {text_2, "@i9 @d0", "@i5 0", ":17: node 5 is defined twice"},
        {text_2, "-2 5 70 9", "-2 5 70 8", ":23: element 3 uses node 8"},
        {text_2, "-2 5 70 9", "-2 5 70", ":23: this line has too many or too few numbers"},
        {text_2, "3 2 4", "3 7 4", ":23: element type 7: pyramids"},
        {text_2, "3 2 4", "3 21 4", ":23: element type 21: elements of order 3"},
        {text_2, "2.2 0", "2.2 1", "says that it is binary"},
        {text_4, "4.1 0", "4 0", ":2: version 4.0 of the .msh format"},
        {text_4, "$MeshFormat", "$NOD", ":1: version 1 of the .msh format"},
        {text_4, "@s2 @s4", "2 5", ":18: the section declares 5 nodes but holds 4"},
        {text_4, "@s70~", "99999999999999999999~", ":20: expected a node number"},
        {"solid part\n", "", "", ":1: this is not a Gmsh mesh"},
    };
    TEST_FOLDER(f);
    for (size_t c = 0; c < SIM_COUNT_OF(cases); c++) {
        MeshDraft draft;
        expect_refusal(&f, read_text(&f, edited(&f, cases[c][0], cases[c][1], cases[c][2]), &draft),
                       cases[c][3]);
    }
}

static void samples_have_the_cells_that_their_sources_state(void **state) {
    (void)state;
    static const struct {
        const char *name;
        Index cells;
        int dimension, degree;
    } samples[] = {
        {"nafems-le1-5", 24, 2, 2},          {"beam-cantilever-hex27", 8, 3, 2},
        {"quadratic_sphere_tet", 722, 3, 2}, {"compass", 12, 2, 1},
        {"periodic-cube", 64, 3, 1},         {"periodic", 656, 2, 1},
        {"prism-v4.bin", 8, 3, 1},           {"two_element_hybrid_2d_binary", 2, 2, 1},
    };
    const char *data = getenv("SIMC_TEST_DATA");
    for (size_t s = 0; s < SIM_COUNT_OF(samples); s++) {
        char path[PATH_SIZE];
        snprintf(path, sizeof path, "%s/meshes/%s.msh", data ? data : "../shared/data",
                 samples[s].name);
        if (access(path, R_OK) != 0)
            skip();
        TEST_FOLDER(f);
        const Mesh *mesh;
        if (sim_mesh_load(&f.pool, path, 1, 0, &mesh) != SIM_OK)
            fail_msg("%s", f.context.message);
        assert_int_equal(mesh->cells.count, samples[s].cells);
        assert_int_equal(mesh->cell_dimension, samples[s].dimension);
        assert_int_equal(mesh->degree, samples[s].degree);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_mesh),
        cmocka_unit_test(a_file_from_windows_loads_and_is_scaled),
        cmocka_unit_test(a_file_cut_at_any_byte_is_refused),
        cmocka_unit_test(a_damaged_byte_gives_a_message_or_a_sound_draft),
        cmocka_unit_test(a_fault_is_told_with_its_line),
        cmocka_unit_test(samples_have_the_cells_that_their_sources_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
