"""The keyword arguments that every assessment takes."""

from dataclasses import dataclass
from typing import Any

from orbitrisk import _core
from orbitrisk.arguments import (
    DAY_S,
    DurationLike,
    as_choice,
    as_positive,
    as_seconds,
    as_threads,
    as_whole,
)
from orbitrisk.errors import InputError
from orbitrisk.probability.plane import core_region
from orbitrisk.simd import simd_level

METHODS = ("best", "foster", "curvilinear", "sampled", "monte-carlo")
_LONGEST_HALF_SPAN_S = 30 * DAY_S


@dataclass(frozen=True)
class Settings:
    method: str
    region: str
    half_span_s: float | None
    seed: int
    relative_error: float
    max_samples: int | None
    threads: int

    @classmethod
    def of(
        cls,
        method: str = "best",
        region: str = "circle",
        half_span: DurationLike | None = None,
        seed: int = 0,
        relative_error: float = 0.005,
        max_samples: int | None = None,
        threads: int | None = None,
    ) -> "Settings":
        simd_level()
        made = cls(
            as_choice(method, METHODS, "method"),
            as_choice(region, ("circle", "square"), "region"),
            None if half_span is None else as_seconds(half_span, "half_span"),
            as_whole(seed, "seed", 0),
            as_positive(relative_error, "relative_error"),
            None if max_samples is None else as_whole(max_samples, "max_samples", 2),
            as_threads(threads),
        )
        if not 1e-6 <= (made.half_span_s or 1) <= _LONGEST_HALF_SPAN_S:
            raise InputError(f"half_span must be at most 30d, not {half_span!r}")
        if (made.method, made.region) == ("monte-carlo", "square"):
            raise InputError("monte-carlo counts contacts of spheres; use --region circle")
        return made

    def to_core(self) -> _core.PcOptions:
        return _core.PcOptions(
            getattr(_core.PcMethod, self.method.replace("-", "_")),
            core_region(self.region),
            self.half_span_s,
            self.seed,
            self.relative_error,
            self.max_samples,
        )

    def describe(self) -> dict[str, Any]:
        """All that decides a result, which the threads do not."""
        return {name: value for name, value in vars(self).items() if name != "threads"}
