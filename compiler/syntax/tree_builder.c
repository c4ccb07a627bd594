#include "syntax/tree_builder.h"

/* Each of these raises `depth` until it lies above what it is given. */

static void cover_syntax(int *depth, const Syntax *syntax) {
    if (syntax)
        *depth = SIM_MAX(*depth, syntax->depth + 1);
}

static void cover_arguments(int *depth, Arguments arguments) {
    for (int i = 0; i < arguments.count; i++) {
        cover_syntax(depth, arguments.items[i].value);
        cover_syntax(depth, arguments.items[i].unit);
    }
}

static void cover_block(int *depth, Block block) {
    for (int i = 0; i < block.count; i++)
        *depth = SIM_MAX(*depth, block.items[i]->depth + 1);
}

Syntax *new_syntax(Arena *arena, Span span, Syntax fields) {
    fields.span = span;
    if (!fields.focus.source)
        fields.focus = span;
    fields.depth = 1;
    cover_syntax(&fields.depth, fields.condition);
    cover_syntax(&fields.depth, fields.left);
    cover_syntax(&fields.depth, fields.right);
    cover_arguments(&fields.depth, fields.arguments);
    return arena_copy(arena, &fields, 1, sizeof fields);
}

Syntax *new_binary(Arena *arena, const Syntax *left, Operator operation, const Token *symbol,
                   const Syntax *right) {
    return new_syntax(arena, (Span){left->span.source, left->span.start, right->span.end},
                      (Syntax){.kind = SYNTAX_BINARY,
                               .focus = symbol->span,
                               .operation = operation,
                               .left = left,
                               .right = right});
}

Statement *new_statement(Arena *arena, Span span, const Token *keyword, const Token *name,
                         Statement fields) {
    fields.span = span;
    fields.keyword = keyword->span;
    fields.documentation = keyword->documentation;
    if (name) {
        fields.name = name->text;
        fields.name_span = name->span;
    }
    fields.depth = 1;
    cover_syntax(&fields.depth, fields.target);
    cover_syntax(&fields.depth, fields.value);
    cover_syntax(&fields.depth, fields.region);
    cover_syntax(&fields.depth, fields.tolerance);
    cover_arguments(&fields.depth, fields.arguments);
    cover_arguments(&fields.depth, fields.options);
    cover_block(&fields.depth, fields.body);
    cover_block(&fields.depth, fields.otherwise);
    return arena_copy(arena, &fields, 1, sizeof fields);
}

Argument new_argument(const Token *name, const Syntax *value) {
    if (!name)
        return (Argument){.value = value};
    return (Argument){.name = name->text,
                      .name_span = name->span,
                      .value = value,
                      .documentation = name->documentation};
}

Arguments with_argument(Arena *arena, Arguments arguments, Argument argument) {
    PUSH(arena, arguments, argument);
    return arguments;
}

Block with_statement(Arena *arena, Block block, const Statement *statement) {
    PUSH(arena, block, statement);
    return block;
}
