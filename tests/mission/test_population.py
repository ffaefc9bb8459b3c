"""Density, flux and pseudo-collisions, against propagation, screening and plain NumPy."""

from dataclasses import replace

import numpy as np
import pytest

import orbitrisk
from helpers import missions, oracle
from helpers.missions import EARTH_KM, YEAR_S, shapes_of
from helpers.samples import assert_same_rows, quietly, screen
from orbitrisk import Orbit, mission_risk

MILE_KM = 1.609344
LENGTH_M = 38.1


@pytest.fixture(scope="module")
def synthetic():
    return orbitrisk.synthetic_catalog()


def circle(altitude_km, inclination_deg, node_deg=None):
    return Orbit(altitude_km, altitude_km, inclination_deg, node_deg)


def catalog_on(perigee_km, apogee_km, inclination_deg, count=1, **angles):
    axis_km = EARTH_KM + (np.add(perigee_km, apogee_km)) / 2
    return orbitrisk.Catalog.from_elements(
        np.arange(count),
        "2026-01-01",
        mean_motion_rev_day=np.sqrt(missions.MU_KM3_S2 / axis_km**3) * 86400 / (2 * np.pi),
        eccentricity=np.subtract(apogee_km, perigee_km) / (2 * axis_km),
        inclination_deg=inclination_deg,
        **angles,
    )


def flux_of(catalog, orbit, duration="1y"):
    return quietly(mission_risk, catalog, orbit, duration, 1)["flux_per_km2_year"][0]


def test_density_integrates_back_to_the_number_of_objects(synthetic):
    cells = orbitrisk.spatial_density(
        synthetic, np.append(0, np.geomspace(200, 1e6, 150)), np.arange(0, 91, 3)
    )
    shells_km3 = (
        4
        / 3
        * np.pi
        * ((EARTH_KM + cells["altitude_high_km"]) ** 3 - (EARTH_KM + cells["altitude_low_km"]) ** 3)
    )
    bands = np.sin(np.radians(cells["latitude_high_deg"])) - np.sin(
        np.radians(cells["latitude_low_deg"])
    )
    assert (cells["density_km3"] * shells_km3 * bands).sum() == pytest.approx(
        len(synthetic), rel=1e-10
    )


def test_density_agrees_with_a_histogram_of_propagated_positions(full_catalog):
    edges = (
        np.array([600, 700, 800, 900, 1000, 1300, 1600, 2000, 5000]),
        np.array([0, 20, 40, 60, 75, 90]),
    )
    positions = full_catalog.propagate(oracle.at("2025-04-16", np.arange(60) * 7919))[0]
    radii = np.linalg.norm(positions, axis=2).ravel()
    counted = (
        np.histogram2d(
            radii - EARTH_KM,
            np.degrees(np.arcsin(np.abs(positions[..., 2].ravel()) / radii)),
            edges,
        )[0]
        / 60
    )
    cells = orbitrisk.spatial_density(full_catalog, *edges)["objects"].reshape(counted.shape)
    np.testing.assert_allclose(cells.sum(axis=1), counted.sum(axis=1), rtol=0.03)
    np.testing.assert_allclose(cells, counted, rtol=0.08, atol=6)


@pytest.mark.parametrize(
    ("miles", "bracketing", "pc"),
    [
        (200, 440, 0.014),
        (400, 2660, 0.030),
        (600, 3903, 0.028),
        (800, 2702, 0.025),
        (1000, 2377, 0.020),
    ],
)
def test_pseudo_collision_on_the_2025_catalog(full_catalog, miles, bracketing, pc):
    orbit = circle(miles * MILE_KM, 30)
    (row,) = risk = mission_risk(
        full_catalog, orbit, "365d", 1, method="pseudo-collision", length_m=LENGTH_M
    )
    assert row["pc"] == pytest.approx(pc, rel=0.035)
    assert risk.meta["objects_bracketing"] == pytest.approx(bracketing, rel=0.02)


