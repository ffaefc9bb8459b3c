import astropy.coordinates as coordinates
import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers
from scipy.spatial.transform import Rotation

import orbitrisk
from helpers import oracle
from helpers.data import shared_file
from helpers.samples import quietly
from orbitrisk import convert_frame
from orbitrisk.astro import timescales

POSITION_KM, VELOCITY_KM_S = np.array([5094.18, 6127.64, 6380.34]), np.array([-4.746, 0.786, 5.532])


@pytest.fixture(autouse=True)
def astropy_offline():
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        yield


@pytest.mark.slow
@pytest.mark.parametrize(
    "time", ["1996-07-24T09:48:02.5", "2016-12-31T18:30:00", "2025-04-16T00:29:00"]
)
@pytest.mark.parametrize(
    ("name", "frame"),
    [("GCRF", coordinates.GCRS), ("ITRF", coordinates.ITRS), ("TOD", coordinates.TETE)],
)
def test_frames_agree_with_astropy(time, name, frame):
    motion = coordinates.CartesianDifferential(VELOCITY_KM_S * u.km / u.s)
    teme = coordinates.TEME(
        coordinates.CartesianRepresentation(POSITION_KM * u.km, differentials=motion),
        obstime=Time(time),
    )
    expected = teme.transform_to(frame(obstime=Time(time)))
    position, velocity = convert_frame(time, POSITION_KM, VELOCITY_KM_S, source="TEME", target=name)
    np.testing.assert_allclose(position, expected.cartesian.xyz.to_value(u.km), atol=1e-4, rtol=0)
    np.testing.assert_allclose(
        velocity, expected.velocity.d_xyz.to_value(u.km / u.s), atol=1e-6, rtol=0
    )


def test_eme2000_is_offset_from_gcrf_by_the_frame_bias():
    # IERS Conventions 2010, chapter 5: the pole's offsets and the equinox's, in mas.
    xi, eta, alpha = np.radians(np.array([-16.617, -6.819, -14.6]) / 3.6e6)
    bias = np.array([[1, alpha, -xi], [-alpha, 1, -eta], [xi, eta, 1]])
    position, _ = convert_frame(
        "2020-01-01", POSITION_KM, VELOCITY_KM_S, source="GCRF", target="EME2000"
    )
    np.testing.assert_allclose(position, bias @ POSITION_KM, atol=1e-6, rtol=0)


@pytest.mark.parametrize("scale", ["tai", "tt", "tdb"])
def test_time_scales_agree_with_astropy(scale):
    utc = [
        "1985-06-30T23:59:59.5",
        "1985-07-01T00:00:00.5",
        "2016-12-31T23:59:59",
        "2024-02-16T12:00:00",
    ]
    readings = np.array(getattr(Time(utc, precision=9), scale).isot, "M8[ns]")
    ours = timescales.utc_from_tai(timescales.to_tai(readings, scale.upper()))
    assert np.abs(ours - np.array(utc, "M8[ns]")).max() < np.timedelta64(1, "us")


def test_a_date_beyond_the_earth_orientation_table_is_warned_of():
    with pytest.warns(orbitrisk.OrbitriskWarning, match="off by 500 m"):
        convert_frame("2150-01-01", POSITION_KM, VELOCITY_KM_S, source="TEME", target="ITRF")


def test_orekits_gcrf_and_itrf_ephemerides_agree_at_their_rows():
    files = (shared_file(f"ephemerides/OEMExample5{end}.txt") for end in ("", "ITRF"))
    gcrf, itrf = (quietly(orbitrisk.read_ephemeris, file) for file in files)
    times = oracle.at("2017-04-11T22:31:43.121856", 1800 * np.arange(49))
    # The file was made with UT1 = UTC and no polar motion, which is worth 13 m.
    angle = 7.292115e-5 * Time(times[24].item()).delta_ut1_utc
    turned = Rotation.from_rotvec([0, 0, angle]).apply(gcrf.propagate(times)[0])
    assert np.linalg.norm(turned - itrf.propagate(times)[0], axis=1).max() < 0.015


def test_nasas_iss_ephemeris_agrees_with_the_element_sets_at_their_epochs(save):
    ephemeris = orbitrisk.read_ephemeris(shared_file("ephemerides/ISS.OEM_J2K_EPH_2024.txt"))
    lines = shared_file("ephemerides/iss_2024-02.tle").read_text().splitlines()
    gaps_km = []
    for pair in zip(lines[::2], lines[1::2], strict=True):
        catalog = orbitrisk.read_catalog(save("\n".join(pair)))
        if (
            np.datetime64("2024-02-16T12")
            <= (epoch := catalog.epochs[0])
            <= np.datetime64("2024-02-17")
        ):
            gaps_km.append(
                np.linalg.norm(catalog.propagate(epoch)[0] - ephemeris.propagate(epoch)[0])
            )
    assert len(gaps_km) >= 2
    assert max(gaps_km) < 1.6
