"""Replaying a certificate, and comparing its problem with the user's own."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import checker
from ..checker.problem import read_problem
from ..checker.strict import MAX_BYTES
from ..errors import InputError, at, listed, quoted
from ..readers import as_system
from ..readers.text import label, read_bytes
from ..results.answers import Answer, Outcome
from ..results.encoding import Json
from ..results.facts import Facts, read_facts


@dataclass(frozen=True, kw_only=True)
class Verification(Answer, Facts):
    """True exactly if every claim was proved. The facts are those that the claims add up to."""

    valid: bool
    statements: tuple[str, ...] = ()
    reason: str | None = None
    document: Json | None = field(default=None, repr=False, hash=False)

    def _outcome(self) -> Outcome:
        return Outcome.of(proved=self.valid, disproved=True)

    def __str__(self) -> str:
        return "\n  ".join(["VERIFIED", *self.statements]) if self.valid else checker.failure(str(self.reason))


def check(certificate: Any, problem: Any = None) -> Verification:
    """Replay a certificate with the independent checker.

    Parameters
    ----------
    certificate : path, str, bytes, dict or result
        A file, its content, or a result that carries a certificate.
    problem : SwitchedSystem, path or dict, optional
        The certificate must be about exactly this system.

    Returns
    -------
    Verification
        False if a proof fails or the system differs. Text that is no certificate at all raises `InputError`.
    """
    system = None if problem is None else as_system(problem)
    certificate = getattr(certificate, "certificate", certificate)
    is_text = isinstance(certificate, str) and certificate.lstrip("\ufeff \t\r\n").startswith("{")
    is_file = isinstance(certificate, str | os.PathLike) and not is_text
    place = label(certificate) if is_file else "the certificate"
    with at(place):
        data = read_bytes(certificate, MAX_BYTES) if is_file else _as_bytes(certificate)
        try:
            document, words = checker.verify(data)
        except checker.Malformed as error:
            raise InputError(str(error)) from None
        except checker.Rejected as error:
            return Verification(valid=False, reason=f"{place}: {error}")
    if system is not None:
        if difference := _difference(document.get("problem"), system.to_json()):
            return Verification(valid=False, reason=f"{place}: it is about another system: {difference}")
        words.append("It is about the system given.")
    return Verification(
        **vars(read_facts(document) if "problem" in document else Facts()),
        valid=True,
        statements=tuple(words),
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


def _difference(stored: Json | None, given: Json) -> str | None:
    """The first way in which two problems differ. Entries are compared as the checker parses them."""
    if stored is None:
        return "it holds a plain graph"
    ours, theirs = read_problem(stored), read_problem(given)
    if ours.centres.keys() != theirs.centres.keys():
        return f"its modes are {listed(ours.centres)}"
    if ours.dimension != theirs.dimension:
        return f"its dimension is {ours.dimension}"
    if (ours.continuous, ours.sample_time) != (theirs.continuous, theirs.sample_time):
        return "its time base or sample time differs"
    for mode in ours.centres:
        for i in range(ours.dimension):
            for j in range(ours.dimension):
                if len({(side.centres[mode][i][j], side.radii[mode][i][j]) for side in (ours, theirs)}) > 1:
                    return (
                        f"mode {mode}, row {i + 1}, column {j + 1} is {quoted(stored['modes'][mode][i][j])} there "
                        f"and {quoted(given['modes'][mode][i][j])} here"
                    )
    for edge in sorted(set(ours.edges) ^ set(theirs.edges)):
        where = "there but not here" if edge in ours.edges else "here but not there"
        return f"the switch {edge[0]} -> {edge[1]} is allowed {where}"
    return None
