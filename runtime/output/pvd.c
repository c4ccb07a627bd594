#include "output/pvd.h"

#include "base/output_file.h"
#include "output/text.h"

#include <string.h>

#define FRAME_ENDING "_%04zu.vtu"

typedef struct Collection {
    const char *stem; /* of the frames' names */
    size_t count;
    const double *times;
} Collection;

static int stem_length(const char *path) {
    return (int)(strlen(path) - strlen(".pvd"));
}

SimStatus sim_frame_path(Pool *pool, const char *index_path, size_t frame, const char **path) {
    return sim_format(pool, path, "%.*s" FRAME_ENDING, stem_length(index_path), index_path, frame);
}

static SimStatus write_collection(Context *context, FILE *stream, const void *content) {
    (void)context;
    const Collection *collection = content;
    bool rises = true;
    for (size_t i = 1; i < collection->count; i++)
        rises &= collection->times[i] > collection->times[i - 1];
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
          stream);
    for (size_t i = 0; i < collection->count; i++) {
        fputs("<DataSet timestep=\"", stream);
        sim_put_number(stream, rises ? collection->times[i] : (double)i);
        fputs("\" part=\"0\" file=\"", stream);
        sim_put_xml_text(stream, collection->stem);
        fprintf(stream, FRAME_ENDING "\"/>\n", i);
    }
    fputs("</Collection>\n</VTKFile>\n", stream);
    return SIM_OK;
}

SimStatus sim_write_pvd(Context *context, const char *path, size_t count, const double *times) {
    SIM_SCRATCH(scratch, context);
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    Collection collection = {.count = count, .times = times};
    SIM_TRY(sim_format(&scratch, &collection.stem, "%.*s", stem_length(name), name));
    return sim_output_write(context, path, write_collection, &collection);
}
