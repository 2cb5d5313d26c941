"""Saved workspaces through `certdwell.load`: samples, large logs and threads."""

import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse
from readers.workspace.saving import FILES, FORMATS, IDLE, LOW, PAIR, UP, mat5, octave

import certdwell
from certdwell import InputWarning, SwitchedSystem
from certdwell.readers.text import MAX_BYTES

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
SLOW = SwitchedSystem([[[0.5, 0.1], [0, 0.5]], [[0.5, 0], [0.1, 0.4]]], time="continuous")
SAMPLES = {
    "char_names_octave.mat": SwitchedSystem({"on": UP, "off": LOW}),
    "digit_names.npz": SwitchedSystem({"1": UP, "2": LOW, "3": IDLE}, "1<->2"),
    "empty_struct_v7.mat": PAIR,
    "permutation_octave.mat": SwitchedSystem({"Ahold": UP, "Aslow": LOW, "Aswap": [[0, 1], [1, 0]]}),
    "plain_h5py.h5": PAIR,
    "sparse_mode_v73.mat": SwitchedSystem({"Alost": LOW, "Aoff": IDLE, "Aon": UP}),
    "sparse_v7_scipy118.mat": PAIR,
    "struct_order_v73.mat": SwitchedSystem({"up": UP, "low": LOW, "idle": IDLE}, "up<->low->idle"),
    "time_list.npz": SLOW,
    "time_string_v7.mat": SLOW,
}
LITTLE_MEMORY = 8 << 20


@pytest.mark.parametrize("name", SAMPLES)
def test_samples(name):
    assert certdwell.load(FILES / name) == SAMPLES[name]


def test_the_fields_of_a_structure_array_shadow_nothing():
    assert certdwell.load(FILES / "struct_array_octave.mat", variables="A1,A2") == PAIR


def test_a_stack_made_by_dstack():
    with pytest.warns(InputWarning, match="--mode-axis last"):
        certdwell.load(FILES / "dstack2.npy")
    assert certdwell.load(FILES / "dstack2.npy", mode_axis="last") == PAIR


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_octave_text_however_it_was_saved(encoding, line_end, tmp_path):
    original = FILES / "octave_clutter_text.mat"
    (tmp_path / "w.mat").write_text(original.read_text("utf-8"), encoding, newline=line_end)
    assert certdwell.load(tmp_path / "w.mat") == certdwell.load(original)


def with_logs(save):
    """More than the limit on text, at the top and again in the structure that holds the modes."""
    length = MAX_BYTES // 16 + 1
    if save is not octave:
        log = np.zeros((length, 2))
        return save({"x": log, "data": {"A1": UP, "y": log, "A2": LOW}})
    small = octave({"x": np.zeros((1, 2)), "data": {"A1": UP, "y": np.zeros((1, 2)), "A2": LOW}})
    log = b"# rows: %d\n# columns: 2\n" % length + b" 0.125 1\n" * length
    return small.replace(b"# rows: 1\n# columns: 2\n 0 0\n", log)


@pytest.mark.parametrize("save", FORMATS)
def test_large_logs_are_not_loaded(save, tmp_path):
    path = tmp_path / "session.mat"
    path.write_bytes(save({"A1": UP, "A2": LOW}))
    certdwell.load(path)  # imports the reader
    path.write_bytes(with_logs(save))
    tracemalloc.start()
    try:
        system = certdwell.load(path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        path.unlink()
    assert system == PAIR
    assert peak < LITTLE_MEMORY


def test_threads_leave_the_warning_filters_alone(tmp_path):
    paths = [tmp_path / f"{save.__name__}.mat" for save in FORMATS]
    for save, path in zip(FORMATS, paths, strict=True):
        path.write_bytes(save({"A1": scipy.sparse.csc_array(UP), "A2": LOW}))
        certdwell.load(path)
    filters = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(certdwell.load, paths * 20)) == {PAIR}
    assert warnings.filters == filters


def test_the_command_reads_a_workspace_from_disk(cli, tmp_path):
    (tmp_path / "w.mat").write_bytes(mat5({"A1": UP, "A2": LOW, "t": np.zeros(1000)}))
    status, result, _ = cli("certify", "w.mat", "--json")
    assert (status, result["dwell_time"]) == (0, 4)
    assert cli("cycles", "w.mat")[0] == 0
