"""Green is earned: what is in doubt is never green, and what is sound stays so."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import orbitrisk
from helpers.conjunctions import (
    BENT,
    DRIFTING,
    as_kvn,
    crossing,
    fields_of,
    nasa_cases,
    orbit_error,
    plane_by_numpy,
    random_pass,
    state_of,
    with_secondary,
)
from orbitrisk import InputError, assess, pc_foster

SAFE = {"above_m": 400}
TIGHT = {"above_m": 110, "sigmas_m": (8, 60, 15), "hbr_m": 6}


def message(tmp_path, cdm, header=None, first=None, second=None):
    """With keywords changed, or taken out where the value is None."""
    sections = [
        {key: value for key, value in (own | (changes or {})).items() if value is not None}
        for own, changes in zip(fields_of(cdm), (header, first, second), strict=True)
    ]
    (path := tmp_path / "message.cdm").write_text(as_kvn(sections))
    return path


def without(cdm, *roles):
    return replace(
        cdm, **{role: replace(getattr(cdm, role), covariance_rtn=None) for role in roles}
    )


def test_a_sound_message_is_green_with_no_doubt(tmp_path):
    for shape in (SAFE, TIGHT):
        found = assess(message(tmp_path, crossing(**shape), {"COLLISION_PROBABILITY": (0, None)}))
        assert (found.level, found.doubt, found.flags) == ("green", "", ())


@pytest.mark.parametrize(
    ("changes", "flag", "remedy"),
    [
        ({"second": {"COVARIANCE_METHOD": ("DEFAULT", None)}}, "covariance_default", "calculated"),
        ({"first": {"HBR": None, "AREA_PC": (100, "m**2")}}, "hbr_from_area", "`hbr_m`"),
        ({"header": {"COLLISION_PROBABILITY": (2.6e-2, None)}}, "reported_higher", "`hbr_m`"),
        ({"header": {"MISS_DISTANCE": (12, "m")}}, "miss_inconsistent", "new message"),
        ({"header": {"RELATIVE_SPEED": (300, "m/s")}}, "speed_inconsistent", "new message"),
        ({"second": {"CRDOT_RDOT": (1e-5, None)}}, "covariance_repaired", "more digits"),
    ],
)
def test_a_doubt_turns_green_into_unknown_and_lowers_no_other_level(
    changes, flag, remedy, tmp_path
):
    found = assess(message(tmp_path, crossing(**TIGHT), **changes))
    assert (found.pc < 1e-7, found.level, flag in found.flags) == (True, "unknown", True)
    assert remedy in found.doubt
    assert assess(message(tmp_path, crossing(above_m=20), **changes)).level == "red"
    assert assess(message(tmp_path, crossing(above_m=125), **changes)).level == "yellow"


def test_a_doubt_is_harmless_where_the_worst_case_is_green_too(tmp_path):
    far = crossing(above_m=60_000, sigmas_m=(30, 40, 20), hbr_m=2)
    found = assess(message(tmp_path, far, first={"HBR": None, "AREA_PC": (3, "m**2")}))
    assert ("hbr_from_area" in found.flags, found.level, found.doubt) == (True, "green", "")
    assert assess(without(far, "secondary"), hbr_m=1).level == "green"


@pytest.mark.parametrize("other", ["COMMENT Exclusion Volume Radius", "COMMENT HBR"])
def test_the_level_goes_by_an_operators_radius_that_was_passed_over(other, tmp_path):
    cdm = crossing(**TIGHT)
    first = {"HBR": None, other: (5, "m"), "COMMENT Operator Hard Body Radius": (90, "m")}
    found = assess(path := message(tmp_path, cdm, first=first))
    assert (found.pc < 1e-7, found.level, "hbr_passed_over" in found.flags) == (True, "red", True)
    assert found.pc_max >= found.pc_at_stake == pytest.approx(assess(cdm, hbr_m=93).pc)
    assert assess(path, hbr_m=8).level == "green"
    assert abs(orbitrisk.smallest_burn(path, 1e-7, "6h")["delta_v_m_s"][0]) > 0


@pytest.mark.parametrize(
    "changes",
    [
        {"second": {"COVARIANCE_METHOD": ("DEFAULT", None)}},
        {"first": {"HBR": None, "AREA_PC": (100, "m**2")}},
        {"first": {"COMMENT EXCLUSION_VOLUME_RADIUS": (3, "m"), "HBR": (90, "m")}},
        {"header": {"MISS_DISTANCE": (12, "m")}},
    ],
)
def test_writing_a_message_again_keeps_its_doubt(changes, tmp_path):
    cdm = orbitrisk.read_cdm(message(tmp_path, crossing(**TIGHT), **changes))
    orbitrisk.write_cdm(cdm, tmp_path / "again.cdm")
    assert assess(tmp_path / "again.cdm").doubt == assess(cdm).doubt != ""


def test_errors_in_the_wrong_unit_are_doubted():
    cdm = crossing()
    scaled = {
        role: replace(one, covariance_rtn=one.covariance_rtn / 1e6)
        for role, one in (("primary", cdm.primary), ("secondary", cdm.secondary))
    }
    found = assess(replace(cdm, **scaled))
    assert (found.pc, found.level, "covariance_tiny" in found.flags) == (0, "unknown", True)


def test_a_slow_pass_without_the_velocitys_error_is_doubted():
    cdm = crossing(**DRIFTING | {"above_m": 400, "ahead_m": 0})
    positions = with_secondary(cdm, covariance_rtn=cdm.secondary.covariance_rtn[:3, :3])
    assert (assess(cdm).level, assess(positions).level) == ("green", "unknown")
    fast = crossing(**SAFE)
    assert (
        assess(with_secondary(fast, covariance_rtn=orbit_error(30, 400, 20)[:3, :3])).level
        == "green"
    )


def test_a_method_that_does_not_hold_does_not_give_green():
    thin = BENT | {"sigmas_m": (3, 40_000, 20), "hbr_m": 30}
    messages = [crossing(**thin | {"above_m": above_m}) for above_m in range(-300, -100, 5)]
    by_foster = [assess(cdm, method="foster") for cdm in messages if assess(cdm).pc > 1e-7]
    unfit = {(one.level, "method_unfit" in one.flags) for one in by_foster if one.pc < 1e-7}
    assert unfit == {("unknown", True)}
    assert assess(crossing(**SAFE), method="foster").level == "green"


def test_a_span_that_leaves_the_likeliest_collision_out_does_not_give_green():
    cdm = crossing(**DRIFTING | {"above_m": 120, "ahead_m": 600})
    assert (assess(cdm).pc > 1e-7, assess(cdm, half_span="1s").level) == (True, "unknown")


def test_samples_that_run_out_without_a_hit_do_not_give_green():
    cdm = crossing(**DRIFTING | {"hbr_m": 3})
    levels = {assess(cdm, method="sampled", max_samples=2, seed=seed).level for seed in range(30)}
    assert "unknown" in levels
    assert "green" not in levels


def test_a_printed_pc_that_is_the_bent_one_does_not_differ():
    found = assess(cdm := crossing(**BENT))
    assert max(found.pc / found.pc_foster, found.pc_foster / found.pc) > 1.6
    assert assess(replace(cdm, pc_reported=found.pc)).flags == found.flags
    assert "reported_differs" in assess(replace(cdm, pc_reported=0.9)).flags


@pytest.mark.slow
@pytest.mark.parametrize("roles", [["secondary"], ["primary", "secondary"]])
@pytest.mark.parametrize(
    "shape", [{"above_m": 300, "ahead_m": 500}, {"above_m": 30, "ahead_m": 40}]
)
def test_pc_max_is_what_a_search_over_all_errors_finds(shape, roles):
    cdm = crossing(**shape)
    known = cdm.primary.covariance_rtn * (len(roles) == 1) + 1e-14 * np.eye(6)

    def negative_log_pc(root):
        other = root.reshape(3, 3) @ root.reshape(3, 3).T
        plane = plane_by_numpy(state_of(cdm.primary), known, state_of(cdm.secondary), other)
        return -pc_foster(*plane, 0.015, log=True)

    searched = np.exp(-minimize(negative_log_pc, np.eye(3).ravel() / 3).fun)
    found = assess(without(cdm, *roles))
    assert searched <= found.pc == found.pc_max <= 1.01 * searched
    assert found.pc_max_circular < found.pc_max


def assert_bounded(cdm, pc):
    for roles in ([], ["primary"], ["secondary"], ["primary", "secondary"]):
        found = assess(without(cdm, *roles))
        assert found.pc_max >= (pc if roles else found.pc)


def test_pc_max_bounds_nasas_monte_carlo_whichever_covariance_is_missing():
    for cdm, nasa in nasa_cases():
        assert_bounded(cdm, float(nasa["PcSDMCLo"]))


@pytest.mark.slow
def test_pc_max_bounds_the_pc_of_random_encounters():
    random = np.random.default_rng(2)
    for cdm in [crossing(**BENT), crossing(**DRIFTING), *(random_pass(random) for _ in range(300))]:
        assert_bounded(cdm, assess(cdm, relative_error=0.02).pc * 0.99)


COVARIANCE = r"C[RTN](DOT)?_[RTN](DOT)?"
VARIANCES = ["CR_R", "CT_T", "CN_N", "CRDOT_RDOT", "CTDOT_TDOT", "CNDOT_NDOT"]


def changed(pattern, change):
    def damage(section):
        for key in [key for key in section if re.fullmatch(pattern, key)]:
            section[key] = change(*section[key])

    return damage


def area_for_radius(section):
    section["AREA_PC"] = (0.01, "m**2")
    section["HBR"] = None


def default_covariance(section):
    section["COVARIANCE_METHOD"] = ("DEFAULT", None)
    changed(COVARIANCE, lambda value, unit: (value / 400, unit))(section)


def smaller_radius_first(section):
    section["COMMENT Exclusion Volume Radius"] = (0.05, "m")


def impossible_correlation(section):
    section["CT_R"] = (-1.5 * np.sqrt(section["CR_R"][0] * section["CT_T"][0]), "m**2")


DAMAGES = [
    *(changed(key, lambda value, unit: (-value, unit)) for key in VARIANCES),
    *(changed(key, lambda _, unit: (0.0, unit)) for key in (*VARIANCES[:3], COVARIANCE)),
    *(changed(key, lambda _, unit: (4.068e15, unit)) for key in (*VARIANCES[:3], "C(.)_\\1")),
    *(changed(key, lambda *_: None) for key in (COVARIANCE, r"C.DOT_.*", "CT_T", "HBR", "X")),
    *(changed(key, lambda _, unit: ("NaN", unit)) for key in (COVARIANCE, "CR_R")),
    *(changed(key, lambda _, unit: (0.0, unit)) for key in ("HBR", "._DOT", r"C.DOT_.*")),
    changed(COVARIANCE, lambda value, unit: (-value, unit)),
    area_for_radius,
    default_covariance,
    smaller_radius_first,
    impossible_correlation,
]


@pytest.mark.slow
@settings(max_examples=600)
@given(
    seed=st.integers(0, 2**32),
    first=st.none() | st.sampled_from(DAMAGES),
    second=st.sampled_from(DAMAGES),
    swapped=st.booleans(),
)
def test_no_damage_turns_a_red_message_green(seed, first, second, swapped, tmp_path):
    cdm = random_pass(np.random.default_rng(seed))
    assume(assess(cdm, relative_error=0.05).level == "red")
    header, *objects = fields_of(cdm)
    for section, damage in zip(objects[:: -1 if swapped else 1], (first, second), strict=True):
        if damage:
            damage(section)
    try:
        found = assess(message(tmp_path, cdm, header, *objects), relative_error=0.05)
    except InputError:
        return
    assert found.level != "green"
    assert found.level != "unknown" or found.doubt
