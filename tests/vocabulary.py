"""The words of the language, as the compiler's sources list them."""
import re

from conftest import ROOT

MODEL = "compiler/model/*.c"
BUILT_IN = r'\{"(\w+)",\s+check_\w+,[^,]+,\s+'
NO_PARAMETERS = r"\{\{0\}\}"


def names_in(files, pattern):
    """Finding nothing means that the pattern is out of date."""
    names = {name for path in ROOT.glob(files)
             for name in re.findall(pattern, path.read_text(encoding="utf-8"))}
    assert names
    return names


def reserved_words():
    return names_in("compiler/syntax/parser.y", r'\b[A-Z]+ "([a-z]+)"')


def built_in_functions():
    return names_in(MODEL, rf"{BUILT_IN}(?!\s|{NO_PARAMETERS})")


def built_in_values():
    return (names_in(MODEL, BUILT_IN + NO_PARAMETERS)
            | names_in(MODEL, r'declare_reserved_slot\(checker, "(\w+)"'))
