import pytest
from reading import A1, A2, read, system

import certdwell
from certdwell import InputError

ROWS, OTHER = "0.5,2\n-0.25,0.5\n", "0.5,0\n2,0.4\n"


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "0.5 2\n  -0.25   0.5",
        "0,5;2\n-0,25;0,5\n",
        "0,5\t2\r\n\r\n−0,25\t0,5\r\n",
        "0,5 2\n-0,25 0,5\n",
        '"0,5","2"\n"-0,25","0,5"\n',
        "0.5,2\r\r\n-0.25,0.5\r\r\n",
        "sep=;\n0.5;2;\n-0.25;0.5;\n",
        "sep=\t\n0.5\t2\n-0.25\t0.5\n",
        "# note\n1/2, 2 # first row\n-1/4, 5e-1\nend\n",
        ",,\n,0.5,2\n,-0.25,0.5\n",
        "The plant,,\n,0.5,2\n,-0.25,0.5\n",
        "A1\n" + ROWS,
        "x1,x2\n" + ROWS + ",\n",
        "State 1,State 2\n" + ROWS,
        '"speed\n(m/s)",acceleration (m/s^2)\n' + ROWS,
        "row 1,0.5,2\nrow 2,-0.25,0.5\n",
        "system,x10,x11\nx10,0.5,2\nx11,-0.25,0.5\n",
        "x1(k+1),0.5,2\nx2(k+1),-0.25,0.5\n",
        ",x,v\nx,0.5,2\nv,-0.25,0.5\n",
        "0.5,2,m\n-0.25,0.5,m/s\n",
        "A =,0.5,2\n,-0.25,0.5\n",
        ",0,1\n0,0.5,2\n1,-0.25,0.5\n",
        ",0,1\nx,0.5,2\nv,-0.25,0.5\n",
        "index,x,v\n0,0.5,2\n1,-0.25,0.5\n",
        "A,1,2\n1,0.5,2\n2,-0.25,0.5\n",
        "      0    1\n0  0.50  2.0\n1 -0.25  0.5\n\n[2 rows x 2 columns]",
        "    pos  vel\n0  0.50  2.0\n1 -0.25  0.5\n",
        '"V1" "V2"\n"1" 0.5 2\n"2" -0.25 0.5\n',
        "      [,1] [,2]\n[1,]  0.50  2.0\n[2,] -0.25  0.5\n",
        "2×2 Matrix{Float64}:\n  0.5   2.0\n -0.25  0.5\n",
        "| | x1 | x2 |\n|---|---:|---|\n| x1 | 0.5 | 2 |\n| x2 | -0.25 | 0.5 |\n",
        "```\n0.5 2\n-0.25 0.5\n```\n",
        "1.0e+03 *\n0.0005,0.002\n-0.00025,0.0005\n",
        "A1 = 1.0e-02 *\n\n  50  200\n -25   50\n",
        "10⁻² ×\n50 200\n-25 50\n",
        "row,col,value\n1,1,0.5\n2,1,-0.25\n1,2,2\n2,2,0.5\n",
        "a11,a12,a21,a22\n0.5,2,-0.25,0.5\n",
    ],
)
def test_one_matrix_is_read_in_silence_and_named_after_its_file(text):
    assert read("plant.txt", text) == (system(plant=A1), "")


def test_decimal_commas_beside_a_minus():
    assert read("A.txt", "0 -0,5\n1 -0,2\n")[0] == system(A=[[0, -0.5], [1, -0.2]])


def test_a_first_column_that_counts_is_still_data():
    assert read("A.csv", "x1,x2\n0,1\n1,0.5\n") == (system(A=[[0, 1], [1, 0.5]]), "")


@pytest.mark.parametrize("text", ["0.5", "x\n0.5", "x,0.5", ",0\n0,0.5", "0,5;", "Mode 1\n0.5"])
def test_a_single_number(text):
    assert read("A.txt", text)[0] == system(A=[[0.5]])


def test_a_row_that_starts_with_a_whole_number_and_a_function_is_no_title():
    assert read("A.txt", "0.5 pi/4\n0 exp(-1)")[0] == system(A=[[0.5, "pi/4"], [0, "exp(-1)"]])


