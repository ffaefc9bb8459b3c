"""CCSDS orbit mean-elements messages, as CSV, JSON, XML and KVN."""

import hashlib
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orbitrisk import _core
from orbitrisk.astro import timescales
from orbitrisk.base.fields import is_blank, parse_catalog_number, parse_number, standard_designator
from orbitrisk.base.timestamps import parse_timestamp
from orbitrisk.formats import ccsds
from orbitrisk.formats.kinds import CATALOG, Format, usable_catalog
from orbitrisk.formats.records import (
    Header,
    Record,
    csv_records,
    find_header,
    has_key,
    is_empty_list,
    is_json,
    json_records,
    keyword,
)
from orbitrisk.formats.source import Source
from orbitrisk.model.catalog import Catalog
from orbitrisk.model.element_sets import ElementSets, range_faults

# In the order of ELEMENT_RANGES, with the standard's units.
_ELEMENT_UNITS = {
    "MEAN_MOTION": "rev/day",
    "ECCENTRICITY": None,
    "INCLINATION": "deg",
    "RA_OF_ASC_NODE": "deg",
    "ARG_OF_PERICENTER": "deg",
    "MEAN_ANOMALY": "deg",
    "BSTAR": None,
}
# What SGP4 needs. CelesTrak's CSV and JSON leave these out, so absent means the first.
_ASSUMED = {
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME", "TEMEOFDATE"),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGPSGP4", "SDP4", "SGP4SDP4", "TLE"),
}
_KEYS = {name: keyword(name) for name in (*_ELEMENT_UNITS, *_ASSUMED, "EPOCH")}
_XML = re.compile(r"<(\w+:)?(omm|mean_?motion)\b", re.IGNORECASE)
_KVN = re.compile(r"^[ \t]*(CCSDS_OMM_VERS|MEAN_MOTION)\s*=", re.IGNORECASE | re.MULTILINE)


class _Set(NamedTuple):
    place: str
    id: int
    name: str
    designator: str
    epoch_us: int
    elements: list[float]


def _header(source: Source) -> Header | None:
    return find_header(source, lambda keys: {"EPOCH", "ECCENTRICITY"} <= keys)


def _is_omm(source: Source) -> object:
    if ccsds.is_xml(source):
        return _XML.search(source.text)
    if is_json(source):
        return has_key(source, "(eccentricity|mean_motion)") or is_empty_list(source)
    return _KVN.search(source.head) or _header(source)


def _records(source: Source) -> Iterator[Record]:
    if ccsds.is_xml(source):
        segments = ccsds.parse_xml(source).iter("SEGMENT")
        return (ccsds.xml_record([one], f"message {n}") for n, one in enumerate(segments, 1))
    if is_json(source):
        return json_records(source)
    header = None if _KVN.search(source.head) else _header(source)
    return csv_records(source, header) if header else _kvn_records(source)


def _kvn_records(source: Source) -> Iterator[Record]:
    record = None
    for line in ccsds.kvn_lines(source):
        if not line.key:
            continue
        if record is None or line.key == "CCSDSOMMVERS" or line.key in record.values:
            if record is not None:
                yield record
            record = Record(line.place)
        record.put(line.key, line.value, line.unit)
    if record is not None:
        yield record


def _read(source: Source) -> Catalog:
    found, problems = [], source.problems()
    for record in _records(source):
        try:
            found.append(_element_set(record))
        except ValueError as error:
            object_id = parse_catalog_number(record.values.get("NORADCATID", ""))
            problems.add(record.place, str(error), object_id)
            continue
        if found[-1].id < 0:
            reason = "NORAD_CAT_ID is missing, so a negative number stands in"
            problems.add(record.place, reason, found[-1].id, left_out=False)

    sets = ElementSets(
        ids=np.array([one.id for one in found], np.int64),
        names=np.array([one.name for one in found], object),
        designators=np.array([one.designator for one in found], object),
        epochs=np.array([one.epoch_us for one in found], "datetime64[us]"),
        elements=np.array([one.elements for one in found]).reshape(-1, len(_ELEMENT_UNITS)),
        bad_checksum=np.zeros(len(found), bool),
    )
    faults = range_faults(sets.elements)
    for row, reason in faults.items():
        problems.add(found[row].place, reason, found[row].id)
    return usable_catalog(source, sets.without(faults), problems)


