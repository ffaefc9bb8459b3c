"""A cloud's propagation, on threads or on an executor."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitrisk import _core
from orbitrisk.base.types import Floats, Progress
from orbitrisk.base.workers import Workers, part_of
from orbitrisk.engine.force_tables import ForceTables

_SAMPLES_PER_BATCH = 16


class Passes(NamedTuple):
    index_rows: NDArray[Any]
    rows: NDArray[np.float32]
    fates: NDArray[np.uint8]
    ends_s: Floats


@dataclass(frozen=True)
class CloudPlan:
    tables: ForceTables
    bodies: Floats
    anchors: int
    window_s: float
    gap_s: float
    ceiling_radius_km: float

    def _share(self, count: int, threads: int, progress: Progress, index: int) -> Passes:
        settings = (self.anchors, self.window_s, self.gap_s, self.ceiling_radius_km)
        return Passes(
            *_core.propagate_cloud(
                self.tables.core, self.bodies, *settings, (index, count), threads, progress
            )
        )

    def run(self, workers: Workers, progress: Progress) -> Passes:
        if workers.executor is None:
            return self._share(1, workers.threads, progress, 0)
        count = workers.task_count(len(self.bodies) // self.anchors // _SAMPLES_PER_BATCH)
        task = functools.partial(self._share, count, workers.task_threads, None)
        parts, row_count = [], 0
        for part in workers.map(task, range(count)):
            index_rows = part.index_rows.copy()
            index_rows["first_row"] += row_count
            row_count += len(part.rows)
            parts.append(part._replace(index_rows=index_rows))
            part_of(progress, 0, 1)(len(parts) / count)
        indices, rows, fates, ends_s = zip(*parts, strict=True)
        # Each share leaves the endings of the others at zero.
        return Passes(
            np.concatenate(indices), np.concatenate(rows), np.max(fates, 0), np.sum(ends_s, 0)
        )
