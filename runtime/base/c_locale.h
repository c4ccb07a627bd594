/* Numbers in files have a decimal point, whatever locale the host program has chosen. */
#ifndef SIM_BASE_C_LOCALE_H
#define SIM_BASE_C_LOCALE_H

#include <locale.h>

static inline locale_t sim_enter_c_locale(void) {
    const locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c_locale ? uselocale(c_locale) : (locale_t)0;
}

static inline void sim_leave_c_locale(const locale_t *outer) {
    if (*outer)
        freelocale(uselocale(*outer));
}

/* Puts the calling thread in the C locale until the scope is left. */
#define SIM_USE_C_LOCALE()                                                                         \
    const locale_t outer_locale __attribute__((cleanup(sim_leave_c_locale), unused)) =             \
        sim_enter_c_locale()

#endif
