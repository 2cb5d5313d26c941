"""Another tool's Lyapunov matrices: test the Geromel-Colaneri inequalities exactly, and reuse them if they hold."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ...errors import InputError, Undecided, at, listed
from ...jordan.modes import Modes
from ...methods.ledger import Ledger
from ...methods.task import Dwell, Time
from ...model.plant import Plant
from ...model.system import SwitchedSystem
from ...numerics import reals
from ...numerics.basis import Basis
from ...numerics.decimals import nearest
from ...numerics.fixed import Array, Fixed
from ...readers import read_matrices
from ...readers.text import label
from ...search.budget import Budget
from ...walks.frame import Frame, Ticks
from ...walks.trees import claim_forest, grow

BITS = 1024  # for irrational entries, and for powers too long to take exactly
ROUNDING = 1e-7


@dataclass(frozen=True)
class Failure:
    """An inequality that does not hold. `margin` is the least eigenvalue of what should be positive definite."""

    inequality: str  # "positive", "stay" or "switch"
    mode: str
    target: str | None
    margin: Decimal

    def __str__(self) -> str:
        what = {
            "positive": f"the matrix of mode {self.mode} is not positive definite",
            "stay": f"staying in mode {self.mode} does not decrease its form",
            "switch": f"the switch {self.mode} → {self.target} does not decrease the form",
        }[self.inequality]
        return f"{what}: least eigenvalue {self.margin:.4g}, which must be above 0"


@dataclass(frozen=True)
class Argument:
    failures: list[Failure]
    remarks: list[str]
    forms: list[Array]  # in the usual convention, if there are no failures
    source_first: bool = False  # whether a switch's inequality has the power of the mode that is left


def read_forms(source: Any, system: SwitchedSystem, floats: str) -> list[Array]:
    """One matrix for each mode: by name if the names match, and otherwise in order."""
    is_file = isinstance(source, str | os.PathLike)
    given = read_matrices(source, floats) if is_file else None
    with at(label(source) if is_file else "the Lyapunov matrices"):
        given = given or SwitchedSystem(source, floats=floats)
        if (len(given.names), given.dimension) != (len(system.names), system.dimension) or given.uncertain:
            raise InputError(
                f"expected {len(system.names)} certain matrices of dimension {system.dimension}, and found "
                f"{len(given.names)} ({listed(given.names)}) of dimension {given.dimension}"
            )
    by_name = set(given.names) == set(system.names) and (is_file or isinstance(source, Mapping))
    plant = Plant(given)
    return [
        np.array(plant.fractions(given.names.index(name) if by_name else k, BITS), dtype=object)
        for k, name in enumerate(system.names)
    ]


def examine(plant: Plant, given: Sequence[Array], dwell: Dwell) -> Argument:
    remarks = []
    for name, form in zip(plant.names, given, strict=True):
        if skew := np.abs(form - form.T).max():
            share = float(skew / np.abs(form).max())
            remarks.append(
                f"the matrix of mode {name} is "
                + ("symmetric only up to rounding" if share < ROUNDING else "not symmetric")
                + f" ({share:.1e} of its size); its symmetric part was tested"
            )
    if plant.radii:
        remarks.append("the inequalities were tested at the centres of the boxes")
    forms = [(form + form.T) / 2 for form in given]
    steps = [_flow(plant, mode, None if plant.continuous else 1) for mode in plant.modes]
    flows = [_flow(plant, mode, time) for mode, time in enumerate(dwell)]

    def failures(transposed: bool, source_first: bool, reverse: bool = False) -> list[Failure]:
        def pulled(x: Array, form: Array) -> Array:
            return np.asarray(x.dot(form).dot(x.T) if transposed else x.T.dot(form).dot(x))

        tests: list[tuple[str, int, int | None, Array]] = []
        for i, (form, step) in enumerate(zip(forms, steps, strict=True)):
            slope = step.dot(form) if transposed else form.dot(step)
            tests += [
                ("positive", i, None, form),
                ("stay", i, None, -slope - slope.T if plant.continuous else form - pulled(step, form)),
            ]
        for i, j in plant.edges:
            flow = flows[i if source_first else j]
            tests.append(
                (
                    "switch",
                    i,
                    j,
                    forms[j] - pulled(flow, forms[i]) if transposed != reverse else forms[i] - pulled(flow, forms[j]),
                )
            )
        return [
            Failure(kind, plant.names[i], None if j is None else plant.names[j], margin)
            for kind, i, j, matrix in tests
            if (margin := _shortfall(matrix)) is not None
        ]

    found = {}
    for transposed in (False, True):
        for source_first in (False, True):
            found[transposed, source_first] = failures(transposed, source_first)
            if not found[transposed, source_first]:
                if transposed:
                    remarks.append(
                        "the matrices follow the transposed convention, A Q A' < Q; their inverses are the forms"
                    )
                    forms = [_to_fractions(Fixed.from_fractions(form.tolist(), BITS).inverse(BITS)) for form in forms]
                return Argument([], remarks, forms, source_first)
    if not failures(True, False, reverse=True):
        remarks.append(
            "the matrices satisfy the inequalities for the transposed modes, which is a proof for the graph "
            "with every switch reversed, not for this one"
        )

    def stays(key: tuple[bool, bool]) -> int:
        return sum(failure.inequality == "stay" for failure in found[key])

    transposed = stays((True, False)) == 0 < stays((False, False))
    if transposed:
        remarks.append("the matrices seem to follow the transposed convention, A Q A' < Q, and were tested in it")
    return Argument(sorted(found[transposed, False], key=lambda failure: failure.margin), remarks, forms)


def claim_with(modes: Modes, ledger: Ledger, budget: Budget, argument: Argument, ticks: Ticks, tick: Time) -> bool:
    """Makes the matrices the norms of a walk tree of depth one."""
    plant = modes.plant
    try:
        bases = [
            Basis(Fixed.from_fractions(form.tolist(), BITS).cholesky(BITS).inverse(BITS).T).trimmed(96)
            for form in argument.forms
        ]
        frame = Frame(modes, ledger, budget, plant, bases, tick)
    except (Undecided, ZeroDivisionError):
        return False
    flows = np.array([frame.flow(mode, time) for mode, time in enumerate(ticks)])
    # The trees want the power of the mode that is left. From the other form, X'Q X + share Q serves.
    for share in (0.0,) if argument.source_first else (1.0, 1e-1, 1e-2, 1e-4, 1e-6, 1e-9):
        spectrum, vectors = np.linalg.eigh(flows.mT @ flows * (share > 0) + (share or 1) * np.eye(plant.size))
        forest = grow(
            frame,
            ticks,
            np.arange(len(ticks)),
            vectors / np.sqrt(spectrum)[:, None, :],
            -1e-13,
            len(plant.edges) + 2 * len(ticks),
            deep=False,
        )
        if forest is not None and claim_forest(frame, ticks, forest):
            return True
    return False


def _to_fractions(matrix: Fixed) -> Array:
    if matrix.magnitude < -20 * BITS:
        return np.asarray(matrix.ints * Fraction(0))
    if matrix.magnitude > 20 * BITS:  # an unstable mode's; only the direction of so large a power matters
        matrix = Fixed(matrix.ints, 10 * BITS)
    return np.asarray(matrix.ints * Fraction(2) ** matrix.exponent)


def _flow(plant: Plant, mode: int, time: Time | None) -> Array:
    """The motion over this time, or for None the generator, divided by the required rate."""
    exact = np.array(plant.fractions(mode, BITS), dtype=object)
    if plant.continuous:
        exact = exact - np.eye(plant.size, dtype=int) * (
            reals.log_bounds(plant.rate, BITS)[0] if plant.rate != 1 else 0
        )
        return exact if time is None else _to_fractions(Fixed.from_fractions((exact * time).tolist(), BITS).exp(BITS))
    count = int(time or 1)
    if (
        not plant.sampled
        and count * max(x.denominator * plant.rate.numerator for x in exact.flat).bit_length() < 4 * BITS
    ):
        return np.asarray(np.linalg.matrix_power(exact / plant.rate, count))
    step = plant.step_in(mode, Basis(Fixed.identity(plant.size)), BITS).times(1 / plant.rate, BITS)
    return _to_fractions(step.power(count, BITS))


def _shortfall(matrix: Array) -> Decimal | None:
    """None if the symmetric matrix is positive definite, and otherwise its least eigenvalue."""
    mantissas, power = Fixed.from_fractions(matrix.tolist(), 64).split()
    least = float(np.linalg.eigvalsh(mantissas)[0])
    if abs(least) > 1e-10:  # far beyond the rounding of a matrix that was formed exactly
        return None if least > 0 else Decimal(nearest(Fraction(least) * Fraction(2) ** power, 6))
    rest = matrix
    while len(rest) and rest[0, 0] > 0:
        rest = rest[1:, 1:] - np.multiply.outer(rest[1:, 0], rest[0, 1:]) / rest[0, 0]
    if not len(rest):
        return None
    with reals.working(300) as mp:
        spectrum = mp.eigsy(
            mp.matrix([[mp.mpf(x.numerator) / x.denominator for x in row] for row in matrix]), eigvals_only=True
        )
        return Decimal(nearest(reals.to_fraction(min(spectrum)), 6) if min(spectrum) < -mp.ldexp(1, power - 280) else 0)
