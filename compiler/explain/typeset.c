#include "explain/typeset.h"
#include "support/greek.h"
#include "support/text.h"
#include "syntax/unicode.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* How tightly a thing holds together. */
typedef enum Grip { LOOSE, LOGIC, RELATION, SUM, PAIR, PRODUCT, PREFIX, POSTFIX, ATOM } Grip;

/* Each # of the pattern takes an operand, in brackets unless it has the grip that is needed. */
typedef struct Form {
    const char *pattern;
    Grip grip, needs[3];
} Form;

#define PAIRING(text, latex)                                                                       \
    {                                                                                              \
        {"#" text "#", PAIR, {PRODUCT, PRODUCT}}, {                                                \
            "# " latex " #", PAIR, {                                                               \
                PRODUCT, PRODUCT                                                                   \
            }                                                                                      \
        }                                                                                          \
    }
#define INFIX(text, latex, grip)                                                                   \
    {                                                                                              \
        {"# " text " #", grip, {(grip) + 1, (grip) + 1}}, {                                        \
            "# " latex " #", grip, {                                                               \
                (grip) + 1, (grip) + 1                                                             \
            }                                                                                      \
        }                                                                                          \
    }

static const Form FORMS[MATH_KINDS][2] = {
    [MATH_NEGATIVE] = {{"−#", SUM, {PAIR}}, {"-#", SUM, {PAIR}}},
    [MATH_GRADIENT] = {{"∇#", PREFIX, {PREFIX}}, {"\\nabla #", PREFIX, {PREFIX}}},
    [MATH_DIVERGENCE] = {{"∇·#", PREFIX, {PREFIX}}, {"\\nabla\\cdot #", PREFIX, {PREFIX}}},
    [MATH_CURL] = {{"∇×#", PREFIX, {PREFIX}}, {"\\nabla\\times #", PREFIX, {PREFIX}}},
    [MATH_TRANSPOSE] = {{"#ᵀ", POSTFIX, {ATOM}}, {"{#}^{\\mathsf T}", POSTFIX, {ATOM}}},
    [MATH_INVERSE] = {{"#⁻¹", POSTFIX, {ATOM}}, {"{#}^{-1}", POSTFIX, {ATOM}}},
    [MATH_JUMP] = {{"⟦#⟧", ATOM, {LOOSE}}, {"[\\![#]\\!]", ATOM, {LOOSE}}},
    [MATH_AVERAGE] = {{"{#}", ATOM, {LOOSE}}, {"\\{#\\}", ATOM, {LOOSE}}},
    [MATH_INDEX] = {{"#[#]", POSTFIX, {POSTFIX}}, {"{#}_{#}", POSTFIX, {POSTFIX}}},
    [MATH_DOT] = PAIRING("·", "\\cdot"),
    [MATH_COLON] = PAIRING(" : ", ":"),
    [MATH_OUTER] = PAIRING(" ⊗ ", "\\otimes"),
    [MATH_CROSS] = PAIRING(" × ", "\\times"),
    [MATH_EACH] = PAIRING(" ⊙ ", "\\odot"),
    [MATH_FRACTION] = {{"#/#", PAIR, {PRODUCT, POSTFIX}}, {"\\frac{#}{#}", POSTFIX, {LOOSE}}},
    [MATH_POWER] = {{"#^#", POSTFIX, {ATOM, ATOM}}, {"{#}^{#}", POSTFIX, {ATOM}}},
    [MATH_NORM] = {{"|#|", ATOM, {LOOSE}}, {"\\lvert #\\rvert", ATOM, {LOOSE}}},
    [MATH_ROOT] = {{"√#", PREFIX, {ATOM}}, {"\\sqrt{#}", ATOM, {LOOSE}}},
    [MATH_CHOICE] = {{"# if #, else #", LOOSE, {SUM, LOGIC}},
                     {"#\\text{ if }#\\text{, else }\\allowbreak #", LOOSE, {SUM, LOGIC}}},
    [MATH_CASE] = {{"# in #, else #", LOOSE, {SUM}},
                   {"#\\text{ in }#\\text{, else }\\allowbreak #", LOOSE, {SUM}}},
    [MATH_LESS] = INFIX("<", "<", RELATION),
    [MATH_LESS_EQUAL] = INFIX("≤", "\\le", RELATION),
    [MATH_EQUAL] = INFIX("=", "=", RELATION),
    [MATH_AND] = INFIX("and", "\\text{ and }", LOGIC),
    [MATH_OR] = INFIX("or", "\\text{ or }", LOGIC),
    [MATH_NOT] = {{"not #", RELATION, {ATOM}}, {"\\text{not }#", RELATION, {ATOM}}}};

