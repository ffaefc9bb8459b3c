"""Ephemerides as their formats deliver them: in the file's own frame and time scale."""

from dataclasses import dataclass, field
from typing import NamedTuple

from orbitrisk.base.fields import parse_number
from orbitrisk.base.timestamps import Timestamp, parse_timestamp
from orbitrisk.formats.source import Source

COVARIANCE_TERMS = 21


class CovarianceRow(NamedTuple):
    time: Timestamp
    frame: str
    lower_triangle: list[float]
    """Row by row, in km and s."""


@dataclass
class StateTable:
    """One segment: states that may be interpolated together."""

    place: str
    name: str
    object_id: str
    """As written: a catalog number, a designator, or anything else."""
    frame: str
    time_scale: str
    usable_start: Timestamp | None = None
    usable_stop: Timestamp | None = None
    stated_stop: Timestamp | None = None
    frame_epoch: Timestamp | None = None
    """Where the frame's axes are those of one date, and not of each state's."""
    frame_is_assumed: bool = False
    places: list[str] = field(default_factory=list)
    times: list[Timestamp] = field(default_factory=list)
    states: list[list[float]] = field(default_factory=list)
    """Position in km, then velocity in km/s."""
    covariances: list[CovarianceRow] = field(default_factory=list)

    @property
    def is_cut_short(self) -> bool:
        """Whether the states end over a second before the stop that the file states."""
        if not self.times or self.stated_stop is None:
            return not self.times
        return self.stated_stop.nanoseconds - self.times[-1].nanoseconds > 10**9

    def add_state(self, source: Source, place: str, time: str, numbers: list[str]) -> None:
        self.places.append(place)
        self.times.append(time_in(source, place, time))
        self.states.append(numbers_in(source, place, numbers))


# A table with a row left out is another trajectory, so any fault refuses the whole file.
def time_in(source: Source, place: str, text: str) -> Timestamp:
    try:
        return parse_timestamp(text)
    except ValueError as error:
        raise source.error(str(error), place) from None


def numbers_in(source: Source, place: str, texts: list[str]) -> list[float]:
    try:
        return [parse_number(text) for text in texts]
    except ValueError as error:
        raise source.error(f"{error}. Correct it.", place) from None
