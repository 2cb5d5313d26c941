"""The trusted checker. `verify` returns only if every claim of a certificate is proved.

It uses the standard library alone, and no floats. docs/certificates.md gives each condition a number, such as W2, and
says why it is sound. The function that establishes a condition has that number at the start of its name.
"""

import re
from functools import partial
from typing import Any

from . import paths, statements
from .claims import KINDS_OF_VERSION_2, check_claim
from .graphs import check_graph_claim, read_graph
from .problem import read_problem
from .strict import Malformed, Rejected, expect, fields, integer, items, parse_json, rule_of
from .weights import check_weights
from .words import counted
from .work import Exhausted, Meter, Progress, metered

__all__ = ["Exhausted", "Malformed", "Rejected", "failure", "lowest_version", "verify"]

FORMAT = "certdwell-certificate"
NEWEST_VERSION = 2
KEYS_OF_VERSION_2 = ("stays", "resets", "automaton", "constraint")
MAX_CLAIMS = 1000


def verify(data: bytes, allowance: int = 1, progress: Progress | None = None) -> tuple[dict[str, Any], list[str]]:
    """The certificate, and in words its subject followed by each claim.

    `allowance` multiplies the work that is allowed for a file of this size. A long check calls `progress` now and then.
    """
    with metered(Meter(len(data), allowance, progress)) as meter:
        document = parse_json(data)
        expect(type(document) is dict and document.get("format") == FORMAT, f'"format" must be "{FORMAT}"')
        version = integer(document.get("version"), 1, NEWEST_VERSION, "the version (a newer one needs a newer checker)")
        sentences = check_document(document, meter)
    expect(version >= lowest_version(document), "the certificate uses what only a later version of the format has")
    return document, sentences


def check_document(document: dict[str, Any], meter: Meter) -> list[str]:
    subject = ("graph",) if "graph" in document else ("problem", "weights")
    fields(document, ("format", "version", "claims", *subject), "the certificate")
    claims = items(document["claims"], 1, MAX_CLAIMS, "the claims")
    if "graph" in document:
        nodes, arcs = read_graph(document["graph"])
        sentences = [f"A graph of {counted(len(nodes), 'node', 'nodes')} and {counted(len(arcs), 'arc', 'arcs')}."]
        prove = partial(check_graph_claim, nodes, arcs)
    else:
        problem = read_problem(document["problem"])
        sentences = [statements.subject(problem)]
        meter.stage = "checking the weights"
        tables = [check_weights(problem, table) for table in items(document["weights"], 0, MAX_CLAIMS, "the weights")]
        prove = partial(check_claim, problem, tables)
    for index, claim in enumerate(claims, 1):
        meter.stage = f"claim {index} of {len(claims)}"
        try:
            sentences.append(prove(claim))
        except (Malformed, Rejected) as error:
            raise type(error)(f"claim {index}: {error}") from None
    return sentences


def lowest_version(document: dict[str, Any]) -> int:
    """The first version of the format that can hold this problem and these claims, which must be well formed."""
    problem, claims = document.get("problem", {"modes": {}}), document["claims"]
    is_new = (
        any(key in problem for key in KEYS_OF_VERSION_2)
        or any(type(mode) is dict for mode in problem["modes"].values())
        or any(claim["kind"] in KINDS_OF_VERSION_2 or rule_of(claim.get("proof")) in paths.RULES for claim in claims)
        or any("envelope" in claim for claim in claims)
    )
    return 2 if is_new else 1


def failure(message: str, verdict: str = "REJECTED") -> str:
    """One line that never holds the word of success, whatever the names in it."""
    line = "".join(c if c.isprintable() else "?" for c in message)
    return f"{verdict}: {re.sub('(?i)verified', '(name)', line)}"
