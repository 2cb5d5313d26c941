import io

import numpy as np
import pytest
import scipy.sparse
from readers.workspace.saving import LOW, PAIR, UP, npy, npz, read

from certdwell import InputError, SwitchedSystem

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
PICKLED = np.array({"seed": 1}, dtype=object)


def test_a_pickle_is_an_error_only_if_it_might_matter():
    assert read(npz({"A1": UP, "A2": LOW, "meta": PICKLED})) == PAIR
    for name in ("A3", "stays", "time"):
        with pytest.raises(InputError, match=f"variable {name}: the array holds pickled objects"):
            read(npz({"A1": UP, "A2": LOW, name: PICKLED}))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_a_sparse_matrix_as_scipy_saves_it(layout):
    scipy.sparse.save_npz(file := io.BytesIO(), scipy.sparse.coo_array(UP).asformat(layout))
    assert read(file.getvalue(), name="up.npz") == SwitchedSystem({"up": UP})


def test_entries_and_settings_as_text():
    data = npz({"A1": [["1/2", "2"], ["0", "0.5"]], "A2": LOW, "time": b"discrete", "names": [b"A1", b"A2"]})
    assert read(data) == PAIR


def test_a_second_array_in_one_file_is_not_lost():
    with pytest.raises(InputError, match="more follows the first array"):
        read(npy(UP) + npy(LOW))
