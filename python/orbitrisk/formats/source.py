"""A file as people save it, turned into clean text. Every reader starts here."""

import codecs
import hashlib
import os
import re
from dataclasses import dataclass
from pathlib import Path

from orbitrisk import limits
from orbitrisk.errors import FileError, InputError, Problem
from orbitrisk.formats.unpacking import UnpackError, check_size, read_within_limit, unpacked

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Line ends, marks left by joining files, and the lookalikes that editors and web pages put in.
_REPLACEMENTS = (
    ("\r\r\n", "\n"),
    ("\r\n", "\n"),
    ("\r", "\n"),
    ("\x1a", ""),
    ("\ufeff", ""),
    ("\u200b", ""),
    ("\xa0", " "),
    ("\u202f", " "),
    ("\u2212", "-"),
)
_WEB_PAGE = re.compile(r"(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|title|h1)\b", re.I)
_SERVICE_REPLY = re.compile(r"no (sup)?gp data found|no results returned|invalid query", re.I)


@dataclass(frozen=True)
class Origin:
    """Which file some data came from."""

    file: str
    sha256: str
    fetched: str | None = None
    """For live data, when it was downloaded."""
    doubt: str | None = None
    """For live data, why it is not current."""


@dataclass(frozen=True)
class Source:
    origin: Origin
    text: str

    @property
    def name(self) -> str:
        return self.origin.file

    @property
    def head(self) -> str:
        """Enough of the start to tell the format by."""
        return self.text[:65536].lstrip()

    def lines(self) -> list[str]:
        lines = self.text.split("\n")
        if len(longest := max(lines, key=len)) > limits.MAX_LINE_CHARACTERS:
            raise self.error(
                f"the line is longer than the limit of {limits.MAX_LINE_CHARACTERS:,} characters.",
                f"line {lines.index(longest) + 1}",
            )
        return lines

    def check_count(self, mark: str, most: int, what: str) -> None:
        """Of lines or values, by the character that comes with each."""
        if len(self.text) > most and self.text.count(mark) > most:
            raise self.error(f"holds more than the limit of {most:,} {what}. Split it.")

    def problems(self) -> "Problems":
        return Problems(self.name)

    def too_deep(self) -> InputError:
        return self.error(f"is nested too deeply: the limit is {limits.MAX_NESTING} levels.")

    def error(self, reason: str, place: str | None = None) -> InputError:
        return _file_error(self.name, reason, place or "")

    def nothing_usable(self, what: str, problems: list[Problem]) -> InputError:
        cause = f" The first fault: {problems[0].place}: {problems[0].reason}." if problems else ""
        return self.error(f"holds no usable {what}.{cause}")


def _file_error(name: str, reason: str, place: str = "") -> FileError:
    return FileError(Problem(name, place, reason))


class Problems(list[Problem]):
    """A file's faulty records. With too many, it is not that kind of file at all."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self._file = file

    def add(
        self, place: str, reason: str, object_id: int | None = None, left_out: bool = True
    ) -> None:
        if len(self) >= limits.MAX_FAULTY_RECORDS:
            raise _file_error(
                self._file,
                f"has more than the limit of {limits.MAX_FAULTY_RECORDS:,} faulty records. The "
                f"first: {self[0].place}: {self[0].reason}.",
            )
        self.append(Problem(self._file, place, reason, object_id, left_out))


def load(path: str | os.PathLike[str]) -> Source:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r}")
    name = os.fspath(path)
    try:
        with Path(name).open("rb") as file:
            check_size(os.fstat(file.fileno()).st_size)
            data = read_within_limit(file)
    except OSError as error:
        raise _file_error(name, f"cannot be read: {error.strerror}. Check the path.") from None
    except UnpackError as error:
        raise _file_error(name, str(error)) from None
    return source_of(data, name)


def source_of(data: bytes, name: str) -> Source:
    try:
        text = _decode(unpacked(data))
    except UnpackError as error:
        raise _file_error(name, str(error)) from None
    source = Source(Origin(name, hashlib.sha256(data).hexdigest()), text)
    _refuse_non_data(source)
    return source


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start[1::2].count(0) > len(start) // 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) // 4:
        return "utf-16-be"
    return "utf-8"


def _decode(data: bytes) -> str:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # A wrong guess of code page can only change a name: numbers are ASCII in all of them.
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    for old, new in _REPLACEMENTS:
        if old[0] in text:
            text = text.replace(old, new)
    return text.rstrip("\x00")


def _refuse_non_data(source: Source) -> None:
    head = source.head
    if not source.text or source.text.isspace():
        raise source.error("is empty. Fetch or export it again.")
    if _WEB_PAGE.match(head):
        raise source.error("is an HTML page, probably a server's error page. Fetch it again.")
    if _SERVICE_REPLY.search(head[:100]):
        reply = head.splitlines()[0][:100]
        raise source.error(f"holds a server's reply, {reply!r}, and no data. Check the query.")
    if "\x00" in head:
        raise source.error("is not a text file. Export the data as text.")
    source.check_count("\n", limits.MAX_LINES, "lines")
