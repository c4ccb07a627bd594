/* What a run tells its user: printed values, failed checks and failures. */
#include "program/report.h"
#include "assembly/batch.h"
#include "output/text.h"

#include <complex.h>
#include <math.h>
#include <string.h>

enum { USUAL_DIGITS = 10, ALL_DIGITS = 17 };

static void put_json_text(FILE *stream, const char *text) {
    fputc('"', stream);
    for (; *text; text++)
        if ((unsigned char)*text < ' ')
            fprintf(stream, "\\u%04x", (unsigned)*text);
        else
            fprintf(stream, *text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
    fputc('"', stream);
}

typedef struct Style {
    int digits;
    bool json;
} Style;

/* One whose imaginary part is 0 is written as a real number. */
static void put_scalar(FILE *stream, double real, double imaginary, Style style) {
    if (!style.json) {
        fprintf(stream, "%.*g", style.digits, real);
        if (imaginary != 0)
            fprintf(stream, " %c %.*gi", imaginary < 0 ? '-' : '+', style.digits, fabs(imaginary));
        return;
    }
    fputs(imaginary != 0 ? "{\"real\": " : "", stream);
    sim_put_number(stream, real);
    if (imaginary == 0)
        return;
    fputs(", \"imag\": ", stream);
    sim_put_number(stream, imaginary);
    fputc('}', stream);
}

/* Returns the value after the last that it used. */
static const double *put_tensor(FILE *stream, const SimItem *item, int index, const double *value,
                                Style style) {
    if (index == item->rank) {
        put_scalar(stream, *value + 0.0, item->is_complex ? value[item->size] : 0, style);
        return value + 1;
    }
    fputc(style.json ? '[' : '(', stream);
    for (int i = 0; i < item->extents[index]; i++) {
        fputs(i > 0 ? ", " : "", stream);
        value = put_tensor(stream, item, index + 1, value, style);
    }
    fputc(style.json ? ']' : ')', stream);
    return value;
}

static void put_unit(FILE *stream, const char *unit) {
    if (unit)
        fprintf(stream, " %s", unit);
}

static void put_value(const SimRun *run, FILE *stream, const SimItem *item, const double *values,
                      Style style) {
    if (!item->is_text)
        put_tensor(stream, item, 0, values, style);
    else if (style.json)
        put_json_text(stream, run->texts[(size_t)*values]);
    else
        fputs(run->texts[(size_t)*values], stream);
}

static SimStatus keep_printed(SimRun *run, const SimPrint *print) {
    const SimItem *item = &print->item;
    size_t place = run->options.keeps_latest ? 0 : run->printed_count;
    while (place < run->printed_count &&
           strcmp(run->printed[place].print->item.name, item->name) != 0)
        place++;
    SIM_GROW(&run->pool, run->printed, place, run->printed_capacity);
    Printed *kept = &run->printed[place];
    SIM_RESIZE(&run->pool, kept->values, sim_item_count(item));
    memcpy(kept->values, &run->scene.slots[item->slot], sim_item_count(item) * sizeof(double));
    kept->print = print;
    run->printed_count += place == run->printed_count;
    return SIM_OK;
}

SimStatus sim_print(SimRun *run, const SimPrint *print) {
    const SimItem *item = &print->item;
    const double *values = &run->scene.slots[item->slot];
    if ((run->options.json || run->options.saves || run->options.keeps_latest) && item->name)
        SIM_TRY(keep_printed(run, print));
    if ((run->options.json && item->name) || !run->options.results)
        return SIM_OK;
    sim_erase_status(&run->context);
    FILE *stream = run->options.json ? run->options.errors : run->options.results;
    if (item->name)
        fprintf(stream, "%s = ", item->name);
    put_value(run, stream, item, values, (Style){.digits = USUAL_DIGITS});
    put_unit(stream, item->unit);
    fputc('\n', stream);
    fflush(stream);
    return SIM_OK;
}

void sim_print_json(SimRun *run) {
    FILE *stream = run->options.results;
    fputc('{', stream);
    for (size_t i = 0; i < run->printed_count; i++) {
        const SimPrint *print = run->printed[i].print;
        if (!print)
            continue;
        fputs(i > 0 ? ", " : "", stream);
        put_json_text(stream, print->item.name);
        fputs(print->repeats ? ": [" : ": ", stream);
        for (size_t j = i; j < run->printed_count; j++) {
            Printed *same = &run->printed[j];
            if (!same->print || strcmp(same->print->item.name, print->item.name) != 0)
                continue;
            fputs(j > i ? ", " : "", stream);
            put_value(run, stream, &same->print->item, same->values, (Style){.json = true});
            same->print = NULL;
        }
        fputs(print->repeats ? "]" : "", stream);
    }
    fputs("}\n", stream);
}

static double complex component_of(const double *slots, const SimItem *item, int i) {
    return slots[item->slot + i] + I * (item->is_complex ? slots[item->slot + item->size + i] : 0);
}

SimStatus sim_report_check(SimRun *run, const SimFailedCheck *check) {
    FILE *stream = run->options.errors;
    const double *slots = run->scene.slots;
    double difference = 0, size = 0;
    for (int i = 0; check->item_count == 2 && i < check->items[0].size; i++) {
        const double complex left = component_of(slots, &check->items[0], i);
        difference = fmax(difference, cabs(left - component_of(slots, &check->items[1], i)));
        size = fmax(size, cabs(left));
    }
    sim_erase_status(&run->context);
    const Style style = {.digits = difference < 1e-8 * size ? ALL_DIGITS : USUAL_DIGITS};
    fprintf(stream, "%s: check failed", check->place.position);
    for (int i = 0; i < check->item_count; i++) {
        fputs(i == 0 ? ": the left side is " : " and the right side is ", stream);
        put_value(run, stream, &check->items[i], &slots[check->items[i].slot], style);
        put_unit(stream, check->items[i].unit);
    }
    if (check->tolerance_slot >= 0) {
        const char *unit = check->items[0].unit ? check->items[0].unit : check->items[1].unit;
        fprintf(stream, "; they differ by %.3g", difference);
        put_unit(stream, unit);
        fprintf(stream, ", and the tolerance is %.3g", slots[check->tolerance_slot]);
        put_unit(stream, unit);
    }
    fprintf(stream, "\n%s", check->place.excerpt);
    if (check->tolerance_slot < 0 && difference > 0 && style.digits == ALL_DIGITS)
        fputs("hint: allow for rounding with 'within'\n", stream);
    run->failed_checks++;
    return SIM_OK;
}

SimStatus sim_report_value(SimRun *run, const SimFailedValue *value) {
    return sim_report_verdict(&run->scene, &value->place, value->suspects, value->suspect_count,
                              run->scene.slots[value->slot], "");
}

/* Positions are "FILE:LINE:COLUMN". */
static bool on_one_line(const SimPlace *a, const SimPlace *b) {
    return strncmp(a->position, b->position,
                   (size_t)(strrchr(a->position, ':') - a->position) + 1) == 0;
}

void sim_print_failure(const SimRun *run, const char *program_name, FILE *stream) {
    const SimPlace *place = run->scene.place, *outer = run->scene.outer_place;
    const bool placed = place && place->position;
    const char *message = run->context.message;
    const size_t first_line = strcspn(message, "\n");
    if (placed || program_name)
        fprintf(stream, "%s: error: ", placed ? place->position : program_name);
    fprintf(stream, "%.*s\n%s", (int)first_line, message, placed ? place->excerpt : "");
    if (message[first_line])
        fprintf(stream, "%s\n", message + first_line + 1);
    if (placed && outer && outer->position && !on_one_line(place, outer))
        fprintf(stream, "%s: note: needed here\n%s", outer->position, outer->excerpt);
}
