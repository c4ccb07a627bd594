# Each folder lists its own files in its local.am, by adding to the variables that start here.

bin_PROGRAMS =
noinst_LIBRARIES = libsimc.a
runtimedir = $(pkglibdir)
runtime_LIBRARIES = libsimrt.a
libsimc_a_SOURCES =
libsimrt_a_SOURCES =
unit_tests =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE quickstart

# Contraction into fused multiply-adds would make results depend on the C compiler's choices.
AM_CFLAGS = -std=c11 -Wall -Wextra -ffp-contract=off $(OPENMP_CFLAGS) $(SANITIZER_FLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

runtime_cppflags = -D_XOPEN_SOURCE=700 -I$(srcdir)/runtime -I$(srcdir)/runtime/include \
	$(SUITESPARSE_CPPFLAGS) $(CAIRO_CPPFLAGS)
AM_CPPFLAGS = -Icompiler -I$(srcdir)/compiler $(runtime_cppflags) $(LLVM_CPPFLAGS)
libsimrt_a_CPPFLAGS = $(runtime_cppflags)
libsimrt_a_CFLAGS = $(AM_CFLAGS) -fPIC -fno-semantic-interposition

# For tools that read the sources as the compiler does.
.PHONY: print-flags
print-flags:
	@echo $(AM_CPPFLAGS) $(AM_CFLAGS)

include runtime/include/local.am
include runtime/base/local.am
include runtime/element/local.am
include runtime/mesh/local.am
include runtime/geometry/local.am
include runtime/space/local.am
include runtime/algebra/local.am
include runtime/direct/local.am
include runtime/solver/local.am
include runtime/assembly/local.am
include runtime/analysis/local.am
include runtime/output/local.am
include runtime/plot/local.am
include runtime/program/local.am
include runtime/solve/local.am
include runtime/checkpoint/local.am
include runtime/driver/local.am
include runtime/library/local.am
include runtime/export/local.am

include compiler/support/local.am
include compiler/syntax/local.am
include compiler/model/local.am
include compiler/form/local.am
include compiler/kernel/local.am
include compiler/lower/local.am
include compiler/codegen/local.am
include compiler/export/local.am
include compiler/explain/local.am
include compiler/format/local.am
include compiler/reference/local.am
include compiler/server/local.am
include compiler/cli/local.am

include stdlib/local.am
include examples/local.am
include tests/local.am
include bench/local.am
include docs/local.am
include docs/tutorial/local.am
include editors/local.am
include man/local.am
