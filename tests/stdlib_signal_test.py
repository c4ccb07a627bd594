"""The functions of stdlib/signal.sim against SciPy's, and the library's comments."""
import re

import numpy as np
import pytest
from scipy import signal, special


def test_signals_agree_with_scipy_at_random_times(simc):
    times = np.random.default_rng(1).uniform(-6, 9, 60)
    outcome = simc.run(f"""
        import signal
        param start = 0.7 [s]
        param span = 3 [s]
        function squared(time) = time^2
        for time in {tuple(map(float, times))} [s] {{
          print step = signal.step(time, start), ramp = signal.ramp(time, span, start),
            smooth = signal.smooth_step(time, span, start), pulse = signal.pulse(time, span, start),
            sine = signal.sine(time, span, start), triangle = signal.triangle(time, span, start),
            square = signal.square(time, span, start, duty = 0.3),
            periodic = signal.periodic(time, squared, span, start),
            pieces = signal.piecewise(time, breaks = (0, span), values = (0, time, 2*span - time))
        }}
        """)
    since = times - 0.7
    angle = 2 * np.pi * since / 3
    for name, expected in {
            "step": np.heaviside(since, 0), "ramp": np.interp(since, (0, 3), (0, 1)),
            "smooth": special.betainc(3, 3, np.clip(since / 3, 0, 1)),
            "pulse": 1.0 * ((0 < since) & (since < 3)), "sine": np.sin(angle),
            "triangle": (signal.sawtooth(angle, 0.5) + 1) / 2,
            "square": (signal.square(angle, 0.3) + 1) / 2, "periodic": (since % 3)**2,
            "pieces": np.select([times < 0, times < 3], [0, times], 6 - times)}.items():
        assert outcome.series(name) == pytest.approx(expected, abs=1e-8), name


def test_time_steps_that_end_on_jumps_deliver_the_whole_area(simc):
    simc.run("""
        import signal
        field dose = global(5)
        equation dosing {
          pointwise dose: dt(dose) = (signal.pulse(t, 0.3), signal.pulse(t, 0.6, start = 0.1),
            signal.pulse(t, 0.7, start = 0.3, rise = 0.4), signal.square(t, 0.3, duty = 1/3),
            signal.ramp(t, duration = 0, start = 2.3))
        }
        solve transient(dosing, until = 3, step = 0.1, scheme = euler)
        check dose == (0.3, 0.6, 0.7, 1, 0.7) within 1e-12
        """)


def test_every_name_in_the_library_has_a_comment(root):
    for module in sorted((root / "stdlib").glob("*.sim")):
        lines = module.read_text(encoding="utf-8").splitlines()
        for above, line in zip([""] + lines, lines):
            if re.match(r"(const|param|let|var|function|equation) ", line):
                assert above.startswith("## "), f"{module.name}: {line}"
        assert f"stdlib/{module.name}" in (root / "stdlib/local.am").read_text(encoding="utf-8")
