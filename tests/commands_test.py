"""simc, the executables that it makes, and its cache."""
import json
import platform
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from conftest import COMPILER
from regions_test import PLATE

POISSON = """\
    const order = 2

    ## The load,
    ## per unit length.
    param f = 8
    # Not for the help.
    param name = "rod"
    mesh m = grid(0, 1, divisions = 20)
    field u = lagrange(m, order)
    equation e {
      over m: dot(grad(u), grad(test(u))) = f*test(u)
      fix u = 0 on boundary(m)
    }
    solve e
    print middle = at(u, 0.5), size = dofs(u)
    write name + ".csv": u
    """
AREA = 'mesh m = load("plate.msh")\nprint area = integral(1, m.right)'


@pytest.mark.sanitize
def test_the_executable_stands_alone_and_takes_its_options(simc):
    source = simc.write("models/rod.sim", POISSON)
    assert simc(source).stdout == ""
    source.unlink()
    assert "LLVM" not in simc.execute("ldd", "rod").stdout

    usage = simc.execute("./rod", "--help").stdout
    assert "  f = 8\n      The load,\n      per unit length.\n  name = \"rod\"\n\n" in usage
    assert not (simc.folder / "rod.csv").exists()

    outcome = simc.execute("./rod", "f=16", "--threads", "2", "--output", "a/b", "--quiet")
    assert (outcome.values, outcome.stderr) == ({"middle": 2, "size": 41}, "")
    assert [path.name for path in simc.folder.rglob("*.csv")] == ["rod.csv"]
    assert (simc.folder / "a/b/rod.csv").exists()

    outcome = simc.execute("./rod", "--json", "--profile", "--threads=1")
    assert json.loads(outcome.stdout) == {"middle": pytest.approx(1), "size": 41}
    assert "total" in outcome.stderr

    for wrong, words in [(["--threads", "0"], "whole number"), (["--threads"], "needs a value"),
                         (["--jsn"], "did you mean '--json'?"), (["f"], "name=value"),
                         (["--thread=2"], "did you mean '--threads'?"), (["order=1"], "-D"),
                         (["--json=1"], "takes no value")]:
        assert words in simc.execute("./rod", *wrong, status=2).stderr


def test_the_output_is_named_with_o_and_only_made_from_a_right_program(simc):
    simc(simc.write("rod.sim", POISSON), "-o", "linear", "-D", "order=1")
    assert simc.execute("./linear").values["size"] == 21
    simc("rod.sim", "-o", "broken", "-D", "order=0", status=2)
    assert "overwrite" in simc("rod.sim", "-o", "rod.sim", status=2).stderr
    assert "nocpu" in simc("rod.sim", "--cpu=nocpu", status=2).stderr
    assert "absent.sim" in simc("absent.sim", status=2).stderr
    assert {path.name for path in simc.folder.iterdir()} == {"rod.sim", "linear", "rod.csv"}


def test_check_takes_several_programs_and_makes_nothing(simc):
    for name, text in [("a", "print a"), ("b", POISSON), ("c", "print c")]:
        simc.write(f"{name}.sim", text)
    outcome = simc("check", "b.sim")
    assert outcome.stdout + outcome.stderr == ""
    stderr = simc("check", "a.sim", "b.sim", "c.sim", status=2).stderr
    assert re.findall(r"^(\w)\.sim", stderr, re.MULTILINE) == ["a", "c"]
    assert len(list(simc.folder.iterdir())) == 3


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the processors are x86's")
@pytest.mark.parametrize("cpu, width, register", [
    ("x86-64", 2, "xmm"), ("x86-64-v3", 4, "ymm"), ("x86-64-v4", 8, "zmm")])
def test_kernels_have_the_vectors_of_their_processor(simc, cpu, width, register):
    simc.write("rod.sim", POISSON)
    for kind in ["llvm", "asm", "object"]:
        simc("rod.sim", f"--cpu={cpu}", f"--emit={kind}")
    code = (simc.folder / "rod.ll").read_text()
    assert set(re.findall(r"fmul.*?<(\d+) x double>", code)) == {str(width)}
    assert re.search(rf"mulpd.*{register}", (simc.folder / "rod.s").read_text())
    assert (simc.folder / "rod.o").read_bytes().startswith(b"\x7fELF")


