#include "explain/document.h"
#include "syntax/unicode.h"

#include <ctype.h>
#include <string.h>

enum { WIDTH = 100, INDENT = 4, COLUMN_GAP = 2 };

/* It stands before and after a formula among words. No source may hold it. */
static const char FENCE[] = "\1";

static const char PREAMBLE[] = "\\documentclass{article}\n"
                               "\\usepackage{amsmath}\n"
                               "\\usepackage[margin=2cm]{geometry}\n"
                               "\\setlength{\\parindent}{0pt}\n"
                               "\\setlength{\\parskip}{1ex}\n"
                               "\\newcommand{\\formula}[2]{{\\raggedright\\leftskip=2em "
                               "\\hangindent=3em \\lineskip=1ex\n"
                               "  \\noindent$\\displaystyle #1$\\quad #2\\par}}\n"
                               "\\begin{document}\n";

static bool is_latex(const Document *document) {
    return document->notation == NOTATION_LATEX;
}

Document open_document(Arena *arena, Notation notation) {
    Document document = {.arena = arena, .notation = notation, .text.arena = arena};
    text_add(&document.text, "%s", is_latex(&document) ? PREAMBLE : "");
    return document;
}

const char *close_document(Document *document) {
    text_add(&document->text, "%s", is_latex(document) ? "\n\\end{document}\n" : "");
    return text_of(&document->text);
}

const char *in_notation(const Document *document, const char *text, const char *latex) {
    return is_latex(document) ? latex : text;
}

const char *in_words(const Document *document, const char *formula) {
    return is_latex(document) ? arena_format(document->arena, "%s%s%s", FENCE, formula, FENCE)
                              : formula;
}

const char *math_in_words(const Document *document, const Math *math) {
    return in_words(document, typeset(document->arena, document->notation, math));
}

static const char *set_words(const Document *document, const char *words) {
    if (!is_latex(document))
        return words;
    Text text = {.arena = document->arena};
    for (bool is_formula = false; *words; is_formula = !is_formula) {
        const size_t length = strcspn(words, FENCE);
        const char *run = arena_text(document->arena, words, length);
        text_add(&text, is_formula ? "$%s$" : "%s",
                 is_formula ? run : latex_text(document->arena, run));
        words += length + (words[length] != '\0');
    }
    return text_of(&text);
}

static void start_block(Document *document, bool is_formula) {
    if (document->text.bytes.count > 0 && !(is_formula && document->after_formula))
        text_add(&document->text, "\n");
    document->after_formula = is_formula;
}

void add_heading(Document *document, int level, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *words = set_words(document, arena_format_list(document->arena, format, arguments));
    va_end(arguments);
    start_block(document, false);
    if (is_latex(document)) {
        text_add(&document->text, "\\%ssection*{%s}\n", level > 1 ? "sub" : "", words);
        return;
    }
    text_add(&document->text, "%s\n", words);
    for (int i = 0; i < SIM_MIN(display_width(words), WIDTH); i++)
        text_add(&document->text, "%c", level > 1 ? '-' : '=');
    text_add(&document->text, "\n");
}

void add_paragraph(Document *document, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *words = set_words(document, arena_format_list(document->arena, format, arguments));
    va_end(arguments);
    start_block(document, false);
    text_add_wrapped(&document->text, "", WIDTH, words);
}

void add_lesson(Document *document, const char *words) {
    for (int i = 0; i < document->lessons.count; i++)
        if (strcmp(document->lessons.items[i], words) == 0)
            return;
    PUSH(document->arena, document->lessons, words);
    add_paragraph(document, "%s", words);
}

/* The longest start that fits and ends before a sign, or else at any space. */
static size_t formula_line(Arena *arena, const char *formula, int room) {
    size_t at_sign = 0, at_space = 0;
    for (size_t end = strspn(formula, " +"); formula[end]; end++) {
        if (formula[end] != ' ')
            continue;
        if (at_space && display_width(arena_text(arena, formula, end)) > room)
            return at_sign > at_space / 3 ? at_sign : at_space;
        at_space = end;
        if (formula[end + 1] == '+' || strncmp(formula + end + 1, "−", strlen("−")) == 0)
            at_sign = end;
    }
    return display_width(formula) <= room || !at_space ? strlen(formula)
           : at_sign > at_space / 3                    ? at_sign
                                                       : at_space;
}

