"""A random system, written in each format and habit, is read back equal or refused, and never different."""

import csv
import io
import json
import random
import re
import warnings
from decimal import Decimal

import numpy as np
import openpyxl
import pytest
import yaml
from reading import read

import certdwell
from certdwell import InputError

DRAWS = 40
NAMES = (["A1", "A2", "A3", "A4"], ["up", "down", "idle", "fault"])


def draw_modes(rng, count=None):
    """Zeros and ones are frequent, since they are what passes for an index or a header."""
    size, names = rng.choice([2, 2, 3, 4, 7]), rng.choice(NAMES)[: count or rng.randint(2, 4)]

    def number():
        return Decimal(rng.choice([0, 1, 2, rng.randint(-9999, 9999)])) / rng.choice([1, 1, 10, 1000])

    return {name: [[number() for _ in range(size)] for _ in range(size)] for name in names}


def plain(number):
    return f"{number.normalize():f}"


def floats(matrix):
    return np.array(matrix, dtype=float)


def labelled(rng, matrix, spell):
    """The rows of a table, under one of the ways to label it."""
    rows = [list(map(spell, row)) for row in matrix]
    states, count = [f"x{k + 1}" for k in range(len(rows))], list(map(str, range(len(rows))))
    header, labels = rng.choice(
        [(None, None), (states, None), (None, states), (["", *states], states), (["", *count], count)]
    )
    rows = [[label, *row] for label, row in zip(labels, rows, strict=True)] if labels else rows
    return [header, *rows] if header else rows


def table_rows(rng, modes, spell):
    rows = rng.choice([[], [["The switched plant"], []]])
    for name, matrix in modes.items():
        rows += [[name]] * (len(modes) > 1) + labelled(rng, matrix, spell) + [[]] * rng.randint(0, 2)
    return rows + rng.choice([[], [["end of data"]]])


