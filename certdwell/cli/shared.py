"""The options and steps that commands have in common."""

from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any, TypeVar

import click

from ..errors import printable
from ..model.system import SwitchedSystem
from ..readers import Reading, load
from ..readers.options import DEFAULT_PRECISION, METHODS
from ..results.answers import Answer
from ..results.files import refuse_overwrite
from .terminal import remark, say, say_json

F = TypeVar("F", bound=Callable[..., Any])

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
precision = click.option(
    "--precision",
    type=int,
    default=DEFAULT_PRECISION,
    metavar="BITS",
    show_default=True,
    help="Bits to which the cycle ratio is enclosed; raised where a proof needs more.",
)
time_limit = click.option(
    "--time-limit", type=float, metavar="S", help="Seconds to search, in place of the default effort."
)
rate = click.option("--rate", metavar="LAMBDA", help="Ask for decay like LAMBDA^t rather than mere stability.")
epsilon = click.option(
    "--epsilon", metavar="E", help="Fix the scaling of Jordan chains: one number, or A1=0.1,A2=0.05."
)
method = click.option("--method", type=click.Choice(METHODS), help="How to find the proof.  [default: exact]")
mode_dependent = click.option("--mode-dependent", is_flag=True, help="Also find a dwell time for each mode.")
average = click.option("--average", is_flag=True, help="Close in on the true average dwell time, from both sides.")
gap = click.option(
    "--gap",
    metavar="G",
    help="Stop when a bracket of reals is this narrow, as 0.001 or 0.1%.  [default: 0.1%, and 1% for an average]",
)
dwell_time = click.option(
    "--dwell-time", metavar="T", help="The shortest stay in the modes without a window; or A1=3,A2=5.  [default: none]"
)
allowance = click.option(
    "--allowance",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Let the checker do N times the work that it allows a file of this size by default.",
)
problem = click.argument("problem", nargs=-1, required=True)


def output(ending: str) -> Callable[[F], F]:
    return click.option(
        "-o", "--output", metavar="CERT", help=f"The certificate.  [default: PROBLEM's name + {ending}, here]"
    )


def reading(command: F) -> F:
    """The options of `load`."""
    for option in reversed(
        [
            click.option(
                "--edges",
                metavar="GRAPH",
                help="The switches: complete, ring, two-sided-ring, none, "
                "'A1->A2,A2->A1', or a file with an edge list or adjacency matrix.",
            ),
            click.option("--time", metavar="discrete|continuous", help="The time base, in place of the file's."),
            click.option(
                "--sample-time", metavar="H", help="The matrices are continuous-time plants; the modes are exp(A*H)."
            ),
            click.option(
                "--tolerance", metavar="R", help="Every entry is uncertain by at least R, such as 0.01 or 2%."
            ),
            click.option(
                "--floats",
                type=click.Choice(["decimal", "binary"]),
                help="A binary float means its shortest decimal (the default) or its exact value.",
            ),
            click.option(
                "--variables", metavar="A1,A2", help="The variables, blocks or sheets of the file that are the modes."
            ),
            click.option(
                "--mode-axis",
                type=click.Choice(["first", "last"]),
                help="The axis of a 3-D array that counts the modes.",
            ),
            click.option("--encoding", metavar="NAME", help="Of text that is neither Unicode nor Windows-1252."),
        ]
    ):
        command = option(command)
    return command


def read_system(paths: Sequence[str], settings: dict[str, Any]) -> SwitchedSystem:
    system = load(*paths, **{key: value for key, value in settings.items() if value is not None})
    remark(f"Read {system}")
    return system


def destination(output: str | None, inputs: Sequence[str | None], suffix: str | None) -> str | None:
    """Where to write: as told, or else in the current folder, named after the first input."""
    if output == "-":
        raise click.UsageError("the output must be a file, since results go to standard output")
    if output is None and suffix is not None:
        name = PurePath(str(inputs[0])).name
        output = ("stdin" if name == "-" else PurePath(name).stem.removesuffix(".cert")) + suffix
    if output is not None:
        refuse_overwrite(output, [path for path in inputs if path])
    return output


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Removes the options for reading a problem from those of a command, and returns them."""
    return {key: options.pop(key) for key in Reading.__annotations__ if key in options}


def deliver(answer: Answer, output: str | None, as_json: bool) -> int:
    """Saves the certificate, prints the answer, and returns the exit status."""
    saved = output if answer.certificate is not None else None
    if saved is not None:
        answer.save(saved)
    if as_json:
        say_json({**answer.to_json(), "certificate_file": saved})
    else:
        say(answer)
        if saved is not None:
            say(f"Certificate: {printable(saved)} (checked)")
    return answer.exit_status
