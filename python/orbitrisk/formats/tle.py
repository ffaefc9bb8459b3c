"""Two-line and three-line element sets. All lines are read at once, as a matrix of bytes."""

import re
import string
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from orbitrisk.arguments import Bools, Floats, Ints, Texts, Times
from orbitrisk.errors import Problem
from orbitrisk.formats.element_sets import (
    SGP4_EPHEMERIS_TYPES,
    ElementSets,
    ephemeris_type_fault,
    range_faults,
)
from orbitrisk.formats.fields import ALPHA5_LETTERS, parse_catalog_number
from orbitrisk.formats.source import Source

_Matrix: TypeAlias = NDArray[np.uint8]

# What each column may hold. A shifted field breaks the pattern, so it is never misread.
_LAYOUTS = (
    "1 a###9? ???????? #9##9.9####### ??????????_????????_s####x-#_# ?????_",
    "2 a###9 ##9.9### ##9.9### ######9 ##9.9### ##9.9### #9.9#######??????_",
)
_SYMBOLS = {
    "9": string.digits,
    "#": string.digits + " ",
    "a": string.digits + " " + ALPHA5_LETTERS + ALPHA5_LETTERS.lower(),
    "s": string.digits + " +-",
    "x": string.digits + " -",
    "-": string.digits + " +-",
    "_": " \t",
    "?": "".join(map(chr, range(256))),
}
_WIDTH = 70
_SHORTEST_LINE = 68
_CHECKSUM = 68
_AFTER_ECCENTRICITY = 33
_SPACE = ord(" ")
_ELEMENT_LINE = re.compile(r"^[ \t]*[12][ \t]+\w?\d.{30}", re.MULTILINE)


def _lookup(values: dict[str, int]) -> NDArray[np.uint8]:
    table = np.zeros(256, np.uint8)
    table[[ord(character) for character in values]] = list(values.values())
    return table


_DIGIT = _lookup({digit: int(digit) for digit in string.digits})
_CHECKSUM_VALUE = _DIGIT + _lookup({"-": 1})
_LEADING_ID_VALUE = _DIGIT + _lookup(
    {case: 10 + k for k, letter in enumerate(ALPHA5_LETTERS) for case in (letter, letter.lower())}
)
_IS_DIGIT = _lookup(dict.fromkeys(string.digits, 1)).astype(bool)
_ALLOWED = {
    symbol: _lookup(dict.fromkeys(_SYMBOLS.get(symbol, symbol), 1)).astype(bool)
    for symbol in set("".join(_LAYOUTS))
}


def is_tle(source: Source) -> bool:
    return _ELEMENT_LINE.search(source.head) is not None


class _Lines:
    """The lines that are neither blank nor comments, and what kind each is."""

    def __init__(self, source: Source) -> None:
        stripped = [line.strip() for line in source.text.split("\n")]
        self.numbers = [n for n, line in enumerate(stripped, 1) if line and line[0] != "#"]
        self.texts = np.array([stripped[n - 1] for n in self.numbers], object)
        raw = "\n".join(self.texts).encode("ascii", "replace").split(b"\n")
        padded = np.array(raw, f"S{_WIDTH + 1}")
        self.lengths = np.strings.str_len(padded)
        self.matrix = padded.view(np.uint8).reshape(-1, _WIDTH + 1)
        self.matrix[self.matrix == 0] = _SPACE

        # A name may start with "1 " too, but it is short and has no catalog number.
        numbered = _ALLOWED["_"][self.matrix[:, 1]] & (
            (self.lengths > 40)
            | _ALLOWED["#"][self.matrix[:, 3:6]].all(1) & _IS_DIGIT[self.matrix[:, 6]]
        )
        self.is_first: Bools = numbered & (self.matrix[:, 0] == ord("1"))
        self.is_second: Bools = numbered & (self.matrix[:, 0] == ord("2"))


