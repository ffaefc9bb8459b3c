import csv
import io
import json

import pytest

from helpers import samples
from helpers.command import refusal, run

VEHICLE = ("--duration", "1y", "--area-m2", 10)
ORBIT = ("--perigee-km", 535, "--apogee-km", 535, "--inclination-deg", "sso")


@pytest.fixture
def catalog(save):
    return save(samples.as_csv([one | {"ECCENTRICITY": "0.01"} for one in samples.PAIR]))


def test_all_methods_side_by_side(catalog):
    done = run("mission", catalog, *ORBIT, *VEHICLE, "--method", "all", "--format", "csv")
    header, *rows = csv.reader(io.StringIO(done.stdout))
    assert header[:5] == ["method", "flux_per_km2_year", "speed_km_s", "cross_section_m2", "pc"]
    assert [row[0] for row in rows] == ["flux", "kinetic", "enhanced", "pseudo-collision"]
    for row in rows:
        assert float(row[4]) == pytest.approx(float(row[1]) * float(row[3]) / 1e6, rel=1e-4)
    for phrase in (
        "does not show that the limit of 0.001 is met",
        "population stays as it is",
        "Only catalogued",
        "2 of them got the default size",
    ):
        assert phrase in done.stderr


@pytest.mark.slow
def test_a_primary_with_its_decay_and_plots(catalog, tmp_path):
    done = run(
        "mission",
        catalog,
        "--primary",
        4859,
        *VEHICLE,
        "--mass-kg",
        100,
        "--plot",
        tmp_path / "m.svg",
        "--format",
        "json",
    )
    data = json.loads(done.stdout)
    assert data["rows"][0]["pc_decay"] > 0
    assert data["meta"]["contributors"][0]["name"] == "BETA DEB"
    assert "Decay, and the risk so far" in (tmp_path / "m.svg").read_text()


@pytest.mark.slow
def test_a_sweep_includes_both_ends(catalog, tmp_path):
    sweep = ("--sweep-altitude-km", "500:600:50", "--sweep-inclination-deg", "0:180:90")
    done = run(
        "mission", catalog, *VEHICLE, *sweep, "--plot", tmp_path / "map.png", "--format", "json"
    )
    rows = json.loads(done.stdout)["rows"]
    assert (len(rows), rows[-1]["altitude_km"], rows[-1]["inclination_deg"]) == (9, 600, 180)
    assert (tmp_path / "map.png").stat().st_size > 10_000


def test_the_table_of_1992():
    assert (
        "Pc is 1.56e-06"
        in run(
            "mission",
            1992,
            "--perigee-km",
            525,
            "--inclination-deg",
            0,
            "--duration",
            "65d",
            "--area-m2",
            11,
        ).stdout
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--primary ID, or the orbit"),
        (["--primary", 1], "not in the catalog"),
        (["--primary", 4859, *ORBIT], "not both"),
        (["--perigee-km", 900, "--apogee-km", 500, "--inclination-deg", 5], "above the apogee"),
        (["--perigee-km", 9000, "--inclination-deg", "sso"], "sun-synchronous"),
        (["--sweep-altitude-km", "500"], "FROM:TO:STEP"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(catalog, flags, cause):
    assert cause in refusal("mission", catalog, *VEHICLE, *flags)
