/* Parameters on the command line. */
#include "base/spelling.h"
#include "program/run.h"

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

/* The outermost parentheses may be left out, since a shell would want them quoted. */
static bool read_tensor(const char **text, const SimItem *item, int index, bool bare,
                        double **values) {
    if (index == item->rank) {
        *text += strspn(*text, " \t");
        return read_number(text, (*values)++);
    }
    bool read = bare || take(text, '(');
    for (int i = 0; read && i < item->extents[index]; i++)
        read = (i == 0 || take(text, ',')) && read_tensor(text, item, index + 1, false, values);
    return read && (bare || take(text, ')'));
}

static bool read_value(const char *text, const SimItem *item, bool bare, double *values) {
    return read_tensor(&text, item, 0, bare, &values) && take(&text, '\0');
}

static SimStatus no_such_parameter(SimRun *run, const char *name) {
    const SimProgram *program = run->scene.program;
    Spelling spelling = {.written = name};
    for (int i = 0; i < program->parameter_count; i++)
        sim_spelling_offer(&spelling, program->parameters[i].item.name);
    sim_set_message(&run->context, "there is no parameter '%s'\n", name);
    if (spelling.best)
        sim_append_message(&run->context, "hint: did you mean '%s'?", spelling.best);
    else
        sim_append_message(&run->context,
                           "hint: --help lists the parameters; a const is set with simc -D");
    return SIM_BAD_INPUT;
}

SimStatus sim_set_parameter(SimRun *run, const char *setting) {
    const SimProgram *program = run->scene.program;
    char name[256];
    const size_t length = strcspn(setting, "=");
    snprintf(name, sizeof name, "%.*s", (int)length, setting);
    const SimParameter *parameter = program->parameters, *end = parameter;
    if (program->parameter_count > 0)
        end += program->parameter_count;
    while (parameter < end && strcmp(parameter->item.name, name) != 0)
        parameter++;
    if (parameter == end)
        return no_such_parameter(run, name);
    const char *text = setting + length + 1;
    const SimItem *item = &parameter->item;
    double *values = &run->scene.slots[item->slot];
    run->scene.slots[parameter->given_slot] = 1;
    if (item->is_text)
        return sim_text_number(run, text, values);
    if (read_value(text, item, false, values) || read_value(text, item, true, values))
        return SIM_OK;
    return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                    "'%s' needs %s, but is given '%s'\nhint: its default is %s", name,
                    item->rank == 0 ? "a finite number" : "a tuple of numbers like its default",
                    text, parameter->initial);
}

void sim_print_parameters(const SimProgram *program, FILE *stream) {
    fputs(program->parameter_count > 0 ? "parameters, with their defaults:\n"
                                       : "The program has no parameters.\n",
          stream);
    for (int i = 0; i < program->parameter_count; i++) {
        const SimParameter *parameter = &program->parameters[i];
        fprintf(stream, "  %s = %s\n", parameter->item.name, parameter->initial);
        for (const char *line = parameter->documentation; line && *line;) {
            const size_t length = strcspn(line, "\n");
            fprintf(stream, "      %.*s\n", (int)length, line);
            line += length + (line[length] != '\0');
        }
    }
}