def test_rows_labelled_like_dimacs_arcs():
    assert read("A.txt", "a 1 2 3\nb 4 5 6\nc 7 8 9\n")[0] == system(A=[[1, 2, 3], [4, 5, 6], [7, 8, 9]])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Mode 1\n\nx1,x2\n" + ROWS, "line 1: 'Mode 1' was taken for a title"),
        ("Mode 1\n0.5 2\n-0.25 0.5\n", "line 1: 'Mode 1'"),
        ("Run 1 of 2 at 0.5 bar\n0.5 2\n-0.25 0.5\n", "line 1"),
        ("Exported 2026-01-02 12:30\n0.5 2\n-0.25 0.5\n", "line 1"),
        ("1/2/2026\n" + ROWS, "line 1"),
        ("** Mode 1 **\n" + ROWS, "line 1"),
        ("Large-scale system 2\n" + ROWS, "line 1"),
        ("n = 2\n0.5 2\n-0.25 0.5\n", "line 1"),
        ("A^-1\n" + ROWS, "line 1"),
        ("Run,12\n" + ROWS, "line 1"),
        ("Ts = 0.1\n" + ROWS, "line 1: 'Ts = 0.1'"),
        ("Continuous plant\n" + ROWS, "line 1"),
        ("# transposed\n" + ROWS, "line 1: '# transposed' was taken for a comment"),
        ("0.5,2\n# 7,7\n-0.25,0.5\n", "line 2"),
        (ROWS + "Page 1\n", "line 3"),
        ("0.5 2\n-0.25 0.5\n2 rows\n", "line 3"),
        ("0.5,2,at 20 C\n-0.25,0.5,at 25 C\n", "taken for labels"),
        ("0,1\n" + ROWS, "line 1 was taken for a heading"),
        ("state,x,v\n1,0.5,2\n2,-0.25,0.5\n", "the column 'state' was taken for an index"),
        (",x2,x1\nx2,0.5,2\nx1,-0.25,0.5\n", "in the order 'x2 x1'"),
    ],
)
def test_text_that_could_matter_is_named(text, warning):
    found, warned = read("A.csv", text)
    assert found == system(A=A1)
    assert warning in warned


@pytest.mark.parametrize(
    "text",
    [
        f"A1\n{ROWS}\nA2\n{OTHER}",
        f"A1\n{ROWS}A2\n{OTHER}",
        f"{ROWS}\n{OTHER}",
        f"{ROWS},\n{OTHER}",
        f"{ROWS}\n{OTHER}".replace("\n", "\r\r\n"),
        f"Two plants\n{ROWS}\n{OTHER}",
        f"x,v\n{ROWS}\nx,v\n{OTHER}",
        f"Two plants\n\nA1:,\nx,v\n{ROWS}\nA2:,\nx,v\n{OTHER}",
        f"# A1\n{ROWS}# A2\n{OTHER}",
        f"mode,A1\n{ROWS}mode,A2\n{OTHER}",
        "A1\n0,5;2\n-0,25;0,5\n;\nA2\n0,5;0\n2;0,4\n",
        "A1\n0.5 2\n-0.25 0.5\nA2\n1.0e-01 *\n5 0\n20 4\n",
        "A1,x,v\nx,0.5,2\nv,-0.25,0.5\nA2,x,v\nx,0.5,0\nv,2,0.4\n",
        ",0,1\n0,0.5,2\n1,-0.25,0.5\n\n,0,1\n0,0.5,0\n1,2,0.4\n",
        "A1,,,A2\n0.5,2,,0.5,0\n-0.25,0.5,,2,0.4\n",
        "0.5,2,,0.5,0\n-0.25,0.5,,2,0.4\n",
        "A1,0.5,2\nA1,-0.25,0.5\nA2,0.5,0\nA2,2,0.4\n",
        "A1,0.5,2\n,-0.25,0.5\nA2,0.5,0\n,2,0.4\n",
        "A1 0.5 2\n -0.25 0.5\nA2 0.5 0\n 2 0.4\n",
        "mode,x1,x2\nA1,0.5,2\nA1,-0.25,0.5\nA2,0.5,0\nA2,2,0.4\n",
        "mode,row,x1,x2\nA1,1,0.5,2\nA1,2,-0.25,0.5\nA2,1,0.5,0\nA2,2,2,0.4\n",
        ",,0,1\nA1,0,0.5,2\nA1,1,-0.25,0.5\nA2,0,0.5,0\nA2,1,2,0.4\n",
        "mode,a11,a21,a12,a22\nA1,0.5,-0.25,2,0.5\nA2,0.5,2,0,0.4\n",
        "mode,i,j,value\nA1,0,0,.5\nA1,0,1,2\nA1,1,0,-.25\nA1,1,1,.5\nA2,0,0,.5\nA2,0,1,0\nA2,1,0,2\nA2,1,1,.4\n",
    ],
)
def test_several_modes_in_one_table(text):
    assert read("modes.csv", text) == (system(A1=A1, A2=A2), "")


