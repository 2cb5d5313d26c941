"""The summary's row for one problem. Every bound in it is read off the checked certificate."""

from typing import Any

from ...errors import printable
from ...model.system import SwitchedSystem
from ...readers import options
from ...readers.dwell_times import read_dwell_times
from ...results import wording
from ...results.encoding import Json
from ...results.facts import dwell_bracket, dwell_outcome, read_facts, with_time_for_each_mode
from ...results.growth import growth_outcome, read_growth
from ...results.longest import is_closed, longest_outcome, read_longest
from ...results.outcome import Outcome
from ...results.quantities import plain, within_gap
from ...results.question import AnyFacts
from .questions import Question

Row = dict[str, Any]
COLUMNS = (
    "id",
    "status",
    "dwell_time",
    "lower_bound",
    "optimal",
    "average_dwell_time",
    "cycle_ratio",
    "rate",
    "overshoot",
    "dwell_times",
    "seconds",
    "certificate",
    "message",
    "command",
    "closed",
    "average_lower_bound",
    "lower",
    "upper",
    "stable",
    "mode",
    "longest_stay",
    "upper_bound",
    "every_length_safe",
)
#: From the worst to the best.
EXIT_STATUSES = {"failed": 4, "bad input": 2, "undecided": 3, "no dwell time": 1, "no safe stay": 1, "proved": 0}
ERRORS = ("bad input", "failed")
WARNING = "warning: "  # begins a message if something in the problem was assumed or left out


def bare_row(name: str, status: str, message: str) -> Row:
    return {**dict.fromkeys(COLUMNS), "id": name, "status": status, "message": printable(message)}


def read_row(name: str, question: Question, system: SwitchedSystem, document: Json, notes: str) -> Row:
    read = {"certify": _certify_cells, "rate": _rate_cells, "longest": _longest_cells}[question.command]
    facts, outcome, cells = read(question, system, document)
    if outcome is Outcome.DISPROVED:
        status = "no safe stay" if question.command == "longest" else "no dwell time"
        row = bare_row(name, status, wording.headline(facts))
    else:
        row = bare_row(name, "proved" if outcome is Outcome.PROVED else "undecided", notes)
    return {**row, **plain(cells), "command": question.command}


def _certify_cells(question: Question, system: SwitchedSystem, document: Json) -> tuple[AnyFacts, Outcome, Row]:
    given = question.options
    average, rate = bool(given.get("average")), options.read_rate(given.get("rate"))
    facts = read_facts(document, infer=given.get("method", "exact") == "exact", rate=rate, average=average)
    if given.get("mode_dependent"):
        facts = with_time_for_each_mode(facts)
    gap = options.read_gap(given.get("gap")) or options.default_gap(average)
    cells = {
        **_cells(facts, "dwell_time", "lower_bound", "optimal", "average_dwell_time", "average_lower_bound"),
        **(vars(facts.decay) if facts.decay else {}),
        "cycle_ratio": wording.short(facts.cycle_ratio.upper, up=True) if facts.cycle_ratio else None,
        "dwell_times": wording.by_mode(facts.dwell_times) if facts.dwell_times else None,
        "closed": within_gap(*dwell_bracket(facts, average), gap),
    }
    return facts, dwell_outcome(facts, average), cells


def _rate_cells(question: Question, system: SwitchedSystem, document: Json) -> tuple[AnyFacts, Outcome, Row]:
    facts = read_growth(document, read_dwell_times(system, question.options.get("dwell_time")).to_json())
    gap = options.read_gap(question.options.get("gap")) or options.DEFAULT_GAP
    cells = {
        **_cells(facts, "lower", "upper", "stable"),
        **(vars(facts.envelope) if facts.envelope else {}),
        "closed": within_gap(facts.lower, facts.upper, gap),
    }
    return facts, growth_outcome(facts), cells


def _longest_cells(question: Question, system: SwitchedSystem, document: Json) -> tuple[AnyFacts, Outcome, Row]:
    facts = read_longest(document, options.read_held_mode(system, question.options["mode"]))
    gap = options.read_gap(question.options.get("gap")) or options.DEFAULT_GAP
    cells = {
        **_cells(facts, "mode", "longest_stay", "upper_bound", "optimal", "every_length_safe"),
        **(vars(facts.decay) if facts.decay else {}),
        "closed": is_closed(facts, gap),
    }
    return facts, longest_outcome(facts), cells


def _cells(facts: AnyFacts, *keys: str) -> Row:
    return {key: getattr(facts, key) for key in keys}
