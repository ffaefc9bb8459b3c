"""Whether a mission meets the limit. A low Pc alone does not show that it does."""

import numpy as np

from orbitrisk.base.meta import Meta
from orbitrisk.base.types import Floats, Texts
from orbitrisk.engine.flux import DebrisEnvironment
from orbitrisk.mission.lifetime import THIRD_BODY_APOGEE_KM
from orbitrisk.model.census import Census
from orbitrisk.model.orbit import Orbit

PC_LIMIT = 0.001

_MOST_LEFT_OUT_SHARE = 0.01


def verdicts(pcs: Floats, doubts: list[str]) -> Texts:
    passes = (pcs < PC_LIMIT) & (not doubts)
    return np.select([passes, pcs >= PC_LIMIT], ["pass", "fail"], "unknown").astype(object)


def mission_doubts(
    debris: DebrisEnvironment | None, orbit: Orbit, meta: Meta, pc_largest_sizes: float
) -> list[str]:
    """Each with what would settle it."""
    if debris is None:
        doubts = [
            "the densities are those of 1992, and today's are many times higher; give a catalog"
        ]
    else:
        doubts = Census.of(debris.catalog).doubts
        unread = sum(problem.left_out for problem in debris.catalog.problems)
        if unread > _MOST_LEFT_OUT_SHARE * len(debris.catalog):
            doubts.append(f"{unread:,} records of the catalog could not be read; correct them")

    if "lifetime_days" not in meta:
        doubts.append("the decay after the mission is left out; give `mass_kg`")
    elif meta["lifetime_days"] is None:
        doubts.append(
            f"the decay is cut after {meta['settings']['horizon_years']:g} years; give a longer "
            "`horizon`, or an orbit that comes down"
        )
    elif orbit.apogee_km > THIRD_BODY_APOGEE_KM:
        doubts.append("the Sun and the Moon, which are left out, can make the decay far longer")

    if debris is not None and not pc_largest_sizes < PC_LIMIT:
        doubts.append(
            f"with generous sizes for the objects that have no stated radius, flux gives "
            f"{pc_largest_sizes:.2e}; give their radii in `sizes`"
        )
    return doubts
