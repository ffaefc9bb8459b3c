"""Against results that were computed elsewhere, on real element sets."""

import numpy as np
import pandas as pd
import pytest

import orbitrisk
from helpers import oracle
from helpers.data import shared_file
from helpers.samples import assert_same_rows, screen, seconds_of

DAY = "2025-04-16"


def assert_all_true(events, catalog, start, within_km):
    """By the `sgp4` package, each is in the sphere, and no closer just before or after."""
    objects = oracle.satellites(
        catalog.select(np.union1d(events["primary"], events["secondary"])), start
    )
    for event, time_s in zip(events, seconds_of(events, start), strict=True):
        side_s = min(5, 500 / event["speed_m_s"])
        pair = objects[event["primary"]], objects[event["secondary"]]
        before, miss, after = oracle.distance_km(*pair, time_s + np.array([-side_s, 0, side_s]))
        assert miss == pytest.approx(event["miss_m"] / 1000, abs=1e-5)
        assert miss <= within_km
        flags = event["flags"].split()
        assert miss <= before + 1e-7 or {"at_edge", "inside_at_start"} <= set(flags)
        assert miss <= after + 1e-7 or {"at_edge", "inside_at_end"} <= set(flags)


@pytest.mark.slow
@pytest.mark.simd
@pytest.mark.parametrize(
    ("reference", "settings"),
    [
        ("all_vs_all_2025-04-16_24h_5km.csv", {"within_km": 5}),
        ("iss_2025-04-16_7d_25km.csv", {"within_km": 25, "span": "7d", "primaries": [25544]}),
    ],
)
def test_every_reference_event_is_found_and_every_other_is_explained(
    full_catalog, reference, settings
):
    events = screen(full_catalog, DAY, **settings)
    expected = pd.read_csv(shared_file(f"reference/{reference}"))
    expected["tca"] = np.array(expected.tca.str.rstrip("Z"), "M8[us]")
    ours = pd.DataFrame(events.columns).reset_index(names="row").assign(our_tca=events["tca"])
    matched = pd.merge_asof(
        expected.sort_values("tca"), ours, on="tca", by=["primary", "secondary"],
        direction="nearest", tolerance=pd.Timedelta("5s"), suffixes=("", "_ours"),
    )  # fmt: skip
    assert matched.row.notna().all()
    assert matched.row.is_unique
    assert (matched.miss_m - matched.miss_m_ours).abs().max() < 0.1
    fast = matched[matched.speed_m_s > 500]
    assert (fast.miss_m - fast.miss_m_ours).abs().max() < 6e-4
    assert (fast.tca - fast.our_tca).abs().max() <= pd.Timedelta("1us")

    extra = events[~np.isin(np.arange(len(events)), matched.row)]
    assert_all_true(extra, full_catalog, DAY, settings["within_km"])
    for event in extra[extra["speed_m_s"] >= 10]:
        pair = oracle.satellites(full_catalog.select([event["primary"], event["secondary"]]), DAY)
        assert min(one.last_good_s(7 * 86400) for one in pair.values()) < 7 * 86400


@pytest.mark.slow
def test_one_and_two_threads_give_identical_rows(full_catalog):
    assert_same_rows(*(screen(full_catalog, DAY, "5h", sigma_m=300, threads=n) for n in (1, 2)))


def test_primaries_and_another_window_give_the_same_events(full_catalog):
    everything = screen(full_catalog, DAY, "3h")
    chosen = full_catalog.ids[::9]
    part = screen(full_catalog, "2025-04-16T00:07:13", "100min", primaries=chosen)
    part = part[part["speed_m_s"] > 10]
    seconds = seconds_of(everything, DAY)
    expected = everything[
        (np.isin(everything["primary"], chosen) | np.isin(everything["secondary"], chosen))
        & (seconds > 433) & (seconds < 6433) & (everything["speed_m_s"] > 10)
    ]  # fmt: skip
    assert len(part) == len(expected) > 300
    assert np.isin(part["primary"], chosen).all()
    np.testing.assert_array_equal(
        part["primary"] + part["secondary"], expected["primary"] + expected["secondary"]
    )
    np.testing.assert_allclose(part["miss_m"], expected["miss_m"], atol=1e-3)


@pytest.mark.parametrize(
    ("file", "tca", "miss_m", "digits"),
    [
        ("iridium33_cosmos2251_2009.3le", "2009-02-10T16:55:59.796", 698.0, 1),
        ("cerise_ariane_1996.3le", "1996-07-24T09:48:02.503", 895.3, 1),
        ("wide_eccentricity_field.json", "2026-03-15T19:14:15.705", 54, 0),
        ("wide_eccentricity_field.3le", "2026-03-15T19:14:15.705", 54, 0),
    ],
)
def test_known_cases(file, tca, miss_m, digits):
    events = orbitrisk.screen(shared_file(f"events/{file}"), tca[:10])
    offsets_s = seconds_of(events, tca)
    event = events[int(np.argmin(np.abs(offsets_s)))]
    assert np.abs(offsets_s).min() < 1e-3
    assert round(event["miss_m"], digits) == miss_m
    if "iridium" in file:
        assert round(event["speed_m_s"]) == 11647
    if "cerise" in file:
        assert np.count_nonzero((offsets_s < -1) & (events["miss_m"] < 2000)) == 5


@pytest.mark.slow
def test_every_socrates_pair_is_found():
    catalog = orbitrisk.read_catalog(shared_file("socrates/gp_used_by_socrates.csv"))
    events = screen(catalog, "2026-03-10T04:00", "7d")
    listed = pd.read_csv(shared_file("socrates/pairs_within_5km.csv")).to_numpy()
    missing = set(map(tuple, np.sort(listed).tolist())) - set(
        zip(events["primary"], events["secondary"], strict=True)
    )
    assert missing == set()
