"""How each mode's stays are cut into moves: the section "Plans" of docs/certificates.md."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ...numerics.decimals import round_down
from ..stays import Time, Window
from .dynamics import Dynamics
from .spans import LONGEST_TURN
from .uncertainty import CENTRE

MOST_LEGS = 300
BALL_LEGS = 30  # for a lead that has too many steps for corners
WIDEST_CORNER_TURN = 0.5  # radians; over a longer leg, one ball is the tighter cover
STIFF = 8.0  # the ratio of speeds from which a mode has fast parts and slow ones
SETTLING_LOSS = 0.3  # of the slow parts, by when the fast ones are gone
LEAST_STRIDE = 24  # steps; a mode that decays in fewer is left to single steps, which need only format 1
EULER_SHARE = 0.25  # of a leg, for the Euler step of an uncertain mode


@dataclass(frozen=True)
class Layout:
    """How coarse the graph is. No layout changes what is proved, only how easily."""

    name: str
    turn: float  # radians that a stride may take
    loss: float  # or the loss that it may take, if that is longer
    leg_turn: float  # radians from one corner of an uncertain mode to the next
    #: "limits" stays by the limit of short steps, and "signals" has only moves that signals really make.
    purpose: Literal["limits", "norms", "signals"] = "norms"
    most_states: float = 1200  # beyond which the states of a constraint share their norms


TEXTBOOK = Layout("a move for each step", 0.0, 0.0, 0.1, "limits")
STRIDES = Layout("short strides", 0.4, 0.0, 0.1, most_states=200)
REACHES = Layout("long strides", 0.4, 0.15, 0.1)
MANY_STATES = Layout("long strides, and many states", 0.4, 0.15, 0.025, most_states=16_000)
SIGNALS = Layout("real moves", 0.4, 0.5, 0.4, "signals", most_states=math.inf)


@dataclass(frozen=True)
class Plan:
    at_corners: bool
    legs: tuple[Time, ...]
    tail: Literal["none", "stride", "euler"]
    step: Time | None


def plan_stays(dynamics: Dynamics, window: Window, spare: float, layout: Layout, walk_tree: bool) -> Plan:
    """`spare` is the loss by which the mode's stays are short or long."""
    plant, longest = dynamics.plant, window[1]
    if dynamics.spread and not (walk_tree and layout.purpose == "limits"):
        return _in_legs(dynamics, window, layout)
    if longest is not None:
        return Plan(False, (), "none", None)
    if layout.purpose == "limits":
        return Plan(False, (), "euler", 0) if plant.continuous else Plan(False, (), "stride", 1)
    if not plant.continuous and spare * LEAST_STRIDE > layout.turn:
        return Plan(False, (), "stride", short_time(layout.loss / spare, False) if layout.purpose == "signals" else 1)
    speed = _lasting_speed(dynamics, spare)
    turn = min(max(layout.turn, layout.loss * speed / spare), LONGEST_TURN)
    return Plan(False, (), "stride", short_time(turn / speed, plant.continuous))


def _lasting_speed(dynamics: Dynamics, spare: float) -> float:
    """The speed of a stiff mode's slow parts. A stride over its fast parts is exact, and so costs nothing."""
    if dynamics.speed < STIFF * spare:
        return dynamics.speed
    time = float(short_time(SETTLING_LOSS / spare, dynamics.plant.continuous))
    lasting = max(dynamics.speed_after(dynamics.held(CENTRE, time)), spare)
    return lasting if dynamics.speed > STIFF * lasting else dynamics.speed


def plan_free_stays(dynamics: Dynamics, room: float, layout: Layout) -> Plan:
    """Stays that may be as short as they like. An Euler step of h costs a loss of about h speed^2 / 2."""
    if not dynamics.plant.continuous:
        return Plan(has_corners(dynamics), (), "stride", 1)
    step = 0 if layout.purpose == "limits" else short_time(min(room, dynamics.speed) / dynamics.speed**2 / 2, True)
    return Plan(has_corners(dynamics), (), "euler", step)


def has_corners(dynamics: Dynamics) -> bool:
    return dynamics.spread is not None and dynamics.spread.complete


def short_time(time: float, continuous: bool) -> Time:
    """A duration a little below this one, that is short to write."""
    return Fraction(round_down(time, 2)) if continuous else max(1, int(time))


def _in_legs(dynamics: Dynamics, window: Window, layout: Layout) -> Plan:
    """An uncertain mode has a state for each age, so that its matrix can change corner on the way."""
    plant, (shortest, longest) = dynamics.plant, window
    leg = short_time(layout.leg_turn / dynamics.speed, plant.continuous)
    lead = shortest - plant.least_dwell_time if longest is None else max(longest - leg, 0)
    legs = _even_legs(lead, min(math.ceil(lead / leg), MOST_LEGS), plant.continuous)
    turn = (max([leg, *legs]) - (not plant.generated)) * dynamics.speed
    at_corners = has_corners(dynamics) and turn <= WIDEST_CORNER_TURN
    if not at_corners and max(legs, default=leg) > leg and len(legs) > BALL_LEGS:
        legs = _even_legs(lead, BALL_LEGS, plant.continuous)
    if longest is not None:
        return Plan(at_corners, legs, "none", None)
    if not plant.continuous or layout.purpose == "signals":
        return Plan(at_corners, legs, "stride", leg)
    return Plan(at_corners, legs, "euler", 0 if layout.purpose == "limits" else short_time(EULER_SHARE * leg, True))


def _even_legs(lead: Time, count: int, continuous: bool) -> tuple[Time, ...]:
    if count == 0:
        return ()
    if continuous:
        short = Fraction(round_down(lead / Fraction(count), 4))
        return (lead - (count - 1) * short, *[short] * (count - 1))
    leg, longer = divmod(lead, count)
    return (leg + 1,) * int(longer) + (leg,) * (count - int(longer))
