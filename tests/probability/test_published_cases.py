import numpy as np
import pytest

from helpers.conjunctions import nasa_cases
from helpers.data import shared_file
from orbitrisk import InputError, assess, assess_all

# Alfano, "Satellite Conjunction Monte Carlo Analysis" (2009): half span in s, NASA's value of
# Foster's integral, and Alfano's Monte Carlo.
ALFANO = {
    1: (21600, 0.146749549, 0.217467),
    2: (21600, 0.006222267, 0.015737),
    3: (21600, 0.100351176, 0.100846),
    4: (21600, 0.049323406, 0.073090),
    5: (1419, 0.044487386, 0.044499),
    6: (1419, 0.004335455, 0.004301),
    7: (1419, 0.000158147, 0.000161),
    8: (10135, 0.036948008, 0.035256),
    9: (10800, 0.290146291, 0.365116),
    10: (21600, 0.290146291, 0.362952),
    11: (1420, 0.002672026, 0.003329),
}


def alfano(case):
    return shared_file(f"cdm/alfano/AlfanoTestCase{case:02}.cdm")


@pytest.mark.parametrize("method", ["best", "sampled"])
def test_nasas_messages_are_within_its_monte_carlo_interval(method):
    for cdm, nasa in nasa_cases():
        found = assess(cdm, method=method)
        assert found.pc_foster == pytest.approx(float(nasa["Pc2D"]), rel=3e-8, abs=0)
        assert 0.97 * float(nasa["PcSDMCLo"]) <= found.pc <= 1.03 * float(nasa["PcSDMCHi"]), (
            cdm.file
        )
        assert not {"imprecise", "unconverged"} & set(found.flags)
        assert (found.level, found.doubt) == ("red" if found.pc >= 1e-4 else "yellow", "")
        assert method == "best" or found.pc_std <= 0.0051 * found.pc


@pytest.mark.slow
@pytest.mark.parametrize("case", range(1, 11))
def test_alfanos_cases(case):
    half_span_s, foster, monte_carlo = ALFANO[case]
    counted, best = (
        assess(alfano(case), method=m, half_span=f"{half_span_s}s") for m in ("monte-carlo", "best")
    )
    assert counted.pc_foster == pytest.approx(foster, rel=3e-4)
    assert counted.pc == pytest.approx(monte_carlo, rel=0.02)
    assert best.pc == pytest.approx(monte_carlo, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("case", ALFANO)
def test_without_the_span_best_counts_half_an_orbit_and_says_so(case):
    """Alfano's span is shorter than that in cases 6, 7 and 11, so he counts fewer collisions."""
    found = assess(alfano(case))
    expected = ALFANO[case][2]
    if case in (6, 7, 11):
        span = f"{found.half_span_s:f}s"
        expected = assess(
            alfano(case), method="monte-carlo", half_span=span, relative_error=0.01
        ).pc
    assert found.pc == pytest.approx(expected, rel=0.03)
    assert ("span_assumed" in found.flags) == (case not in (3, 5))


@pytest.mark.slow
def test_alfanos_case_11_matches_when_its_1420_s_are_the_whole_span():
    _, foster, monte_carlo = ALFANO[11]
    found = assess(alfano(11), method="monte-carlo", half_span="710s")
    assert found.pc_foster == pytest.approx(foster, rel=1e-3)
    assert found.pc == pytest.approx(monte_carlo, rel=0.02)


def test_the_itrf_message_on_the_circle_and_on_the_square():
    path = shared_file("cdm/formats/ION_SCV8_vs_STARLINK_1233.txt")
    circle, square = (
        assess(path, method="foster", region=region) for region in ("circle", "square")
    )
    assert circle.pc == pytest.approx(3.496518e-3, abs=0.5e-9)
    assert square.pc == pytest.approx(square.pc_reported, rel=1e-4)
    assert "reported_on_square" in circle.flags


@pytest.mark.parametrize("folder", ["formats", "edge"])
def test_every_sample_gives_a_result_or_names_what_is_missing(folder):
    files = sorted(shared_file(f"cdm/{folder}").iterdir())
    lacking = []
    for file in files:
        try:
            assert 0 <= assess(file).pc <= 1
        except InputError as error:
            lacking.append(str(error))
    assert all("`hbr_m`" in message for message in lacking)
    assert len(lacking) == {"formats": 4, "edge": 0}[folder]
    assert np.isfinite(assess_all(files, hbr_m=10, strict=True)["pc"]).sum() == len(files)
