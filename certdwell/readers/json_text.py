"""JSON, with every number kept as the text that was written."""

import json
import re
from typing import Any

from ..errors import InputError, quoted

BARE_MINUS = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|[−–]')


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


def parse(text: str) -> Any:
    try:
        return json.loads(
            plain_minus(text), parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique_keys
        )
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the brackets are nested too deeply") from None
