import mpmath as mp
import numpy as np
import pytest

from orbitrisk import InputError, pc_foster, pc_rayleigh, total_pc

FOOT_KM = 0.0003048


def by_mpmath(mx, my, sx, sy):
    def chord(angle):
        half = mp.sin(angle)
        return (
            half
            * mp.npdf(mp.cos(angle), mx, sx)
            * (mp.ncdf(half - my, 0, sy) - mp.ncdf(-half - my, 0, sy))
        )

    with mp.workdps(30):
        return float(mp.quad(chord, mp.linspace(0, mp.pi, 80), method="gauss-legendre"))


@pytest.mark.parametrize(
    "case",
    [
        (0, 0, 1, 1),
        (30, 200, 10, 300),
        (0.5, 0.9, 0.02, 0.03),
        (1.1, 50, 0.02, 400),
        (0, 0, 0.01, 0.5),
        (3e5, 0, 1e6, 1e5),
    ],
)
def test_foster_agrees_with_mpmath(case):
    assert pc_foster(*case, 1) == pytest.approx(by_mpmath(*case), rel=1e-10, abs=0)


def test_foster_broadcasts_and_names_a_bad_row():
    assert pc_foster(np.zeros((2, 1)), np.zeros(3), 1, 1, 1).shape == (2, 3)
    with pytest.raises(InputError, match="sigma_y .* in row 1"):
        pc_foster(0, 0, 1, [1, 0], 1)


def test_rayleigh_gives_the_trw_reports_mission_probability():
    """88 approaches spread evenly over a 40 km disk; the report's own fit gives 2.56e-5."""
    misses_km = 40 * np.sqrt((np.arange(88_000) + 0.5) / 88_000)
    each = pc_rayleigh(misses_km, 25_000 * FOOT_KM, 125 * FOOT_KM)
    assert total_pc(each / 1000) == pytest.approx(2.54e-5, abs=0.005e-5)


def test_a_total_keeps_tiny_probabilities_and_certainty():
    assert total_pc([1e-30, 2e-30]) == pytest.approx(3e-30, rel=1e-14, abs=0)
    assert (total_pc([]), total_pc([0.5, 1])) == (0, 1)
