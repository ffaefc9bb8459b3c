"""The density that the Kaman primer's method takes for an orbit."""

import numpy as np

from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Floats
from orbitrisk.mission.density import cell_counts, cell_volumes_km3
from orbitrisk.model.orbit import Orbit, orbit_row

SHELL_KM = 50
SPEED_KM_S = 10.0

# Objects per cubic km from the catalog of 1 March 1992, in shells from 0 to 2,000 km. Kaman
# Sciences, "On-Orbit Collision Hazard Analysis in Low Earth Orbit Using the Poisson Probability
# Distribution" (1992), Appendix A, which starts at 50 km.
# fmt: off
DENSITIES_1992_KM3 = np.array([
    0.0, 8.03e-14, 3.96e-11, 2.65e-11, 1.27e-10, 3.40e-10, 4.66e-10, 1.06e-09, 1.01e-09, 1.56e-09,
    2.53e-09, 3.66e-09, 5.77e-09, 3.94e-09, 5.58e-09, 1.01e-08, 8.23e-09, 9.02e-09, 9.82e-09,
    1.49e-08, 7.81e-09, 6.36e-09, 3.74e-09, 3.19e-09, 1.98e-09, 2.44e-09, 2.01e-09, 3.33e-09,
    7.06e-09, 1.02e-08, 4.94e-09, 2.51e-09, 1.91e-09, 1.76e-09, 1.06e-09, 7.22e-10, 6.12e-10,
    5.36e-10, 4.70e-10, 4.02e-10,
])
# fmt: on


def shell_densities_km3(orbits: Floats | None, top_km: float, threads: int) -> Floats:
    """From the ground to above `top_km`: the catalog's, or without one the table of 1992."""
    if orbits is not None:
        edges_km = SHELL_KM * np.arange(top_km // SHELL_KM + 2)
        return (cell_counts(orbits, edges_km, threads=threads) / cell_volumes_km3(edges_km))[:, 0]
    if top_km > (end_km := SHELL_KM * len(DENSITIES_1992_KM3)):
        raise InputError(
            f"the orbit reaches {top_km:g} km, and the 1992 table ends at {end_km:,} km; use "
            "a catalog"
        )
    return DENSITIES_1992_KM3


def mean_density_km3(densities_km3: Floats, orbit: Orbit, weighting: str) -> float:
    """`simple` weighs each shell by the altitude crossed in it, and `exact` by the time."""
    if orbit.perigee_km == orbit.apogee_km:
        return float(densities_km3[min(int(orbit.apogee_km // SHELL_KM), len(densities_km3) - 1)])
    edges_km = SHELL_KM * np.arange(len(densities_km3) + 1.0)
    if weighting == "simple":
        weights = np.diff(np.clip(edges_km, orbit.perigee_km, orbit.apogee_km))
    else:
        weights = cell_counts(orbit_row(orbit)[None], edges_km)[:, 0]
    return float(np.average(densities_km3, weights=weights))
