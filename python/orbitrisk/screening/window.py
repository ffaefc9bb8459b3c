"""The stretch of time that is screened."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from orbitrisk import timescales
from orbitrisk.arguments import DAY_S, DurationLike, Floats, TimeLike, Times, as_seconds, as_time
from orbitrisk.errors import InputError
from orbitrisk.formats.timestamps import format_time
from orbitrisk.screening.inputs import Inputs

_FRESH = np.timedelta64(7, "D")
_SPAN_RANGE_S = (1e-3, 3653 * DAY_S)


@dataclass(frozen=True)
class Window:
    start: np.datetime64
    span_s: float
    start_rule: str
    """Why it starts when it does."""

    def times(self, seconds: Floats | float) -> Times:
        """To the nearest microsecond."""
        return timescales.after(self.start, np.add(seconds, 5e-7)).astype("datetime64[us]")

    def text(self, seconds: float) -> str:
        return format_time(self.times(seconds).flat[0])

    def __str__(self) -> str:
        return f"{self.text(0)} to {self.text(self.span_s)}"


def choose_window(inputs: Inputs, start: TimeLike | None, span: DurationLike) -> Window:
    span_s = as_seconds(span, "span")
    if not _SPAN_RANGE_S[0] <= span_s <= _SPAN_RANGE_S[1]:
        raise InputError(f"span must be from 0.001s to 10y, not {span!r}")
    now = np.datetime64(dt.datetime.now(dt.UTC).replace(tzinfo=None, microsecond=0), "ns")
    if isinstance(start, str) and start.strip().lower() == "now":
        return Window(now, span_s, "now")
    if start is not None:
        return Window(as_time(start, "start"), span_s, "as given")

    tables = [one for number, one in inputs.ephemerides.items() if number in inputs.primary_ids]
    first = max((one.coverage.min() for one in tables or inputs.ephemerides.values()), default=None)
    if first is not None and not len(inputs.catalog):
        return Window(first, span_s, "when the ephemerides have all begun")
    median = inputs.catalog.median_epoch
    window = Window(median, span_s, "the catalog's median epoch, as the catalog is not fresh")
    if abs(now - median) <= _FRESH:
        window = Window(now, span_s, "now, as the catalog is fresh")
    if tables and first is not None and window.start < first <= window.start + _FRESH:
        return Window(first, span_s, "when the primary's ephemeris begins")
    return window
