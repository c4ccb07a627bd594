"""Each folder includes only from those above it."""
import re

import pytest

LAYERS = {
    "compiler": ["support", "syntax", "model", "form", "kernel", "lower", "codegen", "export",
                 "explain", "format", "reference", "server", "cli"],
    "runtime": ["include", "base", "element", "mesh", "geometry", "space", "algebra", "direct",
                "solver", "assembly", "analysis", "output", "plot", "program", "solve",
                "checkpoint", "driver", "library", "export"],
}
SHARED_WITH_COMPILER = ["base", "element", "mesh", "geometry"]


@pytest.mark.parametrize("half", LAYERS)
def test_a_folder_includes_only_from_those_above_it(root, half):
    sources = list((root / half).glob("*/*.[chly]"))
    assert {path.parent.name for path in sources} == set(LAYERS[half])
    for path in sources:
        layer = path.parent.name
        allowed = LAYERS[half][:LAYERS[half].index(layer) + 1]
        if half == "compiler":
            allowed += SHARED_WITH_COMPILER
        text = path.read_text(encoding="utf-8")
        assert set(re.findall(r'#\s*include "([^"/]+)/', text)) <= set(allowed), path
        assert layer == "codegen" or not re.search(r"#\s*include .llvm", text), path
