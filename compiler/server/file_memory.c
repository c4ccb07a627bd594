#include "server/file_memory.h"

#include "geometry/load.h"
#include "server/uri.h"
#include "server/wire.h"

#include <string.h>
#include <sys/stat.h>

static const char *stamp_of(Arena *arena, const FileMemory *memory, const char *path) {
    struct stat file = {0};
    stat(path, &file);
    return arena_format(arena, "%ju %ju %jd %jd.%ld %jd.%ld %ld", (uintmax_t)file.st_dev,
                        (uintmax_t)file.st_ino, (intmax_t)file.st_size,
                        (intmax_t)file.st_mtim.tv_sec, file.st_mtim.tv_nsec,
                        (intmax_t)file.st_ctim.tv_sec, file.st_ctim.tv_nsec,
                        sim_file_kind(path) == SIM_FILE_SCRIPT ? memory->savings : 0);
}

static json_t *pack_entry(Arena *arena, const char *stamp, const FileFacts *facts) {
    json_t *groups = json_array();
    for (int i = 0; i < facts->groups.count; i++) {
        const Group *group = &facts->groups.items[i];
        json_array_append_new(groups, json_pack("[oii]", wire_text(arena, group->name),
                                                group->number, group->region.dimension));
    }
    return json_pack("{ss so* s[iiii] so}", "stamp", stamp, "fault",
                     facts->fault ? wire_text(arena, facts->fault) : NULL, "mesh", facts->dimension,
                     facts->cell_dimension, facts->degree, (int)facts->shapes, "groups", groups);
}

static FileFacts unpack_entry(Arena *arena, json_t *entry) {
    FileFacts facts = {0};
    json_t *groups = NULL;
    json_unpack(entry, "{s?s s[iiii] so}", "fault", &facts.fault, "mesh", &facts.dimension,
                &facts.cell_dimension, &facts.degree, (int *)&facts.shapes, "groups", &groups);
    for (size_t i = 0; i < json_array_size(groups); i++) {
        Group group = {0};
        json_unpack(json_array_get(groups, i), "[sii]", &group.name, &group.number,
                    &group.region.dimension);
        PUSH(arena, facts.groups, group);
    }
    return facts;
}

FileFacts recall_file_facts(Arena *arena, const FileMemory *memory, FileQuestion question,
                            json_t **learnt) {
    const char *key = arena_format(arena, "%d %d %s", question.of_shapes, question.dimension,
                                   canonical_uri(arena, question.path));
    const char *stamp = stamp_of(arena, memory, question.path); /* it may change as it is read */
    json_t *entry = json_object_get(memory->entries, key);
    *learnt = NULL;
    if (strcmp(wire_string(entry, "stamp"), stamp) == 0)
        return unpack_entry(arena, entry);
    const FileFacts facts = read_file_facts(arena, question);
    if (!arena->context.lacks_memory)
        *learnt = json_pack("{so}", key, pack_entry(arena, stamp, &facts));
    return facts;
}
