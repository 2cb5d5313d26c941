"""The sections that set out what a certificate holds."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress, pairwise

from ...errors import listed
from .. import wording
from ..encoding import Json
from ..facts import shown_weights
from ..shown import switches_of
from ..witness import Witness
from .markup import folded, remark, section, subheading, table

OPEN_ROWS = 12  # a longer table starts folded
MAX_SHOWN_ENTRIES = 5000
MAX_SHOWN_PIECES = 12
MAX_SHOWN_CYCLES = 4
WEIGHT_DIGITS = 6

Rows = Sequence[Sequence[str]]


def witness_section(witness: Witness | None) -> str:
    """One period, if it says more than the line under the headline."""
    if witness is None:
        return ""
    count = sum(len(block.stays) for block in witness.blocks)
    changes = witness.member is None and bool(_used_members(witness))
    if count <= OPEN_ROWS and not changes:
        return ""
    has_repeats = any(block.repeat > 1 for block in witness.blocks)
    wanted = [True, True, has_repeats, changes]
    heads = list(compress(["mode", "stay", "block", "matrices in turn"], wanted))
    html = table(heads, (list(compress(row, wanted)) for row in _stays(witness)), count)
    if changes:
        used = _used_members(witness)
        html += _matrices([(f"{name} #{index + 1}", witness.members[name][index]) for name, index in used])
    return folded("One period of the witness", html, is_open=count <= OPEN_ROWS)


def weights_section(document: Json, cycle: Sequence[str]) -> str:
    weights = shown_weights(document)
    if not weights or not weights["gains"]:
        return ""
    critical = set(pairwise([*cycle, *cycle[:1]]))
    gains = dict(zip(switches_of(document["problem"]), map(Fraction, weights["gains"]), strict=True))
    ranked = sorted(gains, key=lambda switch: (switch not in critical, -gains[switch]))
    rows = (
        [
            f"{source} → {target}",
            wording.short(gains[source, target], up=True, digits=WEIGHT_DIGITS),
            wording.short(Fraction(weights["losses"][source]), up=False, digits=WEIGHT_DIGITS),
        ]
        for source, target in ranked
    )
    html = table(["switch", "gain, at most", "loss before it, at least"], rows, len(ranked), len(critical))
    title = "Gains and losses, the critical cycle first" if cycle else "Gains and losses"
    return folded(title, html, is_open=len(ranked) <= OPEN_ROWS)


def problem_section(problem: Json) -> str:
    matrices: list[tuple[str, Rows]] = []
    for name, mode in problem["modes"].items():
        if isinstance(mode, dict):
            matrices += [(f"{name}, vertex {number}", rows) for number, rows in enumerate(mode["vertices"], 1)]
        else:
            matrices.append((name, mode))
    matrices += [(f"Reset on {key.replace('->', ' → ')}", rows) for key, rows in problem.get("resets", {}).items()]
    return folded("The system", remark(_dynamics(problem)) + _matrices(matrices) + _rules(problem))


def cycle_sections(document: Json) -> list[str]:
    """Of a plain graph."""
    nodes, arcs = document["graph"]["nodes"], document["graph"]["arcs"]
    sections = []
    for claim in document["claims"][:MAX_SHOWN_CYCLES]:
        cycle = [arcs[index] for index in claim["proof"]["cycle"]]
        rows = ([f"{nodes[source]} → {nodes[target]}", weight, time] for source, target, weight, time in cycle)
        if cycle:
            title = f"The cycle with the {claim['kind'].replace('-cycle-', ' ')}"
            sections.append(section(title, table(["arc", "weight", "time"], rows, len(cycle))))
    return sections


def _used_members(witness: Witness) -> list[tuple[str, int]]:
    used: set[tuple[str, int]] = set()
    for block in witness.blocks:
        for (mode, _), pieces in zip(block.stays, block.pieces, strict=True):
            used |= {(mode, index) for index, _ in pieces or ()}
    return sorted(used)


def _stays(witness: Witness) -> Iterator[list[str]]:
    for number, block in enumerate(witness.blocks, 1):
        place = f"{number}, once" if block.repeat == 1 else f"{number}, repeated {block.repeat} times"
        for (mode, time), pieces in zip(block.stays, block.pieces, strict=True):
            words = [f"#{index + 1} for {wording.number(length)}" for index, length in pieces or ()]
            yield [mode, wording.number(time), place, listed(words, MAX_SHOWN_PIECES) or "the centre"]


def _dynamics(problem: Json) -> str:
    if "sample_time" in problem:
        return f"x(t+1) = exp(A · {problem['sample_time']}) x(t), where A is the active mode's matrix."
    return f"{'dx/dt = A x' if 'time' in problem else 'x(t+1) = A x(t)'}, where A is the active mode's matrix."


def _matrices(titled: Sequence[tuple[str, Rows]]) -> str:
    count = MAX_SHOWN_ENTRIES // len(titled[0][1]) ** 2
    shown = "".join(f"<div>{subheading(title)}{table([], rows, len(rows))}</div>" for title, rows in titled[:count])
    left_out = [title for title, _ in titled[count:]]
    more = remark(f"In the certificate only: {listed(left_out)}") if left_out else ""
    return f'<div class="matrices">{shown}</div>{more}'


def _rules(problem: Json) -> str:
    if "constraint" in problem:
        rule = problem["constraint"]
        sentence = f"Mode {rule['mode']} is active in at most {rule['at_most']} of any {rule['in_any']} steps in a row."
        return subheading("Constraint") + remark(sentence)
    if "automaton" in problem:
        transitions = problem["automaton"]
        return subheading("Automaton") + table(["state", "mode", "next state"], transitions, len(transitions))
    targets: dict[str, list[str]] = {name: [] for name in problem["modes"]}
    for source, target in switches_of(problem):
        targets[source].append(target)
    html = subheading("Switches")
    html += table(["from", "to"], ([name, listed(names) or "none"] for name, names in targets.items()), len(targets))
    if windows := problem.get("stays"):
        rows = ([name, str(low), "none" if high is None else str(high)] for name, (low, high) in windows.items())
        html += subheading("Windows") + table(["mode", "shortest stay", "longest stay"], rows, len(windows))
    return html
