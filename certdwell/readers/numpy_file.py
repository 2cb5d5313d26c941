"""NumPy's .npy and .npz. Headers are read first, so that no pickle is loaded and no huge array allocated."""

import io
import math
import tokenize
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ..checker.strict import MAX_MODES
from ..errors import InputError, at, printable
from ..model.system import MAX_ENTRIES
from .variables import Cell

DAMAGE = (
    ValueError,
    EOFError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    tokenize.TokenError,
    zipfile.BadZipFile,
    zlib.error,
)


def parse(data: bytes) -> dict[str, Any]:
    try:
        if not data.startswith(b"PK"):
            return {"ans": _array(io.BytesIO(data), MAX_ENTRIES)}
        variables, room = {}, 2 * MAX_ENTRIES
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if (
                not all(name.endswith(".npy") for name in archive.namelist())
                or len(archive.namelist()) > MAX_MODES + 50
            ):
                raise InputError("this archive is not an .npz file of modes; save a spreadsheet as CSV")
            for name in archive.namelist():
                with at(f"variable {name[:-4][:100]}"), archive.open(name) as file:
                    variables[PurePosixPath(name).stem] = value = _array(file, min(room, MAX_ENTRIES))
                    room -= getattr(value, "size", 1)
        return variables
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(f"the file is damaged or cut short ({printable(str(error)[:100])})") from None


def _array(file: IO[bytes], most: int) -> Any:
    version = npy.read_magic(file)
    shape, _, dtype = (npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never loaded; save a plain M x N x N array")
    if math.prod(max(1, length) for length in shape) * max(16, dtype.itemsize) > 16 * most:
        raise InputError(f"the array is past the limit of {MAX_ENTRIES} entries")
    file.seek(0)
    array = npy.read_array(file, allow_pickle=False)
    if dtype.kind in "US":
        array = np.asarray(array, dtype=str)
        return str(array) if array.ndim == 0 else Cell(array.tolist()) if array.ndim == 1 else array
    return array.reshape(1, 1) if array.ndim == 0 else array
