"""The numbers that the three papers print."""

import numpy as np
import pytest
from scipy.stats import poisson

import orbitrisk
from orbitrisk import InputError, Orbit, mission_risk


@pytest.mark.parametrize(
    ("orbit", "duration", "density", "pc"),
    [
        (Orbit(525, 525, 0), "65d", 2.53e-9, "1.56e-06"),
        (Orbit(835, 1165, 0), "10y", 5.51e-8 / 6.6, "2.90e-04"),
    ],
)
def test_the_primers_examples(orbit, duration, density, pc):
    (row,) = mission_risk("1992", orbit, duration, 11)
    assert f"{row['pc']:.2e}" == pc
    assert row["density_km3"] == pytest.approx(density, rel=0.005 / 5.51, abs=0)  # its rounding


def test_noaa_12():
    typical, enhanced = orbitrisk.pc_kinetic([7, 21], [9.93e-9, 1.53e-8], [10, 11], "1y")
    assert (f"{typical:.2e}", f"{enhanced:.2e}") == ("2.19e-05", "1.12e-04")
    assert orbitrisk.sun_synchronous_inclination_deg(809, 829) == pytest.approx(98.7, abs=0.05)


def test_the_trw_reports_scaling():
    assert (
        f"{orbitrisk.scale_pc(11.16e-4, duration_ratio=30 / 365, population_ratio=365 / 426):.2e}"
        == "7.86e-05"
    )
    assert orbitrisk.scale_pc(1e-4, length_ratio=3) == pytest.approx(9e-4)


def test_exact_weighting_is_the_mean_over_time():
    anomalies = (np.arange(20_000) + 0.5) * np.pi / 20_000
    altitudes_km, weights = 1000 - 165 * np.cos(anomalies), 1 - 165 / 7378.135 * np.cos(anomalies)
    shells = np.array([8.23, 9.02, 9.82, 14.9, 7.81, 6.36, 3.74, 3.19]) * 1e-9
    expected = np.average(shells[(altitudes_km // 50 - 16).astype(int)], weights=weights)
    (row,) = mission_risk("1992", Orbit(835, 1165, 0), "10y", 11, weighting="exact")
    assert row["density_km3"] == pytest.approx(expected, rel=1e-4, abs=0)


@pytest.mark.parametrize("collisions", [0, 1, 3])
def test_the_probability_of_k_collisions(collisions):
    np.testing.assert_allclose(
        orbitrisk.pc_exactly(collisions, [0, 1e-4, 2]), poisson.pmf(collisions, [0, 1e-4, 2])
    )


@pytest.mark.parametrize(
    ("orbit", "options", "cause"),
    [
        ((900, 500, 0), {}, "above the apogee"),
        ((-10, 500, 0), {}, "inside the Earth"),
        ((500, 500, 181), {}, "0 to 180"),
        ((float("nan"), 500, 0), {}, "perigee_km"),
        ((500, 2001, 0), {}, "table ends at 2,000 km"),
        ((500, 500, 0), {"method": "flux"}, "needs a catalog"),
        ((500, 500, 0), {"mass_kg": -1}, "mass_kg"),
        ((500, 500, 0), {"mass_kg": 9, "solar_activity": "loud"}, "low, mean, high or a file"),
    ],
)
def test_bad_input_names_the_cause(orbit, options, cause):
    with pytest.raises(InputError, match=cause):
        mission_risk("1992", Orbit(*orbit), "1y", 1, **options)
