"""The periodic signals that a checked certificate shows to grow."""

import re
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..model.entries import PLUS_MINUS
from ..numerics import decimals
from .encoding import Json
from .quantities import Time, read_time, real

if TYPE_CHECKING:
    from .unrolling import Unrolled

Matrix = tuple[tuple[str, ...], ...]
Stay = tuple[str, Time]
Piece = tuple[int, Time]  # a member's index, and how long it is in force
MAX_LISTED_STAYS = 100_000
MAX_LISTED_DIGITS = 5_000_000  # of their times together
# A short file can ask for very many sums. Those that would take thousands of digits are left as expressions.
MAX_SUMMED_LENGTH = 1000
FAR_FROM_ONE = re.compile(r"[eE][-+]?0*[1-9][0-9]{3}")


@dataclass(frozen=True)
class Block:
    """Some stays, gone through `repeat` times."""

    repeat: int
    stays: tuple[Stay, ...]
    #: For each stay, the members that follow one another in it. None stands for the mode's centre.
    pieces: tuple[tuple[Piece, ...] | None, ...]


@dataclass(frozen=True)
class Witness:
    """A periodic signal that grows by at least `growth` per period, against `rate`^t.

    Attributes
    ----------
    stays : tuple of (mode, time)
        One period, written out. None if it has more than 100,000 stays, or their times over five million digits.
    growth, rate : Decimal
        The period's matrix has a spectral radius of at least growth * rate^period.
    member : mapping or None
        With uncertain modes, the matrix of each for which the signal grows. None if they change with time.
    blocks : tuple
        The period with its repeats. Each block has `repeat`, `stays`, and for each stay its `pieces`: pairs of an
        index into `members` and a time, or None for the centre of the mode.
    members : mapping
        The matrices that the pieces name, by mode.
    switches : bool
        False if the signal stays in one mode for ever. Otherwise each stay ends in a switch, with its reset.
    """

    stays: tuple[Stay, ...] | None
    growth: Decimal
    member: Mapping[str, Matrix] | None = field(hash=False)
    rate: Decimal
    blocks: tuple[Block, ...]
    members: Mapping[str, tuple[Matrix, ...]] = field(hash=False)
    switches: bool
    problem: Json = field(repr=False, hash=False)

    def arrays(self, periods: int = 1, step: float | None = None) -> "Unrolled":
        """The signal in floats, to simulate: `times`, `modes` and `matrices`, as numpy arrays.

        From `times[k]` to `times[k + 1]` the mode is `modes[k]`, and x becomes `matrices[k] @ x`, which includes
        the reset if a stay ends there. In discrete time there is an entry for each step. In continuous time there
        is one for each stay or piece, cut into equal parts no longer than `step` if that is given.
        """
        from .unrolling import unroll

        return unroll(self, periods, step)


@dataclass(frozen=True)
class Signal:
    """A claim that a signal grows, in exact numbers, from which bounds are taken."""

    problem: Json
    claim: Json  # in the form of a growing-signal

    @property
    def rate(self) -> Fraction:
        return Fraction(self.claim["rate"])

    @property
    def switches(self) -> bool:
        return bool(self.claim["closing"] == "switch")

    @property
    def unbounded(self) -> str | None:
        """The mode whose window the signal may overstay."""
        mode: str | None = self.claim["unbounded"]
        return mode

    def stays(self) -> Iterator[tuple[str, Fraction, int]]:
        """The mode and length of each stay that is written, and how often it comes in a period."""
        for block in self.claim["blocks"]:
            for mode, length in block["stays"]:
                yield mode, _total(length), block["repeat"]

    def lengths_in(self, modes: Container[str]) -> list[Fraction]:
        return [length for mode, length, _ in self.stays() if mode in modes]

    def mean_stay(self) -> Fraction:
        period = sum(length * repeat for _, length, repeat in self.stays())
        return Fraction(period, sum(repeat for _, _, repeat in self.stays()))

    def refutes(self, rate: Fraction) -> bool:
        """Whether it rules out stability, for rate 1, or else every envelope with this rate."""
        if self.rate == rate < 1:
            return Fraction(self.claim["growth"]) > 1
        return self.rate >= rate

    def obeys(self, dwell: Mapping[str, Fraction | int]) -> bool:
        """Whether it keeps to the problem's windows and to these minimum dwell times."""
        if self.unbounded is not None:
            return False
        return not self.switches or all(length >= dwell.get(mode, 0) for mode, length, _ in self.stays())

    def witness(self) -> Witness:
        blocks = tuple(_read_block(block) for block in self.claim["blocks"])
        members = self._members({mode for mode, _, _ in self.stays()})
        return Witness(
            stays=tuple(stay for block in blocks for stay in block.stays * block.repeat)
            if _can_be_listed(blocks)
            else None,
            growth=real(self.claim["growth"], up=False),
            member=_constant_members(self.problem, blocks, members),
            rate=real(self.claim["rate"], up=False),
            blocks=blocks,
            members=members,
            switches=self.switches,
            problem=self.problem,
        )

    def _members(self, used: set[str]) -> dict[str, tuple[Matrix, ...]]:
        members = {}
        for name, mode in self.problem["modes"].items():
            if name in used and isinstance(mode, dict):
                members[name] = tuple(tuple(map(tuple, vertex)) for vertex in mode["vertices"])
            elif name in used and name in self.claim["members"]:
                members[name] = tuple(_moved(centre(mode), offsets) for offsets in self.claim["members"][name])
        return members


