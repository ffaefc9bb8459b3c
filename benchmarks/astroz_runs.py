"""The timed calls of astroz."""

import astroz

from helpers.measure import best_seconds


def screen(text, start):
    """The seconds, and the number of events above 10 m/s."""
    objects = astroz.Constellation(text)
    seconds, found = best_seconds(
        lambda: astroz.screen(objects, 1440, threshold=5, step=0.5, start_time=start)
    )
    return seconds, (found.speed > 0.01).sum()


def propagate(text, minutes, start):
    objects = astroz.Constellation(text)
    return best_seconds(
        lambda: astroz.propagate(
            objects, minutes, start_time=start, output="teme", velocities=True
        ),
        5,
    )[0]
