import codecs
import io
import json
import sys
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import certdwell
from certdwell import InputError, InputWarning
from certdwell.readers import Hints, from_files

MODES = np.array([[[0.5, -1.25], [0, 0.1]], [[0.2, 0], [3, -0.4]]])
SYSTEM = certdwell.SwitchedSystem(MODES)
TEXTS = {
    "p.json": '{"Modes": {"A1": [[0.5, -1.25], [0, 0.1]],\n"A2": [["1/5", 0], [3, -0.4]]}, "comment": "Zürich"}',
    "list.json": '{"modes": ["[0.5 -1.25; 0 0.1]", [[0.2, 0], [3, -0.4]]]}',
    "p.toml": '# Zürich\n[MODES]\nA1 = [[0.5, -1.25], [0, 0.1]]\nA2 = [["1/5", 0], [3, -0.4]]\n',
    "p.yaml": "# Zürich\nmodes:\n  A1:\n    - [0.5, -1.25]\n    - [0, 1e-1]\n  A2: [[1/5, 0], [3, -0.4]]\n",
    "p.m": "clear all; clc\n% Zürich\n%{\nA3 = [1 2; 3 4];\n%}\n"
    "A1 = [0.5 -1.25; ... more\n 0, 1 - 0.9];\nA2 = [.2 0 % x\n3 -0.4]\n",
    "cell.m": "a = 0.1;\nmodes = {[0.5 -1.25; 0 a], a*[2 30; 0 -4]'};\n",
    "stack.m": "A(:,:,1) = [0.5 -1.25; 0 0.1];\nA(:,:,2) = [2 0; 30 -4] / 10;\n",
    "shown.txt": "A1 =\n\n   0.5000  -1.2500\n        0   0.1000\n\nA2 =\n\n   1.0e-01 *\n\n   2   0\n  30  -4\n",
    "octave.mat": "# Created by Octave\n# name: A\n# type: matrix\n# ndims: 3\n 2 2 2\n"
    " 0.5\n 0\n -1.25\n 0.10000000000000001\n"
    " 0.20000000000000001\n 3\n 0\n -0.40000000000000002\n",
}
SAVINGS = {
    "plain": str.encode,
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "unicode minus": lambda text: text.replace("-1.25", "−1.25").encode(),
}


def mat(variables, **options):
    scipy.io.savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()


def npz(**arrays):
    np.savez_compressed(file := io.BytesIO(), **arrays)
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def cell(items):
    array = np.empty(len(items), dtype=object)
    array[:] = list(items)
    return array


def mat73(as_cell):
    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as root:
        if as_cell:
            references = [root.create_dataset(f"#refs#/{k}", data=a.T).ref for k, a in enumerate(MODES)]
            root.create_dataset("A", data=[references], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_("cell")
        else:
            root["A"] = MODES.transpose(0, 2, 1)
    return file.getvalue()


BINARIES = {
    "separate.mat": mat({"A2": MODES[1], "A1": MODES[0]}),
    "v4.mat": mat({"A1": MODES[0], "A2": MODES[1]}, format="4"),
    "cell.mat": mat({"plants": cell(MODES)}, do_compression=True),
    "stack.mat": mat({"A": MODES.transpose(1, 2, 0)}),
    "struct.mat": mat({"modes": {"A1": MODES[0], "A2": MODES[1]}}),
    "stack73.mat": mat73(False),
    "cell73.mat": mat73(True),
    "separate.npz": npz(A1=MODES[0], A2=MODES[1]),
    "stack.npz": npz(modes=MODES),
    "stack.npy": npy(MODES),
}
FILES = {**{name: text.encode() for name, text in TEXTS.items()}, **BINARIES}


def read(name, data, **hints):
    return from_files([(name, data.encode() if isinstance(data, str) else data)], Hints(**hints))


@pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
class TestTheSameSystem:
    @pytest.mark.parametrize("saving", SAVINGS)
    @pytest.mark.parametrize("name", [name for name in TEXTS if name != "octave.mat"])
    def test_text_however_it_was_saved(self, name, saving):
        assert read(name, SAVINGS[saving](TEXTS[name])) == SYSTEM

    @pytest.mark.parametrize("name", FILES)
    def test_every_format_from_a_file(self, name, tmp_path):
        (tmp_path / name).write_bytes(FILES[name])
        assert certdwell.load(tmp_path / name) == SYSTEM

    @pytest.mark.parametrize("name", [name for name in FILES if name != "v4.mat"])
    def test_every_format_from_standard_input(self, name, monkeypatch):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FILES[name])))
        assert certdwell.load("-") == SYSTEM


