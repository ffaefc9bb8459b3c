import datetime as dt
import os
import signal
import subprocess
import time

import pytest

import orbitrisk
from helpers.command import COMMAND
from helpers.data import FULL_CATALOG, shared_file
from helpers.measure import best_seconds, peak_megabytes
from helpers.samples import screen

THREADS = 2
START = dt.datetime(2025, 4, 16, tzinfo=dt.UTC)


@pytest.fixture(scope="module")
def path():
    return shared_file(FULL_CATALOG)


def test_all_against_all(benchmark, report, path):
    os.environ["ASTROZ_THREADS"] = str(THREADS)
    import astroz

    theirs = astroz.Constellation(path.read_text())
    peer_s, found = best_seconds(
        lambda: astroz.screen(theirs, 1440, threshold=5, step=0.5, start_time=START)
    )
    catalog = orbitrisk.read_catalog(path)
    events = benchmark.pedantic(screen, (catalog, START), {"threads": THREADS}, rounds=3)
    assert (events["speed_m_s"] > 10).sum() >= 0.999 * (found.speed > 0.01).sum()
    ours_s = benchmark.stats["min"]
    report(
        "All against all, 24 h, 5 km",
        f"{peer_s / ours_s:.1f} x astroz ({ours_s:.2f} s, {peer_s:.1f} s)",
        "10 x",
    )


def test_memory_does_not_grow_with_the_span(report, path):
    def peak(span, within_km):
        return peak_megabytes(
            "screen",
            path,
            "--start",
            START,
            "--span",
            span,
            "--within-km",
            within_km,
            "--threads",
            THREADS,
        )

    report("Memory of the command, 24 h, 5 km", f"{peak('24h', 5):.0f} MB", "500 MB")
    report("Memory, 7 d, 5 km (seven times the rows)", f"{peak('7d', 5):.0f} MB", "")
    report(
        "Memory with few rows (0.2 km): 24 h, 7 d",
        f"{peak('24h', 0.2):.0f} MB, {peak('7d', 0.2):.0f} MB",
        "the same",
    )


def test_ctrl_c(report, path):
    delays_s = []
    for after_s in (1, 2, 4):
        with subprocess.Popen(
            [*COMMAND, "screen", path, "--span", "30d"], stderr=subprocess.DEVNULL
        ) as process:
            time.sleep(after_s)
            process.send_signal(signal.SIGINT)
            delays_s.append(best_seconds(process.wait)[0])
            assert process.returncode != 0
    report("From Ctrl-C to exit", f"{max(delays_s):.2f} s", "1 s")
