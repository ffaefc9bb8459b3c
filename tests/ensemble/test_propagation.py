import erfa
import numpy as np
import pymsis
import pytest
from scipy.integrate import solve_ivp

import orbitrisk
from helpers import launches
from helpers.launches import EPOCH, GAP_S, MU_KM3_S2, TRANSFER, at, flown, kepler
from orbitrisk import ForceModel, InputError, OrbitriskWarning, propagate_ensemble
from orbitrisk.engine.extension import fit_drag

LOW = np.array([6678.0, 0, 0, 0, 4.8, 6.055])
POLAR = np.array([6900.0, 0, 0, 0, 0, 7.62])


def distances_m(first, second):
    return 1000 * np.linalg.norm(first[..., :3] - second[..., :3], axis=-1)


@pytest.mark.simd
def test_two_body_motion_is_keplers_at_any_time():
    states = np.array([TRANSFER, LOW, POLAR, [6600, 0, 0, 0, 10.7, 0], [42164, 0, 0, 0, 3.07, 0]])
    times_s = np.linspace(0, GAP_S, 1999)
    for group in (states, *states[:, None]):
        found = flown(EPOCH, group, at(EPOCH, times_s), forces="two-body")
        assert distances_m(found, kepler(group[:, None], times_s)).max() < 0.06


@pytest.mark.slow
@pytest.mark.simd
@pytest.mark.parametrize(
    ("state", "within_m"), [(TRANSFER, 0.5), (POLAR, 0.7)], ids=["transfer", "polar"]
)
def test_gravity_sun_and_moon_match_satkit(state, within_m):
    model = ForceModel(gravity=launches.offline_satkit()[1])
    found = flown(EPOCH, state, at(EPOCH, GAP_S), forces=model, area_to_mass_m2_kg=0)
    assert distances_m(found[0, 0], launches.by_satkit(state, 1e-11)) < within_m


@pytest.mark.slow
def test_sunlight_and_shadow_match_satkit():
    satkit, field = launches.offline_satkit()
    state = np.array([-7600.0, 4400, 1900, -4.0, -6.4, -1.0])  # eclipsed on each pass
    ours = [
        flown(
            EPOCH,
            state,
            at(EPOCH, GAP_S),
            forces=ForceModel(gravity=field),
            area_to_mass_m2_kg=ratio,
            drag_coefficient=0,
            reflectivity=1,
        )[0, 0, :3]
        for ratio in (0, 1)
    ]
    theirs = [
        launches.by_satkit(state, 1e-11, satkit.satproperties(craoverm=ratio, cdaoverm=0))
        for ratio in (0, 1)
    ]
    pushed_km = theirs[1] - theirs[0]
    assert np.linalg.norm(pushed_km) > 1
    assert np.linalg.norm(ours[1] - ours[0] - pushed_km) < 0.02 * np.linalg.norm(pushed_km)


@pytest.mark.simd
@pytest.mark.parametrize(("state", "hours"), [(LOW, 4.5), (TRANSFER, 16)], ids=["low", "transfer"])
def test_drag_matches_scipy_calling_msis(state, hours):
    """Each side gives the shift that drag causes, so that the other forces cancel."""
    axes = np.hstack([7000 * np.eye(3), np.zeros((3, 3))])
    to_ground = launches.converted(np.full(3, EPOCH), axes, "GCRF", "ITRF")[:, :3].T / 7000
    rate = 7.292115e-5

    def rates(time_s, now):
        position, velocity = now[:3], now[3:]
        acceleration = -MU_KM3_S2 * position / np.linalg.norm(position) ** 3
        longitude, latitude, height_m = erfa.gc2gd(
            1, 1000 * erfa.rz(rate * time_s, to_ground) @ position
        )
        if height_m < 2e6:
            place = np.degrees(longitude), np.degrees(latitude), height_m / 1000
            density = pymsis.calculate(
                at(EPOCH, time_s), *place, 140, 140, [[15] * 7], version=0
            ).flat[0]
            wind = velocity - np.cross(rate * to_ground[2], position)
            acceleration -= 500 * density * 2.2 * 0.02 * np.linalg.norm(wind) * wind
        return np.hstack([velocity, acceleration])

    span_s = hours * 3600
    theirs = (
        solve_ivp(rates, (0, span_s), state, "DOP853", rtol=1e-10, atol=1e-9).y[:3, -1]
        - kepler(state, span_s)[:3]
    )
    free, dragged = flown(
        EPOCH,
        [state, state],
        at(EPOCH, span_s),
        forces=ForceModel(degree=0),
        area_to_mass_m2_kg=[0, 0.02],
        reflectivity=0,
    )[:, 0, :3]
    assert np.linalg.norm(theirs) > 3
    assert np.linalg.norm(dragged - free - theirs) < 0.02 * np.linalg.norm(theirs)


