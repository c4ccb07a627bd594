"""A whole model, steered through simrt.h."""
import concurrent.futures
import ctypes
import shutil

import numpy as np
import pytest

from conftest import COMPILER, Simc
from hosts import Failure, Model

CHECK_FAILED, ENDED = 1, 4
ROD = """
    param n = 4
    param length = 200 [cm]
    param area = length^2
    param start = 0 [K]
    param until = 3 [s]
    param name = "rod"
    mesh m = grid(0 [m], length, divisions = n)
    field T = lagrange(m, 2, unit = [K])
    field source = lagrange(m, 1, unit = [K/s])
    equation warm { over m: dt(T)*test(T) = source*test(T) }
    equation held {
      over m: 1 [m^2/s]*dot(grad(T), grad(test(T))) = source*test(T)
      fix T = start on m.xmin
    }
    set T = start
    set source = 2 [K/s]
    print "starting"
    solve transient(warm, until = until, step = 1 [s], scheme = euler) {
      var average = mean(T, m)
      record name + ".csv": t, average
    }
    print warmed = mean(T, m) in [mK]
    set T = 0
    solve held
    print tip = at(T, length)
    check at(T, length) < 100 [K]
    """


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Model.build(Simc(tmp_path_factory.mktemp("rod"), None), ROD)


