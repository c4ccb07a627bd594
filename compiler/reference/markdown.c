#include "reference/print.h"
#include "support/text.h"

#include <ctype.h>
#include <string.h>

static const char BLANKS[] = " \t";

/* The length of code such as `fix p = 0` at the start of a text; 0 if there is none. */
static size_t code_length(const char *text) {
    if (text[0] != '`' || text[1] == '`')
        return 0;
    const char *end = strchr(text + 1, '`');
    return end && end[1] != '`' ? (size_t)(end + 1 - text) : 0;
}

/* Whether Markdown could take the character at `at` in a line for markup. */
static bool needs_escape(const char *line, const char *at) {
    const bool is_first = at == line;
    if (*at == '_')
        return is_first || !isalnum((unsigned char)at[-1]) || !isalnum((unsigned char)at[1]);
    if (*at == '.' || *at == ')')
        return !is_first && line + strspn(line, "0123456789") == at && strchr(BLANKS, at[1]);
    return strchr(is_first ? "\\`*[<&|~$#>+=-" : "\\`*[<&|~$#", *at);
}

static void print_text(FILE *stream, const char *line) {
    for (const char *at = line; *at;) {
        const bool follows_backtick = at > line && at[-1] == '`';
        const size_t code = follows_backtick ? 0 : code_length(at);
        if (code == 0 && needs_escape(line, at))
            fputc('\\', stream);
        const size_t length = SIM_MAX(code, 1);
        fwrite(at, 1, length, stream);
        at += length;
    }
}

static void print_fence(FILE *stream, const char *const *lines, int count) {
    size_t length = 0;
    for (int i = 0; i < count; i++)
        length = SIM_MAX(length, fence_length(lines[i]));
    while (length-- > 0)
        fputc('`', stream);
}

static void print_code(FILE *stream, const char *const *lines, int count) {
    size_t margin = SIZE_MAX;
    for (int i = 0; i < count; i++)
        if (*lines[i])
            margin = SIM_MIN(margin, strspn(lines[i], BLANKS));
    print_fence(stream, lines, count);
    fputs("text\n", stream);
    for (int i = 0; i < count; i++)
        fprintf(stream, "%s\n", *lines[i] ? lines[i] + margin : "");
    print_fence(stream, lines, count);
    fputc('\n', stream);
}

static bool is_indented(const char *line) {
    return strspn(line, BLANKS) > 0;
}

static bool ends_in_colon(const char *line) {
    return line[strlen(line) - 1] == ':';
}

/* These two print what starts at the line `first`, and give the line after it. */

static int print_example(FILE *stream, Prose prose, int first) {
    int end = first;
    for (int i = first; i < prose.count && (!*prose.items[i] || is_indented(prose.items[i])); i++)
        end = *prose.items[i] ? i + 1 : end;
    print_code(stream, prose.items + first, end - first);
    return end;
}

static int print_paragraph(FILE *stream, Prose prose, int first) {
    bool in_list = false;
    int i = first;
    for (; i < prose.count && *prose.items[i] && (in_list || !is_indented(prose.items[i])); i++) {
        const char *line = prose.items[i];
        const bool may_start_item = in_list || i == first || ends_in_colon(prose.items[i - 1]);
        const bool starts_item = may_start_item && strncmp(line, "- ", 2) == 0;
        in_list |= starts_item;
        fputs(starts_item ? "- " : in_list ? "  " : "", stream);
        line += starts_item;
        print_text(stream, line + strspn(line, BLANKS));
        fputc('\n', stream);
    }
    return i;
}

/* With a blank line before each part. */
static void print_prose(FILE *stream, Prose prose) {
    for (int i = 0; i < prose.count;) {
        i += !*prose.items[i];
        fputc('\n', stream);
        i = is_indented(prose.items[i]) ? print_example(stream, prose, i)
                                        : print_paragraph(stream, prose, i);
    }
}

static void print_topic(FILE *stream, const Reference *module, const Topic *topic) {
    fputs("### ", stream);
    print_text(stream, module->name);
    fputc('.', stream);
    print_text(stream, topic->name);
    fputs("\n\n", stream);
    print_code(stream, &topic->signature, 1);
    print_prose(stream, topic->description);
}

static void print_module(FILE *stream, const Reference *module) {
    fputs("## ", stream);
    print_text(stream, module->name);
    fputc('\n', stream);
    print_prose(stream, module->introduction);
    for (int i = 0; i < module->topics.count; i++) {
        fputc('\n', stream);
        print_topic(stream, module, &module->topics.items[i]);
    }
}

static void print_library(Arena *arena, FILE *stream, const Library *library) {
    fputs("<!-- Made by `simc doc --markdown` from the comments in stdlib/. Edit those. -->\n\n"
          "# The library\n",
          stream);
    print_prose(stream, library->introduction);
    fputc('\n', stream);
    for (int i = 0; i < library->modules.count; i++) {
        const Reference *module = &library->modules.items[i];
        fprintf(stream, "- [`%s`](#%s): ", module->name, module->name);
        print_text(stream, first_sentence(arena, module->introduction));
        fputc('\n', stream);
    }
    for (int i = 0; i < library->modules.count; i++) {
        fputc('\n', stream);
        print_module(stream, &library->modules.items[i]);
    }
}

const Printer MARKDOWN_PRINTER = {print_topic, print_module, print_library};
