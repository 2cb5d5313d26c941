"""A witness in words."""

from ..witness import Block, Matrix, Piece, Witness, is_uncertain
from .layout import MAX_SHOWN, number

MAX_SHOWN_PIECES = 6
MAX_SHOWN_MEMBERS = 8


def period(witness: Witness) -> str:
    """One period, such as (A1×2 → A2×3)×40 → A1×57. Members that change are numbered: A1×3 [#1×2, #2×1]."""
    parts, room = [], MAX_SHOWN
    for block in witness.blocks:
        if room <= 0:
            parts.append("…")
            break
        path = _path(block, room, with_pieces=witness.member is None)
        parts.append(path if block.repeat == 1 else f"({path})×{block.repeat}")
        room -= len(block.stays)
    text = " → ".join(parts)
    if sum(len(block.stays) for block in witness.blocks) <= MAX_SHOWN:
        return text
    return f"{text} ({sum(block.repeat * len(block.stays) for block in witness.blocks)} stays)"


def signal(witness: Witness) -> str:
    """The period and its growth."""
    if witness.growth > 1:
        against = "" if witness.rate == 1 else f" against {number(witness.rate)}^t"
        return f"{period(witness)} grows {number(witness.growth)} times per period{against}"
    if witness.rate == 1:
        return f"{period(witness)} never decays"
    verb = "grows at least like" if witness.rate > 1 else "decays no faster than"
    return f"{period(witness)} {verb} {number(witness.rate)}^t"


def member(witness: Witness) -> list[str]:
    """The lines that give the matrices of uncertain modes for which the witness grows."""
    if witness.member is not None:
        modes = witness.problem["modes"]
        named = [(name, matrix) for name, matrix in witness.member.items() if is_uncertain(modes[name])]
    else:
        named = [(f"{name} #{index + 1}", witness.members[name][index]) for name, index in _used_members(witness)]
    lines = [f"  with {name} = {_matrix(matrix)}" for name, matrix in named[:MAX_SHOWN_MEMBERS]]
    if len(named) > MAX_SHOWN_MEMBERS:
        lines.append(f"  and {len(named) - MAX_SHOWN_MEMBERS} more matrices, which are in the certificate")
    return lines


def _path(block: Block, room: int, with_pieces: bool) -> str:
    words = []
    for (mode, time), pieces in zip(block.stays[:room], block.pieces, strict=False):
        inside = f" [{_pieces(pieces)}]" if pieces and with_pieces else ""
        words.append(f"{mode}×{number(time)}{inside}")
    if len(block.stays) > room:
        words.append("…")
    return " → ".join(words)


def _pieces(pieces: tuple[Piece, ...]) -> str:
    if len(pieces) == 1:
        return f"#{pieces[0][0] + 1}"
    words = [f"#{index + 1}×{number(time)}" for index, time in pieces[:MAX_SHOWN_PIECES]]
    return ", ".join([*words, "…"] if len(pieces) > MAX_SHOWN_PIECES else words)


def _used_members(witness: Witness) -> list[tuple[str, int]]:
    used = set()
    for block in witness.blocks:
        for (mode, _), pieces in zip(block.stays, block.pieces, strict=True):
            used |= {(mode, index) for index, _ in pieces or ()}
    return sorted(used)


def _matrix(matrix: Matrix) -> str:
    return "[" + "; ".join(" ".join(row) for row in matrix) + "]"