def parse_tle(source: Source) -> tuple[ElementSets, list[Problem]]:
    lines = _Lines(source)
    starts = np.flatnonzero(lines.is_first[:-1] & lines.is_second[1:])
    first, second = lines.matrix[starts], lines.matrix[starts + 1]
    bad_checksums = np.stack([_bad_checksum(first), _bad_checksum(second)], axis=1)
    eighth_digit = _narrow_eccentricity(second, bad_checksums[:, 1])
    # Line 2 has no blanks near its end to show a lost digit, which then looks like no checksum.
    bad_checksums[:, 1] |= (first[:, _CHECKSUM] != _SPACE) & (second[:, _CHECKSUM] == _SPACE)
    epochs, day_exists = _epochs(first)
    sets = ElementSets(
        ids=_ids(first),
        names=_names(lines, starts),
        designators=np.strings.strip(_text(first, 9, 17)).astype(object),
        epochs=epochs,
        elements=_elements(first, second, eighth_digit),
        bad_checksum=bad_checksums[:, 0] | bad_checksums[:, 1],
    )

    # By line; where a set has several faults, the later and more basic one is told.
    faults = {row: (0, reason) for row, reason in range_faults(sets.elements).items()}
    faults |= dict.fromkeys(_rows(~day_exists), (0, "the epoch's year has no such day"))
    for row in _rows(~np.isin(_integer(first, 62, 63), SGP4_EPHEMERIS_TYPES)):
        faults[row] = (0, ephemeris_type_fault(chr(first[row, 62])))
    for row in _rows(_ids(second) != sets.ids):
        faults[row] = (1, f"line 2 is of another object, {_ids(second[[row]])[0]}")
    for side, matrix in ((1, second), (0, first)):
        for row, reason in _layout_faults(matrix, lines.lengths[starts + side], side).items():
            faults[row] = (side, reason)

    reports = {starts[row] + side: (reason, True) for row, (side, reason) in faults.items()}
    for row, side in np.argwhere(bad_checksums):
        if row not in faults:
            reports[starts[row] + side] = (
                "the checksum does not fit, so a digit may be wrong",
                False,
            )
    reports |= {line: (reason, True) for line, reason in _stray_lines(lines, starts).items()}
    problems = [
        Problem(source.name, f"line {lines.numbers[k]}", reason, _id_on(lines.texts[k]), left_out)
        for k, (reason, left_out) in sorted(reports.items())
    ]
    return sets.take(np.delete(np.arange(len(sets)), list(faults))), problems


def _rows(chosen: Bools) -> list[int]:
    rows: list[int] = np.flatnonzero(chosen).tolist()
    return rows


def _id_on(line: str) -> int | None:
    match = re.match(r"[12]\s+([A-Z]?\d+)", line)
    return parse_catalog_number(match[1]) if match else None


def _text(matrix: _Matrix, start: int, stop: int) -> NDArray[np.str_]:
    return matrix[:, start:stop].astype(np.uint32).view(f"U{stop - start}").ravel()


def _integer(matrix: _Matrix, start: int, stop: int) -> Ints:
    """Blanks count as zeros."""
    values: Ints = _DIGIT[matrix[:, start:stop]] @ 10 ** np.arange(stop - start - 1, -1, -1)
    return values


def _decimal(matrix: _Matrix, start: int, point: int, stop: int) -> Floats:
    scale: int = 10 ** (stop - point - 1)
    return (_integer(matrix, start, point) * scale + _integer(matrix, point + 1, stop)) / scale


def _ids(matrix: _Matrix) -> Ints:
    ids: Ints = _LEADING_ID_VALUE[matrix[:, 2]].astype(np.int64) * 10_000 + _integer(matrix, 3, 7)
    return ids


def _bad_checksum(matrix: _Matrix, column: int = _CHECKSUM) -> Bools:
    sums = _CHECKSUM_VALUE[matrix[:, :column]].sum(axis=1) % 10
    bad: Bools = (matrix[:, column] != _SPACE) & (sums + ord("0") != matrix[:, column])
    return bad


def _narrow_eccentricity(second: _Matrix, bad_checksum: Bools) -> Ints:
    """Take out the eighth digit that some writers give, which shifts the rest of the line."""
    at = _AFTER_ECCENTRICITY
    eight_digits = _IS_DIGIT[second[:, at - 7 : at + 1]].all(axis=1)
    wide = eight_digits & (second[:, at + 1] == _SPACE) & (second[:, at + 5] == ord("."))
    digits = np.where(wide, _DIGIT[second[:, at]], 0).astype(np.int64)
    wrong_with_digit = _bad_checksum(second[wide], _CHECKSUM + 1)
    second[wide, at:-1] = second[wide, at + 1 :]
    bad_checksum[wide] = wrong_with_digit & _bad_checksum(second[wide])
    return digits


