import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import ndtr
from scipy.stats import ncx2

import orbitrisk
from helpers import oracle, samples
from helpers.samples import ALPHA, BETA, START, as_oem, catalog_of, screen, segment_of

HOURS = np.arange(0, 2 * 3600 + 1, 60.0)


def on_disk(miss, sigma, radius):
    return ncx2.cdf((radius / sigma) ** 2, 2, (miss / sigma) ** 2)


def largest(function, low, high):
    return -minimize_scalar(
        lambda x: -function(np.exp(x)), bounds=np.log([low, high]), options={"xatol": 1e-9}
    ).fun


def test_without_an_error_pc_is_empty_and_both_worst_cases_are_given():
    for radius_m in (10, 900):
        events = screen(catalog_of(), START, "6h", 50, hbr_m=radius_m)
        assert np.isnan(events["pc"]).all()
        expected = [
            largest(lambda s, m=miss, r=radius_m: on_disk(m, s, r), miss / 20, miss)
            for miss in events["miss_m"]
        ]
        np.testing.assert_allclose(events["pc_max_circular"], expected, rtol=1e-7)
        thin = [
            largest(
                lambda s, m=miss, r=radius_m: ndtr((r - m) / s) - ndtr((-r - m) / s), 1, 2 * miss
            )
            for miss in events["miss_m"]
        ]
        np.testing.assert_allclose(events["pc_max"], thin, rtol=1e-7)
        assert (set(events["level"]), set(events["flags"])) == ({"unknown"}, {""})


def test_a_miss_inside_the_hard_body_can_be_certain():
    assert screen(catalog_of(), START, "1h", 20, hbr_m=20_000)["pc_max"][0] == 1


def test_a_given_sigma_gives_the_exact_integral_and_the_totals():
    events = screen(
        catalog_of(), START, "12h", 50, 4859, sigma_m=7620, hbr_m=400, rayleigh_side_m=38.1
    )
    expected = on_disk(events["miss_m"], 7620, 400)
    np.testing.assert_allclose(events["pc"], expected, rtol=1e-9)
    (total,) = events.meta["primaries"]
    assert total["events_per_day"] == 2 * len(events) > 10
    assert total["pc_total"] == pytest.approx(1 - np.prod(1 - expected))
    assert total["pc_rayleigh_total"] == pytest.approx(
        expected.sum() * 38.1**2 / (np.pi * 400**2), rel=2e-3
    )


def test_totals_by_object_count_both_ends_of_an_event():
    events = screen(catalog_of(), START, "6h", 50)
    totals = orbitrisk.risk_by_object(events)
    assert totals["name"].tolist() == ["ALPHA", "BETA DEB"]
    assert totals["events"].tolist() == [len(events)] * 2
    assert np.isnan(totals["pc_total"]).all()


def test_sizes_give_radii_classes_and_missing_names(save):
    sizes = save("NORAD_CAT_ID,OBJECT_NAME,OBJECT_TYPE,HBR\n4859,MY SAT,PAY,2.5\n")
    event = screen(save(samples.as_tle()), START, "1h", 20, sizes=sizes)[0]
    assert (event["hbr_m"], event["primary_name"], event["primary_class"]) == (
        7.5,
        "MY SAT",
        "payload",
    )
    assert event["flags"] == "default_size"


SIGMAS_KM = {"ALPHA": [0.3, 2.0, 0.5], "BETA DEB": [0.6, 1.0, 0.2]}


def with_covariance(fields, scale=1.0):
    matrix = scale * np.diag([*np.square(SIGMAS_KM[fields["OBJECT_NAME"]]), 1e-9, 1e-9, 1e-9])
    block = samples.covariance_block(oracle.at(START, HOURS[[0, -1]]), [matrix] * 2, "RTN")
    return as_oem(segment_of(fields, HOURS, block, OBJECT_ID=fields["NORAD_CAT_ID"]))


