"""Two-line and three-line element sets. The core reads their columns."""

import re

import numpy as np

from orbitrisk import _core, limits
from orbitrisk.errors import Problem
from orbitrisk.formats.element_sets import ElementSets, range_faults
from orbitrisk.formats.fields import parse_catalog_number
from orbitrisk.formats.source import Source

_ELEMENT_LINE = re.compile(r"^[ \t]*[12][ \t]+\w?\d.{30}", re.MULTILINE)


def is_tle(source: Source) -> bool:
    return _ELEMENT_LINE.search(source.head) is not None


def parse_tle(source: Source) -> tuple[ElementSets, list[Problem]]:
    found, faults = _core.parse_tle(source.text, limits.MAX_FAULTY_RECORDS + 1)
    sets = ElementSets(
        ids=found["ids"],
        names=np.array(found["names"], object),
        designators=np.array(found["designators"], object),
        epochs=found["epochs_us"].view("datetime64[us]"),
        elements=found["elements"][:, 1:],
        bad_checksum=found["bad_checksum"],
    )
    reports = {line: (reason, _id_on(text), left_out) for line, text, reason, left_out in faults}
    out_of_range = range_faults(sets.elements)
    for row, reason in out_of_range.items():
        reports[int(found["lines"][row])] = (reason, int(sets.ids[row]), True)
    problems = source.problems()
    for line in sorted(reports):
        problems.add(f"line {line}", *reports[line])
    return sets.without(out_of_range), problems


def _id_on(line: str) -> int | None:
    match = re.match(r"[12]\s+([A-Z]?\d+)", line)
    return parse_catalog_number(match[1]) if match else None