def read_signals(document: Json) -> list[Signal]:
    signals = []
    for claim in document["claims"]:
        if claim["kind"] == "growing-signal":
            signals.append(Signal(document["problem"], claim))
        elif claim["kind"] == "periodic-signal":
            signals.append(Signal(document["problem"], _as_growing_signal(claim)))
    return signals


def centre(mode: Any) -> Matrix:
    """The centre of a box, or the mean of a polytope's vertices, as exact text."""
    if not isinstance(mode, dict):
        return tuple(tuple(entry.partition(PLUS_MINUS)[0] for entry in row) for row in mode)
    rows_of_vertices = zip(*mode["vertices"], strict=True)
    return tuple(tuple(_mean(entries) for entries in zip(*rows, strict=True)) for rows in rows_of_vertices)


def is_uncertain(mode: Any) -> bool:
    return isinstance(mode, dict) or any(PLUS_MINUS in entry for row in mode for entry in row)


def _as_growing_signal(claim: Json) -> Json:
    offsets = claim["offsets"]
    stays = [[mode, [[0, time]] if mode in offsets else time] for mode, time in claim["signal"]]
    return {
        "blocks": [{"repeat": 1, "stays": stays}],
        "closing": "stay" if len(stays) == 1 else "switch",
        "members": {mode: [rows] for mode, rows in offsets.items()},
        "unbounded": None,
        "growth": claim["growth"],
        "rate": claim["rate"],
    }


def _total(length: Any) -> Fraction:
    """The length of a stay, which is written as a duration or as pieces."""
    if isinstance(length, list):
        return sum((Fraction(time) for _, time in length), Fraction(0))
    return Fraction(length)


def _read_block(block: Json) -> Block:
    stays: list[Stay] = []
    pieces: list[tuple[Piece, ...] | None] = []
    for mode, length in block["stays"]:
        if isinstance(length, list):
            in_steps = isinstance(length[0][1], int)
            stays.append((mode, int(_total(length)) if in_steps else real(_total(length), up=False)))
            pieces.append(tuple((index, read_time(time, up=False)) for index, time in length))
        else:
            stays.append((mode, read_time(length, up=False)))
            pieces.append(None)
    return Block(block["repeat"], tuple(stays), tuple(pieces))


def _can_be_listed(blocks: tuple[Block, ...]) -> bool:
    count = sum(block.repeat * len(block.stays) for block in blocks)
    digits = sum(block.repeat * len(str(time)) for block in blocks for _, time in block.stays)
    return count <= MAX_LISTED_STAYS and digits <= MAX_LISTED_DIGITS


def _constant_members(
    problem: Json, blocks: tuple[Block, ...], members: Mapping[str, tuple[Matrix, ...]]
) -> dict[str, Matrix] | None:
    """The one matrix of each mode in the signal, if the problem is uncertain and no mode's matrix changes."""
    if not any(is_uncertain(mode) for mode in problem["modes"].values()):
        return None
    used: dict[str, set[int | None]] = {}
    for block in blocks:
        for (mode, _), pieces in zip(block.stays, block.pieces, strict=True):
            used.setdefault(mode, set()).update([None] if pieces is None else [index for index, _ in pieces])
    constant = {}
    for mode, (index, *others) in used.items():
        if others:
            return None
        constant[mode] = centre(problem["modes"][mode]) if index is None else members[mode][index]
    return constant


def _moved(matrix: Matrix, offsets: list[list[str]]) -> Matrix:
    return tuple(tuple(map(_sum, row, shifts)) for row, shifts in zip(matrix, offsets, strict=True))


def _sum(entry: str, offset: str) -> str:
    with suppress(ValueError):  # an expression
        if len(entry) <= MAX_SUMMED_LENGTH and not FAR_FROM_ONE.search(f"{entry} {offset}"):
            return decimals.text(Fraction(entry) + Fraction(offset))
    return f"{entry}+({offset})"


def _mean(entries: tuple[str, ...]) -> str:
    try:
        return decimals.text(sum(map(Fraction, entries), Fraction(0)) / len(entries))
    except ValueError:  # an expression
        return "(" + "+".join(f"({entry})" for entry in entries) + f")/{len(entries)}"
