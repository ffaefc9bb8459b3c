"""NRLMSISE-00 on the grid that the integrator interpolates."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core, timescales
from orbitrisk.arguments import DAY_S
from orbitrisk.orbits.solar_activity import SolarActivity

_STEP_S = 3 * 3600
_SPAN_AT_FINEST_STEP_S = 10 * DAY_S
_GEODETIC_EXCESS_DEG = 0.18  # over the geocentric latitude, at 45 degrees in low orbit


class AirTable(NamedTuple):
    step_s: float
    time_of_day_s: float
    log_densities: NDArray[np.float32]


NO_AIR = AirTable(0.0, 0.0, np.empty(0, np.float32))


def air_table(activity: SolarActivity, origin: np.datetime64, span_s: float) -> AirTable:
    import pymsis

    datum_km, bottom_km, top_km = _core.AIR_HEIGHTS_KM
    height_count, latitude_count, local_time_count = _core.AIR_SHAPE
    heights_km = datum_km + np.geomspace(bottom_km - datum_km, top_km - datum_km, height_count)
    latitudes_deg = np.linspace(-90, 90, latitude_count)
    latitudes_deg += _GEODETIC_EXCESS_DEG * np.sin(np.radians(2 * latitudes_deg))
    local_days = np.linspace(0, 1, local_time_count)

    step_s = _STEP_S * math.ceil(span_s / _SPAN_AT_FINEST_STEP_S)
    times = timescales.after(origin, step_s * np.arange(span_s // step_s + 2))
    of_day_s = (times - times.astype("datetime64[D]")) / timescales.SECOND
    table = np.empty((len(times), *_core.AIR_SHAPE), np.float32)
    for row, (f107, mean_f107, ap) in enumerate(activity.indices(times)):
        longitudes_deg = 360 * ((local_days - of_day_s[row] / DAY_S) % 1)
        found = pymsis.calculate(
            times[row],
            longitudes_deg,
            latitudes_deg,
            heights_km,
            f107,
            mean_f107,
            [[ap] * 7],
            version=0,
        )
        table[row] = np.log(found[0, ..., 0]).T
    return AirTable(step_s, float(of_day_s[0]), table)
