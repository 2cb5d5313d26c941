"""Another tool's number, taken to mean only the digits that it shows."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..model import entries

DECIMAL = re.compile(r"[-+−]?[0-9]*(?:\.([0-9]*))?(?:e([-+]?[0-9]+))?", re.IGNORECASE)


@dataclass(frozen=True)
class Claimed:
    text: str
    value: Fraction
    radius: Fraction  # half a unit of the last digit, or 0 for a fraction

    @staticmethod
    def read(value: Any, what: str) -> "Claimed":
        number, text = entries.rational(value, what), str(value).strip()
        match = None if isinstance(value, Fraction) else DECIMAL.fullmatch(text)
        if match is None:
            return Claimed(text, number, Fraction(0))
        last_place = int(match[2] or 0) - len(match[1] or "")
        return Claimed(text, number, Fraction(10) ** last_place / 2)

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        """Whether a value known to lie between these ends rounds to the claim."""
        if self.value - self.radius <= lower and upper <= self.value + self.radius:
            return "confirmed"
        return "refuted" if upper < self.value - self.radius or lower > self.value + self.radius else "undecided"
