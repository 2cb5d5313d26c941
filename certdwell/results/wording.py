"""Facts in words: the answer first, in the user's own mode names."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from ..numerics import decimals
from .facts import Decay, Facts, Time, Witness


def number(value: Time) -> str:
    return str(value) if isinstance(value, int) else decimals.text(value)


def duration(value: Time) -> str:
    return f"{value} step{'s' * (value != 1)}" if isinstance(value, int) else number(value)


def short(value: Decimal | Fraction, up: bool, digits: int = 10) -> str:
    return decimals.text((decimals.round_up if up else decimals.round_down)(Fraction(value), digits))


def by_mode(times: Mapping[str, Time]) -> str:
    return ", ".join(f"{name} = {number(time)}" for name, time in times.items())


def loop(modes: Sequence[str], most: int = 16) -> str:
    shown = [*modes, modes[0]] if len(modes) <= most else [*modes[:most], f"… ({len(modes)} in all)"]
    return " → ".join(shown)


def signal(witness: Witness, rate: Decimal | None = None, most: int = 16) -> str:
    stays = [f"{mode}×{number(time)}" for mode, time in witness.stays[:most]]
    path = " → ".join(stays) + (f" → … ({len(witness.stays)} stays)" if len(witness.stays) > most else "")
    if witness.growth == 1:
        return f"{path} never decays"
    return f"{path} grows {number(witness.growth)} times per period" + (f" against {number(rate)}^t" if rate else "")


def envelope(decay: Decay) -> str:
    return f"every admissible signal has ‖x(t)‖ ≤ {number(decay.overshoot)} · {number(decay.rate)}^t · ‖x(0)‖"


def member(witness: Witness) -> list[str]:
    return [
        f"  with {name} = [{'; '.join(' '.join(row) for row in rows)}]" for name, rows in (witness.member or {}).items()
    ]


def headline(facts: Facts) -> str:
    goal = f" for decay rate {number(facts.rate)}" if facts.rate else ""
    if facts.unstable_mode is not None:
        return f"No dwell time exists{goal}: mode {facts.unstable_mode} is {'too slow' if facts.rate else 'not stable'}"
    if facts.dwell_time is not None:
        return f"Minimum dwell time{goal}: " + (
            f"{duration(facts.dwell_time)} (optimal)"
            if facts.optimal
            else f"at most {duration(facts.dwell_time)}"
            + (
                f", and {'at least' if isinstance(facts.lower_bound, int) else 'more than'} {number(facts.lower_bound)}"
                if facts.witness and facts.lower_bound
                else ""
            )
        )
    if facts.dwell_times:
        return f"Minimum dwell times{goal} that are enough: {by_mode(facts.dwell_times)}"
    return f"No minimum dwell time{goal} was proved to be enough"


def details(facts: Facts, bound: str = "Graph bound") -> list[str]:
    """The lines under the headline."""
    sides = []
    if facts.dwell_time is not None and facts.decay:
        sides.append((f"{number(facts.dwell_time)} is enough", envelope(facts.decay)))
    if facts.witness:
        shortest = min(time for _, time in facts.witness.stays)
        sides.append(
            (
                "staying in it" if facts.unstable_mode else f"{number(shortest)} is not{' enough' * (not sides)}",
                signal(facts.witness, facts.rate),
            )
        )
    width = max((len(label) for label, _ in sides), default=0)
    lines = [f"  {label:<{width}}   {text}" for label, text in sides] + (member(facts.witness) if facts.witness else [])
    if facts.dwell_times and facts.dwell_time is not None:
        lines.append(f"Minimum dwell time per mode: {by_mode(facts.dwell_times)}")
    if facts.average_dwell_time is not None:
        lines.append(
            "Average dwell time: "
            + (f"{number(facts.average_dwell_time)} is enough" if facts.average_dwell_time else "any will do")
        )
    if facts.average_dwell_times and any(facts.average_dwell_times.values()):
        lines.append(f"Average dwell time per mode: {by_mode(facts.average_dwell_times)}")
    if facts.cycle_ratio and facts.critical_cycle:
        low, high = short(facts.cycle_ratio.lower, up=False), short(facts.cycle_ratio.upper, up=True)
        narrow = Fraction(facts.cycle_ratio.upper) - Fraction(facts.cycle_ratio.lower) < Fraction(high) / 10**9
        ratio = f"{low}…" if narrow and low == short(facts.cycle_ratio.upper, up=False) else f"from {low} to {high}"
        steps = isinstance(facts.lower_bound, int) and not facts.rate
        lines.append(
            f"{bound}: {f'{duration(int(facts.cycle_ratio.upper) + 1)}, ' * steps}cycle ratio {ratio} "
            f"on {loop(facts.critical_cycle)}"
        )
    return lines


def table(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Plain columns: the first to the left, the rest to the right."""
    widths = [max(map(len, column)) for column in zip(heads, *rows, strict=True)]
    return [
        "  "
        + "  ".join(
            cell.rjust(width) if k else cell.ljust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in (heads, *rows)
    ]
