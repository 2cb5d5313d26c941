"""One self-contained HTML page about a checked certificate. It has no script and loads nothing."""

import hashlib
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from ... import __version__
from ..encoding import Json
from ..question import read_answer
from ..shown import shown_cycle, shown_witness
from . import tables
from .markup import Picture, Standing, badge, bullets, figure, remark, section
from .verdict import Verdict, verdict_of


def page(certificate: str, document: Json, statements: Sequence[str], pictures: Sequence[Picture], note: str) -> str:
    """`document` and `statements` are what the checker made of the certificate. A `note` says what the page lacks."""
    subject, *claims = statements
    if "graph" in document:
        verdict = Verdict(claims[0].rstrip("."), [], "positive")
        sections = tables.cycle_sections(document)
    else:
        facts = read_answer(document)
        verdict = verdict_of(facts, claims[0])
        sections = [
            tables.witness_section(shown_witness(facts)),
            tables.weights_section(document, shown_cycle(facts)),
            tables.problem_section(document["problem"]),
        ]
    body = [
        _header(subject, verdict),
        f"<section>{remark(note)}</section>" if note else "",
        *map(figure, pictures),
        section("What the checker proved", bullets(claims)),
        *sections,
        _footer(certificate),
    ]
    return _whole(verdict.title, "\n".join(part for part in body if part))


def _header(subject: str, verdict: Verdict) -> str:
    opening = f'<p class="quiet">{escape(subject)} {badge(Standing.CHECKED)}</p>'
    points = bullets(verdict.lines) if verdict.lines else ""
    return f'<header class="{verdict.tone}">{opening}<h1>{escape(verdict.title)}</h1>{points}</header>'


def _footer(certificate: str) -> str:
    fingerprint = hashlib.sha256(certificate.encode()).hexdigest()
    return f"""<footer class="quiet">
<p>{badge(Standing.CHECKED)} is read from the certificate, which the checker accepted when this page was written.
{badge(Standing.ILLUSTRATION)} is computed for the eye, and is no part of the proof.</p>
<p>Written by certdwell {__version__} from the certificate with SHA-256 {fingerprint}.
The certificate is the proof, and <code>certdwell check</code> replays it.</p></footer>"""


def _whole(title: str, body: str) -> str:
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(title)}</title><style>{style}</style></head>
<body><main>
{body}
</main></body></html>
"""
