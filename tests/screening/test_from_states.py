import numpy as np
import pytest

import orbitrisk
from helpers import oracle, samples
from helpers.samples import ALPHA, BETA, START
from orbitrisk import Ephemeris, InputError, OrbitriskWarning, screen_states

SECONDS = np.arange(0, 10801, 60.0)
TIMES = oracle.at(START, SECONDS)
STATES = np.stack([samples.states_of(one, SECONDS) for one in (ALPHA, BETA)])


def screened(states=STATES, times=SECONDS, **options):
    return screen_states(times, states[..., :3], states[..., 3:], 20, **options)


def test_arrays_give_the_events_of_the_element_sets_they_came_from():
    expected = samples.screen(samples.catalog_of(), START, "3h", 20, sigma_m=3000)
    found = screened(times=SECONDS + 1e5, sigma_m=3000)
    assert len(found) == len(expected) > 2
    np.testing.assert_allclose(found["time_s"] - 1e5, samples.seconds_of(expected), atol=1e-4)
    np.testing.assert_allclose(found["miss_m"], expected["miss_m"], atol=0.01)
    np.testing.assert_allclose(found["pc"], expected["pc"], rtol=1e-4)
    np.testing.assert_allclose(
        samples.seconds_of(screened(times=TIMES)), found["time_s"] - 1e5, atol=2e-6
    )


def test_an_absent_stretch_is_left_out_and_said():
    states = STATES.copy()
    states[1, 100:] = np.nan
    found, whole = screened(states, primaries=1), screened()
    assert found["time_s"].tolist() == whole["time_s"][whole["time_s"] < 5940].tolist()
    assert set(found["primary"]) == {1}
    assert found.meta["left_out"][0]["detail"] == "screened for 5940 of 10800 s"


def test_velocities_in_another_unit_are_noticed():
    with pytest.warns(OrbitriskWarning, match="velocities do not fit"):
        screened(STATES * [1, 1, 1, 60, 60, 60])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"times": SECONDS[::-1]}, "each later"),
        ({"times": SECONDS[1:]}, "shape"),
        ({"states": STATES[:1]}, "no pair"),
        ({"states": STATES * [1, 1, 1, np.nan, 1, 1]}, "not finite"),
        ({"primaries": 2}, "from 0 to 1"),
    ],
)
def test_bad_arrays_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        screened(**options)


def test_ephemerides_from_arrays_carry_their_covariances():
    pair = [
        Ephemeris.from_states(
            TIMES, one[:, :3], one[:, 3:], frame="TEME", covariances_rtn=4.5 * np.eye(3)
        )
        for one in STATES
    ]
    np.testing.assert_allclose(
        orbitrisk.screen(pair, START, "3h", 20)["pc"], screened(sigma_m=3000)["pc"], rtol=1e-6
    )
