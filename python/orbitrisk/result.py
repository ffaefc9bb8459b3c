"""The one type of result: named columns, and how they came about."""

import codecs
import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Self, cast, overload

import numpy as np
from numpy.typing import NDArray

from orbitrisk.arguments import Bools, PathLike, Texts
from orbitrisk.errors import InputError
from orbitrisk.formats import atomic, tables
from orbitrisk.formats.html_table import html_table
from orbitrisk.totals import with_totals

_ENDINGS = (".csv", ".json", ".parquet")
_ROWS_SHOWN = 10


def flag_texts(flags: dict[str, Bools]) -> Texts:
    """For each row, the names of its flags with spaces between."""
    codes = sum(raised.astype(np.int64) << bit for bit, raised in enumerate(flags.values()))
    kinds, rows = np.unique(codes, return_inverse=True)
    texts = [" ".join(name for bit, name in enumerate(flags) if kind >> bit & 1) for kind in kinds]
    return np.array(texts, object)[rows]


def is_report(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


def check_output(path: PathLike, inputs: Iterable[str]) -> None:
    """Raises what `Result.write` would, before there is a result to lose."""
    path = Path(path)
    if is_report(path):
        raise InputError(f"{path}: a report is saved by orbitrisk.write_report(result, path)")
    if path.suffix.lower() not in _ENDINGS:
        raise InputError(
            f"{path}: the ending picks the format; use {', '.join(_ENDINGS)}, or for a report .html"
        )
    if path.suffix.lower() == ".parquet":
        tables.require_pyarrow()
    atomic.check_destination(path, inputs)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A table of NumPy columns. `result["miss_m"]` is a column; a mask or a slice picks rows.

    A missing number is NaN. `meta` holds the inputs, the settings, the warnings, and what was
    left out and why, as values that JSON can hold. Picking rows sums its totals again, and
    `meta["rows_found"]` still tells how many the analysis found.
    """

    columns: dict[str, NDArray[Any]]
    meta: dict[str, Any] = field(default_factory=dict)
    attachments: dict[str, NDArray[Any]] = field(default_factory=dict)
    """What goes with each row but fits no column, such as states. It is not written to files."""

    def __post_init__(self) -> None:
        if "analysis" in self.meta:
            self.meta.setdefault("rows_found", len(self))

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (self[row] for row in range(len(self)))

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any]) -> Self: ...
    def __getitem__(self, key: str | int | slice | NDArray[Any]) -> Any:
        if isinstance(key, str):
            if key not in self.columns:
                raise KeyError(f"no column {key!r}; there are {', '.join(self.columns)}")
            return self.columns[key]
        picked = {name: column[key] for name, column in self.columns.items()}
        if isinstance(key, int | np.integer):
            return picked
        attachments = {name: part[key] for name, part in self.attachments.items()}
        return type(self)(picked, with_totals(picked, self.meta), attachments)

    def __repr__(self) -> str:
        rows = tables.plain_rows(self[:_ROWS_SHOWN].columns)
        cells = [list(self.columns), *([tables.shown(value) for value in row] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        return "\n".join([*lines, f"[{self._caption}]"])

    def _repr_html_(self) -> str:
        warnings = self.meta.get("warnings", [])
        return html_table(self[:_ROWS_SHOWN].columns, self._caption, warnings[:_ROWS_SHOWN])

    @property
    def _caption(self) -> str:
        more = f", the first {_ROWS_SHOWN} shown" if len(self) > _ROWS_SHOWN else ""
        left_out = len(self.meta.get("left_out", ()))
        return f"{len(self):,} rows{more}" + f"; {left_out:,} left out, see meta" * bool(left_out)

    @property
    def _input_files(self) -> list[str]:
        """Those that were refused too."""
        entries = [*self.meta.get("inputs", ()), *self.meta.get("left_out", ())]
        return [entry["file"] for entry in entries if "file" in entry]

    def to_pandas(self) -> Any:
        """A DataFrame, with `meta` as its `attrs`. Times are UTC, without a zone."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas. Run: pip install pandas") from None
        frame = pandas.DataFrame(self.columns)
        frame.attrs = self.meta
        return frame

    def to_csv(self) -> str:
        tables.write_csv(self.columns, text := io.StringIO())
        return text.getvalue()

    def to_json(self) -> str:
        tables.write_json(self.columns, self.meta, text := io.StringIO())
        return text.getvalue()

    def write(self, path: PathLike) -> None:
        """Save as CSV, JSON or Parquet, by the ending. A failure leaves an earlier file whole."""
        check_output(path, self._input_files)
        ending = Path(path).suffix.lower()
        with atomic.replacing(Path(path)) as file:
            text = cast(IO[str], codecs.getwriter("utf-8")(file))
            if ending == ".csv":
                tables.write_csv(self.columns, text)
            elif ending == ".json":
                tables.write_json(self.columns, self.meta, text)
            else:
                tables.write_parquet(self.columns, self.meta, file)
