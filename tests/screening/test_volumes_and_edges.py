import numpy as np
import pytest

import orbitrisk
from helpers import oracle, samples
from helpers.samples import ALPHA, BETA, START, catalog_of, screen, seconds_of
from orbitrisk import InputError

INSIDE = {
    "sphere:3": lambda r, t, n: r**2 + t**2 + n**2 <= 9,
    "puck:0.67x4.5": lambda r, t, n: (abs(r) <= 0.67) & (np.hypot(t, n) <= 4.5),
    "box:2x5x1": lambda r, t, n: (abs(r) <= 2) & (abs(t) <= 5) & (abs(n) <= 1),
    "ellipsoid:0.4x25x12": lambda r, t, n: (r / 0.4) ** 2 + (t / 25) ** 2 + (n / 12) ** 2 <= 1,
    "box:20x1x1": lambda r, t, n: (abs(r) <= 20) & (abs(t) <= 1) & (abs(n) <= 1),
}


@pytest.fixture(scope="module")
def crowd():
    catalog = orbitrisk.synthetic_catalog()
    catalog = catalog.select(catalog.ids[::3])
    return catalog, screen(catalog, catalog.epochs[0], "2h", 26)


def passes(events):
    return events[
        np.array(
            [{"at_edge", "closest_outside"}.isdisjoint(flags.split()) for flags in events["flags"]]
        )
    ]


@pytest.mark.simd
@pytest.mark.parametrize("volume", INSIDE)
def test_a_volume_keeps_the_minima_that_lie_in_it(crowd, volume):
    catalog, wide = crowd
    expected = passes(
        wide[
            INSIDE[volume](
                *(wide[f"{axis}_m"] / 1000 for axis in ("radial", "in_track", "cross_track"))
            )
        ]
    )
    assert len(expected) > 30
    events = passes(screen(catalog, catalog.epochs[0], "2h", volume=volume))
    for name in ("primary", "secondary", "tca", "miss_m"):
        np.testing.assert_array_equal(events[name], expected[name])


def test_offsets_are_the_secondarys_on_the_primarys_axes():
    events = screen(catalog_of(), START, "3h", 20)
    assert len(events) >= 3
    for event, time_s in zip(events, seconds_of(events), strict=True):
        (_, (r,), (v,)), (_, (other,), (w,)) = (
            samples.satellite(one).states(time_s) for one in (ALPHA, BETA)
        )
        axes = np.array([r, np.cross(np.cross(r, v), r), np.cross(r, v)])
        expected_m = 1000 * axes @ (other - r) / np.linalg.norm(axes, axis=1)
        assert [event["radial_m"], event["in_track_m"], event["cross_track_m"]] == pytest.approx(
            expected_m, abs=0.01
        )
        assert event["speed_m_s"] == pytest.approx(1000 * np.linalg.norm(w - v))


@pytest.mark.parametrize(
    "volume", ["cube:1", "box:2x5", "sphere:-1", "puck:0x1", "sphere:nan", "5"]
)
def test_a_malformed_volume_shows_the_form(volume):
    with pytest.raises(InputError, match="like (sphere|box|puck):"):
        screen(catalog_of(), START, volume=volume)


@pytest.fixture(scope="module")
def tca():
    return screen(catalog_of(), START, "1h", 20)["tca"][0]


@pytest.mark.parametrize(
    ("start_s", "span", "time_s", "flags"),
    [
        (-0.1, "60s", 0, "inside_at_start"),
        (0.1, "60s", 0.1, "at_edge inside_at_start"),
        (-59.9, "60s", 0, "inside_at_end"),
        (-60.1, "60s", -0.1, "at_edge inside_at_end"),
        (-0.1, "0.2s", 0, "inside_at_start inside_at_end stays_inside"),
        (-1200, "2400s", 0, ""),  # on the boundary between two blocks of the search
    ],
)
def test_a_pass_at_an_edge_is_reported_once_and_as_such(tca, start_s, span, time_s, flags):
    events = screen(catalog_of(), oracle.at(tca, start_s), span, 20)
    assert events["flags"].tolist() == [flags]
    assert seconds_of(events, tca)[0] == pytest.approx(time_s, abs=2e-6)


def straight_line(offset_km, velocity_km_s, number):
    seconds = np.arange(0, 3601, 60)
    velocity = np.array([0, 0.001, 0]) + velocity_km_s
    positions = np.array([7000, 0, 0]) + offset_km + np.outer(seconds, velocity)
    velocities = np.tile(velocity, (len(seconds), 1))
    return orbitrisk.Ephemeris.from_states(
        oracle.at(START, seconds), positions, velocities, frame="TEME", object_id=number
    )


def test_a_pair_at_a_constant_distance_is_one_row():
    events = screen([straight_line([0, 0, 0], 0, 1), straight_line([0, 0, 1], 0, 2)], START, "1h")
    assert len(events) == 1
    assert "stays_inside" in events["flags"][0]
    assert events["miss_m"][0] == pytest.approx(1000)


def test_a_pair_that_starts_in_a_box_and_is_closest_outside_it_is_not_lost():
    pair = [
        straight_line([0, 0, 0], 0, 1),
        straight_line([0, 4, 0], np.array([0.001, -0.003, 0]), 2),
    ]
    events = screen(pair, START, "1h", volume="box:0.5x5x5")
    assert events["flags"].tolist() == ["inside_at_start closest_outside slow"]
    assert (events["enters"][0], seconds_of(events)[0]) == (START, pytest.approx(1200, abs=0.01))


def test_of_two_primaries_either_volume_counts():
    pair = [
        straight_line([0, 0, 0], 0, 1),
        straight_line([0, 3, 0], np.array([0, -0.001, 1e-9]), 2),
    ]
    options = {"start": START, "span": "60s", "volume": "box:1x1x5"}
    assert len(screen(pair, **options)) == 0
    assert screen(pair, primaries=[1, 2], **options)["primary"].tolist() == [2]


def test_too_many_events_are_refused():
    with pytest.raises(InputError, match="more than 2 events"):
        screen(catalog_of(), START, "6h", 500, max_events=2)
