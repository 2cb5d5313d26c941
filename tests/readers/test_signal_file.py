import warnings
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

import certdwell
from certdwell import InputError
from certdwell.readers.signal_file import read_signal

MODES = {"A0": [[0.5]], "A1": [[0.4]], "A2": [[0.3]]}
DISCRETE = certdwell.SwitchedSystem(MODES)
SAMPLED = certdwell.SwitchedSystem(MODES, sample_time="0.5")
CONTINUOUS = certdwell.SwitchedSystem(MODES, time="continuous")
STAYS = [("A0", 4), ("A1", 2), ("A2", 1)]
STEPS = [0, 0, 0, 0, 1, 1, 2]


@pytest.fixture
def signal(tmp_path):
    """The stays in a file, and the warnings."""

    def read(text, system=DISCRETE):
        (tmp_path / "s.txt").write_text(text, "utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            stays = read_signal(tmp_path / "s.txt", system)
        return stays, "\n".join(str(each.message) for each in caught)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "A0 A0 A0 A0\nA1 A1 A2",
        "mode\n" + "\n".join(map(str, STEPS)),
        "".join(f"{step:.18e}\n" for step in STEPS),
        ",mode\n" + "".join(f"{k},{step}\n" for k, step in enumerate(STEPS)),
        "A0×4 → A1×2 -> A2",
        "The night shift\nA0,4\nA1,2\nA2,1\n",
        "duration,state\n4,A0\n2,A1\n1,A2\n",
        "Mode;Duration (steps)\nA0;4,0\nA1;2,0\nA2;1,0\n",
        ",time,mode\n0,0,A0\n1,4,A1\n2,6,A2\n",
        "start,duration,mode\n0,4,A0\n4,2,A1\n6,1,A2\n",
    ],
)
def test_one_signal_in_each_form(signal, text):
    assert signal(text) == (STAYS, "")


def test_arrays_and_workbooks(tmp_path):
    np.save(tmp_path / "s.npy", np.array(STEPS, dtype=float))
    book = openpyxl.Workbook()
    for row in (("mode", "duration"), *STAYS):
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    assert read_signal(tmp_path / "s.npy", DISCRETE) == read_signal(tmp_path / "s.xlsx", DISCRETE) == STAYS


def test_seconds_become_samples(signal):
    for text in ("time (s),mode\n0,A0\n2,A1\n3,A2\n", "mode,duration_s\nA0,2\nA1,1\nA2,0.5\n"):
        assert signal(text, SAMPLED) == (STAYS, "")
    assert signal("t,mode\n0,A0\n1.5,A1\n", SAMPLED)[0] == [("A0", 3), ("A1", 1)]
    assert signal("k,t,mode\n0,0,A0\n1,0.25,A1\n", CONTINUOUS)[0] == [("A0", Fraction(1, 4)), ("A1", 0)]


def test_stays_of_a_mode_that_jumps_are_kept_apart(signal):
    jumping = certdwell.SwitchedSystem(MODES, resets={"A0->A0": [[2]]})
    for text in ("A0,3\nA0,1\n", "A0×3 A0×1", "0,A0\n3,A0\n"):
        assert signal(text, jumping)[0] == [("A0", 3), ("A0", 1)]
        assert signal(text)[0] == [("A0", 4)]
    assert signal("A0 A0", jumping)[0] == signal("k,mode\n0,A0\n1,A0\n", jumping)[0] == [("A0", 2)]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Run 7 of the pump\nA0,4\nA1,2\nA2,1\n", "line 1: 'Run 7 of the pump' was taken for a title"),
        ("Run,7\nmode,duration\nA0,4\nA1,2\nA2,1\n", "line 1: 'Run,7'"),
        ("A0,4\n# A2,1\nA1,2\nA2,1\n", "line 2: '# A2,1' was taken for a comment"),
        ("time,mode,x1\n0,A0,0.3\n4,A1,0.2\n6,A2,0.1\n", "columns not used: 'x1'"),
        ("which,howlong\nA0,4\nA1,2\nA2,1\n", "line 1: 'which,howlong' was taken for a title"),
    ],
)
def test_what_is_left_out_is_named(signal, text, warning):
    stays, warned = signal(text)
    assert stays == STAYS
    assert warning in warned


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a0,a1\nA1,A1,A2\n", "line 1: there is no mode 'a0'"),
        ("A_0\nA1\nA1\n", "line 1: there is no mode 'A_0'"),
        ("mode\na0\nA1\n", "line 2: there is no mode 'a0'"),
        ("B0,4\nA1,2\n", "line 1: there is no mode 'B0'"),
        ("mode,duration\nA0,four\nA1,2\n", "line 2: 'four'"),
        ("mode,duration\nA0,4,2\n", "line 2 has 3 cells, but the header has 2"),
        ("mode,duration\nA0,5-3\n", "line 2: '5-3' is ambiguous"),
        ('mode,duration\nA0,"1,000"\n', "line 2: the comma"),
        ("time,mode\n2026-01-02,A0\n2026-01-01,A1\n", "line 2: .*looks like a date"),
        ("mode,duration,repeat\nA0,4,2\n", "the column 'repeat' is not read"),
        ("end,mode\n4,A0\n6,A1\n", "must be headed 'time' or 'duration'"),
        ("end,state\n4,A0\n6,A1\n", "the header must be like"),
        ("start,duration,mode\n0,4,A0\n2,2,A1\n", "line 2: this stay does not end where the next one starts"),
        ("mode,duration,steps\nA0,4,8\n", "say the same"),
        ("time (ms),mode\n0,A0\n400,A1\n", "line 1: the unit of 'time .ms.' is not converted"),
        ("All times in ms\n0,A0\n400,A1\n", "line 1: times in 'ms' are not converted"),
        ("time (s),mode\n0,A0\n4,A1\n", "no sample time"),
        ("0,1,2\n0,0,1\n", "columns of numbers need a header"),
        ('[{"mode": "A0", "steps": 4}, {"mode": "A1", "time": 9}]', "item 2: its keys are not those of item 1"),
        ('["start up", "A0", "A1"]', "item 1: there is no mode 'start up'"),
        ("mode,duration\n", "the signal is empty"),
    ],
)
def test_what_could_be_misread_is_refused_by_place(signal, text, message):
    with pytest.raises(InputError, match=f"s.txt: .*{message}"):
        signal(text)


@pytest.mark.parametrize("text", ["A0\nA1\n", "mode,x1,x2\nA0,1,2\nA1,3,4\n", ",mode\n0,A0\n1,A1\n"])
def test_continuous_time_needs_times(signal, text):
    with pytest.raises(InputError, match="every stay needs a length or a start time"):
        signal(text, CONTINUOUS)
