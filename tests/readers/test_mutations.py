"""Damaged copies of our own files are read or clearly refused. benchmarks/fuzz.py is the long run."""

from collections import Counter

from garbling import input_files, mutant_of_input, outcome_of_input


def test_a_damaged_file_is_read_or_refused_by_name(tmp_path):
    outcomes = Counter()
    for original in input_files():
        for index in range(6):
            copy = tmp_path / original.name
            copy.write_bytes(mutant_of_input(original, 0, index))
            outcome = outcome_of_input(copy)
            assert outcome in ("read", "refused"), (original.name, index)
            outcomes[outcome] += 1
    assert min(outcomes["read"], outcomes["refused"]) > outcomes.total() / 20
