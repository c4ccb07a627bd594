/* What a library of kernels offers its host, in no language. The C header, the Fortran module and
 * the description in JSON are all written from it, so they cannot disagree. */
#ifndef SIMC_EXPORT_INTERFACE_H
#define SIMC_EXPORT_INTERFACE_H

#include "model/model.h"

/* Every number in a struct takes 8 bytes, so that it has no padding in any language. */
typedef struct Component {
    const char *name, *comment;
    Shape shape;
    bool is_whole;
    int offset; /* in numbers */
} Component;

typedef struct Record {
    const char *name;
    LIST(Component) components;
    Texts names;
    int size;
} Record;

typedef struct Constant {
    const char *name, *comment;
    Shape shape;
    bool is_whole;
    const double *values;
} Constant;

typedef enum Passing { PASS_READ, PASS_WRITTEN, PASS_CHANGED, PASS_COUNT } Passing;

/* A record, or else an array of doubles; in a batch, one of them for each member. */
typedef struct Operand {
    const char *name;
    Passing passing;
    const Record *record;
    Shape shape;
    bool in_batch;
} Operand;

typedef LIST(Operand) Operands;

typedef enum Yield { YIELD_NOTHING, YIELD_INTEGER, YIELD_TEXT } Yield;

typedef struct Function {
    const char *name;
    Yield yield;
    Operands operands;
} Function;

typedef struct Section {
    const char *comment;
    LIST(Constant) constants;
    LIST(const Record *) records;
    LIST(Function) functions;
} Section;

typedef struct Interface {
    const char *name;
    const char *comment;
    int version;
    LIST(Section *) sections;
} Interface;

/* interface.c */

/* The name may be any text. Gives the offset. */
int add_component(Arena *arena, Record *record, const char *name, Shape shape, const char *comment);

/* The shortest text that reads back as the number. */
const char *exact_number(Arena *arena, double number);

/* The numbers of a constant, in nested brackets. */
const char *nested_numbers(Arena *arena, const Constant *constant, const char brackets[2]);

/* c_header.c */

/* A comment, broken into lines, in which the words cannot end it. */
const char *c_comment(Arena *arena, const char *indent, const char *words);
const char *c_header(Arena *arena, const Interface *interface);

/* fortran_module.c, json_description.c */

const char *fortran_module(Arena *arena, const Interface *interface);
const char *json_description(Arena *arena, const Interface *interface);

#endif
