"""A made-up catalog with the crowding of the real one."""

from typing import NamedTuple

import numpy as np

from orbitrisk.astro.earth import WGS72_MU_KM3_S2, WGS72_RADIUS_KM
from orbitrisk.base.arguments import DAY_S
from orbitrisk.base.types import Floats
from orbitrisk.model.catalog import Catalog

SYNTHETIC_EPOCH = np.datetime64("2026-01-01T00:00", "us")

_FIRST_ID = 900_000_001  # far from every real catalog number


class _Family(NamedTuple):
    """Each pair is a mean and a standard deviation."""

    name: str
    members: int
    perigee_km: tuple[float, float]
    rise_km: tuple[float, float]
    """From perigee to apogee."""
    inclination_deg: tuple[float, float]
    planes: int = 0
    """A constellation's evenly filled planes; else nodes and phases are random."""


_FAMILIES = (
    _Family("SHELL A", 1584, (546, 0.3), (2, 0.5), (53.05, 0.002), 72),
    _Family("SHELL B", 1584, (539, 0.3), (2, 0.5), (53.22, 0.002), 72),
    _Family("SHELL C", 1680, (558, 0.3), (2, 0.5), (43.0, 0.002), 56),
    _Family("SHELL D", 1120, (480, 0.3), (2, 0.5), (53.16, 0.002), 56),
    _Family("SHELL E", 432, (571, 0.3), (4, 0.5), (70.0, 0.002), 36),
    _Family("SHELL F", 648, (1200, 12), (3, 1), (87.9, 0.01), 12),
    _Family("RAISING", 700, (400, 50), (3, 2), (50, 4)),
    _Family("SSO SAT", 2300, (540, 70), (15, 10), (97.6, 0.35)),
    _Family("LEO SAT", 1500, (700, 250), (25, 25), (60, 22)),
    _Family("LEO R/B", 1100, (850, 220), (50, 60), (78, 12)),
    _Family("BREAKUP A DEB", 2300, (790, 70), (110, 130), (98.9, 0.5)),
    _Family("BREAKUP B DEB", 800, (720, 50), (80, 100), (74.0, 0.1)),
    _Family("POLAR DEB", 3700, (800, 180), (90, 110), (96, 6)),
    _Family("LEO DEB", 1700, (880, 200), (120, 160), (72, 9)),
    _Family("HIGH LEO SAT", 1400, (1420, 50), (80, 70), (78, 14)),
    _Family("NAVIGATION SAT", 400, (20500, 1400), (150, 200), (57, 4)),
    _Family("TRANSFER R/B", 1900, (700, 400), (29000, 8000), (18, 13)),
    _Family("MOLNIYA R/B", 450, (1800, 700), (36800, 900), (64, 3)),
    _Family("GEO SAT", 600, (35776, 4), (20, 8), (0.04, 0.03), 1),
    _Family("GRAVEYARD SAT", 1100, (35900, 300), (200, 250), (9, 4.5)),
)


def _elements(family: _Family, random: np.random.Generator) -> dict[str, Floats]:
    count = family.members
    perigee_km = 280 + np.abs(random.normal(*family.perigee_km, count) - 280)
    rise_km = np.abs(random.normal(*family.rise_km, count))
    axis_km = WGS72_RADIUS_KM + perigee_km + rise_km / 2
    node_deg, perigee_deg, latitude_deg = random.uniform(0, 360, (3, count))
    if family.planes:
        slot, plane = np.divmod(np.arange(count), family.planes)
        node_deg = node_deg[0] + 360 * plane / family.planes
        latitude_deg = 360 * (slot * family.planes + 11 * plane) / count
        latitude_deg += random.normal(0, 0.05, count)
        perigee_deg = random.normal(90, 5, count)
    return {
        "mean_motion_rev_day": np.sqrt(WGS72_MU_KM3_S2 / axis_km**3) * DAY_S / (2 * np.pi),
        "eccentricity": rise_km / (2 * axis_km),
        "inclination_deg": np.abs(random.normal(*family.inclination_deg, count)),
        "node_deg": node_deg % 360,
        "perigee_argument_deg": perigee_deg % 360,
        "mean_anomaly_deg": (latitude_deg - perigee_deg) % 360,
        "bstar_per_earth_radius": random.lognormal(
            np.log(2e-3 if "DEB" in family.name else 2e-4), 0.8, count
        ),
    }


def synthetic_catalog(seed: int = 0) -> Catalog:
    """About 27,000 made-up objects at 2026-01-01, named `SYNTHETIC ...`. None is real.

    There are constellation shells, sun-synchronous satellites, debris clouds, transfer orbits
    and the geostationary ring, in roughly the numbers of 2025.

    Args:
        seed: The same seed gives the same catalog.

    Returns:
        The catalog.

    Raises:
        ValueError: The seed is negative.

    Example:
        >>> import orbitrisk
        >>> len(orbitrisk.synthetic_catalog())
        26998
    """
    random = np.random.default_rng(seed)
    parts = [_elements(family, random) for family in _FAMILIES]
    names = [
        f"SYNTHETIC {family.name} {k + 1}" for family in _FAMILIES for k in range(family.members)
    ]
    return Catalog.from_elements(
        _FIRST_ID + np.arange(len(names)),
        SYNTHETIC_EPOCH,
        names=names,
        **{name: np.concatenate([part[name] for part in parts]) for name in parts[0]},
    )
