"""A result of each kind of problem and claim, found once, for the tests of pages and figures."""

from functools import cache

from samples import FLOWS, SHEARS, random_system

import certdwell

TASK = {"hit": [[0.5, 0.3], [-0.2, 0.4]], "miss": [[1.3, 0.3], [0, 0.9]]}
JUMPS = {"modes": {"A": [[-1, 0], [1, -2]]}, "time": "continuous", "resets": {"A->A": [[2, 1], [1, 3]]}}
POLYTOPES = {
    "P": {"vertices": [[[0.77, 0.88], [-0.58, -0.9]], [[0.91, 2.23], [-0.01, -0.46]]]},
    "Q": {"vertices": [[[0.24, 4.42], [-0.1, -1.21]], [[0.52, 0.49], [-0.08, -0.19]]]},
}
NO_TWO_MISSES = [["ready", "hit", "ready"], ["ready", "miss", "late"], ["late", "hit", "ready"]]
SCALARS = {"hit": [[0.5]], "miss": [[3]]}

# The way to each result, and words of its headline.
KINDS = {
    "50 modes": (lambda: certdwell.certify(random_system(0, 50, 2), "jordan"), "Minimum dwell time: at most"),
    "one mode": (lambda: certdwell.certify([[[0]]]), "1 step (optimal)"),
    "unstable": (lambda: certdwell.certify([[["1e50"]], [[0.5]]]), "No dwell time exists"),
    "decay rate": (lambda: certdwell.certify(SHEARS, rate=0.8, mode_dependent=True), "for decay rate 0.8"),
    "sampled": (lambda: certdwell.certify(FLOWS, "lmi", sample_time=0.1), "at most 28 steps"),
    "per mode": (lambda: certdwell.audit(SHEARS, "A1=2,A2=9"), "A1 = 2, A2 = 9"),
    "refuted": (lambda: certdwell.audit(SHEARS, 3), "Minimum dwell time 3 is not enough"),
    "average": (lambda: certdwell.certify(SHEARS, average=True), "Average dwell time: at most"),
    "audited average": (lambda: certdwell.audit(SHEARS, average_dwell_time=9), "Average dwell time: at most"),
    "window": (lambda: certdwell.certify(TASK, stays={"miss": [1, 6]}), "steps (optimal)"),
    "jumps": (lambda: certdwell.certify(JUMPS), "and more than 1.1"),
    "polytopes": (lambda: certdwell.certify(POLYTOPES), "3 steps (optimal)"),
    "automaton": (lambda: certdwell.rate(TASK, automaton=NO_TWO_MISSES), "Growth rate: from"),
    "constraint": (
        lambda: certdwell.certify(TASK, constraint={"mode": "miss", "at_most": 2, "in_any": 5}),
        "1 step (optimal)",
    ),
    "large constraint": (
        lambda: certdwell.certify(SCALARS, constraint={"mode": "miss", "at_most": 5, "in_any": 10}),
        "a signal that the automaton allows is not stable",
    ),
    "longest": (lambda: certdwell.longest(SCALARS, "miss", stays={"hit": [4, None]}), "in miss: 2 steps (optimal)"),
    "any length": (lambda: certdwell.longest(SHEARS, "A1", stays={"A2": [9, None]}), "every length is safe"),
}


@cache
def checked(kind):
    return certdwell.check(KINDS[kind][0]())