def test_a_file_for_each_mode(tmp_path):
    (tmp_path / "A1.csv").write_text("0.5,-1.25\n0,0.1\n")
    (tmp_path / "A2.txt").write_text("[0.2 0; 3 -0.4]")
    assert certdwell.load(tmp_path / "A1.csv", tmp_path / "A2.txt") == SYSTEM


@pytest.mark.filterwarnings("ignore:the array is a 3x3x3 cube")
def test_a_cube_follows_its_formats_convention_unless_told():
    cube = np.arange(27.0).reshape(3, 3, 3)
    first, last = certdwell.SwitchedSystem(cube), certdwell.SwitchedSystem(cube.transpose(2, 0, 1))
    assert (read("c.npy", npy(cube)), read("c.mat", mat({"A": cube}))) == (first, last)
    assert (read("c.npy", npy(cube), mode_axis="last"), read("c.mat", mat({"A": cube}), mode_axis="first")) == (
        last,
        first,
    )


def test_an_ambiguous_workspace_says_what_it_holds():
    data = mat({"A1": MODES[0], "A2": MODES[1], "Q": np.eye(2), "Ts": 0.1})
    with pytest.raises(InputError, match=r"found A1 \(2x2\), A2 \(2x2\), Q \(2x2\), Ts \(1x1\); .* --variables A1,A2"):
        read("w.mat", data)
    with pytest.warns(InputWarning, match="not used: Q, Ts"):
        assert read("w.mat", data, variables=["A1", "A2"]) == SYSTEM


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("e.m", "A1 = 0.5; A2 = 0.1; A3 = 0; edges = [1 2; 3 1]; time = 'continuous';"),
        ("e.m", "A = {0.5, 0.1, 0}; edges = {'A1', 'A2'; 'A3', 'A1'}; Time = \"Continuous\";"),
        ("e.mat", mat({"A": [[[0.5, 0.1, 0]]], "adjacency": [[0, 1, 0], [0, 0, 0], [1, 0, 0]], "time": "continuous"})),
        ("e.npz", npz(A=[[[0.5]], [[0.1]], [[0]]], edges=[[0, 1], [2, 0]], time="continuous")),
        ("e.yaml", "modes: [[[0.5]], [[0.1]], [[0]]]\nEdges: [A1->A2, A3->A1]\ntime: continuous"),
    ],
    ids=range(5),
)
def test_the_graph_and_the_time_base_in_each_format(name, data):
    assert read(name, data) == certdwell.SwitchedSystem([[[0.5]], [[0.1]], [[0]]], "A3->A1->A2", time="continuous")


def huge_npy():
    np.lib.format.write_array_header_1_0(
        file := io.BytesIO(), {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 3}
    )
    return file.getvalue()


