"""Fixtures of the end-to-end tests.

    def test_area(simc):
        values = simc.run("mesh m = grid((0, 0), (2, 3), divisions = (1, 1))\\n"
                          "print area = integral(1, m)").values
        assert values["area"] == pytest.approx(6)
"""
import ast
import os
import re
import subprocess
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
COMPILER = Path(os.environ.get("SIMC", ROOT / "build/simc")).resolve()
DATA = Path(os.environ.get("SIMC_TEST_DATA", ROOT.parent / "shared/data")).resolve()
TIME_LIMIT = 900


def parse_value(text):
    """A number or nested tuples of numbers, without the unit; anything else stays text."""
    try:
        return ast.literal_eval(re.sub(r"(?<=[\d)]) \S+$", "", text))
    except (SyntaxError, ValueError):
        return text


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str

    @property
    def printed(self):
        """Each `name = value` line as a pair, in order."""
        lines = re.findall(r"^(.+?) = (.*)$", self.stdout, re.MULTILINE)
        return [(name, parse_value(text)) for name, text in lines]

    @property
    def values(self):
        """The last value printed under each name."""
        return dict(self.printed)

    def series(self, name):
        """Every value printed under one name."""
        return [value for printed_name, value in self.printed if printed_name == name]


class Simc:
    """The compiler, at work in a folder and with a cache that belong to one test.

    Every call asserts the exit status, which is 0 unless `status` says otherwise; None takes any
    but a crash.
    """

    def __init__(self, folder, cache):
        self.folder = folder
        self.cache = cache

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    def execute(self, *command, status=0, env=None):
        """Runs any command, such as an executable that simc has made."""
        environment = {"OMP_WAIT_POLICY": "passive", **os.environ, "SIMC_CACHE": str(self.cache),
                       **(env or {})}
        done = subprocess.run([str(word) for word in command], cwd=self.folder, env=environment,
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                              errors="replace", timeout=TIME_LIMIT)
        allowed = (0, 1, 2, 3) if status is None else (status,)
        assert done.returncode in allowed, f"status {done.returncode}\n{done.stdout}{done.stderr}"
        return Outcome(done.returncode, done.stdout, done.stderr)

    def __call__(self, *arguments, **options):
        return self.execute(COMPILER, *arguments, **options)

    def run(self, program, *arguments, **options):
        """`simc run` on a Path, or on a text that is saved as program.sim."""
        return self("run", self._file_of(program), *arguments, **options)

    def check(self, program, *arguments, **options):
        """`simc check`, likewise."""
        return self("check", self._file_of(program), *arguments, **options)

    def _file_of(self, program):
        return program if isinstance(program, Path) else self.write("program.sim", program).name


@pytest.fixture
def simc(tmp_path, tmp_path_factory):
    return Simc(tmp_path, tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def root():
    """The top of the source tree, which may be read-only."""
    return ROOT


@pytest.fixture(scope="session")
def data():
    """The folder of other people's meshes and results."""
    if not DATA.is_dir():
        pytest.skip("no test data; set SIMC_TEST_DATA")
    return DATA
