"""A launch window, and the intervals of it that are closed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from orbitrisk.astro import timescales
from orbitrisk.base.arguments import DAY_S, as_seconds, as_time
from orbitrisk.base.errors import InputError, LimitError
from orbitrisk.base.meta import Closure, Meta
from orbitrisk.base.spans import Span, united
from orbitrisk.base.types import Bools, DurationLike, Floats, TimeLike
from orbitrisk.engine.window import Window

_MOST_LIFTOFFS = 100_000


@dataclass(frozen=True)
class LaunchWindow(Window):
    step_s: float = 60.0
    padding_s: float = 0.0

    @classmethod
    def of(
        cls,
        window_open: TimeLike,
        window_close: TimeLike,
        step: DurationLike,
        padding: DurationLike,
    ) -> "LaunchWindow":
        start = as_time(window_open, "window_open")
        span_s = float(timescales.seconds_between(start, as_time(window_close, "window_close")))
        if span_s < 0:
            raise InputError("the window closes before it opens")
        if span_s > DAY_S:
            raise InputError(f"a window may last a day, not {span_s / 3600:.4g} h; split it")
        step_s = as_seconds(step, "step")
        if span_s / step_s > _MOST_LIFTOFFS:
            raise LimitError(
                f"the step gives more than {_MOST_LIFTOFFS:,} liftoff times; lengthen it"
            )
        return cls(start, span_s, "as given", step_s, as_seconds(padding, "padding", zero=True))

    def liftoffs_s(self) -> Floats:
        """Both ends are included."""
        return np.append(
            self.step_s * np.arange(math.ceil(self.span_s / self.step_s - 1e-9)), self.span_s
        )

    def rows_of(self, delays_s: Floats) -> np.ndarray[Any, np.dtype[np.intp]]:
        """A row stands for the liftoffs that are nearer to it than to any other."""
        listed_s = self.liftoffs_s()
        return np.searchsorted((listed_s[1:] + listed_s[:-1]) / 2, delays_s)

    def padded(self, spans: Iterable[Span]) -> list[Span]:
        return united(
            (max(a - self.padding_s, 0), min(b + self.padding_s, self.span_s)) for a, b in spans
        )

    def touched(self, spans: Iterable[Span]) -> Bools:
        closed = np.zeros(len(self.liftoffs_s()), bool)
        for start_s, stop_s in spans:
            first, last = self.rows_of(np.array([start_s, stop_s + 1e-6]))
            closed[first : last + 1] = True
        return closed

    def described(self, span: Span) -> Closure:
        return {
            "start": self.text(span[0]),
            "stop": self.text(span[1]),
            "duration_s": span[1] - span[0],
        }

    def settings(self) -> dict[str, Any]:
        return {
            "window_open": self.text(0),
            "window_close": self.text(self.span_s),
            "padding_s": self.padding_s,
        }


def with_verdict(meta: Meta, doubts: list[str]) -> Meta:
    """`closed` if any liftoff is. A window is `open` only with nothing in doubt or warned of."""
    if others := [text for text in meta["warnings"] if text not in doubts]:
        doubts = [*doubts, f"see the {'warning' if len(others) == 1 else 'warnings'}"]
    verdict = "closed" if meta["closures"] else "unknown" if doubts else "open"
    return meta | {"verdict": verdict, "doubts": doubts}


def grid_s(span: Span, longest_step_s: float) -> Floats:
    """Even steps from end to end."""
    return np.linspace(*span, math.ceil((span[1] - span[0]) / longest_step_s) + 1)


def closed_spans(delays_s: Floats, closed: Bools) -> list[Span]:
    """Each closed liftoff reaches to its neighbours, so a span is never too short."""
    last = len(delays_s) - 1
    return united(
        (delays_s[max(k - 1, 0)], delays_s[min(k + 1, last)])
        for k in np.flatnonzero(closed).tolist()
    )
