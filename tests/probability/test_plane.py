import functools

import mpmath as mp
import numpy as np
import pytest
from scipy.optimize import minimize

from helpers.conjunctions import (
    crossing,
    esa_conjunctions,
    foster_by_mpmath,
    plane_by_numpy,
    rtn_rows,
    state_of,
)
from helpers.references import once_per_run
from orbitrisk import InputError, pc_foster, pc_from_states, pc_max, pc_rayleigh, total_pc

FOOT_KM = 0.0003048


@functools.cache
def hard_cases(count, seed=1):
    """Sigmas of 0.001 to 1e6 radii, ratios to 1e4, and misses from inside the disk to 37 sigmas."""
    random = np.random.default_rng(seed)
    narrow = 10 ** random.uniform(-3, 6, count)
    narrow[::2] = 10 ** random.uniform(-3, 0.5, len(narrow[::2]))
    sigmas = random.permuted(
        [narrow, np.minimum(narrow * 10 ** random.uniform(0, 4, count), 1e6)], axis=0
    )
    angle = random.uniform(0, 2 * np.pi, count)
    normal = np.array([np.cos(angle), np.sin(angle)])
    outward = sigmas**2 * normal / np.hypot(*(sigmas * normal))
    depth = np.where(
        random.random(count) < 0.5, random.uniform(0, 37, count), random.uniform(-2, 3, count)
    )
    misses = (normal + depth * outward) * np.where(
        np.arange(count) % 10, 1, random.random(count) > 0.5
    )
    return (*misses, *sigmas)


@pytest.mark.slow
def test_foster_agrees_with_mpmath_on_the_esa_conjunctions():
    *objects, radii = esa_conjunctions()
    expected = [
        foster_by_mpmath(*plane_by_numpy(*row), radius)
        for *row, radius in zip(*objects, radii, strict=True)
    ]
    assert len(expected) == 2170
    np.testing.assert_allclose(pc_from_states(*objects, radii)["pc"], expected, rtol=1e-10)


@once_per_run
def hard_cases_by_mpmath(count):
    return np.array([foster_by_mpmath(*case) for case in zip(*hard_cases(count), strict=True)])


@pytest.mark.slow
@pytest.mark.simd
def test_foster_agrees_with_mpmath_from_spikes_to_far_tails():
    cases, expected = hard_cases(240), hard_cases_by_mpmath(240)
    shown = expected > 1e-300
    assert expected[shown].min() < 1e-280
    np.testing.assert_allclose(pc_foster(*cases, 1)[shown], expected[shown], rtol=1e-9)
    np.testing.assert_allclose(
        pc_foster(*cases, 1, log=True)[shown], np.log(expected[shown]), atol=1e-9, rtol=0
    )


@pytest.mark.simd
def test_the_square_agrees_with_mpmath():
    def band(miss, sigma):
        return mp.ncdf(1 - abs(mp.mpf(miss)), 0, sigma) - mp.ncdf(-1 - abs(mp.mpf(miss)), 0, sigma)

    cases = hard_cases(600)
    with mp.workdps(40):
        expected = [
            float(mp.log(band(x, sx) * band(y, sy))) for x, y, sx, sy in zip(*cases, strict=True)
        ]
    np.testing.assert_allclose(
        pc_foster(*cases, 1, region="square", log=True), expected, atol=1e-10, rtol=0
    )


@pytest.mark.simd
@pytest.mark.parametrize("region", ["circle", "square"])
def test_any_valid_input_gives_a_probability(region):
    random = np.random.default_rng(2)
    values = 10 ** random.uniform(-1, 1, (5, 20_000)) * 10.0 ** random.choice(
        [0, 0, 0, 3, -3, 12, -12, 150, -150], (5, 20_000)
    )
    values[[0, 1, 4]] *= random.random((3, 20_000)) > 0.1
    pc = pc_foster(*values, region=region)
    assert ((pc >= 0) & (pc <= 1)).all()
    assert not np.isnan(pc_foster(*values, region=region, log=True)).any()
    np.testing.assert_array_equal(pc, pc_foster(*values, threads=1, region=region))


def test_an_error_far_thinner_than_the_disk_is_not_lost():
    assert pc_foster(0.6, 0, 1e-100, [1e-100, 0.8], 1) == pytest.approx([1, 0.6826894921370859])


def test_the_logarithm_goes_on_below_the_smallest_float():
    assert pc_foster(1e5, 0, 1e3, 1e3, 0.01) == 0
    assert pc_foster(1e5, 0, 1e3, 1e3, 0.01, log=True) == pytest.approx(
        np.log(0.5e-10) - 5000, abs=1e-6
    )


