/* What could be typed at a place. The editor narrows that down by the letters so far. */
#include "format/folder.h"
#include "server/answers.h"
#include "server/cursor.h"
#include "server/units.h"
#include "syntax/lexeme.h"
#include "syntax/unicode.h"

#include <string.h>

/* The protocol's CompletionItemKind. */
typedef enum ItemKind {
    ITEM_FUNCTION = 3,
    ITEM_FIELD = 5,
    ITEM_VARIABLE = 6,
    ITEM_CLASS = 7,
    ITEM_MODULE = 9,
    ITEM_PROPERTY = 10,
    ITEM_UNIT = 11,
    ITEM_KEYWORD = 14,
    ITEM_ENUM_MEMBER = 20,
    ITEM_CONSTANT = 21,
    ITEM_STRUCT = 22
} ItemKind;

typedef struct Completion {
    Inquiry *inquiry; /* whose source has a name at the cursor */
    Cursor cursor;
    json_t *items;
} Completion;

/* Items keep the order in which they are added: the nearest names first. */
static json_t *add_item(Completion *completion, const char *label, ItemKind kind,
                        const char *detail) {
    Arena *arena = completion->inquiry->arena;
    json_t *item = json_pack("{sosisoss}", "label", wire_text(arena, label), "kind", kind, "detail",
                             wire_text(arena, detail), "sortText",
                             arena_format(arena, "%05zu", json_array_size(completion->items)));
    json_array_append_new(completion->items, item);
    return item;
}

static json_t *add_name(Completion *completion, const Description *about) {
    static const ItemKind KINDS[] = {
        [NAME_VARIABLE] = ITEM_VARIABLE, [NAME_CONSTANT] = ITEM_CONSTANT,
        [NAME_FIELD] = ITEM_FIELD,       [NAME_REGION] = ITEM_STRUCT,
        [NAME_PROPERTY] = ITEM_PROPERTY, [NAME_FUNCTION] = ITEM_FUNCTION,
        [NAME_EQUATION] = ITEM_CLASS,    [NAME_MODULE] = ITEM_MODULE,
        [NAME_WORD] = ITEM_ENUM_MEMBER};
    json_t *item = add_item(completion, about->name, KINDS[about->kind], about->signature);
    json_object_set_new(
        item, "documentation",
        wire_text(completion->inquiry->arena, explanation_of(completion->inquiry->arena, about)));
    return item;
}

/* Has the item replace what stands between `start` and the cursor. */
static void set_edit(const Completion *completion, json_t *item, int start, const char *text) {
    const Inquiry *inquiry = completion->inquiry;
    json_object_set_new(item, "textEdit",
                        json_pack("{soso}", "range",
                                  wire_range((Span){inquiry->source, start, inquiry->offset}),
                                  "newText", wire_text(inquiry->arena, text)));
}

/* Whether the lexer reads the text back as this one word. */
static bool is_word(Arena *arena, const char *text) {
    const Token word = read_word(arena, source_from_text(arena, "", text), 0);
    return word.kind != TOKEN_INVALID && strcmp(word.text, text) == 0;
}

static const char *escaped(Arena *arena, const char *text) {
    Utf8 result = {0};
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            PUSH(arena, result, '\\');
        PUSH(arena, result, *text);
    }
    return utf8_finish(arena, &result);
}

static Descriptions members_before(Completion *completion, const Token *punctuation) {
    Inquiry *inquiry = completion->inquiry;
    const Token *owner = token_before(completion->cursor, punctuation);
    const NameIndex *names = owner && owner->kind == TOKEN_NAME ? inquire_names(inquiry) : NULL;
    const Mention *mention = names ? mention_at(names, inquiry->source, owner->span.start) : NULL;
    return mention ? members_of(names, mention) : (Descriptions){0};
}

/* A region whose name is no word turns `m.` into `m["outer wall"]`. */
static void add_members(Completion *completion, const Token *dot) {
    Arena *arena = completion->inquiry->arena;
    const Descriptions members = members_before(completion, dot);
    const bool can_replace_dot = span_line(dot->span) == span_line(dot[1].span);
    for (int i = 0; i < members.count; i++) {
        const char *name = members.items[i].name;
        if (is_word(arena, name)) {
            add_name(completion, &members.items[i]);
        } else if (can_replace_dot) {
            json_t *item = add_name(completion, &members.items[i]);
            set_edit(completion, item, dot->span.start,
                     arena_format(arena, "[\"%s\"]", escaped(arena, name)));
            json_object_set_new(item, "filterText",
                                wire_text(arena, arena_format(arena, ".%s", name)));
        }
    }
}

/* After `m[` and `m["`. */
static void add_quoted_regions(Completion *completion, const Token *bracket) {
    Arena *arena = completion->inquiry->arena;
    const Token *token = completion->cursor.token;
    const bool has_quote = token_starts_with(token, '"');
    const Descriptions regions = members_before(completion, bracket);
    for (int i = 0; i < regions.count; i++)
        set_edit(completion, add_name(completion, &regions.items[i]), token->span.start + has_quote,
                 arena_format(arena, has_quote ? "%s" : "\"%s\"",
                              escaped(arena, regions.items[i].name)));
}

