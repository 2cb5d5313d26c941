"""The parts of a page. Every function takes plain text and escapes it, except where it says `html`."""

from collections.abc import Iterable, Sequence
from enum import Enum
from html import escape
from itertools import islice
from typing import NamedTuple

MAX_ROWS = 300


class Standing(Enum):
    """How far a part of the page is vouched for."""

    CHECKED = "checked"
    MIXED = "checked, with illustration"
    ILLUSTRATION = "illustration"


class Picture(NamedTuple):
    title: str
    standing: Standing
    svg: str
    caption: str
    is_half: bool  # as wide as half the page


def badge(standing: Standing) -> str:
    return f'<span class="badge {standing.name.lower()}">{standing.value}</span>'


def remark(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>'


def subheading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def bullets(lines: Iterable[str]) -> str:
    """An indented line belongs under the last that is not, if there is one."""
    items, is_nested = [], False
    for line in lines:
        opening = '<li class="nested">' if is_nested and line.startswith(" ") else "<li>"
        items.append(f"{opening}{escape(line.strip())}</li>")
        is_nested = is_nested or not line.startswith(" ")
    return f"<ul>{''.join(items)}</ul>"


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], count: int, marked: int = 0) -> str:
    """The first of the `count` rows. Without heads it is a matrix."""
    lines = ["<tr>" + "".join(f"<th>{escape(head)}</th>" for head in heads) + "</tr>"] if heads else []
    for number, row in enumerate(islice(rows, MAX_ROWS)):
        opening = '<tr class="critical">' if number < marked else "<tr>"
        lines.append(opening + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>")
    opening = "<table>" if heads else '<table class="matrix">'
    more = remark(f"{count - MAX_ROWS} more rows are in the certificate.") if count > MAX_ROWS else ""
    return f'<div class="scroll">{opening}{"".join(lines)}</table></div>{more}'


def section(title: str, html: str) -> str:
    return f"<section><h2>{escape(title)} {badge(Standing.CHECKED)}</h2>{html}</section>"


def folded(title: str, html: str, is_open: bool = False) -> str:
    opening = "<details open>" if is_open else "<details>"
    summary = f"<summary><h2>{escape(title)} {badge(Standing.CHECKED)}</h2></summary>"
    return f"<section>{opening}{summary}{html}</details></section>"


def figure(picture: Picture) -> str:
    title = escape(picture.title)
    svg = picture.svg.replace("<svg", f'<svg role="img" aria-label="{title}"', 1)
    opening = '<figure class="half">' if picture.is_half else "<figure>"
    heading = f"<h2>{title} {badge(picture.standing)}</h2>"
    caption = f"<figcaption>{escape(picture.caption)}</figcaption>"
    return f'{opening}{heading}<div class="scroll">{svg}</div>{caption}</figure>'
