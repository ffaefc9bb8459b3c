"""Maneuver policies by simulation and by SciPy, without the core's sums."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ndtr


def foster_by_gauss(x, y, sigma_x, sigma_y, radius):
    angles = (np.arange(24) + 0.5) * np.pi / 24
    along, half = radius * np.cos(angles)[:, None], radius * np.sin(angles)[:, None]
    band = ndtr((half - np.abs(y)) / sigma_y) - ndtr((-half - np.abs(y)) / sigma_y)
    return (
        (half * band * np.exp(-0.5 * ((along - x) / sigma_x) ** 2)).mean(axis=0)
        * np.sqrt(np.pi / 2)
        / sigma_x
    )


def simulate(scenario, triggers, half_box_km, count=400_000):
    """Objects fly past with errors on their own axes and the vehicle's. `triggers` gets the
    predicted misses in RTN, with the plane's sigmas. Returns maneuvers a year and residual risk."""
    random, around = np.random.default_rng(0), scenario._environment
    rows = random.choice(
        len(around.angles_deg), count, p=around.fluxes_per_km2_year / scenario.flux_per_km2_year
    )
    angle = np.radians(around.angles_deg[rows])
    zero = np.zeros(count)
    up, closing = np.array([zero + 1, zero, zero]), np.array([zero, np.cos(angle), np.sin(angle)])
    across = np.cross(up, closing, axis=0)
    heading = np.array([zero, zero + 1, zero]) - 2 * np.cos(angle) * closing  # at equal speeds
    errors_km = [
        *(np.eye(3)[:, [k]] * scenario.sigma_m[k] / 1000 + zero for k in range(3)),
        *(
            axis * around.sigmas_m[rows, k] / 1000
            for k, axis in enumerate((up, heading, np.cross(up, heading, axis=0)))
        ),
    ]
    sigmas = [
        np.sqrt(sum((error * axis).sum(axis=0) ** 2 for error in errors_km))
        for axis in (up, across)
    ]

    passing = random.uniform(-1, 1, (2, count)) * np.array(half_box_km)[:, None]
    rate = (
        triggers(passing[0] * up + passing[1] * across, passing, sigmas).mean()
        * 4
        * np.prod(half_box_km)
        * scenario.flux_per_km2_year
    )
    reach, turn = (
        scenario.hbr_m / 1000 * np.sqrt(random.random(count)),
        random.uniform(0, 2 * np.pi, count),
    )
    error = sum(one * random.normal(size=count) for one in errors_km)
    predicted = np.array(
        [
            reach * np.cos(turn) + (error * up).sum(axis=0),
            reach * np.sin(turn) + (error * across).sum(axis=0),
        ]
    )
    return rate, 1 - triggers(predicted[0] * up + predicted[1] * across, predicted, sigmas).mean()


def threshold_by_scipy(stream, radius, threshold, rays=3):
    """One stream's maneuvers and residual risk: quad for Pc, a root for the boundary on each ray,
    and quad for the risk inside it."""
    flux, angle, up, in_track, cross_track = stream
    across = math.hypot(in_track * math.sin(angle), cross_track * math.cos(angle))
    a, b = math.hypot(up, radius / 2), math.hypot(across, radius / 2)

    def pc(reach, turn):
        x, y = reach * a * math.cos(turn), reach * b * math.sin(turn)

        def chord(t):
            half, scale = radius * math.cos(t), math.sqrt(2) * across
            band = math.erfc((y - half) / scale) - math.erfc((y + half) / scale)
            return half * band * math.exp(-0.5 * ((radius * math.sin(t) - x) / up) ** 2)

        return quad(chord, -math.pi / 2, math.pi / 2, epsabs=0, epsrel=1e-6)[0] / (
            math.sqrt(8 * math.pi) * up
        )

    area = caught = 0
    for turn in (np.arange(rays) + 0.5) * math.pi / 2 / rays if pc(0, 0) > threshold else ():
        edge = brentq(
            lambda reach, turn=turn: math.log(pc(reach, turn) / threshold), 0, 9, xtol=1e-5
        )
        area += math.pi * a * b * edge**2 / rays
        caught += (
            quad(lambda reach, turn=turn: reach * pc(reach, turn), 0, edge, epsrel=1e-5)[0]
            * 2
            * a
            * b
            / radius**2
            / rays
        )
    return flux * area, 1 - caught
