"""Counts the test cases that `make check` ran in some build folders, and prints one line."""
import argparse
import re
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def count_unit_tests(log: Path) -> Counter[str]:
    """A case that started and never ended has crashed; a leak fails its program as a whole."""
    text = log.read_text(errors="replace")
    marks = Counter(re.findall(r"\[ +(RUN|OK) +\] ", text))
    skipped = len(set(re.findall(r"\[  SKIPPED \] (\w+)$", text, re.M)))
    result = log.with_suffix(".trs")
    ended_well = result.exists() and re.search(r":test-result: (PASS|SKIP)", result.read_text())
    failed = max(marks["RUN"] - marks["OK"] - skipped, 0 if ended_well else 1)
    return Counter(passed=marks["OK"], failed=failed, skipped=skipped)


def count_end_to_end_tests(report: Path) -> Counter[str]:
    if not report.exists():
        return Counter(failed=1)
    counts: Counter[str] = Counter()
    for case in ElementTree.parse(report).iter("testcase"):
        tags = {child.tag for child in case}
        if tags & {"failure", "error"}:
            counts["failed"] += 1
        else:
            counts["skipped" if "skipped" in tags else "passed"] += 1
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--status", type=int, default=0, help="not 0 if `make check` failed")
    parser.add_argument("folders", type=Path, nargs="+")
    options = parser.parse_args()

    counts: Counter[str] = Counter()
    for folder in options.folders:
        for log in folder.glob("tests/unit/*.log"):
            counts += count_unit_tests(log)
        counts += count_end_to_end_tests(folder / "tests/end_to_end.xml")
    failed = max(counts["failed"], 1 if options.status else 0)
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    print(f"{counts['passed']} passed, {failed} failed{skipped}")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