@pytest.mark.simd
def test_pseudo_collision_is_the_reports_and_does_not_depend_on_the_step(synthetic):
    found = orbitrisk.pseudo_collisions(synthetic, circle(1700, 30), LENGTH_M)
    for step in ("6h", "1h", "20d"):
        assert_same_rows(
            found,
            orbitrisk.pseudo_collisions(
                synthetic, circle(1700, 30), LENGTH_M, step=step, threads=1
            ),
        )
    coincidences, total = missions.pseudo_collisions_by_numpy(
        shapes_of(synthetic), 1700, 30, LENGTH_M / 1000, 4000
    )
    assert (found["coincidences"] >= coincidences).all()
    assert (found["coincidences"] == coincidences).mean() > 0.99
    assert found.meta["pc"] == pytest.approx(total, rel=0.01)


@pytest.mark.parametrize("inclination_deg", [np.degrees(np.arcsin(np.sqrt(0.8))), 0, 98])
@pytest.mark.parametrize(
    "apsides_km", [(700 - 1e-9, 900), (500, 700 + 1e-9), (700 - 1e-9, 700 + 1e-9), (600, 800)]
)
def test_pseudo_collision_is_finite_at_the_critical_inclination_and_the_apsides(
    apsides_km, inclination_deg
):
    (row,) = orbitrisk.pseudo_collisions(
        catalog_on(*apsides_km, inclination_deg), circle(700, 30), LENGTH_M
    )
    assert 0 <= row["pc"] < 1e-3
    assert row["coincidences"] * row["passes"] < 11_000  # two for each revolution of a year


@pytest.mark.parametrize(("altitude_km", "flux"), [(643.7, 6.3), (965.6, 5.05), (1287.5, 1.59)])
def test_flux_on_the_2025_catalog(full_catalog, altitude_km, flux):
    assert flux_of(full_catalog, circle(altitude_km, 30)) == pytest.approx(flux, rel=0.05)


@pytest.mark.slow
@pytest.mark.simd
@pytest.mark.parametrize(
    ("altitude_km", "inclination_deg"),
    [(547, 53), (800, 81.1), (800, 0), (1400, 180), (35786, 0.05)],
)
def test_flux_agrees_with_numpy_at_many_nodes(synthetic, altitude_km, inclination_deg):
    expected = missions.flux_by_numpy(shapes_of(synthetic), altitude_km, inclination_deg, 3000)
    assert flux_of(synthetic, circle(altitude_km, inclination_deg)) == pytest.approx(
        expected, rel=0.005
    )


@pytest.mark.slow
def test_flux_predicts_what_screening_counts_in_each_group_of_inclination(full_catalog):
    axis_km, eccentricity, inclination = shapes_of(full_catalog)[:3]
    between = (axis_km * (1 - eccentricity) > EARTH_KM + 700) & (
        axis_km * (1 + eccentricity) < EARTH_KM + 1000
    )
    events = screen(full_catalog, "2025-04-16", "7d")
    ends = np.concatenate(
        [events[role][events["speed_m_s"] > 10] for role in ("primary", "secondary")]
    )
    for (low, high), every in {(60, 76): 2, (80, 85): 2, (96, 101): 8}.items():
        ids = full_catalog.ids[
            between & (inclination >= np.radians(low)) & (inclination <= np.radians(high))
        ][::every]
        fluxes = [
            mission_risk(full_catalog, one, "7d", 1, start="2025-04-16")["flux_per_km2_year"][0]
            for one in ids
        ]
        counted, predicted = (
            np.isin(ends, ids).sum() / len(ids) / 7,
            np.mean(fluxes) * np.pi * 25 / 365.25,
        )
        assert predicted == pytest.approx(counted, rel=0.025)


