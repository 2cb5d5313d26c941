"""What the page and its figures pick out of a checked certificate."""

from fractions import Fraction

from .encoding import Json
from .facts import Facts
from .quantities import within_gap
from .question import AnyFacts
from .witness import Witness

CLOSED_AVERAGE = Fraction(1, 100)


def is_about_average(facts: AnyFacts) -> bool:
    """Most certificates of a minimum dwell time state an average one in passing. This one says more about it."""
    if not isinstance(facts, Facts) or (facts.average_dwell_time is None and facts.average_dwell_times is None):
        return False
    if facts.decay is None:
        return True
    has_own_proof = facts.average_envelope is not None or facts.average_envelope_by_mode is not None
    has_own_witness = facts.average_witness not in (None, facts.witness)
    return bool(facts.average_dwell_time) and (has_own_proof or has_own_witness)


def is_average_closed(facts: AnyFacts) -> bool:
    """The witness and the proof of a minimum dwell time may happen to settle the average too."""
    if not isinstance(facts, Facts) or facts.average_witness is None:
        return False
    return within_gap(facts.average_lower_bound, facts.average_dwell_time, CLOSED_AVERAGE)


def shown_witness(facts: AnyFacts) -> Witness | None:
    """That of the question which the certificate answers."""
    return facts.average_witness if isinstance(facts, Facts) and is_about_average(facts) else facts.witness


def shown_cycle(facts: AnyFacts) -> tuple[str, ...]:
    return (facts.critical_cycle or ()) if isinstance(facts, Facts) else ()


def switches_of(problem: Json) -> list[tuple[str, str]]:
    """In the order of the gains: the edges, and then the self-switches by name."""
    resets = problem.get("resets", {})
    jumps = [(name, name) for name in sorted(problem["modes"]) if f"{name}->{name}" in resets]
    return [(source, target) for source, target in problem["edges"]] + jumps
