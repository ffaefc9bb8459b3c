"""The mission methods in plain NumPy, and a numerical decay."""

import numpy as np
import pymsis

MU_KM3_S2, EARTH_KM, J2 = 398600.8, 6378.135, 1.082616e-3
YEAR_S = 365.25 * 86400


def shapes_of(catalog):
    """Axis in km, eccentricity, and inclination, node and argument of perigee in radians."""
    elements = catalog.elements
    axis_km = np.cbrt(MU_KM3_S2 / (elements["mean_motion_rev_day"] * 2 * np.pi / 86400) ** 2)
    angles = (
        np.radians(elements[f"{name}_deg"]) for name in ("inclination", "node", "perigee_argument")
    )
    return np.array([axis_km, elements["eccentricity"], *angles])


def share_below(a, e, r):
    anomaly = np.arccos(np.clip((1 - r / a) / np.maximum(e, 1e-12), -1, 1))
    return (anomaly - e * np.sin(anomaly)) / np.pi


def flux_by_numpy(shapes, altitude_km, inclination_deg, nodes=360):
    """Opik's rate on a circular orbit, per square km and year, at evenly spaced nodes."""
    r, own = EARTH_KM + altitude_km, np.radians(inclination_deg)
    a, e, i = shapes[:3, np.abs(shapes[0] - r) < shapes[0] * shapes[1] + 5, None]
    per_km = (share_below(a, e, r + 5) - share_below(a, e, r - 5)) / 10
    there = np.clip(r, a * (1 - e), a * (1 + e))
    speed2, horizontal = (
        MU_KM3_S2 * (2 / there - 1 / a),
        np.sqrt(MU_KM3_S2 * a * (1 - e * e)) / there,
    )
    cos = np.cos(own) * np.cos(i) + np.sin(own) * np.sin(i) * np.cos(
        (np.arange(nodes) + 0.5) * np.pi / nodes
    )
    relative = np.sqrt(
        np.abs(speed2 + MU_KM3_S2 / r - 2 * horizontal * np.sqrt(MU_KM3_S2 / r) * cos)
    )
    return (
        (per_km * relative / np.sqrt(1 - cos**2 + (5 / r) ** 2)).mean(axis=1).sum()
        / (2 * np.pi**2 * r**2)
        * YEAR_S
    )


def pseudo_collisions_by_numpy(shapes, altitude_km, inclination_deg, length_km, steps=730):
    """Appendix II as written: each bracketing object's coincidences, and the total."""
    r, own = EARTH_KM + altitude_km, np.radians(inclination_deg)
    a, e, i, node, perigee = shapes[:, np.abs(shapes[0] - r) <= shapes[0] * shapes[1], None]

    def rate(a, e):
        return 1.5 * J2 * np.sqrt(MU_KM3_S2 / a**3) * (EARTH_KM / (a * (1 - e * e))) ** 2

    seconds = np.linspace(0, 365 * 86400, steps + 1)
    perigee_rate = rate(a, e) * (2 - 2.5 * np.sin(i) ** 2)
    w, big = (
        perigee + perigee_rate * seconds,
        node + (rate(r, 0) * np.cos(own) - rate(a, e) * np.cos(i)) * seconds,
    )
    cos_phi = np.cos(own) * np.sin(i) * np.sin(w) - np.sin(own) * (
        np.sin(big) * np.cos(w) + np.cos(i) * np.cos(big) * np.sin(w)
    )
    doubled = 2 * (cos_phi[:, 1:] * cos_phi[:, :-1] < 0).sum(axis=1, keepdims=True)
    period, own_period = (
        2 * np.pi * np.sqrt(a**3 / MU_KM3_S2),
        2 * np.pi * np.sqrt(r**3 / MU_KM3_S2),
    )
    swept = (
        a * np.sqrt(1 - e * e) * length_km / (r * np.sqrt(2 * a * r - r * r - a * a * (1 - e * e)))
    )
    passes = np.trunc(swept / (np.abs(perigee_rate) * period)) + 1
    return doubled[:, 0], (
        np.abs(own_period - period) / period * doubled * passes * length_km / (np.pi * r)
    ).sum()


def _flown(state, drags_per_km, step_s):
    """Runge-Kutta under J2, with the density of each step given. Returns every state."""

    def rates(x, y, z, u, v, w, drag):
        r2 = x * x + y * y + z * z
        pull, oblate = -MU_KM3_S2 / r2**1.5, 1.5 * J2 * EARTH_KM**2 / r2
        flat = pull * (1 + oblate * (1 - 5 * z * z / r2))
        east_u, east_v = u + 7.292115e-5 * y, v - 7.292115e-5 * x
        brake = drag * (east_u * east_u + east_v * east_v + w * w) ** 0.5
        return (
            u,
            v,
            w,
            flat * x - brake * east_u,
            flat * y - brake * east_v,
            (flat + 2 * pull * oblate) * z - brake * w,
        )

    def ahead(slopes, h):
        return [value + h * slope for value, slope in zip(state, slopes, strict=True)]

    states = []
    for drag in drags_per_km:
        k1 = rates(*state, drag)
        k2 = rates(*ahead(k1, step_s / 2), drag)
        k3 = rates(*ahead(k2, step_s / 2), drag)
        k4 = rates(*ahead(k3, step_s), drag)
        state = ahead(
            [a + 2 * b + 2 * c + d for a, b, c, d in zip(k1, k2, k3, k4, strict=True)], step_s / 6
        )
        states.append(state)
    return np.array(states)


def numerical_decay(
    perigee_km, apogee_km, inclination_deg, ballistic_m2_kg, start, step_s=40, chunk=45
):
    """The mean perigee and apogee at the start, and the days until 110 km."""
    r, tilt = EARTH_KM + perigee_km, np.radians(inclination_deg)
    speed = np.sqrt(MU_KM3_S2 * (2 / r - 2 / (2 * EARTH_KM + perigee_km + apogee_km)))
    state = [r, 0.0, 0.0, 0.0, float(speed * np.cos(tilt)), float(speed * np.sin(tilt))]
    heights_km = np.linalg.norm(_flown(state, [0.0] * 1500, step_s)[:, :3], axis=1) - EARTH_KM
    for first in range(0, 10**7, chunk):
        ends = _flown(state, [0.0] * chunk, step_s)
        x, y, z = (ends[:, :3] - ends[:, 3:] * step_s / 2).T
        seconds = (first + np.arange(chunk) + 0.5) * step_s
        radius = np.linalg.norm(ends[:, :3], axis=1)
        radius -= (ends[:, :3] * ends[:, 3:]).sum(axis=1) / radius * step_s / 2
        height = radius - EARTH_KM + 21.385 * (z / radius) ** 2
        if height.min() < 110:
            return heights_km.min(), heights_km.max(), seconds[0] / 86400
        longitude = np.degrees(np.arctan2(y, x) - 7.292115e-5 * seconds) % 360
        indices = np.full(chunk, 140), np.full(chunk, 140), np.full((chunk, 7), 15)
        times = start + seconds.astype("m8[s]")
        density = pymsis.calculate(
            times,
            longitude,
            np.degrees(np.arcsin(z / np.hypot(np.hypot(x, y), z))),
            height,
            *indices,
            version=0,
        )[:, 0]
        state = _flown(state, (500 * ballistic_m2_kg * density.astype(float)).tolist(), step_s)[
            -1
        ].tolist()
    raise AssertionError("it never came down")
