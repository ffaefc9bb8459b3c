"""From whatever a user gives, to the text of each file in it."""

import hashlib
import itertools
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np

from orbitrisk.base.arguments import DAY_S, as_list, is_table
from orbitrisk.base.errors import FileError, InputError, file_error
from orbitrisk.base.provenance import Origin
from orbitrisk.base.types import PathLike
from orbitrisk.formats.live.fetching import current_copy
from orbitrisk.formats.live.services import product_named
from orbitrisk.formats.source import Source, bytes_of, source_of, text_source
from orbitrisk.formats.unpacking import encoded, is_hidden, read_within_limit, unpacked
from orbitrisk.model.element_sets import ELEMENT_RANGES

_SATELLITE_KEYS = {
    "no_kozai": ("MEAN_MOTION", 1440 / math.tau),
    "ecco": ("ECCENTRICITY", 1),
    "inclo": ("INCLINATION", 360 / math.tau),
    "nodeo": ("RA_OF_ASC_NODE", 360 / math.tau),
    "argpo": ("ARG_OF_PERICENTER", 360 / math.tau),
    "mo": ("MEAN_ANOMALY", 360 / math.tau),
    "bstar": ("BSTAR", 1),
}
_UNIX_JULIAN_DATE = 2440587.5
# The columns of Catalog.to_pandas, so that its tables can be read back.
_OMM_KEYS = {"object": "NORAD_CAT_ID", "name": "OBJECT_NAME", "designator": "OBJECT_ID"} | dict(
    zip(ELEMENT_RANGES, (key for key, _ in _SATELLITE_KEYS.values()), strict=True)
)


def is_path(item: object) -> TypeGuard[PathLike]:
    return isinstance(item, str | os.PathLike)


def files_in(path: PathLike) -> list[PathLike]:
    """A folder's files at any depth, in order of name, without hidden ones."""
    if not os.path.isdir(path):
        return [path]
    folder = Path(path)
    found = (one for one in folder.rglob("*") if one.is_file())
    if not (visible := [str(one) for one in found if not is_hidden(one.relative_to(folder).parts)]):
        raise InputError(f"{path}: the folder holds no files")
    return [*sorted(visible)]


def given(items: Iterable[object], text: str | None) -> list[object]:
    """A reader's files and lists of files, and its `text`, as one list."""
    flat = [one for group in items for one in as_list(group)]
    if text is not None and not isinstance(text, str | bytes):
        raise InputError(f"text must be the content of a file, not {type(text).__name__}")
    return flat if text is None else [*flat, source_of(encoded(text), "<text>")]


def sources_in(items: Iterable[object], *, live: bool = False) -> Iterator[Source | FileError]:
    """A file that cannot be opened gives its error, so that the rest of a folder is still read."""
    for is_record, group in itertools.groupby(items, _is_record):
        for item in [list(group)] if is_record else group:
            if isinstance(item, Source):
                yield item
            elif isinstance(item, list):
                yield _as_json(item)
            elif live and (product := product_named(item)):
                yield current_copy(product)[0]
            else:
                for file in files_in(item) if is_path(item) else [item]:
                    yield from _members(file)


def sound_sources(items: Iterable[object], *, live: bool = False) -> Iterator[Source]:
    for one in sources_in(items, live=live):
        if isinstance(one, FileError):
            raise one
        yield one


def only_source(items: list[object], *, live: bool = False) -> Source:
    if not items:
        raise InputError("give a file, or `text`")
    first, *others = itertools.islice(sound_sources(items, live=live), 2)
    if others:
        raise InputError(f"one file is wanted, but there are {first.name} and {others[0].name}")
    return first


def content_of(file: Any) -> tuple[str, bytes]:
    if is_path(file):
        if "\n" in os.fspath(file):
            raise InputError(
                "a path has several lines; give a file's content to a reader as `text`"
            )
        return os.fspath(file), bytes_of(file)
    if not hasattr(file, "read"):
        raise InputError(f"expected the path of a file, or an open one, not {file!r:.200}")
    name = str(file.name) if is_path(getattr(file, "name", None)) and file.name else "<open file>"
    try:
        return name, read_within_limit(file, name)
    except FileError:
        raise
    except (OSError, ValueError, EOFError) as error:
        raise file_error(name, f"cannot be read: {error}.") from None


def _members(file: object) -> Iterator[Source | FileError]:
    """An archive's only file goes by the archive's name, and each of several by its own."""
    try:
        name, data = content_of(file)
        members = unpacked(data, name)
        first = list(itertools.islice(members, 2))
        if len(first) == 1:
            ((path, content),) = first
            yield text_source(content, Origin(name, hashlib.sha256(data).hexdigest()), path)
            return
        for path, content in itertools.chain(first, members):
            try:
                yield source_of(content, f"{name}/{path}")
            except FileError as error:
                yield error
    except FileError as error:
        yield error


def _is_record(item: object) -> bool:
    return isinstance(item, Mapping) or is_table(item) or _satrec_of(item) is not None


def _satrec_of(item: Any) -> Any:
    satrec = getattr(item, "model", item)
    return satrec if hasattr(type(satrec), "sgp4") else None


def _records(item: Any) -> list[Mapping[object, object]]:
    if is_table(item):
        rows: list[Mapping[object, object]] = (
            item.to_dicts() if hasattr(type(item), "to_dicts") else item.to_dict("records")
        )
        return rows
    if (satrec := _satrec_of(item)) is None:
        return [item]
    days = satrec.jdsatepoch - _UNIX_JULIAN_DATE
    epoch_us = round(days * DAY_S * 1e6) + round(satrec.jdsatepochF * DAY_S * 1e6)
    record: dict[object, object] = {
        "NORAD_CAT_ID": satrec.satnum,
        "OBJECT_NAME": getattr(item, "name", None),
        "OBJECT_ID": getattr(satrec, "intldesg", None),
        "EPOCH": np.datetime64(epoch_us, "us"),
        "EPHEMERIS_TYPE": getattr(satrec, "ephtype", None),
    }
    return [record | {key: getattr(satrec, name) * k for name, (key, k) in _SATELLITE_KEYS.items()}]


def _as_json(items: list[object]) -> Source:
    """Objects in memory go the way of a file, so that the same checks hold for them."""
    records = [
        {
            _OMM_KEYS.get(str(key), str(key)): text
            for key, value in record.items()
            if (text := str(value)) not in ("None", "nan", "NaT", "<NA>")
        }
        for item in items
        for record in _records(item)
    ]
    return source_of(json.dumps(records).encode(), "<records>")
