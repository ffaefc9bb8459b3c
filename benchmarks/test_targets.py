"""The rows of the table of targets, each beside its peer, on the same threads."""

import datetime as dt
import math
import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from scipy.integrate import quad
from sgp4.api import Satrec, SatrecArray, jday

import astroz_runs
import orbitrisk
from helpers import launches
from helpers.launches import EPOCH, GAP_S, at
from helpers.measure import best_seconds, peak_megabytes
from helpers.samples import screen
from orbitrisk.astro import atmosphere

THREADS = 2


def astroz_seconds(threads, work, *arguments):
    """In a new process, since astroz reads its number of threads only once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ASTROZ_THREADS", str(threads))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return pool.submit(work, *arguments).result()


def times_faster(peer_s, ours_s):
    return f"{peer_s / ours_s:.1f} x ({ours_s:.3g} s; the peer {peer_s:.4g} s)"


def pairs_of_lines(path):
    lines = path.read_text().splitlines()
    return list(zip(lines[::2], lines[1::2], strict=True))


@pytest.fixture(scope="module")
def catalog(inputs):
    return orbitrisk.read_catalog(inputs.tle)


def test_all_against_all(target, inputs, catalog):
    peer_s, found = astroz_seconds(
        THREADS, astroz_runs.screen, inputs.tle.read_text(), inputs.start
    )
    ours_s, events = best_seconds(lambda: screen(catalog, inputs.start, threads=THREADS), 3)
    assert (events["speed_m_s"] > 10).sum() >= 0.999 * found
    target("All against all, 24 h, 5 km", "10 x astroz", "30 x", times_faster(peer_s, ours_s))


def test_one_against_all(target, inputs, catalog):
    import keplemon
    from keplemon import bodies, catalogs, elements, enums, time

    keplemon.set_thread_count(THREADS)
    theirs = bodies.Constellation.from_tle_catalog(
        catalogs.TLECatalog.from_tle_file(str(inputs.tle))
    )
    lines = next(
        pair for pair in pairs_of_lines(inputs.tle) if pair[0][2:7] == str(inputs.station_id)
    )
    station = bodies.Satellite.from_tle(elements.TLE.from_lines(*lines))
    week = [
        time.Epoch.from_iso(
            f"{inputs.start + dt.timedelta(days):%Y-%m-%dT%H:%M:%S}", enums.TimeSystem.UTC
        )
        for days in (0, 7)
    ]
    peer_s, found = best_seconds(lambda: theirs.get_ca_report_vs_one(station, *week, 25.0), 2)
    ours_s, events = best_seconds(
        lambda: screen(catalog, inputs.start, "7d", 25, inputs.station_id, threads=THREADS), 5
    )
    assert len(events) >= len(found.close_approaches) > 0
    target("Station against all, 7 d, 25 km", "5 x keplemon", "20 x", times_faster(peer_s, ours_s))


def test_sgp4(target, inputs, catalog):
    """Near-Earth objects, every four minutes for a day. Our time includes setting them up."""
    is_near = catalog.elements["mean_motion_rev_day"] > 6.5
    near = [
        pair for pair, wanted in zip(pairs_of_lines(inputs.tle), is_near, strict=True) if wanted
    ]
    text = "".join(f"{first}\n{second}\n" for first, second in near)
    ours, minutes = catalog.select(catalog.ids[is_near]), np.arange(0, 1440, 4.0)
    times = np.datetime64(inputs.start.date()) + minutes.astype("m8[m]")
    peer_s = astroz_seconds(1, astroz_runs.propagate, text, minutes, inputs.start)
    ours_s, (positions_km, _) = best_seconds(lambda: ours.propagate(times, threads=1), 5)
    day = jday(*inputs.start.timetuple()[:6])[0]
    exact = SatrecArray([Satrec.twoline2rv(*pair) for pair in near[::20]])
    exact_km = exact.sgp4(np.full(len(minutes), day), minutes / 1440)[1]
    assert np.nanmax(np.abs(positions_km[::20] - exact_km)) < 1e-5
    figure = f"{times_faster(peer_s, ours_s)}, {len(near) * len(times) / ours_s / 1e6:.0f} M/s"
    target("SGP4 states, 1 thread", "1.2 x astroz", "2 x", figure)


def by_quad(miss_x, miss_y, sigma_x, sigma_y, radius):
    """The erf form, over an angle, which spares quad the square root at each end."""

    def chord(angle):
        x, half, scale = radius * math.sin(angle), radius * math.cos(angle), math.sqrt(2) * sigma_y
        band = math.erf((half - miss_y) / scale) + math.erf((half + miss_y) / scale)
        return half * band * math.exp(-0.5 * ((x - miss_x) / sigma_x) ** 2)

    return quad(chord, -math.pi / 2, math.pi / 2, epsrel=1e-8)[0] / (
        math.sqrt(8 * math.pi) * sigma_x
    )


@pytest.fixture(scope="module")
def quad_s(inputs):
    rows = inputs.planes.T.tolist()
    seconds, values = best_seconds(lambda: [by_quad(*row) for row in rows], 5)
    np.testing.assert_allclose(orbitrisk.pc_foster(*inputs.planes), values, rtol=1e-6, atol=1e-8)
    return seconds / len(rows)


def test_foster(target, inputs, quad_s):
    tiled = np.tile(inputs.planes, 500)
    each_s = best_seconds(lambda: orbitrisk.pc_foster(*tiled, 1), 5)[0] / tiled.shape[1]
    figure = f"{quad_s / each_s:.0f} x ({1e-6 / each_s:.1f} M/s; the peer {1 / quad_s:,.0f}/s)"
    target("Foster, 2,170 conjunctions tiled, 1 thread", "80 x SciPy quad", "300 x", figure)


def test_best(target, inputs, quad_s):
    times_s = [
        best_seconds(lambda cdm=cdm: orbitrisk.assess(cdm, threads=1), 7)[0]
        for cdm in map(orbitrisk.read_cdm, inputs.messages)
    ]
    median_s = statistics.median(times_s)
    figure = (
        f"{median_s / quad_s:.1f} calls ({1e6 * median_s:.0f} us; the slowest {max(times_s):.2g} s)"
    )
    target("`best` Pc, median message, parsed", "20 quad calls", "3 calls", figure)


@pytest.fixture(scope="module")
def states(inputs):
    fixed = orbitrisk.read_launch_states(inputs.launch_states).states
    return launches.converted(np.full(len(fixed), EPOCH), fixed, "ITRF", "GCRF")


@pytest.fixture(scope="module")
def satkit_s(states):
    """For all the samples on one thread, scaled from 32."""
    properties = launches.offline_satkit()[0].satproperties(cdaoverm=0.022, craoverm=0.013)
    launches.by_satkit(states[0], 1e-9, properties)
    seconds, _ = best_seconds(
        lambda: [launches.by_satkit(one, 1e-9, properties) for one in states[:32]]
    )
    return seconds * len(states) / 32


def ensemble_s(states, threads, *, first_call):
    """A first call also tabulates the atmosphere, on one thread."""
    if first_call:
        atmosphere._log_densities.cache_clear()
    seconds, found = best_seconds(
        lambda: launches.flown(EPOCH, states, at(EPOCH, GAP_S), threads=threads)
    )
    assert np.isfinite(found).all()
    return seconds


@pytest.fixture(scope="module")
def one_thread_ensemble_s(states):
    return ensemble_s(states, 1, first_call=True)


def test_ensemble(target, satkit_s, one_thread_ensemble_s):
    figure = times_faster(satkit_s, one_thread_ensemble_s)
    target("Ensemble, 10,000 x 56 h, 70 x 70, 1 thread", "20 x satkit", "50 x", figure)


def test_gap(target, inputs, satkit_s):
    window = ("--window-open", inputs.window[0], "--window-close", inputs.window[1])
    words = ("launch", "gap", inputs.launch_states, "--protect", inputs.station, *window)
    ours_s, megabytes = best_seconds(lambda: peak_megabytes(*words, "--threads", THREADS))
    figure = f"1/{satkit_s / ours_s:.0f} ({ours_s:.0f} s, {megabytes:.0f} MB)"
    target("Whole gap analysis, 2 h window", "1/10 of satkit's propagation", "1/50", figure)


def test_reading(target, inputs):
    peer_s, theirs = best_seconds(
        lambda: [Satrec.twoline2rv(*pair) for pair in pairs_of_lines(inputs.tle)], 5
    )
    ours_s, ours = best_seconds(lambda: orbitrisk.read_catalog(inputs.tle), 5)
    assert ours.ids.tolist() == [one.satnum for one in theirs]
    target(
        f"Reading {len(ours):,} element sets", "2 x twoline2rv", "5 x", times_faster(peer_s, ours_s)
    )


def test_two_threads(target, inputs, catalog, states, one_thread_ensemble_s):
    def gain(call, rounds):
        times_s = [[best_seconds(lambda n=n: call(n))[0] for n in (1, 2)] for _ in range(rounds)]
        return np.divide(*np.min(times_s, axis=0))

    times = np.datetime64(inputs.start.date()) + np.arange(1440).astype("m8[m]")
    gains = {
        "screening": gain(lambda n: screen(catalog, inputs.start, threads=n), 3),
        "SGP4": gain(lambda n: catalog.propagate(times, threads=n), 3),
        "the ensemble, a first call": one_thread_ensemble_s
        / ensemble_s(states, 2, first_call=True),
        "the ensemble, a later call": gain(lambda n: ensemble_s(states, n, first_call=False), 1),
    }
    for name, ratio in gains.items():
        target(f"Two threads over one, {name}", "1.8 x", "", f"{ratio:.2f} x")
