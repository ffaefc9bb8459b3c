"""The probability of conjunction messages, one at a time or ranked."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitrisk.arguments import Bools, Floats, PathLike, as_positive, as_times
from orbitrisk.errors import InputError, Problem, refuse_if_strict, summarise, warn
from orbitrisk.formats.fields import parse_catalog_number
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_reading import expanded, messages_in, read_cdm, refuse_if_none
from orbitrisk.probability.conjunctions import Conjunctions, radius_m
from orbitrisk.probability.events import event_columns
from orbitrisk.probability.methods import Settings, evaluate, plane_risks
from orbitrisk.result import Result, flag_texts
from orbitrisk.simd import simd_level
from orbitrisk.version import __version__

RED_PC = 1e-4
YELLOW_PC = 1e-7

_READING_SHARE = 0.5  # of the progress bar
_MISMATCH = 1.5
_NEGLIGIBLE_PC = 1e-12


@dataclass(frozen=True)
class Assessment:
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


def conjunction_of(cdm: Cdm, hbr_m: float | None) -> Conjunctions:
    try:
        return Conjunctions.of([cdm], hbr_m)
    except InputError as error:
        raise InputError(f"{cdm.file}: {error}" if cdm.file else str(error)) from None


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
    message = read_cdm(cdm)
    columns = _columns([message], conjunction_of(message, hbr_m), hbr_m, Settings(**settings), None)
    row = {name: column.tolist()[0] for name, column in columns.items()}
    row["flags"] = tuple(row["flags"].split())
    return Assessment(**row)


def assess_all(
    messages: Any,
    *,
    hbr_m: float | None = None,
    strict: bool = False,
    progress: Callable[[float], object] | None = None,
    **settings: Any,
) -> Result:
    """A row for each message, the likeliest collision first. It takes the settings of `assess`.

    `messages` is a `Cdm`, a file or a folder, or a list of them. A faulty message is warned of
    and listed in `meta["left_out"]`; `strict` raises instead.
    """
    chosen = Settings(**settings)
    hbr_m = None if hbr_m is None else as_positive(hbr_m, "hbr_m")
    report = progress or (lambda _: None)
    usable, problems = _gather(messages, hbr_m, strict, report)
    columns = _columns(
        usable,
        Conjunctions.of(usable, hbr_m),
        hbr_m,
        chosen,
        lambda fraction: report(_READING_SHARE + (1 - _READING_SHARE) * fraction),
    )
    columns |= _identity_columns(usable)
    columns |= event_columns(columns)
    leading = (
        "file primary secondary tca miss_m speed_m_s hbr_m pc method pc_std pc_foster pc_max "
        "pc_reported flags"
    )
    meta: dict[str, Any] = {
        "version": __version__,
        "simd": simd_level(),
        "inputs": [
            asdict(origin) for origin in dict.fromkeys(cdm.origin for cdm in usable) if origin
        ],
        "settings": chosen.describe() | {"hbr_m": hbr_m, "red_pc": RED_PC, "yellow_pc": YELLOW_PC},
        "left_out": [
            {"file": p.file, "reason": "faulty message", "detail": str(p)} for p in problems
        ],
        "warnings": summarise(problems),
    }
    held = np.empty(len(usable), object)
    held[:] = usable
    result = Result(dict.fromkeys(leading.split(), held) | columns, meta, {"cdm": held})
    warn(meta["warnings"])
    return result[np.argsort(-columns["pc"], kind="stable")]


def _gather(
    messages: Any, hbr_m: float | None, strict: bool, report: Callable[[float], object]
) -> tuple[list[Cdm], list[Problem]]:
    usable: list[Cdm] = []
    problems: list[Problem] = []
    items = expanded(messages)
    for done, item in enumerate(items):
        report(_READING_SHARE * done / len(items))
        for one in messages_in(item):
            if isinstance(one, Problem):
                problems.append(one)
                continue
            try:
                radius_m(one, hbr_m)
                usable.append(one)
            except InputError as error:
                problems.append(Problem(one.file or "a message", one.message_id, str(error)))
    refuse_if_none(len(usable), problems)
    refuse_if_strict(problems, strict)
    return usable, problems


def _stated(values: Sequence[float | None]) -> Floats:
    return np.array(values, np.float64)


def _columns(
    messages: list[Cdm],
    conjunctions: Conjunctions,
    hbr_m: float | None,
    settings: Settings,
    progress: Callable[[float], object] | None,
) -> dict[str, NDArray[Any]]:
    columns, flags = evaluate(conjunctions, settings, progress)
    reported = _stated([cdm.pc_reported for cdm in messages])
    sources = ["given" if hbr_m else cdm.hbr_source for cdm in messages]
    miss_m = conjunctions.miss_m
    flags |= {
        "foster_off": _differ(columns["pc"], columns["pc_foster"], 1.1)
        & (columns["method"] != "maximum"),
        **_reported_flags(reported, conjunctions, settings),
        "miss_inconsistent": np.abs(_stated([cdm.miss_reported_m for cdm in messages]) - miss_m)
        > 3 + 0.01 * miss_m,
        "hbr_from_area": np.array(["AREA_PC" in source for source in sources]),
    }
    # A count with no hit rules out only what lies above its interval.
    at_stake = np.where(flags.get("no_hits", False), columns["pc_high"], columns["pc"])
    levels = np.array(["green", "yellow", "red"], object)
    return columns | {
        "miss_m": miss_m,
        "speed_m_s": conjunctions.speed_m_s,
        "hbr_m": _stated([radius_m(cdm, hbr_m) for cdm in messages]),
        "hbr_source": np.array(sources, object),
        "pc_reported": reported,
        "level": levels[np.searchsorted([YELLOW_PC, RED_PC], at_stake, side="right")],
        "flags": flag_texts(flags),
    }


def _differ(a: Floats, b: Floats, ratio: float) -> Bools:
    """False where either is missing."""
    return np.maximum(a, b) > np.maximum(ratio * np.minimum(a, b), _NEGLIGIBLE_PC)


def _reported_flags(
    reported: Floats, conjunctions: Conjunctions, settings: Settings
) -> dict[str, Bools]:
    """Whether the printed Pc is Foster's on the square, or is Foster's on neither region."""
    if np.isnan(reported).all():
        return {}
    circle, square = (
        np.exp(plane_risks(conjunctions, region, settings.threads)["log_pc"])
        for region in ("circle", "square")
    )
    return {
        "reported_on_square": _differ(reported, circle, 1.05) & ~_differ(reported, square, 1.02),
        "reported_differs": _differ(reported, circle, _MISMATCH)
        & _differ(reported, square, _MISMATCH),
    }


def _identity_columns(messages: list[Cdm]) -> dict[str, NDArray[Any]]:
    designators = [[cdm.primary.designator, cdm.secondary.designator] for cdm in messages]
    numbers = [[parse_catalog_number(text) for text in pair] for pair in designators]
    if any(None in pair for pair in numbers):
        # Some catalogs are not numbered, and a column has one type.
        ids = np.array(
            [
                [text if n is None else str(n) for text, n in zip(*both, strict=True)]
                for both in zip(designators, numbers, strict=True)
            ],
            object,
        )
    else:
        ids = np.array(numbers, np.int64)
    return {
        "file": np.array([cdm.file for cdm in messages], object),
        "primary": ids[:, 0].copy(),
        "secondary": ids[:, 1].copy(),
        "primary_name": np.array([cdm.primary.name for cdm in messages], object),
        "secondary_name": np.array([cdm.secondary.name for cdm in messages], object),
        "tca": as_times([cdm.tca for cdm in messages], "tca").astype("datetime64[us]"),
        "created": np.array([cdm.created for cdm in messages], "datetime64[us]"),
        "message_id": np.array([cdm.message_id for cdm in messages], object),
    }
