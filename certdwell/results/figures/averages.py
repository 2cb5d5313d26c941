"""The growth of cycles against their mean stay, with the line that none of them can pass."""

import math
from fractions import Fraction

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...errors import InputError
from ...model.moves.signals import Signal
from ...model.plant import Plant
from .. import wording
from ..facts import Facts
from ..witness import Witness
from .cycles import Cycle, Growth, sample_cycles, typical_stay
from .runs import count_stays, signal_of
from .style import BLUE, GREY, INK, RED, legend_below, show_logs_as_factors, time_unit
from .subject import Bound, Subject, log10

Point = tuple[float, float]  # a mean stay, and log10 of the growth in one stay

MARGIN = 0.06
REACH = 2.0  # of the horizontal axis, in average dwell times
LEAST_STEPS = 4
DIGITS, FLOAT_DIGITS, FLOAT_DECADES = 4, 15, 300
DEPTH = 1.6  # of the view at most, against the span of the line and the witness


def draw_averages(ax: Axes, subject: Subject) -> str:
    """Gives the caption."""
    plant, facts, line = subject.plant, subject.facts, subject.average_line()
    if not isinstance(facts, Facts) or (line is None and facts.average_witness is None):
        raise InputError("there is nothing to plot: the certificate says nothing about an average dwell time")
    goal = log10(facts.rate or 1)  # growth is shown against rate^t, so that 1 is always the border
    reach = _reach(plant, facts)
    witness = None if facts.average_witness is None else signal_of(plant, facts.average_witness)[0]
    points = _points(subject, witness, reach, goal)

    ax.axhline(0, color=INK, linewidth=0.8)
    entries: list[tuple[Artist, str]] = []
    if points:
        (dots,) = ax.plot(*zip(*points, strict=True), ".", color=GREY, markersize=3.5, alpha=0.6)
        entries.append((dots, "cycles computed for illustration"))
    heights = [0.0, max((height for _, height in points), default=0.0)]
    if line is not None:
        ends = [line.price, line.price + (line.rate - goal) * reach]
        (proved,) = ax.plot([0, reach], ends, color=BLUE, linewidth=1.6)
        entries.append((proved, f"proved: no cycle is above {_formula(line, goal)}"))
        heights += ends
    if facts.average_dwell_time is not None:
        border = ax.axvline(float(facts.average_dwell_time), color=BLUE, linestyle=":", linewidth=1.2)
        entries.append((border, f"proved: an average of {wording.number(facts.average_dwell_time)} is enough"))
    if witness is not None and facts.average_witness is not None and facts.average_lower_bound is not None:
        mean, height = _checked_point(witness, facts.average_witness, goal)
        (star,) = ax.plot([mean], [height], "*", color=RED, markersize=12, zorder=4)
        entries.append((star, f"the checked witness, with mean stay {wording.number(facts.average_lower_bound)}"))
        heights.append(height)

    span = (max(heights) - min(heights)) or 1.0
    against = "" if facts.rate is None else f", against {wording.number(facts.rate)}^t"
    bottom = max(max(heights) - DEPTH * span, min([*heights, *(height for _, height in points)]))
    ax.set(xlim=(0, reach), ylim=(bottom - MARGIN * span, max(heights) + MARGIN * span))
    ax.set(xlabel=f"mean stay ({time_unit(plant)})", ylabel=f"growth per stay{against}")
    show_logs_as_factors(ax)
    legend_below(ax, entries, columns=2)
    return _caption(plant, facts, line)


def _reach(plant: Plant, facts: Facts) -> float:
    times = [facts.average_dwell_time, facts.average_lower_bound]
    if facts.average_dwell_time is None:
        times += (facts.average_dwell_times or {}).values()
    reach = REACH * max(float(time or 0) for time in times)
    if not plant.continuous:
        return max(reach, LEAST_STEPS)
    return reach or LEAST_STEPS * float(typical_stay(plant, 0))


def _points(subject: Subject, witness: Signal | None, reach: float, goal: float) -> list[Point]:
    """Sampled cycles, and the bursts of which the witness is made."""
    plant = subject.plant
    favourites = [[plant.names.index(name) for name in subject.critical_cycle]] if subject.critical_cycle else []
    bursts: list[Cycle] = []
    if witness is not None:
        repeated = [block for block in witness.blocks if block.repeat > 1 or len(witness.blocks) == 1]
        bursts = [tuple((stay.mode, stay.time) for stay in block.stays) for block in repeated]
    favourites = [[mode for mode, _ in burst] for burst in bursts] + favourites
    growth, points = Growth(plant), []
    for cycle in bursts + sample_cycles(plant, reach, favourites):
        mean = float(Fraction(sum(time for _, time in cycle), len(cycle)))
        height = growth.per_period(cycle) / len(cycle) - goal * mean
        if math.isfinite(height) and mean <= reach:
            points.append((mean, height))
    return points


def _checked_point(signal: Signal, witness: Witness, goal: float) -> Point:
    stays = count_stays(signal)
    mean = float(Fraction(signal.period, stays))
    return mean, log10(witness.growth) / stays + (log10(witness.rate) - goal) * mean


def _formula(line: Bound, goal: float) -> str:
    return f"{_factor(line.price)} · {_factor(line.rate - goal)}^stay"


def _factor(log: float) -> str:
    """Rounded up to four digits, and near 1 to as many more as tell it from 1."""
    if abs(log) > FLOAT_DECADES:
        return f"10^({math.ceil(log)})"
    zeros = -math.floor(math.log10(abs(log))) if log else 0
    return wording.short(Fraction(10**log), up=True, digits=min(max(DIGITS, zeros + 2), FLOAT_DIGITS))


def _caption(plant: Plant, facts: Facts, line: Bound | None) -> str:
    sentences = ["A cycle above 1 shows that its mean stay is not enough as an average dwell time."]
    if line is not None:
        stated = facts.average_envelope or (facts.average_dwell_time is None and facts.average_envelope_by_mode)
        source = "the envelope's price and rate" if stated else "the credit of a switch and the least loss"
        by_mode = ", the largest of the modes'" if stated and isinstance(stated.rate, dict) else ""
        sentences.append(f"The line is checked: it is {source}{by_mode}.")
    if facts.average_witness is not None:
        sentences.append(
            "So is the star, which may mix bursts of switches with long stays." if line else "The star is checked."
        )
    centres = ", at the centres of the uncertain modes" if plant.vertices or plant.radii else ""
    sentences.append(f"The grey cycles are a sample, computed in floats{centres}, and prove nothing.")
    return " ".join(sentences)