def test_flux_on_eccentric_orbits_predicts_screening_and_its_directions():
    random = np.random.default_rng(0)
    angles = {
        f"{name}_deg": random.uniform(0, 360, 5000)
        for name in ("node", "perigee_argument", "mean_anomaly")
    }
    vehicles = np.arange(5000) < 1500
    perigees_km = np.where(vehicles, 600, random.uniform(500, 1500, 5000))
    apogees_km = np.where(vehicles, 9000, perigees_km + random.uniform(0, 3000, 5000))
    everything = catalog_on(
        perigees_km,
        apogees_km,
        np.where(vehicles, 40, random.uniform(60, 110, 5000)),
        5000,
        **angles,
    )
    events = screen(everything, "2026-01-01", "2d", 40)
    events = events[(events["primary"] < 1500) & (events["secondary"] >= 1500)]
    others, orbit = everything.select(np.arange(1500, 5000)), Orbit(600, 9000, 40)
    (row,) = mission_risk(others, orbit, "2d", 1)
    assert len(events) == pytest.approx(
        1500 * row["flux_per_km2_year"] * np.pi * 1600 * 2 * 86400 / YEAR_S, rel=0.04
    )
    assert events["speed_m_s"].mean() / 1000 == pytest.approx(row["speed_km_s"], rel=0.02)

    own, other = events.attachments["states_teme"].transpose(1, 0, 2)
    up = own[:, :3] / np.linalg.norm(own[:, :3], axis=1, keepdims=True)
    side = np.cross(up, own[:, 3:])
    side /= np.linalg.norm(side, axis=1, keepdims=True)
    rise, ahead, across = (
        ((own - other)[:, 3:] * axis).sum(axis=1) for axis in (up, np.cross(side, up), side)
    )
    seen = {
        "azimuth_deg": np.arctan2(np.abs(across), ahead),
        "elevation_deg": np.arctan2(np.abs(rise), np.hypot(ahead, across)),
    }
    bins = orbitrisk.impact_distribution(others, orbit)
    for quantity, angles_rad in seen.items():
        part = bins[bins["quantity"] == quantity]
        below = np.searchsorted(np.sort(np.degrees(angles_rad)), part["high"]) / len(events)
        np.testing.assert_allclose(np.cumsum(part["share"]), below, atol=0.03)


def test_nodes_that_drift_together_are_not_averaged_over():
    neighbour = catalog_on(795, 805, 98.6, node_deg=100)
    near, opposed, unknown = (
        flux_of(neighbour, circle(800, 98.6, node)) for node in (110, 280, None)
    )
    assert opposed > 3 * unknown > 3 * near
    assert np.mean(
        [flux_of(neighbour, circle(800, 98.6, node)) for node in range(0, 360, 2)]
    ) == pytest.approx(unknown, rel=0.01)
    assert flux_of(neighbour, circle(800, 50, 0), "30y") == pytest.approx(
        flux_of(neighbour, circle(800, 50)), rel=0.01
    )


def test_enhanced_takes_its_three_inputs_from_the_catalog(save):
    """One polar object and an equatorial vehicle, on one sphere."""
    sizes = save("NORAD_CAT_ID,RCS\n0,9\n")
    (row,) = risk = mission_risk(
        catalog_on(800, 800, 90), circle(800, 0), "1y", 4, method="enhanced", sizes=sizes
    )
    radius_km = EARTH_KM + 800
    assert row["density_km3"] == pytest.approx(
        2 / np.pi / (4 * np.pi * radius_km**2 * 20), rel=1e-3, abs=0
    )
    assert row["speed_km_s"] == pytest.approx(np.sqrt(2 * missions.MU_KM3_S2 / radius_km), rel=1e-4)
    assert (row["cross_section_m2"], risk.meta["objects_with_default_size"]) == (
        pytest.approx(25),
        0,
    )


def test_a_primary_does_not_meet_itself_or_what_is_docked_to_it():
    catalog = catalog_on([800, 800, 790], [800, 800, 810], [50, 50, 80], 3)
    assert orbitrisk.flux_by_object(catalog, 0)["object"].tolist() == [2]


def test_the_map_the_contributors_and_the_constellation_agree_with_the_single_result(synthetic):
    orbit = circle(800, 98)
    (row,) = risk = mission_risk(synthetic, orbit, "5y", 10, spacecraft=50)
    mapped = orbitrisk.risk_map(synthetic, [500, 800], [0, 98], "5y", 10)[3]
    assert (mapped["pc"], mapped["speed_km_s"]) == pytest.approx(
        (row["pc"], row["speed_km_s"]), rel=1e-9
    )
    assert orbitrisk.flux_by_object(synthetic, orbit)["flux_per_km2_year"].sum() == pytest.approx(
        row["flux_per_km2_year"]
    )
    assert row["pc_constellation"] == pytest.approx(1 - (1 - row["pc"]) ** 50)
    assert 0.15 < risk.meta["sun_synchronous_share"] < 0.3
    wide = replace(orbit, apogee_km=5000)
    assert_same_rows(*(mission_risk(synthetic, wide, "1y", 1, threads=n) for n in (1, 2)))
