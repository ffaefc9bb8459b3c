"""Ephemerides with covariances, from SciPy's integration of the variational equations."""

import tempfile

import numpy as np
from scipy.integrate import solve_ivp

import orbitrisk
from helpers.conjunctions import MU_KM3_S2, rtn_rows, state_of
from helpers.oracle import at
from helpers.samples import as_oem, covariance_block, oem_segment

J2 = 1.08262668e-3


def gravity(position, j2):
    r = np.sqrt(position @ position)
    flattening = 1.5 * j2 * (6378.137 / r) ** 2 * (np.array([1, 1, 3]) - 5 * (position[2] / r) ** 2)
    return -MU_KM3_S2 / r**3 * position * (1 + flattening)


def flown(state, covariance_rtn, seconds, j2=0.0):
    """The states at these seconds from the given one, and its covariance on each one's axes."""

    def rates(_, y):
        gradient = np.imag([gravity(y[:3] + 1e-20j * axis, j2) for axis in np.eye(3)]).T * 1e20
        transition = y[6:].reshape(6, 6)
        return np.concatenate(
            [
                y[3:6],
                gravity(y[:3], j2),
                transition[3:].ravel(),
                (gradient @ transition[:3]).ravel(),
            ]
        )

    start = np.concatenate([state, np.kron(np.eye(2), rtn_rows(state)).T.ravel()])
    options = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-14, "dense_output": True}
    back, forth = (
        solve_ivp(rates, (0, end), start, **options).sol
        for end in (min(*seconds, -1), max(*seconds, 1))
    )
    rows = np.array([(back if time_s < 0 else forth)(time_s) for time_s in seconds])
    maps = np.array([np.kron(np.eye(2), rtn_rows(y[:6])) @ y[6:].reshape(6, 6) for y in rows])
    return rows[:, :6], maps @ covariance_rtn @ maps.mT


def ephemerides_of(cdm, seconds, j2=0.0, covariance_rows=slice(None)):
    """One for each object of a message, with rows at these seconds from TCA."""
    pair, times = [], at(cdm.tca, seconds)
    for one in (cdm.primary, cdm.secondary):
        known = np.zeros((6, 6)) if one.covariance_rtn is None else one.covariance_rtn
        states, covariances = flown(state_of(one), known, seconds, j2)
        block = covariance_block(times[covariance_rows], covariances[covariance_rows], "RTN")
        text = as_oem(oem_segment(times, states, block, OBJECT_NAME="X", OBJECT_ID=one.designator))
        with tempfile.NamedTemporaryFile("w") as file:
            print(text, file=file, flush=True)
            pair.append(orbitrisk.read_ephemeris(file.name))
    return pair
