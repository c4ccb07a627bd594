"""The files of `simc kernels` and `simc --library`, and the hosts in examples/embedding."""
import ctypes
import platform
import re
import shutil
import subprocess
import sys

import pytest

from conftest import COMPILER, ROOT

EXAMPLES = ROOT / "examples/embedding"
BAR = """
    param k = {k}
    mesh m = grid(0, 1, divisions = 1)
    field u = lagrange(m, 1)
    let ramp = table((0, 0), (1, k))
    equation e {{ over m: (ramp(u) + exp(u))*test(u) = 0 }}
    """


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"no {program}")


def has_package(name):
    return shutil.which("pkg-config") and subprocess.run(["pkg-config", name]).returncode == 0


def make(simc, target):
    made = simc.execute("make", "--silent", "-f", EXAMPLES / "Makefile", f"SIMC={COMPILER}",
                        f"PKG_CONFIG_PATH={COMPILER.parent}", target, env={"MAKEFLAGS": ""})
    assert made.stderr == ""


def assert_same(host, simc, example, *settings):
    """All that both print."""
    expected = simc.run(EXAMPLES / example, *settings, status=None).values
    names = host.values.keys() & expected.keys()
    assert names
    for name in names:
        assert host.values[name] == pytest.approx(expected[name], rel=1e-8)


def test_host_in_plain_c(simc):
    make(simc, "own_solver")
    assert_same(simc.execute("./own_solver"), simc, "wall.sim")
    assert_same(simc.execute("./own_solver", 70), simc, "wall.sim", "h=70")
    assert simc.execute("./own_solver").values["steps"] <= 6


@pytest.mark.skipif(not has_package("PETSc"), reason="no PETSc")
def test_host_with_petsc(simc):
    make(simc, "with_petsc")
    assert_same(simc.execute("./with_petsc", "-snes_max_it", 7), simc, "rubber.sim")


def test_host_of_a_material_law(simc):
    make(simc, "tension_test")
    assert_same(simc.execute("./tension_test"), simc, "rubber.sim")


@needs("gfortran")
def test_host_in_fortran(simc):
    make(simc, "with_fortran")
    outcome = simc.execute("./with_fortran")
    assert_same(outcome, simc, "creep.sim")
    assert outcome.values["iterations"] <= 7


def test_host_in_python(simc):
    make(simc, "libchannel.so")
    host = simc.execute(sys.executable, EXAMPLES / "with_scipy.py", "./libchannel.so", 35)
    assert_same(host, simc, "channel.sim", "Re=35")


@needs("pkg-config")
@pytest.mark.sanitize
def test_host_of_a_whole_model_in_two_threads(simc):
    make(simc, "sweep")
    outcome = simc.execute("./sweep")
    assert outcome.stderr == ""
    for case in (2, 5):
        expected = simc.run(EXAMPLES / "wall.sim", f"h={outcome.series('h')[case]}").values
        assert outcome.series("surface")[case] == pytest.approx(expected["surface"], rel=1e-9)
        assert outcome.series("coldest")[case] == pytest.approx(expected["surface"], abs=0.5)


def test_two_models_link_whole_into_one_program_and_need_only_libm(simc):
    for name, k in (("a", 2), ("b", 3)):
        simc("kernels", simc.write(f"{name}.sim", BAR.format(k=k)), "-o", f"new folder/{name}")
    simc.write("host.c", r"""
        #include "a.h"
        #include "b.h"
        #include <stdio.h>
        #define SHOW(m) { m##_Parameters p; m##_defaults(&p); double r[2]; \
            m##_e_cells_residual(&p, &(m##_e_cells_Input){{{0}, {2}}, {0.5, 0.5}}, r); \
            printf(#m " = %.12g\n", r[0]*(m##_version() == m##_HEADER_VERSION)); }
        int main(void) { SHOW(a) SHOW(b) return a_version() == b_version(); }
        """)
    simc.execute("cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-Inew folder",
                 "-Lnew folder", "host.c", "-Wl,--whole-archive", "-la", "-lb",
                 "-Wl,--no-whole-archive", "-lm")
    printed = simc.execute("./a.out").values
    assert printed == pytest.approx({"a": 1 + 1.6487212707, "b": 3.1487212707})
    assert set(re.findall(r"NEEDED +(\w+)", simc.execute("objdump", "-p", "a.out").stdout)) == {
        "libm", "libc"}
    symbols = simc.execute("nm", "--defined-only", "-g", "new folder/liba.a").stdout
    assert all(name.startswith("a_") for name in re.findall(r" [A-Z] (\S+)", symbols))


