import csv
import io
import json

import pytest

import orbitrisk
from helpers import samples
from helpers.command import refusal, run

pytestmark = pytest.mark.slow


def test_volumes_as_csv_with_the_sigmas_called_reconstructed():
    done = run(
        "avoid",
        "volume",
        "box:2x5x2",
        "sphere:1",
        "--vehicle",
        "sts-low",
        "--lead",
        "4h",
        "--format",
        "csv",
    )
    header, box, sphere = csv.reader(io.StringIO(done.stdout))
    assert header[:4] == ["policy", "maneuvers_per_year", "residual_risk", "residual_pc_per_year"]
    assert (box[0], float(box[2]), float(sphere[1])) == (
        "box:2x5x2",
        pytest.approx(0.16, abs=0.02),
        pytest.approx(0.864, abs=0.001),
    )
    assert "Debris sigmas: reconstructed" in done.stderr


def test_thresholds_for_ones_own_satellite_in_a_catalog(save):
    own = ("--sigma-m", "10,100,10", "--hbr-m", 5, "--debris-sigma-m", "30,500,40")
    catalog = save(samples.as_csv())
    data = json.loads(
        run(
            "avoid",
            "threshold",
            1e-4,
            1e-5,
            *own,
            "--catalog",
            catalog,
            "--primary",
            4859,
            "--format",
            "json",
        ).stdout
    )
    assert data["meta"]["flux_per_km2_year"] == pytest.approx(
        orbitrisk.mission_risk(catalog, 4859, "1y", 1)["flux_per_km2_year"][0], rel=1e-6
    )
    assert data["meta"]["sources"]["debris sigmas"] == "given"
    assert data["rows"][0]["residual_risk"] > data["rows"][1]["residual_risk"]


def test_optimize_with_a_plot(tmp_path):
    done = run("avoid", "optimize", "--maneuvers-per-year", 3.2, "--plot", tmp_path / "trade.svg")
    for shape in ("threshold", "puck", "box", "ellipsoid"):
        assert f"{shape}:" in done.stdout
        assert f"{shape}:" in (tmp_path / "trade.svg").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["volume", "box:2x5"], "like box:2x5x2"),
        (["volume", "sphere:1", "--lead", "3d"], "0h to 48h"),
        (["volume", "sphere:1", "--sigma-m", "1;2;3", "--hbr-m", 3], "50,400,60"),
        (["threshold", "4"], "like 1e-4"),
        (["optimize"], "--maneuvers-per-year"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_fix(words, cause):
    assert cause in refusal("avoid", *words)
