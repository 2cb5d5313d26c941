"""Whether the routines that a script calls show that it works in continuous time."""

import re
from collections.abc import Iterable

CONTINUOUS = re.compile(r"ode(?:45|23(?:s|t|tb)?|113|15s|int)|lsode|solve_ivp|lyap|i?care|solve_continuous_\w+")
# After one of these, the modes may well be discrete although the plant is not.
DISCRETE = re.compile(
    r"c2d|expm|(?:cont2|to_)discrete|sample(?:_system)?|dl(?:yap|qr|sim|ti)|i?dare|solve_discrete_\w+"
)


def continuous_use(mentions: Iterable[tuple[int, str]]) -> str | None:
    """The first sign of it among the names in a script, each with its line, unless there is one of sampling too."""
    routines = [(line, name) for line, name in mentions if CONTINUOUS.fullmatch(name) or DISCRETE.fullmatch(name)]
    if not routines or any(DISCRETE.fullmatch(name) for _, name in routines):
        return None
    line, name = min(routines)
    return f"line {line}: {name} works in continuous time"
