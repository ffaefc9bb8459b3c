"""Element sets, made ready for a window: their spans, their groups, and the doubts about them."""

import numpy as np

from orbitrisk import timescales
from orbitrisk.arguments import DAY_S, Floats, Ints
from orbitrisk.formats.element_sets import ElementSets
from orbitrisk.orbits.catalog import FAILURE_REASONS, Sgp4Tracks
from orbitrisk.screening.log import Log, label
from orbitrisk.screening.window import Window

OLD_ELEMENTS_S = 14 * DAY_S


def docked_groups(sets: ElementSets, log: Log) -> Ints:
    """A group for each set: the lowest id with the same epoch and elements. Sorted by id."""
    motion = np.column_stack([sets.epochs.astype(np.int64), (sets.elements + 0.0).view(np.int64)])
    keys = motion.view(f"V{motion.itemsize * motion.shape[1]}").ravel()
    _, firsts, kinds, counts = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    members: dict[int, list[int]] = {}
    for row in np.flatnonzero(counts[kinds] > 1):
        members.setdefault(kinds[row], []).append(int(sets.ids[row]))
    log.groups += members.values()
    return sets.ids[firsts[kinds]]


def screened_seconds(sets: ElementSets, tracks: Sgp4Tracks, window: Window, log: Log) -> Floats:
    """How much of the window each object has. Those that lack some are logged."""
    start_s, stop_s = np.clip([tracks.earliest_s, tracks.latest_s], 0, window.span_s)
    for row in np.flatnonzero(stop_s - start_s < window.span_s):
        ends_early = stop_s[row] < window.span_s
        failure = (tracks.failure_after if ends_early else tracks.failure_before)[row]
        when = window.text((tracks.latest_s if ends_early else tracks.earliest_s)[row])
        screened = "not screened"
        if start_s[row] < stop_s[row]:
            screened = f"screened from {window.text(start_s[row])} to {window.text(stop_s[row])}"
        reason, cause = FAILURE_REASONS[int(failure)]
        if not ends_early:
            reason = "too far before its epoch"
        log.leave_out(int(sets.ids[row]), sets.names[row], reason, f"{cause} at {when}; {screened}")
    lengths_s: Floats = stop_s - start_s
    return lengths_s


def warn_of_age(sets: ElementSets, primary_ids: list[int], window: Window, log: Log) -> None:
    epochs_s = timescales.seconds_between(window.start, sets.epochs)
    ages_days = np.maximum(np.abs(epochs_s), np.abs(window.span_s - epochs_s)) / DAY_S
    old = ages_days > OLD_ELEMENTS_S / DAY_S
    if old.any():
        log.warnings.append(
            f"{old.sum():,} of {len(sets):,} element sets are used more than "
            f"{OLD_ELEMENTS_S / DAY_S:.0f} days from their epoch (median age "
            f"{np.median(ages_days[old]):.0f} "
            f"days, oldest {ages_days.max():.0f} days); they can be tens of km off or more"
        )
    for row in np.flatnonzero(old & np.isin(sets.ids, primary_ids))[:5]:
        log.warnings.append(
            f"the elements of the primary {label(sets.ids[row], sets.names[row])} "
            f"are used up to {ages_days[row]:.0f} days from their epoch"
        )