void add_formula(Document *document, const char *formula, const char *remark) {
    enum { HANGING = 12 };
    start_block(document, true);
    if (is_latex(document)) {
        text_add(&document->text, "\\formula{%s}{%s}\n", formula,
                 remark ? set_words(document, remark) : "");
        return;
    }
    if (remark)
        formula = arena_format(document->arena, "%s   %s", formula, remark);
    for (int indent = INDENT; *formula; indent = HANGING) {
        const size_t length = formula_line(document->arena, formula, WIDTH - indent);
        text_add(&document->text, "%*s%.*s\n", indent, "", (int)length, formula);
        formula += length + strspn(formula + length, " ");
    }
}

void add_row(Arena *arena, Rows *rows, int count, const char *const *cells) {
    PUSH(arena, *rows,
         (Texts){arena_copy(arena, cells, (size_t)count, sizeof *cells), count, count});
}

static char side_of(const char *sides, int column) {
    return sides[SIM_MIN((size_t)column, strlen(sides) - 1)];
}

/* For LaTeX, an estimate: in a formula, a command makes one character, and spaces and braces none.
 */
static int width_when_set(const char *words) {
    int width = display_width(words);
    for (bool is_formula = false, is_command = false; *words; words++) {
        is_formula ^= *words == *FENCE;
        is_command = is_command && isalpha((unsigned char)*words);
        width -= is_command || (is_formula && strchr(" {}", *words));
        is_command |= is_formula && *words == '\\';
    }
    return width;
}

/* A table, with its first column and those from `first` up to `end`. */
typedef struct Slab {
    Rows rows;
    const char *sides;
    const int *widths;
    int first, end;
} Slab;

static int column_after(const Slab *slab, int column) {
    return column > 0 ? column + 1 : slab->first;
}

/* A long one is cut, so that it can run over pages. */
static void add_latex_slab(Document *document, const Slab *slab) {
    enum { ROWS_ON_PAGE = 45 };
    const Rows rows = slab->rows;
    Text *text = &document->text;
    for (int top = 1; top < rows.count; top += ROWS_ON_PAGE) {
        text_add(text, "{\\small\\hspace*{2em}\\begin{tabular}{");
        for (int column = 0; column < slab->end; column = column_after(slab, column))
            text_add(text, "%c", side_of(slab->sides, column));
        text_add(text, "}\n");
        for (int row = 0; row < SIM_MIN(top + ROWS_ON_PAGE, rows.count);
             row = row ? row + 1 : top) {
            for (int column = 0; column < slab->end; column = column_after(slab, column))
                text_add(text, column > 0 ? " & %s" : "{}%s",
                         set_words(document, rows.items[row].items[column]));
            text_add(text, " \\\\%s\n", row == 0 ? " \\hline" : "");
        }
        text_add(text, "\\end{tabular}\\par\\smallskip}\n");
    }
}

static void add_text_slab(Document *document, const Slab *slab) {
    for (int row = 0; row < slab->rows.count; row++) {
        int gap = INDENT;
        for (int column = 0; column < slab->end; column = column_after(slab, column)) {
            const char *cell = slab->rows.items[row].items[column];
            const int spare = slab->widths[column] - display_width(cell);
            const bool is_left = side_of(slab->sides, column) == 'l';
            gap += is_left ? 0 : spare;
            if (*cell)
                text_add(&document->text, "%*s%s", gap, "", cell);
            gap = (*cell ? 0 : gap) + COLUMN_GAP + (is_left ? spare : 0);
        }
        text_add(&document->text, "\n");
    }
}

void add_table(Document *document, const char *sides, Rows rows) {
    const int count = rows.items[0].count;
    int *widths = NEW_ARRAY(document->arena, int, count);
    for (int row = 0; row < rows.count; row++)
        for (int column = 0; column < count; column++)
            widths[column] = SIM_MAX(widths[column], width_when_set(rows.items[row].items[column]));
    for (Slab slab = {rows, sides, widths, 1, 1}; slab.first < count; slab.first = slab.end) {
        int width = INDENT + widths[0];
        do
            width += COLUMN_GAP + widths[slab.end++];
        while (slab.end < count && width + COLUMN_GAP + widths[slab.end] <= WIDTH);
        start_block(document, false);
        (is_latex(document) ? add_latex_slab : add_text_slab)(document, &slab);
    }
}

const char *counted(Arena *arena, double count, const char *thing) {
    const char *digits = arena_format(arena, "%.0f", count);
    Text text = {.arena = arena};
    for (size_t left = strlen(digits); left > 0; left--)
        text_add(&text, left % 3 == 1 && left > 1 ? "%c," : "%c", *digits++);
    if (*thing)
        text_add(&text, " %s%s", thing, count == 1 ? "" : "s");
    return text_of(&text);
}
