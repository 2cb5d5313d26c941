"""The trusted checker. `verify` returns only if every claim of a certificate is proved.

It uses the standard library alone, and no floats. docs/certificates.md gives each rule and why it is sound.
"""

import re
from functools import partial
from typing import Any

from .claims import check_claim
from .graphs import check_graph_claim, read_graph
from .problem import Problem, read_problem
from .strict import Malformed, Rejected, expect, fields, integer, items, parse_json
from .weights import check_weights

__all__ = ["Malformed", "Rejected", "failure", "verify"]

FORMAT = "certdwell-certificate"
VERSION = 1
MAX_CLAIMS = 1000


def verify(data: bytes) -> tuple[dict[str, Any], list[str]]:
    """The certificate, and in words its subject followed by each claim."""
    document = parse_json(data)
    expect(type(document) is dict and document.get("format") == FORMAT, f'"format" must be "{FORMAT}"')
    integer(document.get("version"), 1, VERSION, "the version (a newer one needs a newer checker)")
    subject = ("graph",) if "graph" in document else ("problem", "weights")
    _, _, claims, *parts = fields(document, ("format", "version", "claims", *subject), "the certificate")
    items(claims, 1, MAX_CLAIMS, "the claims")
    if "graph" in document:
        nodes, arcs = read_graph(parts[0])
        words, prove = [f"A graph of {len(nodes)} nodes and {len(arcs)} arcs."], partial(check_graph_claim, nodes, arcs)
    else:
        problem = read_problem(parts[0])
        tables = [check_weights(problem, table) for table in items(parts[1], 0, MAX_CLAIMS, "the weights")]
        words, prove = [describe(problem)], partial(check_claim, problem, tables)
    for index, claim in enumerate(claims, 1):
        try:
            words.append(prove(claim))
        except (Malformed, Rejected) as error:
            raise type(error)(f"claim {index}: {error}") from None
    return document, words


def describe(problem: Problem) -> str:
    time = "continuous-time" if problem.continuous else "discrete-time" if problem.sample_time is None else "sampled"
    uncertain = any(any(row) for rows in problem.radii.values() for row in rows)
    return (
        f"A {time} system{' with uncertain entries' * uncertain}: {len(problem.centres)} modes, "
        f"dimension {problem.dimension}, {len(problem.edges)} switches."
    )


def failure(message: str) -> str:
    """One line that never holds the word of success, whatever the names in it."""
    return "REJECTED: " + re.sub("(?i)verified", "(name)", "".join(c if c.isprintable() else "?" for c in message))
