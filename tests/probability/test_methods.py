from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from helpers.conjunctions import (
    BENT,
    DRIFTING,
    MU_KM3_S2,
    crossing,
    nasa_cases,
    orbit_error,
    rtn_rows,
    state_of,
    with_secondary,
)
from helpers.samples import assert_same_rows
from orbitrisk import InputError, assess, assess_all


def counted_by_numpy(cdm, half_span_s, steps, count=40_000):
    """Cartesian samples, integrated by Runge-Kutta, with the chord of each step tested."""
    random = np.random.default_rng(0)
    start = np.array(
        [
            state_of(one)
            + random.multivariate_normal(np.zeros(6), one.covariance_rtn, count)
            @ np.kron(np.eye(2), rtn_rows(state_of(one)))
            for one in (cdm.primary, cdm.secondary)
        ]
    )

    def rates(y):
        return np.concatenate(
            [
                y[..., 3:],
                -MU_KM3_S2 * y[..., :3] / np.linalg.norm(y[..., :3], axis=2, keepdims=True) ** 3,
            ],
            axis=2,
        )

    hit = np.zeros(count, bool)
    for h in (half_span_s / steps, -half_span_s / steps):
        y = start
        for _ in range(steps):
            before = (y[1] - y[0])[:, :3]
            k2 = rates(y + h / 2 * (k1 := rates(y)))
            k3 = rates(y + h / 2 * k2)
            y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + rates(y + h * k3))
            chord = (y[1] - y[0])[:, :3] - before
            share = np.clip(-(before * chord).sum(1) / (chord * chord).sum(1), 0, 1)
            hit |= np.linalg.norm(before + share[:, None] * chord, axis=1) < cdm.hbr_m / 1000
    return hit.mean(), np.sqrt(hit.mean() / count)


@pytest.mark.slow
@pytest.mark.simd
def test_a_drifting_pair_agrees_with_an_independent_count():
    cdm = crossing(**DRIFTING | {"hbr_m": 25})
    expected, error = counted_by_numpy(cdm, 1500, 25)
    for method in ("sampled", "monte-carlo"):
        found = assess(cdm, method=method, half_span="1500s", relative_error=0.01)
        assert found.pc == pytest.approx(expected, abs=3.5 * np.hypot(error, found.pc_std))
    assert abs(found.pc_foster / expected - 1) > 0.2


@pytest.mark.slow
def test_a_bent_error_defeats_foster_but_not_the_other_methods():
    cdm = crossing(**BENT | {"hbr_m": 150})
    counted = assess(cdm, method="monte-carlo", relative_error=0.01)
    assert counted.pc_std < 0.011 * counted.pc
    for method in ("best", "curvilinear", "sampled"):
        found = assess(cdm, method=method)
        assert found.pc == pytest.approx(counted.pc, rel=0.04)
    assert "foster_off" in found.flags


@pytest.mark.slow
def test_best_agrees_with_counting_on_random_encounters_of_every_speed():
    random, kinds = np.random.default_rng(5), set()
    for _ in range(40):
        sigmas_m = 10 ** random.uniform([0.5, 1.5, 0.5], [2, 4, 2])
        cdm = crossing(
            10 ** random.uniform(-4, 2.25),
            *(random.normal(size=2) * sigmas_m[:2]),
            sigmas_m,
            np.sqrt(sigmas_m[0] * sigmas_m[1]) / 4,
        )
        cdm = with_secondary(
            cdm,
            velocity_km_s=cdm.secondary.velocity_km_s
            + random.normal(size=3) * 10 ** random.uniform(-6, -2),
        )
        counted = assess(cdm, method="monte-carlo", relative_error=0.02, max_samples=1_000_000)
        for method in ("best", "sampled"):
            found = assess(cdm, method=method, seed=1, relative_error=0.02)
            allowed = (
                4 * np.hypot(counted.pc_std, np.nan_to_num(found.pc_std)) + 0.01 * counted.pc + 4e-6
            )
            assert found.pc == pytest.approx(counted.pc, abs=allowed)
        kinds.add("extended" in found.flags)
    assert kinds == {True, False}


def assert_honest(cdm, method, **settings):
    runs = [
        assess(cdm, method=method, seed=seed, relative_error=0.05, **settings)
        for seed in range(100)
    ]
    pcs, errors = np.array([(run.pc, run.pc_std) for run in runs]).T
    scores = (pcs - pcs.mean()) / errors
    assert 0.75 < scores.std() < 1.3
    assert (np.abs(scores) < 2).mean() >= 0.88


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "method"), [(BENT, "sampled"), (DRIFTING, "sampled"), (DRIFTING, "monte-carlo")]
)
def test_the_error_bar_is_honest_over_many_seeds(shape, method):
    assert_honest(crossing(**shape), method, max_samples=8000)


