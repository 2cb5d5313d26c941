import io
import sys

import h5py
import numpy as np
import pytest
import scipy.sparse
from readers.workspace.saving import LOW, PAIR, UP, hdf5, mat73, read

from certdwell import InputError, InputWarning, SwitchedSystem

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")


def edited(data, change):
    with h5py.File(file := io.BytesIO(data), "r+") as root:
        change(root)
    return file.getvalue()


def test_plain_hdf5_is_not_transposed_and_says_so():
    with pytest.warns(InputWarning, match="read as h5py writes it"):
        assert read(hdf5({"A1": UP, "A2": LOW}), name="w.h5") == PAIR


def test_settings_in_attributes():
    data = hdf5({"A1": UP, "A2": LOW}, time="continuous", edges=[[1, 0]], author="text")
    assert read(data) == SwitchedSystem([UP, LOW], "A2->A1", time="continuous")
    with pytest.raises(InputError, match="variable A1: its attribute 'sample_time' would be ignored"):
        read(edited(data, lambda root: root["A1"].attrs.create("sample_time", 0.1)))


def test_sparse_matrices_with_and_without_entries():
    data = mat73({"A1": scipy.sparse.csc_array(UP), "A2": scipy.sparse.csc_array((2, 2))})
    assert read(data) == SwitchedSystem([UP, np.zeros((2, 2))])


def test_an_object_is_no_matrix_of_its_reference():
    data = edited(mat73({"A1": UP, "A2": LOW}), lambda root: root["A2"].attrs.create("MATLAB_class", np.bytes_("ss")))
    with pytest.raises(InputError, match="variable A2: it is an object of the class 'ss'"):
        read(data)


def test_other_files_are_never_opened(tmp_path):
    (tmp_path / "other.h5").write_bytes(hdf5({"A2": LOW}))
    (tmp_path / "raw").write_bytes(LOW.tobytes())
    link = edited(hdf5({"A1": UP}), lambda root: root.update(A2=h5py.ExternalLink(tmp_path / "other.h5", "A2")))
    with pytest.raises(InputError, match="variable A2: it is a link"):
        read(link)
    storage = [(tmp_path / "raw", 0, LOW.nbytes)]
    external = edited(hdf5({"A1": UP}), lambda root: root.create_dataset("A2", (2, 2), "f8", external=storage))
    with pytest.raises(InputError, match="variable A2: its data are in another file"):
        read(external)


def test_a_cell_that_holds_itself():
    def loop(root):
        root["A"][1, 0] = root["A"].ref

    with pytest.raises(InputError, match="nested past the limit"):
        read(edited(mat73({"A": [UP, LOW]}), loop))


def test_the_extra_is_named(monkeypatch):
    data = mat73({"A1": UP})
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"\[mat73\]"):
        read(data)
