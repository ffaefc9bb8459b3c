"""Tables of Earth-fixed states by seconds after liftoff, and the covariance of one such state."""

import re
from typing import NamedTuple

import numpy as np

from orbitrisk.arguments import Floats
from orbitrisk.formats.fields import parse_number
from orbitrisk.formats.records import Record, csv_records, find_header, keyword
from orbitrisk.formats.source import Source

COLUMNS = ("t_s", "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s")

_INERTIAL = re.compile(r"\b(eci|j2000|j2k|eme2000|gcrf|icrf|teme|inertial)\b", re.IGNORECASE)
_EARTH_FIXED = re.compile(r"ecef|itrf|earth.fixed", re.IGNORECASE)
_ROW_START = re.compile(r"""[\s"]*[-+]?[.,]?\d""")


class StateRows(NamedTuple):
    places: list[str]
    values: Floats
    """The columns above, then the mass in kg or NaN."""


def parse_launch_states(source: Source) -> StateRows:
    """A faulty row is refused: leaving out samples would bias the cloud."""
    text = (
        re.sub(r"(?<=[A-Za-z]) ?[\[(]([a-z/]{1,5})[\])]", r"_\1", source.text[:4096])
        + source.text[4096:]
    )
    source = Source(source.origin, text)
    header = find_header(source, lambda keys: keys >= set(map(keyword, COLUMNS)))
    if header is None:
        if find_header(source, lambda keys: "XM" in keys):
            raise source.error("is in metres. Give x_km and vx_km_s, in km and km/s.")
        raise source.error(f"needs a header with the columns {','.join(COLUMNS)}.")
    records = list(csv_records(source, header))
    if records and _is_units_row(records[0]):
        del records[0]
    if not records:
        raise source.error("has a header but no states. Export it again.")
    titles = " ".join(
        [*text.split("\n", header.line)[: header.line - 1], records[0].values.get("FRAME", "")]
    )
    if (named := _INERTIAL.search(titles)) and not _EARTH_FIXED.search(titles):
        raise source.error(f"names the inertial frame {named[0]}. Give Earth-fixed (ITRF) states.")
    names = [*COLUMNS, *["mass_kg"] * ("MASSKG" in header.keys)]
    keys = {name: keyword(name) for name in names}
    values = np.full((len(records), len(COLUMNS) + 1), np.nan)
    values[:, : len(names)] = [_numbers(source, record, keys) for record in records]
    return StateRows([record.place for record in records], values)


def _is_units_row(record: Record) -> bool:
    return all(
        keyword(record.values.get(keyword(name), "")) == keyword(name.partition("_")[2])
        for name in COLUMNS
    )


def _numbers(source: Source, record: Record, keys: dict[str, str]) -> list[float]:
    if record.fault:
        raise source.error(f"{record.fault}. Correct the row.", record.place)
    numbers = []
    for name, key in keys.items():
        try:
            numbers.append(parse_number(record.values.get(key, "")))
        except ValueError as error:
            raise source.error(f"{name}: {error}. Correct the row.", record.place) from None
    return numbers


def parse_covariance(source: Source) -> Floats:
    """Six rows of six numbers."""
    # A title has no row of numbers. Beside another separator, a comma is the decimal mark.
    lines = [line.strip(" \t,;") for line in source.lines() if _ROW_START.match(line)]
    try:
        rows = [list(map(parse_number, _cells(line))) for line in lines]
    except ValueError as error:
        raise source.error(f"{error}. Give six rows of six numbers, in km and s.") from None
    if [len(row) for row in rows] != [6] * 6:
        raise source.error("needs six rows of six numbers, in km and s.")
    return np.array(rows)


def _cells(line: str) -> list[str]:
    cells = re.split(r"[\s;]+", line.replace('"', ""))
    return (
        [cell.rstrip(",") for cell in cells]
        if len(cells) == 6
        else re.split(r"[\s,;]+", line.replace('"', ""))
    )
