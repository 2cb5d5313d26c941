"""What the epsilon above the diagonal of a Jordan block costs in loss."""

import math

import numpy as np

from ..model.plant import Plant
from .form import Chain

NILPOTENT = 1e-12  # an eigenvalue this much smaller than epsilon counts as 0
LOG_RANGE = (-700.0, 300.0)  # of the epsilons that are considered
BISECTIONS = 32
# The most spare loss that counts when a share of it is to be kept. A nilpotent block has endless loss.
MOST_IN_A_STEP = 3.0
MOST_FOR_A_GENERATOR = 1e3


def chain_loss(plant: Plant, chain: Chain, log_epsilon: float) -> tuple[float, float]:
    """The loss of a Jordan block with epsilon above its diagonal, and its derivative in ln(epsilon)."""
    epsilon = math.exp(log_epsilon)
    if plant.generated:  # the logarithmic norm: exact in continuous time, and a bound for a sampled plant
        drop = epsilon * math.cos(math.pi / (chain.length + 1)) * plant.sample_time
        return chain.decay - drop, -drop
    modulus = chain.modulus
    if modulus < NILPOTENT * epsilon:
        return -log_epsilon, -1.0
    # With the shift N = (epsilon / modulus) S, the block over its eigenvalue has the Gram matrix I + N + N' + N'N.
    shift = epsilon / modulus * np.eye(chain.length, k=1)
    linear, square = shift + shift.T, shift.T @ shift
    values, vectors = np.linalg.eigh(linear + square)
    excess, top = values[-1], vectors[:, -1]
    slope = float(top @ (linear + 2 * square) @ top)
    return chain.decay - math.log1p(excess) / 2, -slope / (2 + 2 * excess)


def largest_log_epsilon(plant: Plant, chain: Chain, share: float) -> float:
    """The ln(epsilon) that leaves this share of the chain's spare loss."""
    spare = min(chain.decay - plant.required, MOST_FOR_A_GENERATOR if plant.generated else MOST_IN_A_STEP)
    low, high = LOG_RANGE
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        if chain_loss(plant, chain, middle)[0] >= plant.required + share * spare:
            low = middle
        else:
            high = middle
    return low
