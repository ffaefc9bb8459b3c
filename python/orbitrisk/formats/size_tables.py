"""Tables of object sizes: SATCAT, as CSV or JSON, and NASA's table of hard-body radii."""

import math
from collections.abc import Iterable

from orbitrisk.base.errors import Problem
from orbitrisk.base.fields import is_blank, parse_catalog_number, parse_number
from orbitrisk.formats.kinds import SIZES, Format
from orbitrisk.formats.records import (
    Record,
    csv_records,
    find_header,
    has_key,
    is_json,
    json_records,
    keyword,
)
from orbitrisk.formats.source import Source
from orbitrisk.model.sizes import SizeRow

# NASA's table has the catalog number under ObjectID, where SATCAT has the designator.
_ID_KEYS = ("NORADCATID", "OBJECTNUMBER", "OBJECTID")
_RADIUS_KEYS = ("HBR", "HBRM", "RADIUSM")
_RCS_KEYS = ("RCS", "RCSM2", "RCSVALUE")
_SIZE_KEYS = {*_RADIUS_KEYS, *_RCS_KEYS, "RCSSIZE"}
# Space-Track gives only a category. Its top is used; for "large", ten times its floor.
_CATEGORY_RCS_M2 = {"SMALL": 0.1, "MEDIUM": 1.0, "LARGE": 10.0}
_CLASSES = {
    "PAY": "payload",
    "PAYLOAD": "payload",
    "RB": "rocket body",
    "ROCKETBODY": "rocket body",
    "DEB": "debris",
    "DEBRIS": "debris",
}


def _read(source: Source) -> tuple[list[SizeRow], list[Problem]]:
    rows, problems = [], source.problems()
    for record in _records(source):
        try:
            rows.append(_size_row(record))
        except ValueError as error:
            problems.add(record.place, str(error))
    return rows, problems


def _records(source: Source) -> Iterable[Record]:
    if is_json(source):
        records = list(json_records(source))
        if any(_has_sizes(set(record.values)) for record in records):
            return records
    elif header := find_header(source, _has_sizes):
        return csv_records(source, header)
    raise source.error(
        "is not a table of sizes. It needs a column NORAD_CAT_ID or ObjectID, "
        "and one of HBR (m), RCS (m^2) or RCS_SIZE."
    )


def _has_sizes(keys: set[str]) -> bool:
    return not keys.isdisjoint(_ID_KEYS) and not keys.isdisjoint(_SIZE_KEYS)


def _size_row(record: Record) -> SizeRow:
    if record.fault:
        raise ValueError(record.fault)
    values = record.values
    id_text = next((values[key] for key in _ID_KEYS if key in values), "")
    object_id = parse_catalog_number(id_text)
    if object_id is None:
        raise ValueError(f"{id_text!r} is not a catalog number")
    rcs_m2 = _size(record, _RCS_KEYS)
    if math.isnan(rcs_m2):
        rcs_m2 = _CATEGORY_RCS_M2.get(values.get("RCSSIZE", "").upper(), math.nan)
    return SizeRow(
        object_id,
        values.get("OBJECTNAME") or values.get("SATNAME", ""),
        _CLASSES.get(keyword(values.get("OBJECTTYPE", "")), ""),
        _size(record, _RADIUS_KEYS),
        rcs_m2,
    )


def _size(record: Record, keys: tuple[str, ...]) -> float:
    """Tables write zero for a size that they do not know."""
    for key in keys:
        if not is_blank(record.values.get(key, "")):
            size = parse_number(record.values[key])
            if size < 0:
                raise ValueError(f"{key} is negative")
            if size > 0:
                return size
    return math.nan


def _is_size_table(source: Source) -> object:
    if is_json(source):
        has_ids = has_key(source, "(norad_cat_id|object_number|object_id)")
        return has_ids and has_key(source, "(rcs|hbr|radius_m)")
    return find_header(source, _has_sizes)


SIZE_TABLE = Format("SATCAT or NASA's radii", SIZES, _is_size_table, _read)
