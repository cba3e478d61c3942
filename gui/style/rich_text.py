"""Pieces of the HTML that Qt's labels take. Each takes plain text, and escapes it."""

from collections.abc import Iterable

from sierpinski.engine.charts.chart import rich
from sierpinski.gui.style.theme import Theme


def coloured(text: str, theme: Theme, role: str) -> str:
    return f'<span style="color: {theme.hex(role)}">{rich(text)}</span>'


def cell(text: object, colour: str | None = None, bold: bool = False) -> str:
    """The HTML for one cell of a table, which never wraps."""
    styles = ["white-space: pre"]
    if colour:
        styles.append(f"color: {colour}")
    if bold:
        styles.append("font-weight: bold")
    return f'<td style="{"; ".join(styles)}">{rich(str(text))}</td>'


def table(rows: Iterable[Iterable[str]], width_percent: int = 100) -> str:
    """The HTML for a table, from rows of `cell`s."""
    body = "".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    return f'<table width="{width_percent}%" cellpadding="1">{body}</table>'
