"""What is read from a generated script is what GNU Octave computes. Its answers are kept in octave.json."""

import json
import shutil

import numpy as np
import pytest
from readers.matlab import generated
from readers.scripts.reading import floats

from certdwell import InputError
from certdwell.readers import matlab

FRESH_SEEDS = range(1000, 1160)


def outcome(text):
    try:
        return floats(matlab.read(text)[0]["R"])
    except InputError:
        return None


def share_read(cases):
    """Of the scripts that Octave completes. None may be read differently, and none that it rejects may be read."""
    read = 0
    for text, answer in cases:
        if (found := outcome(text)) is not None:
            assert answer is not None, text
            assert list(found.shape) == answer[0], text
            assert np.allclose(found.ravel(order="F"), answer[1], rtol=1e-8, atol=1e-9), text
            read += 1
    return read / sum(answer is not None for _, answer in cases)


def test_the_stored_answers():
    assert share_read(json.loads(generated.ANSWERS.read_text())) > 0.97


@pytest.mark.skipif(shutil.which("octave") is None, reason="GNU Octave is not installed")
def test_fresh_answers():
    scripts = [generated.script(seed) for seed in FRESH_SEEDS]
    if generated.ask_octave(["R = ss(1, 1, 1, 1).a;"]) == [None]:  # there is no control package
        scripts = [text for text in scripts if "c2d" not in text]
    assert share_read(list(zip(scripts, generated.ask_octave(scripts), strict=True))) > 0.95