def zip_of(name, data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, data)
    return file.getvalue()


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{k}: &a{k} [{', '.join([f'*a{k - 1}'] * 9)}]\n" for k in range(1, 12))
BAD = [
    ("p.json", '{"modes": [[[0.5]]], "edge": []}', "the key 'edge' is unknown; did you mean 'edges'"),
    ("p.yaml", "modes: [[[0.5]]]\ntiem: continuous", "did you mean 'time'"),
    ("p.toml", '[modes]\nA = [[0.5]]\ntime = "continuous"', "the key 'time' is inside"),
    ("p.json", '{"problem": {"modes": [[[0.5]]]}, "edges": []}', "would be ignored"),
    ("p.m", "A1 = [1 0; 0 1]; egdes = [1 1];", "did you mean 'edges'"),
    ("p.json", '{"modes": {"A": [[0.5]], "A": [[0.1]]}}', "the key 'A' appears twice"),
    ("p.yaml", "modes: [[[0.5]]]\nModes: [[[0.1]]]", "appears twice"),
    ("p.json", '{"modes": [[[NaN]]]}', "mode A1: row 1, column 1: 'NaN'"),
    ("p.json", '{"modes": [[[1e999999999]]]}', "limit"),
    ("p.json", '{"modes": [[[0.5]]],\n}', "line 1, column 20: .*trailing comma"),
    ("p.json", '{"modes": [[[0.5, ]]]}', "line 1, column 17: .*trailing comma"),
    ("p.json", "{'modes': [[[0.5]]]}", "double quotes"),
    ("p.json", '{"modes": [[[0.5]]] // one\n}', "a comment"),
    ("p.toml", "[modes]\nA = [[0.5, 0], [0, 0]]\nEdges = [[0, 0], [0, 0]]", "the key 'Edges' is inside"),
    ("p.toml", '[modes]\nA = [[0.5]]\nedges = "ring"', "the key 'edges' is inside"),
    ("p.yaml", "modes:\n  A: [[0.5]]\n  adjacency: [[1]]", "the key 'adjacency' is inside"),
    ("p.yaml", "modes:\n  A: [[0.5]]\n  stays: {A: [1, 2]}", "the key 'stays' is inside"),
    ("p.yaml", "modes: [[[2026-01-02]]]", "mode 1: row 1, column 1: .*looks like a date"),
    ("p.json", '{"modes": {"A": [["2×10−3"]]}}', "mode A: row 1, column 1: .*lost superscript"),
    ("p.jl", "A = [0.5 0; 0 1]", "Julia scripts are not read"),
    ("p.txt", "using LinearAlgebra\nA = [0.5 0; 0 1]", "Julia scripts are not read"),
    ("p.xls", b"\xd0\xcf\x11\xe0\0\0", "save it as .xlsx or CSV"),
    ("p.json", "[" * 100_000, "nested"),
    ("p.toml", "modes = " + "[" * 100_000, "nested"),
    ("p.toml", "a." * 100_000 + "a = 1", "nested"),
    ("p.yaml", "modes: " + "[" * 100_000, "nesting"),
    ("p.yaml", BOMB, "line 8: with its aliases written out"),
    ("p.yaml", "modes: !!python/object/apply:os.getcwd []", "tag .* is not allowed"),
    ("p.m", "A1 = " + "[" * 100_000, "nested"),
    ("p.m", "A1 = [1 0; 0 1];\nA2 = [1 0; 0];", "A2: line 2: row 2 has 1 entries"),
    ("p.m", "A1 = [1 0; 0 1];\nA2 = [1 0];", "mode A2: the matrix is 1 by 2"),
    ("p.m", "A1 = [1 2i; 0 1];", "row 1, column 2: .*complex"),
    ("A.csv", " \n", "empty"),
    ("p.npy", npy(np.array([None])), "pickled"),
    ("p.npy", npy(MODES * 1j), "complex"),
    ("p.npy", npy(MODES)[:-9], "damaged"),
    ("p.npy", huge_npy(), "limit"),
    ("p.npz", zip_of("A.npy", huge_npy()), "limit"),
    ("p.xlsx", zip_of("sheet.xml", b""), "neither an .xlsx workbook nor an .npz file"),
    ("p.mat", BINARIES["separate.mat"][:-9], "damaged"),
    ("p.mat", b"Octave-1-L\0\0", "-v7"),
]


