"""Conditions that fail by far less than the working precision are rejected, so every rounding goes the safe way."""

from fractions import Fraction

import mpmath
import pytest
from forging import (
    basis,
    certificate,
    edited,
    growth_rate,
    hull,
    minimum,
    one_mode,
    path_hulls,
    path_trees,
    periodic,
    plan,
    second,
    verify,
)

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


def fine(document, place="claims.0.proof"):
    """The balls then round far less than the bounds on numbers that are taken at a fixed precision."""
    return edited(document, f"{place}.precision", 300)


def priced(average="1e9", rate="0.5", own_rate="0.25", price="2", **more):
    """An envelope by potentials. The gains are 0.01 unless they are given."""
    envelope = {"overshoot": "1e9", "rate": own_rate, "price": price}
    claim = {"kind": "average-dwell-time", "average_dwell_time": average, "rate": rate, "envelope": envelope}
    return second(table("0", claim=claim | {"proof": {}}, **{"loss": "99", "gains": ("0.01", "0.01")} | more))


def by_paths(entry, proof, rate="1", overshoot="1e99", **more):
    claim = growth_rate(rate, proof, "0" if "time" in more else 1, overshoot)
    return coarse(second(certificate({"a": entry}, claim, **more)))


def one_tree(how):
    return path_trees({"a": how}, [0], [[basis("2")]], [[[1]]])


def one_hull(norm="2"):
    return path_hulls({"a": plan()}, [0], [hull(norm, [[0]])])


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
    "M2 fine": (
        mp.ln,
        -1,
        lambda k, x: fine(table("0", k, claim=minimum(10**9, {}, "1e9", "0.9999"), levels=("-9", x)), "weights.0"),
    ),
    "M1 in an envelope": (lambda k: mp.exp(-k), 1, lambda k, x: priced(own_rate=x, loss=str(k))),
    "P in an envelope": (mp.exp, 1, lambda k, x: priced(price=x, gains=(str(k), str(k)))),
    "A3": (lambda k: mp.ln(k + 1) / mp.ln(2), 1, lambda k, x: priced(x, price=str(k + 1))),
    "A3 with a small price": (lambda k: mp.ln(2) / mp.ln(k), 1, lambda k, x: priced(x, own_rate=f"1/{2 * k}")),
    "F1": (mp.ln, 1, lambda k, x: by_paths(str(k), one_tree(plan(growth=x)), "99")),
    "E1 pause": (
        lambda k: 2 * mp.exp(k),
        1,
        lambda k, x: fine(by_paths("0", one_tree(plan(2, growth=str(k))), overshoot=x)),
    ),
    "E1 generator": (lambda k: mp.mpf(k) * 3**40, 1, lambda k, x: by_paths("0", one_hull(str(k * 3**40)), overshoot=x)),
    "T4": (mp.sqrt, 1, lambda k, x: by_paths(f"sqrt({k})", one_tree(plan()), x)),
    "T4 box": (lambda k: mp.mpf(k), 1, lambda k, x: fine(by_paths(f"0 +- {k}", one_tree(plan()), x))),
    "T4 Euler": (
        lambda k: mp.exp(-k),
        1,
        lambda k, x: by_paths(str(-k), one_tree(plan("1", "euler")), x, time="continuous"),
    ),
    "H1": (mp.sqrt, 1, lambda k, x: by_paths(f"sqrt({k})", one_hull(), x)),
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
