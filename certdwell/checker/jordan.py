"""The claim of Jordan forms: block sizes, residuals, and the cycle ratio of the exact bases. Conditions J4 to J8."""

from fractions import Fraction
from typing import Any, NamedTuple

from . import ratio, reals, statements, words, work
from .blocks import check_blocks
from .chains import Form, j1_residual_is_bounded, j6_distortion, read_form
from .norms import read_vector
from .potentials import ByMode, p_credits_pay_for_switches
from .problem import Edge, Problem
from .strict import MAX_MODES, Malformed, Rational, Rejected, expect, fields, integer, items, number, require
from .weights import Weights

SLACK_BITS = 32  # to which a distortion is rounded up
RESIDUAL_BITS = 4  # of a residual as it is shown


class Slack(NamedTuple):
    """How far the exact Jordan norm's weights may be from the stored one's."""

    gain: Rational  # a mode's share in the sum of gains round a cycle
    loss: Rational


def jordan_form(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, blocks, residuals, enclosure, proof = fields(
        claim, ("kind", "blocks", "residuals", "cycle_ratio", "proof"), "the claim"
    )
    rule, index, forms, polynomials, evidence = fields(
        proof, ("rule", "weights", "forms", "polynomials", "ratio"), "the proof"
    )
    expect(rule == "jordan-bases", "the proof's rule does not apply to this claim")
    weights = tables[integer(index, 0, len(tables) - 1, "the index of the weights")]
    for value in (blocks, residuals, polynomials):
        expect(type(value) is dict and value.keys() <= problem.centres.keys(), "an object must have modes as its keys")
    fields(forms, residuals, "the forms")
    expect(polynomials.keys() <= blocks.keys(), "a polynomial needs block sizes")
    expect(bool(blocks or residuals), "the claim is about no mode")

    slacks = {}
    for mode in sorted(blocks.keys() | residuals.keys()):
        try:
            form = read_form(forms[mode], residuals[mode], problem.dimension) if mode in forms else None
            sizes = read_sizes(blocks[mode], problem.dimension) if mode in blocks else None
            polynomial = read_polynomial(polynomials[mode], problem.dimension) if mode in polynomials else None
            check_mode(weights, mode, form, sizes, polynomial)
            if enclosure is not None and form is not None and is_fixed(form, polynomial):
                slacks[mode] = slack_of(weights, mode, form)
        except (Malformed, Rejected) as error:
            raise type(error)(f"mode {mode}: {error}") from None
    if enclosure is None:
        expect(evidence is None, "there is evidence for a cycle ratio that is not claimed")
    else:
        check_enclosure(weights, slacks, enclosure, evidence)
    return statement(problem, claim)


def read_sizes(value: Any, dimension: int) -> list[int]:
    sizes = [integer(size, 1, dimension, "the size of a block") for size in items(value, 1, dimension, "the blocks")]
    expect(sum(sizes) == dimension, "the sizes of the blocks must sum to the dimension")
    expect(sizes == sorted(sizes, reverse=True), "the largest block must come first")
    return sizes


def read_polynomial(value: Any, dimension: int) -> list[int]:
    return read_vector(value, len(items(value, 2, dimension + 1, "a polynomial")))


def check_mode(
    weights: Weights, mode: str, form: Form | None, sizes: list[int] | None, polynomial: list[int] | None
) -> None:
    if form is not None:
        j1_residual_is_bounded(weights.modes[mode], form)
    if sizes is None:
        return
    if polynomial is not None:
        check_blocks(weights.problem.centres[mode], polynomial, sizes)
    else:
        j4_eigenvalues_are_distinct(form, weights.problem.dimension)
    if form is not None:
        j5_chains_have_the_sizes(form, sizes)


def j4_eigenvalues_are_distinct(form: Form | None, dimension: int) -> None:
    distinct = form is not None and form.has_disjoint_discs and len(form.eigenvalues) == dimension
    require(distinct, "the eigenvalues are not shown to be distinct")


def j5_chains_have_the_sizes(form: Form, sizes: list[int]) -> None:
    require(form.sizes == sizes, "the chains do not have the sizes of the blocks")


def is_fixed(form: Form, polynomial: list[int] | None) -> bool:
    """Whether A is diagonalisable with one eigenvalue in each disc, so that the normalisation fixes its norm.

    Each disc holds at least one. A has no more than N, nor more than a polynomial has roots, and by J5 it then has
    blocks of size 1.
    """
    most = sum(form.sizes) if polynomial is None else len(polynomial) - 1
    return form.has_disjoint_discs and most <= len(form.eigenvalues)


def slack_of(weights: Weights, mode: str, form: Form) -> Slack:
    """In its exact norm a step has the norm of its spectral radius. A generator's spectrum is within r of J's."""
    distortion = Fraction(reals.rounded(j6_distortion(weights.norms[mode].basis, form), SLACK_BITS, up=True))
    return Slack(distortion, 2 * form.residual if weights.problem.continuous else distortion)


def check_enclosure(weights: Weights, slacks: dict[str, Slack], enclosure: Any, evidence: Any) -> None:
    problem = weights.problem
    lower, upper, cycle = fields(enclosure, ("lower", "upper", "cycle"), "the cycle ratio")
    lower, upper = number(lower, "the lower end"), number(upper, "the upper end")
    levels, potentials, vectors = fields(evidence, ("levels", "potentials", "vectors"), "the proof of the ratio")
    levels = {mode: integer(x, 0, MAX_MODES, "a level") for mode, x in problem.by_mode(levels, "the levels")}
    potentials = {mode: number(x, "a potential") for mode, x in problem.by_mode(potentials, "the potentials")}
    edges = ratio.read_cycle(problem, cycle)

    j7_cycles_have_fixed_norms(problem, levels, slacks)
    ratio.r1_cycle_is_in_the_graph(weights, edges)
    ratio.r2_ends_are_not_negative(lower, upper)
    j8_no_cycle_passes_the_upper_end(weights, slacks, potentials, upper)
    j8_cycle_reaches_the_lower_end(weights, slacks, edges, vectors, lower)


def j8_no_cycle_passes_the_upper_end(
    weights: Weights, slacks: dict[str, Slack], potentials: ByMode, upper: Rational
) -> None:
    """R3, with the slack taken from the credits."""
    credits = {mode: upper * loss for mode, loss in weights.losses.items()}
    for mode, slack in slacks.items():
        credits[mode] -= slack.gain
    p_credits_pay_for_switches(weights, potentials, credits)


def j8_cycle_reaches_the_lower_end(
    weights: Weights, slacks: dict[str, Slack], edges: list[Edge], vectors: Any, lower: Rational
) -> None:
    """R4, with the slack to spare."""
    gain_slack = work.total(slacks[mode].gain for mode, _ in edges)
    loss_slack = work.total(slacks[mode].loss for mode, _ in edges)
    ratio.r4_cycle_reaches_the_lower_end(weights, edges, vectors, lower, gain_slack + lower * loss_slack)


def j7_cycles_have_fixed_norms(problem: Problem, levels: dict[str, int], slacks: dict[str, Slack]) -> None:
    """No switch raises the level, and each switch out of any other mode lowers it, so that mode is on no cycle."""
    for i, j in problem.switches:
        drop = 0 if i in slacks else 1
        require(levels[i] - levels[j] >= drop, f"the Jordan norms are not shown to be fixed at switch {i} -> {j}")


def statement(problem: Problem, claim: Any) -> str:
    blocks, residuals, enclosure = claim["blocks"], claim["residuals"], claim["cycle_ratio"]
    sentences = []
    if blocks:
        sizes = [f"{words.mode(mode)} ({words.listed(list(map(str, blocks[mode])))})" for mode in blocks]
        sentences.append(f"The Jordan blocks have the sizes {words.listed(sizes)}.")
    if enclosure is not None:
        sentences.append(statements.cycle_ratio(problem, enclosure, "the exact Jordan bases"))
    elif residuals:
        worst = max(number(residual, "a residual") for residual in residuals.values())
        sentences.append(
            f"The stored bases of {words.listed(list(map(words.mode, residuals)))} are Jordan bases up to a residual "
            f"of {words.rounded(worst, True, RESIDUAL_BITS)}; no cycle ratio is claimed for exact ones."
        )
    if any(map(problem.is_uncertain, problem.modes)):
        sentences.append("Uncertain modes are taken at their centres here.")
    if problem.sample_time is not None:
        sentences.append("The forms are those of the continuous-time matrices.")
    return " ".join(sentences)
