"""A table packed small enough for a page, which unpacks it with assets/table.js."""

import base64
import gzip
import json
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitrisk.base.text import printable
from orbitrisk.result import Result

_DIGITS = 5
_MOST_ROWS = 250_000


class PackedTable(NamedTuple):
    text: str
    """JSON, gzipped, in base 64."""
    rows: int


def packed_table(rows: Result, most_characters: int) -> PackedTable:
    """As many of the first rows as fit."""
    count = min(len(rows), _MOST_ROWS)
    while True:
        columns = [{"name": name, **_packed(part)} for name, part in rows[:count].columns.items()]
        plain = json.dumps({"count": count, "columns": columns}, separators=(",", ":")).encode()
        text = base64.b64encode(gzip.compress(plain, 6, mtime=0)).decode()
        if len(text) <= most_characters or count <= 1:
            return PackedTable(text, count)
        count = int(0.95 * count * most_characters / len(text)) or 1


def _packed(column: NDArray[Any]) -> dict[str, Any]:
    """Each value is one or two whole numbers. In byte planes, those compress far better."""
    if column.dtype.kind == "f":
        known = np.isfinite(column)
        sizes = np.where(known & (np.abs(column) > 1e-300), np.abs(column), 1)
        powers = np.floor(np.log10(sizes)).astype(np.int64) - (_DIGITS - 1)
        digits = np.rint(np.where(known, column, 0) / 10.0**powers).astype(np.int64)
        return {
            "kind": "number",
            "digits": _planes(digits),
            "powers": _planes(np.where(known, powers, 0)),
            "known": _planes(known),
        }
    if column.dtype.kind == "M":
        known = ~np.isnat(column)
        times_ms = column.astype("datetime64[ms]").astype(np.int64)
        filler = times_ms[known][0] if known.any() else 0
        return {
            "kind": "time",
            "digits": _planes(np.where(known, times_ms, filler)),
            "known": _planes(known),
        }
    distinct, places = np.unique(
        column.astype(str) if column.dtype == object else column, return_inverse=True
    )
    # Labels are in order, so a place sorts as its label does. As text, long ids keep every digit.
    labels = [
        ("yes" if one else "no") if column.dtype == bool else printable(str(one))
        for one in distinct.tolist()
    ]
    kind = "whole" if column.dtype.kind in "iu" else "text"
    return {"kind": kind, "labels": labels, "digits": _planes(places)}


def _planes(values: NDArray[Any]) -> dict[str, Any]:
    least = int(values.min()) if len(values) else 0
    offsets = (values.astype(np.int64) - least).astype("<u8")
    width = (int(offsets.max(initial=0)).bit_length() + 7) // 8
    planes = offsets.view(np.uint8).reshape(-1, 8)[:, :width].T
    return {
        "least": least,
        "planes": [base64.b64encode(plane.tobytes()).decode() for plane in planes],
    }
