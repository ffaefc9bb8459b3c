import numpy as np
import pytest

import orbitrisk
from helpers.data import shared_file
from helpers.missions import numerical_decay
from helpers.samples import quietly
from orbitrisk import InputError, Orbit, OrbitriskWarning, mission_risk, orbit_decay

START = np.datetime64("2020-02-01T00:00:00")
LOW = Orbit(350, 350, 51.6)


def days(orbit=LOW, mass_kg=100, **options):
    return orbit_decay(orbit, 1, mass_kg, **{"start": START} | options).meta["lifetime_days"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("perigee_km", "apogee_km", "inclination_deg"), [(350, 350, 51.6), (240, 700, 30)]
)
def test_lifetime_agrees_with_a_numerical_propagation(perigee_km, apogee_km, inclination_deg):
    low_km, high_km, expected = numerical_decay(
        perigee_km, apogee_km, inclination_deg, 0.022, START
    )
    assert days(Orbit(low_km, high_km, inclination_deg)) == pytest.approx(expected, rel=0.018)


def test_the_primers_chart_reading_is_of_the_same_order():
    assert 65 / 3 < days(Orbit(525, 525, 50), 11) < 65 * 3


def test_a_table_of_the_high_level_gives_what_that_level_gives(save):
    rows = "".join(f"{START.astype('M8[D]') + k};45;250,0;250,0\n" for k in range(-2, 100))
    table = save("DATE;AP_AVG;F10.7_OBS;F10.7_OBS_CENTER81\n" + rows)
    assert days(solar_activity=table) == pytest.approx(days(solar_activity="high"), rel=0.02)
    assert days(solar_activity="low") > 2 * days() > 3 * days(solar_activity="high")
    with pytest.warns(OrbitriskWarning, match="does not cover"):
        assert days(solar_activity=table, start="2030-02-01") == pytest.approx(days(), rel=0.03)
    with pytest.raises(InputError, match="F10.7_OBS"):
        days(solar_activity=save("DATE,KP\n2020-01-01,3\n"))


@pytest.mark.slow
def test_the_real_table_knows_solar_minimum_from_maximum():
    table = shared_file("models/SW-All.csv")
    assert days(solar_activity=table, start="2009-01-01") > 3 * days(
        solar_activity=table, start="2001-11-01"
    )


@pytest.mark.parametrize("orbit", [Orbit(1400, 1400, 50), Orbit(35786, 35786, 0)])
def test_an_orbit_that_never_decays_is_cut_at_the_horizon(orbit):
    catalog = orbitrisk.synthetic_catalog()
    (row,) = risk = quietly(mission_risk, catalog, orbit, "10y", 1, mass_kg=1000, horizon="50y")
    assert any("within 50 years" in warning for warning in risk.meta["warnings"])
    assert np.isnan(row["lifetime_days"])
    assert row["pc_decay"] == pytest.approx(5 * row["pc_operating"], rel=0.02)


def test_risk_is_summed_along_the_decay():
    orbit = Orbit(560, 560, 50)
    (row,) = mission_risk("1992", orbit, "2y", 1, mass_kg=50, start="2018-02-01")
    path = orbit_decay(orbit, 1, 50, start="2020-02-01T12:00")
    each = [
        mission_risk("1992", Orbit(height, height, 50), f"{length:f}d", 1)["pc"][0]
        for height, length in zip(path["perigee_km"][:-1], np.diff(path["days"]), strict=True)
    ]
    assert row["pc_decay"] == pytest.approx(sum(each), rel=0.02)
    assert row["pc"] == pytest.approx(
        row["pc_decay"] + mission_risk("1992", orbit, "2y", 1)["pc"][0], rel=1e-4
    )
