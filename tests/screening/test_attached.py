"""Docked craft are told apart, and nothing else is taken for one."""

import numpy as np
import pytest

import orbitrisk
from helpers import oracle, samples
from helpers.command import run
from helpers.samples import ALPHA, BETA, START, catalog_of, screen, seconds_of
from orbitrisk import InputError
from orbitrisk.report.screening_plots import plot_speeds

DOCKED = ALPHA | {"NORAD_CAT_ID": "5000", "OBJECT_NAME": "VISITOR"}
# The same body by another fit: 600 m ahead, and a little out of plane.
REFITTED = DOCKED | {"MEAN_ANOMALY": "200.0050", "INCLINATION": "60.0020"}
SECONDS = np.arange(0, 3 * 3600 + 1, 60.0)


def flagged(events):
    return np.array(["attached" in flags.split() for flags in events["flags"]], bool)


def ephemeris(number, height_km=0.0, climb_km_s=0.0):
    """ALPHA's path, but for a height above it that passes `height_km` at 5,400 s."""

    def positions(seconds):
        own = samples.satellite(ALPHA).positions(seconds)
        heights_km = height_km + climb_km_s * (seconds - 5400)
        return own * (1 + heights_km / np.linalg.norm(own, axis=1))[:, None]

    velocities = (positions(SECONDS + 0.05) - positions(SECONDS - 0.05)) / 0.1
    return orbitrisk.Ephemeris.from_states(
        oracle.at(START, SECONDS), positions(SECONDS), velocities, frame="TEME", object_id=number
    )


@pytest.mark.parametrize("climb_km_s", [0.02, 1e-4, 5e-6])
@pytest.mark.parametrize("with_station_ephemeris", [True, False])
def test_an_ephemeris_does_not_inherit_the_group_that_it_has_left(
    climb_km_s, with_station_ephemeris
):
    primaries = [ephemeris(5000, 0, climb_km_s), *[ephemeris(4859)] * with_station_ephemeris]
    events = screen(catalog_of([ALPHA, DOCKED]), START, "3h", primaries=primaries)
    (hit,) = closest = events[events["miss_m"] < 0.1]
    assert {hit["primary"], hit["secondary"]} == {4859, 5000}
    assert seconds_of(closest)[0] == pytest.approx(5400, abs=5)
    assert events.meta["groups"] == []
    # Against an element set, a drift of 500 m cannot be told from the set's own error.
    assert flagged(closest)[0] == (not with_station_ephemeris and climb_km_s < 1e-3)


def test_two_ephemerides_at_a_fixed_distance_are_attached():
    near, far = (screen([ephemeris(1), ephemeris(2, km)], START, "3h") for km in (0.03, 0.4))
    assert flagged(near).all()
    assert (len(near) > 0, len(far) > 0, flagged(far).any()) == (True, True, False)


@pytest.mark.parametrize(
    ("change", "attached"),
    [
        ({}, True),
        ({"BSTAR": "0.0003"}, True),
        ({"MEAN_ANOMALY": "200.0500"}, False),
        ({"INCLINATION": "60.0200"}, False),
        ({"MEAN_MOTION": "15.10500000"}, False),
    ],
)
def test_element_sets_are_attached_if_they_agree_at_their_epoch(change, attached):
    events = screen(catalog_of([ALPHA, REFITTED | change]), START, "5d", 25)
    assert len(events) > 0
    assert (flagged(events) == attached).all()


def test_attached_rows_stay_in_the_data_but_take_one_line_and_no_part_in_the_totals(save):
    path = save(samples.as_csv([ALPHA, REFITTED, BETA]))
    events = screen(path, START, "12h", 25, 4859)
    (total,) = events.meta["primaries"]
    assert total["attached"] == np.count_nonzero(events["secondary"] == 5000) > 5
    assert total["events"] == np.count_nonzero(events["secondary"] == 70002) > 5
    shown = run(
        "screen", path, "--start", START, "--span", "12h", "--within-km", 25, "--primary", 4859
    )
    assert "VISITOR" not in shown.stdout
    assert f"4859 with 5000. Their {total['attached']} rows" in shown.stdout


def test_the_stations_own_craft_do_not_crowd_out_its_real_passes(full_catalog):
    events = screen(full_catalog, "2025-04-16", "7d", 25, 25544)
    craft = [49044, 61043, 62030, 63129, 63204, 63520]
    np.testing.assert_array_equal(flagged(events), np.isin(events["secondary"], craft))
    assert flagged(events).sum() > 400


def test_rows_vanish_only_on_request_and_the_result_says_so():
    catalog = catalog_of([ALPHA, REFITTED, BETA])
    everything = screen(catalog, START, "6h", 25, 4859)
    passing = everything[everything["secondary"] == 70002]
    for options, reason in (
        ({"exclude": "5000"}, "excluded"),
        ({"min_speed_m_s": 50}, "slower than asked for"),
    ):
        events = screen(catalog, START, "6h", 25, 4859, **options)
        samples.assert_same_rows(events, passing)
        assert [entry["reason"] for entry in events.meta["left_out"]] == [reason]
    assert "77 is not among" in screen(catalog, START, "1h", exclude="5000,77").meta["warnings"][0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"exclude": 4859, "primaries": 4859}, "both a primary and excluded"),
        ({"exclude": "ISS"}, "catalog numbers"),
        ({"exclude": [4859, 70002]}, "every object is excluded"),
        ({"min_speed_m_s": -1}, "min_speed_m_s"),
    ],
)
def test_a_bad_filter_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        screen(catalog_of(), START, **options)


def test_plots_keep_attached_objects_apart_from_passes():
    events = screen(catalog_of([ALPHA, BETA, REFITTED]), START, "6h", 50, 4859)
    attached = flagged(events).sum()
    assert 0 < attached < len(events)
    lines = orbitrisk.plot_approaches(events).axes[0].lines
    assert [len(line.get_xdata()) for line in lines[:2]] == [len(events) - attached, attached]
    bars = plot_speeds(events).axes[0].patches
    assert sum(bar.get_height() for bar in bars) == len(events) - attached
