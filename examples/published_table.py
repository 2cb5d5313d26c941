"""Prove each case of published.jsonl, and rewrite the tables of docs/published.md."""

import json
import sys
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from pathlib import Path
from typing import Any, NamedTuple

import certdwell

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs" / "published.md"
TABLES_BEGIN = "## Growth rates\n"
DIGITS = 7
UNBOUNDED = Decimal("Infinity")
#: By the command that answers it.
HEADINGS = {"rate": "Growth rates", "certify": "Dwell times", "longest": "Longest stays"}
ORIGINS = {
    "read in the source named": "read",
    "model-recalled, then checked in floats": "model-recalled",
    "not recorded": "not recorded",
}

Case = dict[str, Any]


class Bracket(NamedTuple):
    lower: Decimal
    upper: Decimal


def read_cases() -> list[Case]:
    """Decimals stay text, so that they keep their printed digits."""
    lines = (HERE / "published.jsonl").read_text("utf-8").splitlines()
    return [json.loads(line, parse_float=str) for line in lines]


def prove(case: Case) -> Bracket:
    """What the default effort proves of the true value, rounded outward."""
    problem = {"time": "discrete", **case["problem"]}
    if case["command"] == "rate":
        rate = certdwell.rate(problem)
        lower, upper = rate.lower, rate.upper
    elif case["command"] == "longest":
        longest = certdwell.longest(problem, case["flags"][1])
        lower, upper = longest.longest_stay, longest.upper_bound
    elif "--average" in case["flags"]:
        result = certdwell.certify(problem, average=True)
        lower, upper = result.average_lower_bound, result.average_dwell_time
    else:
        result = certdwell.certify(problem)
        lower, upper = result.lower_bound, result.dwell_time
    return Bracket(
        Context(DIGITS, ROUND_FLOOR).normalize(Decimal(lower or 0)),
        Context(DIGITS, ROUND_CEILING).normalize(UNBOUNDED if upper is None else Decimal(upper)),
    )


def finding(case: Case, bracket: Bracket) -> str:
    """Where the published value lies. A decimal stands for all that is within one unit of its last digit."""
    value = Decimal(case["published"]["value"])
    last_digit = int(value.as_tuple().exponent)
    unit = Decimal(1).scaleb(last_digit) if last_digit < 0 else 0
    above, below = value > bracket.upper, value < bracket.lower
    if bracket.lower - unit <= value <= bracket.upper + unit:
        return "within"
    if "sufficient" in case["published"]["what"] and above and case["command"] == "certify":
        return "conservative"
    is_lower_end = case["command"] == "longest" or "lower bound" in case["published"]["what"]
    return "conservative" if is_lower_end and below else "**contradicted**"


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def value_row(case: Case, bracket: Bracket) -> str:
    published, origin = case["published"], ORIGINS[case["numbers"]]
    ends = (f"{end:f}" for end in bracket)
    return row(f"`{case['id']}`", published["what"], origin, published["value"], *ends, finding(case, bracket))


def table(heading: str, columns: list[str], rows: Iterable[str]) -> str:
    return "\n".join([f"## {heading}", "", row(*columns), "|---" * len(columns) + "|", *rows, ""])


def tables(cases: list[Case], brackets: dict[str, Bracket]) -> str:
    columns = ["Case", "Published as", "Numbers", "Published", "Proved from", "to", "Finding"]
    sections = []
    for command, heading in HEADINGS.items():
        rows = (value_row(case, brackets[case["id"]]) for case in cases if case["command"] == command)
        sections.append(table(heading, columns, rows))
    sources = (row(f"`{case['id']}`", case["source"]) for case in cases)
    return "\n".join([*sections, table("Sources", ["Case", "Source, and the notes kept with it"], sources)])


def main() -> None:
    cases, brackets = read_cases(), {}
    for case in cases:
        brackets[case["id"]] = prove(case)
        print(value_row(case, brackets[case["id"]]), file=sys.stderr)
    introduction = PAGE.read_text("utf-8").partition(TABLES_BEGIN)[0]
    PAGE.write_text(introduction + tables(cases, brackets), "utf-8")


if __name__ == "__main__":
    main()
