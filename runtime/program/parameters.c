/* Parameters on the command line. */
#include "program/parameters.h"
#include "base/spelling.h"
#include "base/unit.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool read_number(const char **text, double *number) {
    static const char *const TRUTHS[] = {"false", "true"};
    for (int truth = 0; truth < 2; truth++)
        if (strncmp(*text, TRUTHS[truth], strlen(TRUTHS[truth])) == 0) {
            *text += strlen(TRUTHS[truth]);
            *number = truth;
            return true;
        }
    char *end = NULL;
    *number = strtod(*text, &end);
    const bool read = end != *text && isfinite(*number);
    *text = end;
    return read;
}

static bool take(const char **text, char wanted) {
    *text += strspn(*text, " \t");
    const bool there = **text == wanted;
    *text += there && wanted;
    return there;
}

/* A value on its way from the command line to a parameter's slots. */
typedef struct Reading {
    Context *context;
    const SimParameter *parameter;
    const char *text;
    double *next;
    Scale scale; /* of a number that has no unit of its own */
    bool unit_at_fault;
} Reading;

/* A unit stands in brackets, or starts with a name or with "/". */
static bool at_unit(Reading *reading) {
    reading->text += strspn(reading->text, " \t");
    const unsigned char first = (unsigned char)*reading->text;
    return first == '[' || first == '/' || first >= 0x80 || isalpha(first);
}

static size_t unit_length(const char *text) {
    size_t length = 0;
    for (int depth = 0; !strchr(",]", text[length]) && (depth > 0 || text[length] != ')'); length++)
        depth += (text[length] == '(') - (text[length] == ')');
    return length;
}

static bool refuse_unit(Reading *reading, const char *unit, Unit wanted, Unit given) {
    const char *name = reading->parameter->item.name;
    if (sim_units_fit(wanted, NO_UNIT))
        sim_set_message(reading->context, "'%s' has no unit, but is given a value in %s", name,
                        unit);
    else
        sim_set_message(reading->context, "'%s' needs a unit like %s, but is given a value in %s",
                        name, reading->parameter->unit, unit);
    if (!sim_units_fit(wanted, NO_UNIT) && !sim_units_fit(given, NO_UNIT))
        sim_append_message(reading->context, "\nhint: %s",
                           sim_mismatch_hint(sim_unit_quotient(given, wanted)).text);
    return false;
}

static bool read_unit(Reading *reading, Scale *scale) {
    const bool in_brackets = take(&reading->text, '[');
    const size_t length = unit_length(reading->text);
    char unit[256];
    const int needed = snprintf(unit, sizeof unit, "%s%.*s", *reading->text == '/' ? "1" : "",
                                (int)length, reading->text);
    reading->text += length;
    if (needed >= (int)sizeof unit || (in_brackets && !take(&reading->text, ']')))
        return false;
    const Unit wanted = reading->scale.unit;
    UnitFault fault;
    if (!sim_scale_read(unit, scale, &fault))
        sim_set_message(reading->context,
                        "'%s' needs a finite number, with or without a unit: %s%s%s",
                        reading->parameter->item.name, fault.message, *fault.hint ? "\nhint: " : "",
                        fault.hint);
    else if (sim_units_fit(scale->unit, wanted) || refuse_unit(reading, unit, wanted, scale->unit))
        return true;
    reading->unit_at_fault = true;
    return false;
}

static bool take_i(const char **text) {
    const bool there = **text == 'i' && !isalpha((unsigned char)(*text)[1]);
    *text += there;
    return there;
}

/* What may follow the first number of "2i" or "3 - 4i". */
static bool read_imaginary(const char **text, double *real, double *imaginary) {
    if (take_i(text)) {
        *imaginary = *real;
        *real = 0;
        return true;
    }
    const int sign = take(text, '+') ? 1 : take(text, '-') ? -1 : 0;
    if (sign != 0 && !(read_number(text, imaginary) && take_i(text)))
        return false;
    *imaginary *= sign;
    return true;
}

static bool read_quantity(Reading *reading) {
    reading->text += strspn(reading->text, " \t");
    const SimItem *item = &reading->parameter->item;
    Scale scale = reading->scale;
    double number = 0, imaginary = 0;
    if (!read_number(&reading->text, &number) ||
        (item->is_complex && !read_imaginary(&reading->text, &number, &imaginary)) ||
        (at_unit(reading) && !read_unit(reading, &scale)))
        return false;
    if (item->is_complex)
        reading->next[item->size] = sim_scale_to_si(scale, imaginary) - sim_scale_to_si(scale, 0);
    *reading->next = sim_scale_to_si(scale, number);
    return isfinite(*reading->next++);
}

