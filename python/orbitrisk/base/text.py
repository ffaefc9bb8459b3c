"""Columns as plain values, and as text that a terminal shows as it is."""

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from orbitrisk.base.timestamps import format_times
from orbitrisk.base.types import Column

if TYPE_CHECKING:
    import pandas
Columns: TypeAlias = Mapping[str, Column]
_ROWS_PER_CHUNK = 20_000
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


def plain_values(column: Column) -> list[Any]:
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


def data_frame(columns: Columns) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas. Run: pip install pandas") from None
    return pandas.DataFrame(dict(columns))
