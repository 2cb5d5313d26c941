"""Every method on one system, side by side."""

import time
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..errors import InputError
from ..methods.ledger import INTERRUPTED
from ..readers import as_system, options
from ..results import wording
from ..results.answers import Answer, Outcome
from ..results.facts import Time
from .certify import certify


@dataclass(frozen=True)
class Row:
    method: str
    dwell_time: Time | None = None
    lower_bound: Time | None = None
    average_dwell_time: Decimal | None = None
    seconds: Decimal | None = None
    certificate_bytes: int | None = None
    note: str | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison(Answer):
    """One row for each method. The certificate is that of the last, `exact`."""

    methods: tuple[Row, ...]
    unstable_mode: str | None

    def _outcome(self) -> Outcome:
        proved = any(row.dwell_time is not None for row in self.methods)
        return Outcome.of(proved, disproved=self.unstable_mode is not None)

    def __str__(self) -> str:
        heads = ("method", "dwell time", "lower bound", "average dwell time", "seconds", "certificate bytes")
        rows = [
            [row.method, *("-" if x is None else wording.number(x) for x in list(vars(row).values())[1:-1])]
            for row in self.methods
        ]
        return "\n".join(
            [*wording.table(heads, rows), *(f"{row.method}: {row.note}" for row in self.methods if row.note)]
        )


def compare(
    system: Any, *, precision: int = options.DEFAULT_PRECISION, time_limit: float | None = None, rate: Any = None
) -> Comparison:
    """Run `certify` with each method. The time limit is for each, and a method that does not apply says why."""
    system = as_system(system)
    options.read_precision(precision), options.read_time_limit(time_limit), options.read_rate(rate)
    rows, result = [], None
    for method in options.METHODS:
        start = time.perf_counter()
        try:
            result = certify(system, method, precision=precision, time_limit=time_limit, rate=rate)
        except InputError as error:
            rows.append(Row(method, note=str(error)))
            continue
        notes = (wording.headline(result),) if result.unstable_mode else result.notes
        rows.append(
            Row(
                method,
                result.dwell_time,
                result.lower_bound if result.witness else None,
                result.average_dwell_time,
                Decimal(f"{time.perf_counter() - start:.3f}"),
                len(result.certificate) if result.certificate else None,
                "; ".join(notes) or None,
            )
        )
        if INTERRUPTED in result.notes:
            break
    return Comparison(
        methods=tuple(rows),
        unstable_mode=result.unstable_mode if result is not None else None,
        certificate=result.certificate if result is not None else None,
    )
