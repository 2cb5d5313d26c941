"""From users' files to a system. There is one module for each format."""

import os
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from ..errors import InputError, at, listed, quoted
from ..model.edges import SHAPES, read_edges
from ..model.system import SwitchedSystem, mode_names
from ..results.files import PathLike
from . import edge_file
from . import plain_graphs as dimacs
from .formats import Hints as Hints
from .formats import Problem, is_binary, read_problem, with_text_matrices
from .keys import RULES, SETTINGS, read_keys
from .text import decode, label, read_bytes


def load(
    *paths: PathLike,
    edges: Any = None,
    time: str | None = None,
    sample_time: Any = None,
    tolerance: Any = None,
    floats: str = "decimal",
    variables: str | Sequence[str] | None = None,
    mode_axis: str | None = None,
    encoding: str | None = None,
    stays: Any = None,
    resets: Any = None,
    automaton: Any = None,
    constraint: Any = None,
) -> SwitchedSystem:
    """Read a system from a problem file, a workspace, or one file for each mode. "-" is standard input.

    Parameters
    ----------
    edges, time, sample_time, tolerance, floats, stays, resets, automaton, constraint
        As for `SwitchedSystem`. They replace what the file says. `edges` may also name a file.
    variables : str or sequence of str, optional
        The variables of a .mat, .m or .npz file that hold the modes.
    mode_axis : {"first", "last"}, optional
        The axis of a 3-D array that counts the modes. By default last for MATLAB and first for NumPy.
    encoding : str, optional
        Of text that is neither Unicode nor Windows-1252.
    """
    if len(paths) == 1 and isinstance(paths[0], list | tuple):
        paths = tuple(paths[0])
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("load takes the names of one or more files")
    if mode_axis not in (None, "first", "last"):
        raise InputError(f"the mode axis must be 'first' or 'last', not {quoted(mode_axis)}")
    hints = Hints(split_variables(variables), mode_axis, encoding)
    return from_files(
        [(path, _content(path)) for path in paths],
        hints,
        edges=edges,
        time=time,
        sample_time=sample_time,
        tolerance=tolerance,
        floats=floats,
        stays=stays,
        resets=resets,
        automaton=automaton,
        constraint=constraint,
    )


def split_variables(variables: str | Sequence[str] | None) -> Sequence[str] | None:
    return [name.strip() for name in variables.split(",")] if isinstance(variables, str) else variables


def from_files(files: Sequence[tuple[PathLike, bytes]], hints: Hints, **settings: Any) -> SwitchedSystem:
    """The settings are those of `SwitchedSystem`; None leaves what the files say."""
    paths, problems = [path for path, _ in files], []
    for path, data in files:
        with at(label(path)):
            problems.append(read_problem(data, "A1" if path == "-" else str(path), hints))
    place = listed(map(label, paths), 4)
    with at(place):
        problem = problems[0] if len(paths) == 1 else _merged(paths, problems)
        names = mode_names(problem["modes"])
    if settings.get("edges") is not None:
        settings["edges"] = _edges_option(settings["edges"], names, hints.encoding)
    with at(place):
        return SwitchedSystem(**{**problem, **{key: value for key, value in settings.items() if value is not None}})


def read_graph_or_system(
    path: PathLike, hints: Hints | None = None, **settings: Any
) -> dimacs.PlainGraph | SwitchedSystem:
    data, hints = _content(path), hints or Hints()
    with at(label(path)):
        if not is_binary(data, str(path)) and dimacs.is_dimacs(text := decode(data, hints.encoding), str(path)):
            if any(value is not None for value in settings.values()):
                raise InputError("this is a plain graph, to which the options for systems do not apply")
            return dimacs.parse(text, label(path))
    return from_files([(path, data)], hints, **settings)


def read_matrices(path: PathLike, floats: str) -> SwitchedSystem:
    """Square matrices that are not modes, and so need no key to be under."""
    return from_files([(path, _content(path))], Hints(any_key=True), floats=floats)


def _content(path: PathLike) -> bytes:
    with at(label(path)):
        return read_bytes(path)


def as_system(source: Any) -> SwitchedSystem:
    if isinstance(source, SwitchedSystem):
        return source
    if isinstance(source, str | os.PathLike):
        return load(source)
    if isinstance(source, Mapping):
        return SwitchedSystem(**with_text_matrices(read_keys(source)))
    raise InputError(f"expected a SwitchedSystem, a file name or a problem, not {quoted(source)}")


def _merged(paths: Sequence[PathLike], problems: list[Problem]) -> Problem:
    """A file with one mode gives it the file's name."""
    merged: Problem = {"modes": {}}
    for path, problem in zip(paths, problems, strict=True):
        names, modes = mode_names(problem["modes"]), problem["modes"]
        matrices = modes.values() if isinstance(modes, Mapping) else modes
        for name, matrix in zip([PurePath(path).stem] if len(names) == 1 else names, matrices, strict=True):
            if name in merged["modes"]:
                raise InputError(f"two files give a mode named {quoted(name)}")
            merged["modes"][name] = matrix
        for key in SETTINGS + RULES:
            if key in problem and merged.setdefault(key, problem[key]) != problem[key]:
                raise InputError(f"the files disagree about {key}")
    return merged


def _edges_option(edges: Any, names: list[str], encoding: str | None) -> Any:
    is_file = isinstance(edges, os.PathLike) or (
        isinstance(edges, str) and edges not in SHAPES and os.path.isfile(edges)
    )
    with at(edges if is_file else "--edges"):
        if is_file:
            edges = edge_file.parse(decode(read_bytes(edges), encoding), names)
        elif isinstance(edges, str) and edges.lstrip().startswith("["):
            edges = (
                with_text_matrices({"modes": [edges]})["modes"][0]
                if "[" not in edges.lstrip()[1:]
                else edge_file.parse(edges, names)
            )
        following: dict[str, list[str]] = {}
        for i, j in read_edges(edges, names):
            following.setdefault(i, []).append(j)
        return following
