"""The core's events as the columns that users see."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitrisk.arguments import Bools
from orbitrisk.orbits.sizes import Sizes
from orbitrisk.probability.findings import SLOW_M_S
from orbitrisk.probability.plane import pc_rayleigh
from orbitrisk.probability.settings import YELLOW_PC
from orbitrisk.result import flag_texts
from orbitrisk.screening.element_tracks import OLD_ELEMENTS_S
from orbitrisk.screening.population import Population
from orbitrisk.screening.risk import Risks
from orbitrisk.screening.window import Window

_CORE_FLAGS = ("at_edge", "inside_at_start", "inside_at_end", "stays_inside", "closest_outside")


def event_columns(
    found: dict[str, NDArray[Any]],
    attached: Bools,
    risks: Risks,
    population: Population,
    sizes: Sizes | None,
    window: Window,
    rayleigh_m: tuple[float, float] | None = None,
) -> dict[str, NDArray[Any]]:
    """`rayleigh_m` is the sigma and the side for `pc_rayleigh`."""
    primary, secondary, times_s = found["primary"], found["secondary"], found["time_s"]
    offsets_m, speed_m_s = 1000 * found["offset_rtn_km"], 1000 * found["speed_km_s"]
    tracks = np.stack([primary, secondary])
    shortened = (population.screened_s < window.span_s) & np.isfinite(population.epochs_s)
    flags = {
        **{name: found[name] for name in _CORE_FLAGS},
        "slow": speed_m_s < SLOW_M_S,
        "attached": attached,
        "decaying": shortened[tracks].any(axis=0),
        "old_elements": (np.abs(times_s - population.epochs_s[tracks]) > OLD_ELEMENTS_S).any(
            axis=0
        ),
        "bad_checksum": population.bad_checksum[tracks].any(axis=0),
        **risks.flags,
    }
    # No sigma that suits the other element sets holds for these.
    unsound = np.flatnonzero(flags["old_elements"] | flags["bad_checksum"])
    level = risks.columns["level"]
    level[
        unsound[(level[unsound] == "green") & (risks.columns["pc_max"][unsound] >= YELLOW_PC)]
    ] = "unknown"
    names, miss_m, optional = population.names, np.linalg.norm(offsets_m, axis=1), {}
    if sizes is not None:
        listed = sizes.of(population.ids)
        names = np.where(names == "", listed.name, names)
        optional["primary_class"] = listed.object_class[primary]
        optional["secondary_class"] = listed.object_class[secondary]
    if rayleigh_m is not None:
        optional["pc_rayleigh"] = pc_rayleigh(miss_m, *rayleigh_m)
    return {
        "primary": population.ids[primary],
        "secondary": population.ids[secondary],
        "primary_name": names[primary],
        "secondary_name": names[secondary],
        "tca": window.times(times_s),
        "miss_m": miss_m,
        "speed_m_s": speed_m_s,
        "radial_m": offsets_m[:, 0].copy(),
        "in_track_m": offsets_m[:, 1].copy(),
        "cross_track_m": offsets_m[:, 2].copy(),
        **{name: risks.columns[name] for name in ("pc_max", "pc", "hbr_m")},
        "flags": flag_texts(flags),
        **optional,
        **{name: risks.columns[name] for name in ("level", "method", "pc_std", "pc_max_circular")},
        "enters": window.times(found["enters_s"]),
        "leaves": window.times(found["leaves_s"]),
    }
