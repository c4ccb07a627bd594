#include "support/greek.h"
#include "base/context.h"

enum { CAPITAL_ALPHA = 0x391, SMALL_ALPHA = 0x3B1 };

static const char *const NAMES[][2] = {
    {"alpha", "Alpha"},     {"beta", "Beta"},   {"gamma", "Gamma"},     {"delta", "Delta"},
    {"epsilon", "Epsilon"}, {"zeta", "Zeta"},   {"eta", "Eta"},         {"theta", "Theta"},
    {"iota", "Iota"},       {"kappa", "Kappa"}, {"lambda", "Lambda"},   {"mu", "Mu"},
    {"nu", "Nu"},           {"xi", "Xi"},       {"omicron", "Omicron"}, {"pi", "Pi"},
    {"rho", "Rho"},         {"varsigma", NULL}, {"sigma", "Sigma"},     {"tau", "Tau"},
    {"upsilon", "Upsilon"}, {"phi", "Phi"},     {"chi", "Chi"},         {"psi", "Psi"},
    {"omega", "Omega"}};

const char *greek_name(uint32_t code) {
    const bool is_capital = code < SMALL_ALPHA;
    const uint32_t place = code - (is_capital ? CAPITAL_ALPHA : SMALL_ALPHA);
    return place < SIM_COUNT_OF(NAMES) ? NAMES[place][is_capital] : NULL;
}
