/* What each name in a program stands for, and what could stand in its place. The checker records
 * this as it works, if an editor asks (editor.h). */
#ifndef SIMC_MODEL_NAMES_H
#define SIMC_MODEL_NAMES_H

#include "model/model.h"
#include "syntax/ast.h"

/* A name where it is written, be that its declaration or a use. */
typedef struct Mention Mention;

typedef LIST(Span) Spans;

typedef enum NameKind {
    NAME_VARIABLE, /* and any formula */
    NAME_CONSTANT,
    NAME_FIELD,
    NAME_REGION, /* and a mesh, a geometry or a shape */
    NAME_PROPERTY,
    NAME_FUNCTION,
    NAME_EQUATION,
    NAME_MODULE,
    NAME_WORD /* such as `triangle` */
} NameKind;

typedef struct NamedParameter {
    const char *name;
    const char *text; /* as the signature has it: "a", "b = 1" */
    bool repeats;     /* it takes every argument that has no name */
} NamedParameter;

/* All is plain text, and may be empty. */
typedef struct Description {
    const char *name;
    NameKind kind;
    Span span;             /* of the mention that it was asked of; or no place */
    const char *signature; /* in the language */
    const char *summary;   /* "param: a scalar in W/(m*K)" */
    const char *documentation;
    LIST(NamedParameter) parameters; /* of what can be called */
} Description;

typedef LIST(Description) Descriptions;

/* The name that holds this byte of a source or ends before it; or null. */
const Mention *mention_at(const NameIndex *names, const Source *source, int offset);

/* A property has one for each material, and a built-in none. That of a module is its file. */
Spans definitions_of(const NameIndex *names, const Mention *mention);

/* In the program and in its modules. */
Spans references_to(const NameIndex *names, const Mention *mention, bool with_declarations);

/* False for a name that stands for nothing. */
bool describe_mention(const NameIndex *names, const Mention *mention, Description *description);

/* The names that could stand there, innermost first. A null mention sees the built-ins. */
Descriptions names_in_scope(const NameIndex *names, const Mention *mention);

/* What may follow its dot: a module's names, a mesh's regions or a geometry's parts. */
Descriptions members_of(const NameIndex *names, const Mention *mention);

/* Of `over`, `write`, `record` or `plot`. */
Texts options_of(Arena *arena, StatementKind kind);

#endif
