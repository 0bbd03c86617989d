"""Numbers and tables as HTML. Every text is escaped here, since names come from files."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np


def clock(seconds: float) -> str:
    """Return the time from the file's first sample as hours, minutes and seconds."""
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.{2 if seconds < 10 else 1}f} s"
    return f"{seconds / 60:.1f} min" if seconds < 3600 else f"{seconds / 3600:.1f} h"


def number(value: float, unit: str = "", decimals: int = 0) -> str:
    return "–" if np.isnan(value) else f"{value:,.{decimals}f} {unit}".rstrip()


def paragraph(text: str, style: str = "note") -> str:
    return f'<p class="{escape(style)}">{escape(text)}</p>'


def facts(title: str, values: dict[str, str]) -> str:
    rows = (f"<dt>{escape(name)}</dt><dd>{escape(value)}</dd>" for name, value in values.items())
    return f"<div><h3>{escape(title)}</h3><dl>{''.join(rows)}</dl></div>"


def table(rows: Sequence[dict[str, str]]) -> str:
    body = "".join(_row("td", row.values()) for row in rows)
    return f"<table><thead>{_row('th', rows[0])}</thead><tbody>{body}</tbody></table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>\n"
