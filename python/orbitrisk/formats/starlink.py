"""The operator ephemeris format that SpaceX publishes for Starlink (Modified ITC)."""

import re
from pathlib import PurePath

from orbitrisk.formats.ephemeris_values import ephemerides_of
from orbitrisk.formats.kinds import EPHEMERIDES, Format
from orbitrisk.formats.source import Source
from orbitrisk.formats.state_tables import (
    COVARIANCE_TERMS,
    CovarianceRow,
    StateTable,
    numbers_in,
    time_in,
)
from orbitrisk.model.ephemeris import Ephemeris

_TIME = re.compile(r"(\d{4}|\d\d)(\d{3})(\d\d)(\d\d)(\d\d[.,]\d*)", re.ASCII)
_HEADER = re.compile(r"^[ \t]*ephemeris_start\s*:", re.IGNORECASE | re.MULTILINE)
_STOP = re.compile(r"ephemeris_stop\s*:\s*(\S+ [\d:.]+)", re.IGNORECASE)
_COVARIANCE_FRAME = re.compile(r"^[ \t]*([A-Z][A-Z0-9]{2,6})[ \t]*$", re.IGNORECASE | re.MULTILINE)
_FIRST_STATE = re.compile(r"^[ \t]*\d{11,13}[.,]\d*[ \t]", re.MULTILINE)
_FRAME_NAMES = r"MEME|TEME|ITR[FS]\d*|ECEF|ECR|EFG|TDR|TOD|MOD|GCRF|ICRF|EME2000|J2000|J2K"
_FILE_NAME = re.compile(
    rf"(?<![A-Z])(?P<frame>{_FRAME_NAMES})_((?P<id>\d+)_(?P<name>[^_]+)_)?", re.IGNORECASE
)


def _read(source: Source) -> list[Ephemeris]:
    first_state = _FIRST_STATE.search(source.text)
    if first_state is None:
        raise source.error("has a header and no states. Fetch it again.")
    header = source.text[: first_state.start()]
    frames = _COVARIANCE_FRAME.findall(header)
    stop = _STOP.search(header)

    # The content says neither which satellite it is, nor in which frame. The file's name does.
    file_name = PurePath(source.name)
    matches = [
        one
        for name in (PurePath(source.inner_name).name, file_name.name)
        for one in _FILE_NAME.finditer(name)
        if one["id"] or not one.start()
    ]
    named = matches[0].groupdict("") if matches else {}
    table = StateTable(
        place="header",
        name=named.get("name") or file_name.stem,
        object_id=named.get("id", ""),
        frame=named.get("frame", "EME2000"),
        frame_is_assumed=not named,
        time_scale="UTC",
        stated_stop=time_in(source, "header", stop[1]) if stop else None,
    )
    for place, words, terms in _records(source, header):
        table.add_state(source, place, _iso_time(words[0]), words[1:])
        if len(terms) not in (0, COVARIANCE_TERMS):
            raise source.error(
                f"the state's covariance has {len(terms)} numbers, not {COVARIANCE_TERMS}. "
                "The file may have been cut short.",
                place,
            )
        if terms:
            frame = frames[-1] if frames else "UVW"
            table.covariances.append(
                CovarianceRow(table.times[-1], frame, numbers_in(source, place, terms))
            )
    return ephemerides_of(source, [table])


def _records(source: Source, header: str) -> list[tuple[str, list[str], list[str]]]:
    """Each state's place and words, and the covariance terms below it."""
    records: list[tuple[str, list[str], list[str]]] = []
    skipped = header.count("\n")
    for number, line in enumerate(source.lines()[skipped:], skipped + 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        if _TIME.fullmatch(words[0]) and len(words) == 7:
            records.append((f"line {number}", words, []))
        elif _TIME.fullmatch(words[0]) or not records:
            raise source.error(
                "a state must be a time and 6 numbers. Correct it.", f"line {number}"
            )
        else:
            records[-1][2].extend(words)
    return records


def _iso_time(packed: str) -> str:
    iso = _TIME.sub(r"\1-\2T\3:\4:\5", packed)
    return iso if iso[4] == "-" else "20" + iso


MODIFIED_ITC = Format("Starlink's", EPHEMERIDES, lambda source: _HEADER.search(source.head), _read)
