"""`orbitrisk screen` and `orbitrisk demo`."""

import time
from typing import Annotated

import typer

from orbitrisk.cli import screen_view
from orbitrisk.cli.console import progress_bar
from orbitrisk.cli.output import (
    Format,
    FormatOption,
    OutputOption,
    RowsOption,
    StrictOption,
    ThreadsOption,
    check_destinations,
    deliver,
)
from orbitrisk.orbits.synthetic import SYNTHETIC_EPOCH, synthetic_catalog
from orbitrisk.screening.messages import write_event_cdms
from orbitrisk.screening.search import DEFAULT_MAX_EVENTS, screen


def screen_command(
    catalog: Annotated[
        list[str], typer.Argument(help="Files of element sets (TLE, 3LE, OMM) or ephemerides.")
    ],
    primary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID|FILE",
            help="Screen only this object against all. Repeat it for more. "
            "ID=FILE gives an ephemeris its catalog number.",
        ),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="By default now if the catalog is fresh, else its median epoch."
        ),
    ] = None,
    span: Annotated[str, typer.Option(metavar="DURATION", help="Like 90min, 24h or 7d.")] = "24h",
    within_km: Annotated[
        float | None,
        typer.Option(metavar="KM", help="The radius of a spherical volume.  [default: 5]"),
    ] = None,
    volume: Annotated[
        str | None,
        typer.Option(
            metavar="SHAPE:SIZES",
            help="Half-sizes in km, radial first: puck:0.67x4.5, box:2x5x2, ellipsoid:0.4x25x25.",
        ),
    ] = None,
    sigma_m: Annotated[
        float | None,
        typer.Option(
            metavar="M", help="The error of a pair's relative position on each axis, for pc."
        ),
    ] = None,
    hbr_m: Annotated[
        float | None,
        typer.Option(
            metavar="M", help="The radius of both objects together; else from --sizes; else 10."
        ),
    ] = None,
    sizes: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="SATCAT, or NASA's table of radii. Repeat it for both."),
    ] = None,
    rayleigh_side_m: Annotated[
        float | None,
        typer.Option(metavar="M", help="Add the TRW report's Pc, for a square of this side."),
    ] = None,
    max_events: Annotated[
        int, typer.Option(metavar="N", help="Refuse a search with more.")
    ] = DEFAULT_MAX_EVENTS,
    write_cdm: Annotated[
        str | None,
        typer.Option(
            metavar="FOLDER",
            help="Save a conjunction message for each event that has a covariance.",
        ),
    ] = None,
    strict: StrictOption = False,
    threads: ThreadsOption = None,
    rows: RowsOption = 20,
    format_: FormatOption = Format.TABLE,
    output: OutputOption = None,
) -> None:
    """Find every close approach in a catalog.

    Example: orbitrisk screen catalog.tle --primary 25544 --span 7d --within-km 25
    """
    check_destinations(output, None, [*catalog, *(primary or []), *(sizes or [])])
    with progress_bar("Screening") as progress:
        events = screen(
            catalog,
            start,
            span,
            within_km,
            primary or None,
            volume=volume,
            sigma_m=sigma_m,
            hbr_m=hbr_m,
            sizes=sizes,
            rayleigh_side_m=rayleigh_side_m,
            strict=strict,
            max_events=max_events,
            threads=threads,
            progress=progress,
        )
    summary = screen_view.summary(events)
    if write_cdm is not None:
        summary.append(f"Saved {write_event_cdms(events, write_cdm):,} messages in {write_cdm}.")
    deliver(events, format_, output, summary, lambda: screen_view.show_tables(events, rows))


def demo_command(
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Picks the made-up catalog.")] = 0,
    threads: ThreadsOption = None,
    rows: RowsOption = 10,
    format_: FormatOption = Format.TABLE,
    output: OutputOption = None,
) -> None:
    """Screen a synthetic catalog of 27,000 objects for a day. Needs no files and no network.

    Example: orbitrisk demo
    """
    check_destinations(output, None, [])
    catalog = synthetic_catalog(seed)
    began = time.perf_counter()
    with progress_bar("Screening a synthetic catalog") as progress:
        events = screen(catalog, SYNTHETIC_EPOCH, threads=threads, progress=progress)
    took_s = time.perf_counter() - began
    events.meta["synthetic_seed"] = seed
    summary = [
        *screen_view.summary(events),
        f"That took {took_s:.1f} s. The catalog is synthetic: no object or event here is real.",
    ]
    deliver(events, format_, output, summary, lambda: screen_view.show_tables(events, rows))
