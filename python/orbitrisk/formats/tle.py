"""Two-line and three-line element sets. The core reads their columns."""

import re

import numpy as np

from orbitrisk import _core
from orbitrisk.base import limits
from orbitrisk.base.fields import parse_catalog_number
from orbitrisk.formats.kinds import CATALOG, Format, usable_catalog
from orbitrisk.formats.source import Source
from orbitrisk.model.catalog import Catalog
from orbitrisk.model.element_sets import ElementSets, range_faults

_ELEMENT_LINE = re.compile(r"^[ \t]*[12][ \t]+\w?\d.{30}", re.MULTILINE)


def _read(source: Source) -> Catalog:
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
    return usable_catalog(source, sets.without(out_of_range), problems)


def _id_on(line: str) -> int | None:
    match = re.match(r"[12]\s+([A-Z]?\d+)", line)
    return parse_catalog_number(match[1]) if match else None


TLE = Format("TLE, 3LE", CATALOG, lambda source: _ELEMENT_LINE.search(source.head), _read)
