#include "reference/print.h"
#include "syntax/unicode.h"

enum { PAGE_WIDTH = 80, MARGIN = 4 };

static void print_prose(FILE *stream, Prose prose, int margin) {
    for (int i = 0; i < prose.count; i++)
        fprintf(stream, "%*s%s\n", *prose.items[i] ? margin : 0, "", prose.items[i]);
}

static void print_topic(FILE *stream, const Reference *module, const Topic *topic) {
    (void)module;
    fprintf(stream, "%s\n", topic->signature);
    print_prose(stream, topic->description, MARGIN);
}

static void print_module(FILE *stream, const Reference *module) {
    fprintf(stream, "module %s\n", module->name);
    print_prose(stream, module->introduction, MARGIN);
    for (int i = 0; i < module->topics.count; i++) {
        fputc('\n', stream);
        print_topic(stream, module, &module->topics.items[i]);
    }
}

static void print_names(FILE *stream, const Reference *module) {
    int column = PAGE_WIDTH;
    for (int i = 0; i < module->topics.count; i++) {
        const char *name = module->topics.items[i].name;
        const int width = 1 + display_width(name);
        if (column + width > PAGE_WIDTH) {
            column = MARGIN - 1;
            fprintf(stream, "\n%*s", column, "");
        }
        fprintf(stream, " %s", name);
        column += width;
    }
}

static void print_library(Arena *arena, FILE *stream, const Library *library) {
    print_prose(stream, library->introduction, 0);
    for (int i = 0; i < library->modules.count; i++) {
        const Reference *module = &library->modules.items[i];
        fprintf(stream, "\nmodule %s: %s", module->name,
                first_sentence(arena, module->introduction));
        print_names(stream, module);
        fputc('\n', stream);
    }
}

const Printer PLAIN_PRINTER = {print_topic, print_module, print_library};
