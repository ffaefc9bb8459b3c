"""Closures by Pc beside a craft on nearly the same orbit, against counting among samples."""

import numpy as np
import pytest

from helpers import flights
from helpers.conjunctions import orbit_error, rtn_rows
from helpers.launches import at, converted, kepler
from helpers.samples import quietly
from orbitrisk import Ephemeris, launch_screen

OPEN = np.datetime64("2025-04-16T06:00", "ns")
FLIGHT_S = np.arange(600, 4201, 30.0)
MEETING_S, DELAY_S = 2400.0, 5.0
STAGE = np.array([6920.0, 0, 0, 0, 3.8, 6.57])
ERRORS = orbit_error(30, 500, 30), orbit_error(20, 150, 20)
HBR_M, LIMIT = 10, 1e-5


def later(states, delay_s):
    """The stage's states for a later liftoff: the same path over the ground."""
    times = np.full(len(states), at(OPEN, MEETING_S))
    fixed = converted(times, states, "TEME", "ITRF")
    return converted(times + np.timedelta64(round(delay_s * 1e9), "ns"), fixed, "ITRF", "TEME")


def neighbour(speed_km_s, height_km):
    """Its state as it passes the stage, for a liftoff at DELAY_S."""
    state = later(STAGE[None], DELAY_S)[0]
    up, ahead, aside = rtn_rows(state)
    angle = speed_km_s / np.linalg.norm(state[3:])
    velocity = np.linalg.norm(state[3:]) * (np.cos(angle) * ahead + np.sin(angle) * aside)
    return np.hstack([state[:3] + height_km * up, velocity])


def screened(other, **options):
    def ephemeris(state, error, seconds, meeting_s):
        states, covariances = flights.flown(state, error, seconds - meeting_s)
        return Ephemeris.from_states(
            at(OPEN, seconds), *np.split(states, 2, 1), frame="TEME", covariances_rtn=covariances
        )

    stage = ephemeris(STAGE, ERRORS[0], FLIGHT_S, MEETING_S)
    craft = ephemeris(other, ERRORS[1], np.arange(0, 4500, 30.0), MEETING_S + DELAY_S)
    options |= {"liftoff": OPEN, "hbr_m": HBR_M}
    return quietly(launch_screen, stage, craft, OPEN, at(OPEN, 10), **options)


def counted_pc(other, delay_s, count=400_000, radius_m=HBR_M):
    """Each sample's least distance near the meeting, by Kepler's equation and Newton's method."""
    random = np.random.default_rng(0)
    draws = [
        state
        + random.multivariate_normal(np.zeros(6), error, count)
        @ np.kron(np.eye(2), rtn_rows(state))
        for state, error in zip((STAGE, other), ERRORS, strict=True)
    ]
    stages, times_s = later(draws[0], delay_s), np.zeros(count)
    for _ in range(4):
        relative = kepler(draws[1], times_s + delay_s - DELAY_S) - kepler(stages, times_s)
        offsets, rates = relative[:, :3], relative[:, 3:]
        times_s = times_s - np.sum(offsets * rates, axis=1) / np.sum(rates**2, axis=1)
    return np.mean(np.linalg.norm(offsets, axis=1) < radius_m / 1000)


def seconds(times):
    return (times - OPEN) / np.timedelta64(1, "s")


@pytest.mark.slow
@pytest.mark.parametrize("speed_km_s", [0.02, 0.5])
def test_a_slow_pass_is_closed_where_counting_finds_pc_over_the_limit(speed_km_s):
    other = neighbour(speed_km_s, 0.02)
    (row,) = screened(other, criterion="pc")
    start_s, stop_s = seconds(row["start"]), seconds(row["stop"])
    assert row["pc"] == pytest.approx(counted_pc(other, DELAY_S), rel=0.1)
    # At the limit there are only 4 hits, so the counts are taken a little inside and outside it.
    for edge_s, inwards_s in ((start_s, 0.03), (stop_s, -0.03)):
        assert counted_pc(other, edge_s + inwards_s) > LIMIT > counted_pc(other, edge_s - inwards_s)
    by_distance = screened(other).meta["closures"]
    assert sum(one["duration_s"] for one in by_distance) > 10 * (stop_s - start_s)


def test_a_slow_pass_that_is_many_sigmas_away_is_open():
    other = neighbour(0.534, 20)
    assert (len(screened(other)), len(screened(other, criterion="pc"))) == (1, 0)
