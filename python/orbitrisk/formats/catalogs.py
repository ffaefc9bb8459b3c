"""Tells the formats of element sets apart."""

from orbitrisk.errors import Problem
from orbitrisk.formats import omm, tle
from orbitrisk.formats.element_sets import ElementSets
from orbitrisk.formats.source import Source


def parse_element_sets(source: Source) -> tuple[ElementSets, list[Problem]]:
    if (records := omm.find_records(source)) is not None:
        sets, problems = omm.parse_omm(source, records)
    elif tle.is_tle(source):
        sets, problems = tle.parse_tle(source)
    else:
        raise source.error(
            "holds no element sets or ephemeris. The formats are TLE, 3LE, OMM (CSV, JSON, XML, "
            f"KVN), OEM and Starlink's; this file begins {source.head[:40]!r}."
        )
    if not len(sets):
        raise source.nothing_usable("element set", problems)
    return sets, problems
