"""The Earth's constants."""

import numpy as np

# WGS84, for numerical propagation.
MU_KM3_S2 = 398600.4418
EQUATOR_KM = 6378.137
POLAR_FLATTENING_KM = 21.385

# WGS72, for element sets and the altitudes that come from them.
WGS72_MU_KM3_S2 = 398600.8
WGS72_RADIUS_KM = 6378.135

EARTH_RATE_RAD_S = 7.292115146706979e-5
EARTH_SPIN = EARTH_RATE_RAD_S * np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]])
"""Times a position, the velocity that the Earth's turning gives it."""

ORBIT_RADII_KM = (5000, 3e6)
"""A position outside them is in another unit, or of no orbit of the Earth."""
