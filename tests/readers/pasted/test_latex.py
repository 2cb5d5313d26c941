import pytest
import sympy
from reading import A1, A2, read, system

from certdwell import InputError

FIRST = r"\begin{bmatrix} 0.5 & 2 \\ -0.25 & 0.5 \end{bmatrix}"
SECOND = "\\begin{pmatrix}\n  0.5 & 0 \\\\\n  2 & 0.4 \\\\\n\\end{pmatrix}"


@pytest.mark.parametrize(
    "text",
    [
        FIRST,
        f"$${FIRST}$$",
        sympy.latex(sympy.Matrix(A1).applyfunc(sympy.nsimplify)),
        r"\left[ \begin{array}{r|r} \phantom{-}0{,}5 & 2 \\[2pt] \hline -0{,}25 & \tfrac12 \end{array} \right]",
        r"\begin{bmatrix*}[r] 5\times10^{-1} & 2 \\ -\frac{1}{4} & 2^{-1} \end{bmatrix*}",
        r"\frac{1}{4} \begin{bmatrix} 2 & 8 \\ -1 & 2 \end{bmatrix}",
        r"-10^{-2} \cdot \begin{bmatrix} -50 & -200 \\ 25 & -50 \end{bmatrix}",
        r"\begin{bmatrix} 0.5 & -0.25 \\ 2 & 0.5 \end{bmatrix}^{\top}",
    ],
)
@pytest.mark.parametrize("name", ["plant.tex", "plant.txt"])
def test_one_matrix(name, text):
    assert read(name, text) == (system(plant=A1), "")


@pytest.mark.parametrize(
    "text",
    [
        f"A_1 = {FIRST}\nA_2 = {SECOND}",
        f"\\[ A_{{1}} = {FIRST}, \\quad A_{{2}} = {SECOND}. \\]",
        f"\\begin{{align}}\n\\mathbf{{A}}_1 &= {FIRST} \\\\\n\\mathbf{{A}}_2 &= {SECOND} \\label{{e1}}"
        "\n\\end{{align}}",
        f"\\documentclass[12pt]{{article}}\nLet $A_1 := {FIRST}$ and $A_2 = {SECOND}$ be the modes.\n% a note",
        f"A_1 = {FIRST} \\text{{ and }} A_2 = {SECOND}",
    ],
)
def test_several_matrices(text):
    assert read("modes.tex", text) == (system(A_1=A1, A_2=A2), "")


def test_entries_stay_exact():
    text = r"\begin{bmatrix} \frac{\sqrt{3}}{2} & e^{-0.1} \\ 0.5\cos(\pi/7) & 0.5 \pm 0.01 \end{bmatrix}"
    expected = system(A=[["((sqrt(3))/(2))", "exp(-0.1)"], ["0.5*cos(pi/7)", "0.5 +- 0.01"]])
    assert read("A.tex", text)[0] == expected


def test_what_is_not_a_mode_is_named():
    text = f"Take $h = 0.1$ and $A_1 = {FIRST}, B = \\begin{{bmatrix}} 0 \\\\ 1 \\end{{bmatrix}}, A_2 = {SECOND}$"
    found, warned = read("a.tex", text)
    assert found == system(A_1=A1, A_2=A2)
    assert "h = 0.1" in warned and "not used: B" in warned


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"A = {FIRST} + 0.1 I", "goes on after the matrix"),
        (f"A = {FIRST}^{{-1}}", "goes on after the matrix"),
        (f"A = {FIRST}^2", "goes on after the matrix"),
        (f"A = {FIRST} \\quad \\times 10^{{-3}}", "goes on after the matrix"),
        (f"A &= {FIRST} \\\\ &- {SECOND}", "no name"),
        (f"A = {FIRST} {SECOND}", "before a matrix is not a name"),
        (f"A = {FIRST} - {SECOND}", "before a matrix is not a name"),
        (f"A = 1 - {FIRST}", "is not a factor"),
        (f"A = \\alpha {FIRST}", "the factor"),
        (f"A^{{-1}} = {FIRST}", "is not a name"),
        (f"2A = {FIRST}", "is not a name"),
        (f"A = \\exp\\left( {FIRST} h \\right)", "line 1"),
        (f"x_{{k+1}} = {FIRST} x_k", "line 1"),
        (f"A = {FIRST}, A = {SECOND}", "'A' is given twice"),
        (FIRST.replace("bmatrix", "vmatrix"), "determinant"),
        ("\n\n" + FIRST.replace("2 ", r"\cdots "), "line 3: row 1, column 2"),
        (FIRST.replace("& 2", r"& 1\frac{1}{2}"), "row 1, column 2"),
        (FIRST.replace("& 2", r"& 1/2\pi"), "row 1, column 2"),
        (FIRST.replace("& 2", "-2"), "row 2 has 2 entries, but row 1 has 1"),
        (f"A_1 = {FIRST},\nA_2 = \\begin{{bmatrix}} 1 & 2 \\\\ 3 & 4", "line 2: this matrix is never closed"),
        ("no matrix here", "no matrix was found"),
    ],
)
def test_a_formula_is_never_cut_down_to_its_matrix(text, message):
    with pytest.raises(InputError, match=f"^a.tex: .*{message}"):
        read("a.tex", text)
