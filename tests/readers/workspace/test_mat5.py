"""The older .mat formats, against scipy's reader on the files from MATLAB that scipy ships."""

import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from readers.workspace.saving import FILES, LOW, PAIR, UP, mat5, mat7, read

from certdwell import InputError, SwitchedSystem
from certdwell.readers.workspace import read_array, saved
from certdwell.readers.workspace.files import open_workspace
from certdwell.readers.workspace.values import Loader

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
SHIPPED = Path(scipy.io.__file__).parent / "matlab" / "tests" / "data"
KINDS = (
    "3dmatrix",
    "bool",
    "cell",
    "complex",
    "double",
    "matrix",
    "minus",
    "multi",
    "onechar",
    "sparse",
    "str",
    "unicode",
)
FROM_MATLAB = sorted(path for kind in KINDS for path in SHIPPED.glob(f"test{kind}*.mat"))


def leaves(value):
    """The arrays and the text of a value of either reader, in order."""
    if scipy.sparse.issparse(value):
        return [value.toarray().tolist()]
    if isinstance(value, str):
        return [value]
    if isinstance(value, dict | list):
        return [leaf for item in (value.values() if isinstance(value, dict) else value) for leaf in leaves(item)]
    if value.dtype.names:
        return leaves([record[name] for record in value.flat for name in value.dtype.names])
    if value.dtype.kind == "U":
        return [text.strip() for text in value.flat]
    return leaves(list(value.flat)) if value.dtype.kind == "O" else [value.tolist()]


@pytest.mark.parametrize("path", FROM_MATLAB, ids=lambda path: path.stem)
def test_files_from_matlab_read_as_scipy_reads_them(path):
    theirs = {name: x for name, x in scipy.io.loadmat(path, spmatrix=False).items() if not name.startswith("__")}
    with open_workspace(path, path.name) as (ours, _):
        assert (list(ours), leaves(Loader()(ours))) == (list(theirs), leaves(theirs))


@pytest.mark.parametrize("name", ["strings_v7.mat", "strings_v73.mat"])
def test_strings_in_double_quotes(name):
    assert read(FILES / name) == SwitchedSystem({"on": UP, "Störung": LOW}, "Störung->on", time="continuous")


def test_a_string_whose_table_is_lost_is_an_error():
    data = (FILES / "time_string_v7.mat").read_bytes()
    with pytest.raises(InputError, match="variable time: it is a string in a layout that cannot be read"):
        read(data[: struct.unpack_from("<Q", data, 116)[0]])


def test_single_precision_means_its_own_shortest_decimal():
    assert read(mat5({"A1": UP.astype("f4"), "A2": LOW.astype("f4")})) == PAIR


def test_a_checksum_is_compared_although_only_part_is_needed():
    large = np.random.default_rng(0).random((100, 100))
    for variables in ({"A1": large}, {"data": {"A1": UP, "x": large.reshape(-1, 1)}}):
        data = bytearray(mat7(variables))
        data[-1] ^= 1
        with pytest.raises(InputError, match="damaged"):
            read(bytes(data))


def test_large_modes_are_loaded_in_any_order():
    modes = np.random.default_rng(0).integers(9, size=(3, 60, 60)).astype(float)
    data = mat7({"data": {"A3": modes[2], "A2": modes[1], "A1": modes[0], "Ts": 0.1}})
    assert read(data) == SwitchedSystem(modes)


def test_a_long_cell_array_is_opened_when_it_is_needed():
    count = saved.SHORT_CONTAINER + 1
    data = mat7({"data": {"A": [k / 8 for k in range(count)]}, "edges": "ring"})
    assert read(data) == SwitchedSystem([[[k / 8]] for k in range(count)], "ring")


def test_sizes_that_a_file_declares_are_not_trusted():
    data = mat5({"A": [UP]})
    with pytest.raises(InputError, match="past the limit of 500000"):
        read(data[:160] + struct.pack("<ii", 10**9, 10**9) + data[168:])
    packed = zlib.compress(struct.pack("<II", 14, 50 << 20) + bytes(1 << 20))
    with pytest.raises(InputError, match="damaged"):
        read(data[:128] + struct.pack("<II", 15, len(packed)) + packed)


def test_the_later_of_two_variables_counts():
    with pytest.warns(UserWarning, match="'A1' is saved twice"):
        assert read(mat5({"A1": LOW, "A2": LOW}) + mat5({"A1": UP})[128:]) == PAIR


def test_a_signal_is_loaded_whole():
    assert read_array(mat7({"sigma": np.ones(5000)}), "s.mat").tolist() == [[1] * 5000]
    with pytest.raises(InputError, match="one array, not 2"):
        read_array(mat7({"A1": UP, "A2": LOW}), "s.mat")
