"""Polytopic modes: any matrix of the convex hull of some vertices."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..checker.expressions import parse_entry
from ..errors import InputError, at, listed
from . import entries
from .matrices import MAX_ENTRIES, Matrix, bounded_list, is_uncertain, read_matrix

KEY = "vertices"
MAX_VERTICES = 1000


def given_vertices(mode: Any) -> list[Any]:
    """The matrices that a mode lists, unread. A plain mode is its own single vertex."""
    if not isinstance(mode, Mapping):
        return [mode]
    keys = [str(key)[:100] for key in mode]
    if [key.strip().lower() for key in keys] != [KEY]:
        raise InputError(f'expected a matrix or {{"{KEY}": [M1, M2]}}, not an object with the keys [{listed(keys)}]')
    (value,) = mode.values()
    vertices = bounded_list(value, MAX_VERTICES, KEY)
    if not vertices:
        raise InputError("there are no vertices")
    return vertices


def read_vertices(given: Sequence[Any], floats: str) -> tuple[Matrix, ...]:
    if len(given) == 1:
        return (read_matrix(given[0], floats),)
    vertices: list[Matrix] = []
    for number, value in enumerate(given, 1):
        with at(f"vertex {number}"):
            vertex = read_matrix(value, floats)
            if vertices and len(vertex) != len(vertices[0]):
                raise InputError(f"its dimension is {len(vertex)}, but that of vertex 1 is {len(vertices[0])}")
            if is_uncertain(vertex):
                raise InputError("the entries of a vertex must be certain; list both ends of a +- as vertices")
        if len(given) * len(vertex) ** 2 > MAX_ENTRIES:
            raise InputError(f"the vertices are past the limit of {MAX_ENTRIES} entries in all")
        vertices.append(vertex)
    return tuple(vertices)


def centre(vertices: Sequence[Matrix]) -> Matrix:
    """The exact mean of the vertices, which is one member of their hull."""
    if len(vertices) == 1:
        return vertices[0]
    indices = range(len(vertices[0]))
    with at("the mean of the vertices"):
        return tuple(tuple(_mean([vertex[i][j] for vertex in vertices]) for j in indices) for i in indices)


def _mean(texts: Sequence[str]) -> str:
    """Rationals are added up and equal terms are gathered, so that the text stays short."""
    if len(set(texts)) == 1:
        return texts[0]
    rational = Fraction(0)
    counts: dict[str, int] = {}
    for text in texts:
        tree, _ = parse_entry(text)
        if isinstance(tree, tuple):
            counts[text] = counts.get(text, 0) + 1
        else:
            rational += tree
    if not counts:
        return entries.entry(rational / len(texts))
    terms = [f"({text})" if count == 1 else f"{count}*({text})" for text, count in counts.items()]
    if rational:
        terms.append(f"({entries.entry(rational)})")
    return entries.entry(f"({'+'.join(terms)})/{len(texts)}")
