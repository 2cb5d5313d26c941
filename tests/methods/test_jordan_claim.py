"""The claim of Jordan forms that the Jordan method writes, against mpmath and against planted structures."""

import itertools
import json
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from samples import SHEARS, example, random_system

import certdwell
from certdwell.numerics import reals
from certdwell.testing import systems


def jordan_claim(system, method="jordan", **options):
    result = certdwell.certify(system, method, **options)
    assert not any("refused" in note for note in result.notes)
    claims = [claim for claim in json.loads(result.certificate)["claims"] if claim["kind"] == "jordan-form"]
    return claims[0] if claims else None


def ratio_in_mpmath(system):
    """By unit eigenvectors, so for distinct eigenvalues only."""
    bases, losses = {}, {}
    for name, rows in system.modes.items():
        entries = [
            [reals.evaluate(x, lambda q: mpmath.mpf(q.numerator) / q.denominator, mpmath) for x in row] for row in rows
        ]
        values, vectors = mpmath.eig(mpmath.matrix(entries))
        bases[name] = vectors * mpmath.diag([1 / mpmath.norm(vectors[:, k]) for k in range(len(rows))])
        losses[name] = -max(x.real if system.time == "continuous" else mpmath.log(abs(x)) for x in values)
    gains = {
        (i, j): mpmath.log(max(mpmath.svd_c(bases[j] ** -1 * bases[i], compute_uv=False))) for i, j in system.edges
    }
    ratios = []
    for length in range(2, len(bases) + 1):
        for cycle in itertools.permutations(bases, length):
            if all(edge in gains for edge in itertools.pairwise([*cycle, cycle[0]])):
                gain = sum(gains[edge] for edge in itertools.pairwise([*cycle, cycle[0]]))
                ratios.append(gain / sum(losses[name] for name in cycle))
    return reals.to_fraction(max(ratios))


DISTINCT = {
    "random": lambda: random_system(2, modes=3, size=3),
    "irrational": lambda: example("example1-ring.json"),
    "continuous": lambda: example("continuous.json"),
    "close and orthogonal": lambda: {"modes": [[["0.5", 0], [0, "0.5 + 1e-60"]], [[0.5, 1], [0, 0.2]]]},
    "close and skew": lambda: {"modes": [[["0.5", 1], [0, "0.5 + 1e-30"]], [[0.5, 0], [1, 0.2]]]},
    "slow": lambda: {"modes": [[["1 - 1e-20", 1], [0, 0.5]], [[0.5, 0], [1, "1 - 1e-15"]]]},
    "slow flow": lambda: {"modes": [[[-1e-9, 1e-8], [0, -2e-9]], [[-1e-9, 0], [1e-8, -3e-9]]], "time": "continuous"},
    "stiff flow": lambda: {"modes": [[[-1e9, 1e9], [0, -1]], [[-1, 0], [5, -3]]], "time": "continuous"},
}


@pytest.mark.parametrize("precision", [96, 300])
@pytest.mark.parametrize("name", DISTINCT)
def test_the_enclosure_holds_the_exact_ratio_tightly(name, precision):
    system = certdwell.load(DISTINCT[name]()) if isinstance(DISTINCT[name](), dict) else DISTINCT[name]()
    claim = jordan_claim(system, precision=precision)
    lower, upper = (Fraction(claim["cycle_ratio"][end]) for end in ("lower", "upper"))
    with mpmath.workprec(900):
        assert lower <= ratio_in_mpmath(system) <= upper < lower + (1 + lower) / 2 ** (precision - 4)
    assert claim["blocks"] == dict.fromkeys(system.names, [1] * system.dimension)


def test_a_repeated_eigenvalue_has_orthonormal_eigenvectors():
    # The ratio of the scalar mode's identity basis and unit vectors at an angle of cosine 3/5: ln 2 / ln 4.
    claim = jordan_claim({"modes": [[["1/2", 0], [0, "1/2"]], [["1/2", "-3/4"], [0, "-1/2"]]]})
    assert Fraction(claim["cycle_ratio"]["lower"]) < Fraction(1, 2) < Fraction(claim["cycle_ratio"]["upper"])


def test_a_defective_mode_on_a_cycle_gets_its_blocks_and_a_residual():
    claim = jordan_claim({"modes": SHEARS})
    assert (claim["blocks"], claim["cycle_ratio"]) == ({"A1": [2], "A2": [1, 1]}, None)
    assert max(map(Fraction, claim["residuals"].values())) < 1e-30


def test_a_defective_mode_off_the_cycles_leaves_the_ratio_fixed():
    modes = [SHEARS[0], *random_system(1, modes=2, size=2).matrices]
    assert jordan_claim({"modes": modes, "edges": "A1->A2, A2<->A3"})["cycle_ratio"]["cycle"] == ["A2", "A3"]


def test_repeated_irrational_eigenvalues_get_only_a_residual():
    claim = jordan_claim({"modes": [[["sqrt(1/2)", 0], [0, "sqrt(1/2)"]], [[0.5, 1], [0, 0.2]]]})
    assert (list(claim["blocks"]), list(claim["residuals"]), claim["cycle_ratio"]) == (["A2"], ["A1", "A2"], None)


@settings(max_examples=12)
@given(systems(max_modes=3))
def test_every_rational_mode_gets_checked_blocks(system):
    claim = jordan_claim(system)
    assert claim["blocks"].keys() == set(system.names)
    if all(sizes[0] == 1 for sizes in claim["blocks"].values()):
        assert (claim["cycle_ratio"] is None) == (certdwell.fast.estimate(system).cycle_ratio is None)


@pytest.mark.parametrize("method", ["exact", "scaled", "bauer"])
def test_other_methods_do_not_pay_for_it(method):
    assert jordan_claim(random_system(0, modes=2, size=2), method) is None