typedef struct Setter {
    Arena *arena;
    Notation notation;
} Setter;

typedef struct Piece {
    const char *text;
    Grip grip;
} Piece;

static Piece piece_of(const Setter *setter, const Math *math);

static bool is_latex(const Setter *setter) {
    return setter->notation == NOTATION_LATEX;
}

/* LaTeX has no commands for the Greek letters that look like Latin ones. */
static const char *latex_greek(Arena *arena, const char *name) {
    static const char LATIN[] = " Alpha A Beta B Epsilon E Zeta Z Eta H Iota I Kappa K Mu M Nu N"
                                " Omicron O Rho P Tau T Chi X omicron o ";
    const char *entry = strstr(LATIN, arena_format(arena, " %s ", name));
    if (entry)
        return arena_text(arena, entry + strlen(name) + 2, 1);
    return arena_format(arena, "\\%s%s ",
                        strcmp(name, "epsilon") == 0 || strcmp(name, "phi") == 0 ? "var" : "",
                        name);
}

/* Null if plain LaTeX has no such letter for formulas. */
static const char *latex_letter(Arena *arena, uint32_t code) {
    static const struct {
        uint32_t code;
        const char *command;
    } VARIANTS[] = {{U'ϕ', "\\phi "},    {U'ϵ', "\\epsilon "}, {U'ϑ', "\\vartheta "},
                    {U'ϱ', "\\varrho "}, {U'ℓ', "\\ell "},     {U'ħ', "\\hbar "}};
    for (size_t i = 0; i < SIM_COUNT_OF(VARIANTS); i++)
        if (VARIANTS[i].code == code)
            return VARIANTS[i].command;
    return greek_name(code) ? latex_greek(arena, greek_name(code)) : NULL;
}

/* Those of Latin-1 that its default fonts have. */
static bool is_accented(uint32_t code) {
    return code >= U'À' && code <= U'ÿ' && code != U'Ð' && code != U'ð' && code != U'Þ' &&
           code != U'þ';
}

const char *latex_text(Arena *arena, const char *text) {
    Text escaped = {.arena = arena};
    for (Character next; *text; text += next.length) {
        next = character_at(text);
        if (next.code < 0x80 && strchr("#$%&_{}", *text))
            text_add(&escaped, "\\%c", *text);
        else if (next.code < 0x80 && strchr("\\^~<>|\"`", *text))
            text_add(&escaped, "\\texttt{\\char%u}", next.code);
        else if (next.code < 0x80 || is_accented(next.code))
            text_add(&escaped, "%.*s%s", next.length, text, strncmp(text, "--", 2) ? "" : "{}");
        else if (latex_letter(arena, next.code))
            text_add(&escaped, "\\ensuremath{%s}", latex_letter(arena, next.code));
        else
            text_add(&escaped, "(U+%04X)", next.code);
    }
    return text_of(&escaped);
}

/* "rho" is the letter too. */
static const char *latex_word(Arena *arena, const char *word) {
    enum { FIRST_GREEK = 0x391, LAST_GREEK = 0x3C9 };
    const Character first = character_at(word);
    if (latex_letter(arena, first.code) && !word[first.length])
        return latex_letter(arena, first.code);
    for (uint32_t code = FIRST_GREEK; code <= LAST_GREEK; code++)
        if (greek_name(code) && strcmp(word, greek_name(code)) == 0)
            return latex_greek(arena, greek_name(code));
    if (strspn(word, "0123456789") == strlen(word) || (isalpha((unsigned char)*word) && !word[1]))
        return word;
    return arena_format(arena, "\\textit{%s}", latex_text(arena, word));
}

/* What follows an underscore, or the digits at the end, become a subscript. */
static const char *latex_name(Arena *arena, const char *name) {
    size_t length = strcspn(name, "_");
    const bool has_underscore = length > 0 && name[length] && name[length + 1];
    if (!has_underscore)
        for (length = strlen(name); length > 1 && isdigit((unsigned char)name[length - 1]);)
            length--;
    const char *head = latex_word(arena, arena_text(arena, name, length));
    if (!name[length])
        return head;
    if (strncmp(head, "\\textit", strlen("\\textit")) == 0)
        return latex_word(arena, name);
    return arena_format(arena, "%s_{%s}", head, latex_word(arena, name + length + has_underscore));
}

