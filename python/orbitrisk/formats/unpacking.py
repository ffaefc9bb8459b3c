"""The files inside a gzip, zip or tar wrapping, within the limit of size."""

import gzip
import io
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import PurePath
from typing import IO, TypeAlias

from orbitrisk.base import limits
from orbitrisk.base.errors import FileError, FileLimitError, Problem, file_error
from orbitrisk.base.types import OpenFile

_Stream: TypeAlias = IO[bytes] | gzip.GzipFile
_CHUNK_BYTES = 2**24
_ORDINARY_BYTES = 2**26
_FAULTS = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zlib.error,
    zipfile.BadZipFile,
    tarfile.TarError,
)


def check_size(size: int, name: str) -> None:
    if size > limits.MAX_FILE_BYTES:
        reason = f"holds more than the limit of {limits.MAX_FILE_BYTES:,} bytes. Split it."
        raise FileLimitError(Problem(name, "", reason))


def encoded(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def read_within_limit(file: OpenFile, name: str) -> bytes:
    """One read may give less than was asked for, as from a pipe, so it goes on to the end."""
    parts, size = [], 0
    while part := file.read(_CHUNK_BYTES):
        check_size(size := size + len(part), name)
        parts.append(encoded(part))
    return b"".join(parts)


def is_hidden(parts: Iterable[str]) -> bool:
    """By the parts of a path within its folder or archive."""
    return any((part.startswith(".") and part != "..") or part == "__MACOSX" for part in parts)


def unpacked(data: bytes, name: str) -> Iterator[tuple[str, bytes]]:
    """Each file's path in the archive, and its content. The limit holds for all together.

    What is no archive is its own only file, with an empty path.
    """
    try:
        if data.startswith(b"\x1f\x8b"):
            packed = data
            data = _inflated(lambda: gzip.GzipFile(fileobj=io.BytesIO(packed)), name)
        if data.startswith(b"PK\x03\x04"):
            yield from _zip_members(zipfile.ZipFile(io.BytesIO(data)), name)
        elif data[257:262] == b"ustar" and b"\0" in data[:512]:
            yield from _tar_members(data, name)
        else:
            yield "", data
    except FileError:
        raise
    except _FAULTS as error:
        raise file_error(name, f"cannot be unpacked ({error}). Fetch it again.") from None


def _inflated(open_stream: Callable[[], _Stream], name: str) -> bytes:
    """A large one is measured before it is kept, so that a bomb takes no memory."""
    with open_stream() as stream:
        start = stream.read(_ORDINARY_BYTES)
        check_size(size := len(start), name)
        if size < _ORDINARY_BYTES:
            return start
        while part := stream.read(_CHUNK_BYTES):
            check_size(size := size + len(part), name)
    with open_stream() as stream:
        return stream.read()


def _shown(sizes: list[tuple[str, int]], name: str) -> list[int]:
    """The members that are not hidden, in order of name."""
    rows = [k for k, (path, _) in enumerate(sizes) if not is_hidden(PurePath(path).parts)]
    if not rows:
        raise file_error(name, "is an archive that holds no files.")
    check_size(sum(sizes[k][1] for k in rows), name)
    return sorted(rows, key=sizes.__getitem__)


def _zip_members(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[str, bytes]]:
    if not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist()):
        raise file_error(name, "is a workbook. Save it as CSV.")
    members = [one for one in archive.infolist() if not one.is_dir()]
    for row in _shown([(one.filename, one.file_size) for one in members], name):
        # Python's other decompressors take no bound on what one read gives.
        if members[row].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise file_error(name, "is compressed by a method other than deflate. Unpack it.")
        yield members[row].filename, _inflated(partial(archive.open, members[row]), name)


def _tar_members(data: bytes, name: str) -> Iterator[tuple[str, bytes]]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        members = [one for one in archive if not one.isdir()]
        # tarfile takes a cut between two members for the end, and would lose the rest in silence.
        if data[archive.offset : archive.offset + tarfile.BLOCKSIZE] != bytes(tarfile.BLOCKSIZE):
            raise EOFError("it is cut short")
        for row in _shown([(one.name, one.size) for one in members], name):
            if not members[row].isfile() or not (file := archive.extractfile(members[row])):
                raise file_error(name, f"holds {members[row].name!r}, which is no file. Unpack it.")
            yield members[row].name, file.read()
