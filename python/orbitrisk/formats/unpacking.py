"""A file's bytes, out of their gzip or zip wrapping and within the limit of size."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, TypeAlias

from orbitrisk import limits

_Stream: TypeAlias = IO[bytes] | gzip.GzipFile
_CHUNK_BYTES = 2**24
_ORDINARY_BYTES = 2**26


class UnpackError(ValueError):
    """The reason reads on from the file's name."""


def check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise UnpackError(
            f"holds more than the limit of {limits.MAX_FILE_BYTES:,} bytes. Split it."
        )


def read_within_limit(file: _Stream) -> bytes:
    parts, size = [], 0
    while part := file.read(_CHUNK_BYTES):
        check_size(size := size + len(part))
        parts.append(part)
    return b"".join(parts)


def unpacked(data: bytes) -> bytes:
    try:
        if data.startswith(b"\x1f\x8b"):
            return _inflated(lambda: gzip.GzipFile(fileobj=io.BytesIO(data)))
        if data.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            member = _only_member(archive)
            return _inflated(lambda: archive.open(member))
    except UnpackError:
        raise
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile) as error:
        raise UnpackError(f"cannot be unpacked ({error}). Fetch it again.") from None
    return data


def _inflated(open_stream: Callable[[], _Stream]) -> bytes:
    """A large one is measured before it is kept, so that a bomb takes no memory."""
    with open_stream() as stream:
        start = stream.read(_ORDINARY_BYTES)
        check_size(size := len(start))
        if size < _ORDINARY_BYTES:
            return start
        while part := stream.read(_CHUNK_BYTES):
            check_size(size := size + len(part))
    with open_stream() as stream:
        return stream.read()


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [
        one
        for one in archive.infolist()
        if not one.filename.endswith("/") and "__MACOSX" not in one.filename
    ]
    if len(members) != 1:
        raise UnpackError(
            "is a workbook, or an archive of several files. Save it as CSV, or unpack it."
        )
    # Python's other decompressors take no bound on what one read gives.
    if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnpackError("is compressed by a method other than deflate. Unpack it.")
    return members[0]
