"""The inputs of NASA's study of exclusion volumes and maneuver thresholds for the Shuttle and the
ISS. Sigmas are radial, in-track and cross-track, in m.
"""

import numpy as np

from orbitrisk.base.errors import InputError
from orbitrisk.base.types import Floats

RADII_M = {"iss": 60.0, "sts-low": 23.0, "sts-medium": 23.0, "sts-high": 23.0}

# Table 1: the Shuttle's sigmas by its activity, and by hours of propagation.
SHUTTLE_SIGMAS_M: dict[str, dict[float, tuple[float, float, float]]] = {
    "sts-low": {
        2: (55.4, 273.0, 84.3),
        4: (66.7, 540.6, 86.6),
        8: (124.8, 1530, 116.5),
        12: (135.3, 2328, 107.2),
    },
    "sts-medium": {
        2: (76.2, 680.2, 92.3),
        4: (92.6, 1412.0, 110.5),
        8: (264.2, 4789, 75.0),
        12: (287.2, 7558, 123.1),
    },
    "sts-high": {
        2: (125.7, 981.2, 139.2),
        4: (110.4, 1970.6, 171.6),
        8: (285.3, 6038, 175.2),
        12: (478.7, 12030, 160.5),
    },
}

# Tables 2 and 3: the sigmas of debris and of the ISS by hours, over those at 8 hours.
SCALE_FACTORS: dict[float, tuple[float, float, float]] = {
    0: (0.75, 0.41, 1),
    2: (0.813, 0.558, 1),
    4: (0.875, 0.705, 1),
    6: (0.938, 0.853, 1),
    8: (1, 1, 1),
    12: (1.25, 1.50, 1.12),
    24: (2.0, 3.0, 1.5),
    48: (3.5, 6.0, 2.25),
}

# fmt: off
# Table B1: the 15 accuracy bins at 400 km in November 1998.
BIN_FLUXES_PER_KM2_YEAR = np.array([
    0.0117, 0.0406, 0.0161, 0.0275, 0.0170, 0.0285, 0.0176, 0.0238, 0.0063, 0.0120, 0.0234, 0.0077,
    0.0084, 0.0113, 0.0230,
])
BIN_DISSIPATION_W_KG = np.array([
    0.0019, 0.0033, 0.0047, 0.0072, 0.0101, 0.0144, 0.0221, 0.0304, 0.0366, 0.0512, 0.0644, 0.111,
    0.220, 0.596, 1.65,
])

# Table C1: the directions of the relative velocity, for an inclination of 51.5 degrees.
DIRECTIONS_DEG = np.arange(0.0, 180, 15)
DIRECTION_WEIGHTS = np.array([
    0, 0.0943, 0.3102, 0.2295, 0.2075, 0.1305, 0.0238, 0.0034, 0.0007, 0.0001, 0, 0,
])
# fmt: on

# The paper prints no sigmas for the bins or the ISS. These are reconstructed, for 8 hours, by
# scripts/reconstruct_sigmas.py from Table 6 alone. A bin's are hypot(floor, growth * EDR^exponent).
RECONSTRUCTED_FLOORS_M = (22.67, 142.0, 200.5)
RECONSTRUCTED_GROWTHS_M = (4188.0, 79420.0, 303.7)
RECONSTRUCTED_EXPONENTS = (0.9367, 1.123, 0.9367)
RECONSTRUCTED_ISS_SIGMAS_M = (18.03, 873.0, 472.6)


def _interpolated(
    table: dict[float, tuple[float, float, float]], lead_h: float, subject: str
) -> Floats:
    if not min(table) <= lead_h <= max(table):
        raise InputError(
            f"the paper's sigmas for {subject} cover leads from {min(table)}h to "
            f"{max(table)}h, not {lead_h:g}h; "
            "choose a lead in that range, or give your own sigmas"
        )
    return np.array(
        [np.interp(lead_h, list(table), axis) for axis in zip(*table.values(), strict=True)]
    )


def bin_sigmas_at_8_h_m(floors_m: Floats, growths_m: Floats, exponents: Floats) -> Floats:
    sigmas_m: Floats = np.hypot(floors_m, growths_m * BIN_DISSIPATION_W_KG[:, None] ** exponents)
    return sigmas_m


def reconstructed_bin_sigmas_m(lead_h: float) -> Floats:
    """Of shape (15, 3)."""
    fitted = np.array([RECONSTRUCTED_FLOORS_M, RECONSTRUCTED_GROWTHS_M, RECONSTRUCTED_EXPONENTS])
    return bin_sigmas_at_8_h_m(*fitted) * _interpolated(SCALE_FACTORS, lead_h, "debris")


def vehicle_sigmas_m(vehicle: str, lead_h: float) -> Floats:
    """The Shuttle's as published; the ISS's as reconstructed."""
    if vehicle == "iss":
        factors = _interpolated(SCALE_FACTORS, lead_h, "the ISS")
        return factors * np.array(RECONSTRUCTED_ISS_SIGMAS_M, np.float64)
    return _interpolated(SHUTTLE_SIGMAS_M[vehicle], lead_h, "the Shuttle")
