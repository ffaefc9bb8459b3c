"""A file as people save it, turned into clean text. Every reader starts here."""

import codecs
import gzip
import hashlib
import io
import os
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from orbitrisk.errors import FileError, InputError, Problem

MAX_BYTES = 2**31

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

    def error(self, reason: str, place: str | None = None) -> InputError:
        return _file_error(self.name, reason, place or "")

    def nothing_usable(self, what: str, problems: list[Problem]) -> InputError:
        cause = f" The first fault: {problems[0].place}: {problems[0].reason}." if problems else ""
        return self.error(f"holds no usable {what}.{cause}")


def _file_error(name: str, reason: str, place: str = "") -> FileError:
    return FileError(Problem(name, place, reason))


def load(path: str | os.PathLike[str]) -> Source:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r}")
    name = os.fspath(path)
    try:
        with Path(name).open("rb") as file:
            data = _read_within_limit(file, name)
    except OSError as error:
        raise _file_error(name, f"cannot be read: {error.strerror}. Check the path.") from None
    source = Source(Origin(name, hashlib.sha256(data).hexdigest()), _decode(_unpack(data, name)))
    _refuse_non_data(source)
    return source


def _read_within_limit(file: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    parts, size = [], 0
    while part := file.read(2**24):
        size += len(part)
        if size > MAX_BYTES:
            raise _file_error(name, f"holds more than {MAX_BYTES:,} bytes. Split it.")
        parts.append(part)
    return b"".join(parts)


def _unpack(data: bytes, name: str) -> bytes:
    try:
        if data.startswith(b"\x1f\x8b"):
            return _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
        if data.startswith(b"PK\x03\x04"):
            return _only_member(zipfile.ZipFile(io.BytesIO(data)), name)
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise _file_error(name, f"cannot be unpacked ({error}). Fetch it again.") from None
    return data


def _only_member(archive: zipfile.ZipFile, name: str) -> bytes:
    members = [m for m in archive.namelist() if not m.endswith("/") and "__MACOSX" not in m]
    if len(members) != 1:
        raise _file_error(
            name, "is a workbook, or an archive of several files. Save it as CSV, or unpack it."
        )
    return _read_within_limit(archive.open(members[0]), name)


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
        if old in text:
            text = text.replace(old, new)
    return text.rstrip("\x00")


def _refuse_non_data(source: Source) -> None:
    head = source.head
    if not source.text.strip():
        raise source.error("is empty. Fetch or export it again.")
    if _WEB_PAGE.match(head):
        raise source.error("is an HTML page, probably a server's error page. Fetch it again.")
    if _SERVICE_REPLY.search(head[:100]):
        reply = head.splitlines()[0][:100]
        raise source.error(f"holds a server's reply, {reply!r}, and no data. Check the query.")
    if "\x00" in head:
        raise source.error("is not a text file. Export the data as text.")
