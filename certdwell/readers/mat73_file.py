"""MATLAB's version 7.3 .mat files, which are HDF5 with every array transposed."""

import io
from typing import Any

from ..errors import InputError, missing_extra, printable
from ..model.system import MAX_ENTRIES
from .variables import Cell


def parse(data: bytes) -> dict[str, Any]:
    try:
        import h5py
    except ImportError:
        raise missing_extra("a version 7.3 .mat file", "h5py", "mat73") from None
    room = 2 * MAX_ENTRIES

    def members(group: Any, depth: int) -> dict[str, Any]:
        """Links and datasets that point into other files are never followed."""
        return {
            name: value(group[name], depth) if isinstance(group.get(name, getlink=True), h5py.HardLink) else None
            for name in group
            if not name.startswith("#")
        }

    def value(node: Any, depth: int) -> Any:
        nonlocal room
        kind = node.attrs.get("MATLAB_class", b"double")
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if (room := room - 100) < 0 or depth > 6 or "MATLAB_object_decode" in node.attrs:
            return None
        if isinstance(node, h5py.Group):
            return None if "MATLAB_sparse" in node.attrs else members(node, depth + 1)
        if node.external or node.is_virtual or node.size * max(16, node.dtype.itemsize) > 16 * min(room, MAX_ENTRIES):
            return None
        room -= node.size
        array = node[()].T
        if node.attrs.get("MATLAB_empty"):
            return Cell()
        if kind == "char":
            return "".join(map(chr, array.ravel()))
        if array.dtype.kind == "O":
            if array.ndim == 2 and min(array.shape) > 1:
                return Cell(Cell(value(file[x], depth + 1) for x in row) for row in array)
            return Cell(value(file[x], depth + 1) for x in array.ravel(order="F"))
        return array["real"] + 1j * array["imag"] if array.dtype.names else array

    try:
        with h5py.File(io.BytesIO(data)) as file:
            return members(file, 0)
    except Exception as error:  # HDF5 reports damage with many kinds of exception
        raise InputError(f"the file is damaged or cut short ({printable(str(error)[:100])})") from None
