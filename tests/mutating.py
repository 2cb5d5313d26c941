"""Mutants of a certificate, and what the checker and the judge say of them."""

import json
import random
from fractions import Fraction

import numpy as np
from forging import DROP, edited, verify
from garbling import garbled
from judging import is_true, values_are_true
from samples import ROOT

import certdwell
from certdwell.checker import Exhausted, Malformed, Rejected
from certdwell.results import wording
from certdwell.results.question import read_answer

EXTREMES = [10**60, -(10**5), 10**5, "1e60", "-1e60", "1e-3990", "-1e-3990", "9" * 4000, "\ud800"]
EVIDENCE = ("trees", "covers", "vectors", "rows")
SUBJECTS = ("problem", "graph", "claims")
PUSHES = (Fraction(1, 64), 1, 4)  # the farthest move, as a share of the number
BISECTIONS = 9


def certificate_files():
    return sorted([*ROOT.glob("tests/formats/*/*.cert.json"), *ROOT.glob("certificates/*.cert.json")])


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


def changed(document, rng):
    """One or two changes. Half avoid the bulk of the evidence, so that the problem and the claims get their share."""
    for _ in range(rng.choice([1, 1, 2])):
        spots = list(places(document))
        if rng.random() < 0.5:
            spots = [(path, node) for path, node in spots if not set(path) & set(EVIDENCE)]
        path, node = rng.choice(spots)
        if rng.random() < 0.1:
            return edited(document, path, rng.choice([DROP, *EXTREMES]))
        document = edited(document, path, rng.choice(near_misses(node)))
    return document


def pushed(document, rng):
    """One number of the problem or a claim, moved as far as the same proof is accepted. A lax checker shows there."""
    spots = [(path, node) for path, node in places(document) if path[0] in SUBJECTS and "proof" not in path]
    spots = [(path, node) for path, node in spots if number_in(node) is not None]
    subject = rng.choice(sorted({path[0] for path, _ in spots}))
    path, node = rng.choice([(path, node) for path, node in spots if path[0] == subject])
    start = number_in(node)
    accepted, refused = start, start + rng.choice([-1, 1]) * (abs(start) or 1) * rng.choice(PUSHES)
    for _ in range(BISECTIONS):
        middle = Fraction(accepted + refused, 2)
        try:
            verify(edited(document, path, with_number(node, middle)))
        except (Exhausted, Malformed, Rejected):
            refused = middle
        else:
            accepted = middle
    return edited(document, path, with_number(node, accepted))


def number_in(node):
    """Of an uncertain entry it is the radius."""
    try:
        return Fraction(str(node).rpartition(" +- ")[2])
    except ValueError:
        return None


def with_number(node, x):
    if isinstance(node, int):
        return round(x)
    centre, separator, _ = node.rpartition(" +- ")
    return f"{centre}{separator}{x}"


def mutant_of_certificate(path, seed, index):
    """Most are of one claim. The others keep several, from which the results are then put together."""
    rng = random.Random(f"{path.name} {seed} {index}")
    document = json.loads(path.read_bytes())
    if rng.random() < 0.75:
        document = rng.choice(list(pieces(document)))
    else:
        document["claims"] = rng.choices(document["claims"], k=rng.randint(2, 4))
    if index % 10 == 0:
        return garbled(json.dumps(document).encode(), rng)
    return json.dumps((pushed if index % 10 == 1 else changed)(document, rng)).encode()


def outcome_of_certificate(data):
    """The refusal or the verdict, and for a certificate that is accepted the judgement of all that `check` gives."""
    try:
        found = certdwell.check(data)
    except certdwell.InputError:
        return "refused"
    json.dumps(found.to_json())
    if not found:
        return "undecided" if found.undecided else "rejected"
    if "problem" in found.document:
        facts = read_answer(found.document)
        assert wording.headline(facts) and None not in wording.details(facts)
    try:
        with np.errstate(over="raise"):
            return "true" if is_true(found.document) and values_are_true(found) else "false"
    except (ArithmeticError, ValueError):
        return "beyond floats"
