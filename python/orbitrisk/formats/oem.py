"""CCSDS orbit ephemeris messages, as KVN and XML."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from orbitrisk.base.fields import is_blank
from orbitrisk.base.timestamps import Timestamp
from orbitrisk.formats import ccsds
from orbitrisk.formats.ccsds import KvnLine
from orbitrisk.formats.ephemeris_values import ephemerides_of
from orbitrisk.formats.kinds import EPHEMERIDES, Format
from orbitrisk.formats.records import Record, keyword
from orbitrisk.formats.source import Source
from orbitrisk.formats.state_tables import (
    COVARIANCE_TERMS,
    CovarianceRow,
    StateTable,
    numbers_in,
    time_in,
)

_AXES = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_COVARIANCE_NAMES = [f"C{row}_{column}" for k, row in enumerate(_AXES) for column in _AXES[: k + 1]]
_KVN = re.compile(r"^[ \t]*CCSDS_OEM_VERS\s*=", re.IGNORECASE | re.MULTILINE)
_XML = re.compile(r"<(\w+:)?oem\b", re.IGNORECASE)
_NUMBER_START = re.compile(r"[-+.\d]")


def _is_oem(source: Source) -> bool:
    return (_XML if ccsds.is_xml(source) else _KVN).search(source.head) is not None


def parse_oem(source: Source) -> list[StateTable]:
    return list(_xml_tables(source) if ccsds.is_xml(source) else _kvn_tables(source))


def _required(source: Source, record: Record, name: str) -> str:
    if keyword(name) not in record.values:
        raise source.error(f"{name} is missing. Add it.", record.place)
    return record.values[keyword(name)]


def _empty_table(source: Source, metadata: Record) -> StateTable:
    centre = _required(source, metadata, "CENTER_NAME")
    if keyword(centre) != "EARTH":
        raise source.error(
            f"CENTER_NAME is {centre!r}, and only orbits of the Earth can be screened. "
            "Export the ephemeris about the Earth's centre.",
            metadata.place,
        )

    def time(key: str) -> Timestamp | None:
        text = metadata.values.get(key, "")
        return None if is_blank(text) else time_in(source, metadata.place, text)

    return StateTable(
        place=metadata.place,
        name=metadata.values.get("OBJECTNAME", ""),
        object_id=metadata.values.get("OBJECTID", ""),
        frame=_required(source, metadata, "REF_FRAME"),
        time_scale=_required(source, metadata, "TIME_SYSTEM").upper(),
        usable_start=time("USEABLESTARTTIME") or time("USABLESTARTTIME"),
        usable_stop=time("USEABLESTOPTIME") or time("USABLESTOPTIME"),
        stated_stop=time("STOPTIME"),
        frame_epoch=time("REFFRAMEEPOCH"),
    )


def _add_covariance(source: Source, table: StateTable, record: Record, terms: list[str]) -> None:
    if len(terms) != COVARIANCE_TERMS:
        raise source.error(
            f"the covariance has {len(terms)} numbers. It needs the {COVARIANCE_TERMS} of "
            "its lower triangle.",
            record.place,
        )
    table.covariances.append(
        CovarianceRow(
            time_in(source, record.place, _required(source, record, "EPOCH")),
            record.values.get("COVREFFRAME", table.frame),
            numbers_in(source, record.place, terms),
        )
    )


def _xml_tables(source: Source) -> Iterator[StateTable]:
    for number, segment in enumerate(ccsds.parse_xml(source).iter("SEGMENT"), 1):
        place = f"segment {number}"
        metadata = next(segment.iter("METADATA"), Element(""))
        table = _empty_table(source, ccsds.xml_record([metadata], place))
        for row, element in enumerate(segment.iter("STATEVECTOR"), 1):
            record = _in_km(source, ccsds.xml_record([element], f"{place}, state {row}"))
            time, *numbers = (_required(source, record, name) for name in ("EPOCH", *_AXES))
            table.add_state(source, record.place, time, numbers)
        for row, element in enumerate(segment.iter("COVARIANCEMATRIX"), 1):
            record = _in_km(source, ccsds.xml_record([element], f"{place}, covariance {row}"))
            terms = [_required(source, record, name) for name in _COVARIANCE_NAMES]
            _add_covariance(source, table, record, terms)
        yield table


def _in_km(source: Source, record: Record) -> Record:
    for unit in record.units.values():
        if not unit.startswith("km"):
            raise source.error(f"a value is in {unit!r}. The standard has km and s.", record.place)
    return record


def _kvn_tables(source: Source) -> Iterator[StateTable]:
    table = None
    lines = ccsds.kvn_lines(source)
    for line in lines:
        marker = "" if line.key else line.value.upper()
        if marker == "META_START":
            if table is not None:
                yield table
            metadata = Record(line.place)
            for entry in _block(source, lines, line, "META_STOP"):
                metadata.put(entry.key, entry.value)
            table = _empty_table(source, metadata)
        elif line.key or (table is None and not _NUMBER_START.match(line.value)):
            continue  # a message's header, or a title above it
        elif table is None:
            raise source.error("data come before META_START. Add the metadata.", line.place)
        elif marker == "COVARIANCE_START":
            _read_kvn_covariances(source, table, _block(source, lines, line, "COVARIANCE_STOP"))
        else:
            _read_kvn_state(source, table, line)
    if table is not None:
        yield table


def _block(
    source: Source, lines: Iterator[KvnLine], opening: KvnLine, end: str
) -> Iterator[KvnLine]:
    for line in lines:
        if not line.key and line.value.upper() == end:
            return
        if not line.key and line.value.upper() == "META_START":
            break
        yield line
    raise source.error(f"{end} is missing. The file may have been cut short.", opening.place)


def _read_kvn_state(source: Source, table: StateTable, line: KvnLine) -> None:
    time, *numbers = line.value.split()
    if numbers and ":" in numbers[0]:
        time += " " + numbers.pop(0)
    if len(numbers) not in (6, 9):
        raise source.error(
            f"a state is a time and 6 or 9 numbers, but {line.value[:40]!r} has {len(numbers)}. "
            "The line may have been cut short.",
            line.place,
        )
    table.add_state(source, line.place, time, numbers[:6])


def _read_kvn_covariances(source: Source, table: StateTable, lines: Iterator[KvnLine]) -> None:
    matrices: list[tuple[Record, list[str]]] = []
    for line in lines:
        if line.key == "EPOCH" or not matrices:
            matrices.append((Record(line.place), []))
        record, terms = matrices[-1]
        if line.key:
            record.put(line.key, line.value)
        else:
            terms += line.value.split()
    for record, terms in matrices:
        _add_covariance(source, table, record, terms)


OEM = Format(
    "OEM (KVN, XML)", EPHEMERIDES, _is_oem, lambda source: ephemerides_of(source, parse_oem(source))
)
