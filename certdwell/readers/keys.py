"""The keys of a problem file, whatever its format."""

import difflib
import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, quoted, suggestion

SETTINGS = ("edges", "time", "sample_time")
RULES = ("stays", "resets", "automaton", "constraint")  # these hold structures, and not a word or a matrix
KEYS = ("modes", *SETTINGS, *RULES)
REMARKS = ("name", "title", "description", "source", "comment")


def normal_key(key: Any) -> str:
    text = re.sub(r"[\s-]+", "_", str(key).strip().lower())
    return {"sampletime": "sample_time"}.get(text, text)


def near_miss(name: str) -> str | None:
    """The setting that a variable's name seems to be a misspelling of."""
    key = normal_key(name)[:100]
    return next(
        (
            setting
            for setting in SETTINGS
            if key != setting
            and (sorted(key) == sorted(setting) or difflib.SequenceMatcher(None, key, setting).ratio() >= 0.8)
        ),
        None,
    )


def _is_matrix_named_as_a_mode(key: Any, value: Any) -> bool:
    return isinstance(value, list) and not difflib.get_close_matches(normal_key(key)[:100], KEYS, cutoff=0.8)


def read_keys(document: Any) -> dict[str, Any]:
    """The problem in a parsed document. That may also be a row of a batch, or a certificate."""
    if not isinstance(document, Mapping):
        raise InputError(f'expected an object with the key "modes", not {quoted(document)}')
    found: dict[str, Any] = {}
    for key, value in document.items():
        if normal_key(key) in found:
            raise InputError(f"the key {quoted(key)} appears twice")
        found[normal_key(key)] = value
    if isinstance(found.get("problem"), Mapping) and "modes" not in found:
        for key in found:
            if key in SETTINGS + RULES or near_miss(key):
                raise InputError(f'the key {quoted(key)} would be ignored beside "problem"; it belongs inside')
        return read_keys({key: value for key, value in found["problem"].items() if normal_key(key) != "problem"})
    for key in document:
        if normal_key(key) not in KEYS + REMARKS:
            close = near_miss(str(key))
            if "modes" not in found and close is None and _is_matrix_named_as_a_mode(key, document[key]):
                raise InputError(f'the key {quoted(key)} is unknown; matrices belong under the key "modes"')
            raise InputError(f"the key {quoted(key)} is unknown" + suggestion(close or normal_key(key), KEYS))
    if "modes" not in found:
        raise InputError('the key "modes" is missing')
    return {key: value for key, value in found.items() if key in KEYS and value is not None}
