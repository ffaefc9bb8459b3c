"""The probability columns of a screening."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core, timescales
from orbitrisk.arguments import Floats, Ints, as_optional
from orbitrisk.log import Log
from orbitrisk.orbits.sizes import Sizes
from orbitrisk.screening.population import Population

DEFAULT_RADIUS_M = 5.0

_EVENTS_PER_BATCH = 65_536  # so that the working arrays stay small beside the result


@dataclass(frozen=True)
class RiskSettings:
    sigma_m: float | None
    hbr_m: float | None
    sizes: Sizes | None

    @classmethod
    def of(cls, sigma_m: float | None, hbr_m: float | None, sizes: Sizes | None = None) -> Self:
        return cls(as_optional(sigma_m, "sigma_m"), as_optional(hbr_m, "hbr_m"), sizes)

    def describe(self) -> dict[str, Any]:
        return {"sigma_m": self.sigma_m, "hbr_m": self.hbr_m, "hbr_rule": self._hbr_rule()}

    def _hbr_rule(self) -> str:
        if self.hbr_m is not None:
            return f"{self.hbr_m:g} m, as given"
        default = f"{DEFAULT_RADIUS_M:g} m for each object"
        return f"from the sizes, else {default}" if self.sizes else f"{default}, by default"


class Risks(NamedTuple):
    hbr_m: Floats
    pc: Floats
    pc_max: Floats
    flags: dict[str, NDArray[np.bool_]]
    attachments: dict[str, Floats]


def assess_events(
    found: dict[str, NDArray[Any]],
    population: Population,
    settings: RiskSettings,
    threads: int,
    log: Log,
) -> Risks:
    tracks = np.column_stack([found["primary"], found["secondary"]])
    flags = {}
    if settings.hbr_m is not None or settings.sizes is None:
        hbr_m = np.full(len(tracks), settings.hbr_m or 2 * DEFAULT_RADIUS_M)
    else:
        radii_m = settings.sizes.of(population.ids).radius_m[tracks]
        flags["default_size"] = np.isnan(radii_m).any(axis=1)
        hbr_m = np.nan_to_num(radii_m, nan=DEFAULT_RADIUS_M).sum(axis=1)

    carried = _carried_covariances(tracks, found["time_s"], population)
    pc, pc_max = np.empty((2, len(tracks)))
    repaired, one_covariance = np.empty((2, len(tracks)), bool)
    for first in range(0, len(tracks), _EVENTS_PER_BATCH):
        rows = slice(first, first + _EVENTS_PER_BATCH)
        states = found["states"][rows]
        known = with_given_error(
            np.full((len(states), 2, 3, 3), np.nan)
            if carried is None
            else carried[rows, :, :3, :3],
            settings.sigma_m,
        )
        risks = _core.approach_risks(
            states, known, hbr_m[rows] / 1000, _core.Region.circle, True, threads
        )
        missing = np.isnan(known[:, :, 0, 0]).sum(axis=1)
        pc[rows] = np.where(missing < 2, np.exp(risks["log_pc"]), np.nan)
        pc_max[rows], repaired[rows] = risks["pc_max"], risks["repaired"]
        one_covariance[rows] = missing == 1
    flags |= {"covariance_repaired": repaired, "one_covariance": one_covariance}
    if count := np.count_nonzero(one_covariance):
        log.warnings.append(
            f"in {count:,} events only one object has a covariance, so pc takes the worst size "
            "for the other's error; --sigma-m gives it one"
        )
    attachments = {"states_teme": found["states"]} | (
        {} if carried is None else {"covariances_rtn": carried}
    )
    return Risks(hbr_m, pc, pc_max, flags, attachments)


def with_given_error(covariances: Floats, sigma_m: float | None) -> Floats:
    """The sigma is that of the pair, so an object without a covariance gets half its variance."""
    if sigma_m is None:
        return covariances
    given = np.zeros(covariances.shape[-2:])
    given[:3, :3] = np.eye(3) * (sigma_m / 1000) ** 2 / 2
    return np.where(np.isnan(covariances[..., :1, :1]), given, covariances)


def _carried_covariances(tracks: Ints, times_s: Floats, population: Population) -> Floats | None:
    """The ephemerides' own: (events, 2, 6, 6), with NaN for an object that has none."""
    carriers = {
        k: part for k, part in population.segments.items() if len(part.segment.covariance_tai)
    }
    if not carriers:
        return None
    covariances = np.full((tracks.size, 6, 6), np.nan)
    order = np.argsort(tracks.ravel())
    sorted_tracks = tracks.ravel()[order]
    for track, part in carriers.items():
        places = order[slice(*np.searchsorted(sorted_tracks, [track, track + 1]))]
        tai = timescales.after(part.origin_tai, times_s[places // 2])
        covariances[places] = part.segment.covariances_at(tai)
    return covariances.reshape(-1, 2, 6, 6)
