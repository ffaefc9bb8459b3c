"""The closed forms of the papers."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.arguments import DurationLike, Floats, as_floats, as_seconds, as_whole


def pc_of_expected(expected: ArrayLike) -> Floats:
    """The Poisson probability of one collision or more."""
    pc: Floats = 0 - np.expm1(np.negative(expected))
    return pc


def pc_kinetic(
    area_m2: ArrayLike, density_km3: ArrayLike, speed_km_s: ArrayLike, duration: DurationLike
) -> Floats:
    """The kinetic theory's Pc: 1 - exp(-area * density * speed * time). The arrays broadcast."""
    area_km2 = as_floats(area_m2, "area_m2", least=0) / 1e6
    flux_km2_s = as_floats(density_km3, "density_km3", least=0) * as_floats(
        speed_km_s, "speed_km_s", least=0
    )
    return pc_of_expected(area_km2 * flux_km2_s * as_seconds(duration, "duration"))


def pc_exactly(collisions: int, expected: ArrayLike) -> Floats:
    """The Poisson probability of exactly so many collisions, given the number expected."""
    k, mean = as_whole(collisions, "collisions", 0), as_floats(expected, "expected", least=0)
    with np.errstate(divide="ignore"):
        pc: Floats = np.exp((k * np.log(mean) if k else 0) - mean - math.lgamma(k + 1))
    return pc


def scale_pc(
    pc: ArrayLike,
    *,
    duration_ratio: float = 1,
    population_ratio: float = 1,
    length_ratio: float = 1,
) -> Floats:
    """The TRW report's scaling of a small Pc: linear in the duration and in the number of
    bracketing objects, and with the square of the sum of the two objects' lengths."""
    ratios = {
        "duration_ratio": duration_ratio,
        "population_ratio": population_ratio,
        "length_ratio": length_ratio,
    }
    duration, population, length = (
        as_floats(value, name, least=0) for name, value in ratios.items()
    )
    return np.minimum(as_floats(pc, "pc", least=0) * duration * population * length**2, 1)
