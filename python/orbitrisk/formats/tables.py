"""Named columns written as CSV, JSON or Parquet."""

import csv
import json
import re
from collections.abc import Iterator, Mapping
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orbitrisk.errors import InputError
from orbitrisk.formats.timestamps import format_times

Columns: TypeAlias = Mapping[str, NDArray[Any]]

_ROWS_PER_CHUNK = 20_000
_FORMULA_STARTS = ("=", "+", "-", "@")
# Control characters, direction overrides, and the lone surrogates of undecodable file names.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """With every character that a terminal would act on spelled out."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def shown(value: object) -> str:
    """A plain value, for a person to read."""
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else printable(str(value))


def plain_values(column: NDArray[Any]) -> list[Any]:
    """As Python values: times as text, and None for what is missing."""
    if column.dtype.kind == "M":
        return [None if text == "NaT" else text for text in format_times(column)]
    if column.dtype.kind == "f":
        column = np.where(np.isfinite(column), column.astype(object), np.array(None))
    values: list[Any] = column.tolist()
    return values


def plain_rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    length = max(map(len, columns.values()), default=0)
    for start in range(0, length, _ROWS_PER_CHUNK):
        chunk = (plain_values(c[start : start + _ROWS_PER_CHUNK]) for c in columns.values())
        yield from zip(*chunk, strict=True)


def plain_records(columns: Columns) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in plain_rows(columns)]


def _spreadsheet_safe(text: str | None) -> str | None:
    """A leading apostrophe makes a spreadsheet keep as text what it would run as a formula."""
    if text is None:
        return None
    return "'" * text.lstrip().startswith(_FORMULA_STARTS) + printable(text)


def write_csv(columns: Columns, file: IO[str]) -> None:
    safe = dict(columns)
    for name, column in columns.items():
        if column.dtype.kind == "O":
            texts = {text: _spreadsheet_safe(text) for text in set(column)}
            safe[name] = np.array([texts[text] for text in column], object)
        elif column.dtype.kind == "b":
            safe[name] = np.where(column, "true", "false")
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(safe)
    writer.writerows(plain_rows(safe))


def write_json(columns: Columns, meta: Mapping[str, Any], file: IO[str]) -> None:
    file.write('{"rows": [')
    for number, row in enumerate(plain_rows(columns)):
        file.write(
            ("," if number else "") + "\n" + json.dumps(dict(zip(columns, row, strict=True)))
        )
    file.write(f'\n], "meta": {json.dumps(meta, allow_nan=False, indent=1)}}}\n')


def require_pyarrow() -> Any:
    try:
        import pyarrow.parquet
    except ImportError:
        raise InputError("Parquet needs pyarrow. Run: pip install pyarrow") from None
    return pyarrow


def write_parquet(columns: Columns, meta: Mapping[str, Any], file: IO[bytes]) -> None:
    arrow = require_pyarrow()
    types = {"M": arrow.timestamp("us", "UTC"), "O": arrow.string()}
    arrays = {
        name: arrow.array(column, types.get(column.dtype.kind), from_pandas=True)
        for name, column in columns.items()
    }
    arrow.parquet.write_table(arrow.table(arrays, metadata={"orbitrisk": json.dumps(meta)}), file)