def _element_set(record: Record) -> _Set:
    if record.fault:
        raise ValueError(record.fault)
    _check_theory(record)
    number = record.values.get("NORADCATID")
    object_id = _stand_in_id(record) if number is None else parse_catalog_number(number)
    if object_id is None:
        raise ValueError(f"NORAD_CAT_ID {number!r} is not a catalog number")
    return _Set(
        record.place,
        object_id,
        record.values.get("OBJECTNAME", ""),
        record.values.get("OBJECTID", ""),
        _epoch_us(record),
        [_element(record, name, unit) for name, unit in _ELEMENT_UNITS.items()],
    )


def _stand_in_id(record: Record) -> int:
    """The standard lets a message do without a number. Only a designator shows two to be one."""
    identity = standard_designator(record.values.get("OBJECTID", "")) or str(record.values)
    digest = hashlib.sha256(identity.encode(errors="replace")).digest()
    return -(2**40) - int.from_bytes(digest[:5])


def _required(record: Record, name: str) -> str:
    if _KEYS[name] not in record.values:
        raise ValueError(f"{name} is missing")
    return record.values[_KEYS[name]]


def _check_theory(record: Record) -> None:
    for name, accepted in _ASSUMED.items():
        value = record.values.get(_KEYS[name])
        if value and keyword(value) not in accepted:
            raise ValueError(f"{name} is {value!r}, and only {accepted[0]} can be propagated")
    code = record.values.get("EPHEMERISTYPE", "0")
    number = parse_catalog_number(code)
    if fault := _core.ephemeris_type_fault(code[:20] if number is None else str(number)):
        raise ValueError(fault)


def _element(record: Record, name: str, unit: str | None) -> float:
    text = _required(record, name)
    stated = record.units.get(_KEYS[name], unit)
    if unit and stated and not stated.startswith(unit):
        raise ValueError(f"{name} is in {stated!r}, where the standard has {unit}")
    try:
        return parse_number(text)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _extra_nanoseconds(record: Record, epoch_ns: int) -> int:
    """Space-Track's older files give EPOCH to the second, and the rest apart."""
    if is_blank(text := record.values.get("EPOCHMICROSECONDS", "")):
        return 0
    if not re.fullmatch(r"\d{1,6}([.,]0*)?", text, re.ASCII):
        raise ValueError(f"EPOCH_MICROSECONDS is {text!r}, not a whole number below a million")
    extra_ns = 1000 * int(parse_number(text)) - epoch_ns % 10**9
    if epoch_ns % 10**9 and abs(extra_ns) > 10**6:
        raise ValueError("EPOCH has a fraction of a second, and EPOCH_MICROSECONDS gives another")
    return extra_ns


def _check_frame_epoch(record: Record, epoch_ns: int) -> None:
    if is_blank(text := record.values.get("REFFRAMEEPOCH", "")):
        return
    if abs(parse_timestamp(text).nanoseconds - epoch_ns) > 86_400 * 10**9:
        raise ValueError(f"REF_FRAME_EPOCH is {text!r}, but SGP4 needs the TEME of its own EPOCH")


def _epoch_us(record: Record) -> int:
    text = _required(record, "EPOCH")
    try:
        nanoseconds = parse_timestamp(text).nanoseconds
    except ValueError as error:
        raise ValueError(f"EPOCH: {error}") from None
    nanoseconds += _extra_nanoseconds(record, nanoseconds)
    _check_frame_epoch(record, nanoseconds)
    scale = record.values.get("TIMESYSTEM", "UTC").upper()
    if scale != "UTC":
        tai = timescales.to_tai(np.array([nanoseconds], "datetime64[ns]"), scale)
        nanoseconds = int(timescales.utc_from_tai(tai).astype(np.int64)[0])
    return (nanoseconds + 500) // 1000


OMM = Format("OMM (CSV, JSON, XML, KVN)", CATALOG, _is_omm, _read)
