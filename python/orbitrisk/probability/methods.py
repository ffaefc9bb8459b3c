"""Runs a method on conjunctions, and says what it did and what it cannot vouch for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core
from orbitrisk.arguments import (
    DAY_S,
    Bools,
    DurationLike,
    as_choice,
    as_positive,
    as_seconds,
    as_threads,
    as_whole,
)
from orbitrisk.errors import InputError
from orbitrisk.probability.conjunctions import Conjunctions
from orbitrisk.probability.plane import core_region
from orbitrisk.simd import simd_level

METHODS = ("best", "foster", "curvilinear", "sampled", "monte-carlo")

_SLOW_M_S = 10.0
_LONGEST_HALF_SPAN_S = 30 * DAY_S
# By the core's PcMethod and EncounterKind.
_CORE_METHODS = np.array(["foster", "curvilinear", "sampled", "monte-carlo"], object)
_PASSAGE, _REPEATED, _EXTENDED = range(3)
_KINDS = ("one brief pass", "several brief passes", "a slow or long encounter")
_WHY = {
    "curvilinear": "on which samples agree with the linearised integral",
    "sampled": "so collisions are sampled",
    "monte-carlo": "likely enough to count",
}


@dataclass(frozen=True)
class Settings:
    """The keyword arguments that every assessment takes."""

    method: str = "best"
    region: str = "circle"
    half_span: DurationLike | None = None
    seed: int = 0
    relative_error: float = 0.005
    max_samples: int | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        simd_level()
        object.__setattr__(self, "method", as_choice(self.method, METHODS, "method"))
        object.__setattr__(self, "region", core_region(self.region).name)
        object.__setattr__(self, "threads", as_threads(self.threads))
        as_whole(self.seed, "seed", 0)
        as_positive(self.relative_error, "relative_error")
        if self.max_samples is not None:
            as_whole(self.max_samples, "max_samples", 2)
        if not 1e-6 <= (self.half_span_s or 1) <= _LONGEST_HALF_SPAN_S:
            raise InputError(f"half_span must be at most 30d, not {self.half_span!r}")
        if (self.method, self.region) == ("monte-carlo", "square"):
            raise InputError("monte-carlo counts contacts of spheres; use --region circle")

    @property
    def half_span_s(self) -> float | None:
        return None if self.half_span is None else as_seconds(self.half_span, "half_span")

    def to_core(self) -> _core.PcOptions:
        method = getattr(_core.PcMethod, self.method.replace("-", "_"))
        return _core.PcOptions(
            method,
            core_region(self.region),
            self.half_span_s,
            self.seed,
            self.relative_error,
            self.max_samples,
        )

    def describe(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "region": self.region,
            "half_span_s": self.half_span_s,
            "seed": int(self.seed),
            "relative_error": float(self.relative_error),
            "max_samples": self.max_samples and int(self.max_samples),
        }


def plane_risks(
    conjunctions: Conjunctions, region: str, threads: int | None
) -> dict[str, NDArray[Any]]:
    return _core.approach_risks(*conjunctions, core_region(region), False, as_threads(threads))


def evaluate(
    stated: Conjunctions, settings: Settings, progress: Callable[[float], object] | None = None
) -> tuple[dict[str, NDArray[Any]], dict[str, Bools]]:
    """The probability columns, and the flags."""
    known = stated.without_placeholders()
    incomplete = known.missing[:, 0] | known.missing[:, 1]
    plane = plane_risks(known, settings.region, settings.threads)
    as_stated = (
        plane_risks(stated, settings.region, settings.threads)
        if stated.placeholders.any()
        else plane
    )
    count = len(incomplete)
    nothing = np.full(count, np.nan)
    columns = {
        "pc": np.exp(plane["log_pc"]),
        "method": np.where(incomplete, "maximum", "foster").astype(object),
        "pc_std": nothing,
        "pc_foster": np.where(stated.missing.any(axis=1), np.nan, np.exp(as_stated["log_pc"])),
        "pc_max": plane["pc_max"],
        "pc_low": nothing,
        "pc_high": nothing,
        "samples": np.zeros(count, np.int64),
        "half_span_s": nothing,
        "peak_time_s": nothing,
        "reason": np.where(
            incomplete, "a covariance is missing, so this is the most that Pc can be", "as asked"
        ).astype(object),
    }
    flags = {
        "covariance_missing": stated.missing.any(axis=1),
        "covariance_placeholder": stated.placeholders.any(axis=1),
        "covariance_repaired": plane["repaired"] & ~incomplete,
        "dilution": (plane["sigma_scale"] < 1) & ~incomplete,
        "slow": stated.speed_m_s < _SLOW_M_S,
    }
    if settings.method != "foster":
        found = _core.estimate_pcs(
            *known, settings.to_core(), as_threads(settings.threads), progress
        )
        _take_estimates(found, incomplete, settings, columns, flags)
    return columns, flags


def _take_estimates(
    found: dict[str, NDArray[Any]],
    incomplete: Bools,
    settings: Settings,
    columns: dict[str, NDArray[Any]],
    flags: dict[str, Bools],
) -> None:
    done = np.isfinite(found["pc"])
    methods = _CORE_METHODS[found["method"]]
    for name in ("pc", "samples", "half_span_s", "peak_time_s"):
        columns[name] = np.where(done, found[name], columns[name])
    for name in ("pc_std", "pc_low", "pc_high"):
        columns[name] = np.where(found["samples"] > 0, found[name], np.nan)
    columns["method"] = np.where(done, methods, columns["method"])
    for row in np.flatnonzero(~incomplete):
        if not done[row]:
            columns["reason"][row] = (
                "an object is not on an elliptical orbit, so only Foster applies"
            )
        elif found["pc"][row] == 0 and found["samples"][row] == 0:
            columns["reason"][row] = "a collision is so far out of reach that Pc counts as zero"
        elif settings.method == "best":
            columns["reason"][row] = f"{_KINDS[found['kind'][row]]}, {_WHY[methods[row]]}"

    flags["covariance_repaired"] |= found["indefinite"]
    flags |= {
        "position_covariance_only": found["position_only"],
        "not_elliptical": ~done & ~incomplete,
        "repeated": found["kind"] == _REPEATED,
        "extended": found["kind"] == _EXTENDED,
        "span_assumed": (found["kind"] != _PASSAGE) & (settings.half_span is None),
        "no_hits": (found["samples"] > 0) & (found["pc"] == 0),
        "imprecise": found["imprecise"],
        "unconverged": found["unconverged"],
    }
