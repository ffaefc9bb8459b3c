"""Fits the sigmas that NASA's study leaves out to its Table 6 alone, and prints them.

Run it in the environment that scripts/test makes: .venv/bin/python scripts/reconstruct_sigmas.py
"""

import sys
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from orbitrisk.avoidance import nasa_study
from orbitrisk.avoidance.environment import Environment
from orbitrisk.avoidance.policies import volume_outcome
from orbitrisk.avoidance.scenario import Scenario
from orbitrisk.base.types import Floats
from orbitrisk.model.volume import Volume

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from helpers.policy_tables import RESIDUAL_RISKS, VEHICLES, VOLUMES

# Floors, growths and the ISS's sigmas, in m; then the exponents of U and W, and of V.
TYPICAL = np.array([50, 300, 50, 1000, 30_000, 300, 50, 400, 50, 1, 1.0])
# Table 6 hardly feels some of them, so each is drawn weakly to a typical value.
PULL = 1e-3


def unpacked(logs: Floats) -> list[Floats]:
    values = TYPICAL * np.exp(logs)
    return [values[:3], values[3:6], values[[9, 10, 9]], values[6:9]]


def misfit(logs: Floats) -> Floats:
    *bins, iss_m = unpacked(logs)
    directions = nasa_study.DIRECTIONS_DEG, nasa_study.DIRECTION_WEIGHTS
    around = Environment.of_bins(
        nasa_study.BIN_FLUXES_PER_KM2_YEAR, nasa_study.bin_sigmas_at_8_h_m(*bins), *directions, {}
    )
    scenarios = [
        Scenario(
            iss_m if name == "iss" else nasa_study.vehicle_sigmas_m(name, 8),
            nasa_study.RADII_M[name],
            8,
            around,
        )
        for name in VEHICLES
    ]
    risks = [
        [volume_outcome(Volume.parse(text), one, exact=False).residual_risk for one in scenarios]
        for text in VOLUMES
    ]
    return np.append(np.ravel(risks - RESIDUAL_RISKS[8]), PULL * logs)


if __name__ == "__main__":
    starts = np.random.default_rng(0).normal(0, 0.5, (6, len(TYPICAL)))
    best = min(
        (least_squares(misfit, start, bounds=(-6, 6)) for start in starts), key=lambda fit: fit.cost
    )
    for name, values in zip(
        ("FLOORS_M", "GROWTHS_M", "EXPONENTS", "ISS_SIGMAS_M"), unpacked(best.x), strict=True
    ):
        print(f"RECONSTRUCTED_{name} = {tuple(float(f'{value:.4g}') for value in values)}")
    print(f"Largest misfit: {np.abs(best.fun[: -len(TYPICAL)]).max():.3f}", file=sys.stderr)
