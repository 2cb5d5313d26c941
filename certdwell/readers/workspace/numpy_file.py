"""NumPy's .npy and .npz. Headers are read first, so that no pickle is loaded and no large array that is not needed."""

import functools
import math
import re
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.lib import format as npy

from ...errors import InputError, quoted
from . import saved
from .roles import kind_of_setting
from .values import Cell, Loader, Unread

Opener = Callable[[], AbstractContextManager[IO[bytes]]]
BYTES_PER_CHARACTER = 4
SPARSE_PARTS = {"format", "shape", "data"}  # of a file of scipy.sparse.save_npz


def parse_array(file: BinaryIO) -> dict[str, Any]:
    return {"ans": _value(lambda: nullcontext(file))}


def parse_archive(file: BinaryIO) -> dict[str, Any]:
    archive = zipfile.ZipFile(file)  # it owns no resource: the file is the caller's
    if not all(name.endswith(".npy") for name in archive.namelist()):
        raise InputError("this archive is not an .npz file, which holds only .npy arrays")
    arrays = saved.variables(
        (member.filename.removesuffix(".npy"), _value(functools.partial(archive.open, member)))
        for member in archive.infolist()
    )
    if arrays.keys() >= SPARSE_PARTS and isinstance(arrays["format"], str):
        return {"ans": _sparse(arrays)}
    return _nested(arrays)


def _value(open_array: Opener) -> Any:
    with open_array() as file:
        version = npy.read_magic(file)
        shape, _, dtype = (npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0)(file)

    def load() -> Any:
        with open_array() as file:
            file.seek(0)
            array = npy.read_array(file, allow_pickle=False)
            if file.read(1):
                raise InputError("more follows the first array; save several arrays with numpy.savez")
        return from_array(array)

    if dtype.hasobject:
        return Unread("the array holds pickled objects, which are never loaded; save a plain M x N x N array")
    if dtype.kind in "biufc":
        return saved.array(shape, load)
    if dtype.kind in "US" or dtype.names:
        return saved.text(math.prod(shape) * max(1, dtype.itemsize // BYTES_PER_CHARACTER), load)
    return Unread(f"it is an array of {dtype.name}, and not of numbers", may_hold_modes=False)


def from_array(array: Any) -> Any:
    """Text becomes a string or a Cell of them, unless it is a matrix of entries. Records become structures."""
    if array.dtype.names:
        records = [{name: from_array(np.asarray(record[name])) for name in array.dtype.names} for record in array.flat]
        return saved.structure_array(records)
    if array.dtype.kind == "S":
        array = np.char.decode(array, "utf-8", "replace")
    if array.dtype.kind == "U":
        return str(array) if array.ndim == 0 else Cell(array.tolist()) if array.ndim == 1 else array
    return array.reshape(1, 1) if array.ndim == 0 else array


def _nested(arrays: dict[str, Any]) -> dict[str, Any]:
    """An archive is flat, so the names stays/fault and A1.vertices stand for fields of structures."""
    root: dict[str, Any] = {}
    for name, value in arrays.items():
        *parents, last = _path(name)
        structure = root
        for parent in parents:
            structure = structure.setdefault(parent, {})
            if not isinstance(structure, dict):
                raise InputError(f"{quoted(parent)} is both an array and a group of arrays")
        if last in structure:
            raise InputError(f"{quoted(last)} is both an array and a group of arrays")
        structure[last] = value
    return root


def _path(name: str) -> list[str]:
    """A dot separates only beside a key, since a mode may well be named A0.5."""
    head, dot, tail = name.partition(".")
    if dot and (head == "modes" or kind_of_setting(head, "text")):
        name = f"{head}/{tail}"
    path = re.sub(r"\.(?=vertices$)", "/", name).split("/")
    if len(path) > saved.MOST_DEPTH:
        raise InputError(f"{quoted(name)} is nested past the limit of {saved.MOST_DEPTH} levels")
    return path


def _sparse(parts: dict[str, Any]) -> Any:
    def load() -> Any:
        arrays = Loader()(parts)
        if layout == "coo":
            rows, columns = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
            return saved.from_triples(shape, np.ravel(rows), np.ravel(columns), np.ravel(arrays["data"]))
        by_columns = np.ravel(arrays["indices"]), arrays["indptr"], np.ravel(arrays["data"])
        return (
            saved.from_columns(shape, *by_columns)
            if layout == "csc"
            else saved.from_columns(shape[::-1], *by_columns).T
        )

    layout, shape = parts["format"], tuple(map(int, parts["shape"]))
    if layout not in ("csr", "csc", "coo") or len(shape) != 2:
        return Unread(f"it is a sparse array in the layout {quoted(layout)}; save a matrix as csr, csc or coo")
    return saved.array(shape, load)
