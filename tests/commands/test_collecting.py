import gc

import pytest
from samples import SHEARS

import certdwell


def test_full_collections_are_put_off_during_a_proof_and_no_longer():
    before, seen = gc.get_threshold(), []

    def progress(*_):
        seen.append(gc.get_threshold())
        raise RuntimeError

    with pytest.raises(RuntimeError):
        certdwell.certify(SHEARS, progress=progress)
    assert seen[0][:2] == before[:2] and seen[0][2] > before[2]
    assert gc.get_threshold() == before
