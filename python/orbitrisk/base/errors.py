"""What the library raises, warns of and reports.

A message names an argument in backticks, as `hbr_m` or `method="foster"`, or begins with its name.
The command line shows its flag there.
"""

import inspect
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

_PACKAGE_FOLDER = str(Path(__file__).parents[1])


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the cause."""

    file: str | None = None
    """The file that is at fault, if one is."""
    line: int | None = None
    """The line in that file, if it is known."""


class LimitError(InputError):
    """An input, or the result asked for, is larger than a limit allows. Less at once will do."""


class CoverageError(InputError):
    """An object has no states for the times that the analysis needs."""


class DownloadError(InputError):
    """A service gave no data, and there is no cached copy. A later try may succeed."""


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
    """A file cannot be used, or `strict` refuses one of its records."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem, self.file = problem, problem.file
        line = re.match(r"line (\d+)", problem.place)
        self.line = int(line[1]) if line else None


class FileLimitError(FileError, LimitError):
    """A file is larger than a limit allows."""


def file_error(file: object, reason: str) -> FileError:
    """For a fault of the whole file."""
    return FileError(Problem(str(file), "", reason))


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
        reason = f"{first.reason.rstrip('.')}. Correct it, or run without `strict` to go on."
        raise FileError(replace(first, reason=reason))


def warn(messages: Iterable[str]) -> None:
    """Issue warnings that point at the user's call."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, OrbitriskWarning, stacklevel=level)
