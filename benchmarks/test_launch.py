import numpy as np
import pytest

from helpers import launches
from helpers.data import shared_file
from helpers.launches import EPOCH, GAP_S, at
from helpers.measure import best_seconds, peak_megabytes


@pytest.fixture(scope="module")
def states():
    fixed = launches.gto_states().states
    return launches.converted(np.full(len(fixed), EPOCH), fixed, "ITRF", "GCRF")


@pytest.fixture(scope="module")
def satkit_s(states):
    """For all the samples on one thread, scaled from 32."""
    properties = launches.offline_satkit()[0].satproperties(cdaoverm=0.022, craoverm=0.013)
    launches.by_satkit(states[0], 1e-9, properties)
    seconds, _ = best_seconds(
        lambda: [launches.by_satkit(state, 1e-9, properties) for state in states[:32]]
    )
    return seconds * len(states) / 32


def test_propagation(report, states, satkit_s):
    ours_s, found = best_seconds(lambda: launches.flown(EPOCH, states, at(EPOCH, GAP_S), threads=1))
    assert np.isfinite(found).all()
    report(
        "10,000 samples, 56 h, full forces, 1 thread",
        f"{satkit_s / ours_s:.0f} x satkit ({ours_s:.1f} s, {satkit_s:.0f} s)",
        "10 x",
    )


def test_a_two_hour_window(report, satkit_s):
    files = [
        shared_file("launch/gto_10000_states.csv"),
        "--protect",
        shared_file("ephemerides/ISS.OEM_J2K_EPH_2024.txt"),
    ]
    window = ["--window-open", "2024-02-19T06:00", "--window-close", "2024-02-19T08:00"]
    ours_s, megabytes = best_seconds(
        lambda: peak_megabytes("launch", "gap", *files, *window, "--threads", 2)
    )
    report(
        "`launch gap`, 2 h window, 2 threads",
        f"1/{satkit_s / ours_s:.0f} of satkit's propagation ({ours_s:.0f} s)",
        "1/10",
    )
    report("Its memory", f"{megabytes:.0f} MB", "2,000 MB")
