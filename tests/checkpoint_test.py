"""A run that is restarted gives the bits of an unbroken one; a file that cannot do that is refused.
"""
import hashlib
import json
import random
import shutil
import struct
from dataclasses import dataclass
from pathlib import Path

import pytest

from checkpoints import Reader, body_of, every_checkpoint, execute, files_in, sealed
from conftest import COMPILER, ROOT

SAMPLES = ROOT / "tests/data/checkpoint"
GIVEN = ("k=1.5", "name=hot")


@dataclass
class Tour:
    """A compiled program, its checkpoints, and what a run without any leaves."""
    sources: Path
    checkpoints: list
    json: bytes
    files: dict

    def restart(self, folder, checkpoint, *arguments):
        """The output files are those of a run that was killed long after the checkpoint."""
        (folder / "out").mkdir(exist_ok=True)
        for name, content in self.files.items():
            (folder / "out" / name).write_bytes(content)
        (folder / "saved").write_bytes(checkpoint)
        return execute(folder, self.sources / "tour", "--restart", "saved", "--output", "out",
                       *arguments)

    def refuses(self, folder, checkpoint, words, *arguments):
        done = self.restart(folder, checkpoint, "--json", *arguments)
        assert (done.returncode, done.stdout) == (2, b"")
        assert words in done.stderr.decode()
        assert files_in(folder / "out") == self.files

    def first(self, condition):
        return next(saved for saved, _ in self.checkpoints if condition(Reader(saved)))

    @property
    def early(self):
        """Most of what the files will hold is yet to be written."""
        return self.first(lambda saved: "hot.pvd" in saved.files)


