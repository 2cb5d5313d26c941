"""What a figure is about: a system, and perhaps a checked certificate."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError
from ...model.plant import Plant
from ...model.system import SwitchedSystem, time_settled
from ..encoding import Json, claims_of
from ..facts import Facts
from ..quantities import Decay, Envelope
from ..question import AnyFacts, read_answer
from ..shown import is_about_average, shown_cycle, shown_witness
from ..witness import Witness


class Bound(NamedTuple):
    """log10 ‖x(t)‖ / ‖x(0)‖ is at most overshoot + price * switches + rate * t."""

    overshoot: float
    rate: float
    price: float = 0.0


@dataclass(frozen=True)
class Subject:
    plant: Plant
    document: Json | None = None
    facts: AnyFacts | None = None

    @staticmethod
    def of_certificate(document: Json) -> "Subject":
        system = SwitchedSystem(**time_settled(document["problem"]))
        if system.names != tuple(document["problem"]["modes"]):
            raise InputError("a mode's name has spaces at an end or separate accents, which a problem cannot have")
        return Subject(Plant(system), document, read_answer(document))

    @property
    def about_average(self) -> bool:
        return self.facts is not None and is_about_average(self.facts)

    @property
    def witness(self) -> Witness | None:
        return None if self.facts is None else shown_witness(self.facts)

    @property
    def critical_cycle(self) -> tuple[str, ...]:
        return () if self.facts is None else shown_cycle(self.facts)

    def average_line(self) -> Bound | None:
        """The rate and price that no periodic signal exceeds, however often it switches. It has no overshoot."""
        if not isinstance(self.facts, Facts) or self.document is None:
            return None
        envelope = self.facts.average_envelope
        if self.facts.average_dwell_time is None:
            envelope = self.facts.average_envelope_by_mode
        if envelope is not None:
            return bound_of(envelope)._replace(overshoot=0.0)
        claims = [claim for claim in claims_of(self.document, "average-dwell-time") if "envelope" not in claim]
        common = [claim for claim in claims if not isinstance(claim["average_dwell_time"], dict)]
        best = min(common, key=lambda claim: Fraction(claim["average_dwell_time"]), default=None)
        return _line_of_potentials(self.document, best or claims[0]) if claims else None


def bound_of(envelope: Decay | Envelope) -> Bound:
    """Rates and prices by mode give way to the largest."""
    rate, price = envelope.rate, envelope.price if isinstance(envelope, Envelope) else 1
    return Bound(log10(envelope.overshoot), log10(_largest(rate)), log10(_largest(price)))


def log10(value: object) -> float:
    """Of a positive exact number of any size, and accurate near 1."""
    exact = Fraction(str(value))
    if Fraction(1, 2) < exact < 2:
        return math.log1p(exact - 1) / math.log(10)
    return math.log10(exact.numerator) - math.log10(exact.denominator)


def _largest(value: object) -> object:
    return max(value.values()) if isinstance(value, dict) else value


def _line_of_potentials(document: Json, claim: Json) -> Bound:
    """By condition P, the gains round a cycle are at most its credits. Time takes off at least the least loss."""
    table = document["weights"][claim["proof"]["weights"]]
    losses = {mode: float(Fraction(loss)) / math.log(10) for mode, loss in table["losses"].items()}
    spares = {mode: loss + log10(claim["rate"]) for mode, loss in losses.items()}
    times = claim["average_dwell_time"]
    if isinstance(times, dict):
        credit = max(float(Fraction(times[mode])) * spare for mode, spare in spares.items())
    else:
        credit = float(Fraction(times)) * min(spares.values())
    return Bound(0.0, -min(losses.values()), credit)
