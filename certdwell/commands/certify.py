"""The main job: a system in, a checked certificate out."""

import importlib
import math
from fractions import Fraction
from typing import Any, Unpack

from ..methods.lmi import least_true
from ..methods.settling import settle_modes
from ..methods.task import Attempt, Task, common_dwell
from ..model.plant import Plant
from ..readers import Reading, as_system, options
from ..results.answers import Result
from ..results.encoding import Json
from ..results.facts import Facts, dwell_bracket, read_facts, with_time_for_each_mode
from ..results.quantities import real, within_gap
from .proving import Progress, Prover

PER_MODE_DIGITS = 5  # of a dwell time for one mode, in continuous time


def certify(
    system: Any,
    method: str = "exact",
    *,
    precision: int = options.DEFAULT_PRECISION,
    time_limit: float | None = None,
    rate: Any = None,
    mode_dependent: bool = False,
    average: bool = False,
    gap: Any = None,
    epsilon: Any = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Find a dwell time, prove it, and have the checker replay the proof.

    Parameters
    ----------
    system : SwitchedSystem, path, problem dict or matrices
        Anything that `load` takes. Where modes have windows, the dwell time concerns the others.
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
    average : bool
        Close in on the true average dwell time, from both sides.
    gap : number or str, optional
        How narrow a bracket of reals must be before the search stops, as 0.001 or "0.1%". By default 0.1 %, and
        1 % for the average.
    epsilon : number or mapping, optional
        The scaling of the Jordan chains, for all defective modes or by name. Chosen to suit by default.
    progress : callable, optional
        Called with the lower bound and the dwell time (or None) whenever either may have changed; with `average`,
        with those of the average dwell time. They are not yet checked.
    **reading
        The options of `load`.

    Returns
    -------
    Result
        `dwell_time` is None if none exists (see `no_dwell_time`) or none was proved (see `notes`).
    """
    system, method = as_system(system, **reading), options.read_method(method)
    options.require_method_to_fit(method, average, epsilon)
    if average or mode_dependent:
        options.refuse_automaton(system, "an average dwell time" if average else "a dwell time for each mode")
    plant = Plant(system, options.read_rate(rate))
    task = Task(
        plant,
        precision=options.read_precision(precision),
        epsilon=options.read_epsilon(system, epsilon),
        mode_dependent=bool(mode_dependent),
        gap=options.read_gap(gap),
        average=bool(average),
    )

    least = Fraction(0) if plant.continuous or average else 1

    def facts_of(document: Json) -> Facts:
        return read_facts(document, infer=method == "exact", rate=plant.rate, average=task.average)

    def bracket(document: Json) -> tuple[Any, Any]:
        lower, upper = dwell_bracket(facts_of(document), task.average)
        return _as_rational(lower or least), _as_rational(upper)

    prover = Prover(plant, options.read_time_limit(time_limit))
    prover.watch(progress, bracket)
    ledger, budget = prover.ledger, prover.budget
    modes = outcome = None
    with prover.searching():
        if modes := settle_modes(task, ledger, budget):
            outcome = importlib.import_module(f"..methods.{method}", __package__).run(task, modes, ledger, budget)
            if mode_dependent and ledger.upper is not None:
                _lower_each_mode(plant, outcome.attempt, ledger.upper)
    proof = prover.seal()

    facts = facts_of(proof.document)
    if mode_dependent:
        facts = with_time_for_each_mode(facts)
    wanted_gap = task.gap or options.default_gap(task.average)
    bauer_ratio = outcome.bauer_ratio if outcome and facts.cycle_ratio else None
    scalings = {} if method == "scaled" else ledger.epsilon
    return Result(
        **vars(facts),
        method=method,
        jordan_blocks={name: modes.forms[k].blocks for k, name in enumerate(system.names)} if modes else None,
        epsilon={system.names[mode]: real(scaling, up=False) for mode, scaling in scalings.items()},
        bauer_ratio=None if bauer_ratio is None else real(bauer_ratio, up=True),
        notes=proof.notes,
        closed=within_gap(*dwell_bracket(facts, task.average), wanted_gap),
        gap=wanted_gap,
        average=task.average,
        system=system,
        certificate=proof.certificate,
    )


def _as_rational(time: Any) -> Fraction | int | None:
    return time if time is None or isinstance(time, int) else Fraction(time)


def _lower_each_mode(plant: Plant, attempt: Attempt, common: Fraction | int) -> None:
    """Lowers one mode's dwell time at a time, until none can be lowered alone."""
    unit: Fraction | int = 1
    if plant.continuous and common:
        unit = Fraction(10) ** (math.floor(math.log10(common)) + 1 - PER_MODE_DIGITS)
    dwell = list(common_dwell(plant, common))
    settled, mode = 0, 0
    while settled < len(dwell):

        def holds(count: int, mode: int = mode) -> bool:
            return attempt([*dwell[:mode], count * unit, *dwell[mode + 1 :]])

        top = math.ceil(dwell[mode] / Fraction(unit))
        if plant.names[mode] not in plant.system.stays and top > 1 and holds(top - 1):
            dwell[mode] = (least_true(holds, 1, top - 1) or top - 1) * unit
            settled = 0
        settled += 1
        mode = (mode + 1) % len(dwell)