@pytest.mark.slow
def test_the_error_bar_is_honest_on_nasas_slowest_and_most_bent_messages():
    cases = sorted(nasa_cases(), key=lambda case: float(case[1]["Pc2D"]) / float(case[1]["PcSDMC"]))
    for cdm, _ in cases[:5]:
        assert_honest(cdm, "sampled")


@pytest.mark.parametrize("method", ["best", "sampled", "monte-carlo"])
def test_neither_threads_nor_company_change_a_result(method):
    messages = [crossing(**DRIFTING), *(crossing(above_m=k) for k in range(0, 80, 10))]
    settings = {"method": method, "relative_error": 0.03, "seed": 7}
    together = assess_all(messages, threads=2, **settings)
    assert_same_rows(together, assess_all(messages, threads=1, **settings))
    assert assess(messages[0], threads=3, **settings).pc in together["pc"]
    assert assess(messages[0], **settings | {"seed": 8}).pc not in together["pc"]


def test_no_orientation_is_special():
    """The primary's orbit is turned to inclinations of exactly 0 and 180 degrees."""
    cdm = crossing(**BENT)
    for sign in (1, -1):
        turn = Rotation.from_matrix(np.diag([1, sign, sign]) @ rtn_rows(state_of(cdm.primary)))
        primary, secondary = (
            replace(
                one,
                position_km=turn.apply(one.position_km),
                velocity_km_s=turn.apply(one.velocity_km_s),
            )
            for one in (cdm.primary, cdm.secondary)
        )
        assert assess(replace(cdm, primary=primary, secondary=secondary)).pc == pytest.approx(
            assess(cdm).pc, rel=1e-6
        )


def test_passes_at_both_nodes_are_not_counted_twice():
    cdm = crossing(10, 0, 0, (1, 2, 1), 40)
    cdm = replace(cdm, primary=replace(cdm.primary, covariance_rtn=orbit_error(1, 2, 1)))
    found = assess(cdm, half_span="3500s")
    assert found.pc == pytest.approx(1)
    assert "repeated" in found.flags


def test_best_says_what_it_used_and_why():
    brief, slow = assess(crossing()), assess(crossing(**DRIFTING), relative_error=0.03)
    assert (brief.method, "brief pass" in brief.reason, brief.level) == ("curvilinear", True, "red")
    assert (slow.method, "slow" in slow.reason) == ("sampled", True)
    assert {"extended", "span_assumed"} <= set(slow.flags)


def test_a_count_without_a_hit_is_not_called_safe():
    found = assess(crossing(above_m=200), method="monte-carlo", max_samples=10_000)
    assert (found.pc, found.level, "no_hits" in found.flags) == (0, "red", True)
    assert found.pc_high == pytest.approx(3.84e-4, rel=0.01)


@pytest.mark.parametrize(
    ("covariance", "flag"),
    [
        (None, "covariance_missing"),
        (np.zeros((6, 6)), "covariance_missing"),
        (np.eye(3) * 63781.37**2, "covariance_placeholder"),
    ],
)
def test_without_a_real_covariance_pc_is_the_maximum(covariance, flag):
    cdm = crossing(above_m=300)
    found = assess(with_secondary(cdm, covariance_rtn=covariance))
    assert (found.method, flag in found.flags) == ("maximum", True)
    assert found.pc > assess(cdm).pc_max


def test_an_indefinite_velocity_part_is_flagged_and_leaves_the_position_alone():
    broken = orbit_error(30, 400, 20)
    broken[3, 3] /= 4
    found = assess(with_secondary(crossing(), covariance_rtn=broken))
    assert "covariance_repaired" in found.flags
    assert found.pc == pytest.approx(assess(crossing()).pc, rel=1e-3)


def test_a_position_covariance_alone_still_bends_with_the_orbit():
    cdm = crossing(**BENT)
    found = assess(with_secondary(cdm, covariance_rtn=cdm.secondary.covariance_rtn[:3, :3]))
    assert "position_covariance_only" in found.flags
    assert found.pc == pytest.approx(assess(cdm).pc, rel=0.02)


def test_an_escaping_object_gets_foster_and_a_flag():
    found = assess(with_secondary(crossing(), velocity_km_s=crossing().secondary.velocity_km_s * 2))
    assert (found.method, found.pc, "not_elliptical" in found.flags) == (
        "foster",
        found.pc_foster,
        True,
    )


def test_objects_with_one_state_are_certain_to_touch():
    cdm = crossing(hbr_m=2000)
    found = assess(replace(cdm, secondary=cdm.primary))
    assert found.pc == found.pc_foster == pytest.approx(1)


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "guess"},
        {"region": "hexagon"},
        {"hbr_m": -1},
        {"half_span": "40d"},
        {"seed": -1},
        {"max_samples": 0},
        {"relative_error": 0},
    ],
)
def test_a_bad_setting_is_named(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        assess(crossing(), **settings)