def density_pc(time_s, objects, extra_km2, radius_km=0.01):
    """For a small disk: the density of the miss in the plane, times the area."""
    states = [samples.states_of(one, [time_s])[0] for one in (ALPHA, BETA)]
    covariance = extra_km2 * np.eye(3)
    for one, state in zip(objects, states, strict=False):
        axes = np.array(
            [
                state[:3],
                np.cross(np.cross(state[:3], state[3:]), state[:3]),
                np.cross(state[:3], state[3:]),
            ]
        )
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        covariance += axes.T @ np.diag(np.square(SIGMAS_KM[one["OBJECT_NAME"]])) @ axes
    relative = states[1] - states[0]
    plane = np.linalg.svd(relative[None, 3:])[2][1:]
    miss, flat = plane @ relative[:3], plane @ covariance @ plane.T
    return (
        radius_km**2
        / (2 * np.sqrt(np.linalg.det(flat)))
        * np.exp(-miss @ np.linalg.solve(flat, miss) / 2)
    )


def test_both_ephemerides_carry_a_covariance(save):
    events = screen([save(with_covariance(one)) for one in (ALPHA, BETA)], START, "2h", 20)
    expected = [density_pc(time_s, (ALPHA, BETA), 0) for time_s in samples.seconds_of(events)]
    np.testing.assert_allclose(events["pc"], expected, rtol=2e-3)
    assert (events["pc_max"] >= events["pc"]).all()


def test_with_one_covariance_the_other_error_is_given_or_the_worst(save):
    path = save(with_covariance(ALPHA))
    given, worst = (
        screen(catalog_of([BETA]), START, "1h", 20, path, sigma_m=s) for s in (1000, None)
    )
    time_s = samples.seconds_of(given)[0]
    assert given["pc"][0] == pytest.approx(density_pc(time_s, [ALPHA], 0.5), rel=2e-3)
    assert worst["pc"][0] == worst["pc_max"][0]
    assert worst["pc"][0] > largest(lambda s: density_pc(time_s, [ALPHA], s**2), 1e-3, 50)
    assert (given["flags"][0], worst["flags"][0]) == ("", "one_covariance")


def test_a_zero_covariance_is_missing_and_a_negative_one_is_flagged(save):
    zero, negative = (
        screen([save(with_covariance(one, k)) for one in (ALPHA, BETA)], START, "1h", 20)
        for k in (0, -1)
    )
    assert np.isnan(zero["pc"][0])
    assert (negative["flags"][0], negative["level"][0]) == ("covariance_invalid", "unknown")


def test_a_given_sigma_does_not_vouch_for_elements_that_cannot_have_it():
    fresh, tight = (screen(catalog_of(), START, "1h", 20, sigma_m=m) for m in (100, 10))
    assert set(fresh["level"]) == {"green"}
    assert ["not 10 m" in " ".join(one.meta["doubts"]) for one in (fresh, tight)] == [False, True]
    still = [
        one | {"BSTAR": "0"}
        for one in (ALPHA, ALPHA | {"NORAD_CAT_ID": "7", "ECCENTRICITY": "0.001"})
    ]
    old = screen(catalog_of(still), "2025-03-20", "2h", 15, sigma_m=100)
    assert (old["pc"].max() < 1e-7, set(old["level"])) == (True, {"unknown"})


def test_a_station_has_its_own_radius_by_default():
    sets = [ALPHA | {"OBJECT_NAME": "CSS (TIANHE)"}, BETA]
    radii_m = [screen(catalog_of(sets), START, "1h", 20, hbr_m=m)["hbr_m"][0] for m in (None, 12)]
    assert radii_m == [75, 12]


def test_a_selection_has_its_own_totals():
    events = screen(catalog_of(), START, "12h", 50, 4859, sigma_m=7620, hbr_m=400)
    whole = dict(events.meta["primaries"][0])
    (total,) = events[:3].meta["primaries"]
    assert (total["events"], total["pc_total"]) == (
        3,
        pytest.approx(1 - np.prod(1 - events["pc"][:3])),
    )
    assert events.meta["primaries"] == [whole]
    assert events[:3][:2].meta["rows_found"] == len(events)
