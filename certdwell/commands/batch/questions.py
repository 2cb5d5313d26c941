"""What is asked of each problem in a batch: a command, and the options that it takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import InputError, quoted, suggestion
from ...readers import options

TAKEN = {
    "certify": ("method", "precision", "time_limit", "rate", "mode_dependent", "average", "gap"),
    "rate": ("dwell_time", "time_limit", "gap"),
    "longest": ("mode", "time_limit", "gap"),
}
SWITCHES = ("mode_dependent", "average")  # flags that take no value
NUMBERS = {"precision": int, "time_limit": float}


@dataclass(frozen=True)
class Question:
    command: str
    options: Mapping[str, Any]


def read_command(command: Any) -> str:
    if not isinstance(command, str) or command not in TAKEN:
        raise InputError(f"the command {quoted(command)} is unknown{suggestion(str(command), TAKEN)}")
    return command


def check_options(given: Mapping[str, Any]) -> None:
    """Refuses at once what would be wrong for every problem."""
    options.read_precision(given.get("precision", options.DEFAULT_PRECISION))
    options.read_time_limit(given.get("time_limit"))
    options.read_rate(given.get("rate"))
    options.read_gap(given.get("gap"))
    options.require_method_to_fit(options.read_method(given.get("method", "exact")), "average" in given, None)


def question_of(line: Mapping[str, Any], command: str | None, given: Mapping[str, Any]) -> Question:
    """The batch's command and options replace those of the line. A line's flags go only with its own command."""
    own = read_command(line["command"]) if "command" in line else None
    chosen = command or own or "certify"
    flags = _read_flags(chosen, line.get("flags", [])) if own in (None, chosen) else {}
    return Question(chosen, flags | {key: given[key] for key in TAKEN[chosen] if key in given})


def require_all_taken(given: Mapping[str, Any], questions: Sequence[Question]) -> None:
    commands = sorted({question.command for question in questions})
    for key in given:
        if commands and not any(key in TAKEN[command] for command in commands):
            raise InputError(f"{_flag(key)} does not apply to {' or '.join(commands)}; see --command")


def _read_flags(command: str, flags: Any) -> dict[str, Any]:
    if not isinstance(flags, list) or not all(isinstance(word, str) for word in flags):
        raise InputError('"flags" must be a list of words, such as ["--mode", "miss"]')
    keys = {_flag(key): key for key in TAKEN[command]}
    found: dict[str, Any] = {}
    words = iter(flags)
    for word in words:
        flag, equals, attached = word.partition("=")
        if flag not in keys:
            raise InputError(f"{command} takes no flag {quoted(flag)} in a batch{suggestion(flag, keys)}")
        key = keys[flag]
        if key in SWITCHES and equals:
            raise InputError(f"the flag {flag} takes no value")
        found[key] = True if key in SWITCHES else _read_value(key, attached if equals else next(words, None))
    return found


def _read_value(key: str, text: str | None) -> Any:
    if text is None:
        raise InputError(f"the flag {_flag(key)} needs a value")
    try:
        return NUMBERS.get(key, str)(text)
    except ValueError:
        raise InputError(f"the flag {_flag(key)} needs a number, not {quoted(text)}") from None


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")
