"""Checks and conversions for the arguments that many functions share."""

import datetime as dt
import math
import operator
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.base.errors import InputError
from orbitrisk.base.timestamps import YEARS, parse_timestamp
from orbitrisk.base.types import DurationLike, Floats, TimeLike, Times, TimesLike
from orbitrisk.base.units import in_unit, unit_of

DAY_S = 86400.0
YEAR_DAYS = 365.25
YEAR_S = YEAR_DAYS * DAY_S
_UNIT_S = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": DAY_S, "y": YEAR_S}
_LARGEST = 1e30
_LARGEST_SIGMA_M = 1e6
_DURATION = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(s|min|h|d|y)\s*", re.IGNORECASE | re.ASCII)


def as_times(times: TimesLike, name: str) -> Times:
    """UTC times in nanoseconds, from datetime64, datetime or text; in the shape given."""
    array = np.asarray(_without_library(times, name))
    if array.dtype.kind != "M":
        values = [_as_datetime64(value, name) for value in array.ravel().astype(object)]
        _check_years(np.array([value.astype("datetime64[D]") for value in values], "M8[D]"), name)
        return np.array(values, "datetime64[ns]").reshape(array.shape)
    _check_years(array, name)
    return array.astype("datetime64[ns]")


def _without_library(times: Any, name: str) -> Any:
    """The times of Astropy and Skyfield, in UTC."""
    if isinstance(times, list | tuple):
        return [_without_library(one, name) for one in times]
    try:
        if hasattr(type(times), "jd1"):
            return times.utc.datetime64
    except (AttributeError, ValueError) as error:
        raise InputError(f"{name} cannot be taken as UTC: {error}") from None
    return times.utc_datetime() if hasattr(type(times), "utc_datetime") else times


def as_time(time: TimeLike, name: str) -> np.datetime64:
    times = as_times(time, name)
    if times.ndim:
        raise InputError(f"{name} must be one time")
    return times.flat[0]


def _check_years(times: Times, name: str) -> None:
    if np.isnat(times).any():
        raise InputError(f"{name} holds NaT, which is not a time")
    years = times.astype("datetime64[Y]").astype(np.int64) + 1970
    if ((years < YEARS[0]) | (years > YEARS[-1])).any():
        raise InputError(f"{name} must be in the years {YEARS[0]} to {YEARS[-1]}")


def _as_datetime64(value: object, name: str) -> np.datetime64:
    if isinstance(value, str):
        try:
            return np.datetime64(parse_timestamp(value, need_seconds=False).nanoseconds, "ns")
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
    if to_utc := getattr(value, "to_datetime64", None):  # pandas, which has nanoseconds
        value = to_utc()
    if isinstance(value, dt.datetime) and value.tzinfo is not None:
        value = value.astimezone(dt.UTC).replace(tzinfo=None)
    if isinstance(value, dt.date | np.datetime64):
        return np.datetime64(value)
    raise InputError(f"{name} must be a time such as '2025-04-16T12:00', not {value!r}")


def as_seconds(duration: DurationLike, name: str, *, zero: bool = False) -> float:
    """A positive duration, or `zero` if that is allowed."""
    if isinstance(duration, dt.timedelta):
        seconds = duration.total_seconds()
    elif isinstance(duration, np.timedelta64) and duration.dtype.str[3:] not in ("", "[Y]", "[M]"):
        seconds = float(duration / np.timedelta64(1, "s"))
    elif isinstance(duration, str) and (match := _DURATION.fullmatch(duration)):
        seconds = float(match[1]) * _UNIT_S[match[2].lower()]
    elif hasattr(type(duration), "jd1") and hasattr(duration, "sec"):  # Astropy's TimeDelta
        seconds = float(duration.sec)
    elif unit_of(duration) is not None:
        seconds = float(as_floats(in_unit(duration, name, "s"), name).reshape(()))
    else:
        raise InputError(f"{name} must be like 90s, 30min, 24h, 7d or 10y, not {duration!r}")
    if not (seconds > 0 or (zero and seconds == 0)):
        raise InputError(f"{name} must be longer than zero, not {duration!r}")
    return seconds


def as_positive(value: Any, name: str, most: float = _LARGEST) -> float:
    plain = in_unit(value, name)
    try:
        number = float(plain)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 < number < math.inf:
        raise InputError(f"{name} must be a positive number, not {value!r}")
    # Only a probability has reason to be tiny. A size would overflow once it is squared.
    least = 0 if "pc" in name or "threshold" in name else 1 / _LARGEST
    if not least <= number <= most:
        rule = f"at most {most:g}" if number > most else f"at least {least:g}"
        raise InputError(f"{name} must be {rule}, not {value!r}")
    return number


def as_sigma_m(value: Any) -> float | None:
    """An error so large would spread any Pc to nothing, and so call every pass safe."""
    return None if value is None else as_positive(value, "sigma_m", _LARGEST_SIGMA_M)


def as_optional(value: Any, name: str) -> float | None:
    """A positive number, or None."""
    return None if value is None else as_positive(value, name)


def as_whole(value: Any, name: str, least: int, most: int = 2**63) -> int:
    if not isinstance(value, int | np.integer) or not least <= value <= most:
        rule = f"from {least} to {most}" if most < 2**63 else f"of {least} or more"
        raise InputError(f"{name} must be a whole number {rule}, not {value!r}")
    return operator.index(value)


def as_choice(value: Any, choices: Iterable[str], name: str) -> str:
    text = str(value).lower().replace("_", "-")
    if text not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; not {value!r}")
    return text


def broadcast_shape(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"the shapes do not broadcast together: {listed}") from None


def as_threads(threads: int | None) -> int:
    """By default, the cores that this process may use."""
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    return as_whole(threads, "threads", 1, 4096)


def as_reals(values: ArrayLike, name: str) -> Floats:
    """With NaN for a masked value. A plain cast would drop a mask, a unit or an imaginary part."""
    values = in_unit(values, name)
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError
        array = array.astype(np.float64, copy=not array.flags.aligned)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number or an array of them") from None
    mask = getattr(values, "mask", False) if isinstance(values, np.ndarray) else False
    return array if mask is False else np.where(mask, np.nan, array)


def as_floats(
    values: ArrayLike, name: str, *, above: float | None = None, least: float | None = None
) -> Floats:
    """Finite numbers. An error names the first row that is not, or is out of range."""
    array = as_reals(values, name)
    good, rule = np.isfinite(array), "finite"
    if above is not None:
        good, rule = good & (array > above), f"finite and above {above:g}"
    if least is not None:
        good, rule = good & (array >= least), f"finite and at least {least:g}"
    if not good.all():
        index = tuple(np.argwhere(~np.atleast_1d(good))[0])
        where = f" in row {index[0]}" if array.ndim else ""
        raise InputError(f"{name} must be {rule}, but is {np.atleast_1d(array)[index]}{where}")
    return array


def as_list(value: Any) -> list[Any]:
    """One item or many, as a list."""
    if value is None:
        return []
    single = isinstance(value, str | bytes | Mapping) or hasattr(value, "read") or is_table(value)
    return list(value) if isinstance(value, Iterable) and not single else [value]


def is_table(value: object) -> bool:
    """A DataFrame, of pandas or Polars."""
    return hasattr(type(value), "columns") and hasattr(type(value), "to_dict")
