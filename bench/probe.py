"""Builds a .sim program in which C code takes the place of some analyses, and so can reach what the
language does not offer. It needs the simc of a build folder."""
import re
import subprocess
from pathlib import Path

RUNTIME = Path(__file__).resolve().parent.parent / "runtime"


def configured(simc: Path, name: str) -> list[str]:
    """The words of one of the build's settings."""
    settings = (simc.parent / "compiler/config.h").read_text()
    return str(re.findall(rf'^#define {name} "(.*)"$', settings, re.MULTILINE)[0]).split()


def compile_probe(simc: Path, source: Path, probe: Path, *flags: str) -> None:
    subprocess.run([*configured(simc, "SIMC_LINKER"), "-O2", *flags, f"-I{RUNTIME}",
                    f"-I{RUNTIME}/include", "-c", str(source), "-o", str(probe)], check=True)


def link_probe(simc: Path, program: Path, probe: Path, executable: Path) -> None:
    """`program` is from `simc --emit=object`. The probe's `probe_steady` and `probe_transient` are
    called for `sim_solve_steady` and `sim_solve_transient`."""
    renamed = executable.with_suffix(".probed.o")
    subprocess.run(["objcopy", *(f"--redefine-sym=sim_solve_{name}=probe_{name}"
                                 for name in ("steady", "transient")), str(program), str(renamed)],
                   check=True)
    subprocess.run([*configured(simc, "SIMC_LINKER"), "-o", str(executable), str(renamed),
                    str(probe), str(simc.parent / "libsimrt.a"),
                    *configured(simc, "SIMC_LINK_LIBRARIES")], check=True)
