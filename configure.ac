AC_PREREQ([2.71])
AC_INIT([simc], [0.1.0])
AC_CONFIG_SRCDIR([runtime/include/simrt.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects nostdinc tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

dnl SIMC_MISSING(WHAT, DEBIAN-PACKAGE)
AC_DEFUN([SIMC_MISSING], [AC_MSG_ERROR([$1 was not found; on Debian, install $2])])

dnl SIMC_TRY_LINK(WHAT, INCLUDES, STATEMENT, CPPFLAGS, LIBS, IF-FOUND, IF-NOT-FOUND)
AC_DEFUN([SIMC_TRY_LINK], [
  AC_MSG_CHECKING([for $1])
  simc_cppflags=$CPPFLAGS simc_libs=$LIBS
  CPPFLAGS="$4 $CPPFLAGS" LIBS="$5 $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[$2]], [[$3]])], [simc_found=yes], [simc_found=no])
  CPPFLAGS=$simc_cppflags LIBS=$simc_libs
  AC_MSG_RESULT([$simc_found])
  AS_IF([test $simc_found = yes], [$6], [$7])])

# Tools. A release holds the generated lexer and parser, so only a checkout needs flex and bison.

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_CHECK_TOOL([OBJCOPY], [objcopy], [objcopy])
AC_PROG_LN_S
AC_CHECK_PROGS([LEX], [flex], [false])
AC_CHECK_PROGS([YACC], [bison], [false])
AC_SUBST([LEX_OUTPUT_ROOT], [lex.yy])
AS_IF([test "$LEX" = false && test ! -f "$srcdir/compiler/syntax/lexer.c"],
      [SIMC_MISSING([flex], [flex])])
AS_IF([test "$YACC" = false && test ! -f "$srcdir/compiler/syntax/parser.c"],
      [SIMC_MISSING([bison], [bison])])

AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers],
                  [build everything, and link programs, with AddressSanitizer and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
      [SANITIZER_FLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all"
       SANITIZER_FLAGS="$SANITIZER_FLAGS -fno-omit-frame-pointer"])
AC_SUBST([SANITIZER_FLAGS])
AM_CONDITIONAL([SANITIZERS], [test "$enable_sanitizers" = yes])

# The compiler's libraries.

AC_ARG_VAR([LLVM_CONFIG], [the llvm-config program of LLVM 19])
AC_PATH_PROGS([LLVM_CONFIG], [llvm-config-19 llvm-config], [false])
AS_CASE([$($LLVM_CONFIG --version)], [19.*], [], [SIMC_MISSING([LLVM 19], [llvm-19-dev])])
AC_SUBST([LLVM_CPPFLAGS], ["-isystem $($LLVM_CONFIG --includedir)"])
AC_SUBST([LLVM_LIBS], ["-L$($LLVM_CONFIG --libdir) $($LLVM_CONFIG --libs)"])
SIMC_TRY_LINK([LLVM 19], [#include <llvm-c/Core.h>], [LLVMContextCreate();],
              [$LLVM_CPPFLAGS], [$LLVM_LIBS], [], [SIMC_MISSING([LLVM 19], [llvm-19-dev])])

SIMC_TRY_LINK([jansson], [#include <jansson.h>], [json_object();], [], [-ljansson],
              [jansson_libs=-ljansson],
              [AC_MSG_WARN([no language server without jansson; on Debian, install libjansson-dev])])
AC_SUBST([JANSSON_LIBS], ["$jansson_libs"])
AM_CONDITIONAL([HAVE_JANSSON], [test -n "$jansson_libs"])

# The runtime's libraries.

AC_OPENMP
SIMC_TRY_LINK([OpenMP], [#include <omp.h>], [return omp_get_max_threads();],
              [$OPENMP_CFLAGS], [], [], [SIMC_MISSING([OpenMP], [libomp-dev (for clang) or gcc])])

SIMC_TRY_LINK([zlib], [#include <zlib.h>], [zlibVersion();], [], [-lz],
              [], [SIMC_MISSING([zlib], [zlib1g-dev])])

# The pthread flavour of OpenBLAS would compete with our OpenMP threads, and Debian prefers it where
# both are installed. A program that names the OpenMP flavour itself imposes it on SuiteSparse too.
AC_ARG_VAR([OPENBLAS_LIBDIR], [the folder that holds the OpenMP flavour of OpenBLAS])
: "${OPENBLAS_LIBDIR:=/usr/lib/$($CC -print-multiarch)/openblas-openmp}"
blas_libs="-Wl,--push-state,--no-as-needed -lopenblas -Wl,--pop-state"
AS_IF([test -d "$OPENBLAS_LIBDIR"],
      [blas_libs="-L$OPENBLAS_LIBDIR -Wl,-rpath,$OPENBLAS_LIBDIR $blas_libs"])
SIMC_TRY_LINK([OpenBLAS], [int openblas_get_parallel(void);], [return openblas_get_parallel();],
              [], [$blas_libs], [], [SIMC_MISSING([OpenBLAS], [libopenblas-openmp-dev])])
simc_libs=$LIBS LIBS="$blas_libs $LIBS"
AC_RUN_IFELSE([AC_LANG_PROGRAM([[int openblas_get_parallel(void);]],
                               [[return openblas_get_parallel() != 2;]])],
              [], [SIMC_MISSING([the OpenMP flavour of OpenBLAS], [libopenblas-openmp-dev])], [:])
LIBS=$simc_libs

AC_ARG_VAR([SUITESPARSE_CPPFLAGS], [preprocessor flags that find cholmod.h and umfpack.h])
: "${SUITESPARSE_CPPFLAGS:=-isystem /usr/include/suitesparse}"
suitesparse_libs="-lumfpack -lcholmod -lamd -lsuitesparseconfig"
SIMC_TRY_LINK([CHOLMOD and UMFPACK], [#include <cholmod.h>
                                      #include <umfpack.h>],
              [cholmod_l_start(0); umfpack_dl_defaults(0);],
              [$SUITESPARSE_CPPFLAGS], [$suitesparse_libs],
              [], [SIMC_MISSING([SuiteSparse], [libsuitesparse-dev])])

SIMC_TRY_LINK([libmvec], [void _ZGVbN2v_exp(void);], [_ZGVbN2v_exp();], [], [-lmvec -lm],
              [math_libs="-lmvec -lm"
               AC_DEFINE([HAVE_LIBMVEC], [1], [Define if libmvec has x86-64 vector functions.])],
              [math_libs=-lm])

SIMC_TRY_LINK([ARPACK], [void dnaupd_c(void);], [dnaupd_c();], [], [-larpack $blas_libs],
              [arpack_libs=-larpack],
              [AC_MSG_WARN([no large eigenproblems without ARPACK; on Debian, install libarpack2-dev])])
AM_CONDITIONAL([HAVE_ARPACK], [test -n "$arpack_libs"])

# MUMPS and Gmsh are opened when a program first needs them, so only their headers are needed here.
AC_CHECK_HEADER([dmumps_c.h], [have_mumps=yes])
AM_CONDITIONAL([HAVE_MUMPS], [test "$have_mumps" = yes])

AC_ARG_WITH([gmsh], [AS_HELP_STRING([--without-gmsh], [leave out geometries and foreign meshes])])
AS_IF([test "$with_gmsh" != no],
      [SIMC_TRY_LINK([Gmsh 4.8], [#include <gmshc.h>],
                     [_Static_assert(GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR == 8, "");],
                     [], [], [have_gmsh=yes],
                     [AC_MSG_WARN([no geometries without Gmsh; on Debian, install libgmsh-dev])])])
AM_CONDITIONAL([HAVE_GMSH], [test "$have_gmsh" = yes])

AC_ARG_WITH([cairo], [AS_HELP_STRING([--without-cairo], [leave out plots])])
AC_ARG_VAR([CAIRO_CPPFLAGS], [preprocessor flags that find cairo.h])
: "${CAIRO_CPPFLAGS:=-isystem /usr/include/cairo}"
AS_IF([test "$with_cairo" != no],
      [SIMC_TRY_LINK([cairo], [#include <cairo-svg.h>], [cairo_svg_surface_get_document_unit(0);],
                     [$CAIRO_CPPFLAGS], [-lcairo],
                     [cairo_libs=-lcairo
                      AC_DEFINE([HAVE_CAIRO], [1], [Define if the runtime can draw plots.])],
                     [AC_MSG_WARN([no plots without cairo; on Debian, install libcairo2-dev])])])
AM_CONDITIONAL([HAVE_CAIRO], [test -n "$cairo_libs"])

AC_SUBST([RUNTIME_LIBS], ["$cairo_libs $arpack_libs $suitesparse_libs -lz $math_libs"])
AC_SUBST([BLAS_LIBS], ["$blas_libs"])

# How simc links a program, and where an installed simc finds its files, seen from its own folder.

linker_flags="$OPENMP_CFLAGS $SANITIZER_FLAGS -Wl,--as-needed"
SIMC_TRY_LINK([gold, which links in a third of the time], [], [], [],
              [-fuse-ld=gold $linker_flags $BLAS_LIBS $RUNTIME_LIBS],
              [linker_flags="-fuse-ld=gold $linker_flags"], [])
AC_DEFINE_UNQUOTED([SIMC_LINKER], ["$CC $linker_flags $LDFLAGS"],
                   [The words that start the command that links a program.])
AC_DEFINE_UNQUOTED([SIMC_CC], ["$CC"], [The C compiler, which also links libraries of kernels.])
AC_DEFINE_UNQUOTED([SIMC_OBJCOPY], ["$OBJCOPY"], [The program that hides their private symbols.])
AC_DEFINE_UNQUOTED([SIMC_AR], ["$AR"], [The program that makes archives.])
AC_DEFINE_UNQUOTED([SIMC_LINK_LIBRARIES], ["$BLAS_LIBS $RUNTIME_LIBS"],
                   [The words that follow libsimrt.a in that command.])

from_bindir() (
  test "$prefix" = NONE && prefix=$ac_default_prefix
  test "$exec_prefix" = NONE && exec_prefix=$prefix
  from=$bindir to=$[]1
  for _ in 1 2 3; do # a folder is given in terms of others
    eval "from=\"$from\" to=\"$to\""
  done
  realpath -ms --relative-to="$from" "$to"
)
relative_libdir=$(from_bindir "$libdir/$PACKAGE")
relative_datadir=$(from_bindir "$datadir/$PACKAGE")
AC_DEFINE_UNQUOTED([SIMC_RELATIVE_LIBDIR], ["$relative_libdir"],
                   [The way from the installed compiler to the folder of libsimrt.a.])
AC_DEFINE_UNQUOTED([SIMC_RELATIVE_DATADIR], ["$relative_datadir"],
                   [The way from the installed compiler to the folder that holds stdlib.])

# Tests.

SIMC_TRY_LINK([cmocka], [void print_message(const char *, ...);], [print_message("");],
              [], [-lcmocka], [have_cmocka=yes],
              [AC_MSG_WARN([no unit tests without cmocka; on Debian, install libcmocka-dev])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_ARG_VAR([PYTHON], [the Python that runs the tests and benchmarks; by default the system's])
AC_PATH_PROG([PYTHON], [python3], [false], [/usr/bin$PATH_SEPARATOR$PATH])

AC_CONFIG_HEADERS([compiler/config.h:build-aux/config.h.in])
AC_CONFIG_FILES([Makefile simrt.pc:runtime/library/simrt.pc.in
                 simrt-uninstalled.pc:runtime/library/simrt-uninstalled.pc.in])
AC_OUTPUT
