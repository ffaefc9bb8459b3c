"""One request, with no retry."""

import os
import time
from collections.abc import Iterable
from typing import Any

from orbitrisk.base import limits
from orbitrisk.base.arguments import DAY_S, as_positive
from orbitrisk.base.errors import InputError
from orbitrisk.formats.live.services import Product
from orbitrisk.version import __version__

HEADERS = {"User-Agent": f"orbitrisk/{__version__}"}
_TIMEOUTS_PER_BODY = 10


class UnreachableError(Exception):
    """No whole answer came. It may be asked for again at any time."""


class RefusalError(Exception):
    """The service answered, but not with the data. It must be left alone for a while."""

    def __init__(self, reason: str, wait_s: float = 0.0) -> None:
        super().__init__(reason)
        self.wait_s = wait_s


def timeout_s() -> float:
    return as_positive(os.environ.get("ORBITRISK_TIMEOUT_S") or 60, "ORBITRISK_TIMEOUT_S")


def refuse_unless_ok(response: Any) -> None:
    """A redirect is a refusal too: CelesTrak asks that it be seen by a person."""
    if response.status_code != 200:
        wait = response.headers.get("Retry-After", "")
        wait_s = min(float(wait), 7 * DAY_S) if wait.isascii() and wait.isdigit() else 0.0
        raise RefusalError(f"answered HTTP {response.status_code}", wait_s)


def whole_body(chunks: Iterable[bytes]) -> bytes:
    """The timeout bounds each wait; this bounds their sum."""
    deadline = time.monotonic() + _TIMEOUTS_PER_BODY * timeout_s()
    body = bytearray()
    for chunk in chunks:
        body += chunk
        if len(body) > limits.MAX_FILE_BYTES:
            raise RefusalError(f"sent more than the limit of {limits.MAX_FILE_BYTES:,} bytes")
        if time.monotonic() > deadline:
            raise UnreachableError("sent its answer too slowly")
    return bytes(body)


def unreachable(error: Exception, httpx: Any) -> UnreachableError:
    if isinstance(error, httpx.TimeoutException):
        return UnreachableError(f"did not answer within {timeout_s():g} s")
    if isinstance(error, httpx.ConnectError | httpx.ProxyError):
        return UnreachableError(f"cannot be reached ({error})")
    return UnreachableError("broke off its answer")


def bad_address(product: Product) -> InputError:
    return InputError(f"{product.service.url_setting} must be an address like https://example.org")


def download(product: Product) -> bytes:
    import httpx

    url = f"{product.base_url}/{product.path}"
    try:
        with httpx.stream("GET", url, headers=HEADERS, timeout=timeout_s()) as response:
            refuse_unless_ok(response)
            return whole_body(response.iter_bytes())
    except (httpx.InvalidURL, httpx.UnsupportedProtocol):
        raise bad_address(product) from None
    except httpx.HTTPError as error:
        raise unreachable(error, httpx) from None
