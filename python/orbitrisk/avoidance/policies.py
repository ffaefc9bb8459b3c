"""What a volume or a threshold costs in maneuvers, and the risk that it leaves."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk import _core
from orbitrisk.arguments import as_choice, as_floats, as_list, as_threads
from orbitrisk.avoidance.scenario import Scenario, avoidance_scenario
from orbitrisk.errors import InputError, warn
from orbitrisk.result import Result
from orbitrisk.volume import Volume

LOWEST_THRESHOLD = 1e-300


class Outcome(NamedTuple):
    policy: Volume | float
    maneuvers_per_year: float
    residual_risk: float


def volume_outcome(volume: Volume, scenario: Scenario, exact: bool = True) -> Outcome:
    return Outcome(
        volume,
        *_core.volume_outcome(scenario._streams, volume.to_core(), scenario.hbr_m / 1000, exact),
    )


def threshold_curve(scenario: Scenario, threads: int | None) -> _core.ThresholdCurve:
    return _core.ThresholdCurve(scenario._streams, scenario.hbr_m / 1000, as_threads(threads))


def outcome_table(
    analysis: str, outcomes: list[Outcome], scenario: Scenario, **settings: object
) -> Result:
    policies = [outcome.policy for outcome in outcomes]
    maneuvers, residual = np.array([outcome[1:] for outcome in outcomes], float).reshape(-1, 2).T
    columns = {
        "policy": np.array(
            [str(p) if isinstance(p, Volume) else f"threshold:{p:.6g}" for p in policies], object
        ),
        "maneuvers_per_year": maneuvers,
        "residual_risk": residual,
        "residual_pc_per_year": residual * scenario.pc_per_year,
        "threshold": np.array([np.nan if isinstance(p, Volume) else p for p in policies], float),
    }
    meta = scenario._meta(analysis, settings)
    warn(meta["warnings"])
    return Result(columns, meta, {"scenario": np.full(len(outcomes), scenario)})


def avoid_volumes(
    volumes: str | Iterable[str], scenario: Scenario | None = None, *, form: str = "exact"
) -> Result:
    """A row for each exclusion volume, such as "box:2x5x2".

    `form` is "exact", for a vehicle of finite radius, or "closed", which takes it as a point.
    """
    scenario = scenario or avoidance_scenario()
    form = as_choice(form, ("exact", "closed"), "form")
    outcomes = [
        volume_outcome(Volume.parse(text), scenario, form == "exact") for text in as_list(volumes)
    ]
    return outcome_table("avoid_volumes", outcomes, scenario, form=form)


def avoid_thresholds(
    thresholds: ArrayLike, scenario: Scenario | None = None, *, threads: int | None = None
) -> Result:
    """A row for each threshold on Foster's Pc. A whole curve costs little more than one."""
    scenario = scenario or avoidance_scenario()
    levels = np.ravel(as_floats(thresholds, "a threshold", least=LOWEST_THRESHOLD))
    if (levels >= 1).any():
        raise InputError(f"a threshold is a probability below 1, like 1e-4; not {levels.max():g}")
    curve = threshold_curve(scenario, threads)
    return outcome_table(
        "avoid_thresholds",
        [Outcome(level, *curve.at(level)) for level in levels.tolist()],
        scenario,
    )
