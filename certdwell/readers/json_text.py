"""JSON, with every number kept as the text that was written."""

import json
import re
from typing import Any

from ..errors import InputError, quoted

BARE_MINUS = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|[−–]')
TRAILING_COMMA = "a trailing comma, which JSON does not allow; delete it"
HABITS = (  # what follows the place of an error, and its likely cause
    (r",\s*[\]}]", TRAILING_COMMA),
    (r"//|/\*|#", "a comment, which JSON does not allow; use the key 'comment', or TOML or YAML"),
    (r"['‘’“”]", 'names and text need straight double quotes, as in "A1"'),
    (r"-?\.[0-9]", "a number needs a digit on each side of its point, as in 0.5"),
)


def plain_minus(text: str) -> str:
    """Turns the minus signs of word processors into hyphens, outside quoted strings."""
    return BARE_MINUS.sub(lambda match: match[1] or "-", text) if "−" in text or "–" in text else text


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice")
        found[key] = value
    return found


def _explained(error: json.JSONDecodeError) -> InputError:
    """Python points behind a trailing comma before version 3.13, and at it since."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if before.endswith(",") and rest.startswith(("]", "}")):
        error = json.JSONDecodeError(TRAILING_COMMA, error.doc, len(before) - 1)
    cause = next((cause for sign, cause in HABITS if re.match(sign, rest)), error.msg)
    return InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}")


def is_valid(text: str) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True


def parse(text: str) -> Any:
    try:
        return json.loads(
            plain_minus(text), parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique_keys
        )
    except json.JSONDecodeError as error:
        raise _explained(error) from None
    except RecursionError:
        raise InputError("the brackets are nested too deeply") from None
