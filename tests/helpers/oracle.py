"""What the `sgp4` package and brute force say. Nothing here calls the core."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import find_peaks
from sgp4.api import WGS72, Satrec

SECOND = np.timedelta64(1, "s")
MU_KM3_S2 = 398600.8
SGP4_DAY_ZERO = np.datetime64("1949-12-31T00:00", "us")


def at(start, seconds):
    return np.datetime64(start, "us") + np.rint(np.multiply(seconds, 1e6)).astype("m8[us]")


class Satellite:
    """The `sgp4` package's motion, in seconds from `start`."""

    def __init__(self, elements, epoch, start):
        self.lead_s = (np.datetime64(start, "us") - epoch) / SECOND
        self.record = Satrec()
        self.record.sgp4init(
            WGS72,
            "i",
            1,
            (epoch - SGP4_DAY_ZERO) / SECOND / 86400,
            elements["bstar_per_earth_radius"],
            0,
            0,
            elements["eccentricity"],
            *np.radians(
                [elements[f"{k}_deg"] for k in ("perigee_argument", "inclination", "mean_anomaly")]
            ),
            elements["mean_motion_rev_day"] * 2 * np.pi / 1440,
            np.radians(elements["node_deg"]),
        )

    def states(self, seconds):
        """Error codes, positions and velocities."""
        days, rest_s = np.divmod(np.atleast_1d(seconds) + self.lead_s, 86400)
        return self.record.sgp4_array(
            self.record.jdsatepoch + days, self.record.jdsatepochF + rest_s / 86400
        )

    def positions(self, seconds):
        return self.states(seconds)[1]

    def last_good_s(self, horizon_s):
        """The last second before a failure, going from the epoch to the horizon."""
        step = np.copysign(1, horizon_s + self.lead_s)
        seconds = np.append(np.arange(-self.lead_s, horizon_s, step), horizon_s)
        failed = np.flatnonzero(self.states(seconds)[0])
        return seconds[max(failed[0] - 1, 0)] if len(failed) else horizon_s

    def life_s(self, span_s):
        """The part of the window between the failures on each side of the epoch."""
        epoch_s = -self.lead_s
        return max(self.last_good_s(min(0, epoch_s)), 0), min(
            self.last_good_s(max(span_s, epoch_s)), span_s
        )


def satellites(catalog, start):
    columns = catalog.elements
    return {
        int(number): Satellite(
            {name: column[row] for name, column in columns.items()}, catalog.epochs[row], start
        )
        for row, number in enumerate(catalog.ids)
    }


def distance_km(a, b, seconds):
    return np.linalg.norm(a.positions(seconds) - b.positions(seconds), axis=1)


class Minimum(NamedTuple):
    pair: tuple[int, int]
    time_s: float
    miss_km: float


def refined(a, b, low_s, high_s):
    best = minimize_scalar(
        lambda dt: distance_km(a, b, low_s + dt)[0] ** 2,
        bounds=(0, high_s - low_s),
        method="bounded",
        options={"xatol": 1e-8},
    )
    return low_s + best.x, np.sqrt(best.fun)


def brute_force(objects, span_s, within_km, step_s=2.0):
    """Every pair at every step. Minima at the window's ends count; dips under 1 cm do not."""
    lives_s = {number: one.life_s(span_s) for number, one in objects.items()}
    minima = []
    for pair in itertools.combinations(sorted(objects), 2):
        a, b = (objects[number] for number in pair)
        starts_s, stops_s = zip(*(lives_s[number] for number in pair), strict=True)
        start_s, stop_s = max(starts_s), min(stops_s)
        if stop_s <= start_s:
            continue
        seconds = np.linspace(start_s, stop_s, int((stop_s - start_s) / step_s) + 2)
        distances = distance_km(a, b, seconds)
        walled = np.concatenate([[-1e12], -distances, [-1e12]])
        for k in find_peaks(walled, prominence=1e-5)[0] - 1:
            if distances[k] < within_km + 25 * step_s:
                time_s, miss_km = refined(
                    a, b, seconds[max(k - 1, 0)], seconds[min(k + 1, len(seconds) - 1)]
                )
                if distances[k] < miss_km:
                    time_s, miss_km = seconds[k], distances[k]
                if miss_km <= within_km:
                    minima.append(Minimum(pair, time_s, miss_km))
    return minima


def osculating_elements(position, velocity):
    """Keplerian elements of a state, by the catalog's names; None if it is no ellipse."""
    radius = np.linalg.norm(position)
    inverse_axis = 2 / radius - velocity @ velocity / MU_KM3_S2
    if inverse_axis <= 0:
        return None
    momentum = np.cross(position, velocity)
    normal = momentum / np.linalg.norm(momentum)
    to_perigee = np.cross(velocity, momentum) / MU_KM3_S2 - position / radius
    e = np.linalg.norm(to_perigee)
    node = np.arctan2(normal[0], -normal[1])
    to_node = np.array([np.cos(node), np.sin(node), 0])
    perigee, latitude = (
        np.arctan2(np.cross(to_node, v) @ normal, to_node @ v) for v in (to_perigee, position)
    )
    eccentric = 2 * np.arctan(np.sqrt((1 - e) / (1 + e)) * np.tan((latitude - perigee) / 2))
    return {
        "mean_motion_rev_day": np.sqrt(MU_KM3_S2 * inverse_axis**3) * 86400 / (2 * np.pi),
        "eccentricity": e,
        "inclination_deg": np.degrees(np.arccos(normal[2])),
        "node_deg": np.degrees(node) % 360,
        "perigee_argument_deg": np.degrees(perigee) % 360,
        "mean_anomaly_deg": np.degrees(eccentric - e * np.sin(eccentric)) % 360,
    }


def elements_through(position, velocity, epoch, bstar=0.0):
    """Mean elements with which SGP4 passes close to this state at the epoch, or None."""
    target = np.concatenate([position, velocity])
    guess = target.copy()
    for _ in range(8):
        if (elements := osculating_elements(guess[:3], guess[3:])) is None:
            return None
        elements["bstar_per_earth_radius"] = bstar
        error, reached, moving = Satellite(elements, epoch, epoch).states(0)
        if error[0]:
            return None
        guess += target - np.concatenate([reached[0], moving[0]])
    return elements