/* A prime would read as a derivative. */
static const char *numbered(const Setter *setter, const char *name, int number) {
    static const char *const DIGITS[] = {"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
    if (is_latex(setter))
        return arena_format(setter->arena, "{%s}_{(%d)}", name, number);
    Text digits = {.arena = setter->arena};
    for (const char *digit = arena_format(setter->arena, "%d", number); *digit; digit++)
        text_add(&digits, "%s", DIGITS[*digit - '0']);
    return arena_format(setter->arena, "%s₍%s₎", name, text_of(&digits));
}

static const char *symbol_text(const Setter *setter, const Math *symbol) {
    Arena *arena = setter->arena;
    Text text = {.arena = arena};
    for (const char *mark = symbol->marks; *mark; mark += character_at(mark).length)
        text_add(&text, "%s",
                 *mark == 'd'       ? (is_latex(setter) ? "\\mathrm{d}" : "d")
                 : is_latex(setter) ? "\\delta "
                                    : "δ");
    const char *name = symbol->subscript
                           ? arena_format(arena, "%s_%s", symbol->name, symbol->subscript)
                           : symbol->name;
    text_add(&text, "%s", is_latex(setter) ? latex_name(arena, name) : name);
    return symbol->namesakes > 0 ? numbered(setter, text_of(&text), symbol->namesakes + 1)
                                 : text_of(&text);
}

static Piece number_piece(const Setter *setter, const Math *number) {
    Arena *arena = setter->arena;
    Piece piece = {arena_format(arena, "%.10g", number->number), ATOM};
    const char *exponent = strchr(piece.text, 'e');
    if (exponent) {
        const int length = (int)(exponent - piece.text);
        const long power = strtol(exponent + 1, NULL, 10);
        piece = (Piece){arena_format(arena, is_latex(setter) ? "%.*s{\\times}10^{%ld}" : "%.*se%ld",
                                     length, piece.text, power),
                        POSTFIX};
    }
    if (number->name)
        piece = (Piece){is_latex(setter) ? arena_format(arena, "%s\\,[\\text{%s}]", piece.text,
                                                        latex_text(arena, number->name))
                                         : arena_format(arena, "%s [%s]", piece.text, number->name),
                        PRODUCT};
    return piece;
}

/* \left and \right would keep a long formula on one line. */
static const char *bracketed(const Setter *setter, const char *text) {
    const bool is_tall = is_latex(setter) && strstr(text, "\\frac");
    return arena_format(setter->arena, is_tall ? "\\Bigl(%s\\Bigr)" : "(%s)", text);
}

static const char *with_grip(const Setter *setter, const Math *math, Grip needed) {
    const Piece piece = piece_of(setter, math);
    return piece.grip >= needed ? piece.text : bracketed(setter, piece.text);
}

/* What the grips allow, but a reader would take in another way: ∇T², and ∇·A·u. */
static bool misleads(const Form *form, const Math *operand, Grip grip) {
    if (form->grip == PREFIX)
        return grip == POSTFIX;
    return form->needs[1] == PRODUCT &&
           (operand->kind == MATH_DIVERGENCE || operand->kind == MATH_CURL);
}

/* The pattern ends after the last operand that there is. */
static Piece fill(const Setter *setter, const Form *form, Maths operands) {
    Text text = {.arena = setter->arena};
    int next = 0;
    for (const char *at = form->pattern; *at && (next < operands.count || !strchr(at, '#')); at++)
        if (*at == '#') {
            const Piece piece = piece_of(setter, operands.items[next]);
            const bool holds = piece.grip >= form->needs[next] &&
                               !misleads(form, operands.items[next], piece.grip);
            text_add(&text, "%s", holds ? piece.text : bracketed(setter, piece.text));
            next++;
        } else {
            text_add(&text, "%c", *at);
        }
    return (Piece){text_of(&text), form->grip};
}

static Piece sum_piece(const Setter *setter, Maths terms) {
    Text text = {.arena = setter->arena};
    for (int i = 0; i < terms.count; i++) {
        const bool subtracts = i > 0 && terms.items[i]->kind == MATH_NEGATIVE;
        const Math *term = subtracts ? terms.items[i]->operands.items[0] : terms.items[i];
        text_join(&text,
                  !subtracts         ? " + "
                  : is_latex(setter) ? " - "
                                     : " − ",
                  "%s", with_grip(setter, term, i > 0 ? PAIR : SUM));
    }
    return (Piece){text_of(&text), SUM};
}

/* Scalars may stand before a pairing without brackets, since it is linear. */
static Piece product_piece(const Setter *setter, Maths factors) {
    const Math *last = factors.items[factors.count - 1];
    const bool pairs = last->kind >= MATH_DOT && last->kind <= MATH_EACH &&
                       factors.items[factors.count - 2]->rank == 0;
    Text text = {.arena = setter->arena};
    for (int i = 0; i < factors.count; i++) {
        const Math *factor = factors.items[i];
        const Grip needed = factor == last && i == factors.count - 1 ? (pairs ? PAIR : PREFIX)
                            : i == 0 && factor->kind == MATH_NUMBER  ? PRODUCT
                                                                     : POSTFIX;
        const char *own = with_grip(setter, factor, needed);
        const bool joins_digits =
            i > 0 && isdigit((unsigned char)own[*own == '{']) && factor->kind != MATH_NUMBER;
        text_join(&text, is_latex(setter) ? "\\," : " ", "%s",
                  joins_digits ? bracketed(setter, own) : own);
    }
    return (Piece){text_of(&text), pairs ? PAIR : PRODUCT};
}

static const char *list_text(const Setter *setter, Maths items) {
    Text text = {.arena = setter->arena};
    for (int i = 0; i < items.count; i++)
        text_join(&text, is_latex(setter) ? ",\\allowbreak " : ", ", "%s",
                  with_grip(setter, items.items[i], items.count > 1 ? LOGIC : LOOSE));
    return bracketed(setter, text_of(&text));
}

static Piece call_piece(const Setter *setter, const Math *call) {
    Arena *arena = setter->arena;
    const char *name = is_latex(setter)
                           ? arena_format(arena, "\\text{%s}", latex_text(arena, call->name))
                           : call->name;
    const char *prime = !call->is_slope ? "" : is_latex(setter) ? "'" : "′";
    return (Piece){arena_format(arena, "%s%s%s", name, prime, list_text(setter, call->operands)),
                   ATOM};
}

static const char *raised(const Setter *setter, int power) {
    static const char *const DIGITS[] = {"", "", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    if (power == 1 || (!is_latex(setter) && power < (int)SIM_COUNT_OF(DIGITS)))
        return DIGITS[power];
    return arena_format(setter->arena, is_latex(setter) ? "^{%d}" : "^%d", power);
}

/* `by` holds the variables in turn; those that repeat become a power. */
static Piece derivative_piece(const Setter *setter, const Math *value, Maths by) {
    const char *sign = is_latex(setter) ? "\\partial " : "∂";
    Text below = {.arena = setter->arena};
    for (int i = 0, run = 1; i < by.count; i += run) {
        for (run = 1; i + run < by.count && by.items[i + run] == by.items[i];)
            run++;
        text_add(&below, run > 1 && is_latex(setter) ? "%s{%s}%s" : "%s%s%s", sign,
                 with_grip(setter, by.items[i], ATOM), raised(setter, run));
    }
    return (Piece){
        arena_format(setter->arena, is_latex(setter) ? "\\frac{%s%s %s}{%s}" : "%s%s%s/%s", sign,
                     raised(setter, by.count), with_grip(setter, value, ATOM), text_of(&below)),
        is_latex(setter) ? POSTFIX : PAIR};
}

static Piece rate_piece(const Setter *setter, const Math *rate) {
    const Math *time = math_symbol(setter->arena, "t", 0);
    Maths by = {0};
    for (; rate->kind == MATH_RATE; rate = rate->operands.items[0])
        PUSH(setter->arena, by, time);
    return derivative_piece(setter, rate, by);
}

static Piece piece_of(const Setter *setter, const Math *math) {
    Arena *arena = setter->arena;
    const Maths operands = math->operands;
    switch (math->kind) {
    case MATH_NUMBER:
        return number_piece(setter, math);
    case MATH_SYMBOL:
        return (Piece){symbol_text(setter, math), ATOM};
    case MATH_WORDS:
        return (Piece){is_latex(setter)
                           ? arena_format(arena, "\\text{%s}", latex_text(arena, math->name))
                           : math->name,
                       ATOM};
    case MATH_SUM:
        return sum_piece(setter, operands);
    case MATH_PRODUCT:
        return product_piece(setter, operands);
    case MATH_TUPLE:
        return (Piece){list_text(setter, operands), ATOM};
    case MATH_CALL:
    case MATH_LINEAR:
        return call_piece(setter, math);
    case MATH_RATE:
        return rate_piece(setter, math);
    case MATH_PARTIAL:
        return derivative_piece(setter, operands.items[0],
                                (Maths){operands.items + 1, operands.count - 1, 0});
    default:
        for (int power = 2; math->kind == MATH_POWER && power <= 9 && !is_latex(setter); power++)
            if (math_is(operands.items[1], power))
                return (Piece){arena_format(arena, "%s%s",
                                            with_grip(setter, operands.items[0], ATOM),
                                            raised(setter, power)),
                               POSTFIX};
        return fill(setter, &FORMS[math->kind][setter->notation], operands);
    }
}

const char *typeset(Arena *arena, Notation notation, const Math *math) {
    return with_grip(&(Setter){arena, notation}, math, LOOSE);
}

const char *typeset_as_factor(Arena *arena, Notation notation, const Math *math) {
    return with_grip(&(Setter){arena, notation}, math, PAIR);
}
