"""From an ephemeris file's tables to an `Ephemeris`: checked segments in TEME and TAI."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from orbitrisk.astro import frames, timescales
from orbitrisk.base.errors import InputError
from orbitrisk.base.fields import parse_catalog_number, standard_designator
from orbitrisk.base.timestamps import Timestamp, format_time
from orbitrisk.base.types import Floats, Times
from orbitrisk.formats.source import Source
from orbitrisk.formats.state_tables import StateTable
from orbitrisk.model.ephemeris import Ephemeris
from orbitrisk.model.segments import RowError, Segment, make_segments, unknown_as_nan
from orbitrisk.model.stations import ISS_ID

_LOCAL_FRAMES = re.compile(r"(RTN|RSW|RIC|UVW|QSW)(_INERTIAL)?|(?P<tnw>TNW)(_INERTIAL)?")


def ephemerides_of(source: Source, tables: Iterable[StateTable]) -> list[Ephemeris]:
    """One for each object in the file."""
    by_object: dict[tuple[str, str], list[StateTable]] = {}
    for table in tables:
        by_object.setdefault((table.object_id.upper(), table.name.upper()), []).append(table)
    if not by_object:
        raise source.error("has no states. Fetch or export it again.")
    return [_ephemeris(source, own) for own in by_object.values()]


def _ephemeris(source: Source, tables: list[StateTable]) -> Ephemeris:
    converted = [_segments(source, table) for table in tables]
    segments = tuple(segment for made, _ in converted for segment in made)
    first = tables[0]
    if not segments:
        raise source.error("has no segment with two usable states.", first.place)
    return Ephemeris(
        segments,
        name=first.name,
        # The station's is the only live ephemeris.
        object_id=ISS_ID if source.origin.fetched else parse_catalog_number(first.object_id),
        designator=standard_designator(first.object_id),
        warnings=tuple(doubt for _, doubts in converted for doubt in doubts),
        origins=(source.origin,),
    )


def _segments(source: Source, table: StateTable) -> tuple[list[Segment], list[str]]:
    """The table's segments, and the warnings about them."""
    try:
        segments, doubts = _converted(table)
    except RowError as error:
        raise source.error(str(error), table.places[error.row]) from None
    except ValueError as error:
        raise source.error(str(error), table.place) from None
    return segments, [f"{source.name}, {table.place}: {doubt}" for doubt in doubts]


def _tai(stamps: Sequence[Timestamp], scale: str) -> Times:
    readings = np.array([stamp.nanoseconds for stamp in stamps], "datetime64[ns]")
    return timescales.to_tai(readings, scale, np.array([stamp.leap for stamp in stamps], bool))


def _converted(table: StateTable) -> tuple[list[Segment], list[str]]:
    frame = frames.standard_frame(table.frame)
    if len(table.times) < 2:
        return [], ["the segment has fewer than two states, and is left out"]
    tai = _tai(table.times, table.time_scale)
    start, stop, stated_stop = (
        default if stamp is None else _tai([stamp], table.time_scale)[0]
        for stamp, default in (
            (table.usable_start, tai[0]),
            (table.usable_stop, tai[-1]),
            (table.stated_stop, tai[-1]),
        )
    )
    doubts = frames.frame_doubts(tai, frame)
    doubts += timescales.leap_second_doubts(tai)
    if table.is_cut_short:
        last, promised = map(format_time, timescales.utc_from_tai(np.array([tai[-1], stated_stop])))
        doubts.append(f"the states end at {last}, not at {promised} as stated; it may be cut short")

    covariance_tai = _tai([row.time for row in table.covariances], table.time_scale)
    if outside := np.count_nonzero((covariance_tai < tai[0]) | (covariance_tai > tai[-1])):
        doubts.append(
            f"{outside} of its covariances are dated outside its states, and are not used"
        )
    epoch = None if table.frame_epoch is None else _tai([table.frame_epoch], table.time_scale)[0]
    states = np.array(table.states)
    if table.frame_is_assumed and frames.look_earth_fixed(
        timescales.seconds_between(tai[0], tai), states
    ):
        raise InputError(
            "the states look Earth-fixed, and only the file's name tells its frame. Begin the name "
            "with ITRF_."
        )
    segments = []
    for segment in make_segments(tai, states, frame, epoch):
        usable = (max(start, segment.tai[0]), min(stop, segment.tai[-1]))
        if usable[0] < usable[1]:
            segments.append(
                _with_covariances(replace(segment, usable_tai=usable), table, covariance_tai, epoch)
            )
    return segments, doubts


def _with_covariances(
    segment: Segment, table: StateTable, tai: Times, frame_epoch_tai: np.datetime64 | None
) -> Segment:
    order = np.argsort(tai, kind="stable")
    order = order[(tai[order] >= segment.tai[0]) & (tai[order] <= segment.tai[-1])]
    if not len(order):
        return segment
    rows, tai = [table.covariances[k] for k in order], tai[order]
    matrices = np.zeros((len(rows), 6, 6))
    below, beside = np.tril_indices(6)
    matrices[:, below, beside] = matrices[:, beside, below] = [row.lower_triangle for row in rows]
    matrices = unknown_as_nan(matrices)

    states = segment.states_at(tai)
    frame_names = np.array([row.frame.upper() for row in rows])
    for name in np.unique(frame_names):
        same = frame_names == name
        to_rtn = _to_rtn_matrices(str(name), tai[same], states[same], frame_epoch_tai)
        # A faulty matrix is kept as it is, since turning it could hide the fault.
        variances = np.diagonal(matrices[same], axis1=1, axis2=2)
        to_rtn[(variances[:, :3] <= 0).any(axis=1) | (variances < 0).any(axis=1)] = np.eye(6)
        matrices[same] = to_rtn @ matrices[same] @ to_rtn.mT
    return replace(segment, covariance_tai=tai, covariances=matrices)


def _to_rtn_matrices(
    frame: str, tai: Times, states: Floats, frame_epoch_tai: np.datetime64 | None
) -> Floats:
    if local := _LOCAL_FRAMES.fullmatch(frame):
        if not local["tnw"]:
            return np.tile(np.eye(6), (len(tai), 1, 1))
        to_teme = frames.to_local_matrices(states, "TNW").mT
    else:
        to_teme = frames.to_teme_matrices(frames.standard_frame(frame), tai, frame_epoch_tai)
    return frames.to_local_matrices(states) @ to_teme
