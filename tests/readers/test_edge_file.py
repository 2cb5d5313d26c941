import io
import warnings

import numpy as np
import openpyxl
import pytest
import scipy.io

import certdwell
from certdwell import InputError

ADJACENCY = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])
PATH = (("A1", "A2"), ("A2", "A3"))


@pytest.fixture
def edges(tmp_path):
    """The edges in a file, and the warnings."""

    def read(content, name="edges.txt", names=("A1", "A2", "A3")):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = certdwell.load({"modes": dict.fromkeys(names, [[0.5]])}, edges=tmp_path / name).edges
        return found, "\n".join(str(each.message) for each in caught)

    return read


def saved(save, *arguments, **options):
    save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "A1,A2\nA2,A3\n",
        "A1 A2 {}\nA2 A3 {}\n",
        "Allowed switches\nfrom,to\nA1,A2\n\nA2,A3\n",
        "To mode;From mode\nA2;A1\nA3;A2\n",
        "next\tcurrent\nA2\tA1\nA3\tA2\n",
        ",source,target\n0,A1,A2\n1,A2,A3\n",
        "  source target\n0     A1     A2\n1     A2     A3\n",
        ",0,1\n0,A1,A2\n1,A2,A3\n",
        "    0   1\n0  A1  A2\n1  A2  A3",
        "Var1,Var2\nA1,A2\nA2,A3\n",
        "EndNodes_1,EndNodes_2\nA1,A2\nA2,A3\n",
        "from,to,allowed\nA1,A2,1\nA2,A1,0\nA2,A3,1\n",
        "Allowed?,from,to\nyes,A1,A2\nFALSE,A2,A1\nTrue,A2,A3\n",
        "from,to,forbidden\nA1,A2,0\nA2,A1,1\nA2,A3,0\n",
        "0 1\n1 2\n",
        "1,2\n2,3\n",
        "A1 -> A2 # one way\n\nA2 → A3\n",
        "A1->A2->A3",
        '[["A1", "A2"], ["A2", "A3"]]',
        "[('A1', 'A2'), ('A2', 'A3')]",
        '{"A1": ["A2"], "A2": ["A3"]}',
        '{"edges": [[0, 1, 0], [0, 0, 1], [0, 0, 0]]}',
        "digraph { A1 -> A2 -> A3 }",
        "edges = {'A1', 'A2'; 'A2', 'A3'};",
        "edges = [1 2; 2 3];",
    ],
)
def test_an_edge_list(edges, text):
    assert edges(text) == (PATH, "")


@pytest.mark.parametrize(
    "content",
    [
        "0 1 0\n0 0 1\n0 0 0\n",
        saved(np.savetxt, ADJACENCY),
        saved(np.savetxt, ADJACENCY[::-1, ::-1], delimiter=",", header="A3,A2,A1"),
        saved(np.save, ADJACENCY.astype(bool)),
        saved(scipy.io.savemat, {"adj": ADJACENCY.astype(float)}),
        str(ADJACENCY),
        str(ADJACENCY > 0),
        repr(ADJACENCY.astype(float)),
        ",0,1,2\n0,0.0,1.0,0.0\n1,0.0,0.0,1.0\n2,0.0,0.0,0.0\n",
        "0,1,2\n0,1,0\n0,0,1\n0,0,0\n",
        ",A1,A2,A3\nA1,False,True,False\nA2,False,False,True\nA3,False,False,False\n",
        "from\\to;A3;A2;A1\nA1;0;1;0\nA2;1;0;0\nA3;0;0;0\n",
        "    A1  A2  A3\nA1   0   1   0\nA2   0   0   1\nA3   0   0   0\n",
        "to    A1  A2  A3\nfrom            \nA1     0   1   0\nA2     0   0   1\nA3     0   0   0",
        "A3,A2,A1\n0,0,0\n1,0,0\n0,1,0\n",
        "A3,0,0,0\nA2,1,0,0\nA1,0,1,0\n",
        "Var1,Var2,Var3\n0,1,0\n0,0,1\n0,0,0\n",
        ",,,\n,0,1,0\n,0,0,1\n,0,0,0\n",
        "   0.0000000e+00   1.0000000e+00   0.0000000e+00\n   0.0   0.0   1.0\n   0   0   0\n",
        "[0 1 0; 0 0 1; 0 0 0]",
        "adj = [0 1 0\n0 0 1\n0 0 0];",
        ">> adj\n\nadj =\n\n  3×3 logical array\n\n   0   1   0\n   0   0   1\n   0   0   0\n",
        "# Created by Octave\n# name: adj\n# type: matrix\n# rows: 3\n# columns: 3\n 0 1 0\n 0 0 1\n 0 0 0\n",
    ],
    ids=lambda value: repr(value[:30]),
)
def test_an_adjacency_matrix(edges, content):
    assert edges(content) == (PATH, "")


