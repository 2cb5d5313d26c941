"""What the names of variables suggest, by the customs of control engineering.

A name alone never makes a variable a mode. It only decides which of several square matrices step aside.
"""

import re
from collections.abc import Iterable

LAST_NUMBER = re.compile(r"(.*?)([0-9]{1,9})([^0-9]*)")
LONGEST_NAME = 200  # longer names are cut before a pattern is tried
SUFFIX = r"(?:[0-9_].*|(?:[a-z]{1,2}|bar|hat|inv|aug|tilde)[0-9_]*)?"
NO_WORD = r"(?!(?:On|Off|Up|Low?|Hit?|Hot|Ok|Bad|Run|Dry|Wet|Old|New|Big|Mid|Out)[0-9_]*$)"  # Low is no L with a suffix

STATE_MATRIX = re.compile(r"A(?![a-z]*(?:dj|mp|ngle|lpha|rea|ns))\w*")
DYNAMICS = re.compile(r"(?i)(?:phi|[cd]?sys|plant|mode(?!l_)|subsys|matrices)\w*")
AUXILIARY = re.compile(
    rf"{NO_WORD}[BCDIJKLOPQRSTUVWXYZ]{SUFFIX}"
    r"|ans|(?i:eye|ident|gamma|lambda|sigma|theta|omega|delta|prob|pi(?![a-z]))\w*"
)
OTHER_LETTER = re.compile(rf"{NO_WORD}[EFGHMN]{SUFFIX}")
GAIN = re.compile(rf"{NO_WORD}[KL]{SUFFIX}")
INPUT = re.compile(rf"{NO_WORD}B{SUFFIX}")
CLOSED_LOOP = re.compile(r"(?i).*(?:cl(?![a-z])|closed).*")
FINAL = re.compile(r"A_?#?|A_?#?_?(?:d|aug)_?#?|(?i:phi)\w*#?")
TEMPORARY = re.compile(r"A_?(?:[ijkmnpqst]|sig|sigma|cur|curr|current|now|active|mode|tmp|temp)?")
BASE = re.compile(r"A_?[cdop]?")
SMALL_LETTER = re.compile(r"[a-z]{1,2}[0-9_]*")


def _matches(pattern: re.Pattern[str], name: str) -> bool:
    return pattern.fullmatch(name[:LONGEST_NAME]) is not None


def is_state_matrix(name: str) -> bool:
    """A, A1, Acl, A_fault."""
    return _matches(STATE_MATRIX, name)


def is_dynamics(name: str) -> bool:
    """A state matrix, or Phi1, sys2, plants."""
    return is_state_matrix(name) or _matches(DYNAMICS, name)


def is_auxiliary(name: str) -> bool:
    """Inputs, gains, weights and Lyapunov matrices: B, K1, Qbar, P_2."""
    return _matches(AUXILIARY, name)


def is_other_letter(name: str) -> bool:
    """Letters that stand for modes as often as not: M1, F2, G."""
    return _matches(OTHER_LETTER, name)


def is_gain(name: str) -> bool:
    return _matches(GAIN, name)


def is_input(name: str) -> bool:
    return _matches(INPUT, name)


def is_closed_loop(name: str) -> bool:
    return _matches(CLOSED_LOOP, name)


def is_final(name: str) -> bool:
    """The customary names of what is built last from a plant: A1, Acl1, Ad1, Phi1."""
    return is_closed_loop(name) or _matches(FINAL, family_of(name) or name)


def is_temporary(name: str) -> bool:
    """What a simulation calls the mode of the moment: A, Ak, A_sigma."""
    return _matches(TEMPORARY, name)


def is_base(name: str) -> bool:
    """The one plant from which modes are built: A, Ac, Ad."""
    return _matches(BASE, name)


def is_small_letter(name: str) -> bool:
    """Times, states and counters: t, x0, dt."""
    return _matches(SMALL_LETTER, name)


def family_of(name: str) -> str | None:
    """The name with # for its number, as A# or A#cl, or None if it has no number."""
    match = LAST_NUMBER.fullmatch(name[:LONGEST_NAME])
    return f"{match[1]}#{match[3]}" if match else None


def number_of(name: str) -> int:
    match = LAST_NUMBER.fullmatch(name[:LONGEST_NAME])
    return int(match[2]) if match else -1


def families(names: Iterable[str]) -> dict[str, list[str]]:
    """The members of each numbered family, in the order of their numbers."""
    found: dict[str, list[str]] = {}
    for name in sorted(names, key=number_of):
        if family := family_of(name):
            found.setdefault(family, []).append(name)
    return found
