"""For each condition of the claim of Jordan forms, a forgery that no other condition catches."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from forging import DROP, basis, certificate, edited, verify
from hypothesis import given
from hypothesis import strategies as st

from certdwell.checker import Malformed, Rejected, blocks, chains
from certdwell.checker.balls import Ball

CLAIM, PROOF = "claims.0.", "claims.0.proof."


def form(*chains, epsilon="1"):
    return {"chains": [list(chain) for chain in chains], "epsilon": epsilon}


def claimed(modes, bases, sizes, forms, polynomials=(), gains=(), residual="1e-12", loss="0.01", **keys):
    table = {"precision": 96, "bases": bases, "losses": dict.fromkeys(modes, loss), "gains": list(gains)}
    proof = {"rule": "jordan-bases", "weights": 0, "forms": forms, "polynomials": dict(polynomials), "ratio": None}
    residuals = dict.fromkeys(forms, residual)
    claim = {"kind": "jordan-form", "blocks": sizes, "residuals": residuals, "cycle_ratio": None, "proof": proof}
    return certificate(modes, claim, [table], **keys) | {"version": 2}


def with_ratio(document, lower, upper, vectors=(), potentials=("0", "0")):
    evidence = {"levels": {"a": 0, "b": 0}, "potentials": dict(zip("ab", potentials, strict=True)), "vectors": vectors}
    enclosure = {"lower": lower, "upper": upper, "cycle": ["a", "b"]}
    return edited(document, CLAIM + "cycle_ratio", enclosure, PROOF + "ratio", evidence)


ONE = basis("1, 0; 0, 1")
SHEAR_FORM = form(("1/2", "0", 2), epsilon="1/4")
SHEAR = claimed({"a": "1/2, 1/4; 0, 1/2"}, {"a": ONE}, {"a": [2]}, {"a": SHEAR_FORM}, {"a": ["2", "-1"]})
RANKS_ONLY = edited(SHEAR, CLAIM + "residuals", {}, PROOF + "forms", {})
TURN = claimed({"a": "1/2, sqrt(1/16); -1/4, 1/2"}, {"a": ONE}, {"a": [1, 1]}, {"a": form(("1/2", "1/4", 1))})
SPLIT = form(("1/2", "0", 1), ("-1/2", "0", 1))
DOUBLE = form(("1/2", "0", 1), ("1/2", "0", 1))
UNIT = 1 << 60
# Mode b has the unit eigenvectors (1, 0) and (3/5, 4/5). The gains sum to ln 2, as does each loss: the ratio is 1/2.
SLANTED = basis(f"{UNIT}, {UNIT * 3 // 5}; 0, {UNIT * 4 // 5}", -60)
PAIR = claimed(
    {"a": "1/2, 0; 0, -1/2", "b": "1/2, -3/4; 0, -1/2"},
    {"a": ONE, "b": SLANTED},
    {"a": [1, 1], "b": [1, 1]},
    {"a": SPLIT, "b": SPLIT},
    gains=["0.45815", "0.23501"],
    loss="0.69314",
)
VECTORS = [[["1", "0"], ["1", "-2"]], [["1", "0"], ["1", "1"]]]
EXACT = with_ratio(PAIR, "0.4999", "0.5001", VECTORS, ("0.11157", "0"))
UPPER_ONLY = with_ratio(PAIR, "0", "0.5001", [], ("0.11157", "0"))
SCALAR = edited(
    EXACT,
    "problem.modes.a",
    [["1/2", "0"], ["0", "1/2"]],
    PROOF + "forms.a",
    DOUBLE,
    PROOF + "polynomials.a",
    ["2", "-1"],
)
FLOW = edited(
    EXACT,
    "problem.time",
    "continuous",
    "problem.modes",
    {"a": [["-1/100", "0"], ["0", "-100"]], "b": [["-1/100", "-29997/400"], ["0", "-100"]]},
    "weights.0.losses",
    dict.fromkeys("ab", "0.0099999"),
    PROOF + "forms",
    dict.fromkeys("ab", form(("-1/100", "0", 1), ("-100", "0", 1))),
    CLAIM + "cycle_ratio",
    {"lower": "34.6", "upper": "35", "cycle": ["a", "b"]},
)
# A shear that is left for good, beside a cycle.
ASIDE = edited(
    EXACT,
    "problem.modes.c",
    [["1/4", "1/8"], ["0", "1/4"]],
    "problem.edges",
    [["a", "b"], ["b", "a"], ["c", "a"]],
    "weights.0.bases.c",
    ONE,
    "weights.0.losses.c",
    "0.5",
    "weights.0.gains",
    ["0.45815", "0.23501", "0.1"],
    PROOF + "ratio.levels.c",
    1,
    PROOF + "ratio.potentials.c",
    "1",
)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (SHEAR, "sizes a (2). The stored bases of a are Jordan bases up to a residual of 1e-12; no cycle ratio is"),
        (RANKS_ONLY, "The Jordan blocks have the sizes a (2)."),
        (TURN, "sizes a (1, 1)"),
        (EXACT, "cycle ratio of the exact Jordan bases is from 0.4999 to 0.5001"),
        (UPPER_ONLY, "from 0 to 0.5001"),
        (SCALAR, "from 0.4999 to 0.5001"),
        (FLOW, "from 34.6 to 35"),
        (ASIDE, "from 0.4999 to 0.5001"),
        (edited(SHEAR, "problem.modes.a.0.0", "1/2 +- 0.01"), "at their centres"),
    ],
)
def test_true_claims_are_accepted(document, words):
    assert words in verify(document)[1]


NEARLY_SCALAR = [["1/2", "0"], ["0", "0.50000000000000000001"]]
FORGERIES = {
    "J1": (edited(SHEAR, PROOF + "forms.a.epsilon", "1/5"), "mode a: the residual is too small"),
    "J1, the sense of a turn": (edited(TURN, "weights.0.bases.a", basis("0, 1; 1, 0")), "residual is too small"),
    "J2": (
        edited(RANKS_ONLY, CLAIM + "blocks.a", [1, 1], PROOF + "polynomials.a", ["4", "-4", "1"]),
        "a multiple root",
    ),
    "J2, with entries that the prime changes": (
        edited(
            RANKS_ONLY,
            "problem.modes.a",
            [["0.6", "-0.05"], ["0.2", "0.4"]],
            CLAIM + "blocks.a",
            [1, 1],
            PROOF + "polynomials.a",
            ["4", "-4", "1"],
        ),
        "a multiple root",
    ),
    "J3, too small a block": (edited(RANKS_ONLY, CLAIM + "blocks.a", [1, 1]), "the ranks are not"),
    "J3, too large a block": (edited(RANKS_ONLY, "problem.modes.a.0.1", "0"), "the ranks are not"),
    "J3, the last power": (edited(RANKS_ONLY, "problem.modes.a.1.1", "1/3"), "the ranks are not"),
    "J4, no form": (edited(RANKS_ONLY, PROOF + "polynomials", {}), "not shown to be distinct"),
    "J4, discs that meet": (
        claimed(
            {"a": "1/2, 1/4; 0, 1/2"},
            {"a": ONE},
            {"a": [1, 1]},
            {"a": form(("0.6", "0", 1), ("0.4", "0", 1))},
            residual="0.3",
        ),
        "not shown to be distinct",
    ),
    "J4, a repeated eigenvalue": (
        claimed({"a": "1/2, 1e-20; 0, 1/2"}, {"a": ONE}, {"a": [1, 1]}, {"a": DOUBLE}),
        "not shown to be distinct",
    ),
    "J5": (edited(TURN, CLAIM + "blocks.a", [2]), "chains do not have the sizes"),
    "J6, far from unit length": (
        edited(with_ratio(PAIR, "0", "100"), "weights.0.bases.a", basis("2, 0; 0, 1"), "weights.0.gains", ["2", "2"]),
        "not shown to be near",
    ),
    "J7, an eigenvalue that splits": (
        edited(
            SCALAR,
            "problem.modes.a",
            NEARLY_SCALAR,
            PROOF + "polynomials.a",
            [str(2 * 10**20), str(-2 * 10**20 - 2), str(5 * 10**19 + 1)],
        ),
        "not shown to be fixed at switch a -> b",
    ),
    "J7, no polynomial": (edited(SCALAR, PROOF + "polynomials", {}, CLAIM + "blocks.a", DROP), "not shown to be fixed"),
    "J7, a defective mode": (
        edited(
            SCALAR,
            "problem.modes.a.0.1",
            "1e-20",
            CLAIM + "blocks.a",
            [2],
            PROOF + "forms.a",
            form(("1/2", "0", 2), epsilon="1e-20"),
        ),
        "not shown to be fixed",
    ),
    "J7, discs that meet": (edited(UPPER_ONLY, CLAIM + "blocks.a", DROP, CLAIM + "residuals.a", "0.5"), "to be fixed"),
    "J7, a level that stays": (edited(ASIDE, PROOF + "ratio.levels.c", 0), "not shown to be fixed at switch c -> a"),
    "J7, a level that rises": (edited(EXACT, PROOF + "ratio.levels.b", 1), "not shown to be fixed at switch a -> b"),
    "R1": (edited(UPPER_ONLY, CLAIM + "cycle_ratio.cycle", ["a", "a"]), "leaves the switching graph"),
    "R2": (edited(EXACT, CLAIM + "cycle_ratio.lower", "-1"), "lower end of the cycle ratio is negative"),
    "J8, the upper end": (edited(UPPER_ONLY, CLAIM + "residuals.a", "0.001"), "potentials do not pay"),
    "J8, the lower end": (
        edited(EXACT, CLAIM + "residuals.a", "1e-5", CLAIM + "cycle_ratio.upper", "0.6"),
        "does not reach the lower end",
    ),
    "J8, the losses in continuous time": (edited(FLOW, CLAIM + "residuals.a", "1e-4"), "does not reach the lower end"),
    "J8, vectors that are not orthogonal": (
        edited(
            SCALAR,
            "weights.0.bases.a",
            basis(f"{UNIT}, {UNIT // 50}; 0, {UNIT * 9998 // 10000}", -60),
            "weights.0.gains",
            ["0.45", "0.23"],
            CLAIM + "cycle_ratio",
            {"lower": "0", "upper": "0.495", "cycle": ["a", "b"]},
            PROOF + "ratio.vectors",
            [],
            PROOF + "ratio.potentials.a",
            "0.11",
        ),
        "potentials do not pay",
    ),
}
MISTAKES = {
    "version 1": (edited(SHEAR, "version", 1), "version"),
    "another rule": (edited(SHEAR, PROOF + "rule", "potentials"), "rule does not apply"),
    "an unknown mode": (edited(SHEAR, CLAIM + "blocks.z", [2]), "modes as its keys"),
    "a residual with no form": (edited(SHEAR, PROOF + "forms", {}), "the forms lacks"),
    "a polynomial with no sizes": (edited(SHEAR, CLAIM + "blocks", {}), "needs block sizes"),
    "nothing": (edited(RANKS_ONLY, CLAIM + "blocks", {}, PROOF + "polynomials", {}), "about no mode"),
    "spare evidence": (edited(EXACT, CLAIM + "cycle_ratio", None), "not claimed"),
    "sizes that fall short": (edited(RANKS_ONLY, "problem.modes.a.0.1", "0", CLAIM + "blocks.a", [1]), "sum to the"),
    "sizes out of order": (
        claimed(
            {"a": "0, 1/2, 0; 0, 0, 0; 0, 0, 0"},
            {"a": basis("1, 0, 0; 0, 1, 0; 0, 0, 1")},
            {"a": [1, 2]},
            {},
            {"a": ["1", "0"]},
        ),
        "largest block must come first",
    ),
    "irrational entries": (edited(RANKS_ONLY, "problem.modes.a.0.1", "sqrt(1/16)"), "rational entries"),
    "the lower eigenvalue": (edited(TURN, PROOF + "forms.a.chains.0.1", "-1/4"), "the upper one"),
    "too few columns": (edited(SHEAR, PROOF + "forms.a.chains.0.2", 1), "must fill the basis"),
    "no epsilon": (edited(SHEAR, PROOF + "forms.a.epsilon", "0", CLAIM + "residuals.a", "1"), "must be positive"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_for_its_reason(name):
    document, why = FORGERIES[name]
    with pytest.raises(Rejected, match=why):
        verify(document)


@pytest.mark.parametrize("name", MISTAKES)
def test_a_malformed_claim_is_refused(name):
    document, why = MISTAKES[name]
    with pytest.raises(Malformed, match=why):
        verify(document)


@given(st.lists(st.lists(st.sampled_from([0, 0, 0, 1, -1, 2, 7]), min_size=4, max_size=4), min_size=4, max_size=4))
def test_pivots_give_the_rank_and_the_determinant(rows):
    found, matrix = blocks.pivots(rows), sympy.Matrix(rows)
    assert len(found) == matrix.rank()
    assert len(found) < 4 or abs(found[-1]) == abs(matrix.det())


def distortion(stored, listed, residual):
    ball = Ball(np.ldexp(stored, 60).astype(np.int64).tolist(), 0, -60, 96)
    return float(chains.j6_distortion(ball, chains.read_form(listed, str(Fraction(residual)), len(stored))))


@pytest.mark.parametrize("seed", range(10))
def test_the_distortion_covers_a_basis_that_is_a_little_off(seed):
    rng = np.random.default_rng(seed)
    exact = np.eye(3) + 0.5 * rng.normal(size=(3, 3))
    exact[:, 0] /= np.linalg.norm(exact[:, 0])
    exact[:, 1:] *= np.sqrt(2) / np.linalg.norm(exact[:, 1:])
    jordan = np.array([[0.5, 0, 0], [0, 0.4, 0.1], [0, -0.1, 0.4]])
    change = np.eye(3) + 1e-4 * rng.normal(size=(3, 3))
    residual = np.linalg.norm(np.linalg.solve(change, jordan @ change) - jordan, 2)
    bound = distortion(exact @ change, form(("0.5", "0", 1), ("0.4", "0.1", 1)), residual)
    assert np.log(np.linalg.cond(change)) <= bound < 300 * np.log(np.linalg.cond(change))


def test_the_distortion_is_that_of_the_format():
    theta = 2 * 0.05 / (1 - 2 * 0.05)
    delta = 2 * np.sqrt(2) * theta  # with the Frobenius norm of the basis
    assert distortion(np.eye(2), SPLIT, "0.05") == pytest.approx(2 * delta / (1 - delta))


def test_the_distortion_sees_an_imaginary_inner_product():
    # The second eigenvector of a repeated pair leans toward i times the first, which leaves no residual.
    lean = 0.01
    stored = np.eye(4)
    stored[:2, 2:] = [[0, lean], [-lean, 0]]
    stored[2:, 2:] *= np.sqrt(1 - lean**2)
    bound = distortion(stored, form(("0.4", "0.1", 1), ("0.4", "0.1", 1)), 0)
    assert np.log(np.linalg.cond(stored)) <= bound < 5 * lean
