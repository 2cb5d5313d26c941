"""The colours, labels and axes that the figures share."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from ...model.plant import Plant

BLUE, RED, GREY, INK, PALE = "#1f63b0", "#c8372d", "#8a919b", "#1d232b", "#e3e7ec"
MODE_COLOURS = (BLUE, "#e07b00", "#1d8a5b", "#a04bb0", "#00949e", "#8a6b2a", "#d1508f", "#555555")
#: Users' names are shown as they are, and never read as mathematics or TeX.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
SMALL_TYPE = 8
POINTS_PER_INCH = 72
LEGEND_LETTER, LEGEND_HANDLE = 0.5, 4  # their widths, in units of the type's size
PRACTICALLY_INFINITE, PRACTICALLY_ZERO = 1e40, 1e-30
PLAIN_DECADES = 3  # numbers up to this far from 1 are written without an exponent
TICKS = 6


def shortened(name: str, width: int = 14) -> str:
    """Names often differ only at the end, so the middle goes."""
    tail = (width - 1) // 2
    return name if len(name) <= width else f"{name[: width - 1 - tail]}…{name[-tail:]}"


def rough(number: str | Fraction) -> str:
    value = Fraction(number)
    if abs(value) >= PRACTICALLY_INFINITE:
        return "∞" if value > 0 else "−∞"
    return "0" if abs(value) < PRACTICALLY_ZERO else f"{float(value):.3g}".replace("-", "−")


def time_unit(plant: Plant) -> str:
    if plant.sampled:
        return f"steps of {plant.sample_time:g} s"
    return "time" if plant.continuous else "steps"


def legend(ax: Axes, entries: Sequence[tuple[Artist, str]], **placing: Any) -> None:
    """The labels are set afterwards, since matplotlib drops those that begin with an underscore."""
    box = ax.legend(
        [handle for handle, _ in entries], ["-"] * len(entries), frameon=False, fontsize=SMALL_TYPE, **placing
    )
    for text, (_, label) in zip(box.get_texts(), entries, strict=True):
        text.set(text=label, **LITERAL)


def legend_below(ax: Axes, entries: Sequence[tuple[Artist, str]], columns: int) -> None:
    """Clear of the axis label, if there is one, and in as many of the columns as the axes have room for."""
    gap = 4.2 if ax.axison else 0.2  # in units of the type's size
    widths = sorted((LEGEND_LETTER * len(label) + LEGEND_HANDLE for _, label in entries), reverse=True)
    while columns > 1 and SMALL_TYPE * sum(widths[:columns]) > size_in_points(ax)[0]:
        columns -= 1
    legend(ax, entries, loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=gap, ncols=columns)


def size_in_points(ax: Axes) -> tuple[float, float]:
    """The width and height of the axes, before a layout adjusts them."""
    room = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return POINTS_PER_INCH * room.width / ax.figure.dpi, POINTS_PER_INCH * room.height / ax.figure.dpi


def show_logs_as_factors(ax: Axes) -> None:
    """The data are logarithms to base 10, since the factors themselves may be beyond floats."""
    ax.yaxis.set_major_locator(_RoundFactors())
    ax.yaxis.set_major_formatter(FuncFormatter(_factor))
    ax.grid(axis="y", color=PALE)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


class _RoundFactors(Locator):
    """Powers of ten, or round numbers if few decades are in view."""

    def __call__(self) -> Sequence[float]:
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (0.0, 1.0)
        if high - low > PLAIN_DECADES or max(-low, high) > 2 * PLAIN_DECADES:
            return list(MaxNLocator(TICKS, integer=True).tick_values(low, high))
        if high - low > 1:
            decades = range(math.floor(low), math.ceil(high) + 1)
            return [decade + math.log10(digit) for decade in decades for digit in (1, 2, 5)]
        return [math.log10(x) for x in MaxNLocator(TICKS, steps=[1, 2, 5]).tick_values(10**low, 10**high) if x > 0]


def _factor(log: float, _: object) -> str:
    if abs(log) > PLAIN_DECADES and log == round(log):
        return f"1e{log:g}" if abs(log) < 10**6 else f"10^({log:g})"
    return f"{10**log:.8g}" if abs(log) <= 2 * PLAIN_DECADES else f"10^{log:g}"
