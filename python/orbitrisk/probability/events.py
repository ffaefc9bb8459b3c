"""Groups the messages that are about one event, and finds those that still stand."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orbitrisk.errors import Problem
from orbitrisk.probability.assessment import Assessment, doubted
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.findings import LEVELS
from orbitrisk.probability.unread import SAME_EVENT, Label, may_be_about


def judge_events(
    messages: Sequence[Cdm], assessments: Sequence[Assessment], problems: Sequence[Problem]
) -> tuple[list[Assessment], dict[str, NDArray[Any]]]:
    """The assessments, with those marked that an unread message puts in doubt; and the columns
    that say which event each is of, and whether it counts."""
    labels, marked = list(map(Label.of, messages)), list(assessments)

    def severity(row: int) -> tuple[int, float]:
        one = marked[row]
        return LEVELS.index(one.level), one.pc_max if one.level == "unknown" else one.pc_at_stake

    latest, stands, decides = np.zeros((3, len(labels)), bool)
    events = []
    for rows in _events(labels):
        for source in _grouped(rows, [(labels[k].originator, labels[k].ephemerides) for k in rows]):
            # A message with no date cannot be shown to be old. Of equal dates, the worse stands.
            for dated in _grouped(source, [labels[k].created is not None for k in source]):
                newest_first = sorted(dated, key=lambda k: (_age(labels[k]), severity(k)))[::-1]
                latest[newest_first[0]] = stands[newest_first[0]] = True
                # An update that is in doubt does not clear what the last sound message said.
                sound = next((k for k in newest_first if not marked[k].doubt), newest_first[0])
                stands[sound] |= severity(sound)[0] > severity(newest_first[0])[0]
        if any(may_be_about(problem, [labels[k] for k in rows]) for problem in problems):
            for row in filter(latest.__getitem__, rows):
                marked[row] = doubted(marked[row], "newer_unread")
        worst = max(filter(stands.__getitem__, rows), key=severity)
        decides[worst] = True
        events.append((worst, rows))

    numbers, levels = np.empty(len(labels), np.int64), np.empty(len(labels), object)
    events.sort(key=lambda event: severity(event[0]), reverse=True)
    for number, (worst, rows) in enumerate(events, 1):
        numbers[rows], levels[rows] = number, marked[worst].level
    return marked, {"event": numbers, "latest": latest, "event_level": levels, "decides": decides}


def _age(label: Label) -> int:
    return 0 if label.created is None else int(np.array(label.created, "M8[us]").astype(np.int64))


def _grouped(rows: Iterable[int], keys: Iterable[object]) -> list[list[int]]:
    groups: dict[object, list[int]] = defaultdict(list)
    for row, key in zip(rows, keys, strict=True):
        groups[key].append(row)
    return list(groups.values())


def _events(labels: list[Label]) -> list[list[int]]:
    """A message that does not name both objects is an event of its own."""
    pairs = [one.objects if len(one.objects) == 2 else row for row, one in enumerate(labels)]
    times = np.array([one.tca for one in labels], "datetime64[us]")
    events = []
    for rows in map(np.array, _grouped(range(len(labels)), pairs)):
        in_order = rows[np.argsort(times[rows], kind="stable")]
        parts = np.split(in_order, np.flatnonzero(np.diff(times[in_order]) > SAME_EVENT) + 1)
        events += [part.tolist() for part in parts]
    return events
