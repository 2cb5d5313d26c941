"""What all results have in common, and the result of `certify`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from ..errors import InputError, listed
from ..model.system import SwitchedSystem
from .encoding import Json
from .facts import Facts, dwell_outcome
from .files import PathLike, write_atomically
from .outcome import Outcome
from .quantities import plain
from .wording import dwell, number

BOUND_NAMES = {"scaled": "Scaled bound", "bauer": "Perron-scaled bound"}
MAX_SHOWN_DEFECTIVE = 8
UNCHECKED = "not replayed by the checker"


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Prints as text, shows in a notebook, and converts to the JSON of the command line."""

    #: The text that the checker accepted, or None if nothing was proved.
    certificate: str | None = field(default=None, repr=False)

    def _outcome(self) -> Outcome:
        raise NotImplementedError

    @property
    def exit_status(self) -> int:
        """The status with which the command would exit."""
        return self._outcome().value

    def __bool__(self) -> bool:
        return self.exit_status == 0

    def to_json(self) -> Json:
        """The object that the command prints with --json."""
        return dict(plain(self))

    def save(self, path: PathLike) -> None:
        """Write the certificate, whole or not at all."""
        if self.certificate is None:
            raise InputError("there is no certificate to save, because nothing was proved")
        write_atomically(path, self.certificate)

    def _repr_html_(self) -> str:
        import html  # slow to load, and only notebooks need it

        first, _, rest = str(self).partition("\n")
        return f"<div><strong>{html.escape(first)}</strong><pre>{html.escape(rest)}</pre></div>"


@dataclass(frozen=True, kw_only=True)
class Result(Answer, Facts):
    """What `certify` proved. It is true only if a dwell time, or with `average` an average one, was proved."""

    method: str
    jordan_blocks: Mapping[str, tuple[int, ...] | None] | None = field(hash=False)
    epsilon: Mapping[str, Decimal] = field(hash=False)
    bauer_ratio: Decimal | None
    notes: tuple[str, ...]
    closed: bool = False
    gap: Fraction | None = field(default=None, repr=False)
    average: bool = field(default=False, repr=False)  # whether the average dwell time was the question
    system: SwitchedSystem = field(repr=False)
    unchecked: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        blocks = (self.jordan_blocks or {}).items()
        from_search = {
            "jordan_blocks": any(sizes != self.checked_blocks.get(name) for name, sizes in blocks),
            "epsilon": bool(self.epsilon),
            "bauer_ratio": self.bauer_ratio is not None,
        }
        object.__setattr__(self, "unchecked", tuple(key for key, given in from_search.items() if given))

    def _outcome(self) -> Outcome:
        return dwell_outcome(self, self.average)

    def __str__(self) -> str:
        if self.average:
            lines = [dwell.average_headline(self, self.gap), *dwell.average_details(self)]
        else:
            bound = BOUND_NAMES.get(self.method, dwell.JORDAN_BOUND)
            lines = [dwell.headline(self, self.gap), *dwell.details(self, bound)]
        if self.bauer_ratio is not None:
            lines.append(f"Bauer's ratio: {number(self.bauer_ratio)} ({UNCHECKED})")
        if defective := self._defective_modes():
            lines.append(f"Jordan blocks: {listed(defective, MAX_SHOWN_DEFECTIVE)}{self._caveat()}")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def _caveat(self) -> str:
        if "jordan_blocks" in self.unchecked:
            return f" ({UNCHECKED})"
        return f" (ε is {UNCHECKED})" if self.epsilon else ""

    def _defective_modes(self) -> list[str]:
        words = []
        for name, sizes in (self.jordan_blocks or {}).items():
            if sizes and sizes[0] > 1:
                scaling = f" with ε = {number(self.epsilon[name])}" if name in self.epsilon else ""
                words.append(f"{name} {list(sizes)}{scaling}")
        return words
