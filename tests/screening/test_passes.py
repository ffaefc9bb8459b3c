"""Every pass that enters a volume, against the `sgp4` package sampled densely."""

import csv

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import orbitrisk
from helpers import oracle
from helpers.data import SHARED, shared_file
from helpers.references import once_per_run
from helpers.samples import START, screen, seconds_of

# Each is 1 on the surface.
GAUGES = {
    "box": lambda x: np.abs(x).max(axis=-1),
    "puck": lambda x: np.maximum(np.abs(x[..., 0]), np.hypot(x[..., 1], x[..., 2])),
    "ellipsoid": lambda x: np.linalg.norm(x, axis=-1),
    "sphere": lambda x: np.linalg.norm(x, axis=-1),
}
# The host's revolutions a day, the span, the relative speeds in km/s, and the oracle's step.
ORBITS = {
    "low": (14.6, 7200, (0.02, 8), 2.0),
    "geostationary": (1.0027, 2 * 86400, (3e-4, 0.06), 20.0),
}
VOLUMES = ["box:2x25x8", "puck:1x15", "ellipsoid:2x25x25", "box:20x2x2", "sphere:12"]
VISITORS = 40


def gauge(volume, offsets_km):
    shape, sizes = volume.split(":")
    half_sizes = [float(size) for size in sizes.split("x")]
    return GAUGES[shape](offsets_km / (half_sizes + half_sizes[-1:] * 2)[:3])


