"""YAML, built from the parser's events: scalars stay text, no tag is obeyed, and aliases count at full size."""

from collections.abc import Iterator
from typing import Any

import yaml

from ..errors import InputError, printable, quoted
from .json_text import unique_keys
from .text import limit

MAX_BYTES = 4 << 20
MAX_DEPTH = 20
MAX_NODES = 2_000_000
PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "seq", "map"))}


def parse(text: str) -> Any:
    limit(len(text), MAX_BYTES)
    anchors: dict[str, tuple[Any, int]] = {}

    def build(event: Any, events: Iterator[Any], depth: int) -> tuple[Any, int]:
        """A value, and the number of nodes in it."""
        place = f"line {event.start_mark.line + 1}"
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"{place}: the alias {quoted(event.anchor)} refers to nothing before it")
            return anchors[event.anchor]
        if event.tag not in PLAIN_TAGS or depth > MAX_DEPTH:
            raise InputError(
                f"{place}: "
                + (
                    f"the nesting is past the limit of {MAX_DEPTH} levels"
                    if depth > MAX_DEPTH
                    else f"the tag {quoted(event.tag)} is not allowed"
                )
            )
        value: Any = []
        count = 1
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in ("", "~", "null") else event.value
        else:
            while not isinstance(child := next(events), yaml.CollectionEndEvent):
                item, size = build(child, events, depth + 1)
                value.append(item)
                if (count := count + size) > MAX_NODES:
                    raise InputError(
                        f"{place}: with its aliases written out, this is past the limit of {MAX_NODES} values"
                    )
            if isinstance(event, yaml.MappingStartEvent):
                if not all(isinstance(key, str) for key in value[::2]):
                    raise InputError(f"{place}: a key must be text")
                value = unique_keys(list(zip(value[::2], value[1::2], strict=True)))
        if event.anchor:
            anchors[event.anchor] = value, count
        return value, count

    try:
        events = iter(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
        documents = [build(event, events, 0)[0] for event in events if isinstance(event, yaml.NodeEvent)]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            (f"line {mark.line + 1}, column {mark.column + 1}: " if mark else "")
            + f"not valid YAML: {printable(getattr(error, 'problem', None) or getattr(error, 'reason', ''))}"
        ) from None
    documents = [document for document in documents if document is not None]
    if len(documents) != 1:
        raise InputError(f"there must be one YAML document, not {len(documents)}")
    return documents[0]
