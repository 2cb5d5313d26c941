"""Another tool's Lyapunov matrices: an exact test of the Geromel-Colaneri inequalities."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, Undecided, at, listed
from ...methods.task import Dwell, Time
from ...model.plant import Plant
from ...model.system import SwitchedSystem, switches
from ...numerics import reals
from ...numerics.basis import Basis
from ...numerics.decimals import nearest
from ...numerics.fixed import Array, Fixed
from ...readers import read_matrices
from ...readers.options import has_automaton
from ...readers.text import label

BASIS_BITS = 96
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

    def bases(self) -> list[Basis] | None:
        """Those of the forms' norms, if the argument is sound."""
        if self.failures:
            return None
        try:
            factors = [Fixed.from_fractions(form.tolist(), BITS).cholesky(BITS) for form in self.forms]
            return [Basis(factor.inverse(BITS).T).trimmed(BASIS_BITS) for factor in factors]
        except (Undecided, ZeroDivisionError):
            return None


class Convention(NamedTuple):
    transposed: bool  # A Q A' rather than A' Q A
    source_first: bool  # whether a switch's inequality has the power of the mode that is left
    reversed: bool = False  # whether it takes the switch backwards

    def carried(self, form: Array, motion: Array) -> Array:
        left = motion if self.transposed else motion.T
        return np.asarray(left.dot(form).dot(left.T))


USUAL = Convention(transposed=False, source_first=False)
TRANSPOSED = Convention(transposed=True, source_first=False)
CONVENTIONS = (USUAL, USUAL._replace(source_first=True), TRANSPOSED, TRANSPOSED._replace(source_first=True))
REVERSED = TRANSPOSED._replace(reversed=True)


def read_forms(source: Any, system: SwitchedSystem, floats: str) -> list[Array]:
    """One matrix for each mode: by name if the names match, and otherwise in order."""
    _require_plain_modes(system)
    is_file = isinstance(source, str | os.PathLike)
    given = read_matrices(source, floats) if is_file else None
    with at(label(source) if is_file else "the Lyapunov matrices"):
        given = given or SwitchedSystem(source, time="discrete", floats=floats)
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
    """Tests the matrices in each convention, and reports the failures of the likeliest if none fits."""
    remarks = list(_asymmetries(plant.names, given))
    if plant.radii:
        remarks.append("the inequalities were tested at the centres of the boxes")
    forms = [(form + form.T) / 2 for form in given]
    inequalities = _Inequalities(plant, forms, dwell)
    failures = {}
    for convention in CONVENTIONS:
        failures[convention] = inequalities.failures(convention)
        if not failures[convention]:
            if convention.transposed:
                remarks.append(
                    "the matrices follow the transposed convention, A Q A' < Q; their inverses are the forms"
                )
                forms = [_inverse(form) for form in forms]
            return Argument([], remarks, forms, convention.source_first)
    if not plant.system.resets and not inequalities.failures(REVERSED):
        remarks.append(
            "the matrices satisfy the inequalities for the transposed modes, which is a proof for the graph "
            "with every switch reversed, not for this one"
        )
    likeliest = failures[USUAL]
    if _fails_in_a_stay(failures[USUAL]) and not _fails_in_a_stay(failures[TRANSPOSED]):
        remarks.append("the matrices seem to follow the transposed convention, A Q A' < Q, and were tested in it")
        likeliest = failures[TRANSPOSED]
    return Argument(sorted(likeliest, key=lambda failure: failure.margin), remarks, forms)


