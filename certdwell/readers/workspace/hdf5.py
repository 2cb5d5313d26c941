"""HDF5: MATLAB's version 7.3, which has every array transposed, and plain files as h5py writes them.

Links and datasets that point into other files are never followed.
"""

import functools
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np

from ...errors import InputError, InputWarning, missing_extra, quoted
from . import naming, saved
from .mat_strings import string_array
from .numpy_file import from_array
from .roles import kind_of_setting
from .values import Cell, Unread, opened

COST_OF_VALUE = 12  # opening a dataset takes about as long as reading so many values of an older .mat file
LARGEST_CHUNK = 256 << 20  # bytes; a chunk is unpacked whole
WIDEST_NUMBER = 32  # bytes
NUMBER_CLASSES = {"double", "single", "logical", "canonical empty"}
NUMBER_CLASSES |= {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}
OCTAVE_ADVICE = "this is one of Octave's own binary formats; save it again with -v7 or -text"


@contextmanager
def parse(file: BinaryIO, name: str) -> Iterator[tuple[dict[str, Any], bool]]:
    """The variables, and whether they follow MATLAB's conventions. Large ones can be loaded until the block ends."""
    try:
        import h5py
    except ImportError:
        raise missing_extra("an HDF5 or version 7.3 .mat file", "h5py", "mat73") from None
    has_banner = file.read(len("MATLAB")) == b"MATLAB"
    with saved.reporting_damage():
        root = h5py.File(file)
    with root:
        with saved.reporting_damage():
            reader = Reader(h5py, root)
            reader.matlab = has_banner or _is_by_columns(reader, name)
            variables = reader.members(root, 0)
        yield variables, reader.matlab


def _is_by_columns(reader: "Reader", name: str) -> bool:
    """Nothing in plain HDF5 says whether its writer stores arrays by rows or by columns."""
    nodes = [node for key in reader.names(reader.root) if (node := reader.child(reader.root, key)) is not None]
    if any("OCTAVE_NEW_FORMAT" in node.attrs for node in nodes):
        raise InputError(OCTAVE_ADVICE)
    if any("MATLAB_class" in node.attrs for node in nodes):
        return True
    by_columns = reader.root.userblock_size > 0 and not name.lower().endswith((".h5", ".hdf5", ".hdf"))
    ours, others = "h5py", "MATLAB's h5write or Julia"
    ours, others = (others, ours) if by_columns else (ours, others)
    message = (
        f"this is plain HDF5, and is read as {ours} writes it; if it comes from {others}, the modes are transposed"
    )
    warnings.warn(InputWarning(message), stacklevel=2)
    return bool(by_columns)


def _word(value: Any) -> str:
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


