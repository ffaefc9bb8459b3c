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


def measured(*words):
    """A program's peak megabytes, and what it printed. A small go-between starts it, as a child
    inherits its parent's peak."""
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    output = subprocess.check_output([sys.executable, "-c", script, *map(str, words)], text=True)
    printed, _, peak = output.rstrip().rpartition("\n")
    return int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024), printed


def peak_megabytes(*arguments):
    """Of the command."""
    return measured(*COMMAND, *arguments)[0]
