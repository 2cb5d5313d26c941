"""Which question a checked certificate answers."""

from .encoding import Json, claims_of
from .facts import Facts, read_facts
from .growth import GrowthFacts, read_growth
from .longest import LongestFacts, held_mode, read_longest

AnyFacts = Facts | GrowthFacts | LongestFacts


def read_answer(document: Json) -> AnyFacts:
    """The facts of `longest`, `rate` or `certify`, whichever the claims of a certificate about a system suggest."""
    if (mode := held_mode(document)) is not None:
        return read_longest(document, mode)
    if claims_of(document, "growth-rate"):
        return read_growth(document)
    return read_facts(document)
