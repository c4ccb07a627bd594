"""Signals to runs that these tests start."""
import contextlib
import os
import random
import signal
import subprocess
import time

import pytest

from checkpoints import ENVIRONMENT, TIME_LIMIT, Reader, body_of, execute, files_in, sealed
from conftest import COMPILER

PROGRAM = """
param steps = 40
param idle = 0
param cells = 4
var turns = 0
while turns < idle {
  set turns = turns + 1
  if turns == 1 { print "idling" }
}
mesh m = grid((0, 0), (1, 1), divisions = (cells, cells))
field u = lagrange(m, 1)
equation heat {
  over m: dt(u)*test(u) + (1 + u^2)*dot(grad(u), grad(test(u))) = test(u)
  fix u = sin(t) on m.xmin
}
print "solving"
write "first.csv": u
solve transient(heat, until = 1, step = 1/steps) {
  record "probe.csv": t, mean = mean(u, m)
  write "u.pvd", every = 5: u
  print step, top = maximum(u, m)
}
"""


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("interrupt")
    (folder / "heat.sim").write_text(PROGRAM)
    assert execute(folder, COMPILER, "heat.sim").returncode == 0
    return folder / "heat"


@contextlib.contextmanager
def started(folder, *command):
    environment = {**ENVIRONMENT, "SIMC_CACHE": str(folder / "cache")}
    with subprocess.Popen([str(word) for word in command], cwd=folder, env=environment, bufsize=0,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def stop(process, number):
    process.send_signal(number)
    return process.communicate(timeout=TIME_LIMIT)


@pytest.mark.sanitize
def test_a_run_survives_being_stopped_again_and_again(program, tmp_path):
    whole = execute(tmp_path, program, "--output", "whole").stdout.splitlines(keepends=True)
    chance, restart, reached = random.Random(3), [], 0
    for number in (signal.SIGINT, signal.SIGKILL, signal.SIGTERM, signal.SIGKILL, signal.SIGINT):
        period = 0 if number == signal.SIGKILL else 1000
        with started(tmp_path, program, "--output", "parts", "--checkpoint", "parts/saved",
                     "--checkpoint-every", period, *restart) as process:
            lines = [process.stdout.readline() for _ in range(chance.randrange(2, 12))]
            rest, errors = stop(process, number)
        lines = b"".join([*lines, rest]).splitlines(keepends=True)
        assert lines == whole[reached:reached + len(lines)]
        assert process.returncode in (-number, 0)
        if process.returncode != 0 and number != signal.SIGKILL:
            assert errors.count(b"\n") == 1 and b"--restart parts/saved" in errors
        restart = ["--restart", "parts/saved"]
        reached = 1 + len(Reader((tmp_path / "parts/saved").read_bytes()).printed)
        assert number == signal.SIGKILL or not lines or lines[-1] == whole[reached - 1]
    done = execute(tmp_path, program, "--output", "parts", "--checkpoint", "parts/saved", *restart)
    assert (done.returncode, done.stdout) == (0, b"".join(whole[reached:]))
    (tmp_path / "parts/saved").unlink()
    parts = files_in(tmp_path / "parts")
    assert {name: parts[name] for name in parts if not name.startswith(".")} == files_in(
        tmp_path / "whole")


def test_a_loop_without_a_solve_stops_under_simc_run(program, tmp_path):
    with started(tmp_path, COMPILER, "run", program.with_suffix(".sim"), "idle=1e18", "--json",
                 "--checkpoint", "saved") as process:
        assert process.stderr.readline() == b"idling\n"
        printed, errors = stop(process, signal.SIGTERM)
    assert (process.returncode, printed) == (-signal.SIGTERM, b"")
    assert b"--restart saved" in errors
    assert Reader((tmp_path / "saved").read_bytes()).pause.startswith("while@")


def test_a_second_signal_stops_at_once(program, tmp_path):
    """Nobody reads the pipe that the run writes to, so it never comes to a pause."""
    os.mkfifo(tmp_path / "first.csv")
    (tmp_path / "saved").write_text("earlier")
    with started(tmp_path, program, "--checkpoint", "saved") as process:
        assert process.stdout.readline() == b"solving\n"
        while process.poll() is None:
            process.send_signal(signal.SIGINT)
            time.sleep(0.05)
    assert process.returncode == -signal.SIGINT
    assert files_in(tmp_path) == {"saved": b"earlier"}


def test_signals_in_the_middle_of_a_file_leave_no_temporary_one(program, tmp_path):
    with started(tmp_path, program, "cells=100", "--checkpoint", "saved", "--checkpoint-every",
                 "0") as process:
        while process.poll() is None and not ((tmp_path / "saved").exists()
                                              and list(tmp_path.glob(".simc*"))):
            time.sleep(0.0005)
        process.send_signal(signal.SIGINT)
        stop(process, signal.SIGTERM)
    assert not list(tmp_path.glob(".simc*"))
    saved = (tmp_path / "saved").read_bytes()
    assert saved == sealed(body_of(saved))


@pytest.mark.parametrize("arguments, words", [
    (["--checkpoint-every", "5"], "needs --checkpoint"),
    (["--checkpoint", "saved", "--checkpoint-every", "-1"], "a number of seconds"),
    (["--checkpoint", "saved", "--checkpoint-every=soon"], "a number of seconds"),
    (["--checkpoint", "."], "cannot write '.'"),
    (["--checkpoint", "/dev/null/saved"], "/dev/null"),
    (["--checkpoint", "heat.sim"], "place of a program"),
    (["--restart"], "needs a value"),
])
def test_a_wrong_call_fails_before_the_run(program, tmp_path, arguments, words):
    done = execute(tmp_path, program, *arguments)
    assert (done.returncode, done.stdout, files_in(tmp_path)) == (2, b"", {})
    assert words in done.stderr.decode()


def test_a_run_outlives_a_checkpoint_that_cannot_be_written(program, tmp_path):
    done = execute(tmp_path, program, "steps=2", "--checkpoint", "/dev/full")
    assert done.returncode == 0 and b"no checkpoint was made" in done.stderr
