"""The probability of one conjunction message, beside what the message itself says."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from orbitrisk import _core
from orbitrisk.arguments import PathLike
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_reading import read_cdm
from orbitrisk.probability.conjunctions import Conjunction, plane_risk
from orbitrisk.probability.methods import Finding, evaluate
from orbitrisk.probability.settings import Settings
from orbitrisk.progress import Progress

RED_PC = 1e-4
YELLOW_PC = 1e-7
_MISMATCH = 1.5
_NEGLIGIBLE_PC = 1e-12


class Assessment(NamedTuple):
    """One message's row. The fields are the columns of `assess_all`; a missing number is NaN."""

    pc: float
    method: str
    reason: str
    level: str
    flags: tuple[str, ...]
    pc_std: float
    pc_low: float
    pc_high: float
    pc_foster: float
    pc_max: float
    pc_reported: float
    miss_m: float
    speed_m_s: float
    hbr_m: float
    hbr_source: str
    samples: int
    half_span_s: float
    peak_time_s: float


def assess(cdm: Cdm | PathLike, *, hbr_m: float | None = None, **settings: Any) -> Assessment:
    """The collision probability of one message.

    Args:
        cdm: A `Cdm`, or the path of one.
        hbr_m: The radius of both objects together, in place of the message's.
        method: "best" (the default), "foster", "curvilinear", "sampled" or "monte-carlo".
        region: "circle" (the default), or the "square" around it.
        half_span: Collisions count within this time of TCA; by default up to half an orbit.
        seed: For the methods that sample. The result does not depend on `threads`.
        relative_error: Sampling stops at this standard error; 0.005 by default.
        max_samples: Or at this many samples.
        threads: By default, all the cores that the process may use.
    """
    return assessments_of([read_cdm(cdm)], hbr_m, Settings.of(**settings))[0]


def assessments_of(
    messages: Sequence[Cdm], hbr_m: float | None, settings: Settings, progress: Progress = None
) -> list[Assessment]:
    conjunctions = [Conjunction.of(cdm, hbr_m) for cdm in messages]
    findings = evaluate(conjunctions, settings, progress)
    return [
        _assessment(cdm, one, finding, "given" if hbr_m else cdm.hbr_source, settings.region)
        for cdm, one, finding in zip(messages, conjunctions, findings, strict=True)
    ]


def _assessment(
    cdm: Cdm, conjunction: Conjunction, found: Finding, hbr_source: str, region: str
) -> Assessment:
    miss_m, flags = 1000 * conjunction.stated.miss_km, found.flags
    flags["foster_off"] = found.method != "maximum" and _differ(found.pc, found.pc_foster, 1.1)
    if cdm.pc_reported is not None:
        circle = found.pc_foster if region == "circle" else math.nan
        flags |= _reported_flags(cdm.pc_reported, conjunction, circle)
    if cdm.miss_reported_m is not None:
        flags["miss_inconsistent"] = abs(cdm.miss_reported_m - miss_m) > 3 + 0.01 * miss_m
    flags["hbr_from_area"] = "AREA_PC" in hbr_source
    # A count with no hit rules out only what lies above its interval.
    at_stake = found.pc_high if flags.get("no_hits") else found.pc
    return Assessment(
        pc=found.pc,
        method=found.method,
        reason=found.reason,
        level="green" if at_stake < YELLOW_PC else "yellow" if at_stake < RED_PC else "red",
        flags=found.raised_flags,
        pc_std=found.pc_std,
        pc_low=found.pc_low,
        pc_high=found.pc_high,
        pc_foster=found.pc_foster,
        pc_max=found.pc_max,
        pc_reported=math.nan if cdm.pc_reported is None else float(cdm.pc_reported),
        miss_m=miss_m,
        speed_m_s=1000 * conjunction.stated.speed_km_s,
        hbr_m=conjunction.hbr_m,
        hbr_source=hbr_source,
        samples=found.samples,
        half_span_s=found.half_span_s,
        peak_time_s=found.peak_time_s,
    )


def _differ(a: float, b: float, ratio: float) -> bool:
    """False where either is missing."""
    return (a > ratio * b and a > _NEGLIGIBLE_PC) or (b > ratio * a and b > _NEGLIGIBLE_PC)


def _reported_flags(reported: float, conjunction: Conjunction, circle: float) -> dict[str, bool]:
    """Whether the printed Pc is Foster's on the square, or is Foster's on neither region.

    `circle` is Foster's on the circle, or NaN if that is not yet known.
    """
    if math.isnan(circle):
        circle = plane_risk(conjunction.stated, _core.Region.circle).pc
    if not _differ(reported, circle, 1.05):
        return {}
    square = plane_risk(conjunction.stated, _core.Region.square).pc
    return {
        "reported_on_square": not _differ(reported, square, 1.02),
        "reported_differs": all(_differ(reported, pc, _MISMATCH) for pc in (circle, square)),
    }
