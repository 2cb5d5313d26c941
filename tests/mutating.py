"""Mutants of a certificate, and what the checker and the judge say of them."""

import random
from fractions import Fraction

import numpy as np
from forging import DROP, edited, verify
from judging import is_true

from certdwell.checker import Exhausted, Malformed, Rejected

EXTREMES = [10**60, -(10**5), 10**5, "1e60", "-1e60", "1e-3990", "-1e-3990", "9" * 4000, "\ud800"]
EVIDENCE = ("trees", "covers", "vectors", "rows")


def places(node, path=()):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield (*path, key), child
        yield from places(child, (*path, key))


def near_misses(node):
    """Values of the right type, which may well be accepted."""
    if isinstance(node, dict):
        values = list(node.values())
        return [{}, {**node, "more": next(iter(values), 0)}, dict(zip(node, values[::-1], strict=True))]
    if isinstance(node, list):
        return [[], node[:-1], node[1:], node + node[-1:], node + node, node[::-1]]
    if isinstance(node, int):
        return [0, -1, node - 1, node + 1, 2 * node]
    if node is None:
        return ["0"]
    centre, separator, radius = node.partition(" +- ")
    try:
        x = Fraction(radius or centre)
    except ValueError:
        return ["", node[:-1], node + node, "0", "A1", "A2", node.replace("max", "min")]
    numbers = [0, -x, x + 1, 2 * x, x // 2, x * Fraction(99, 100), x * Fraction(101, 100)]
    return ["", node[:-1], *((centre + separator) * bool(radius) + str(y) for y in numbers)]


def pieces(document):
    """One certificate for each claim, with only the table that it uses."""
    for claim in document["claims"]:
        piece = edited(document, "claims", [claim])
        if "weights" in claim["proof"]:
            table = document["weights"][claim["proof"]["weights"]]
            yield edited(piece, "weights", [table], "claims.0.proof.weights", 0)
        else:
            yield edited(piece, "weights", []) if "weights" in piece else piece


def judged_mutants(document, seed, count):
    """Pairs of an outcome and the changes made. The outcome is the name of the refusal, or else the judgement.

    Half the changes avoid the bulk of the evidence, so that the problem and the claim get their share.
    """
    choice = random.Random(seed).choice
    originals = [(piece, list(places(piece))) for piece in pieces(document)]
    for k in range(count):
        piece, spots = choice(originals)
        if k % 2:
            spots = [(path, node) for path, node in spots if not set(path) & set(EVIDENCE)]
        path, node = choice(spots)
        change = choice([DROP, *EXTREMES] if k % 10 == 0 else near_misses(node))
        mutant = edited(piece, path, change)
        try:
            verify(mutant)
        except (Exhausted, Malformed, Rejected) as error:
            yield type(error).__name__, (path, change)
        else:
            yield judged(mutant), (path, change)


def judged(document):
    try:
        with np.errstate(over="raise"):
            return "true" if is_true(document) else "false"
    except (ArithmeticError, ValueError):
        return "beyond floats"