@pytest.fixture(scope="module")
def tour(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tour")
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    folder.chmod(0o700)
    built = execute(folder, COMPILER, "tour.sim")
    assert built.returncode == 0, built.stderr
    plain = execute(folder, "./tour", *GIVEN, "--json", "--output", "plain")
    assert plain.returncode == 1, plain.stderr
    checkpoints = every_checkpoint(folder, "./tour", *GIVEN, "--output", "saving")
    assert files_in(folder / "saving") == files_in(folder / "plain")
    return Tour(folder, checkpoints, plain.stdout, files_in(folder / "plain"))


@pytest.mark.sanitize
def test_a_run_goes_on_from_every_pause(tour, tmp_path):
    for number, (checkpoint, printed_later) in enumerate(tour.checkpoints):
        as_json = number % 2
        done = tour.restart(tmp_path, checkpoint, *(("--json", *GIVEN) if as_json else ()))
        pause = Reader(checkpoint).pause
        assert done.returncode == 1, (pause, done.stderr)
        assert done.stdout == (tour.json if as_json else printed_later), pause
        assert files_in(tmp_path / "out") == tour.files, pause
        assert b"1 check failed before the checkpoint" in done.stderr


def test_the_tour_meets_every_kind_of_state(tour):
    saved = [Reader(checkpoint) for checkpoint, _ in tour.checkpoints]
    assert {one.pause.partition("@")[0] for one in saved} == {"solve", "for", "while", ""}
    assert {mesh["standing"] for one in saved for mesh in one.meshes} == {0, 1, 2}
    assert any(field["outdated"] for one in saved for field in one.fields.values())
    assert any(one.modes for one in saved)
    assert {key.partition("@")[0] for key in saved[-1].fields} >= {"mass", "(reduction)"}
    assert saved[-1].settings == {"k": [1.5], "name": ["hot"]}


def test_a_restart_saves_what_the_unbroken_run_did(tour, tmp_path):
    def state(checkpoint):
        saved = Reader(checkpoint)
        values = {key: field["copies"] for key, field in saved.fields.items()}
        variables = {key: value for key, value in saved.variables.items() if "seconds" not in key}
        return (saved.pause, saved.settings, saved.inputs, variables, values, saved.printed,
                saved.files, saved.failed_checks)

    for checkpoint, _ in random.Random(1).sample(tour.checkpoints[:-1], 3):
        assert tour.restart(tmp_path, checkpoint, "--checkpoint", "saved").returncode == 1
        assert state((tmp_path / "saved").read_bytes()) == state(tour.checkpoints[-1][0])


def test_a_param_beside_restart_must_be_what_the_run_started_with(tour, tmp_path):
    late = tour.checkpoints[-2][0]  # by now the program has changed n, k and name
    assert tour.restart(tmp_path, late, "n=3", "k=1.5", "law.floor=0.5").returncode == 1
    for setting in ("k=1", "k=12", "n=4", "name=cold", "twice=0"):
        tour.refuses(tmp_path, late, f"this value of '{setting.partition('=')[0]}'", setting)


@pytest.mark.sanitize
def test_a_damaged_file_is_refused(tour, tmp_path):
    sound, chance = tour.early, random.Random(2)
    tour.refuses(tmp_path, b"", "it is empty")
    tour.refuses(tmp_path, b"time,value\n0,1\n", "is not a checkpoint")
    tour.refuses(tmp_path, sound + b"\n", "damaged")
    tour.refuses(tmp_path, sealed(body_of(sound), version=3), "is of version 3")
    tour.refuses(tmp_path, sealed(body_of(sound) + b"\0"), "damaged")
    for length in (1, 20, 30, len(sound) - 1, *chance.sample(range(1, len(sound)), 5)):
        tour.refuses(tmp_path, sound[:length], "cut short")
    for place in (0, 20, len(sound) - 5, len(sound) - 1, *chance.sample(range(len(sound)), 10)):
        flipped = bytearray(sound)
        flipped[place] ^= 1 << chance.randrange(8)
        tour.refuses(tmp_path, flipped, "damaged")
    for path in ("missing", "out"):
        done = execute(tmp_path, tour.sources / "tour", "--restart", path)
        assert done.returncode == 2 and f"'{path}'" in done.stderr.decode()


@pytest.mark.sanitize
@pytest.mark.parametrize("trials", [60, pytest.param(1000, marks=pytest.mark.verify)])
def test_wrong_numbers_under_a_right_checksum_do_no_harm(tour, tmp_path, trials):
    chance = random.Random(trials)
    sources = [Reader(tour.first(lambda saved: saved.modes)),
               Reader(tour.first(lambda saved: any(m["standing"] == 0 for m in saved.meshes)))]
    for _ in range(trials):
        saved = chance.choice(sources)
        width = chance.choice((1, 4, 4, 8))
        place = chance.choice([at for at, own in saved.wholes if own == width])
        old = int.from_bytes(saved.body[place:place + width], "little")
        new = chance.choice((0, old + 1, old - 1, -1, 2**31 - 2, chance.getrandbits(8 * width)))
        body = bytearray(saved.body)
        body[place:place + width] = (new % 256**width).to_bytes(width, "little")
        done = tour.restart(tmp_path, sealed(body), "--json")
        assert done.returncode in (0, 1, 2, 3), (place, new, done.stderr)
        assert b"out of memory" not in done.stderr, (place, new)


def test_the_file_of_a_geometry_must_be_what_it_was(simc):
    script = 'SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 2, 1};\n'
    simc.write("plate.geo", script)
    simc.write("plate.sim", """
        geometry whole { plate = load("plate.geo") }
        mesh m = generate(whole, size = 1)
        field u = lagrange(m, 1)
        equation e { over m: dt(u)*test(u) = test(u) }
        solve transient(e, until = 1, step = 0.5)
        """)
    simc("plate.sim")
    (simc.folder / "saved").write_bytes(every_checkpoint(simc.folder, "./plate")[-1][0])
    simc.execute("./plate", "--restart", "saved")
    simc.write("plate.geo", script.replace("2, 1", "3, 1"))
    refusal = simc.execute("./plate", "--restart", "saved", status=2)
    assert "plate.geo' has changed since" in refusal.stderr


def test_inputs_and_records_must_be_what_they_were(tour, tmp_path):
    table = tour.sources / "load.csv"
    rows = table.read_text()
    table.write_text(rows.replace("3", "4"))
    try:
        tour.refuses(tmp_path, tour.early, "load.csv' has changed since")
    finally:
        table.write_text(rows)
    altered = {**tour.files, "probe.csv": tour.files["probe.csv"].replace(b"0.1,", b"0.7,")}
    Tour(tour.sources, [], b"", altered).refuses(tmp_path, tour.early, "rows are not those")
    done = execute(tmp_path, tour.sources / "tour", "--restart", "saved", "--output", "other")
    assert done.returncode == 2 and b"other/probe.csv" in done.stderr


def test_a_program_is_known_by_its_tokens(simc):
    source = ("import part\nconst a = 1\nconst b = 1\n"
              "for i in range(1, 3) { print s = a*i*part.c }\n")
    simc.write("part.sim", "const c = 5")
    simc("-Da=2", "-Db=3", simc.write("first.sim", source))
    (simc.folder / "saved").write_bytes(every_checkpoint(simc.folder, "./first")[1][0])
    words = ("import part const a = 1 const b = 1 for i in range ( 1 , 3 ) { print s = a * i * "
             "part . c }  part const c = 5  a=2 b=3 ").replace(" ", "\0")
    saved = Reader((simc.folder / "saved").read_bytes())
    assert (saved.identity, saved.pause) == (hashlib.sha256(words.encode()).hexdigest(), "for@10")

    simc.write("part.sim", "## A factor.\n\nconst  c=5 # the same\n")
    laid_out = "# New words.\n" + source.replace("{ ", "{\n  ").replace("1\nconst", "1; const")
    done = simc.run(laid_out, "-Db=3", "-Da=7", "-Da=2", "--restart", "saved")
    assert done.series("s") == [20, 30]

    def refuses(text, *definitions):
        done = simc.run(text, *definitions, "--restart", "saved", status=2)
        assert "checkpoint of another program" in done.stderr and done.stdout == ""

    refuses(source, "-Da=2", "-Db=4")
    refuses(source.replace("3", "4"), "-Da=2", "-Db=3")
    simc.write("part.sim", "const c = 6")
    refuses(source, "-Da=2", "-Db=3")


def test_the_library_may_change(simc):
    """A second installation stands for a later release."""
    home = simc.folder / "release"
    for source, place in ((COMPILER, "bin"), (COMPILER.parent / "libsimrt.a", "lib/simc")):
        (home / place).mkdir(parents=True)
        shutil.copy(source, home / place)
    law = "equation decay(u) {{\n field age = global()\n pointwise age: dt(age) = 1\n" \
          " pointwise u: dt(u) = {}*age\n}}\n"
    simc.write("release/share/simc/stdlib/ageing.sim", "param rate = 1\n" + law.format("rate"))
    simc.write("p.sim", """
        import ageing
        field u = global()
        solve transient(ageing.decay(u), until = 4, step = 1, scheme = euler)
        print u""")
    simc.execute(home / "bin/simc", "p.sim")
    (simc.folder / "saved").write_bytes(every_checkpoint(simc.folder, "./p", "ageing.rate=2")[1][0])
    simc.write("release/share/simc/stdlib/ageing.sim",
               "param one = 1\nparam rate = 1\n" + law.format("one*rate"))
    done = simc.execute(home / "bin/simc", "run", "p.sim", "--restart", "saved")
    assert done.values["u"] == pytest.approx(2 * (1 + 2 + 3 + 4))


def test_neither_the_order_of_cells_nor_their_ids_matter(simc):
    """The file lists the members backwards, as a release with another order would."""
    simc.write("m.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n"
               "7 0 0 0\n3 1 0 0\n9 1 1 0\n1 0 1 0\n$EndNodes\n$Elements\n2\n"
               "5 2 2 1 1 7 3 9\n5 2 2 1 1 7 9 1\n$EndElements\n")
    simc(simc.write("p.sim", """
        mesh m = load("m.msh")
        field u = discontinuous(m, 0)
        set u = x
        for i in range(1, 1) { print below = at(u, (0.9, 0.1)), above = at(u, (0.1, 0.9)) }"""))
    saved = Reader(every_checkpoint(simc.folder, "./p")[0][0])
    (field,) = saved.fields.values()
    body, at = saved.body, field["members at"]
    body = body[:at] + body[at + 14:at + 28] + body[at:at + 14] + body[at + 28:]
    values = field["copies"]["u"]
    body = body.replace(struct.pack("<2d", *values), struct.pack("<2d", *values[::-1]))
    (simc.folder / "saved").write_bytes(sealed(body))
    done = simc.execute("./p", "--restart", "saved")
    assert done.values == pytest.approx({"below": 2 / 3, "above": 1 / 3})

    simc.write("m.msh", (simc.folder / "m.msh").read_text().replace("9 1 1", "9 2 1"))
    assert "m.msh' has changed" in simc.execute("./p", "--restart", "saved", status=2).stderr


@pytest.mark.sanitize
def test_version_1_opens(simc):
    """T = x² + y² + 4t, and each of Euler's steps divides the charge by 1 + 3/4."""
    done = simc.run(SAMPLES / "version1.sim", "--restart", SAMPLES / "version1.ckpt", "--json")
    assert done.stderr == ""
    values = json.loads(done.stdout)
    assert values.pop("label") == "rod"
    exact = {"steps": [4, 4], "centre": [4.45, 8.45], "total": [2 / 3 + 4, 2 / 3 + 8],
             "charge": [1.75**-4, 1.75**-8], "w": [1.3**3 + 0.8, 1.3 * 0.16], "rim": 8,
             "inner": 4 / 3}
    assert values == {name: pytest.approx(value, rel=1e-11) for name, value in exact.items()}


@pytest.mark.sanitize
def test_version_2_opens(simc):
    """u = x + t."""
    done = simc.run(SAMPLES / "version2.sim", "--restart", SAMPLES / "version2.ckpt")
    assert done.stderr == ""
    assert done.values == {"steps": 4, "u": pytest.approx(1.3, rel=1e-10)}
