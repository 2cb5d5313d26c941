"""What a problem is, and what each claim about it says, in words. Every value here has been checked."""

from fractions import Fraction
from typing import Any

from . import words
from .problem import Problem
from .signals import Block, Signal
from .strict import number

MEAN_BITS = 32  # of a signal's mean stay, as it is shown


def subject(problem: Problem) -> str:
    time = "continuous-time" if problem.continuous else "discrete-time" if problem.sample_time is None else "sampled"
    features = {
        "uncertain entries": any(any(row) for rows in problem.radii.values() for row in rows),
        "polytopic modes": problem.vertices,
        "windows": problem.windows,
        "resets": problem.resets,
    }
    present = words.joined([feature for feature, is_present in features.items() if is_present])
    if problem.constraint is not None:
        mode, at_most, in_any = problem.constraint
        switching = f"mode {words.mode(mode)} in at most {at_most} of any {in_any} steps"
    elif problem.triples is not None:
        switching = f"an automaton of {words.counted(len(problem.triples), 'transition', 'transitions')}"
    else:
        switching = words.counted(len(problem.switches), "switch", "switches")
    kind = f"A {time} system with {present}" if present else f"A {time} system"
    return f"{kind}: {words.counted(len(problem.modes), 'mode', 'modes')}, dimension {problem.dimension}, {switching}."


def bounded_by(envelope: Any) -> str:
    overshoot, rate = words.factor(envelope["overshoot"], up=True), words.power(envelope["rate"], up=True)
    return f"|x(t)| <= {overshoot} * {rate} * |x(0)|"


def minimum_dwell_time(problem: Problem, claim: Any) -> str:
    stable = f"is stable, with {bounded_by(claim['decay'])}."
    if problem.has_automaton:
        return f"Every signal that the automaton allows {stable}"
    if len(problem.windows) == len(problem.modes):
        return f"Every signal that keeps to the windows {stable}"
    where = " for the modes without a window" if problem.windows else ""
    dwell_time = words.times(claim["dwell_time"], up=True)
    return f"Minimum dwell time {dwell_time} is enough{where}: every admissible signal {stable}"


def growth_rate(problem: Problem, claim: Any) -> str:
    if problem.has_automaton:
        signals = "that the automaton allows"
    elif len(problem.windows) == len(problem.modes):
        signals = "that keeps to the windows"
    else:
        signals = f"with minimum dwell time {words.times(claim['dwell_time'], up=True)}"
        if problem.windows:
            signals = f"that keeps to the windows, {signals} in the other modes,"
    rate = words.bound(claim["envelope"]["rate"], up=True)
    return f"The worst growth rate is at most {rate}: every signal {signals} has {bounded_by(claim['envelope'])}."


def longest_stay(problem: Problem, claim: Any) -> str:
    length = "of any length" if claim["longest"] is None else f"of up to {words.bound(claim['longest'], up=False)}"
    if claim["mode"] in problem.windows:
        length += ", and no shorter than its window allows,"
    return (
        f"Stays in mode {words.mode(claim['mode'])} {length} are safe: "
        f"every admissible signal is stable, with {bounded_by(claim['decay'])}."
    )


def average_dwell_time(problem: Problem, claim: Any) -> str:
    sentence = (
        f"Average dwell time {words.times(claim['average_dwell_time'], up=True)} is enough: "
        f"every admissible signal decays at least like {words.power(claim['rate'], up=True)}."
    )
    if "envelope" not in claim:
        return sentence
    envelope = claim["envelope"]
    factors = [words.factor(envelope["overshoot"], up=True)]
    factors += powers(envelope["price"], "switches", "switches out of")
    factors += powers(envelope["rate"], "t", "time in")
    signals = "Every signal that keeps to the windows" if problem.windows else "Every signal"
    return f"{sentence} {signals} has |x(t)| <= {' * '.join(factors)} * |x(0)|."


def powers(value: Any, exponent: str, exponent_by_mode: str) -> list[str]:
    if type(value) is not dict:
        return [words.power(value, True, exponent)]
    return [words.power(value[mode], True, f"({exponent_by_mode} {words.mode(mode)})") for mode in sorted(value)]


