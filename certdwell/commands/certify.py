"""The main job: a system in, a checked certificate out."""

import importlib
import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..methods.ledger import Ledger
from ..methods.lmi import least_true
from ..methods.running import searching
from ..methods.settling import settle_modes
from ..methods.task import Attempt, Task, common_dwell
from ..model.plant import Plant
from ..numerics import decimals
from ..readers import as_system, options
from ..results.answers import Result
from ..results.facts import read_facts, real
from ..search.budget import Budget


def certify(
    system: Any,
    method: str = "exact",
    *,
    precision: int = options.DEFAULT_PRECISION,
    time_limit: float | None = None,
    rate: Any = None,
    mode_dependent: bool = False,
    epsilon: Any = None,
    progress: Callable[[Any, Any], None] | None = None,
) -> Result:
    """Find a dwell time, prove it, and have the checker replay the proof.

    Parameters
    ----------
    system : SwitchedSystem, path or dict
        The system, a file that `load` reads, or the content of a problem file.
    method : {"exact", "jordan", "scaled", "bauer", "morse", "lmi"}
        "exact" closes in on the true minimum from both sides.
    precision : int
        Bits to which the cycle ratio is enclosed. More are used where a proof needs them.
    time_limit : float, optional
        Seconds. It replaces the default effort, which is a fixed amount of work.
    rate : number, optional
        Ask for decay like rate^t rather than mere stability.
    mode_dependent : bool
        Also find a dwell time for each mode.
    epsilon : number or mapping, optional
        The scaling of the Jordan chains, for all defective modes or by name. Chosen to suit by default.
    progress : callable, optional
        Called with the lower bound and the dwell time (or None) whenever either may have changed.

    Returns
    -------
    Result
        `dwell_time` is None if none exists (see `unstable_mode`) or none was proved (see `notes`).
    """
    system, method = as_system(system), options.read_method(method)
    if epsilon is not None and method in ("bauer", "morse", "lmi"):
        raise InputError(f"epsilon does not apply to method {method}, which uses no Jordan chains")
    budget = Budget(options.read_time_limit(time_limit))
    plant = Plant(system, options.read_rate(rate))
    task = Task(plant, options.read_precision(precision), options.read_epsilon(system, epsilon), mode_dependent)
    ledger = Ledger(plant, budget, progress)
    modes = outcome = None
    with searching(ledger, budget):
        if modes := settle_modes(task, ledger, budget):
            outcome = importlib.import_module(f"..methods.{method}", __package__).run(task, modes, ledger, budget)
            if mode_dependent and ledger.upper is not None:
                _lower_each_mode(plant, outcome.attempt, ledger.upper)
    sealed = ledger.seal()
    document = sealed.document if sealed else {"problem": system.to_json(), "claims": []}
    facts = read_facts(document, infer=method == "exact", rate=plant.rate, average=False)
    if mode_dependent and facts.dwell_time is not None and facts.dwell_times is None:
        facts = replace(facts, dwell_times=dict.fromkeys(system.names, facts.dwell_time))
    blocks = {name: form.blocks for name, form in zip(system.names, modes.forms, strict=True)} if modes else None
    return Result(
        **vars(facts),
        method=method,
        jordan_blocks=blocks,
        bauer_ratio=_decimal(outcome.bauer_ratio) if outcome and facts.cycle_ratio else None,
        epsilon={
            system.names[mode]: real(decimals.text(x), up=False)
            for mode, x in ledger.epsilon.items()
            if method != "scaled"
        },
        notes=tuple(ledger.notes),
        system=system,
        certificate=sealed[0].decode() if sealed else None,
    )


def _decimal(value: Fraction | None) -> Decimal | None:
    return None if value is None else Decimal(decimals.text(value))


def _lower_each_mode(plant: Plant, attempt: Attempt, common: Fraction | int) -> None:
    """Lowers one mode's dwell time at a time, until none can be lowered alone."""
    unit = Fraction(10) ** (math.floor(math.log10(common)) - 4) if plant.continuous and common else 1
    dwell = list(common_dwell(plant, common))
    settled, mode = 0, 0
    while settled < len(dwell):

        def holds(count: int, mode: int = mode) -> bool:
            return attempt([*dwell[:mode], count * unit, *dwell[mode + 1 :]])

        top = math.ceil(dwell[mode] / Fraction(unit))
        if top > 1 and holds(top - 1):
            dwell[mode], settled = (least_true(holds, 1, top - 1) or top - 1) * unit, 0
        settled, mode = settled + 1, (mode + 1) % len(dwell)
