"""From users' files to a system. There is one module for each format."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from ..errors import InputError, at, listed, quoted, suggestion
from ..model.edges import SHAPES, as_name, read_edges
from ..model.modes import mode_names
from ..model.system import SwitchedSystem, time_settled
from ..results.files import PathLike
from .formats import Hints as Hints
from .formats import Problem, is_binary, names_a_document, read_problem
from .keys import RULES, SETTINGS
from .objects import read_object
from .text import decode, label, read_bytes

if TYPE_CHECKING:
    from .plain_graphs import PlainGraph


class Reading(TypedDict, total=False):
    """The options for reading a problem, which `load` describes. None is the same as leaving one out."""

    edges: Any
    time: str | None
    sample_time: Any
    tolerance: Any
    floats: str | None
    stays: Mapping[Any, Any] | None
    resets: Mapping[Any, Any] | None
    automaton: Any
    constraint: Mapping[str, Any] | None
    variables: str | Sequence[str] | None
    mode_axis: str | None
    encoding: str | None


def load(
    *paths: Any,
    edges: Any = None,
    time: str | None = None,
    sample_time: Any = None,
    tolerance: Any = None,
    floats: str | None = "decimal",
    stays: Mapping[Any, Any] | None = None,
    resets: Mapping[Any, Any] | None = None,
    automaton: Any = None,
    constraint: Mapping[str, Any] | None = None,
    variables: str | Sequence[str] | None = None,
    mode_axis: str | None = None,
    encoding: str | None = None,
) -> SwitchedSystem:
    """Read a system from a problem file, a script, a workspace, or one file for each mode. "-" is standard input.

    In place of the files it takes one object: a problem dict, a list, array or dict of matrices, or a system.

    Parameters
    ----------
    edges, time, sample_time, tolerance, floats, stays, resets, automaton, constraint
        As for `SwitchedSystem`. They replace what the file says. `edges` may also name a file.
    variables : str or sequence of str, optional
        The variables of a script or workspace that hold the modes.
    mode_axis : {"first", "last"}, optional
        The axis of a 3-D array that counts the modes. By default last for MATLAB and first for NumPy.
    encoding : str, optional
        Of text that is neither Unicode nor Windows-1252.
    """
    if mode_axis not in (None, "first", "last"):
        raise InputError(f"the mode axis must be 'first' or 'last', not {quoted(mode_axis)}")
    hints = Hints(split_variables(variables), mode_axis, encoding)
    settings = {
        "edges": edges,
        "time": time,
        "sample_time": sample_time,
        "tolerance": tolerance,
        "floats": floats,
        "stays": stays,
        "resets": resets,
        "automaton": automaton,
        "constraint": constraint,
    }
    if files := _file_names(paths):
        return from_files([(path, _content(path)) for path in files], hints, **settings)
    if len(paths) != 1:
        raise InputError("load takes the names of one or more files, or one object such as a list of matrices")
    problem = read_object(paths[0], hints)
    if isinstance(paths[0], SwitchedSystem) and sample_time is None:
        problem = time_settled(problem)
    if _names_a_file(edges):
        settings["edges"] = _edges_option(edges, mode_names(problem["modes"]), encoding)
    return _system(problem, settings)


def as_system(source: Any, **reading: Unpack[Reading]) -> SwitchedSystem:
    """What every function that takes a problem does with it. A system with no options is returned as it is."""
    for keyword in reading:
        if keyword not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {keyword!r}{suggestion(keyword, Reading.__annotations__)}")
    if isinstance(source, SwitchedSystem) and all(value is None for value in reading.values()):
        return source
    return load(source, **reading)


def _file_names(sources: Sequence[Any]) -> Sequence[PathLike]:
    """The sources, if they name files one by one or in a list. Otherwise nothing."""
    if len(sources) == 1 and isinstance(sources[0], list | tuple):
        sources = sources[0]
        if any(isinstance(item, str) and _is_text_matrix(item) for item in sources):
            return ()
    return sources if all(isinstance(item, str | os.PathLike) for item in sources) else ()


def _is_text_matrix(text: str) -> bool:
    return text.lstrip().startswith("[") and not os.path.exists(text)


def _system(problem: Problem, settings: Mapping[str, Any]) -> SwitchedSystem:
    given = {key: value for key, value in settings.items() if value is not None}
    return SwitchedSystem(**{**problem, **given})


def split_variables(variables: str | Sequence[str] | None) -> Sequence[str] | None:
    return [name.strip() for name in variables.split(",")] if isinstance(variables, str) else variables


def from_files(files: Sequence[tuple[PathLike, bytes | Path]], hints: Hints, **settings: Any) -> SwitchedSystem:
    """The settings are those of `SwitchedSystem`; None leaves what the files say."""
    paths, problems = [path for path, _ in files], []
    hints = hints._replace(has_time_option=any(settings.get(key) is not None for key in ("time", "sample_time")))
    for path, data in files:
        with at(label(path)):
            problems.append(read_problem(data, "A1" if path == "-" else str(path), hints))
    place = listed(map(label, paths), 4)
    with at(place):
        problem = problems[0] if len(paths) == 1 else _merged(paths, problems)
        names = mode_names(problem["modes"])
    if "edges" in problem:
        problem["edges"] = _numbers_as_names(problem["edges"])
    if settings.get("edges") is not None:
        settings["edges"] = _edges_option(settings["edges"], names, hints.encoding)
    with at(place):
        return _system(problem, settings)


def read_graph_or_system(path: PathLike, hints: Hints | None = None, **settings: Any) -> "PlainGraph | SwitchedSystem":
    from . import plain_graphs

    data, hints = _content(path), hints or Hints()
    with at(label(path)):
        text = None if isinstance(data, Path) or is_binary(data, str(path)) else decode(data, hints.encoding)
        if text is not None and plain_graphs.is_plain_graph(text, str(path)):
            if any(value is not None for value in settings.values()):
                raise InputError("this is a plain graph, to which the options for systems do not apply")
            return plain_graphs.parse(text, label(path), hints.arc_weight, hints.arc_time)
    return from_files([(path, data)], hints, **settings)


def read_matrices(path: PathLike, floats: str) -> SwitchedSystem:
    """Square matrices that are not modes, and so need no key to be under."""
    return from_files([(path, _content(path))], Hints(any_key=True), floats=floats)


def _content(path: PathLike) -> bytes | Path:
    """A saved workspace is read in parts, since it may hold large logs."""
    with at(label(path)):
        if names_a_document(str(path)):
            return read_bytes(path)
        from .workspace import stays_on_disk

        return Path(path) if stays_on_disk(path) else read_bytes(path)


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


def _names_a_file(edges: Any) -> bool:
    return isinstance(edges, os.PathLike) or (isinstance(edges, str) and edges not in SHAPES and os.path.isfile(edges))


def _numbers_as_names(edges: Any) -> Any:
    """A file does not say whether it counts from 0 or from 1, so its numbers are never positions."""
    if isinstance(edges, dict):
        return {_as_text(source): _each_as_text(targets) for source, targets in edges.items()}
    return list(map(_each_as_text, edges)) if isinstance(edges, list) else edges


def _each_as_text(row: Any) -> Any:
    return list(map(_as_text, row)) if isinstance(row, list | tuple) else _as_text(row)


def _as_text(value: Any) -> Any:
    return as_name(value) if type(value) is int else value


def _edges_option(edges: Any, names: list[str], encoding: str | None) -> Any:
    is_file = _names_a_file(edges)
    with at(edges if is_file else "--edges"):
        if is_file or (isinstance(edges, str) and edges.lstrip().startswith("[")):
            from .edge_file import parse, read

            edges = read(read_bytes(edges), str(edges), names, encoding) if is_file else parse(edges, names)
        following: dict[str, list[str]] = {}
        for i, j in read_edges(edges, names):
            following.setdefault(i, []).append(j)
        return following