def test_j2_turns_the_node_at_the_textbook_rate():
    end = flown(EPOCH, LOW, at(EPOCH, 10 * 86400), forces="j2", frame="TEME")[0, 0]
    normal = np.cross(end[:3], end[3:])
    expected = (
        -1.5
        * 1.08263e-3
        * (6378.137 / 6675) ** 2
        * np.sqrt(MU_KM3_S2 / 6675**3)
        * np.cos(np.arctan2(6.055, 4.8))
        * 864000
    )
    assert np.arctan2(normal[0], -normal[1]) == pytest.approx(expected, rel=0.01)


def test_samples_that_reenter_or_escape_end_and_leave_the_others_alone():
    states = np.array([TRANSFER, [6600, 0, 0, 0, 7.4, 0], [6600, 0, 0, 0, 14, 0]])
    times = at(EPOCH, np.array([60, GAP_S]))
    found = propagate_ensemble(EPOCH, states[:, :3], states[:, 3:], times, forces="two-body")
    assert found.fates.tolist() == ["in orbit", "re-entered", "escaped"]
    assert np.isnan(found.positions_km[..., 0]).tolist() == [
        [False, False],
        [False, True],
        [False, True],
    ]
    assert np.isnat(found.ends[0])
    fall_s = (found.ends[1] - EPOCH) / np.timedelta64(1, "s")
    assert np.linalg.norm(kepler(states[1], fall_s)[:3]) == pytest.approx(6378.137 + 80, abs=1)
    assert distances_m(found.positions_km[0, 1], kepler(TRANSFER, GAP_S)) < 1


def test_threads_change_nothing():
    states = TRANSFER + np.random.default_rng(1).normal(0, 1e-3, (40, 6))
    one, three = (flown(EPOCH, states, at(EPOCH, 7200), threads=count) for count in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_with_drag_fitted_it_follows_nasas_ephemeris_for_a_day():
    iss, start = launches.iss(), np.datetime64("2024-02-19T00:00", "ns")
    fit = fit_drag(iss, start, 86400, ForceModel())
    times = at(start, np.arange(0, 86401, 300.0))
    known = np.hstack(iss.propagate(times))
    found = flown(
        start,
        known[0],
        times,
        frame="TEME",
        area_to_mass_m2_kg=fit.drag_m2_kg,
        drag_coefficient=1,
        reflectivity=0,
    )
    assert distances_m(found[0], known).max() < 28


def nasa_until(stop):
    times = np.arange(
        np.datetime64("2024-02-18T00:00", "ns"), np.datetime64(stop), np.timedelta64(240, "s")
    )
    return orbitrisk.Ephemeris.from_states(
        times, *launches.iss().propagate(times), frame="TEME", name="ISS"
    )


@pytest.mark.slow
def test_an_extension_is_marked_and_stays_near_the_rest_of_the_ephemeris():
    with pytest.warns(OrbitriskWarning, match="extended past 2024-02-21T23:56"):
        longer = orbitrisk.extend_ephemeris(nasa_until("2024-02-22"), "2024-02-23")
    times = at(np.datetime64("2024-02-22", "ns"), np.arange(0, 86400, 600.0))
    assert distances_m(longer.propagate(times)[0], launches.iss().propagate(times)[0]).max() < 3000


@pytest.mark.slow
def test_an_ephemeris_that_ends_just_after_a_reboost_is_not_extended():
    with pytest.raises(InputError, match="may end in a maneuver"):
        orbitrisk.extend_ephemeris(nasa_until("2024-02-24T03:00"), "2024-02-25")


@pytest.mark.parametrize(
    ("state", "seconds", "options", "cause"),
    [
        (1000 * LOW, 1, {}, "metres"),
        (LOW / 2, 1, {}, "underground"),
        (LOW * np.nan, 1, {}, "finite"),
        (LOW, -1, {}, "before the epoch"),
        (LOW, 4e7, {}, "a year"),
        (LOW, 1, {"forces": "j3"}, "two-body"),
        (LOW, 1, {"reflectivity": [1, 2]}, "one for each"),
    ],
)
def test_bad_input_is_named(state, seconds, options, cause):
    with pytest.raises(InputError, match=cause):
        flown(EPOCH, state, at(EPOCH, seconds), **options)


def test_a_gravity_file_that_is_cut_short_is_refused(save):
    text = launches.offline_satkit()[1].read_text()
    with pytest.raises(InputError, match="cut short"):
        ForceModel(gravity=save("\n".join(text.splitlines()[:500])))
