"""The first rows of a table as HTML, for a notebook."""

from collections.abc import Iterable
from html import escape

from orbitrisk.formats.tables import Columns, plain_rows, printable, shown


def html_table(columns: Columns, caption: str, warnings: Iterable[str] = ()) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(shown(value))}</td>" for value in row) + "</tr>"
        for row in plain_rows(columns)
    )
    notes = "".join(f"<p><b>Warning:</b> {escape(printable(text))}</p>" for text in warnings)
    # The classes keep Jupyter from reading a name between dollar signs as a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
        f'<table style="white-space:nowrap"><thead><tr>{head}</tr></thead><tbody>{body}</tbody>'
        f"</table><p>{escape(caption)}</p>{notes}</div>"
    )
