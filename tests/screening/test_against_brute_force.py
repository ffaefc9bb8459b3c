"""Random encounters, staged where the search's shortcuts are weakest."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import orbitrisk
from helpers import oracle
from helpers.references import once_per_run
from helpers.samples import START, assert_same_rows, screen, seconds_of

pytestmark = pytest.mark.simd

# Ranges of perigee and apogee height in km, inclination in degrees, and B*.
HOSTS = {
    "low": ((300, 1200), (0, 60), (0, 140), (0, 1e-3)),
    "eccentric": ((180, 700), (2000, 45_000), (0, 100), (0, 1e-3)),
    "molniya": ((500, 1500), (38_000, 39_500), (62, 65), (0, 1e-4)),
    "geostationary": ((35_740, 35_790), (0, 60), (0, 12), (0, 1e-6)),
    "distant": ((1000, 60_000), (50_000, 250_000), (0, 80), (0, 1e-6)),
    "decaying": ((135, 175), (0, 40), (30, 100), (1e-3, 1e-2)),
}
MOTIONS = ("crossing", "steep", "drifting", "co-orbital")


def host_elements(kind, random):
    perigee_km, rise_km, inclination, bstar = (random.uniform(*limits) for limits in HOSTS[kind])
    axis_km = 6378.135 + perigee_km + rise_km / 2
    return {
        "mean_motion_rev_day": np.sqrt(oracle.MU_KM3_S2 / axis_km**3) * 86400 / (2 * np.pi),
        "eccentricity": rise_km / (2 * axis_km),
        "inclination_deg": inclination,
        "node_deg": random.uniform(0, 360),
        "perigee_argument_deg": random.uniform(0, 360),
        "mean_anomaly_deg": random.uniform(-20, 5) % 360,
        "bstar_per_earth_radius": bstar,
    }


def visitor_velocity(motion, position, velocity, random):
    if motion in ("drifting", "co-orbital"):
        return velocity + random.normal(size=3) * (0.03 if motion == "drifting" else 3e-4)
    turn = Rotation.from_rotvec(position / np.linalg.norm(position) * random.uniform(0, 2 * np.pi))
    turned = turn.apply(velocity)
    return (
        turned
        if motion == "crossing"
        else turned * random.uniform(1, 1.2) + random.normal(size=3) * 0.3
    )


def staged_catalog(kind, span_s, within_km, random):
    """A host, and visitors that pass it near the volume's surface, also at the window's ends."""
    epoch = oracle.at(START, -random.uniform(0, 1500))
    rows, epochs = [host_elements(kind, random)], [epoch]
    host = oracle.Satellite(rows[0], epoch, START)
    stop_s = min(host.last_good_s(span_s), span_s)
    near_ends_s = np.array([0, stop_s]) + random.choice([-1, 1], 2) * 10 ** random.uniform(-3, 1, 2)
    nearest_to_earth_s = np.argmin(
        np.linalg.norm(host.positions(np.arange(max(stop_s, 1))), axis=1)
    )
    for time_s in [*near_ends_s, nearest_to_earth_s, *random.uniform(0, max(stop_s, 1), 4)]:
        error, (position,), (velocity,) = host.states(time_s)
        moving = visitor_velocity(random.choice(MOTIONS), position, velocity, random)
        aside = np.cross(moving - velocity, random.normal(size=3))
        aside *= within_km * random.choice([0.05, 0.98, 0.999, 1.001]) / np.linalg.norm(aside)
        when = oracle.at(START, time_s)
        if not error[0] and (
            elements := oracle.elements_through(position + aside, moving, when, 1e-5)
        ):
            rows.append(elements)
            epochs.append(when)
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    return orbitrisk.Catalog.from_elements(np.arange(len(rows)), epochs, **columns)


@once_per_run
def staged_case(kind, seed):
    random = np.random.default_rng([seed, list(HOSTS).index(kind)])
    span_s = round(10 ** random.uniform(2, 4.4), 3)
    within_km = float(random.choice([0.2, 5, 25, 400]))
    catalog = staged_catalog(kind, span_s, within_km, random)
    minima = oracle.brute_force(oracle.satellites(catalog, START), span_s, within_km)
    return catalog, span_s, within_km, minima


def in_a_crowd(catalog):
    """Up to 64 objects are compared pair by pair. With more, the search goes by its grid."""
    everyone = orbitrisk.synthetic_catalog()
    elements = {name: column[::180] for name, column in everyone.elements.items()}
    return [catalog, orbitrisk.Catalog.from_elements(everyone.ids[::180], START, **elements)]


def check_against_brute_force(catalog, span_s, within_km, minima, crowded):
    objects = oracle.satellites(catalog, START)
    inputs = in_a_crowd(catalog) if crowded else catalog
    events = screen(inputs, START, f"{span_s}s", within_km, threads=2)
    assert_same_rows(events, screen(inputs, START, f"{span_s}s", within_km, threads=1))
    assert (events.meta["objects"] > 64) == crowded
    events = events[np.isin(events["secondary"], catalog.ids)]
    times_s = seconds_of(events)
    unmatched = np.ones(len(events), bool)
    for pair, time_s, miss_km in minima:
        # Where an object's life ends, the oracle knows the time only to a second.
        ends = [
            abs(time_s - end) < 1.1 and 0 < end < span_s
            for k in pair
            for end in objects[k].life_s(span_s)
        ]
        slack_s = 2 if any(ends) else np.maximum(0.01, 0.1 * within_km * 1000 / events["speed_m_s"])
        same = (
            (events["primary"] == pair[0])
            & (events["secondary"] == pair[1])
            & (np.abs(times_s - time_s) < slack_s)
        )
        if not any(ends):
            same &= np.abs(events["miss_m"] / 1000 - miss_km) < 1e-5 + 1e-3 * miss_km
        assert same.any() or miss_km > within_km - 1e-5, (pair, time_s, miss_km)
        unmatched[np.flatnonzero(same & unmatched)[:1]] = False

    # What is left must be true too: an edge that the oracle steps over, or a dip under its 1 cm.
    for event, time_s in zip(events[unmatched], times_s[unmatched], strict=True):
        pair = objects[event["primary"]], objects[event["secondary"]]
        before, miss, after = oracle.distance_km(*pair, time_s + np.array([-0.01, 0, 0.01]))
        assert miss == pytest.approx(event["miss_m"] / 1000, abs=2e-5)
        if "at_edge" in event["flags"]:
            assert (after if "inside_at_start" in event["flags"] else before) >= miss - 1e-6
        else:
            assert 0 <= min(before, after) - miss + 1e-9 < 1e-8
    return len(minima)


@pytest.mark.slow
@pytest.mark.parametrize("crowded", [False, True], ids=["pair by pair", "by the grid"])
@pytest.mark.parametrize("kind", HOSTS)
def test_the_search_finds_what_brute_force_finds_and_nothing_else(kind, crowded):
    counts = [check_against_brute_force(*staged_case(kind, seed), crowded) for seed in range(12)]
    assert sum(counts) > 30