@pytest.mark.parametrize("names", [("up", "down"), ("Mode 2", "Mode 1"), ("fast pump", "slow pump")])
@pytest.mark.parametrize("delimiter", ", ")
def test_modes_keep_their_titles_and_their_order(names, delimiter):
    text = f"{names[0]}\n{ROWS}\n{names[1]}\n{OTHER}".replace(",", delimiter)
    assert read("modes.txt", text) == (certdwell.SwitchedSystem(dict(zip(names, (A1, A2), strict=True))), "")


def test_four_flattened_modes_are_not_one_matrix():
    found, _ = read("m.csv", "a11,a12,a21,a22\n" + "0.5,2,-0.25,0.5\n" * 4)
    assert found == certdwell.SwitchedSystem([A1] * 4)


def test_blocks_with_other_roles_are_not_taken_for_modes():
    text = f"A1\n{ROWS}Q\n1,0\n0,1\nA2\n{OTHER}"
    with pytest.raises(InputError, match="--variables"):
        read("m.csv", text)
    assert read("m.csv", text, variables=["A1", "A2"])[0] == system(A1=A1, A2=A2)
    assert read("m.csv", f"A1\n{ROWS}A2\n{OTHER}edges\n0,1\n0,0\n")[0].edges == (("A1", "A2"),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n\n3\n", "line 3 has 1 entries, but line 1 has 2"),
        ("x,y\n1,oops\n3,4\n", "line 2, column 2"),
        ("oops,1\n3,4\n", "1 by 2, not square .line 1, 'oops,1', was taken for a title"),
        ("#DIV/0!,2\n3,4\n", "line 1, column 1"),
        ("#N/A,1,2\n#N/A,3,4\n", "2 by 3"),
        ("1,,2\n3,4,5\n6,7,8\n", "line 1, column 2: .*empty"),
        ("1/2/2026,2\n0,0.5\n", "line 1, column 1: '1/2/2026' looks like a date"),
        ("1/2/2026,1,2\n1/3/2026,3,4\n", "2 by 3"),
        ("0.5 2×10−3\n−0.25 0.5\n", "line 1, column 2: .*lost superscript"),
        ("1,2\n3,4\n5,6\n", "3 by 2, not square"),
        ("x1,x2,u\n0,1,0.5\n1,-0.5,0.2\n", "2 by 3, not square"),
        ("x1,x2\n0,1\n-0.5,0.2\n1,0\n", "3 by 2, not square"),
        (f"A1\n{ROWS}A2\n", "line 4: 'A2' looks like a mode's name"),
        ("O.5,1,0\nO.2,0,1\n", "2 by 3"),
        ("A [[0.5 2. ]\n [0.  0.5]]", "line"),
        ("⎡1 2 3 4⎤\n⎣5 6 7 8⎦\n", "2 by 4"),
        ("My matrix\n0 1 0.5\n1 -0.5 0.2\n", "2 by 3, not square"),
        ("index,x,v\n0,1,2\n1,3,4\n2,5,6\n", "3 by 2, not square"),
        (",x,v\n5,1,2\n7,3,4\n9,5,6\n", "headed as an index"),
        ("mode,x,v\n1,1,2\n1,3,4\n2,5,6\n", "line 4: the matrix is 1 by 2"),
        ("row,col,value\n1,1,0.5\n1,2,2\n2,2,0.5\n", r"no entry \(2, 1\)"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 1 0.5\n2 2 0.3\n", "Matrix Market"),
        ("0,1\n1,2,3\n4,5,6\n7,8,9\n", "line 1 has 2 entries"),
        ("1000\n" + ROWS, "line 2 has 2 entries, but line 1 has 1"),
        ("1\n" + ROWS, "line 2 has 2 entries, but line 1 has 1"),
        (ROWS + "Total,0.25,2.5\n", "line 3 has 3 entries"),
        (ROWS + OTHER, "4 by 2, not square; if these are several modes"),
        ("0,5\n", "1 by 2"),
        ("0.5\n\n0.3\n", "2 by 1"),
        ("1,234;0.5\n0;1\n", "decimal mark or group thousands"),
        ("x2,x1\n1,2\n3,4\n", "out of order"),
        ("x2,1,2\nx1,3,4\n", "out of order"),
        (",x,v\nv,1,2\nx,3,4\n", "out of order"),
        (f"A1\nx,v\n{ROWS}A2\nv,x\n{OTHER}", "line 7: the states are in another order"),
        (f"A1\n{ROWS}A1\n{OTHER}", "line 5: a second matrix is named 'A1'"),
        (f"{ROWS}A2\n{OTHER}", "line 1: this matrix has no name"),
        (f"A1\n{ROWS}A2\n{OTHER}A3\na,b\nc,d\n", "line 7: 'A3' looks like a mode's name"),
        (f"A1\n{ROWS}A2\na,0\n0,b\n", "line 5, column 1"),
        (f"up\n{ROWS}down\nkp,0\nki,1\n", "line 5: 'kp,0' looks like a row of a matrix"),
        (f"up\n{ROWS}down\n0.5\n", "mode down: its dimension is 1"),
        (f"A1\n{ROWS}A2\n0.5,0\n", "line 5: the matrix is 1 by 2"),
        (f'A1\n{ROWS}"A2\n{OTHER}', "line 4: a quotation mark"),
        (f"1e3 *\n{ROWS}\n{OTHER}", "line 1: it is unclear to which matrices"),
        (ROWS + "1.0e+03 *\n", "line 3: .*scale factor"),
        ("0.5,2,x1000\n-0.25,0.5,x1000\n", "scale factor"),
        ("x1 (×10⁻³),x2 (×10⁻³)\n" + ROWS, "scale factor"),
        ("time,continuous\n" + ROWS, "line 1: .*looks like a setting"),
        (ROWS + "edges: A1->A2\n", "line 3: .*looks like a setting"),
        ("all entries ± 0.01\n" + ROWS, "line 1: .*--tolerance"),
        ("words only\n", "no row of numbers"),
        ("0," * 200_000 + "1", "line 1: .*limit"),
        ("1,," * 1000 + "\na" * 1000, "limit"),
    ],
    ids=lambda value: value[:30],
)
def test_what_could_be_misread_is_refused_by_place(text, message):
    with pytest.raises(InputError, match=f"^A.csv: .*{message}"):
        read("A.csv", text)


@pytest.mark.parametrize(
    "line",
    [
        "scale,1000",
        "Scale factor: 0.5",
        "x 1e-3",
        "×10^3",
        "103 ×",
        "A / 100",
        "0.5 x",
        "all E-03",
        "all values x100",
        "multiply by 2",
        "values in percent",
        "in thousands",
        "units of 0.001",
        "# times 1e3",
        "A = 0.5 * the following",
    ],
)
@pytest.mark.parametrize("delimiter", ", ")
def test_a_scale_in_words_is_never_dropped(line, delimiter):
    for text in (f"{line}\n{ROWS}", f"{ROWS}{line}\n"):
        with pytest.raises(InputError, match="lines? [13]"):
            read("A.csv", text.replace(",", delimiter))