def cycle_ratio(problem: Problem, claim: Any, norms: str = "the stored norms") -> str:
    lower, upper = words.bound(claim["lower"], up=False), words.bound(claim["upper"], up=True)
    if problem.resets and number(claim["lower"], "the lower end") == 0:  # then a cycle's gains may sum to less than 0
        return f"The maximum cycle ratio of {norms} is at most {upper}."
    return (
        f"The maximum cycle ratio of {norms} is from {lower} to {upper}, "
        f"and the cycle {words.cycle(claim['cycle'])} reaches the lower end."
    )


def periodic_signal(claim: Any, signal: Signal) -> str:
    stays, rate = claim["signal"], claim["rate"]
    period = words.listed([f"{words.mode(mode)} for {words.about(time)}" for mode, time in stays])
    facts = f"repeating {period} grows at least {words.bound(claim['growth'], up=False)} times per period"
    goal = "stability"
    if number(rate, "the rate") != 1:
        goal = f"decay rate {words.bound(rate, up=False)}"
        facts += f" against {words.power(rate, up=False)}"
    if claim["offsets"]:
        facts += ", at the stored member of the box"
    if not signal.is_switching:
        return f"No dwell time gives {goal}, because of mode {words.mode(stays[0][0])} alone: {facts}."
    times = [stay.time for stay in signal.stays()]
    shortest = words.bound(stays[times.index(min(times))][1], up=False)
    mean = mean_stay(signal)
    return f"Minimum dwell time {shortest} is not enough for {goal}, and nor is average dwell time {mean}: {facts}."


def mean_stay(signal: Signal) -> str:
    count = sum(repeat * len(stays) for repeat, stays in signal.blocks)
    return words.rounded(Fraction(signal.period(), count), up=False, bits=MEAN_BITS)


def growing_signal(problem: Problem, claim: Any, signal: Signal) -> str:
    rate, unbounded = number(claim["rate"], "the rate"), claim["unbounded"]
    kind = "A signal that the automaton allows" if problem.has_automaton else "A signal"
    if problem.windows:
        kind += " that keeps to the windows"
    if unbounded in problem.windows and problem.windows[unbounded].most is not None:
        kind += f", but for the upper end of mode {words.mode(unbounded)},"
    verdict = "is not stable" if rate == 1 else f"has a growth rate of at least {words.bound(claim['rate'], up=False)}"
    if signal.is_switching:
        action = f"repeating {words.listed([block_in_words(block) for block in signal.blocks])}"
    else:
        (stay,) = signal.stays()
        action = f"staying in mode {words.mode(stay.mode)} for ever, with the period {words.time(stay.time)},"
    facts = f"{action} grows at least {words.bound(claim['growth'], up=False)} times per period"
    if rate != 1:
        facts += f" against {words.power(claim['rate'], up=False)}"
    if any(index is not None for _, index in signal.members()):
        facts += ", at the stored members of the modes"
    sentence = f"{kind} {verdict}: {facts}."
    if problem.has_automaton or not signal.is_switching:
        return sentence
    return f"{sentence} Its stays last {lengths_of_stays(problem, signal, unbounded)}."


def block_in_words(block: Block) -> str:
    stays = words.listed([f"{words.mode(stay.mode)} for {words.time(stay.time)}" for stay in block.stays])
    return stays if block.repeat == 1 else f"({stays}) {block.repeat} times"


def lengths_of_stays(problem: Problem, signal: Signal, unbounded: str | None) -> str:
    lengths = []
    if free := [stay.time for stay in signal.stays() if stay.mode not in problem.windows]:
        where = " in the modes without a window" if problem.windows else ""
        lengths.append(f"at least {words.rounded(min(free), up=False)}{where}")
    lengths.append(f"at least {mean_stay(signal)} on average")
    if unbounded is not None:
        longest = max((stay.time for stay in signal.stays() if stay.mode == unbounded), default=0)
        lengths.append(f"at most {words.rounded(longest, up=True)} in mode {words.mode(unbounded)}")
    return words.joined(lengths)