@pytest.mark.skipif(platform.machine() != "x86_64", reason="another kind of processor")
def test_the_code_is_for_any_processor_unless_one_is_named(simc):
    def wide_instructions(*options):
        simc("kernels", simc.write("a.sim", BAR.format(k=1)), *options)
        code = simc.execute("objdump", "-d", "--no-show-raw-insn", "liba.a").stdout
        return re.findall(r"\tv\w+pd |[yz]mm", code)

    assert not wide_instructions()
    assert wide_instructions("--cpu=x86-64-v3")


def test_the_version_follows_the_program_and_not_its_layout(simc):
    def version(program, *options):
        simc("kernels", simc.write("a.sim", program), *options)
        return re.search(r"HEADER_VERSION (\d+)", (simc.folder / "a.h").read_text())[1]

    first = version(BAR.format(k=1))
    assert version(BAR.format(k=1) + "# a comment") == first
    assert version(BAR.format(k=1).replace("exp", "sin")) != first
    from_file = BAR.format(k=1).replace("(0, 0), (1, k)", '"ramp.csv"')
    simc.write("ramp.csv", "0,0\n1,1\n")
    first = version(from_file)
    simc.write("ramp.csv", "0,0\n1,2\n")
    assert version(from_file) != first


AWKWARD = """
    ## It ends here */ or opens /* one, or makes a trigraph ??/
    param ρ = 1
    param rho = 2
    param T = 3
    param double = (1, 2)
    param I = 4
    param 温度 = 5
    param weights = 6
    param M_PI = 7
    param decltype = 8
    mesh m = grid((0, 0), (1, 1), divisions = 1)
    field coordinates = lagrange(m, 1)
    field facet = lagrange(m, 1, tensor)
    equation an_equation_with_a_name_that_goes_on_and_on_and_on {
      over where(m.xmin + m.xmax + m.ymin + m.ymax, x < 0.123456789*T + 1e3*rho):
        (ρ*rho*T*t*I*温度*double[0]*coordinates + tr(facet))*test(coordinates) =
        weights*M_PI*decltype*test(coordinates)
    }
    """


@needs("gfortran")
@needs("c++")
def test_any_name_is_fit_for_c_cpp_and_fortran(simc):
    simc("kernels", simc.write("3 little-pigs.sim", AWKWARD), "--fortran")
    simc.write("host.c", '#include <complex.h>\n#include <math.h>\n#include "3 little-pigs.h"\n'
                         "int f(void) { return x3_little_pigs_version(); }\n")
    for language in ("c", "c++"):
        simc.execute("cc", "-x", language, "-trigraphs", "-Wall", "-Werror", "-c", "host.c")
    simc.execute("gfortran", "-std=f2003", "-Wall", "-Werror", "-c", "3 little-pigs.f90")
    header = (simc.folder / "3 little-pigs.h").read_text(encoding="utf-8")
    assert re.findall(r"^    double (\w+)", header, re.MULTILINE)[:10] == [
        "t", "time_step", "weights", "rho", "rho_2", "T", "double_", "I_", "u6E29u5EA6",
        "weights_2"]
    assert "rho_2; /* the program's 'rho'" in header and "the program's 'ρ'" in header


