"""`plot`, judged by pixels, which VTK decodes and the picture's own colour bar gives values."""
import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import ndimage
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

from conftest import Simc

SMALL = "size = (640, 480)"
PLANE = """
    mesh m = grid((0, 0), (2, 1), divisions = (2, 1), cell = triangle)
    field u = lagrange(m, 3)
    field d = discontinuous(m, 0)
    field w = lagrange(m, 1, vector)
    set u = x^3 - 4*x*y
    set d = floor(x)
    set w = (3*x, 4*x)
    """


def pixels_of(path):
    reader = vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    values = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars())
    return values.reshape(height, width, -1)[:, :, :3].astype(int)  # with the first row lowest


def patches_of(mask):
    """The boxes round connected patches, from the largest down."""
    labels, _ = ndimage.label(mask)
    boxes = ndimage.find_objects(labels)
    return [boxes[i] for i in np.argsort(-np.bincount(labels.ravel())[1:])]


class Picture:
    """A coloured body with its colour bar to the right."""

    def __init__(self, path, shaded=False):
        self.lights = np.linspace(0.7, 1, 31) if shaded else [1]
        self.pixels = pixels_of(path)
        filled = ndimage.binary_opening(self.pixels.min(axis=2) < 215, np.ones((5, 5)))
        body, bar = patches_of(filled)[:2]
        self.body = self.pixels[body]
        self.bar = self.pixels[bar][1:-1, (bar[1].stop - bar[1].start) // 2]
        self.aspect = self.body.shape[1] / self.body.shape[0]

    def colour(self, across, up):
        return self.body[int(up * self.body.shape[0]), int(across * self.body.shape[1])]

    def share(self, across, up):
        """How far up the bar the colour is, at shares of the body's width and height."""
        shades = np.multiply.outer(self.lights, self.bar)
        distances = np.linalg.norm(shades - self.colour(across, up), axis=2).min(axis=0)
        assert distances.min() < 6
        return (distances.argmin() + 0.5) / len(self.bar)


def assert_shows(picture, share_at):
    for across, up in np.random.default_rng(1).uniform(0.03, 0.97, (60, 2)):
        if abs(across - 0.5) > 0.01:
            assert picture.share(across, up) == pytest.approx(share_at(across, up), abs=0.015)


def strokes_of(path):
    """The points of each curve of an SVG chart, with y upwards."""
    curves = [entry.get("d") for entry in ElementTree.parse(path).iterfind(".//{*}path")
              if re.search(r"stroke-width[:=]\"?2\b(?!\.)", str(entry.attrib).replace("': '", ":"))]
    return [np.array(re.findall(r"[ML] (\S+) (\S+)", curve), float) * (1, -1) for curve in curves]


def normalised(points):
    return (points - points.min(axis=0)) / np.ptp(points, axis=0)


@pytest.fixture(scope="module")
def plane(tmp_path_factory):
    simc = Simc(tmp_path_factory.mktemp("plane"), tmp_path_factory.mktemp("cache"))
    outcome = simc.run(PLANE + f"""
        param title = ""
        plot "cubic.png", {SMALL}, range = (-4, 8), title = title: u
        plot "jump.png", {SMALL}: d
        plot "vector.png", {SMALL}, colours = "heat": w
        plot "log.png", {SMALL}, log = true, range = (1, 100), degree = 8: 10^x
        plot "constant.png", {SMALL}: 7 + 0*u
        plot "gaps.png", {SMALL}, range = (0, 1): if d > 0.5 then sqrt(-d) else 0.25
        plot "empty.png", {SMALL}, region = where(m, x > 9): u
        plot "deformed.png", {SMALL}, deform = (0, y), scale = 3, range = (0, 1): y
        plot "contour.png", {SMALL}, contours = (0.5, 1.5), range = (-9, 2): x
        plot "edges.png", {SMALL}: m
        plot "arrows.png", {SMALL}, arrows = (1, 0), range = (0, 9): 0*u
        plot "first.svg", {SMALL}: u
        plot "again.svg", {SMALL}: u
        """, "title=" + "<b>\n&\udcff" * 40)
    return simc.folder, outcome


@pytest.mark.sanitize
@pytest.mark.parametrize("name, share_at", [
    ("cubic", lambda a, b: (8 * a**3 - 8 * a * b + 4) / 12),
    ("jump", lambda a, b: a > 0.5),
    ("vector", lambda a, b: a),
    ("log", lambda a, b: a),
    ("constant", lambda a, b: 0.5),
    ("deformed", lambda a, b: b)])
def test_colours_are_the_values(plane, name, share_at):
    picture = Picture(plane[0] / f"{name}.png")
    assert picture.pixels.shape[:2] == (480, 640)
    assert picture.aspect == pytest.approx(0.5 if name == "deformed" else 2, rel=0.02)
    assert_shows(picture, lambda a, b: float(share_at(a, b)))


@pytest.mark.parametrize("name", ["cubic", "vector"])
def test_lightness_rises_evenly_along_the_bar(plane, name):
    bar = Picture(plane[0] / f"{name}.png").bar[2:-2] / 255
    light = np.where(bar > 0.04045, ((bar + 0.055) / 1.055) ** 2.4, bar / 12.92)
    lightness = 116 * np.cbrt(light @ (0.2126, 0.7152, 0.0722)) - 16  # of CIELAB
    assert np.ptp(lightness) > 70
    assert lightness == pytest.approx(np.linspace(lightness[0], lightness[-1], len(bar)), abs=4)


def test_missing_values_are_grey_and_give_a_warning(plane):
    folder, outcome = plane
    picture = Picture(folder / "gaps.png")
    assert picture.share(0.2, 0.3) == pytest.approx(0.25, abs=0.015)
    assert np.ptp(picture.colour(0.8, 0.3)) == 0
    assert "'sqrt' is negative" in outcome.stderr and "region is empty" in outcome.stderr
    assert np.ptp(pixels_of(folder / "empty.png"), axis=2).max() < 30


def test_lines_and_arrows_are_where_they_belong(plane):
    def dips(row):
        light = row[4:-4].sum(axis=1)
        marked = light < ndimage.median_filter(light, 9) - 25
        return [(box[0].start + 4.5) / len(row) for box in ndimage.find_objects(
            ndimage.label(marked)[0])]

    body = Picture(plane[0] / "contour.png").body
    assert dips(body[len(body) // 3]) == pytest.approx([0.25, 0.75], abs=0.01)
    pixels = pixels_of(plane[0] / "edges.png")
    body = pixels[patches_of(ndimage.binary_opening(pixels.min(axis=2) < 245, np.ones((5, 5))))[0]]
    assert dips(body[len(body) // 4]) == pytest.approx([0.125, 0.5, 0.625], abs=0.01)
    arrows = patches_of(Picture(plane[0] / "arrows.png").body[3:-3, 3:-3, 1] > 90)
    assert len(arrows) > 100
    assert all(across.stop - across.start > 2 * (up.stop - up.start) for up, across in arrows[:100])


def test_an_svg_holds_the_body_and_does_not_depend_on_earlier_ones(plane):
    folder = plane[0]
    assert (folder / "first.svg").read_bytes() == (folder / "again.svg").read_bytes()
    tree = ElementTree.parse(folder / "first.svg")
    link = "{http://www.w3.org/1999/xlink}href"
    names = {"#" + entry.get("id") for entry in tree.iter() if entry.get("id")}
    assert {entry.get(link) for entry in tree.iterfind(".//{*}use")} <= names
    (image,) = tree.iterfind(".//{*}image")
    (folder / "inner.png").write_bytes(base64.b64decode(image.get(link).partition(",")[2]))
    green = pixels_of(folder / "inner.png")[:, :, 1]
    assert green[12, -12] > green[12, 12] > green[-12, len(green[0]) // 2]


@pytest.mark.parametrize("cell", ["tetrahedron",
                                  pytest.param("hexahedron", marks=pytest.mark.sanitize)])
def test_solids_hide_their_far_side_and_are_cut_where_asked(simc, cell):
    simc.run(f"""
        mesh m = grid((0, 0, 0), (2, 1, 1), divisions = (3, 2, 2), cell = {cell})
        field u = lagrange(m, 2)
        set u = x*z/2 + y^2
        for height in (0, 0.3, 0.5, 1) {{
          plot height + ".png", {SMALL}, range = (0, 2), slice = z == height: u
        }}
        plot "middle.png", {SMALL}, range = (0, 2), slice = y: u
        plot "slant.png", {SMALL}, range = (0, 2), slice = ((0, 0, 0), (0, 1, -1)): u
        for side in (-1, 1) {{
          plot "side" + side + ".png", {SMALL}, range = (0, 2), view = (0, 0, side): u
        }}""")
    for height in (0, 0.3, 0.5, 1):
        assert_shows(Picture(simc.folder / f"{height}.png"), lambda a, b: (a * height + b * b) / 2)
    assert_shows(Picture(simc.folder / "middle.png"), lambda a, b: (a * b + 0.25) / 2)
    slant = Picture(simc.folder / "slant.png")
    assert slant.aspect == pytest.approx(2**0.5, rel=0.02)
    assert_shows(slant, lambda a, b: (a * b + b * b) / 2)
    assert_shows(Picture(simc.folder / "side1.png", shaded=True), lambda a, b: (a + b * b) / 2)
    assert_shows(Picture(simc.folder / "side-1.png", shaded=True), lambda a, b: b * b / 2)


@pytest.mark.sanitize
def test_curves(simc):
    simc.run(PLANE + """
        plot "line.svg", from = (0, 1), to = (2, 1): u
        plot "edge.svg", along = m.ymin: u
        mesh rod = grid(0, 1, divisions = 2)
        field f = lagrange(rod, 4)
        set f = x^4
        plot "rod.svg": f
        plot "table.svg", x = (1, 2, 4), log = (x, y): y = (1, 8, 64)
        for i in range(1, 100000) {
          plot "long.svg", x = i: wave = sin(i)
          plot "counted.svg", every = 1000: a = i^2, b = -i^2
          var guard = 1/(50000 - i)
        }""", status=3)
    for name, exact in [("line", lambda s: 8 * s**3 - 8 * s), ("edge", lambda s: s**3),
                        ("rod", lambda s: s**4), ("table", lambda s: s),
                        ("counted", lambda s: (1 + 49 * s)**2)]:
        x, y = normalised(strokes_of(simc.folder / f"{name}.svg")[0]).T
        assert y == pytest.approx(normalised(exact(x)), abs=0.002)
    assert len(strokes_of(simc.folder / "counted.svg")) == 4  # and their samples in the legend
    assert (simc.folder / "long.svg").stat().st_size < 400_000


def test_a_curve_follows_the_time_and_breaks_where_that_starts_again(simc):
    simc.run("""
        field g = global()
        equation growth { pointwise g: dt(g) = 1 }
        for run in (1, 2) {
          set t = 0
          solve transient(growth, until = 1, step = 0.02) { plot "g.svg": g^2 }
        }""")
    x, y = normalised(strokes_of(simc.folder / "g.svg")[0]).T
    times = np.arange(1, 101) / 50
    assert x == pytest.approx(np.tile(np.linspace(0, 1, 50), 2), abs=1e-4)
    assert y == pytest.approx(normalised(times**2), abs=1e-4)
    assert max(entry.get("d").count("M") for entry in ElementTree.parse(
        simc.folder / "g.svg").iterfind(".//{*}path") if entry.get("d").count("L") > 90) == 2


@pytest.mark.sanitize
def test_a_picture_that_is_put_off_outlives_its_mesh(simc):
    """The C library is told to spoil the memory that is freed."""
    simc.run(f"""
        param n = 30
        mesh m = grid((0, 0), (1, 1), divisions = (n, n))
        field u = lagrange(m, 1)
        set u = x*y
        plot "first.png", {SMALL}: u
        for round in (1, 2) {{ plot "late.png", {SMALL}: u }}
        for other in (31, 29) {{
          set n = other
          check dofs(u) == (n + 1)^2
        }}""", env={"MALLOC_PERTURB_": "165"})
    assert (simc.folder / "late.png").read_bytes() == (simc.folder / "first.png").read_bytes()


def test_extreme_values_and_shapes_give_pictures(simc):
    simc.run(f"""
        mesh m = grid((1e6, 0), (1e6 + 1e3, 1e-4), divisions = (5, 1))
        plot "thin.png", {SMALL}: y
        for size in (1e308, -1e308, 1e-310, 0) {{
          plot "body" + size + ".png", size = (160, 120), contours = true: size*y*1e4
          plot "curve.png", x = size, log = y: size
        }}""")
    pixels = pixels_of(simc.folder / "thin.png")
    up, across = patches_of(ndimage.binary_opening(pixels.min(axis=2) < 215, np.ones((5, 5))))[0]
    assert up.stop - up.start > 30 and across.stop - across.start > 400


def test_only_a_program_that_plots_needs_cairo(simc):
    for line, needed in [('record "a.csv": t', False), ('plot "a.png": t', True)]:
        simc(simc.write("p.sim", line), "-o", "p")
        assert (b"libcairo" in (simc.folder / "p").read_bytes()) == needed


def test_faults_in_a_program(simc):
    faults = [('plot "a.jpg": u', ".png or an .svg"),
              ('plot "a.png": "text"', "expected a number"),
              ('plot "a.png", titel = "a": u', "no argument 'titel'"),
              ('plot "a.png", title = 3: u', "expected a text"),
              ('plot "a.png", slice = z: u', "only a solid"),
              ('plot "a.png", arrows = u: u', "needs a vector"),
              ('plot "a.png", scale = 2: u', "which 'deform' gives"),
              ('plot "a.png", x = t: u', "is for curves"),
              ('plot "a.png", edges = true: t', "is for a coloured body"),
              ('plot "a.png", range = 1: u', "a vector of 2"),
              ('plot "a.png", log = z: u', "'log' is"),
              ('plot "a.png", colours = "jet": u', 'not "jet"'),
              ('plot "a.png": m, m.xmin', "one dimension"),
              ('plot "a.png": point(m, (0, 0))', "at points"),
              ('plot "a.png", x = (1, 2): (1, 2, 3)', "a vector of 2")]
    stderr = simc.check(PLANE + "\n".join(line for line, _ in faults), status=2).stderr
    errors = [line for line in stderr.splitlines() if ": error: " in line]
    assert len(errors) == len(faults), stderr
    for number, (error, (_, words)) in enumerate(zip(errors, faults)):
        assert error.startswith(f"program.sim:{number + 9}:") and words in error


def test_lengths_are_shown_in_a_unit_that_suits_the_size(simc):
    """A part of 2 mm looks like one of 2 m, but for the names of the axes."""
    simc.run(f"""
        param size = 2 [m]
        mesh m = grid((0, 0), (size, size/2), divisions = (2, 1))
        field u = lagrange(m, 1)
        for factor in (1, 1e-3, 1e-6, 1e3) {{
          set size = factor*2 [m]
          set u = x/size
          plot "body" + factor + ".png", {SMALL}: u
          plot "line" + factor + ".png", {SMALL}, from = (0, 0), to = (size, 0): u
        }}
        """)
    for kind in ("body", "line"):
        metres, *others = (pixels_of(simc.folder / f"{kind}{factor}.png")
                           for factor in ("1", "0.001", "1e-06", "1000"))
        for other in others:
            changed = ndimage.binary_dilation(abs(other - metres).max(axis=2) > 32, iterations=12)
            assert len(patches_of(changed)) == (2 if kind == "body" else 1)