@pytest.fixture
def rod(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Model(library)


def test_each_run_starts_afresh_and_says_nothing(rod, capfd, tmp_path):
    for length in (2, 3, 3):
        rod.set("length", length)
        assert rod("run") == 0
        x = rod.nodes("T")
        assert rod.read("T") == pytest.approx(x*(2*length - x))
        assert [rod.get(name) for name in ("tip", "warmed", "t", "area")] == pytest.approx(
            [length**2, 6000, 3, length**2])
        assert rod.read("reaction(T)").sum() == pytest.approx(-2*length)
    assert capfd.readouterr() == ("", "") and not list(tmp_path.iterdir())


def test_it_prints_and_writes_when_asked(rod, tmp_path):
    libc = ctypes.CDLL(None)
    libc.fopen.restype = ctypes.c_void_p
    stream = ctypes.c_void_p(libc.fopen(b"printed", b"w"))
    rod.library.sim_model_print_to(rod.handle, stream, None)
    rod("write_to", "new")
    rod("set_text", "name", "é 1")
    rod("run")
    libc.fclose(stream)
    assert (tmp_path / "printed").read_text() == "starting\nwarmed = 6000 mK\ntip = 4 K\n"
    assert len((tmp_path / "new/é 1.csv").read_text().splitlines()) == 4


def test_steps_come_one_by_one_and_the_host_may_act_between_them(rod):
    averages = []
    for source in (2, 5, 5):
        rod("write_field", "source", np.full(5, float(source)))
        assert rod("step") == 0
        averages.append((rod.get("t"), rod.get("average"), rod.read("dt(T)")[0]))
    assert np.array(averages) == pytest.approx(np.array([(1, 2, 2), (2, 7, 5), (3, 12, 5)]))
    assert rod("step") == 0 and rod.get("tip") == pytest.approx(10)
    assert rod("step") == ENDED
    assert rod("step") == 0 and rod.get("average") == pytest.approx(5)    # anew, with that source


def test_a_param_reaches_the_statements_above_the_first_solve(rod):
    assert rod.read("T") == pytest.approx(0)
    rod("set_text", "start", "20 degC")
    rod("set_text", "length", "50")
    assert rod.read("T") == pytest.approx(293.15) and rod.get("length") == 0.5


def test_one_solve_can_be_repeated_from_the_present_state(rod):
    for until in (1, 2, 5):
        rod.set("until", until)
        assert rod("solve", "warm") == 0
        assert rod.get("warmed") == pytest.approx(2000*until)
    assert rod("solve", "steady(held)") == 0 and rod.get("tip") == pytest.approx(4)
    rod.set("n", 6)
    rod("write_field", "source", np.full(7, 100.))
    assert rod("solve", "held") == CHECK_FAILED
    assert "check failed: the left side is 200 K" in rod.message
    rod("write_field", "source", np.ones(7))
    assert rod("solve", "held") == 0 and rod.get("tip") == pytest.approx(2)


@pytest.mark.parametrize("call, phrase", [
    (("set", "lenght", np.ones(1)), "did you mean 'length'?"),
    (("set", "length", np.ones(2)), "'length' has 1 number, not 2"),
    (("set", "length", np.full(1, np.nan)), "is nan"),
    (("set", "name", np.ones(1)), "sim_model_set_text"),
    (("set_text", "length", "3 kg"), "needs a unit like cm"),
    (("get", "tip", np.ones(1)), "has not been printed"),
    (("get", "name", np.ones(1)), "is a text"),
    (("read_field", "t", np.ones(9)), "did you mean 'T'?"),
    (("read_field", "T", np.ones(8)), "'T' has 9 numbers, not 8"),
    (("read_nodes", "T", np.ones(8)), "9 coordinates"),
    (("write_field", "reaction(T)", np.ones(9)), "can only be read"),
    (("solve", "cold"), "the program has 'transient(warm)', 'steady(held)'"),
    (("use_threads", 0), "from 1 to"),
    (("get", "average", np.ones(1)), "has not yet given 'average' a value"),
    (("get", "T", np.ones(1)), "sim_model_read_field"),
    (("get", None, np.ones(1)), "the name is a null pointer"),
    (("set_text", "name", None), "the text is a null pointer"),
    (("solve", None), "null pointer"),
    (("field_sizes", None, None, None, None), "null pointer"),
    *(((call, "T", ctypes.c_size_t(9), None), "the array is a null pointer")
      for call in ("read_field", "read_nodes", "write_field")),
])
def test_a_wrong_call_is_explained_and_changes_nothing(rod, call, phrase):
    with pytest.raises(Failure, match="^2: ") as failure:
        rod(*call)
    assert phrase in str(failure.value)
    assert rod("run") == 0 and rod.get("tip") == pytest.approx(4)


def test_a_model_outlives_a_failure(rod):
    rod("write_field", "source", np.ones(5))
    rod.set("n", 0)
    with pytest.raises(Failure, match=r"m.sim:8:\d+: error: "):
        rod("run")
    rod.set("n", 8)
    with pytest.raises(Failure, match="written with 5 numbers, but on its present mesh it has 9"):
        rod("run")
    rod("write_field", "source", np.full(rod.sizes("source")[0], 100.))
    assert rod("run") == CHECK_FAILED and rod.get("tip") == pytest.approx(200)


def test_a_destroyed_model_refuses_every_call(rod):
    rod.library.sim_model_destroy(ctypes.byref(rod.handle))
    rod.library.sim_model_destroy(None)
    for call in (["run"], ["step"], ["solve", "held"], ["use_threads", 1], ["write_to", "a"],
                 ["get", "t", np.ones(1)], ["read_field", "T", np.ones(9)]):
        with pytest.raises(Failure, match="^2: there is no model"):
            rod(*call)


STEPS = """
    param Δt = 0.1
    param start = 0
    param rate = 1
    check rate < 10
    field y = global()
    mesh m = grid(0, 1, divisions = 1)
    field copy = lagrange(m, 1)
    equation decay { pointwise y: dt(y) = -sqrt(rate)*y }
    set y = 1
    set t = start
    solve transient(decay, until = t + Δt, step = 0.1, scheme = euler) {
      write "y.pvd": copy
      record "y.csv": t, y
    }
    """


@pytest.fixture(scope="module")
def stepping_library(tmp_path_factory):
    return Model.build(Simc(tmp_path_factory.mktemp("steps"), None), STEPS)


@pytest.fixture
def stepper(stepping_library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Model(stepping_library)


def test_a_check_above_the_first_solve_is_reported_once(stepper):
    stepper.set("rate", 20)
    assert stepper.get("t") == 0
    assert stepper("solve", "decay") == CHECK_FAILED and "m.sim:5:" in stepper.message
    assert stepper("solve", "decay") == 0


def test_a_step_that_failed_can_be_tried_again(stepper):
    for _ in range(3):
        stepper("solve", "decay")
    time, y = stepper.get("t"), stepper.read("y")
    stepper.set("rate", -1)
    with pytest.raises(Failure, match="^3: "):
        stepper("solve", "decay")
    stepper.set("rate", 1)
    stepper.set("start", time)
    stepper("write_field", "y", y.reshape(1))
    assert stepper("solve", "decay") == 0
    assert (stepper.get("t"), stepper.read("y")) == pytest.approx((0.4, 1.1**-4))


def test_files_are_completed_when_the_folder_changes_and_the_model_ends(stepper, tmp_path):
    stepper.set("Δt", 1000)
    for folder in ("a", None, "a", "b"):
        stepper("write_to", folder)
        for _ in range(60):
            stepper("step")
    stepper.library.sim_model_destroy(ctypes.byref(stepper.handle))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]
    for folder, count in (("a", 120), ("b", 60)):
        assert (tmp_path / folder / "y.pvd").read_text().count("<DataSet") == count
        assert len((tmp_path / folder / "y.csv").read_text().splitlines()) == 1 + count


GUARDED = """
    geometry g { all = rectangle((0, 0), (1, 1)) }
    mesh m = generate(g, size = 0.02)
    field u = lagrange(m, 2)
    equation e {
      over m: dot(grad(u), grad(test(u))) = (if x > 2 then sqrt(x - 2) else 1/3)*test(u)
      fix u = 0 on boundary(m)
    }
    solve e
    var total = integral(u, m)
    """

BUSY_HOST = r"""
    #define _GNU_SOURCE
    #include "model.h"
    #include <fenv.h>
    #include <omp.h>
    #include <pthread.h>
    #include <signal.h>
    #include <sys/time.h>
    #include <unistd.h>

    static void solve(int threads) {
        SimModel *model;
        double total = 0;
        if (model_create(&model) || sim_model_use_threads(model, threads) || sim_model_run(model) ||
            sim_model_get(model, "total", 1, &total))
            fprintf(stderr, "%s\n", sim_model_message(model));
        sim_model_destroy(&model);
        printf("%a\n", total);
    }
    static void ignore(int number) { (void)number; }
    static void *wait_for_input(void *file) { fgetc(file); return NULL; }

    int main(void) {
        int ends[2], kept = 0;
        pthread_t reader;
        sigset_t alarms;
        sigemptyset(&alarms), sigaddset(&alarms, SIGALRM);
        pthread_sigmask(SIG_BLOCK, &alarms, NULL);
        if (pipe(ends) || pthread_create(&reader, NULL, wait_for_input, fdopen(ends[0], "r")))
            return 1;
        pthread_sigmask(SIG_UNBLOCK, &alarms, NULL);
        sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
        setitimer(ITIMER_REAL, &(struct itimerval){{0, 5000}, {0, 5000}}, NULL);
        solve(2);
        setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    #pragma omp parallel num_threads(2)
        solve(2 - omp_get_thread_num());
    #pragma omp parallel num_threads(2)
        fesetround(FE_UPWARD), feenableexcept(FE_INVALID);
        solve(2);
    #pragma omp parallel num_threads(2) reduction(+ : kept)
        kept += fegetround() == FE_UPWARD && fegetexcept() == FE_INVALID;
        close(ends[1]);
        pthread_join(reader, NULL);
        return kept != 2;
    }
    """


@pytest.mark.skipif(not shutil.which("pkg-config"), reason="no pkg-config")
def test_a_hosts_teams_signals_streams_and_arithmetic_do_not_reach_the_model(simc):
    simc("--library", simc.write("model.sim", GUARDED).name)
    flags = simc.execute("pkg-config", "--cflags", "--libs", "simrt",
                         env={"PKG_CONFIG_PATH": str(COMPILER.parent)}).stdout.split()
    simc.execute("cc", "-fopenmp", simc.write("host.c", BUSY_HOST), "libmodel.a", *flags)
    outcome = simc.execute("./a.out")
    totals = outcome.stdout.split()
    assert outcome.stderr == "" and totals == 4*totals[:1]
    assert float.fromhex(totals[0]) == pytest.approx(0.0351442537/3, rel=1e-5)    # Saint-Venant


DRUM = """
    param radius = 1
    geometry skin {{ all = disk((0, 0), radius) }}
    mesh m = generate(skin, size = radius/6, order = 2)
    field w = lagrange(m, 2)
    equation wave {{
      over m: dt(dt(w))*test(w) + {tension}*dot(grad(w), grad(test(w))) = 0
      fix w = 0 on boundary(m)
    }}
    solve modes(wave, count = 2)
    """


def test_separate_libraries_mesh_and_find_modes_in_threads(simc):
    """Gmsh and ARPACK have global state, which the two copies of the runtime must share a lock for.
    """
    libraries = {tension: Model.build(simc, DRUM.format(tension=tension), f"m{tension}")
                 for tension in (1, 4)}
    assert len({ctypes.addressof(ctypes.c_char.in_dll(library, "sim_process_locks"))
                for library in libraries.values()}) == 1

    def first_mode(tension, radius):
        drum = Model(libraries[tension], f"m{tension}")
        drum("use_threads", 1)
        drum.set("radius", radius)
        assert drum("step") == 0
        assert drum.read("real(w)").max() == pytest.approx(1)
        return drum.get("eigenvalue", 2)[1]*radius/tension**0.5

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        roots = list(pool.map(first_mode, (1, 4, 1, 4), (1, 1, 2, 3)))
    assert roots == pytest.approx(4*[2.404825557695773], rel=1e-4)    # of Bessel's function J0
