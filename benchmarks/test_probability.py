import json
import math
import shutil
import statistics

import numpy as np
import pytest
from scipy.integrate import quad

import orbitrisk
from helpers.conjunctions import esa_conjunctions, nasa_cases
from helpers.measure import best_seconds, peak_megabytes


def by_quad(miss_x, miss_y, sigma_x, sigma_y, radius):
    """The erf form, over an angle, which spares quad the square root at each end."""

    def chord(angle):
        x, half, scale = radius * math.sin(angle), radius * math.cos(angle), math.sqrt(2) * sigma_y
        band = math.erf((half - miss_y) / scale) + math.erf((half + miss_y) / scale)
        return half * band * math.exp(-0.5 * ((x - miss_x) / sigma_x) ** 2)

    return quad(chord, -math.pi / 2, math.pi / 2, epsrel=1e-8)[0] / (
        math.sqrt(8 * math.pi) * sigma_x
    )


@pytest.fixture(scope="module")
def planes():
    *objects, radii = esa_conjunctions()
    found = orbitrisk.pc_from_states(*objects, radii)
    return np.array([*(found[name] for name in ("miss_x", "miss_y", "sigma_x", "sigma_y")), radii])


@pytest.fixture(scope="module")
def quad_s(planes):
    rows = planes.T.tolist()
    return best_seconds(lambda: [by_quad(*row) for row in rows], 3)[0] / len(rows)


def test_foster(benchmark, report, planes, quad_s):
    tiled = np.tile(planes, 500)
    benchmark.pedantic(orbitrisk.pc_foster, (*tiled, 1), rounds=5)
    each_s = benchmark.stats["min"] / tiled.shape[1]
    report(
        "Foster, ESA conjunctions, 1 thread",
        f"{quad_s / each_s:.0f} x SciPy quad ({1e-6 / each_s:.1f} M/s)",
        "80 x",
    )
    for name, call in {
        "Foster on the square": lambda: orbitrisk.pc_foster(*tiled, 1, region="square"),
        "Maximum Pc": lambda: orbitrisk.pc_max(*tiled, 1),
    }.items():
        report(f"{name}, 1 thread", f"{tiled.shape[1] / best_seconds(call)[0] / 1e6:.1f} M/s", "")


@pytest.mark.parametrize("method", ["foster", "curvilinear", "sampled", "best"])
def test_methods(report, quad_s, method):
    times_s = [
        best_seconds(lambda cdm=cdm: orbitrisk.assess(cdm, method=method, threads=1), 3)[0]
        for cdm, _ in nasa_cases()
    ]
    median_s = statistics.median(times_s)
    figure = (
        f"{median_s / quad_s:.0f} quad calls ({1e3 * median_s:.2f} ms; slowest "
        f"{1e3 * max(times_s):.0f} ms)"
    )
    report(f"`{method}`, median NASA message", figure, "20 calls" * (method == "best"))


def test_monte_carlo(report):
    cdm = nasa_cases()[0][0]
    seconds, found = best_seconds(
        lambda: orbitrisk.assess(cdm, method="monte-carlo", max_samples=10**7, threads=1)
    )
    report(
        "`monte-carlo`, a fast pass, 1 thread",
        f"{found.samples / seconds / 1e6:.1f} M samples/s",
        "",
    )


def test_a_folder_of_ten_thousand_messages(report, tmp_path):
    files = [cdm.file for cdm, _ in nasa_cases()]
    (inbox := tmp_path / "inbox").mkdir()
    for number in range(10_000):
        shutil.copyfile(files[number % len(files)], inbox / f"{number}.cdm")
    reading_s, _ = best_seconds(lambda: [orbitrisk.read_cdm(file) for file in files], 5)
    report(
        "Reading KVN messages",
        f"{len(files) / reading_s:.0f} /s",
        "",
    )
    (inbox / "broken.cdm").write_text("CCSDS_CDM_VERS = 1.0")
    seconds, megabytes = best_seconds(
        lambda: peak_megabytes("pc", inbox, "-o", tmp_path / "out.json")
    )
    saved = json.loads((tmp_path / "out.json").read_text())
    assert (len(saved["rows"]), len(saved["meta"]["left_out"])) == (10_000, 1)
    report("`orbitrisk pc` on 10,000 messages", f"{megabytes:.0f} MB ({seconds:.0f} s)", "500 MB")
