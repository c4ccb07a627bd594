/* Marks a hot function, to be compiled for several vector widths, of which the loader picks one.
 * All give the same bits, since the compiler may neither reorder nor fuse operations. */
#ifndef SIM_BASE_VECTORISED_H
#define SIM_BASE_VECTORISED_H

#if defined(__x86_64__) && defined(__gnu_linux__)
#define SIM_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define SIM_VECTORISED
#endif

/* For the parts of such a function, which are compiled with it only if they are inlined. */
#define SIM_INLINE static inline __attribute__((always_inline))

#endif
