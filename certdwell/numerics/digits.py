"""Exact products of matrices of long integers, through products of their digits in floats.

A digit has 16 bits, so a sum of fewer than 2^21 products of digits is exact in floats, in any order.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

DIGIT_BITS = 16
DIGIT = np.dtype("<u2")
CARRY_DIGITS = 2  # hold the sum over a row
# From this dimension on, and up to this many bits, digits are faster than Python's own integers.
LEAST_DIMENSION = 12
MOST_BITS = 600


def bit_length(ints: NDArray[Any]) -> int:
    return int(max(map(abs, ints.ravel().tolist()))).bit_length()


def multiplied(left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    """left @ right, for two matrices or two stacks of as many."""
    if min(left.shape[-2:]) >= LEAST_DIMENSION and right.ndim > 1 and right.shape[-1] >= LEAST_DIMENSION:
        left_bits, right_bits = bit_length(left), bit_length(right)
        if max(left_bits, right_bits) <= MOST_BITS:
            return _by_digits(_digits(left, left_bits), _digits(right, right_bits))
    return np.asarray(left @ right)


def _digits(ints: NDArray[Any], bits: int) -> NDArray[Any]:
    """Along a new first axis, the lowest first. Only the highest has a sign."""
    count = bits // DIGIT_BITS + 1
    data = b"".join([int(x).to_bytes(count * DIGIT.itemsize, "little", signed=True) for x in ints.ravel().tolist()])
    unsigned = np.moveaxis(np.frombuffer(data, DIGIT).reshape(*ints.shape, count), -1, 0)
    digits = unsigned.astype(float, order="C")
    digits[-1] = unsigned[-1].astype(np.int16)
    return digits


def _by_digits(left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    shape = (*left.shape[1:-1], right.shape[-1])
    sums = np.zeros((len(left) + len(right) + CARRY_DIGITS, *shape), dtype=np.int64)
    for place, digits in enumerate(left):
        sums[place : place + len(right)] += (digits @ right).astype(np.int64)
    for place in range(1, len(sums)):
        sums[place] += sums[place - 1] >> DIGIT_BITS
    data, width = np.moveaxis(sums, 0, -1).astype(DIGIT).tobytes(), len(sums) * DIGIT.itemsize
    entries = [int.from_bytes(data[k : k + width], "little", signed=True) for k in range(0, len(data), width)]
    return np.array(entries, dtype=object).reshape(shape)
