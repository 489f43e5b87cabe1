"""Markdown for a notebook's outputs. nbval compares it, so numbers are rounded."""

import base64
import math
import numbers
import re
import sys
from collections.abc import Mapping, Sequence
from typing import Any

Rows = Mapping[str, Any] | Sequence[Mapping[str, Any]]


def show(markdown: str) -> None:
    _display({"text/markdown": markdown}, {})


def folded(summary: str, markdown: str) -> str:
    """Markdown that starts folded, under a line of plain text."""
    return f'<details class="more"><summary>{summary}</summary>\n\n{markdown}\n\n</details>'


def show_image(png: bytes, width: int, name: str) -> None:
    bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": f"<Figure {name}>"}
    _display(bundle, {"image/png": {"width": width}})


def _display(bundle: dict[str, str], metadata: dict[str, Any]) -> None:
    """Outside a kernel there is no one to show it to."""
    if "IPython" in sys.modules and sys.modules["IPython"].get_ipython() is not None:
        from IPython.display import display

        display(bundle, metadata=metadata, raw=True)


def rounded(value: Any) -> str:
    """A table cell: text as it is, a float to three digits, a sympy expression typeset."""
    if hasattr(value, "free_symbols"):
        return f"${typeset(value)}$"
    value = value.item() if getattr(value, "shape", None) == () else value
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return "not available" if math.isnan(value) else f"{float(f'{float(value):.3g}') + 0.0:g}"
    return str(value)


def formatted(value: Any, format: str | None, error: float | None) -> str:
    if format is None and error is not None and 1e-6 <= error < math.inf:
        format = f".{max(0, 1 - math.floor(math.log10(error)))}f"
    text = rounded(value) if format is None or isinstance(value, str) else f"{value:{format}}"
    if error is None:
        return text
    if math.isnan(error):  # as for a single path
        return f"{text} (no error bar)"
    return f"{text} ± {error:{format if format and format.endswith(('f', '%')) else '.2g'}}"


def typeset(expression: Any) -> str:
    """LaTeX for a sympy expression or a number; a string is LaTeX already."""
    from .typesetting import paper_latex

    return expression if isinstance(expression, str) else paper_latex(expression)


def as_rows(rows: Rows) -> list[Mapping[str, Any]]:
    """A mapping stands for a table of two columns."""
    if isinstance(rows, Mapping):
        return [{"quantity": key, "value": value} for key, value in rows.items()]
    return list(rows)


def markdown_table(rows: Rows) -> str:
    rows = as_rows(rows)
    columns = list(dict.fromkeys(key for row in rows for key in row))
    body = [[rounded(row.get(column)) for column in columns] for row in rows]
    return markdown_grid([[rounded(column) for column in columns], *body])


def markdown_grid(cells: Sequence[Sequence[str]]) -> str:
    """A table whose first row is its header."""
    lines = [cells[0], [":--"] * len(cells[0]), *cells[1:]]
    return "\n".join(f"| {' | '.join(map(_without_bars, line))} |" for line in lines)


def _without_bars(cell: str) -> str:
    """A bare bar would end the cell, even inside mathematics."""
    parts = re.split(r"(?<!\\)\$", cell)
    parts[::2] = [text.replace(r"\|", "|").replace("|", r"\|") for text in parts[::2]]
    parts[1::2] = [tex.replace(r"\|", r"\Vert{}").replace("|", r"\vert{}") for tex in parts[1::2]]
    return "$".join(parts)