static void add_module(Completion *completion, const char *path, const char *detail) {
    Arena *arena = completion->inquiry->arena;
    const char *name = source_stem(arena, path), *file = strrchr(path, '/') + 1;
    const bool is_own = strcmp(file, file_name_of(completion->inquiry->source)) == 0;
    bool is_new = true;
    for (size_t i = 0; i < json_array_size(completion->items); i++)
        is_new &= strcmp(wire_string(json_array_get(completion->items, i), "label"), name) != 0;
    if (strcmp(file + strlen(name), SOURCE_EXTENSION) == 0 && is_word(arena, name) && is_new &&
        !is_own)
        add_item(completion, name, ITEM_MODULE, detail);
}

static void add_modules_in(Completion *completion, const char *folder, const char *detail) {
    const Paths paths = sources_in(completion->inquiry->arena, folder);
    for (int i = 0; i < paths.count; i++)
        add_module(completion, paths.items[i], detail);
}

static void add_units(Completion *completion) {
    Arena *arena = completion->inquiry->arena;
    const Texts units = offered_units(arena);
    for (int i = 0; i < units.count; i++)
        add_item(completion, units.items[i], ITEM_UNIT, unit_meaning(arena, units.items[i]));
}

/* The name of an argument or of an option. */
static void add_label(Completion *completion, const char *name, const char *detail) {
    json_t *item = add_item(completion, name, ITEM_PROPERTY, detail);
    if (completion->cursor.token[1].kind != TOKEN_ASSIGN)
        json_object_set_new(item, "insertText", json_sprintf("%s = ", name));
}

/* At the start of an argument: the parameters that have not been given yet. */
static void add_argument_names(Completion *completion, const NameIndex *names) {
    Arena *arena = completion->inquiry->arena;
    const Cursor cursor = completion->cursor;
    const Token *callee = enclosing_callee(cursor);
    const Mention *mention =
        callee ? mention_at(names, completion->inquiry->source, callee->span.start) : NULL;
    Description about;
    if (!mention || !describe_mention(names, mention, &about))
        return;
    const ArgumentStarts arguments = arguments_so_far(arena, cursor, callee);
    if (arguments.items[arguments.count - 1] != cursor.token)
        return;
    const int *places = places_of_arguments(arena, arguments, &about);
    for (int i = 0; i < about.parameters.count; i++)
        if (place_in_array(places, arguments.count - 1, sizeof *places, &i) < 0)
            add_label(completion, about.parameters.items[i].name, about.parameters.items[i].text);
}

static void add_keywords(Completion *completion) {
    const bool starts_statement = completion->cursor.token == completion->cursor.statement;
    for (TokenKind kind = TOKEN_IMPORT; is_keyword(kind); kind++)
        if (starts_statement == is_statement_keyword(kind) || kind == TOKEN_IF)
            add_item(completion, token_spelling(kind), ITEM_KEYWORD, "keyword");
}

static void add_scope(Completion *completion) {
    Inquiry *inquiry = completion->inquiry;
    const NameIndex *names = inquire_names(inquiry);
    add_argument_names(completion, names);
    const Descriptions visible =
        names_in_scope(names, mention_at(names, inquiry->source, inquiry->offset));
    for (int i = 0; i < visible.count; i++)
        add_name(completion, &visible.items[i]);
    add_keywords(completion);
}

/* Whether the editor asks only because a character such as '"' has been typed. */
static bool is_triggered(const Inquiry *inquiry) {
    return *wire_string(json_object_get(inquiry->parameters, "context"), "triggerCharacter");
}

static void complete_name(Completion *completion, const Token *before) {
    const Inquiry *inquiry = completion->inquiry;
    StatementKind statement;
    if (before && before->kind == TOKEN_IMPORT) {
        add_modules_in(completion, inquiry->source->folder, "a module beside this file");
        add_modules_in(completion, inquiry->workspace->stdlib_folder, "a module of the library");
    } else if (before && before->kind == TOKEN_DOT) {
        add_members(completion, before);
    } else if (is_in_unit(completion->cursor)) {
        add_units(completion);
    } else if (is_at_option(completion->cursor, &statement)) {
        const Texts options = options_of(inquiry->arena, statement);
        for (int i = 0; i < options.count; i++)
            add_label(completion, options.items[i], "option");
    } else if (!is_at_new_name(completion->cursor)) {
        if (token_starts_with(before, '['))
            add_quoted_regions(completion, before);
        if (!is_triggered(inquiry))
            add_scope(completion);
    }
}

json_t *answer_completion(Inquiry *inquiry) {
    inquiry->source = with_name_at(inquiry->arena, inquiry->source, inquiry->offset);
    const Cursor cursor = cursor_at(inquiry->arena, inquiry->source, inquiry->offset);
    Completion completion = {inquiry, cursor, json_array()};
    const Token *before = token_before(cursor, cursor.token);
    if (cursor.token && cursor.token->kind == TOKEN_NAME)
        complete_name(&completion, before);
    else if (cursor.token && token_starts_with(cursor.token, '"') && token_starts_with(before, '['))
        add_quoted_regions(&completion, before);
    return json_pack("{sbso}", "isIncomplete", false, "items", completion.items);
}
