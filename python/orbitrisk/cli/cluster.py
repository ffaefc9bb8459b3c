"""`--scheduler`."""

import contextlib
import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Annotated, Any

import typer

from orbitrisk.base.errors import InputError
from orbitrisk.cli.console import say

SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
]

_CONNECTING_S = 10


@contextlib.contextmanager
def cluster_client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. Run: pip install "dask[distributed]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECTING_S, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Give the address that "
            "`dask scheduler` prints."
        ) from None
    with client:
        if not client.nthreads():
            say(f"The scheduler at {address} has no workers yet; waiting for one.")
        try:
            yield client
        except (distributed.KilledWorker, CancelledError, OSError, ImportError) as error:
            say(f"error: the cluster could not do the work, and there is no result: {error}")
            raise typer.Exit(1) from None
