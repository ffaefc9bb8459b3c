"""Space-Track's full catalog, through the `spacetrack` library."""

import contextlib
import os
from pathlib import Path
from urllib.parse import urlsplit

from orbitrisk.base.errors import InputError
from orbitrisk.formats.live import download
from orbitrisk.formats.live.services import Product

_LOGIN_SETTINGS = ("SPACETRACK_IDENTITY", "SPACETRACK_PASSWORD")
# The query that its guidelines give for current elements.
_QUERY = {"decay_date": None, "epoch": ">now-10", "orderby": "norad_cat_id", "format": "json"}


def _login(product: Product) -> list[str]:
    login = [os.environ.get(name, "") for name in _LOGIN_SETTINGS]
    if not all(login):
        raise InputError(f"Space-Track needs your login; set {' and '.join(_LOGIN_SETTINGS)}")
    address = urlsplit(product.base_url)
    if address.scheme != "https" and address.hostname not in ("127.0.0.1", "::1", "localhost"):
        raise download.bad_address(product)
    return login


def download_catalog(product: Product, cache_folder: Path) -> bytes:
    """No error keeps its cause, whose request would hold the login."""
    try:
        import httpx2
        import spacetrack
    except ImportError:
        raise InputError("Space-Track needs its library. Run: pip install spacetrack") from None

    login = _login(product)
    # The library would retry some refusals; this hook ends the request before it can.
    http = httpx2.Client(
        headers=download.HEADERS,
        timeout=download.timeout_s(),
        event_hooks={"response": [download.refuse_unless_ok]},
    )
    client = spacetrack.SpaceTrackClient(
        *login, base_url=f"{product.base_url}/", httpx_client=http, cache_path=cache_folder
    )
    try:
        return download.whole_body(text.encode() for text in client.gp(iter_content=True, **_QUERY))
    except spacetrack.AuthenticationError:
        raise download.RefusalError(f"refused the login in {_LOGIN_SETTINGS[0]}") from None
    except httpx2.HTTPError as error:
        raise download.unreachable(error, httpx2) from None
    except (ValueError, KeyError, TypeError):
        raise download.RefusalError("answered with a page that is not its API's") from None
    finally:
        with contextlib.suppress(httpx2.HTTPError, download.RefusalError):
            client.close()