def test_what_has_no_kernel_is_named(simc):
    outcome = simc("kernels", simc.write("a.sim", """
        mesh m = grid(0, 1, divisions = 2)
        mesh other = grid(0, 1, divisions = 3)
        field u = lagrange(m, 1)
        field f = lagrange(other, 1)
        equation e {
          over m: u*test(u) = 0
          over point(m, 0.3): 0 = test(u)
          over m.xmax: f*test(u) = 0
          fix u = 1 on m.xmin
        }
        """).name)
    warning = "a.sim:8:3: warning: this term has no kernel, because it acts at a point"
    assert warning in outcome.stderr
    assert "a.sim:9:3: warning: this term has no kernel, because it reads another" in outcome.stderr
    left = (simc.folder / "a.h").read_text().partition("host:")[2].partition("*/")[0]
    assert re.findall(r"a.sim:(\d+)", left) == ["8", "9", "10"]


LAW = "function f(F, k = 2) = k*F\nfunction here(F) = x*F\nparam p = 1\n"


@pytest.mark.parametrize("program, options, phrase", [
    (LAW, [], "no equation with an unknown"),
    (LAW, ["--law", "g"], "--law:1:1: error: unknown name 'g'"),
    (LAW, ["--law", "p"], "expected a function"),
    (LAW, ["--law", "f(G[2, 2])"], "'f' has no argument 'G'"),
    (LAW, ["--law", "f(F + 1)"], "neither the name of an argument"),
    (LAW, ["--law", "f(F[0])"], "a size"),
    (LAW, ["--law", "f(F = I, k = 1)"], "no argument left"),
    (LAW, ["--law", "f(F[3])", "--voigt"], "must be a square matrix"),
    (LAW, ["--law", "here"], "varies"),
    ("function f(T) = exp(T) + 1", ["--law", "f"], "'T' as a 3x3 matrix, at one point"),
    (BAR.format(k=1), ["-D", "k=2"], "the host gives it"),
    (LAW, ["--voigt"], "goes with '--law'"),
    (BAR.format(k=1), ["--equation", "f"], "it has 'e'"),
    (BAR.format(k=1), ["-o", "liba.a"], "'-o DIR/NAME' makes"),
    (BAR.format(k=1), ["-o", "sim"], "the runtime's names"),
    (BAR.format(k=1), ["--latex"], "not an option of 'simc kernels'"),
    (BAR.format(k=1).replace("(0, 0), (1, k)", '"none.csv"'), [], "a.sim:5:12: error: "),
])
def test_a_wrong_call_is_explained_and_writes_nothing(simc, program, options, phrase):
    assert phrase in simc("kernels", simc.write("a.sim", program).name, *options, status=2).stderr
    assert [path.name for path in simc.folder.iterdir()] == ["a.sim"]


@pytest.mark.parametrize("name", ["a.h", "liba.a", "liba.so"])
@pytest.mark.parametrize("command", ["kernels", "--library"])
def test_a_file_of_the_users_is_not_overwritten(simc, command, name):
    source = simc.write("a.sim", BAR.format(k=1))
    simc(command, source, "--shared")
    assert "the linker prefers it" in simc(command, source).stderr
    simc.write(name, "mine")
    refusal = simc(command, source, "--shared", status=2).stderr
    assert f"'{name}', which simc did not make" in refusal
    assert (simc.folder / name).read_text() == "mine"


def test_the_manual_has_every_public_call_and_the_release(simc):
    header = (ROOT / "runtime/include/simrt.h").read_text()
    calls = set(re.findall(r"\b(sim_model_\w+)\(", header))
    assert len(calls) > 10 and calls == set(re.findall(r"\b(sim_model_\w+)\(",
                                                       (ROOT / "man/simrt.3").read_text()))
    assert f'SIM_RELEASE "{simc("--version").stdout.split()[1]}"' in header
    simc("--library", simc.write("a.sim", "print one = 1"), "--shared")
    library = ctypes.CDLL(str(simc.folder / "liba.so"))
    assert all(hasattr(library, call) for call in calls) and not hasattr(library, "sim_main")
