"""Replaying a certificate with the independent checker."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Unpack

from .. import checker
from ..checker.strict import MAX_BYTES
from ..errors import InputError, at, quoted
from ..readers import as_system
from ..readers.text import label, read_bytes
from ..results.answers import Answer
from ..results.difference import difference
from ..results.encoding import Json
from ..results.facts import Facts
from ..results.growth import GrowthFacts
from ..results.longest import LongestFacts
from ..results.outcome import Outcome
from ..results.question import read_answer

if TYPE_CHECKING:
    from ..readers import Reading


@dataclass(frozen=True, kw_only=True)
class Verification(Answer, LongestFacts, GrowthFacts, Facts):
    """True exactly if every claim was proved.

    It has the keys of `certify`, `rate` and `longest`. Those of the question that the claims answer are filled.
    """

    valid: bool
    statements: tuple[str, ...] = ()
    reason: str | None = None
    document: Json | None = field(default=None, repr=False, hash=False)

    def _outcome(self) -> Outcome:
        return Outcome.of(proved=self.valid, disproved=True)

    def __str__(self) -> str:
        return "\n  ".join(["VERIFIED", *self.statements]) if self.valid else checker.failure(str(self.reason))


def check(certificate: Any, problem: Any = None, **reading: "Unpack[Reading]") -> Verification:
    """Replay a certificate with the independent checker.

    Parameters
    ----------
    certificate : path, str, bytes, dict or result
        A file, its content, or a result that carries a certificate.
    problem : SwitchedSystem, path, problem dict or matrices, optional
        The certificate must be about exactly this system.
    **reading
        The options of `load`, for the problem.

    Returns
    -------
    Verification
        False if a proof fails or the system differs. Text that is no certificate at all raises `InputError`.
    """
    if problem is None and any(value is not None for value in reading.values()):
        raise InputError("the options for reading a problem need a problem")
    system = None if problem is None else as_system(problem, **reading)
    certificate = getattr(certificate, "certificate", certificate)
    is_text = isinstance(certificate, str) and certificate.lstrip("\ufeff \t\r\n").startswith("{")
    is_file = isinstance(certificate, str | os.PathLike) and not is_text
    place = label(certificate) if is_file else "the certificate"
    with at(place):
        data = read_bytes(certificate, MAX_BYTES) if is_file else _as_bytes(certificate)
        try:
            document, statements = checker.verify(data)
        except checker.Malformed as error:
            raise InputError(str(error)) from None
        except checker.Rejected as error:
            return Verification(valid=False, reason=f"{place}: {error}")
    if system is not None:
        if how := difference(document.get("problem"), system.to_json()):
            return Verification(valid=False, reason=f"{place}: it is about another system: {how}")
        statements.append("It is about the system given.")
    return Verification(
        **(vars(read_answer(document)) if "problem" in document else {}),
        valid=True,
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
