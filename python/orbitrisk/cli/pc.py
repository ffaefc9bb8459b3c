"""`orbitrisk pc`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from orbitrisk.cli import pc_view
from orbitrisk.cli.console import progress_bar
from orbitrisk.cli.output import (
    Format,
    FormatOption,
    OutputOption,
    PlotOption,
    RowsOption,
    StrictOption,
    ThreadsOption,
    check_destinations,
    deliver,
)
from orbitrisk.errors import InputError
from orbitrisk.formats.timestamps import format_time
from orbitrisk.probability.assessment import YELLOW_PC, assess_all
from orbitrisk.probability.burns import with_burns
from orbitrisk.probability.cdm_reading import expanded
from orbitrisk.probability.methods import METHODS
from orbitrisk.report import conjunction_plots as plots
from orbitrisk.report.figures import save_panels
from orbitrisk.result import Result


def pc_command(
    messages: Annotated[
        list[str],
        typer.Argument(metavar="CDM|FOLDER...", help="Conjunction messages, or folders of them."),
    ],
    hbr_m: Annotated[
        float | None,
        typer.Option(metavar="M", help="The radius of both objects together; else the message's."),
    ] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help=", ".join(METHODS) + ".")] = "best",
    region: Annotated[
        str, typer.Option(metavar="NAME", help="circle, or the square around it.")
    ] = "circle",
    half_span: Annotated[
        str | None,
        typer.Option(
            metavar="DURATION",
            help="Count collisions within this time of TCA; by default up to half an orbit.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="For the methods that sample.")] = 0,
    relative_error: Annotated[
        float,
        typer.Option(metavar="SHARE", help="Sample until the standard error is this share of Pc."),
    ] = 0.005,
    max_samples: Annotated[
        int | None, typer.Option(metavar="N", help="Stop sampling after this many.")
    ] = None,
    lead: Annotated[
        str | None, typer.Option(metavar="DURATION", help="How long before TCA the primary burns.")
    ] = None,
    burn_m_s: Annotated[
        float | None,
        typer.Option(
            metavar="M/S", help="Give the miss and Pc after this burn along the velocity."
        ),
    ] = None,
    target_pc: Annotated[
        float | None,
        typer.Option(metavar="PC", help="Find the smallest burn that brings Pc under this."),
    ] = None,
    plot: PlotOption = None,
    strict: StrictOption = False,
    threads: ThreadsOption = None,
    rows: RowsOption = 20,
    format_: FormatOption = Format.TABLE,
    output: OutputOption = None,
) -> None:
    """Rank conjunction messages by their probability of collision.

    Example: orbitrisk pc inbox --lead 6h --target-pc 1e-7 --plot worst.png
    """
    if (lead is not None) != (burn_m_s is not None) + (target_pc is not None):
        raise InputError("a burn needs --lead, and one of --burn-m-s and --target-pc")
    files = expanded(messages)
    check_destinations(output, plot, map(str, files))
    settings: dict[str, Any] = {
        "hbr_m": hbr_m,
        "method": method,
        "region": region,
        "half_span": half_span,
        "seed": seed,
        "relative_error": relative_error,
        "max_samples": max_samples,
        "threads": threads,
    }
    with progress_bar("Assessing") as progress:
        assessed = assess_all(files, strict=strict, progress=progress, **settings)
        if lead is not None:
            assessed = with_burns(assessed, lead, burn_m_s, target_pc, **settings)
    summary = pc_view.summary(assessed)
    if plot is not None:
        _plot_worst(plot, assessed, lead, target_pc, settings)
        summary.append(f"Saved the plots of event 1 to {plot}.")
    deliver(assessed, format_, output, summary, lambda: pc_view.show_tables(assessed, rows))


def _plot_worst(
    path: Path,
    assessed: Result,
    lead: str | None,
    target_pc: float | None,
    settings: dict[str, Any],
) -> None:
    event = assessed[assessed["event"] == 1]
    latest = event[event["latest"]]
    row, cdm, hbr_m = latest[0], latest.attachments["cdm"][0], settings["hbr_m"]
    panels: list[Callable[..., object]] = [
        lambda axes: plots.plot_encounter(cdm, hbr_m=hbr_m, axes=axes),
        lambda axes: plots.plot_dilution(cdm, hbr_m=hbr_m, axes=axes),
    ]
    if np.count_nonzero(~np.isnat(event["created"])) > 1:
        panels.append(lambda axes: plots.plot_history(assessed, axes=axes))
    if lead is not None and "not_elliptical" not in row["flags"]:
        panels.append(
            lambda axes: plots.plot_burn(cdm, lead, target_pc or YELLOW_PC, axes=axes, **settings)
        )
    names = " and ".join(row[f"{role}_name"] or str(row[role]) for role in ("primary", "secondary"))
    save_panels(
        path, f"{names}, {format_time(row['tca'])}: Pc {row['pc']:.2e} ({row['method']})", panels
    )