def test_documents_and_workbooks(edges):
    book = openpyxl.Workbook()
    for row in (["from", "to", "allowed"], ["A1", "A2", True], ["A2", "A1", False], ["A2", "A3", 1]):
        book.active.append(row)
    assert edges(saved(book.save), "e.xlsx") == (PATH, "")
    assert edges("edges:\n  - [A1, A2]\n  - [A2, A3]\n", "e.yaml") == (PATH, "")
    assert edges('edges = "A1->A2->A3"', "e.toml") == (PATH, "")
    assert edges("none\n") == ((), "")


@pytest.mark.parametrize(
    "text", ["A1,A2\n", "0 1\n0 0\n", ",A2,A1\nA1,1,0\nA2,0,0\n", "from,to\n0,1\n0,0\n", "A1,0,1\nA2,0,0\n"]
)
def test_two_modes(edges, text):
    assert edges(text, names=("A1", "A2")) == ((("A1", "A2"),), "")


def test_modes_that_are_named_by_numbers(edges):
    for text in ("3,1\n1,2\n", "3.0 1.0\n1.0 2.0\n", ",1,2,3\n1,0,1,0\n2,0,0,0\n3,1,0,0\n"):
        assert edges(text, names=("3", "1", "2")) == ((("3", "1"), ("1", "2")), "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("left,right\nA1,A2\nA2,A3\n", "line 1: 'left,right' was taken for a header"),
        ("Graph 2\nA1,A2\nA2,A3\n", "line 1: 'Graph 2' was taken for a title"),
        ("A1,A2\n# A2,A1\nA2,A3\n", "line 2: '# A2,A1' was taken for a comment"),
        ("from,to,weight\nA1,A2,0.5\nA2,A3,2\n", "the column 'weight' is not used"),
        ("from,to,note\nA1,A2,rare\nA2,A3\n", "the column 'note' is not used"),
    ],
)
def test_what_is_left_out_is_named(edges, text, warning):
    found, warned = edges(text)
    assert found == PATH
    assert warning in warned


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a1,a2\nA2,A3\n", "line 1: there is no mode 'a1'; did you mean 'A1'"),
        ("B7,B8\nA2,A3\n", "line 1: there is no mode 'B7'"),
        ("from,to\nA_1,A_2\nA2,A3\n", "line 2: there is no mode 'A_1'"),
        ("A1;A2\nA2,A3\nA3,A1\n", "line 1: 'A1;A2' names modes"),
        ("A1-A2\nA2,A3\n", "line 1: 'A1-A2' names modes"),
        ("A1,A2\nA2\n", "line 2: 'A2' is not a pair"),
        ("A1,A2,1\nA2,A1,0\n", "line 1: .*more columns need a header"),
        ("from,to\nA1,A2,0\n", "line 2 has 3 cells, but the header has 2"),
        ("from,to,allowed\nA1,A2,1\nA2,A1,\n", "line 3, column 3: expected 1 or 0"),
        ("from,to,both ways\nA1,A2,1\n", "the column 'both ways' might change"),
        ("from,to,status\nA1,A2,blocked\n", "the column 'status' might change"),
        ("from,to,probability\nA1,A2,1\nA2,A1,0\n", "the column 'probability' might change"),
        ("from,to,min dwell\nA1,A2,3\n", "the column 'min dwell' might change"),
        ("Forbidden switches\nfrom,to\nA1,A2\n", "line 1: .*changes what the list means"),
        ("1,2\n2,1\n", "could count from 0 or from 1"),
        ("1,2\n2,4\n", "do not fit the modes"),
        ("A1->A2\nA2 A3\n", "line 2: the edge 'A2 A3' has no arrow"),
        ("A1->A2\nA2->A4\n", "line 2: there is no mode 'A4'"),
        ("0 1 0\n0 0 1\n", "must be 3 by 3"),
        ("0 1 0\n0 0 1\n1 0 0\n0 0 0\n", "must be 3 by 3"),
        ("[0 0 1 0; 1 0 0 1; 2 0 0 0]", "must be 3 by 3"),
        ("0 1 0\n0 0.5 0.5\n1 0 0\n", "line 2, column 2: .*zeros and ones, not '0.5'"),
        ("0 1 0\n0 1\n1 0 0\n", "line 2: every row"),
        ("a3,a2,a1\n0,1,0\n0,0,1\n0,0,0\n", "line 1: the labels a3, a2, a1 are not the modes"),
        ("to\\from,A1,A2,A3\nA1,0,1,0\nA2,0,0,1\nA3,0,0,0\n", "rows are targets"),
        ("E = [0 1 0; 0 0 1; 0 0 0];\nF = [1 2];", "one matrix or list, not 2"),
        ("from,to\n", "no edge below the header"),
        ("A1,A2\nfrom,to\nA2,A3\n", "line 1: 'A1,A2' names modes"),
        ("# nothing\n", "only comments"),
    ],
)
def test_what_could_be_misread_is_refused_by_place(edges, text, message):
    with pytest.raises(InputError, match=f"edges.txt: .*{message}"):
        edges(text)
