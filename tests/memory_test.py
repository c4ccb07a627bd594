"""Problems that are too large, and what --profile says of memory."""
import re

import pytest

CUBE = """
    param n = 4
    mesh m = grid((0, 0, 0), (1, 1, 1), divisions = (n, n, n), cell = tetrahedron)
    field u = lagrange(m, 2, vector)
    equation e { over m: inner(grad(u), grad(test(u))) = test(u)[0] }
    solve assembly(e)
    """


@pytest.fixture
def cube(simc):
    """Runs the cube in so many megabytes of address space, or of data."""
    simc(simc.write("cube.sim", CUBE), "-o", "cube")

    def run(limit, megabytes, *arguments, status):
        return simc.execute("sh", "-c", f'ulimit {limit} {megabytes * 1024}; exec ./cube "$@"', "",
                            "--threads=2", *arguments, status=status,
                            env={"OMP_NUM_THREADS": "2"})
    return run


@pytest.mark.parametrize("limit", ["-v", "-d"])
def test_a_problem_that_is_too_large_says_what_did_not_fit(cube, limit):
    for n, activity in (300, "making a mesh"), (56, "making room for a matrix"):
        message = cube(limit, 1000, f"n={n}", status=3).stderr
        found = re.search(rf"out of memory while {activity}.*: at least (\d+) MB more are needed, "
                          r"but only (\d+) MB are available\n", message)
        assert found, message
        assert int(found[2]) < min(int(found[1]), 1000)
        assert "hint: use a coarser mesh" in message


def test_a_mesh_that_cannot_be_numbered_is_too_large(cube):
    assert "the grid is too large" in cube("-v", 1000, "n=2000", status=3).stderr


def test_the_profile_finds_the_matrix_in_memory(cube):
    report = cube("-v", 2000, "n=20", "--profile", status=0).stderr
    rows = {name: (int(peak), int(held)) for name, peak, held
            in re.findall(r"^(\D+?) +[\d.]+ +\d+% +(\d+) +(\d+) +\d+$", report, re.MULTILINE)}
    peak = int(re.search(r"peak memory: (\d+) MB", report)[1])
    assert sum(raised for raised, _ in rows.values()) == pytest.approx(peak, abs=len(rows) / 2)
    # Each of the 41^3 nodes has about 28 blocks of 9 numbers.
    assert rows["pattern"][1] == pytest.approx(41**3 * 28 * 9 * 8 / 2**20, rel=0.2)
    assert rows["pattern"][0] + rows["Jacobian"][0] > peak / 2


def test_a_lack_of_memory_is_no_limit_point(simc):
    simc(simc.write("p.sim", """
        param P = 1
        mesh m = grid((0, 0, 0), (1, 1, 1), divisions = 56, cell = tetrahedron)
        field u = lagrange(m, 1)
        equation e {
          over m: (1 + u^2)*dot(grad(u), grad(test(u))) = P*test(u)
          fix u = 0 on m.xmin
        }
        solve steady(e, load = P, steps = 2, solver = direct)
        """))
    message = simc.execute("sh", "-c", "ulimit -v 1000000; ./p --threads 2", status=3,
                           env={"OMP_NUM_THREADS": "2"}).stderr
    assert "error: out of memory while factorising" in message
