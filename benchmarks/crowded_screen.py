"""Screens a catalog grown to some size: crowded_screen.py TLE START SPAN OBJECTS SHELL.

It runs in a process of its own, so that its peak memory can be measured.
"""

import sys
import time
import warnings

import numpy as np

import orbitrisk


def grown(catalog, objects, shell, start):
    """The catalog, a shell from 525 to 575 km, and copies at random nodes and phases."""
    random = np.random.default_rng(0)
    own = objects - shell
    rows = np.append(np.arange(len(catalog)), random.integers(len(catalog), size=objects))[:own]
    shell_elements = {
        "mean_motion_rev_day": random.uniform(14.974, 15.137, shell),
        "eccentricity": np.full(shell, 1.5e-4),
        "inclination_deg": random.choice([43, 53, 70, 97.6], shell),
        "bstar_per_earth_radius": np.full(shell, 1e-4),
    }
    elements = {
        name: np.append(column[rows], shell_elements.get(name, np.zeros(shell)))
        for name, column in catalog.elements.items()
    }
    first_new = min(own, len(catalog))
    for name in ("node_deg", "perigee_argument_deg", "mean_anomaly_deg"):
        elements[name][first_new:] = random.uniform(0, 360, objects - first_new)
    epochs = np.append(catalog.epochs[rows], np.full(shell, np.datetime64(start, "us")))
    return orbitrisk.Catalog.from_elements(np.arange(objects), epochs, **elements)


if __name__ == "__main__":
    path, start, span, objects, shell = sys.argv[1:]
    warnings.simplefilter("ignore", orbitrisk.OrbitriskWarning)
    crowd = grown(orbitrisk.read_catalog(path), int(objects), int(shell), start)
    began = time.perf_counter()
    events = orbitrisk.screen(crowd, start, span, threads=2)
    print(len(events), time.perf_counter() - began)
