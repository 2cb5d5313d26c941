from functools import reduce

import forging
import numpy as np
import pytest
from costly import encoded, many_members, many_stays
from forging import growing, polytope
from samples import radius
from scalars import checked, in_json

import certdwell
from certdwell.results import wording

SHEARS = {"a": "1/2, 2; 0, 1/2", "b": "1/2, 0; 2, 1/2"}


def period_of(arrays):
    return reduce(lambda total, matrix: matrix @ total, arrays.matrices)


def with_vertices(claim, *vertices):
    document = forging.second(forging.certificate({"p": "0"}, claim), modes={"p": polytope(*vertices)})
    return certdwell.check(document).witness


def test_repeats_are_written_out_for_old_programs_and_compact_in_words():
    witness = checked([growing((40, [["a", 2], ["b", 3]]), [["a", 57], ["b", 1]], growth="2")], SHEARS).witness
    assert witness.stays == (("a", 2), ("b", 3)) * 40 + (("a", 57), ("b", 1))
    assert wording.period(witness) == "(a×2 → b×3)×40 → a×57 → b×1"
    times, modes, _ = witness.arrays(periods=2)
    assert (times[-1], "".join(modes[:7])) == (2 * 258, "aabbbaa")
    assert radius(period_of(witness.arrays())) > 2


def test_a_billion_repeats_stay_small():
    found = checked([growing((10**9, [["a", 1], ["f", 1]]))], {"a": "1", "f": "1.0000001"})
    assert (found.witness.stays, in_json(found)["witness"]["blocks"][0]["repeat"]) == (None, 10**9)
    with pytest.raises(certdwell.InputError, match="too many"):
        found.witness.arrays()


def test_members_that_change_are_named_piece_by_piece():
    claim = growing([["p", [[0, 2], [1, 1]]]], closing="stay", growth="2")
    witness = with_vertices(claim, *SHEARS.values())
    assert (witness.stays, witness.member) == ((("p", 3),), None)
    assert wording.period(witness) == "p×3 [#1×2, #2×1]"
    assert wording.member(witness) == ["  with p #1 = [1/2 2; 0 1/2]", "  with p #2 = [1/2 0; 2 1/2]"]
    first, second = np.array([[0.5, 2], [0, 0.5]]), np.array([[0.5, 0], [2, 0.5]])
    assert period_of(witness.arrays()) == pytest.approx(second @ first @ first)


def test_a_constant_member_is_given_as_before():
    claim = growing([["a", [[1, 1]]]], closing="stay", members={"a": [[["-0.2"]], [["0.2"]]]})
    assert checked([claim], {"a": "0.9 +- 0.2"}).witness.member == {"a": (("1.1",),)}
    assert with_vertices(growing([["p", 1]], closing="stay"), "1", "2").member == {"p": (("1.5",),)}


def test_arrays_apply_each_reset_at_the_end_of_its_stay():
    resets = {"a->f": [["7"]], "f->f": [["2"]]}
    claim = growing([["a", "1"], ["f", "0.5"], ["f", "0.25"]])
    witness = checked([claim], {"a": "-1", "f": "-2"}, time="continuous", resets=resets).witness
    times, modes, matrices = witness.arrays(step=0.5)
    assert (list(times), "".join(modes)) == ([0, 0.5, 1, 1.5, 1.75], "aaff")
    assert matrices.ravel() == pytest.approx(np.exp([-0.5, -0.5, -1, -0.5]) * [1, 7, 2, 1])


def test_a_stay_for_ever_meets_no_reset():
    witness = checked([growing([["f", 1]], closing="stay")], {"f": "3"}, resets={"f->f": [["0"]]}).witness
    assert witness.arrays(periods=3).matrices.ravel().tolist() == [3, 3, 3]
    for arguments in ({"periods": 0}, {"step": 0.1}):
        with pytest.raises(certdwell.InputError):
            witness.arrays(**arguments)


@pytest.mark.parametrize("denominators", [(10**3000 + 1, 10**3000 + 3), (2**13000,)], ids=["sum", "decimal"])
def test_a_stay_whose_length_is_too_long_to_write_is_rounded(denominators):
    pieces = [[0, "1"], *([0, f"1/{below}"] for below in denominators)]
    signal = growing([["a", pieces], ["b", "2"]], members={"a": [[["0"]]]})
    found = checked([signal], {"a": "1 +- 1", "b": "1"}, time="continuous")
    assert in_json(found)["lower_bound"] == "1"


def test_a_period_that_would_take_millions_of_digits_is_not_listed():
    short, long = (certdwell.check(encoded(many_stays(time))).witness for time in ("1e-3990", f"1.{7**100}"))
    assert len(short.stays) == 100_000 and long.stays is None and long.blocks[0].repeat == 100_000


def test_a_member_that_would_take_thousands_of_digits_stays_a_sum():
    (member,) = certdwell.check(encoded(many_members("1e-3990", 2, 1))).witness.members["a"]
    assert member == (("2", "1e-3990+(0)"), ("1e-3990+(0)", "2"))
