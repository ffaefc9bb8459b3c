"""The closed forms of the papers."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orbitrisk.base.arguments import as_floats, as_seconds, as_whole
from orbitrisk.base.types import DurationLike, Floats


def pc_of_expected(expected: ArrayLike) -> Floats:
    """The Poisson probability of one collision or more."""
    pc: Floats = 0 - np.expm1(np.negative(expected))
    return pc


def pc_kinetic(
    area_m2: ArrayLike, density_km3: ArrayLike, speed_km_s: ArrayLike, duration: DurationLike
) -> Floats:
    """The kinetic theory's Pc: 1 - exp(-area * density * speed * time).

    Args:
        area_m2: The cross section for a collision.
        density_km3: Objects per cubic km.
        speed_km_s: The mean relative speed.
        duration: Such as "5y".

    Returns:
        Pc, in the shape to which the arrays broadcast.

    Raises:
        InputError: An argument is out of its range.

    Example:
        >>> import orbitrisk
        >>> print(f"{orbitrisk.pc_kinetic(10, 1e-8, 10, '1y'):.2e}")
        3.16e-05

    References:
        Kaman Sciences, On-Orbit Collision Hazard Analysis in Low Earth Orbit Using the Poisson
        Probability Distribution (1992).
    """
    area_km2 = as_floats(area_m2, "area_m2", least=0) / 1e6
    flux_km2_s = as_floats(density_km3, "density_km3", least=0) * as_floats(
        speed_km_s, "speed_km_s", least=0
    )
    return pc_of_expected(area_km2 * flux_km2_s * as_seconds(duration, "duration"))


def pc_exactly(collisions: int, expected: ArrayLike) -> Floats:
    """The Poisson probability of exactly so many collisions, given the number expected.

    Args:
        collisions: A whole number.
        expected: The mean number of collisions.

    Returns:
        The probability, in the shape of `expected`.

    Raises:
        InputError: An argument is out of its range.

    Example:
        >>> import orbitrisk
        >>> round(float(orbitrisk.pc_exactly(0, 1)), 4)
        0.3679

    References:
        Kaman Sciences, On-Orbit Collision Hazard Analysis in Low Earth Orbit Using the Poisson
        Probability Distribution (1992).
    """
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
    """Scales a small Pc to another mission. Each ratio is the new value over the old.

    Args:
        pc: The known probability.
        duration_ratio: Pc is in proportion to it.
        population_ratio: Of the objects that bracket the orbit. Pc is in proportion to it.
        length_ratio: Of the sum of the two objects' lengths. Pc goes with its square.

    Returns:
        The scaled Pc, at most 1.

    Raises:
        InputError: A value is negative.

    Example:
        >>> import orbitrisk
        >>> float(orbitrisk.scale_pc(1e-5, duration_ratio=2, length_ratio=2))
        8e-05

    References:
        TRW task A-106, on the collision probability of the Apollo spacecraft.
    """
    ratios = {
        "duration_ratio": duration_ratio,
        "population_ratio": population_ratio,
        "length_ratio": length_ratio,
    }
    duration, population, length = (
        as_floats(value, name, least=0) for name, value in ratios.items()
    )
    return np.minimum(as_floats(pc, "pc", least=0) * duration * population * length**2, 1)
