/* How the checker keeps the index of names.h. */
#ifndef SIMC_MODEL_MENTION_H
#define SIMC_MODEL_MENTION_H

#include "model/checker.h"
#include "model/names.h"
#include "support/map.h"

struct Mention {
    const char *name;
    Span span;
    Span declaration; /* with the name, it tells apart what is meant; no place for a built-in */
    Binding *binding; /* the latest that it has stood for; or null */
    Exprs values;     /* the unlike ones that it, or a use of what it declares, has had */

    /* Of a use: what it could see. */
    const Binding *scope, *properties;

    /* Of a declaration: its statement, and in that the parameter, the property or the part. */
    const Statement *statement;
    const Argument *argument;

    const Mention *callee; /* of the name of a built-in's argument */
};

struct NameIndex {
    Checker *checker; /* which has finished, but can still find a name's value on a mesh */
    LIST(Mention *) mentions;
    Map by_start; /* from the address of the first byte, which copies of a source share */
    Map visited;  /* statements */
};

/* mention.c. Each `note_` does nothing unless the model has an index. */

void note_binding(Checker *checker, Binding *binding);

/* The binding is null for an unknown name. */
void note_name(Checker *checker, const Syntax *syntax, Binding *binding, const Expr *value);
void note_member(Checker *checker, const Syntax *syntax, const Expr *owner, const Expr *value);

/* These two note what checking has passed over: a branch that is not taken, or the rest of
 * something faulty. A statement comes after its check, with the position from before that. */
void note_formula(Checker *checker, const Syntax *syntax);
void note_statement(Checker *checker, const Statement *statement, const Position *before);

/* The mention that starts where this span does; or null. */
Mention *mention_from(const NameIndex *names, Span span);
Mention member_mention(const Expr *owner, const char *name, const Expr *value);

/* Its own values, or else those of its declaration, or else the one that it
 * would have on a mesh. None is unknown. */
Exprs values_of_mention(const NameIndex *names, const Mention *mention);

/* description.c */

Description description_of(const NameIndex *names, const Mention *mention);

/* builtin_help.c */

/* Empty if the name is not built in. */
const char *builtin_help(const char *name);

#endif
