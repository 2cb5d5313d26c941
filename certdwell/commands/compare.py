"""Every method on one system, side by side."""

import time
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Unpack

from ..errors import InputError
from ..methods.ledger import INTERRUPTED
from ..readers import Reading, as_system, options
from ..results import wording
from ..results.answers import Answer, Result
from ..results.outcome import Outcome
from ..results.quantities import Time
from .certify import certify

HEADS = ("method", "dwell time", "lower bound", "average dwell time", "seconds", "certificate bytes")


@dataclass(frozen=True)
class Row:
    method: str
    dwell_time: Time | None = None
    lower_bound: Time | None = None
    average_dwell_time: Decimal | None = None
    seconds: Decimal | None = None
    certificate_bytes: int | None = None
    note: str | None = None

    def cells(self) -> list[str]:
        values = (self.dwell_time, self.lower_bound, self.average_dwell_time, self.seconds, self.certificate_bytes)
        return [self.method, *("-" if value is None else wording.number(value) for value in values)]


@dataclass(frozen=True, kw_only=True)
class Comparison(Answer):
    """One row for each method. It is true if some method proved a dwell time. The certificate is that of `exact`."""

    methods: tuple[Row, ...]
    unstable_mode: str | None
    no_dwell_time: bool

    def _outcome(self) -> Outcome:
        proved = any(row.dwell_time is not None for row in self.methods)
        return Outcome.of(proved, disproved=self.no_dwell_time)

    def __str__(self) -> str:
        table = wording.table(HEADS, [row.cells() for row in self.methods])
        return "\n".join([*table, *(f"{row.method}: {row.note}" for row in self.methods if row.note)])


def compare(
    system: Any,
    *,
    precision: int = options.DEFAULT_PRECISION,
    time_limit: float | None = None,
    rate: Any = None,
    gap: Any = None,
    **reading: Unpack[Reading],
) -> Comparison:
    """Run `certify` with each method. A method that does not apply says why.

    Parameters
    ----------
    system : SwitchedSystem, path, problem dict or matrices
        Anything that `load` takes.
    precision, time_limit, rate, gap
        As for `certify`. The time limit is for each method.
    **reading
        The options of `load`.
    """
    system = as_system(system, **reading)
    # A bad option is an error of the whole command, not a note on each method.
    options.read_precision(precision)
    options.read_time_limit(time_limit)
    options.read_rate(rate)
    options.read_gap(gap)
    rows, results = [], []
    for method in options.METHODS:
        start = time.perf_counter()
        try:
            result = certify(system, method, precision=precision, time_limit=time_limit, rate=rate, gap=gap)
        except InputError as error:
            rows.append(Row(method, note=str(error)))
            continue
        results.append(result)
        rows.append(_row(result, time.perf_counter() - start))
        if INTERRUPTED in result.notes:
            break
    return Comparison(
        methods=tuple(rows),
        unstable_mode=next((result.unstable_mode for result in results if result.unstable_mode), None),
        no_dwell_time=any(result.no_dwell_time for result in results),
        certificate=results[-1].certificate if results else None,
    )


def _row(result: Result, seconds: float) -> Row:
    notes = (wording.headline(result),) if result.no_dwell_time else result.notes
    return Row(
        method=result.method,
        dwell_time=result.dwell_time,
        lower_bound=result.lower_bound if result.witness else None,
        average_dwell_time=result.average_dwell_time,
        seconds=Decimal(f"{seconds:.3f}"),
        certificate_bytes=len(result.certificate) if result.certificate else None,
        note="; ".join(notes) or None,
    )