def as_table(rng, modes):
    delimiter, mark = rng.choice([",.", ";.", ";,", "\t.", "\t,", " .", "|."])
    notation, minus = rng.choice([plain, "{:.4f}".format, "{:.6E}".format]), rng.choice("-−")

    def spell(number):
        return notation(number).replace(".", mark).replace("-", minus)

    rows = table_rows(rng, modes, spell)
    if mark == ",":  # which settles that 1,234 is no thousand
        rows = [[re.sub(r",([0-9]{3})$", r",\g<1>0", cell) for cell in row] for row in rows]
    if delimiter == " ":
        return "\n".join("".join(f"  {cell:>12}" for cell in row) for row in rows)
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(file := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(rows)
    return file.getvalue()


def as_workbook(rng, modes):
    book = openpyxl.Workbook()
    parts = rng.choice([[modes], [{name: matrix} for name, matrix in modes.items()]])
    for part in parts:
        sheet = book.create_sheet(next(iter(part)))
        for row in table_rows(rng, part, float):
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_console(rng, modes):
    prompt, width, power = rng.choice(["", ">> ", "octave:1> "]), rng.choice([2, 3, 9]), rng.choice([0, 0, 3, -2])
    lines = []
    for name, matrix in modes.items():
        lines += [prompt + name] * bool(prompt) + [f"{name} =", ""] + [f"   1.0e{power:+03} *", ""] * bool(power)
        for first in range(0, len(matrix), width):
            last = min(first + width, len(matrix))
            heading = f"  Columns {first + 1} through {last}" if last > first + 1 else f"  Column {last}"
            lines += [heading, ""] * (len(matrix) > width)
            lines += ["".join(f" {plain(x.scaleb(-power)):>10}" for x in row[first:last]) for row in matrix] + [""]
    return "\n".join(filter(rng.choice([bool, str.isascii]), lines))


def as_numpy(rng, modes):
    show, label = rng.choice([str, repr]), rng.choice(["{} =\n", "{}: ", "{}\n", ">>> {}\n"])
    with np.printoptions(linewidth=rng.choice([40, 75]), suppress=rng.random() < 0.5):
        return "\n".join(label.format(name) + show(floats(matrix)) for name, matrix in modes.items())


def as_latex(rng, modes):
    def fraction(number):
        above, below = number.as_integer_ratio()
        return f"{'-' * (above < 0)}\\frac{{{abs(above)}}}{{{below}}}"

    spell, kind = rng.choice([plain, fraction]), rng.choice(["bmatrix", "pmatrix"])
    row_end, between = rng.choice([r" \\ ", "\\\\\n"]), rng.choice(["\n", r", \quad ", "$ and $"])
    bodies = {name: row_end.join(" & ".join(map(spell, row)) for row in matrix) for name, matrix in modes.items()}
    return "$" + between.join(f"{name} = \\begin{{{kind}}}{body}\\end{{{kind}}}" for name, body in bodies.items()) + "$"


def literal(matrix):
    return "[" + "; ".join(" ".join(map(plain, row)) for row in matrix) + "]"


def as_json(rng, modes):
    spell = rng.choice([literal, lambda matrix: floats(matrix).tolist()])
    return json.dumps({"modes": {name: spell(matrix) for name, matrix in modes.items()}}, indent=rng.choice([None, 1]))


def as_toml(rng, modes):
    table = rng.choice(["[modes]\n", ""])
    return table + "".join(
        f"{'' if table else 'modes.'}{k} = {floats(matrix).tolist()}\n" for k, matrix in modes.items()
    )


def as_yaml(rng, modes):
    document = {"modes": {name: floats(matrix).tolist() for name, matrix in modes.items()}}
    return yaml.safe_dump(document, sort_keys=False, default_flow_style=rng.choice([None, False]))


TEXT_WRITERS = [as_table, as_console, as_numpy, as_latex, as_json, as_toml, as_yaml]


def exact(modes):
    return certdwell.SwitchedSystem(modes)


@pytest.mark.parametrize("write", [*TEXT_WRITERS, as_workbook])
def test_each_format_and_habit_is_read_back_equal(write):
    for seed in range({as_table: 5 * DRAWS, as_workbook: DRAWS // 3}.get(write, DRAWS)):
        rng = random.Random(seed)
        modes = draw_modes(rng)
        content = write(rng, modes)
        assert read("pasted", content)[0] == exact(modes), content


def spoiled(rng, text):
    """The text after a slip, or after an addition that changes what it means."""
    numbers = list(re.finditer(r"(?<![\w.,{−-])[-−]?[0-9]+[.,][0-9]+(?![\w.,]| \*)", text))
    lines = text.split("\n")
    if numbers and rng.random() < 0.7:
        number = rng.choice(numbers)
        slip = rng.choice(["1/2/2026", "2×10−3", "O.5", "0.5x", "#REF!", "?", "n/a", "nan"])
        return text[: number.start()] + slip + text[number.end() :]
    lines.insert(rng.randint(0, len(lines)), rng.choice(["scaled by 1000", "× 10^3", "all in percent"]))
    return "\n".join(lines)


@pytest.mark.parametrize("write", [as_table, as_console, as_numpy, as_latex])
def test_a_spoiled_file_is_refused(write):
    for seed in range(3 * DRAWS):
        rng = random.Random(seed)
        text = spoiled(rng, write(rng, draw_modes(rng, count=rng.randint(1, 3))))
        with pytest.raises(InputError):
            pytest.fail(f"{text}\nwas read as {read('pasted', text)}")


def test_a_table_with_a_row_or_a_column_too_many_is_never_cut_to_a_square_in_silence():
    for seed in range(10 * DRAWS):
        rng = random.Random(seed)
        [matrix] = draw_modes(rng, count=1).values()
        extra = [rng.choice([k, k + 1, 0, Decimal("0.5")]) for k in range(len(matrix))]
        wide = [[Decimal(x), *row] for x, row in zip(extra, matrix, strict=True)]
        rows = rng.choice([wide, list(zip(*wide, strict=True)), [row[::-1] for row in wide]])
        header = rng.choice([[], [[f"x{k + 1}" for k in range(len(rows[0]))]], [["The plant"]]])
        text = "\n".join(map(",".join, header + [list(map(plain, row)) for row in rows]))
        try:
            _, warned = read("A.csv", text)
        except InputError as error:
            assert "not square" in str(error)
        else:
            assert "was taken for a heading" in warned and text.split("\n")[len(header)].startswith("0,1")


def as_edge_list(rng, names, matrix):
    delimiter, flagged = rng.choice(",;\t "), rng.random() < 0.5
    pairs = [(i, j, str(x)) for i, row in zip(names, matrix, strict=True) for j, x in zip(names, row, strict=True)]
    rows = [pair if flagged else pair[:2] for pair in pairs if flagged or pair[2] == "1"]
    rows = rng.sample(rows, len(rows)) or [(names[0], names[0])]
    header = [("from", "to", "allowed")] if flagged else rng.choice([[("source", "target")], []])
    step = rng.choice([1, -1]) if header else 1
    return "\n".join(delimiter.join(row[::step]) for row in header + rows)


def as_data_frame(rng, names, matrix):
    order, spell = rng.sample(range(len(names)), len(names)), rng.choice([int, float, bool])
    rows = [[names[i], *(str(spell(matrix[i, j])) for j in order)] for i in rng.sample(order, len(order))]
    return "\n".join(map(rng.choice(",\t").join, [["", *(names[j] for j in order)], *rows]))


def as_array(rng, names, matrix):
    np.savetxt(file := io.StringIO(), matrix, fmt=rng.choice(["%.18e", "%d"]), delimiter=rng.choice(", "))
    return rng.choice(
        [file.getvalue(), str(matrix), repr(matrix > 0), literal([map(Decimal, row) for row in matrix.tolist()])]
    )


@pytest.mark.parametrize("write", [as_edge_list, as_data_frame, as_array])
def test_a_graph_in_each_habit_is_read_back_equal(write, tmp_path):
    for seed in range(2 * DRAWS):
        rng = random.Random(seed)
        names = rng.choice(NAMES)[: rng.randint(2, 4)]
        matrix = np.random.default_rng(seed).integers(0, 2, (len(names), len(names)))
        (tmp_path / "edges").write_text(text := write(rng, names, matrix))
        with warnings.catch_warnings(action="ignore", category=certdwell.InputWarning):
            system = certdwell.load({"modes": dict.fromkeys(names, [[0.5]])}, edges=tmp_path / "edges")
        assert system.edges == tuple((names[i], names[j]) for i, j in np.argwhere(matrix) if i != j), text
