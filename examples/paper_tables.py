"""Certify Table 1 and Example 2 of Ilhan and Karabacak (2015), and print them beside the published values."""

from pathlib import Path

import certdwell

HERE = Path(__file__).parent
RING = "A0->A1->A2->A3->A0"
#: The graph, and the printed dwell times by method.
TABLE_1 = {
    "complete": ("complete", {"jordan": 7, "morse": 8, "lmi": 7}),
    "one-sided ring": (RING, {"jordan": 7, "morse": 8, "lmi": 7}),
    "one-sided ring, reversed": ("A0->A3->A2->A1->A0", {}),
    "two-sided ring": ("two-sided-ring", {"jordan": 5, "morse": 8, "lmi": 2}),
}
EXAMPLE_2 = {"jordan": 7, "scaled": 1, "lmi": 1}
METHODS = {"jordan": "Theorem 1", "scaled": "Corollary 1", "bauer": "Corollary 2", "morse": "Morse", "lmi": "LMI"}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def ratio(result: certdwell.Result) -> str:
    value = result.bauer_ratio or (result.cycle_ratio and result.cycle_ratio.upper)
    return f"{value:.4f}" if value else "–"


def true_minimum(system: certdwell.SwitchedSystem) -> str:
    result = certdwell.certify(system)
    return str(result.dwell_time) if result.optimal else f"{result.lower_bound} to {result.dwell_time}"


def main() -> None:
    row("Example 1", "Theorem 1", "Cycle ratio", "Morse", "LMI", "True minimum")
    print("|---" * 6 + "|")
    for title, (edges, printed) in TABLE_1.items():
        system = certdwell.load(HERE / "example1.json", edges=edges)
        results = {method: certdwell.certify(system, method) for method in ("jordan", "morse", "lmi")}
        jordan, *others = (f"{printed.get(method, '–')} / {result.dwell_time}" for method, result in results.items())
        row(title, jordan, ratio(results["jordan"]), *others, true_minimum(system))
    print()
    row("Example 2", "Dwell time", "Ratio")
    print("|---" * 3 + "|")
    system = certdwell.load(HERE / "example2.json")
    for method, title in METHODS.items():
        result = certdwell.certify(system, method)
        row(title, f"{EXAMPLE_2.get(method, '–')} / {result.dwell_time}", ratio(result))
    row("True minimum", true_minimum(system), "–")


if __name__ == "__main__":
    main()
