"""CCSDS conjunction data messages as KVN and XML, and Space-Track's flat JSON and CSV forms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from orbitrisk.formats import ccsds
from orbitrisk.formats.records import (
    Record,
    csv_records,
    find_header,
    is_json,
    json_records,
)
from orbitrisk.formats.source import Source

STATE_NAMES = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
RTN_AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
XYZ_AXES = ("X", "Y", "Z", "XDOT", "YDOT", "ZDOT")

_KVN = re.compile(r"^[ \t]*(CCSDS_CDM_VERS|TCA)\s*=", re.IGNORECASE | re.MULTILINE)
_FLAT_KEY = re.compile(r"SAT([12])(.+)")
_LABEL = re.compile(
    r'(?:[<"]|SAT[12]_|^[ \t]*)(CREATION_DATE|ORIGINATOR|TCA|OBJECT_DESIGNATOR)'
    r'(?:>|"\s*:\s*"?|[ \t]*=)([^<>",\n]{1,80})[<",\n]',
    re.IGNORECASE | re.MULTILINE,
)


def covariance_names(axes: tuple[str, ...]) -> list[str]:
    """The lower triangle, row by row."""
    return [f"C{row}_{column}" for k, row in enumerate(axes) for column in axes[: k + 1]]


_NUMBER_KEYS = frozenset(map(ccsds.key_of, (*STATE_NAMES, *covariance_names(RTN_AXES))))


@dataclass
class CdmFields:
    """A message's text. A comment like `HBR = 10 [m]` is under the key COMMENTHBR."""

    header: Record
    objects: list[Record] = field(default_factory=list)


def parse_cdms(source: Source) -> Iterator[CdmFields]:
    if ccsds.is_xml(source):
        return _from_xml(source)
    if is_json(source):
        return map(_from_flat, json_records(source))
    if _KVN.search(source.head):
        return _from_kvn(source)
    if header := find_header(
        source, lambda keys: "TCA" in keys and any(map(_FLAT_KEY.fullmatch, keys))
    ):
        return map(_from_flat, csv_records(source, header))
    raise source.error(
        "is not a conjunction message. The formats are CCSDS CDM (KVN, XML) and Space-Track's "
        f"JSON and CSV; this file begins {source.head[:40]!r}."
    )


def _put_comment(record: Record, comment: str) -> None:
    name, equals, text = comment.lstrip("= ").partition("=")
    if equals:
        record.put("COMMENT" + ccsds.key_of(name), *ccsds.value_and_unit(text))


def _from_kvn(source: Source) -> Iterator[CdmFields]:
    message = None
    for line in ccsds.kvn_lines(source, comments=True):
        opens = line.key == "CCSDSCDMVERS" or line.key == "TCA"
        if message is None or (opens and (message.objects or line.key in message.header.values)):
            if message is not None:
                yield message
            message = CdmFields(Record(line.place))
        if line.key == "OBJECT":
            message.objects.append(Record(line.place))
        record = message.objects[-1] if message.objects else message.header
        if line.key == "COMMENT":
            _put_comment(record, line.value)
        elif line.key:
            if record.values.get(line.key, line.value) != line.value:
                record.conflicts.add(line.key)
            record.put(line.key, line.value, line.unit)
    if message is not None:
        if len(message.objects) == 2 and not source.text.endswith("\n"):
            message.header.fault = _cut_in_a_number(line, message.objects[0])
        yield message


def _cut_in_a_number(last: ccsds.KvnLine, first_object: Record) -> str | None:
    """What is left of such a number is still one. The other object's shows how it should look."""
    twin = first_object.values.get(last.key, "")
    lost_unit = last.key in first_object.units and not last.unit
    lost_exponent = "e" in twin.lower() and not re.search(r"e[-+]?\d\d", last.value, re.IGNORECASE)
    if last.key in _NUMBER_KEYS and not last.unit and (lost_unit or lost_exponent):
        return f"it ends inside {last.place}; it may be cut short"
    return None


def salvaged_fields(source: Source) -> list[CdmFields]:
    """The names and times that can still be made out in a file of any encoding that is broken."""
    messages: list[CdmFields] = []
    for name, value in _LABEL.findall(source.text):
        key = ccsds.key_of(name)
        if not messages or key in messages[-1].header.values:
            messages.append(CdmFields(Record("")))
        if key == "OBJECTDESIGNATOR":
            messages[-1].objects.append(Record("", {key: value.strip()}))
        else:
            messages[-1].header.put(key, value)
    return messages


def _from_xml(source: Source) -> Iterator[CdmFields]:
    messages = list(ccsds.parse_xml(source).iter("CDM"))
    if not messages:
        raise source.error("is XML, but holds no <cdm> element.")
    for number, root in enumerate(messages, 1):
        place = f"message {number}"
        header_parts = [*root.iter("HEADER"), *root.iter("RELATIVEMETADATADATA")]
        records = []
        for parts in [header_parts, *([segment] for segment in root.iter("SEGMENT"))]:
            records.append(record := ccsds.xml_record(parts, place))
            for comment in (found for part in parts for found in part.iter("COMMENT")):
                _put_comment(record, comment.text or "")
        yield CdmFields(records[0], records[1:])


def _from_flat(flat: Record) -> CdmFields:
    message = CdmFields(
        Record(flat.place, fault=flat.fault), [Record(flat.place), Record(flat.place)]
    )
    for key, value in flat.values.items():
        record = message.header
        if match := _FLAT_KEY.fullmatch(key):
            record, key = message.objects[int(match[1]) - 1], match[2]
        if key.endswith("UNIT"):
            record.units[key.removesuffix("UNIT")] = value.lower()
        elif key.startswith("COMMENT") and "=" in value:
            _put_comment(record, value)
        else:
            record.put(key, value)
    times = message.header.values
    for key in ("TCA", "CREATIONDATE"):
        fraction = times.get(key + "FRACTION", "")
        if fraction.isdigit() and re.search(r":\d\d:\d\d$", times.get(key, "")):
            times[key] += "." + fraction.zfill(3)  # a whole number of milliseconds
    return message