@pytest.mark.parametrize(("name", "data", "message"), BAD, ids=[f"{name}-{why[:20]}" for name, _, why in BAD])
def test_bad_input_gets_one_line_with_the_file_and_the_cause(name, data, message):
    with pytest.raises(InputError, match=f"^{name}: .*{message}") as caught:
        read(name, data)
    assert str(caught.value).isprintable()


def test_a_mode_may_be_named_like_a_key_where_that_is_plain():
    for names in (["time", "name"], ["edges", "stays"]):
        system = certdwell.SwitchedSystem(dict(zip(names, MODES, strict=True)))
        assert read("p.json", json.dumps(system.to_json())) == system


def test_vertices_and_resets_may_be_text_matrices():
    text = 'resets = {"A->B" = "[2]"}\n[modes]\nA = {vertices = ["[0.5]", "[0.25]"]}\nB = "[0.1]"'
    modes = {"A": {"vertices": [[[0.5]], [[0.25]]]}, "B": [[0.1]]}
    assert read("p.toml", text) == certdwell.SwitchedSystem(modes, resets={"A->B": [[2]]})


def test_a_stay_without_an_upper_end_in_each_document():
    expected = certdwell.SwitchedSystem({"A": [[0.5]]}, stays={"A": [2, None]})
    assert read("p.toml", "modes.A = [[0.5]]\nstays.A = [2, inf]") == expected
    for end in (".inf", "null", "~"):
        assert read("p.yaml", f"modes: {{A: [[0.5]]}}\nstays: {{A: [2, {end}]}}") == expected


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with open(tmp_path / "big.json", "wb") as file:
        file.truncate(1 << 33)
    with pytest.raises(InputError, match="past the limit of 32 MiB"):
        certdwell.load(tmp_path / "big.json")


def test_version_73_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"\[mat73\]"):
        read("p.mat", BINARIES["cell73.mat"])


def test_another_code_page_can_be_named():
    data = json.dumps({"modes": {"Режим": [[0.5]]}}, ensure_ascii=False).encode("cp1251")
    assert read("p.json", data, encoding="cp1251").names == ("Режим",)
    with pytest.warns(InputWarning, match="--encoding"):
        read("p.json", data)


def reads_or_refuses(name, data):
    """Whatever is accepted is a system that survives being written out and read again."""
    try:
        system = read(name, data)
    except InputError as error:
        assert str(error).startswith(name) and str(error).isprintable()
    else:
        assert read("again.json", json.dumps(system.to_json())) == system


PIECES = [
    *"[](){};,:=\n\t '\"%#^*/+-.e019A!&~\\",
    "...",
    "+-",
    "−",
    "sqrt(",
    "pi",
    "edges",
    "A1",
    "->",
    "\x00",
    "# name: x\n",
]


@pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
class TestFuzzing:
    @settings(max_examples=1500)
    @given(
        st.sampled_from([*TEXTS, "A.csv"]),
        st.lists(st.tuples(st.integers(0, 150), st.integers(0, 4), st.sampled_from(["", *PIECES])), max_size=4),
    )
    def test_edited_text(self, name, edits):
        text = TEXTS.get(name, "title\nx;y\n0,5;1\n2;3\n")
        for place, length, piece in edits:
            text = text[: place % (len(text) + 1)] + piece + text[place % (len(text) + 1) + length :]
        reads_or_refuses(name, text)

    @settings(max_examples=600)
    @given(st.sampled_from(["p.m", "A.csv", "p.txt"]), st.lists(st.sampled_from(PIECES), max_size=25))
    def test_soup(self, name, pieces):
        reads_or_refuses(name, "".join(pieces))

    @settings(max_examples=600)
    @given(
        st.sampled_from([name for name in BINARIES if "73" not in name]),
        st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=3),
    )
    def test_damaged_bytes(self, name, edits):
        data = bytearray(BINARIES[name])
        for place, byte in edits:
            data[place % len(data)] = byte
        reads_or_refuses(name, bytes(data))