def test_inputs_are_sought_beside_the_source_and_then_the_executable(simc):
    beside_source = simc.write("models/plate.msh", PLATE)
    simc.write("bin/plate.msh", PLATE.replace(" 1 0\n", " 3 0\n"))
    simc(simc.write("models/area.sim", AREA), "-o", "bin/area")
    assert simc.execute("bin/area").values == {"area": 1}
    beside_source.unlink()
    assert simc.execute("bin/area").values == {"area": 3}


def test_the_cache_misses_when_the_code_would_differ_and_only_then(simc):
    def run(*arguments):
        before = set(simc.cache.iterdir())
        value = simc("run", "area.sim", *arguments).values["value"]
        return value, "miss" if set(simc.cache.iterdir()) - before else "hit"

    program = """\
        import law
        const c = 1
        param p = 1
        mesh m = load("plate.msh")
        print value = c*p*law.k*integral(1, m.left)
        """
    simc.write("area.sim", program)
    simc.write("law.sim", "const k = 1")
    simc.write("plate.msh", PLATE)
    assert run() == (1, "miss")
    assert run("p=2", "--threads", "1") == (2, "hit")
    assert run("-D", "c=3") == (3, "miss")
    if platform.machine() == "x86_64":
        assert run("--cpu=x86-64") == (1, "miss")
    simc.write("plate.msh", PLATE.replace(" 1 0\n", " 3 0\n"))
    assert run() == (3, "hit")
    simc.write("plate.msh", PLATE.replace("4 3 2 1 1 1 2 5 4", "4 2 2 1 1 1 2 5"))
    assert run() == (0.5, "miss")
    simc.write("plate.msh", PLATE.replace("left", "other").replace("outer wall", "left"))
    assert run() == (2, "miss")
    simc.write("law.sim", "const k = 5")
    assert run() == (10, "miss")
    simc.write("area.sim", program.replace("c = 1", "c = 7"))
    assert run() == (70, "miss")


def test_run_compiles_for_the_mesh_that_a_param_names(simc):
    simc.write("plate.msh", PLATE)
    simc.write("triangles.msh", PLATE.replace("4 3 2 1 1 1 2 5 4", "4 2 2 1 1 1 2 5"))
    program = 'param file = "triangles.msh"\nmesh m = load(file)\nprint area = integral(1, m)'
    assert simc.run(program).values == {"area": 1.5}
    assert simc.run(program, "file=plate.msh").values == {"area": 2}


def test_two_runs_at_once_share_one_cache(simc):
    program = simc.write("rod.sim", POISSON)
    with ThreadPoolExecutor() as pool:
        outcomes = list(pool.map(lambda f: simc.run(program, f"f={f}", f"name={f}"), [8, 16]))
    assert [outcome.values["middle"] for outcome in outcomes] == [1, 2]
    assert len(list(simc.cache.iterdir())) == 1


def test_an_installation_works_wherever_it_is_moved(simc):
    if not (COMPILER.parent / "Makefile").exists():
        pytest.skip("the compiler is not in its build folder")
    stage = simc.folder / "stage"
    simc.execute("make", "-C", COMPILER.parent, "--old-file=all-am", "install", f"DESTDIR={stage}",
                 env={"MAKEFLAGS": ""})
    installed = next(stage.rglob("bin/simc"))
    prefix = installed.parent.parent.rename(simc.folder / "moved")
    (next(prefix.rglob("stdlib")) / "only_here.sim").write_text("const k = 3\n")
    simc.write("program.sim", "import only_here\nprint k = only_here.k")
    assert simc.execute(prefix / "bin/simc", "run", "program.sim").values == {"k": 3}
    next(prefix.rglob("libsimrt.a")).unlink()
    assert "libsimrt.a" in simc.execute(prefix / "bin/simc", "program.sim", status=2).stderr
