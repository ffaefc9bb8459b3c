"""What the library raises, warns of and reports."""

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

_PACKAGE_FOLDER = str(Path(__file__).parent)


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the cause."""


class OrbitriskWarning(UserWarning):
    """A result stands, but part of it is doubtful or was left out."""


@dataclass(frozen=True)
class Problem:
    """A fault in one record of a file."""

    file: str
    place: str
    """Such as "line 12" or "record 3"."""
    reason: str
    object_id: int | None = None
    left_out: bool = True

    def __str__(self) -> str:
        subject = "" if self.object_id is None else f" (object {self.object_id})"
        return f"{self.file}{', ' * bool(self.place)}{self.place}{subject}: {self.reason}"


class FileError(InputError):
    """A whole file cannot be used."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


def summarise(problems: Iterable[Problem], shown: int = 5) -> list[str]:
    """One message for each of the first few problems, and one for the rest."""
    problems = list(problems)
    messages = [
        f"{str(problem).rstrip('.')}; {'left out' if problem.left_out else 'used all the same'}"
        for problem in problems[:shown]
    ]
    if len(problems) > shown:
        messages.append(f"and {len(problems) - shown:,} more faulty records")
    return messages


def refuse_if_strict(problems: Iterable[Problem], strict: bool) -> None:
    if strict and (first := next(iter(problems), None)):
        raise InputError(f"{str(first).rstrip('.')}. Correct it, or run without --strict to go on.")


def warn(messages: Iterable[str]) -> None:
    """Issue warnings that point at the user's call."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, OrbitriskWarning, stacklevel=level)