/* The outermost parentheses may be left out, since a shell would want them quoted. */
static bool read_tensor(Reading *reading, int index, bool bare) {
    const SimItem *item = &reading->parameter->item;
    if (index == item->rank)
        return read_quantity(reading);
    bool read = bare || take(&reading->text, '(');
    for (int i = 0; read && i < item->extents[index]; i++)
        read = (i == 0 || take(&reading->text, ',')) && read_tensor(reading, index + 1, false);
    return read && (bare || take(&reading->text, ')'));
}

/* A unit after a tuple is that of its numbers, which are then read again. */
static bool read_value(Reading *reading, bool bare) {
    Reading again = *reading;
    if (!read_tensor(reading, 0, bare))
        return false;
    if (reading->parameter->item.rank > 0 && at_unit(reading) &&
        !(read_unit(reading, &again.scale) && read_tensor(&again, 0, bare)))
        return false;
    return take(&reading->text, '\0');
}

SimStatus sim_read_parameter(Context *context, const SimParameter *parameter, const char *text,
                             double *values) {
    const SimItem *item = &parameter->item;
    Scale declared = {.unit = ANY_UNIT, .factor = 1};
    if (parameter->unit)
        sim_scale_read(parameter->unit, &declared, &(UnitFault){0});
    for (int bare = 0; bare < 2; bare++) {
        Reading reading = {context, parameter, text, values, declared, false};
        if (read_value(&reading, bare))
            return SIM_OK;
        if (reading.unit_at_fault)
            return SIM_BAD_INPUT;
    }
    return SIM_FAIL(context, SIM_BAD_INPUT,
                    "'%s' needs %s, but is given '%s'\nhint: its default is %s", item->name,
                    item->rank == 0 ? "a finite number" : "a tuple of numbers like its default",
                    text, parameter->initial);
}

SimStatus sim_require_parameter(SimRun *run, const char *name, const char *hint,
                                const SimParameter **parameter) {
    const SimProgram *program = run->scene.program;
    *parameter = sim_find_parameter(program, name);
    if (*parameter)
        return SIM_OK;
    Spelling spelling = {.written = name};
    for (int i = 0; i < program->parameter_count; i++)
        sim_spelling_offer(&spelling, program->parameters[i].item.name);
    sim_set_message(&run->context, "there is no parameter '%s'\n", name);
    if (spelling.best)
        sim_append_message(&run->context, "hint: did you mean '%s'?", spelling.best);
    else
        sim_append_message(&run->context, "hint: %s; a const is set with simc -D", hint);
    return SIM_BAD_INPUT;
}

const SimParameter *sim_find_parameter(const SimProgram *program, const char *name) {
    for (int i = 0; i < program->parameter_count; i++)
        if (strcmp(program->parameters[i].item.name, name) == 0)
            return &program->parameters[i];
    return NULL;
}

SimStatus sim_keep_settings(SimRun *run) {
    const size_t count = (size_t)run->scene.program->variable_end;
    SIM_RESIZE(&run->pool, run->settings, count);
    memcpy(run->settings, run->scene.slots, count * sizeof *run->settings);
    return SIM_OK;
}

SimStatus sim_set_parameter(SimRun *run, const char *setting) {
    char name[256];
    const size_t length = strcspn(setting, "=");
    snprintf(name, sizeof name, "%.*s", (int)length, setting);
    const SimParameter *parameter;
    SIM_TRY(sim_require_parameter(run, name, "--help lists the parameters", &parameter));
    const char *text = setting + length + 1;
    run->scene.slots[parameter->given_slot] = 1;
    if (parameter->item.is_text)
        return sim_text_number(run, text, &run->scene.slots[parameter->item.slot]);
    return sim_read_parameter(&run->context, parameter, text,
                              &run->scene.slots[parameter->item.slot]);
}

void sim_print_parameters(const SimProgram *program, FILE *stream) {
    fputs(program->parameter_count > 0 ? "parameters, with their defaults:\n"
                                       : "The program has no parameters.\n",
          stream);
    for (int i = 0; i < program->parameter_count; i++) {
        const SimParameter *parameter = &program->parameters[i];
        fprintf(stream, "  %s = %s", parameter->item.name, parameter->initial);
        if (parameter->unit && strcmp(parameter->unit, "1") != 0)
            fprintf(stream, "  (a bare number is in %s)", parameter->unit);
        fputc('\n', stream);
        for (const char *line = parameter->documentation; line && *line;) {
            const size_t length = strcspn(line, "\n");
            fprintf(stream, "      %.*s\n", (int)length, line);
            line += length + (line[length] != '\0');
        }
    }
}
