"""The core's events as the columns that users see."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitrisk.orbits.sizes import Sizes
from orbitrisk.probability.methods import SLOW_M_S
from orbitrisk.result import flag_texts
from orbitrisk.screening.element_tracks import OLD_ELEMENTS_S
from orbitrisk.screening.population import Population
from orbitrisk.screening.risk import Risks
from orbitrisk.screening.window import Window


def event_columns(
    found: dict[str, NDArray[Any]],
    risks: Risks,
    population: Population,
    sizes: Sizes | None,
    window: Window,
) -> dict[str, NDArray[Any]]:
    primary, secondary, times_s = found["primary"], found["secondary"], found["time_s"]
    offsets_m = 1000 * found["offset_rtn_km"]
    velocities = found["states"][:, :, 3:]
    speed_m_s = 1000 * np.linalg.norm(velocities[:, 1] - velocities[:, 0], axis=1)
    tracks = np.stack([primary, secondary])
    shortened = (population.screened_s < window.span_s) & np.isfinite(population.epochs_s)
    flags = {
        **{
            name: found[name]
            for name in ("at_edge", "inside_at_start", "inside_at_end", "stays_inside")
        },
        "slow": speed_m_s < SLOW_M_S,
        "decaying": shortened[tracks].any(axis=0),
        "old_elements": (np.abs(times_s - population.epochs_s[tracks]) > OLD_ELEMENTS_S).any(
            axis=0
        ),
        "bad_checksum": population.bad_checksum[tracks].any(axis=0),
        **risks.flags,
    }
    names, classes = population.names, {}
    if sizes is not None:
        listed = sizes.of(population.ids)
        names = np.where(names == "", listed.name, names)
        classes = {
            "primary_class": listed.object_class[primary],
            "secondary_class": listed.object_class[secondary],
        }
    return {
        "primary": population.ids[primary],
        "secondary": population.ids[secondary],
        "primary_name": names[primary],
        "secondary_name": names[secondary],
        "tca": window.times(times_s),
        "miss_m": np.linalg.norm(offsets_m, axis=1),
        "speed_m_s": speed_m_s,
        "radial_m": offsets_m[:, 0].copy(),
        "in_track_m": offsets_m[:, 1].copy(),
        "cross_track_m": offsets_m[:, 2].copy(),
        "pc_max": risks.pc_max,
        "pc": risks.pc,
        "hbr_m": risks.hbr_m,
        "flags": flag_texts(flags),
        **classes,
    }
