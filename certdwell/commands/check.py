"""Replaying a certificate with the independent checker."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Unpack

from .. import checker
from ..checker.strict import MAX_BYTES
from ..errors import InputError, at, quoted
from ..readers import Reading, as_system, options
from ..readers.text import label, read_bytes
from ..results.answers import Answer
from ..results.difference import difference
from ..results.encoding import Json
from ..results.facts import Facts
from ..results.growth import GrowthFacts
from ..results.jordan import read_jordan
from ..results.longest import LongestFacts
from ..results.outcome import Outcome
from ..results.question import read_answer


@dataclass(frozen=True, kw_only=True)
class Verification(Answer, LongestFacts, GrowthFacts, Facts):
    """True exactly if every claim was proved.

    It has the keys of `certify`, `rate` and `longest`. Those of the question that the claims answer are filled.
    """

    valid: bool
    undecided: bool = False  # whether the allowance ran out first
    statements: tuple[str, ...] = ()
    reason: str | None = None
    jordan_blocks: Mapping[str, tuple[int, ...]] | None = field(default=None, hash=False)
    document: Json | None = field(default=None, repr=False, hash=False)

    def _outcome(self) -> Outcome:
        return Outcome.of(proved=self.valid, disproved=not self.undecided)

    def __str__(self) -> str:
        if self.valid:
            return "\n  ".join(["VERIFIED", *self.statements])
        return checker.failure(str(self.reason), "UNDECIDED" if self.undecided else "REJECTED")


def check(
    certificate: Any,
    problem: Any = None,
    *,
    allowance: int = 1,
    progress: Callable[[str, int, int], object] | None = None,
    **reading: Unpack[Reading],
) -> Verification:
    """Replay a certificate with the independent checker.

    Parameters
    ----------
    certificate : path, str, bytes, dict or result
        A file, its content, or a result that carries a certificate.
    problem : SwitchedSystem, path, problem dict or matrices, optional
        The certificate must be about exactly this system.
    allowance : int
        Lets the checker do this many times the work that it allows a file of this size by default.
    progress : callable, optional
        Called now and then in a long check, with its stage in words, the work done and the work allowed.
    **reading
        The options of `load`, for the problem.

    Returns
    -------
    Verification
        False if a proof fails, the system differs or the allowance runs out. Text that is no certificate at all
        raises `InputError`.
    """
    if problem is None and any(value is not None for value in reading.values()):
        raise InputError("the options for reading a problem need a problem")
    allowance = options.read_allowance(allowance)
    system = None if problem is None else as_system(problem, **reading)
    certificate = getattr(certificate, "certificate", certificate)
    is_text = isinstance(certificate, str) and certificate.lstrip("\ufeff \t\r\n").startswith("{")
    is_file = isinstance(certificate, str | os.PathLike) and not is_text
    place = label(certificate) if is_file else "the certificate"
    with at(place):
        data = read_bytes(certificate, MAX_BYTES) if is_file else _as_bytes(certificate)
        try:
            document, statements = checker.verify(data, allowance, progress)
        except checker.Malformed as error:
            raise InputError(str(error)) from None
        except checker.Rejected as error:
            return Verification(valid=False, reason=f"{place}: {error}")
        except checker.Exhausted as error:
            return Verification(valid=False, undecided=True, reason=f"{place}: {error}")
    if system is not None:
        if how := difference(document.get("problem"), system.to_json()):
            return Verification(valid=False, reason=f"{place}: it is about another system: {how}")
        statements.append("It is about the system given.")
    return Verification(
        **(vars(read_answer(document)) if "problem" in document else {}),
        valid=True,
        jordan_blocks=read_jordan(document).blocks or None,
        statements=tuple(statements),
        document=document,
        certificate=data.decode("utf-8-sig"),
    )


def _as_bytes(certificate: Any) -> bytes:
    try:
        text = json.dumps(certificate) if isinstance(certificate, Mapping) else certificate
        return text.encode() if isinstance(text, str) else bytes(memoryview(text))
    except (TypeError, ValueError, RecursionError):
        raise InputError(
            f"expected a file name, JSON or a result with a certificate, not {quoted(certificate)}"
        ) from None
