"""Reading text as if it were a file, for the tests of the readers."""

import warnings

import certdwell
from certdwell.readers import Hints, from_files

A1 = [[0.5, 2], [-0.25, 0.5]]
A2 = [[0.5, 0], [2, 0.4]]


def read(name, data, **hints):
    """The system, and the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        system = from_files([(name, data.encode() if isinstance(data, str) else data)], Hints(**hints))
    return system, "\n".join(str(each.message) for each in caught if each.category is certdwell.InputWarning)


def system(**modes):
    return certdwell.SwitchedSystem(modes)
