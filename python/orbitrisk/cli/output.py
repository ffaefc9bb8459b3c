"""The flags that every command has, and where they send a result."""

import enum
import io
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated

import typer

from orbitrisk.cli.console import say, show_line
from orbitrisk.formats import tables
from orbitrisk.report.figures import check_plot_path
from orbitrisk.result import Result, check_output


class Format(enum.StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[
    Format,
    typer.Option(
        "--format", case_sensitive=False, help="csv and json write only the data, in full."
    ),
]
OutputOption = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FILE", help="Save as .csv, .json or .parquet."),
]
ThreadsOption = Annotated[
    int | None, typer.Option(metavar="N", help="By default, the cores that the process may use.")
]
StrictOption = Annotated[
    bool, typer.Option("--strict", help="Refuse a faulty record instead of leaving it out.")
]
RowsOption = Annotated[int, typer.Option(metavar="N", min=0, help="How many rows the table shows.")]
PlotOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save plots as .png, .svg or .pdf.")
]

_WARNINGS_SHOWN = 25


def check_destinations(output: Path | None, plot: Path | None, inputs: Iterable[str]) -> None:
    """Before the work, so that none is lost to a wrong name."""
    names = list(inputs)
    if output is not None:
        check_output(output, names)
    if plot is not None:
        check_plot_path(plot, names)


def deliver(
    result: Result,
    format_: Format,
    output: Path | None,
    summary: list[str],
    show_tables: Callable[[], None],
) -> None:
    """With data on standard output, the summary goes to standard error, so it is still seen."""
    if output is not None:
        result.write(output)
    messages = result.meta["warnings"]
    for message in messages[:_WARNINGS_SHOWN]:
        say(f"warning: {message}")
    if len(messages) > _WARNINGS_SHOWN:
        say(f"warning: and {len(messages) - _WARNINGS_SHOWN:,} more, listed by --format json")

    if format_ is Format.TABLE:
        show_tables()
    else:
        _write_data(result, format_)
    for line in summary + ([f"Saved {len(result):,} rows to {output}."] if output else []):
        (show_line if format_ is Format.TABLE else say)(line)
    sys.stdout.flush()


def _write_data(result: Result, format_: Format) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    if format_ is Format.CSV:
        tables.write_csv(result.columns, sys.stdout)
    else:
        tables.write_json(result.columns, result.meta, sys.stdout)