@pytest.mark.simd
@pytest.mark.parametrize("region", ["circle", "square"])
def test_the_maximum_is_the_peak_of_a_scan_over_the_scale(region):
    mx, my, sx, sy = (column[:, None] for column in hard_cases(150, seed=3))
    peak = pc_max(mx, my, sx, sy, 1, region=region)
    outside = peak.sigma_scale[:, 0] > 0
    scales = np.where(peak.sigma_scale > 0, peak.sigma_scale, 1) * np.exp(
        np.sinh(np.linspace(-3, 3, 61))
    )
    scan = pc_foster(mx, my, sx * scales, sy * scales, 1, region=region)
    np.testing.assert_allclose(peak.pc[outside, 0], scan.max(axis=1)[outside], rtol=1e-7)
    assert (peak.pc[~outside] == 1).all()


def test_dilution_is_an_error_larger_than_the_worst():
    assert pc_max(100, 0, [10, 1000], [10, 1000], 1).diluted.tolist() == [False, True]


def test_with_one_covariance_missing_no_other_gives_more():
    cdm = crossing(above_m=300, ahead_m=500)
    first, second, known = (
        state_of(cdm.primary),
        state_of(cdm.secondary),
        cdm.primary.covariance_rtn,
    )
    bound = pc_from_states(first, known, second, None, 0.015)
    assert bound["flags"][0] == "covariance_missing"

    def negative_log_pc(root):
        other = root.reshape(3, 3) @ root.reshape(3, 3).T
        return -pc_foster(*plane_by_numpy(first, known, second, other), 0.015, log=True)

    assert -minimize(negative_log_pc, np.eye(3).ravel() / 3).fun == pytest.approx(
        bound["log_pc"][0], abs=1e-3
    )


def test_inertial_covariances_give_the_same():
    cdm = crossing(ahead_m=200)
    rtn = [
        part for one in (cdm.primary, cdm.secondary) for part in (state_of(one), one.covariance_rtn)
    ]
    turned = [
        rtn_rows(rtn[k - 1]).T @ part[:3, :3] @ rtn_rows(rtn[k - 1]) if k % 2 else part
        for k, part in enumerate(rtn)
    ]
    expected = foster_by_mpmath(*plane_by_numpy(*rtn), 0.015)
    assert pc_from_states(*rtn, 0.015)["pc"] == pytest.approx([expected], rel=1e-9)
    assert pc_from_states(*turned, 0.015, covariance_axes="inertial")["pc"] == pytest.approx(
        [expected], rel=1e-9
    )


def test_arrays_of_any_layout_broadcast():
    strided = np.arange(12, dtype=np.float32)[::-4]
    expected = [[float(pc_foster(float(x), y, 3, 4, 1)) for x in strided] for y in (0, 1)]
    np.testing.assert_array_equal(pc_foster(strided, [[0], [1]], 3, 4, 1), expected)
    assert pc_foster([], 0, 1, 1, 1).shape == (0,)


STATE = [7000, 0, 0, 0, 7.5, 0]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (pc_foster, (0, 0, 1, [1, 0], 1), "sigma_y .* in row 1"),
        (pc_foster, ([0, 0, np.nan], 0, 1, 1, 1), "miss_x .* nan in row 2"),
        (pc_max, (0, 0, 1, 1, [[1], [-2]]), "radius .* -2.0 in row 1"),
        (pc_foster, ([1, 2], [1, 2, 3], 1, 1, 1), r"miss_x \(2,\), miss_y \(3,\)"),
        (pc_foster, ("far", 0, 1, 1, 1), "miss_x must be a real number"),
        (pc_from_states, (STATE[:5], None, STATE, None, 1), "primary_state has the shape"),
        (
            pc_from_states,
            (STATE, None, STATE, [np.eye(3), np.tri(3)], 1),
            "secondary_covariance .* row 1",
        ),
        (pc_from_states, (STATE, None, [STATE, [np.inf] * 6], None, 1), "secondary_state .* row 1"),
        (pc_from_states, ([STATE] * 2, None, [STATE] * 3, None, 1), "broadcast"),
        (pc_from_states, (STATE, None, STATE, None, [1, -1]), "radius .* row 1"),
    ],
)
def test_senseless_input_names_the_argument_and_the_row(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)


def test_rayleigh_gives_the_trw_reports_mission_probability():
    """88 approaches spread evenly over a 40 km disk; the report's own fit gives 2.56e-5."""
    misses_km = 40 * np.sqrt((np.arange(88_000) + 0.5) / 88_000)
    each = pc_rayleigh(misses_km, 25_000 * FOOT_KM, 125 * FOOT_KM)
    assert total_pc(each / 1000) == pytest.approx(2.54e-5, abs=0.005e-5)


def test_a_total_keeps_tiny_probabilities_and_certainty():
    assert total_pc([1e-30, 2e-30]) == pytest.approx(3e-30, rel=1e-14, abs=0)
    assert (total_pc([]), total_pc([0.5, 1])) == (0, 1)
