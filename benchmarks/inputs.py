"""What the benchmarks run on: the real files, or made-up ones of the same size."""

import datetime as dt
from pathlib import Path
from typing import NamedTuple

import numpy as np

import orbitrisk
from helpers import samples
from helpers.conjunctions import esa_conjunctions, nasa_cases
from helpers.data import FULL_CATALOG, shared_file
from orbitrisk.examples import example_messages
from orbitrisk.launch.example_files import write_launch_example


class Inputs(NamedTuple):
    tle: Path
    start: dt.datetime
    station_id: int
    planes: np.ndarray
    """The five arguments of Foster's integral, as rows."""
    messages: list
    launch_states: Path
    station: Path
    window: tuple


def real_inputs():
    *objects, radii = esa_conjunctions()
    found = orbitrisk.pc_from_states(*objects, radii)
    return Inputs(
        shared_file(FULL_CATALOG),
        dt.datetime(2025, 4, 16, tzinfo=dt.UTC),
        25544,
        np.array([*(found[name] for name in ("miss_x", "miss_y", "sigma_x", "sigma_y")), radii]),
        [cdm.file for cdm, _ in nasa_cases()],
        shared_file("launch/gto_10000_states.csv"),
        shared_file("ephemerides/ISS.OEM_J2K_EPH_2024.txt"),
        ("2024-02-19T06:00", "2024-02-19T08:00"),
    )


def _synthetic_tle():
    """Numbered from 1, after which comes a station."""
    catalog = orbitrisk.synthetic_catalog()
    rows = [*np.transpose(list(catalog.elements.values())), [15.5, 5e-4, 51.6, 0, 0, 0, 2e-4]]
    sets = [
        samples.ALPHA
        | dict(zip(samples.ELEMENT_KEYS.values(), row, strict=True))
        | {
            "NORAD_CAT_ID": str(number),
            "EPOCH": "2026-01-01T00:00",
            "ECCENTRICITY": f"{row[1]:.7f}",
        }
        for number, row in enumerate(rows, 1)
    ]
    return samples.as_tle(sets), len(sets)


def made_up_inputs(folder):
    text, station_id = _synthetic_tle()
    (folder / "catalog.tle").write_text(text)
    random = np.random.default_rng(0)
    sigmas = random.lognormal([[6], [3.5]], 1, (2, 2170))
    planes = np.vstack(
        [sigmas * random.normal(0, 1.5, sigmas.shape), sigmas, random.uniform(2, 20, 2170)]
    )
    messages = []
    for number, cdm in enumerate(example_messages()):
        messages.append(folder / f"{number}.cdm")
        orbitrisk.write_cdm(cdm, messages[-1])
    states, station, *_ = write_launch_example(folder, 10_000)
    start, window = dt.datetime(2026, 1, 1, tzinfo=dt.UTC), ("2026-01-01T06:00", "2026-01-01T08:00")
    return Inputs(
        folder / "catalog.tle", start, station_id, planes, messages, states, station, window
    )
