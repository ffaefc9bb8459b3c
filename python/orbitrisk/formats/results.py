"""Opens the results that `tables` saved."""

import contextlib
import csv
import json
import re
from collections.abc import Sequence
from typing import Any, TypeAlias, cast

import numpy as np

from orbitrisk.base.errors import FileError, file_error
from orbitrisk.base.meta import Meta
from orbitrisk.base.types import Column
from orbitrisk.formats import tables
from orbitrisk.formats.kinds import RESULT, Format
from orbitrisk.formats.source import Source

_Saved: TypeAlias = tuple[dict[str, Column], Meta]
_JSON = re.compile(r'\{\s*"rows"\s*:\s*\[')
# Where a file does not state the types, these hold users' text, whatever it looks like.
_TEXT_COLUMN = re.compile(
    r".*name|.*_(ephemeris|class|source)|file|flags|doubt|method"
    r"|message_id|originator|trajectory|burn_object"
)
_TIME_COLUMNS = (
    "tca",
    "created",
    "enters",
    "leaves",
    "start",
    "stop",
    "liftoff",
    "peak_liftoff",
    "window_open",
)
_FAULTS = (
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    AttributeError,
    OverflowError,
    RecursionError,
    csv.Error,
)


def _column(values: list[Any], dtype: str) -> Column:
    if dtype.startswith("datetime64"):
        values = [text.removesuffix("Z") if text else "NaT" for text in values]
    return np.array(values, dtype)


def _inferred(name: str, values: list[Any]) -> Column:
    kinds = set(map(type, values))
    if name in _TIME_COLUMNS and kinds.isdisjoint((int, float)):
        return _column(values, "datetime64[us]")
    if str in kinds or _TEXT_COLUMN.fullmatch(name):
        return _column(values, "object")
    return _column(values, "bool" if kinds == {bool} else "int64" if kinds == {int} else "float64")


def _read_json(source: Source) -> _Saved:
    try:
        saved = json.loads(source.text)
        if (version := int(saved.get("version", 1))) > tables.JSON_VERSION:
            raise source.error(f"has version {version}, which is too new. Upgrade orbitrisk.")
        rows = saved["rows"]
        types = saved.get("columns") or dict.fromkeys(rows[0] if rows else ())
        values = {name: [row[name] for row in rows] for name in types}
        return {
            name: _column(values[name], dtype) if dtype else _inferred(name, values[name])
            for name, dtype in types.items()
        }, cast(Meta, dict(saved["meta"]))
    except FileError:
        raise
    except KeyError as error:
        raise source.error(f"is not a whole result: {error} is missing.") from None
    except _FAULTS as error:
        raise source.error(f"is not a whole result ({error}). It may be cut short.") from None


def _cell_values(name: str, cells: Sequence[str]) -> list[Any]:
    with contextlib.suppress(ValueError):
        if not _TEXT_COLUMN.fullmatch(name):
            values = [json.loads(cell.lower() or "null") for cell in cells]
            if all(isinstance(value, int | float | None) for value in values):
                return values
    is_guarded = (
        cell[:1] == "'" and cell[1:].lstrip().startswith(tables.FORMULA_STARTS) for cell in cells
    )
    return [cell[guard:] for cell, guard in zip(cells, is_guarded, strict=True)]


def read_csv(source: Source) -> _Saved:
    """CSV has no metadata, and states no types."""
    try:
        rows = list(filter(None, csv.reader(source.lines())))
        if len(rows[0]) < 2 or any(len(row) != len(rows[0]) for row in rows):
            raise ValueError("it is no table with commas and rows of one length")
        columns = zip(*rows, strict=True)
        found = {name: _inferred(name, _cell_values(name, cells)) for name, *cells in columns}
    except _FAULTS as error:
        raise source.error(f"is not a whole result ({error}).") from None
    return found, Meta()


def read_parquet(data: bytes, name: str) -> _Saved:
    arrow = tables.require_pyarrow()
    try:
        table = arrow.parquet.read_table(arrow.BufferReader(data))
        meta: Meta = json.loads(table.schema.metadata[b"orbitrisk"])
    except (arrow.ArrowException, OSError, *_FAULTS) as error:
        raise file_error(name, f"is not a whole result ({error}).") from None
    return {name: table[name].to_numpy().copy() for name in table.column_names}, meta


def _is_json_result(source: Source) -> bool:
    return _JSON.match(source.head) is not None and '"meta"' in source.text


RESULT_JSON = Format("JSON", RESULT, _is_json_result, _read_json)
