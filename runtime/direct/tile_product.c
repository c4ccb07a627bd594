/* The sums must stay in registers. A compiler leaves them in memory if their type is wider than
 * the processor's vectors, so each width gets a function of its own. */
#include "direct/tile_product.h"

#ifdef __clang__
#pragma STDC FP_CONTRACT ON
#else
#pragma GCC optimize("fp-contract=fast")
#endif

#define UNROLLED _Pragma("GCC unroll 24")

/* Takes `columns` of the tiles at a time: as many as there are registers for. */
/* NOLINTBEGIN(bugprone-macro-parentheses): attributes cannot stand in any */
#define DEFINE_PRODUCT(name, attributes, lanes, columns)                                           \
    attributes static inline __attribute__((always_inline)) void name##_part(                      \
        const TileProduct *product, int count, int first) {                                        \
        typedef double Vector __attribute__((vector_size((lanes) * sizeof(double)), may_alias));   \
        enum { PARTS = STRIP / (lanes) };                                                          \
        Vector sums[GROUP * PARTS][columns];                                                       \
        UNROLLED for (int i = 0; i < count * PARTS * (columns); i++)                               \
            sums[i / (columns)][i % (columns)] = (Vector){0};                                      \
        for (Index k = 0; k < product->depth; k++) {                                               \
            UNROLLED for (int r = 0; r < count * PARTS; r++) {                                     \
                const Vector row = ((const Vector *)&product->rows[r / PARTS][k])[r % PARTS];      \
                UNROLLED for (int c = 0; c < (columns); c++) sums[r][c] +=                         \
                    row * product->factors[k][first + c];                                          \
            }                                                                                      \
        }                                                                                          \
        UNROLLED for (int r = 0; r < count * PARTS; r++) {                                         \
            UNROLLED for (int c = 0; c < (columns); c++) {                                         \
                if (first + c < product->width)                                                    \
                    ((Vector *)&product->tiles[r / PARTS][first + c])[r % PARTS] -= sums[r][c];    \
            }                                                                                      \
        }                                                                                          \
    }                                                                                              \
    attributes static void name(const TileProduct *product) {                                      \
        for (int first = 0; first < product->width; first += (columns))                            \
            if (product->count == GROUP)                                                           \
                name##_part(product, GROUP, first);                                                \
            else if (product->count == 2)                                                          \
                name##_part(product, 2, first);                                                    \
            else                                                                                   \
                name##_part(product, 1, first);                                                    \
    }

/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_PRODUCT(subtract_narrow, , 2, 1)

#ifdef __x86_64__
DEFINE_PRODUCT(subtract_avx2, __attribute__((target("avx2,fma"))), 4, 2)
DEFINE_PRODUCT(subtract_avx512, __attribute__((target("avx512f"))), 8, 8)
#endif

TileKernel *sim_tile_kernel(int lanes) {
#ifdef __x86_64__
    if (lanes >= 8 && __builtin_cpu_supports("avx512f"))
        return subtract_avx512;
    if (lanes >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return subtract_avx2;
#endif
    (void)lanes;
    return subtract_narrow;
}
