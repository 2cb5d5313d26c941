"""From a parsed document (JSON, TOML, YAML, or a dict in Python) to a problem."""

import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, at, quoted
from .keys import KEYS, REMARKS, normal_key, read_keys

Problem = dict[str, Any]
GRAPH_NAMES = ("edges", "edge", "adjacency", "adj", "adjacency_matrix")
SUSPECT = re.compile(r"[0-9][-−–/][0-9]+[-−–/]|[x×·*] ?10|10 ?[-−–]")  # a quick sieve for `refuse_lookalike`


def read_document(document: Any) -> Problem:
    problem = read_keys(document)
    if isinstance(problem.get("modes"), Mapping):
        _refuse_misplaced_keys(problem)
    return with_text_matrices(problem)


def _refuse_misplaced_keys(problem: Problem) -> None:
    """In TOML every key below [modes] belongs to it, and in YAML one indentation too many has the same effect."""
    for name, value in problem["modes"].items():
        key = normal_key(name)
        is_graph = key in GRAPH_NAMES and "edges" not in problem
        is_mode = isinstance(value, list) or (isinstance(value, Mapping) and "vertices" in value) or _is_text(value)
        if is_graph or (key in KEYS + REMARKS and not is_mode):
            raise InputError(
                f'the key {quoted(name)} is inside "modes", where it would be taken for a mode; '
                "move it to the top level (in TOML, above the line [modes])"
            )


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and value.lstrip().startswith("[")


def with_text_matrices(problem: Problem) -> Problem:
    """In any format, a matrix may be a string such as "[0.5 1; 0 0.5]"."""
    problem = dict(problem)
    for key, what in (("modes", "mode"), ("resets", "reset")):
        if key in problem:
            problem[key] = _each_matrix(problem[key], what)
    return problem


def _each_matrix(values: Any, what: str) -> Any:
    if isinstance(values, dict):
        return {name: _matrix(value, f"{what} {str(name)[:100]}") for name, value in values.items()}
    if isinstance(values, list):
        return [_matrix(value, f"{what} {k}") for k, value in enumerate(values, 1)]
    return values


def _matrix(value: Any, place: str) -> Any:
    with at(place):
        if _is_text(value):
            from .matlab import parse_matrix

            return parse_matrix(value)
        if isinstance(value, dict):
            return {
                key: _each_matrix(item, "vertex") if normal_key(key) == "vertices" else item
                for key, item in value.items()
            }
        if isinstance(value, list):
            _refuse_lookalikes(value)
        return value


def _refuse_lookalikes(rows: list[Any]) -> None:
    for i, row in enumerate(rows, 1):
        for j, cell in enumerate(row if isinstance(row, list) else (), 1):
            if isinstance(cell, str) and len(cell) < 100 and SUSPECT.search(cell):
                from .tables.cells import refuse_lookalike

                with at(f"row {i}, column {j}"):
                    refuse_lookalike(cell)
