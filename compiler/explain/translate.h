/* From the checker's trees to mathematics. A built-in is shown as it was called, not as what it is
 * made of, and each of the user's names becomes a symbol that has a meaning. */
#ifndef SIMC_EXPLAIN_TRANSLATE_H
#define SIMC_EXPLAIN_TRANSLATE_H

#include "explain/math.h"
#include "model/analysis.h"

/* The symbols of one system. */
typedef struct Glossary {
    Arena *arena;
    const Model *model;
    const System *system;
    bool past_is_present; /* old(e) is e, as under `steady` */
    Maths symbols;
    Texts spellings; /* of those */
    Map translated;  /* from an Expr, a Variable or a FieldDecl */
    Map tests;       /* from a FieldDecl */
    Map kept;        /* the names that `diff` differentiates by */
    Map variations;  /* from a FieldDecl to its Derivation */
} Glossary;

Glossary *open_glossary(Arena *arena, const Model *model, const System *system,
                        bool past_is_present);

const Math *translate(Glossary *glossary, const Expr *expr);
const Math *field_symbol(Glossary *glossary, const FieldDecl *field);
const Math *test_symbol(Glossary *glossary, const FieldDecl *field);

/* Numbers the symbol if it looks like another; or gives its equal among them. */
const Math *enter_symbol(Glossary *glossary, Math *symbol);

/* A formula that is too long to read, or to repeat, becomes a symbol. */
const Math *abbreviated(Glossary *glossary, const Math *math);

#endif
