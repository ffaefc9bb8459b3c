"""Arrays, and what other libraries' objects must offer. None of those libraries is imported."""

import datetime as dt
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor as PoolExecutor
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]
Times: TypeAlias = NDArray[np.datetime64]
PathLike: TypeAlias = str | os.PathLike[str]
Column: TypeAlias = NDArray[Any]
"""Of a result: numbers, times or text, as its name tells."""
Progress: TypeAlias = Callable[[float], object] | None
"""Called now and then with the fraction done."""


class OpenFile(Protocol):
    def read(self, size: int, /) -> str | bytes: ...


class Table(Protocol):
    """A DataFrame, of pandas or Polars."""

    @property
    def columns(self) -> object: ...
    @property
    def dtypes(self) -> object: ...


class Satrec(Protocol):
    """Of the `sgp4` package."""

    @property
    def no_kozai(self) -> float: ...


class SkyfieldSatellite(Protocol):
    @property
    def model(self) -> Satrec: ...


class LibraryTime(Protocol):
    """A time of Astropy or Skyfield, or an array of them."""

    @property
    def tai(self) -> object: ...


class Quantity(Protocol):
    """Astropy's quantity or time difference."""

    @property
    def to_value(self) -> object: ...


class Array(Protocol):
    def __array__(self) -> object: ...


class DaskClient(Protocol):
    @property
    def scheduler_info(self) -> object: ...


Executor: TypeAlias = PoolExecutor | DaskClient
FileLike: TypeAlias = PathLike | OpenFile
TimeLike: TypeAlias = str | dt.date | np.datetime64 | LibraryTime
TimesLike: TypeAlias = TimeLike | Array | Sequence["TimesLike"]
DurationLike: TypeAlias = str | dt.timedelta | np.timedelta64 | Quantity
Id: TypeAlias = int | np.integer
