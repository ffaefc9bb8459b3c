import numpy as np

import orbitrisk
from helpers.measure import best_seconds
from helpers.policies import threshold_by_scipy


def test_a_threshold_curve(benchmark, report):
    """SciPy does every tenth of the 50 thresholds, and its time is scaled up."""
    scenario, thresholds = orbitrisk.avoidance_scenario("sts-low"), np.geomspace(1e-8, 1e-3, 50)
    peer_s, sums = best_seconds(
        lambda: [
            sum(threshold_by_scipy(stream, 0.023, level)[0] for stream in scenario._streams)
            for level in thresholds[5::10]
        ]
    )
    curve = benchmark.pedantic(
        orbitrisk.avoid_thresholds, (thresholds, scenario), {"threads": 1}, rounds=5
    )
    np.testing.assert_allclose(curve["maneuvers_per_year"][5::10], sums, rtol=2e-3)
    ours_s = benchmark.stats["min"]
    report(
        "A 50-point threshold curve, 1 thread",
        f"{10 * peer_s / ours_s:,.0f} x SciPy ({1e3 * ours_s:.1f} ms)",
        "100 x",
    )
