"""Reading a script from text, and comparing what comes out with floats."""

import warnings

import numpy as np
import scipy.linalg

from certdwell.numerics.reals import nearest_float
from certdwell.readers import Hints, from_files
from certdwell.readers.workspace.values import Cell, Sampled, StateSpace, Stored, Unread


def read(name, text, variables=None):
    """The system, and the warnings other than the list of unused variables."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        system = from_files([(name, text.encode())], Hints(variables and variables.split(",")))
    return system, [str(item.message) for item in caught if "not used" not in str(item.message)]


def floats(value):
    """The numbers of a workspace's matrix or stack, or None if it was not worked out."""
    if isinstance(value, Unread):
        return None
    if isinstance(value, StateSpace):
        return floats(value.matrix)
    if isinstance(value, Stored):
        return floats(value.load())
    if isinstance(value, Sampled):
        return scipy.linalg.expm(floats(value.generator) * nearest_float(value.step))
    if isinstance(value, Cell):
        return np.array([floats(page) for page in value])
    texts = np.array(value, dtype=object)
    return np.array([nearest_float(text) for text in texts.flat], dtype=float).reshape(texts.shape)
