"""Made-up files with which to try the launch analyses."""

from pathlib import Path

import numpy as np

from orbitrisk import timescales
from orbitrisk.arguments import DAY_S, Floats, PathLike
from orbitrisk.ensemble.forces import MU_KM3_S2
from orbitrisk.ensemble.propagation import propagate_ensemble
from orbitrisk.errors import InputError
from orbitrisk.formats import atomic
from orbitrisk.formats.launch_states import COLUMNS
from orbitrisk.formats.timestamps import format_times
from orbitrisk.frames import convert_frame
from orbitrisk.launch.states import LaunchStates
from orbitrisk.orbits.synthetic import SYNTHETIC_EPOCH, synthetic_catalog

LIFTOFF = SYNTHETIC_EPOCH.astype("datetime64[ns]") + np.timedelta64(6 * 3600 + 628, "s")
WINDOW = (SYNTHETIC_EPOCH + np.timedelta64(360, "m"), SYNTHETIC_EPOCH + np.timedelta64(380, "m"))
SURVEY_DAYS = 5

_SEPARATION_S = 1800.0
_TRANSFER_AXIS_KM = 24_400.0
_SIGMAS = np.array([1.0, 1.0, 1.0, 5e-4, 5e-4, 5e-4])
_OMM_KEYS = (
    "MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"
)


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


def _table(times_s: Floats, states: Floats) -> str:
    rows = (",".join(f"{value:.9f}" for value in row) for row in np.column_stack([times_s, states]))
    return "\n".join(["# A made-up launch, in ITRF", ",".join(COLUMNS), *rows])


def _station() -> tuple[str, np.datetime64, Floats]:
    """Its ephemeris, and a time and a state of it."""
    times = timescales.after(
        SYNTHETIC_EPOCH, np.arange(0, (SURVEY_DAYS + 3) * DAY_S, 240, dtype=np.float64)
    )
    flown = propagate_ensemble(
        times[0], [6795, 0, 0], [0, 4.758, 6.003], times, area_to_mass_m2_kg=0.0035
    )
    states = np.hstack([flown.positions_km[0], flown.velocities_km_s[0]])
    stamps = format_times(times)
    head = [
        "CCSDS_OEM_VERS = 2.0",
        f"CREATION_DATE = {stamps[0]}",
        "ORIGINATOR = orbitrisk",
        "META_START",
        "OBJECT_NAME = MADE-UP STATION",
        "OBJECT_ID = UNKNOWN",
        "CENTER_NAME = EARTH",
        "REF_FRAME = GCRF",
        "TIME_SYSTEM = UTC",
        f"START_TIME = {stamps[0]}",
        f"STOP_TIME = {stamps[-1]}",
        "META_STOP",
    ]
    rows = (
        " ".join([stamp, *(f"{value:.9f}" for value in state)])
        for stamp, state in zip(stamps, states, strict=True)
    )
    period_s = 2 * np.pi * np.sqrt(_TRANSFER_AXIS_KM**3 / MU_KM3_S2)
    row = int(np.searchsorted(times, timescales.after(LIFTOFF, _SEPARATION_S + 2 * period_s - 400)))
    return "\n".join([*head, *rows]), times[row], states[row]


def _catalog() -> str:
    catalog = synthetic_catalog()
    columns = (catalog.names, catalog.ids, format_times(catalog.epochs), *catalog.elements.values())
    return "\n".join(
        [
            f"OBJECT_NAME,NORAD_CAT_ID,EPOCH,{_OMM_KEYS}",
            *(",".join(map(str, row)) for row in zip(*columns, strict=True)),
        ]
    )


def write_launch_example(folder: PathLike, samples: int = 10_000) -> list[Path]:
    """Saves states.csv, station.oem, trajectory.csv and catalog.csv. None of them may exist yet.

    The stage is aimed at the station, for a liftoff at 06:10:28 on 1 January 2026.
    """
    paths = [
        Path(folder, name)
        for name in ("states.csv", "station.oem", "trajectory.csv", "catalog.csv")
    ]
    if taken := next((path for path in paths if path.exists()), None):
        raise InputError(f"{taken}: exists already. Name another folder.")
    atomic.make_folder(folder)
    station, meeting, target = _station()
    epoch = timescales.after(LIFTOFF, _SEPARATION_S).flat[0]
    nominal = aimed_state(epoch, meeting, target)
    cloud = LaunchStates.from_arrays(_SEPARATION_S, nominal).sampled(np.diag(_SIGMAS**2), samples)
    times_s = np.arange(_SEPARATION_S, 3 * 3600 + 1, 30)
    coast = propagate_ensemble(
        epoch, nominal[:3], nominal[3:], timescales.after(LIFTOFF, times_s), frame="ITRF"
    )
    trajectory = np.hstack([coast.positions_km[0], coast.velocities_km_s[0]])
    texts = (_table(cloud.times_s, cloud.states), station, _table(times_s, trajectory), _catalog())
    for path, text in zip(paths, texts, strict=True):
        with atomic.replacing(path) as file:
            file.write(f"{text}\n".encode())
    return paths
