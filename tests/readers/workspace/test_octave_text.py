"""Files that GNU Octave wrote; files/make_octave.m says how."""

import numpy as np
import pytest
from readers.workspace.saving import FILES, LOW, UP, octave, read

from certdwell import InputError, InputWarning, SwitchedSystem
from certdwell.readers.workspace.files import open_workspace

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")


@pytest.mark.parametrize("name", ["octave_special_text.mat", "octave_special_v7.mat"])
def test_special_types_equal_their_full_forms(name):
    with open_workspace(FILES / name, name) as (variables, _):
        special, full = variables["special"], variables["written_out"]
    assert len(special) == 21
    assert {key: x.tolist() for key, x in special.items()} == {key: x.tolist() for key, x in full.items()}
    assert special["single"].dtype == np.float32


@pytest.mark.parametrize("name", ["clutter_text", "clutter_v6", "clutter_v7", "plain_v4"])
def test_nothing_nested_or_quoted_shadows_a_variable(name):
    assert read(FILES / f"octave_{name}.mat") == SwitchedSystem({"on": UP, "off": LOW}, "on->off")


@pytest.mark.parametrize("name", ["clutter_text", "clutter_v6", "clutter_v7"])
def test_text_beyond_ascii(name):
    with open_workspace(FILES / f"octave_{name}.mat", "w.mat") as (variables, _):
        assert variables["words"] == ["Störung", ["zäh", "ab"]]


def test_windows_line_ends():
    path = FILES / "octave_clutter_text.mat"
    assert read(path.read_bytes().replace(b"\n", b"\r\n")) == read(path)


@pytest.mark.parametrize("name", ["octave_own_binary.mat", "octave_own_hdf5.mat"])
def test_its_own_binary_formats_get_advice(name):
    with pytest.raises(InputError, match="save it again with -v7 or -text"):
        read(FILES / name)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("matrix\n# rows: 2\n# columns: 2\n 1 2\n 3", "'A2' is damaged"),
        ("cell\n# rows: 1\n# columns: 999999999", "'A2' is damaged"),
        ("permutation matrix\n# size: 2\n# orient: c\n1\n1", "'A2' is damaged"),
        ("sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n3 1 5", "'A2' is damaged"),
        ("diagonal matrix\n# rows: 99999\n# columns: 99999\n1", "limit"),
        ("range\n# base, limit, increment\n0 Inf 1", "limit"),
        ("quaternion\n1 2 3 4", "variable A2: it has the type 'quaternion'"),
        ("box\n# length: 1\n# name: A1\n# type: scalar\n5", "unknown type 'box'"),
    ],
)
def test_what_cannot_be_read_is_named(body, message):
    with pytest.raises(InputError, match=message):
        read(octave({"A1": UP}) + f"# name: A2\n# type: {body}\n".encode())


def test_a_last_number_that_may_be_cut_gets_a_warning():
    with pytest.warns(InputWarning, match="may be cut short"):
        read(octave({"A1": UP}).rstrip())
