"""Arrays in any layout and type give the same values; empty ones and NaN never crash or mislead."""

import numpy as np
import pytest

import orbitrisk
from helpers import conjunctions, samples
from helpers.launches import EPOCH, TRANSFER, at, kepler
from helpers.samples import START, quietly
from orbitrisk import InputError

SECONDS = np.arange(0, 481, 60.0)
TIMES = at(EPOCH, SECONDS)
FLOWN = kepler(TRANSFER, SECONDS)
MIRRORED = FLOWN * [1, -1, 1, 1, -1, 1] + [0.25, 0, 0, 0, 0, 0]
COVARIANCES = np.tile(np.diag([1.0, 4, 0.25]), (len(FLOWN), 1, 1))
CDM = conjunctions.crossing()


def values_of(found):
    """All its numbers."""
    if isinstance(found, orbitrisk.Result):
        found = tuple(found.columns.values())
    if isinstance(found, tuple):
        return np.concatenate([values_of(part) for part in found])
    return np.ravel(found).astype(float) if np.asarray(found).dtype.kind in "fiub" else np.empty(0)


def elements(motions):
    ids = np.arange(len(motions))
    return orbitrisk.Catalog.from_elements(ids, START, mean_motion_rev_day=motions).propagate(START)


def own_message(covariance):
    one = orbitrisk.CdmObject("1", CDM.primary.position_km, CDM.primary.velocity_km_s, covariance)
    return orbitrisk.assess(orbitrisk.Cdm(CDM.tca, one, CDM.secondary, 15)).pc


def tabulated(rows):
    return orbitrisk.Ephemeris.from_states(
        TIMES[: len(rows)], rows[:, :3], rows[:, 3:], frame="GCRF"
    ).propagate(TIMES[1])


CALLS = {
    "pc_foster": (lambda a: orbitrisk.pc_foster(a, 1, 2, a, 1), np.linspace(1, 9, 37)),
    "pc_max": (lambda a: orbitrisk.pc_max(a, 1, 2, 3, 0.5), np.linspace(1, 9, 37)),
    "states": (
        lambda a: orbitrisk.pc_from_states(a, np.eye(3), MIRRORED[0], None, 0.01),
        FLOWN[:3],
    ),
    "covariances": (
        lambda a: orbitrisk.pc_from_states(FLOWN[0], a, MIRRORED[0], a, 0.01),
        COVARIANCES,
    ),
    "CdmObject": (own_message, COVARIANCES[0] / 64),
    "burn_effect": (
        lambda a: orbitrisk.burn_effect(CDM, a, "3h", method="foster"),
        np.array([0, 0.125, -0.5]),
    ),
    "from_elements": (elements, np.array([15.5, 2, 1])),
    "Ephemeris": (tabulated, FLOWN),
    "screen_states": (
        lambda a: orbitrisk.screen_states(SECONDS, a[..., :3], a[..., 3:]),
        np.stack([FLOWN, MIRRORED]),
    ),
    "propagate_ensemble": (
        lambda a: orbitrisk.propagate_ensemble(EPOCH, a[:, :3], a[:, 3:], TIMES, forces="j2"),
        FLOWN,
    ),
    "convert_frame": (
        lambda a: orbitrisk.convert_frame(EPOCH, a[:, :3], a[:, 3:], source="GCRF", target="ITRF"),
        FLOWN,
    ),
    "LaunchStates": (lambda a: orbitrisk.LaunchStates.from_arrays(0, a).states, FLOWN),
    "avoid_thresholds": (orbitrisk.avoid_thresholds, np.array([2.0**-14, 2.0**-17])),
    "risk_map": (
        lambda a: orbitrisk.risk_map(samples.catalog_of(), a, [50], "1y", 1),
        np.array([520.0, 530, 540]),
    ),
    "spatial_density": (
        lambda a: orbitrisk.spatial_density(samples.catalog_of(), a),
        np.array([500.0, 530, 600]),
    ),
}


def read_only(array):
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b" " + array.tobytes(), offset=1).reshape(array.shape)


LAYOUTS = {
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: np.flip(np.flip(a).copy()),
    "by column": np.asfortranarray,
    "float32": lambda a: a.astype(np.float32),
    "big-endian": lambda a: a.astype(">f8"),
    "read-only": read_only,
    "unaligned": unaligned,
}


@pytest.mark.parametrize("name", CALLS)
def test_the_layout_and_type_change_nothing(name):
    call, array = CALLS[name]
    array = array.astype(np.float32).astype(float)
    expected = values_of(quietly(call, array))
    assert np.isfinite(expected).any()
    for layout, make in LAYOUTS.items():
        given = make(array.copy())
        np.testing.assert_allclose(values_of(quietly(call, given)), expected, 1e-13, err_msg=layout)
        np.testing.assert_array_equal(given, array)


def read_or_none(call, array):
    try:
        return values_of(quietly(call, array))
    except InputError:
        return None


@pytest.mark.parametrize("name", CALLS)
def test_an_empty_array_gives_nothing_or_is_refused(name):
    call, array = CALLS[name]
    found = read_or_none(call, array[:0])
    assert found is None or found.size == 0


@pytest.mark.parametrize("odd", [np.nan, np.inf, 1j, np.ma.masked])
@pytest.mark.parametrize("name", [name for name in CALLS if name != "convert_frame"])
def test_what_is_no_real_number_is_refused(name, odd):
    call, array = CALLS[name]
    spoiled = np.ma.array(array.copy()) if odd is np.ma.masked else array.astype(type(odd))
    spoiled[(-1,) * array.ndim] = odd
    assert read_or_none(call, spoiled) is None
