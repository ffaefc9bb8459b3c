"""All against all at 5 km, on two threads, as the catalog and the span grow."""

import sys
from pathlib import Path

import pytest

from helpers.measure import measured

SCRIPT = Path(__file__).with_name("crowded_screen.py")


@pytest.mark.parametrize(
    ("objects", "shell", "days"),
    [
        (27_000, 0, 1),
        (27_000, 0, 7),
        (27_000, 0, 30),
        (40_000, 40_000, 1),
        (100_000, 40_000, 1),
        (270_000, 40_000, 1),
    ],
)
def test_scaling(scaling, inputs, objects, shell, days):
    megabytes, printed = measured(
        sys.executable, SCRIPT, inputs.tle, inputs.start.date(), f"{days}d", objects, shell
    )
    events, seconds = map(float, printed.split())
    assert events > 0
    scaling(
        f"{objects:,}" + f", {shell:,} of them in a shell" * bool(shell),
        f"{days} d",
        f"{events:,.0f}",
        f"{seconds:.1f} s",
        f"{1e6 * seconds / (objects * days + events):.0f} us",
        f"{megabytes:,.0f} MB",
    )