def offsets_km(host, visitor, seconds):
    _, positions, velocities = host.states(seconds)
    normals = np.cross(positions, velocities)
    axes = np.stack([positions, np.cross(normals, positions), normals], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    return np.einsum("ijk,ik->ij", axes, visitor.positions(seconds) - positions)


def staged(orbit, volume):
    """Each visitor is somewhere near the surface at some time, and climbs as well as crosses."""
    revolutions, span_s, speeds_km_s, _ = ORBITS[orbit]
    random = np.random.default_rng([list(ORBITS).index(orbit), VOLUMES.index(volume)])
    rows = [{"mean_motion_rev_day": revolutions, "eccentricity": 2e-4, "inclination_deg": 20}]
    rows[0] |= dict.fromkeys(
        ("node_deg", "perigee_argument_deg", "mean_anomaly_deg", "bstar_per_earth_radius"), 0
    )
    epochs, host = [START], oracle.Satellite(rows[0], START, START)
    for time_s in random.uniform(0, span_s, VISITORS):
        _, (position,), (velocity,) = host.states(time_s)
        axes = np.array([position, velocity, np.cross(position, velocity)])
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        aside_km = random.normal(size=3) * [3, 12, 12]
        aside_km *= random.uniform(0.6, 1.15) / gauge(volume, aside_km)
        speed_km_s = np.exp(random.uniform(*np.log(speeds_km_s)))
        turn = Rotation.from_rotvec(axes[0] * speed_km_s / np.linalg.norm(velocity))
        moving = turn.apply(velocity) + axes[0] * min(speed_km_s, 0.4) * random.normal()
        epochs.append(oracle.at(START, time_s))
        rows.append(oracle.elements_through(position + aside_km @ axes, moving, epochs[-1]))
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    return orbitrisk.Catalog.from_elements(np.arange(len(rows)), epochs, **columns)


def visits_by_sampling(host, visitor, volume, life_s, step_s):
    """Steps within 100 km are cut to 20 m of relative motion."""
    seconds = np.linspace(*life_s, int(np.ptp(life_s) / step_s) + 2)
    coarse_km = offsets_km(host, visitor, seconds)
    strides_km = np.linalg.norm(np.diff(coarse_km, axis=0), axis=1)
    near = np.flatnonzero(np.linalg.norm(coarse_km[:-1], axis=1) < 30 + strides_km)
    finer = [np.linspace(*seconds[k : k + 2], int(strides_km[k] / 0.02) + 2) for k in near]
    seconds = np.unique(np.concatenate([seconds, *finer]))

    def excess(time_s):
        return gauge(volume, offsets_km(host, visitor, time_s)) - 1

    inside = excess(seconds) <= 0
    crossings_s = [
        brentq(lambda time_s: excess(time_s)[0], *seconds[k : k + 2], xtol=1e-7)
        for k in np.flatnonzero(inside[1:] != inside[:-1])
    ]
    edges_s = [life_s[0]] * int(inside[0]) + crossings_s + [life_s[1]] * int(inside[-1])
    return np.reshape(edges_s, (-1, 2))


@once_per_run
def staged_case(orbit, volume):
    catalog, (_, span_s, _, step_s) = staged(orbit, volume), ORBITS[orbit]
    host, *visitors = oracle.satellites(catalog, START).values()
    # Only a low visitor can come down, and those that do are left out.
    return catalog, {
        number: visits_by_sampling(host, visitor, volume, (0, span_s), step_s)
        for number, visitor in enumerate(visitors, 1)
        if orbit != "low" or visitor.life_s(span_s) == (0, span_s)
    }


@pytest.mark.slow
@pytest.mark.simd
@pytest.mark.parametrize("volume", VOLUMES)
@pytest.mark.parametrize("orbit", ORBITS)
def test_the_passes_are_those_of_brute_force(orbit, volume):
    catalog, visits = staged_case(orbit, volume)
    objects = oracle.satellites(catalog, START)
    events = screen(
        catalog.select([0, *visits]), START, f"{ORBITS[orbit][1]}s", None, 0, volume=volume
    )
    enters_s, leaves_s = ((events[end] - START) / oracle.SECOND for end in ("enters", "leaves"))
    slack_s = 2e-6 + 0.02 / events["speed_m_s"]  # the time that 2 cm take
    for number, spans_s in visits.items():
        own = events["secondary"] == number
        for low_s, high_s in spans_s:
            assert (own & (enters_s < low_s + slack_s) & (leaves_s > high_s - slack_s)).any()
        for row in np.flatnonzero(own):
            assert np.abs(spans_s[:, 0] - enters_s[row]).min() < slack_s[row]
            assert np.abs(spans_s[:, 1] - leaves_s[row]).min() < slack_s[row]

    for event, time_s in zip(events, seconds_of(events), strict=True):
        flags, side_s = event["flags"].split(), min(600, 1000 / event["speed_m_s"])
        around_km = offsets_km(
            objects[0], objects[event["secondary"]], time_s + side_s * np.r_[-1:2]
        )
        before, miss, after = 1000 * np.linalg.norm(around_km, axis=1)
        assert miss == pytest.approx(event["miss_m"], abs=0.01)
        assert miss < (max if "at_edge" in flags else min)(before, after)
        assert ("closest_outside" in flags) == (gauge(volume, around_km[1]) > 1)
    assert len(set(zip(events["secondary"], events["tca"].astype("M8[s]"), strict=True))) == len(
        events
    )
    outside = sum("closest_outside" in flags for flags in events["flags"])
    assert len(events) > 20
    assert outside == 0 if volume.startswith("sphere") else outside > 0


def line(number, offset_km, velocity_km_s, span_s=3600):
    """Beside an object whose radial, in-track and cross-track axes are x, y and z."""
    seconds = np.arange(0, span_s + 1, 60)
    velocity = np.array([0, 1e-6, 0]) + velocity_km_s
    positions = np.array([42_000, 0, 0]) + offset_km + np.outer(seconds, velocity)
    return orbitrisk.Ephemeris.from_states(
        oracle.at(START, seconds),
        positions,
        np.tile(velocity, (len(seconds), 1)),
        frame="TEME",
        object_id=number,
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_the_closest_point_may_lie_long_after_or_before_the_visit(sign):
    """It crosses the thin box 20 km ahead, and is closest, 10 km up and ahead, 1,000 s away."""
    velocity = sign * np.array([0.01, -0.01, 0])
    pair = [line(1, [0, 0, 0], 0), line(2, np.array([0, 20, 0]) - 1800 * velocity, velocity)]
    (row,) = screen(pair, START, "1h", volume="box:0.1x25x25")
    times_s = [(row[name] - START) / oracle.SECOND for name in ("enters", "leaves", "tca")]
    assert times_s == pytest.approx([1790, 1810, 1800 + sign * 1000], abs=0.01)
    assert (row["flags"], row["miss_m"]) == ("closest_outside", pytest.approx(1e4 * np.sqrt(2)))


@pytest.mark.parametrize(
    ("name", "primary", "volume"),
    [("leo", 39634, "box:5x50x10"), ("geo", 70000, "ellipsoid:2x25x25")],
)
def test_the_passes_of_a_separate_search(name, primary, volume):
    with shared_file(f"../cases/volumes/{name}-passes.csv").open() as file:
        expected = sorted(csv.DictReader(file), key=lambda row: row["tca"])
    catalog = SHARED / f"../cases/volumes/{name}.tle"
    events = screen(catalog, "2025-04-16", primaries=primary, volume=volume)
    assert [(str(e["secondary"]), str("closest_outside" not in e["flags"])) for e in events] == [
        (row["secondary"], row["closest_point_inside"]) for row in expected
    ]
    assert events["miss_m"] == pytest.approx([float(row["miss_m"]) for row in expected], abs=0.06)
