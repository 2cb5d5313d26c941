"""Matrices whose names say that they play another role than the one they were given.

A reset or a graph that is taken for a mode, or a gain that is left out, makes it another system.
"""

import re
from collections.abc import Collection
from typing import Any

from ...errors import InputError, listed, quoted, warn
from . import naming
from .choice import Variables, is_collection, is_square
from .values import History, Unread

NO_MODE = re.compile(
    r"(?i)adjacency|lyapunov|probabilit|covariance|(?:reset|jump|gain|weight(?:ing)?|cost)[ _-]?ma(?:p|tri)"
)
HARDLY_A_MODE = re.compile(r"(?i:(?<![a-z])(?:reset|jump|vertex)(?![a-z]))|->|→|^(?:Pi|Lambda)$")
SUMMARY = re.compile(r"(?i)(?:grand )?(?:totals?|sum|mean|average)")  # the last row of a spreadsheet
FEEDBACK = re.compile(r"K_?(?:[0-9]+|[a-z])?")
DESCRIPTOR = re.compile(r"E_?[0-9]*")
RESET = re.compile(r"[JR]_?[0-9]_?[0-9]|(?i:jump|reset|impulse)\w*")


def check_modes(names: Collection[str]) -> None:
    """Of matrices that are modes only because they are there, and not because the user said so."""
    strangers = [name for name in names if NO_MODE.search(name)]
    if 0 < len(strangers) < len(names):
        raise InputError(
            f"{quoted(strangers[0])} would be taken for a mode, but is named like something else; "
            "take it out, or say which are the modes with --variables"
        )
    doubtful = [name for name in names if HARDLY_A_MODE.search(name) or SUMMARY.fullmatch(name)]
    families = [members for members in naming.families(names).values() if len(members) > 1]
    if len(families) > 1 and all(naming.is_state_matrix(members[0]) for members in families):
        doubtful += families[-1]  # such as the delayed terms Ad1, Ad2
    if doubtful and len(names) > 1:
        warn(f"all the matrices are taken for modes, and so {listed(doubtful)} too; --variables names others")


def check_unused(unused: Variables, modes: Collection[str], settings: Collection[str], history: History) -> None:
    """Of the variables of a script that went into neither the modes nor the settings."""
    used = {source for name in (*modes, *settings) for source in history.sources.get(name, ())}
    left_out = {name: value for name, value in unused.items() if name not in used}
    gains = [name for name in left_out if FEEDBACK.fullmatch(name)]
    if gains and any(map(naming.is_input, left_out)) and not any(map(naming.is_gain, used)):
        warn(f"the modes hold no feedback from {listed(gains)}; for the closed loop, assign it, as in Acl1 = A1 - B*K")
    results = {name for name in left_out if any(source in modes for source in history.sources.get(name, ()))}
    squares = [name for name, value in left_out.items() if name not in results and _is_given(value)]
    if descriptors := list(filter(DESCRIPTOR.fullmatch, squares)):
        warn(f"the modes are read without {listed(descriptors)}, so this is no descriptor system")
    if resets := list(filter(RESET.fullmatch, squares)):
        warn(f"no switch resets the state by {listed(resets)}; resets belong in the variable resets")


def _is_given(value: Any) -> bool:
    return not isinstance(value, Unread) and (is_square(value) or is_collection(value))