class Reader:
    def __init__(self, h5py: Any, root: Any) -> None:
        self.h5py, self.root = h5py, root
        self.matlab = False
        self.allowance = saved.Allowance(COST_OF_VALUE)
        self.is_in_objects = False

    def child(self, group: Any, name: str) -> Any:
        return group[name] if isinstance(group.get(name, getlink=True), self.h5py.HardLink) else None

    def names(self, group: Any) -> list[str]:
        """HDF5 lists a group alphabetically. MATLAB keeps the order of a structure's fields in an attribute."""
        if len(group) > saved.MOST_VARIABLES:
            raise InputError(f"a group is past the limit of {saved.MOST_VARIABLES} variables")
        names = [name for name in group if not name.startswith("#")]
        if "MATLAB_fields" not in group.attrs:
            is_family = len({naming.family_of(name) or name for name in names}) == 1
            return sorted(names, key=naming.number_of) if is_family else names
        fields = [b"".join(letters).decode("utf-8", "replace") for letters in group.attrs["MATLAB_fields"]]
        if sorted(fields) != sorted(names):
            raise ValueError("a structure does not hold the fields that it lists")
        return fields

    def members(self, group: Any, depth: int) -> dict[str, Any]:
        found = {name: self._value(self.child(group, name), depth) for name in self.names(group)}
        for name, value in self._settings_in_attributes(group).items():
            if name in found:
                raise InputError(f"{quoted(name)} is both a dataset and an attribute")
            found[name] = value
        return found

    def _settings_in_attributes(self, node: Any) -> dict[str, Any]:
        """With h5py it is usual to write file.attrs["time"] = "continuous"."""
        if self.matlab:
            return {}
        names = [name for name in node.attrs if kind_of_setting(name, "text")]
        return {name: _plain(np.asarray(node.attrs[name])) for name in names}

    def _value(self, node: Any, depth: int) -> Any:
        if node is None:
            return Unread("it is a link, which is not followed")
        if not isinstance(node, self.h5py.Group | self.h5py.Dataset):
            return Unread("it is a type, and holds no data", may_hold_modes=False)
        kind = _word(node.attrs.get("MATLAB_class", ""))
        if isinstance(node, self.h5py.Group):
            return self._group(node, kind, depth)
        if problem := _why_unreadable(node):
            return Unread(problem)
        for name, value in self._settings_in_attributes(node).items():
            if kind_of_setting(name, value):
                return Unread(f"its attribute {quoted(name)} would be ignored; put that on the file", shape=node.shape)
        return self._matlab_dataset(node, kind, depth) if self.matlab else _plain_dataset(node)

    def _group(self, group: Any, kind: str, depth: int) -> Any:
        if "MATLAB_sparse" in group.attrs:
            return self._sparse(group)
        if kind not in ("", "struct"):
            return saved.unread_object(kind)
        first: Any = self.child(group, next(iter(group))) if len(group) else None
        is_array = (
            isinstance(first, self.h5py.Dataset) and self._holds_references(first) and "MATLAB_class" not in first.attrs
        )
        if is_array and self.matlab:  # of structures: each field is an array of references, one for each element
            return self.allowance.container(
                first.size * len(group), depth, functools.partial(self._records, group, depth)
            )
        return self.allowance.container(len(group), depth, functools.partial(self.members, group, depth + 1))

    def _holds_references(self, node: Any) -> bool:
        return self.h5py.check_ref_dtype(node.dtype) is not None

    def _records(self, group: Any, depth: int) -> Any:
        fields = {name: self._part(group, name) for name in self.names(group)}
        if len({field.shape for field in fields.values()}) > 1:
            raise ValueError("the fields of a structure array differ in length")
        columns = [self._referred(field, depth) for field in fields.values()]
        return saved.structure_array([dict(zip(fields, items, strict=True)) for items in zip(*columns, strict=True)])

    def _referred(self, node: Any, depth: int) -> list[Any]:
        return [self._value(self.root[reference], depth + 1) for reference in node[()].ravel()]

    def _part(self, group: Any, name: str) -> Any:
        node = self.child(group, name)
        if not isinstance(node, self.h5py.Dataset) or _why_unreadable(node):
            raise ValueError(f"the part {name} cannot be read")
        return node

    def _sparse(self, group: Any) -> Any:
        """The attribute is the number of rows. A matrix of zeros has neither `ir` nor `data`."""
        shape = int(np.ravel(group.attrs["MATLAB_sparse"])[0]), self._part(group, "jc").size - 1

        def part(name: str) -> Any:
            if name not in group:
                return np.zeros(0)
            node = self._part(group, name)
            if node.size > 2 * math.prod(shape) + saved.SMALL_ARRAY or node.dtype.itemsize > WIDEST_NUMBER:
                raise ValueError("a sparse matrix has too many entries")
            return _numbers(node).ravel()

        def load() -> Any:
            return saved.from_columns(shape, part("ir"), part("jc"), part("data"))

        return saved.array(shape, load)

    def _matlab_dataset(self, node: Any, kind: str, depth: int) -> Any:
        shape = node.shape[::-1] if node.ndim >= 2 else (1, node.size)

        def numbers() -> Any:
            return _numbers(node).T.reshape(shape)

        def characters() -> Any:
            return saved.characters(numbers(), "utf-32-le" if node.dtype.itemsize == 4 else "utf-16-le")

        def cells() -> Any:
            return saved.cell_array(shape, self._referred(node, depth))

        if node.attrs.get("MATLAB_empty"):  # the dataset holds the shape
            return "" if kind == "char" else np.zeros((0, 0))
        if kind in ("", "cell") and self._holds_references(node):
            return self.allowance.container(node.size, depth, cells)
        if not _holds_numbers(node):
            return saved.unread_object(kind) if kind else _plain_dataset(node)
        if kind == "string" and not self.is_in_objects:
            return string_array(saved.array(shape, numbers), self._objects)
        if kind == "char":
            return saved.text(node.size, characters)
        return saved.array(shape, numbers) if kind in NUMBER_CLASSES or not kind else saved.unread_object(kind)

    @functools.cached_property
    def _objects(self) -> list[Any]:
        """The table that MATLAB's objects refer to."""
        group = self.child(self.root, "#subsystem#")
        if group is None:
            return []
        self.is_in_objects = True
        table = opened(self._matlab_dataset(self._part(group, "MCOS"), "cell", 0))
        self.is_in_objects = False
        return table if isinstance(table, Cell) else []


def _why_unreadable(node: Any) -> str | None:
    if node.external or node.is_virtual:
        return "its data are in another file, which is not opened"
    if node.shape is None:
        return "it holds no data"
    if math.prod(node.chunks or ()) * node.dtype.itemsize > LARGEST_CHUNK:
        return f"its chunks are past the limit of {LARGEST_CHUNK >> 20} MiB"
    return None


def _holds_numbers(node: Any) -> bool:
    return node.dtype.itemsize <= WIDEST_NUMBER and (node.dtype.kind in "biufc" or node.dtype.names == ("real", "imag"))


def _numbers(node: Any) -> Any:
    numbers = np.asarray(node[()])
    return saved.complex_array(numbers["real"], numbers["imag"]) if numbers.dtype.names else numbers


def _plain_dataset(node: Any) -> Any:
    def numbers() -> Any:
        return from_array(_numbers(node))

    def strings() -> Any:
        return _plain(np.asarray(node[()]))

    if _holds_numbers(node):
        return saved.array(node.shape, numbers)
    if node.dtype.kind in "SO":
        return saved.text(node.size * node.dtype.itemsize, strings)
    return Unread("it holds records, which are not read", may_hold_modes=False)


def _plain(array: Any) -> Any:
    """h5py gives text as bytes, or as objects."""
    if array.dtype.kind in "SO":
        if not all(isinstance(item, bytes | str) for item in array.flat):
            return Unread("it holds references or arrays of varying length, which are not read")
        array = np.array([_word(item) for item in array.flat], dtype=str).reshape(array.shape)
    return from_array(array)