class _Inequalities:
    """The matrices that must be positive definite."""

    def __init__(self, plant: Plant, forms: Sequence[Array], dwell: Dwell) -> None:
        self.plant, self.forms, self.dwell = plant, forms, dwell
        self.steps = [_flow(plant, mode, None if plant.continuous else 1) for mode in plant.modes]
        self.flows = [_flow(plant, mode, time) for mode, time in enumerate(dwell)]
        self.resets = {switch: _exact(rows) for switch, rows in plant.system.resets.items()}

    def failures(self, convention: Convention) -> list[Failure]:
        found = []
        for kind, mode, target, matrix in self._all(convention):
            if (margin := _shortfall(matrix)) is not None:
                found.append(Failure(kind, mode, target, margin))
        return found

    def _all(self, convention: Convention) -> Iterator[tuple[str, str, str | None, Array]]:
        names = self.plant.names
        for mode, name in enumerate(names):
            yield "positive", name, None, self.forms[mode]
            yield "stay", name, None, self._stay(mode, convention)
        position = {name: mode for mode, name in enumerate(names)}
        for source, target in switches(self.plant.system):
            i, j = position[source], position[target]
            decrease = self._switch(i, j, convention)
            # With no dwell time one form may serve two modes, since the stays alone then decrease it.
            if self.dwell[i] or self.dwell[j] or decrease.any():
                yield "switch", source, target, decrease

    def _stay(self, mode: int, convention: Convention) -> Array:
        form, step = self.forms[mode], self.steps[mode]
        if not self.plant.continuous:
            return np.asarray(form - convention.carried(form, step))
        slope = step.dot(form) if convention.transposed else form.dot(step)
        return np.asarray(-slope - slope.T)

    def _switch(self, source: int, target: int, convention: Convention) -> Array:
        motion = self.flows[source if convention.source_first else target]
        reset = self.resets.get((self.plant.names[source], self.plant.names[target]))
        if reset is not None:
            motion = reset.dot(motion) if convention.source_first else motion.dot(reset)
        outer, inner = (target, source) if convention.transposed != convention.reversed else (source, target)
        return np.asarray(self.forms[outer] - convention.carried(self.forms[inner], motion))


def _asymmetries(names: Sequence[str], forms: Sequence[Array]) -> Iterator[str]:
    for name, form in zip(names, forms, strict=True):
        if skew := np.abs(form - form.T).max():
            share = float(skew / np.abs(form).max())
            fault = "symmetric only up to rounding" if share < ROUNDING else "not symmetric"
            yield f"the matrix of mode {name} is {fault} ({share:.1e} of its size); its symmetric part was tested"


def _fails_in_a_stay(failures: Sequence[Failure]) -> bool:
    return any(failure.inequality == "stay" for failure in failures)


def _require_plain_modes(system: SwitchedSystem) -> None:
    bounded = [name for name, (_, longest) in system.stays.items() if longest is not None]
    if has_automaton(system):
        reason = "an automaton needs a matrix for each of its states"
    elif system.vertices:
        reason = f"mode {next(iter(system.vertices))} is a polytope, which has no one power to put in them"
    elif bounded:
        reason = f"the window of mode {bounded[0]} has an upper end, which they cannot use"
    else:
        return
    raise InputError(
        f"the Geromel-Colaneri inequalities do not apply: {reason}; audit the dwell time without the matrices"
    )


def _exact(rows: Sequence[Sequence[str]]) -> Array:
    def value(entry: str) -> Fraction:
        rational = reals.plain(entry)
        return reals.approximate(entry, BITS) if rational is None else rational

    return np.array([[value(entry) for entry in row] for row in rows], dtype=object)


def _inverse(form: Array) -> Array:
    return _to_fractions(Fixed.from_fractions(form.tolist(), BITS).inverse(BITS))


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
        shift = reals.log_bounds(plant.rate, BITS)[0] if plant.rate != 1 else 0
        exact = exact - np.eye(plant.size, dtype=int) * shift
        return exact if time is None else _to_fractions(Fixed.from_fractions((exact * time).tolist(), BITS).exp(BITS))
    count = int(time or 1)
    bits_per_step = max(x.denominator * plant.rate.numerator for x in exact.flat).bit_length()
    if not plant.sampled and count * bits_per_step < 4 * BITS:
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
