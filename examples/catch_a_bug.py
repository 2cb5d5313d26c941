"""Property-test a dwell-time routine with certdwell.testing. The routine here looks right, and is not."""

import numpy as np
from hypothesis import given, settings

import certdwell
from certdwell.testing import assert_dwell_time, systems


def first_contracting_power(system: certdwell.SwitchedSystem) -> int:
    """Morse's bound, as it is often coded: the first power at which every mode has norm below 1.

    The fault: an oscillating mode can contract at one power and expand again at the next, and stays may be longer.
    """
    modes, steps = system.arrays().values(), 1
    while max(np.linalg.norm(np.linalg.matrix_power(a, steps), 2) for a in modes) >= 1:
        steps += 1
    return steps


@settings(max_examples=500, derandomize=True, deadline=None, database=None)
@given(systems(max_modes=2, max_dimension=2))
def holds_against_the_proofs(system: certdwell.SwitchedSystem) -> None:
    assert_dwell_time(first_contracting_power, system)


if __name__ == "__main__":
    try:
        holds_against_the_proofs()
    except AssertionError as failure:
        print(f"Caught, and shrunk to a small system:\n{failure}")
    else:
        raise SystemExit("The fault was not found.")
