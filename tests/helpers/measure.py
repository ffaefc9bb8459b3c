"""Time and memory, for the benchmarks."""

import subprocess
import sys
import time

from helpers.command import COMMAND


def best_seconds(call, rounds=1):
    """The shortest time, and the last result."""
    times = []
    for _ in range(rounds):
        began = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - began)
    return min(times), result


def peak_megabytes(*arguments):
    """Of the command. A small go-between starts it, as a child inherits its parent's peak."""
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output([sys.executable, "-c", script, *COMMAND, *map(str, arguments)])
    return int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
