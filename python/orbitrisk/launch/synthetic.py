"""A made-up launch, aimed at a made-up station for a liftoff at 06:10:28 on 1 January 2026."""

import functools
from typing import NamedTuple

import numpy as np

from orbitrisk.astro import timescales
from orbitrisk.astro.earth import MU_KM3_S2
from orbitrisk.astro.frames import convert_frame
from orbitrisk.base.arguments import DAY_S
from orbitrisk.base.types import Floats
from orbitrisk.engine.propagation import propagate_ensemble
from orbitrisk.model.ephemeris import Ephemeris
from orbitrisk.model.launch_states import LaunchStates
from orbitrisk.model.synthetic import SYNTHETIC_EPOCH

LIFTOFF = SYNTHETIC_EPOCH.astype("datetime64[ns]") + np.timedelta64(6 * 3600 + 628, "s")
WINDOW = (SYNTHETIC_EPOCH + np.timedelta64(360, "m"), SYNTHETIC_EPOCH + np.timedelta64(380, "m"))
SURVEY_DAYS = 5

_SEPARATION_S = 1800.0
_TRANSFER_AXIS_KM = 24_400.0
_SIGMAS = np.array([1.0, 1.0, 1.0, 5e-4, 5e-4, 5e-4])


def aimed_state(epoch: np.datetime64, meeting: np.datetime64, target: Floats) -> Floats:
    """The ITRF state of a transfer orbit that, under full forces, hits a GCRF state's position."""
    position, velocity = target[:3], target[3:]
    up, ahead = position / np.linalg.norm(position), velocity / np.linalg.norm(velocity)
    heading = 0.75 * ahead + 0.65 * np.cross(up, ahead) + 0.12 * up
    speed_km_s = np.sqrt(MU_KM3_S2 * (2 / np.linalg.norm(position) - 1 / _TRANSFER_AXIS_KM))
    wanted = np.hstack([position, speed_km_s * heading / np.linalg.norm(heading)])
    # Under J2 alone, a flight with its velocity reversed retraces itself.
    back = propagate_ensemble(epoch, position, -wanted[3:], meeting, forces="j2")
    state = np.hstack([back.positions_km[0, 0], -back.velocities_km_s[0, 0]])
    nudges = np.diag(_SIGMAS / 100)
    for _ in range(4):
        trials = state + np.vstack([np.zeros(6), nudges])
        ends = propagate_ensemble(epoch, trials[:, :3], trials[:, 3:], meeting).positions_km[:, 0]
        state = state + np.linalg.lstsq((ends[1:] - ends[0]).T, position - ends[0])[0] @ nudges
    return np.hstack(convert_frame(epoch, state[:3], state[3:], source="GCRF", target="ITRF"))


class SyntheticLaunch(NamedTuple):
    station: Ephemeris
    nominal: Floats
    """In ITRF, at separation."""

    def cloud(self, samples: int) -> LaunchStates:
        first = LaunchStates.from_arrays(_SEPARATION_S, self.nominal)
        return first.sampled(np.diag(_SIGMAS**2), samples)

    def trajectory(self) -> LaunchStates:
        times_s = np.arange(_SEPARATION_S, 3 * 3600 + 1, 30)
        times = timescales.after(LIFTOFF, times_s)
        coast = propagate_ensemble(
            times[0], self.nominal[:3], self.nominal[3:], times, frame="ITRF"
        )
        return LaunchStates.from_arrays(
            times_s, np.hstack([coast.positions_km[0], coast.velocities_km_s[0]])
        )


@functools.cache
def synthetic_launch() -> SyntheticLaunch:
    times = timescales.after(SYNTHETIC_EPOCH, np.arange(0.0, (SURVEY_DAYS + 3) * DAY_S, 240))
    flown = propagate_ensemble(
        times[0], [6795, 0, 0], [0, 4.758, 6.003], times, area_to_mass_m2_kg=0
    )
    positions_km, velocities_km_s = flown.positions_km[0], flown.velocities_km_s[0]
    station = Ephemeris.from_states(
        times, positions_km, velocities_km_s, frame="GCRF", name="MADE-UP STATION"
    )
    period_s = 2 * np.pi * np.sqrt(_TRANSFER_AXIS_KM**3 / MU_KM3_S2)
    row = int(np.searchsorted(times, timescales.after(LIFTOFF, _SEPARATION_S + 2 * period_s - 400)))
    separation = timescales.after(LIFTOFF, _SEPARATION_S).flat[0]
    target = np.hstack([positions_km[row], velocities_km_s[row]])
    return SyntheticLaunch(station, aimed_state(separation, times[row], target))
