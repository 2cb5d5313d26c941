"""The result of `certify`, and what all results have in common."""

import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ..errors import InputError
from ..model.system import SwitchedSystem
from . import wording
from .encoding import Json
from .facts import Facts, plain
from .files import PathLike, write_atomically


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Prints as text, shows in a notebook, and converts to the JSON of the command line."""

    #: The text that the checker accepted, or None if nothing was proved.
    certificate: str | None = field(default=None, repr=False)

    def to_json(self) -> Json:
        return dict(plain(self))

    def save(self, path: PathLike) -> None:
        """Write the certificate, whole or not at all."""
        if self.certificate is None:
            raise InputError("there is no certificate to save, because nothing was proved")
        write_atomically(path, self.certificate)

    def _repr_html_(self) -> str:
        first, _, rest = str(self).partition("\n")
        return f"<div><strong>{html.escape(first)}</strong><pre>{html.escape(rest)}</pre></div>"


@dataclass(frozen=True, kw_only=True)
class Result(Answer, Facts):
    """What `certify` proved. docs/commands.md describes each field."""

    method: str
    jordan_blocks: Mapping[str, tuple[int, ...] | None] | None
    epsilon: Mapping[str, Decimal]
    bauer_ratio: Decimal | None
    notes: tuple[str, ...]
    system: SwitchedSystem = field(repr=False)

    def __str__(self) -> str:
        label = {"scaled": "Scaled bound", "bauer": "Perron-scaled bound"}.get(self.method, "Jordan bound")
        lines = [wording.headline(self), *wording.details(self, label)]
        if self.bauer_ratio is not None:
            lines.append(f"Bauer's ratio: {wording.number(self.bauer_ratio)}")
        defective = [
            f"{name} {list(sizes)}"
            + (f" with ε = {wording.number(self.epsilon[name])}" if name in self.epsilon else "")
            for name, sizes in (self.jordan_blocks or {}).items()
            if sizes and sizes[0] > 1
        ]
        if defective:
            lines.append(f"Jordan blocks: {', '.join(defective[:8])}{', …' * (len(defective) > 8)}")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])
