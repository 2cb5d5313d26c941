"""Conditions that fail by far less than the working precision are rejected, so every rounding goes the safe way."""

from fractions import Fraction

import mpmath
import pytest
from forging import basis, certificate, edited, minimum, one_mode, periodic, verify

from certdwell.checker import Rejected

mp = mpmath.mp.clone()
mp.dps = 120


def table(entry, scale=1, loss="1e-3", gains=("9", "9"), claim=None, levels=("-9", "-9"), **more):
    """Two equal modes of dimension 1, with the bases 1 and `scale`."""
    proof = {"rule": "potentials", "weights": 0, "potentials": dict(zip("ab", levels, strict=True))}
    claim = claim or {"kind": "average-dwell-time", "average_dwell_time": "1e9", "rate": "0.9999", "proof": {}}
    weights = {
        "precision": 32,
        "bases": {"a": basis(), "b": basis(str(scale))},
        "losses": dict.fromkeys("ab", loss),
        "gains": list(gains),
    }
    return certificate(dict.fromkeys("ab", entry), {**claim, "proof": proof | claim["proof"]}, [weights], **more)


def ratio(k, lower, **more):
    """Modes whose gains are ln k. The vector y = (0, 1) shows that each loss is at most ln 4, or 4."""
    vectors = [[["0", "1"], ["1", "0"]], [["0", "1"], ["0", "1"]]]
    claim = {"kind": "cycle-ratio", "lower": lower, "upper": "1e9", "cycle": ["a", "b"], "proof": {"vectors": vectors}}
    return edited(
        table("-4, 0; 0, -4" if more else "1/4, 0; 0, 1/4", claim=claim, **more),
        "weights.0.bases",
        {"a": basis(f"{k}, 0; 0, 1"), "b": basis(f"1, 0; 0, {k}")},
    )


def coarse(document):
    return edited(document, "claims.0.proof.precision", 32)


# For an integer k: the value x at which a condition is an equality, the side on which it holds, and the certificate.
EDGES = {
    "W2": (mp.ln, -1, lambda k, x: table(f"1/{k}", loss=x)),
    "W2 continuous": (mp.sqrt, -1, lambda k, x: table(f"-sqrt({k})", loss=x, time="continuous")),
    "W3": (mp.ln, 1, lambda k, x: table("0", k, gains=("9", x))),
    "M1": (
        lambda k: mp.exp(-k),
        1,
        lambda k, x: edited(table("0", loss=str(k), gains=(), edges=[]), "claims.0.rate", x),
    ),
    "M2": (mp.ln, -1, lambda k, x: table("0", k, claim=minimum(10**9, {}, "1e9", "0.9999"), levels=("-9", x))),
    "M3": (mp.exp, 1, lambda k, x: table("0", claim=minimum(10**9, {}, x, "0.9999"), levels=(str(-k), "-1"))),
    "T1": (lambda k: 1 / mp.sqrt(k), 1, lambda k, x: coarse(one_mode(f"1/sqrt({k})", rate=x))),
    "T1 box": (
        lambda k: 1 / mp.sqrt(k) + mp.mpf(1) / 10,
        1,
        lambda k, x: coarse(one_mode(f"-1/sqrt({k}) +- 0.1", rate=x)),
    ),
    "T1 continuous": (lambda k: mp.exp(-k), 1, lambda k, x: coarse(one_mode(str(-k), rate=x, time="continuous"))),
    "T1 sampled": (lambda k: mp.exp(-mp.pi / k), 1, lambda k, x: coarse(one_mode("-1", rate=x, sample_time=f"pi/{k}"))),
    "R4": (lambda k: mp.ln(k) / mp.ln(4), -1, ratio),
    "R4 continuous": (lambda k: mp.ln(k) / 4, -1, lambda k, x: ratio(k, x, time="continuous")),
    "S5": (lambda k: mp.sqrt(k) ** 3, -1, lambda k, x: periodic({"a": f"-sqrt({k})"}, [["a", 3]], x, precision=32)),
    "S5 continuous": (
        lambda k: mp.e * k,
        -1,
        lambda k, x: periodic({"a": "1"}, [["a", "1"]], x, f"1/{k}", precision=32, time="continuous"),
    ),
}


@pytest.mark.parametrize("condition", EDGES)
def test_a_hair_too_much_is_rejected(condition):
    edge, side, build = EDGES[condition]
    for k in range(2, 41):
        x = Fraction(mp.nstr(edge(k), 100))
        verify(build(k, str(x * (1 + Fraction(side, 1000)))))
        with pytest.raises(Rejected):
            verify(build(k, str(x * (1 - Fraction(side, 10**60)))))