def _epochs(first: _Matrix) -> tuple[Times, Bools]:
    two_digits = _integer(first, 18, 20)
    years = (two_digits + np.where(two_digits < 57, 30, -70)).astype("datetime64[Y]")
    days = _integer(first, 20, 23)
    # The last digit of the day is exactly 864 microseconds.
    elapsed_us = ((days - 1) * 10**8 + _integer(first, 24, 32)) * 864
    epochs = years.astype("datetime64[us]") + elapsed_us.astype("timedelta64[us]")
    # Day 0, and the day after a year's last, both occur in published sets.
    last_day = ((years + 1).astype("datetime64[D]") - years).astype(np.int64)
    return epochs, days <= last_day + 1


def _bstar(first: _Matrix) -> Floats:
    """` 12345-4` is 0.12345e-4. With an exponent of two digits, the sign's column is used up."""
    long_exponent = first[:, 58] == ord("-")
    signs = np.where(first[:, [53, 59]] == ord("-"), -1, 1)
    mantissa = np.where(long_exponent, _integer(first, 53, 58), _integer(first, 53, 59))
    exponent = np.where(
        long_exponent, -_integer(first, 59, 61), signs[:, 1] * _integer(first, 60, 61)
    )
    values: Floats = signs[:, 0] * mantissa * 10.0 ** (exponent - 5)
    return values


def _elements(first: _Matrix, second: _Matrix, eighth_digit: Ints) -> Floats:
    columns = [
        _decimal(second, 52, 54, 63),
        (_integer(second, 26, 33) * 10 + eighth_digit) / 1e8,
        *(_decimal(second, start, start + 3, start + 8) for start in (8, 17, 34, 43)),
        _bstar(first),
    ]
    return np.stack(columns, axis=1)


def _layout_faults(matrix: _Matrix, lengths: Ints, side: int) -> dict[int, str]:
    faults = {}
    for column, symbol in reversed(list(enumerate(_LAYOUTS[side]))):
        if symbol == "?":
            continue
        for row in _rows(~_ALLOWED[symbol][matrix[:, column]]):
            faults[row] = (
                f"{chr(matrix[row, column])!r} does not belong in column {column + 1}; "
                "a character was changed, added or lost"
            )
    blank = matrix[:, 2:7] == _SPACE
    for row in _rows((~blank[:, :-1] & blank[:, 1:]).any(axis=1)):
        faults.setdefault(row, "the catalog number has a gap in it")
    for row in _rows(lengths < _SHORTEST_LINE):
        faults[row] = (
            f"the line has {lengths[row]} characters, not 69; "
            "it was cut short or its spaces were collapsed"
        )
    return faults


def _named(lines: _Lines, starts: Ints) -> Bools:
    named: Bools = (starts > 0) & ~(lines.is_first | lines.is_second)[starts - 1]
    return named


def _names(lines: _Lines, starts: Ints) -> Texts:
    names = np.full(len(starts), "", object)
    named = _named(lines, starts)
    # Text above the first of many nameless sets is the file's title.
    if len(starts) <= 2 or named[1:].any():
        names[named] = [text.removeprefix("0 ").strip() for text in lines.texts[starts[named] - 1]]
    return names


def _stray_lines(lines: _Lines, starts: Ints) -> dict[int, str]:
    """The lines that are part of no set, but for a heading above them all."""
    is_element = lines.is_first | lines.is_second
    used = np.zeros(len(is_element), bool)
    used[starts] = used[starts + 1] = True
    is_short = lines.lengths < _SHORTEST_LINE
    used[:-1] |= ~is_element[:-1] & is_element[1:] & is_short[:-1]
    heading = np.argmax(is_element)
    mostly_digits = _IS_DIGIT[lines.matrix[:heading]].sum(axis=1) > 30
    used[:heading] = ~mostly_digits
    reasons = {
        (True, False): "line 1 has no line 2 after it",
        (False, True): "line 2 has no line 1 before it",
        (False, False): "the line is not part of an element set",
    }
    return {
        int(k): reasons[bool(lines.is_first[k]), bool(lines.is_second[k])]
        for k in np.flatnonzero(~used)
    }
