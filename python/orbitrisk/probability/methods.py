"""Runs a method on conjunctions, and says what it did and what it cannot vouch for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from orbitrisk import _core
from orbitrisk.probability.conjunctions import Conjunction, plane_risk
from orbitrisk.probability.plane import core_region
from orbitrisk.probability.settings import Settings
from orbitrisk.progress import Progress

SLOW_M_S = 10.0

# By the core's PcMethod and EncounterKind.
_CORE_METHODS = ("foster", "curvilinear", "sampled", "monte-carlo")
_PASSAGE, _REPEATED, _EXTENDED = range(3)
_KINDS = ("one brief pass", "several brief passes", "a slow or long encounter")
_WHY = {
    "curvilinear": "on which samples agree with the linearised integral",
    "sampled": "so collisions are sampled",
    "monte-carlo": "likely enough to count",
}


class _Estimate(NamedTuple):
    method: int
    kind: int
    pc: float
    pc_std: float
    pc_low: float
    pc_high: float
    samples: int
    half_span_s: float
    peak_time_s: float
    imprecise: bool
    unconverged: bool
    indefinite: bool
    position_only: bool


@dataclass
class Finding:
    """What the states and covariances alone tell. A missing number is NaN."""

    pc: float
    method: str
    reason: str
    pc_foster: float
    pc_max: float
    flags: dict[str, bool]
    pc_std: float = math.nan
    pc_low: float = math.nan
    pc_high: float = math.nan
    samples: int = 0
    half_span_s: float = math.nan
    peak_time_s: float = math.nan

    @property
    def raised_flags(self) -> tuple[str, ...]:
        return tuple([name for name, raised in self.flags.items() if raised])


def evaluate(
    conjunctions: Sequence[Conjunction], settings: Settings, progress: Progress = None
) -> list[Finding]:
    """Each finding is that of its conjunction alone, whatever others come with it."""
    region = core_region(settings.region)
    findings = [_in_the_plane(one, region) for one in conjunctions]
    if settings.method != "foster":
        approaches = [one.known for one in conjunctions]
        estimates = _core.estimate_pcs(approaches, settings.to_core(), settings.threads, progress)
        for one, finding, estimate in zip(conjunctions, findings, estimates, strict=True):
            if estimate is not None:
                _take_estimate(finding, _Estimate(*estimate), settings)
            elif not one.incomplete:
                finding.reason = "an object is not on an elliptical orbit, so only Foster applies"
                finding.flags["not_elliptical"] = True
    return findings


def _in_the_plane(one: Conjunction, region: _core.Region) -> Finding:
    plane = plane_risk(one.known, region)
    as_stated = plane_risk(one.stated, region) if one.placeholder else plane
    method, reason = "foster", "as asked"
    if incomplete := one.incomplete:
        method, reason = "maximum", "a covariance is missing, so this is the most that Pc can be"
    flags = {
        "covariance_missing": one.missing,
        "covariance_placeholder": one.placeholder,
        "covariance_repaired": plane.repaired and not incomplete,
        "dilution": plane.sigma_scale < 1 and not incomplete,
        "slow": 1000 * one.stated.speed_km_s < SLOW_M_S,
    }
    pc_foster = math.nan if one.missing else as_stated.pc
    return Finding(plane.pc, method, reason, pc_foster, plane.pc_max, flags)


def _take_estimate(finding: Finding, found: _Estimate, settings: Settings) -> None:
    finding.pc, finding.method = found.pc, _CORE_METHODS[found.method]
    finding.half_span_s, finding.peak_time_s = found.half_span_s, found.peak_time_s
    if found.samples:
        finding.samples, finding.pc_std = found.samples, found.pc_std
        finding.pc_low, finding.pc_high = found.pc_low, found.pc_high
    if found.pc == 0 and not found.samples:
        finding.reason = "a collision is so far out of reach that Pc counts as zero"
    elif settings.method == "best":
        finding.reason = f"{_KINDS[found.kind]}, {_WHY[finding.method]}"
    finding.flags["covariance_repaired"] |= found.indefinite
    finding.flags |= {
        "position_covariance_only": found.position_only,
        "repeated": found.kind == _REPEATED,
        "extended": found.kind == _EXTENDED,
        "span_assumed": found.kind != _PASSAGE and settings.half_span_s is None,
        "no_hits": found.samples > 0 and found.pc == 0,
        "imprecise": found.imprecise,
        "unconverged": found.unconverged,
    }
