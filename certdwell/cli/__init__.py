"""The command line: the group of commands, and the one place where errors become exit statuses."""

import gc
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import click

from .. import __version__
from ..errors import InputError, InputWarning
from ..numerics.threads import use_one_thread
from .terminal import BAD_INPUT, BUG, UNDECIDED, remark, say, say_json

COMMANDS = ("certify", "rate", "longest", "check", "audit", "compare", "cycles", "show", "report", "batch")
OBJECTS_PER_COLLECTION = 200_000  # loading the libraries makes fewer, and none of them is garbage


class Commands(click.Group):
    """Each command is in the module of its name, which is loaded only when it is wanted."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f".{cmd_name}", __name__), cmd_name)
        return command


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="certdwell")
def certdwell() -> None:
    """Proved dwell times for switched linear systems.

    Exit status: 0 proved, 1 disproved, 2 bad input, 3 undecided, 4 a bug in certdwell.

    \b
    Example:
      certdwell certify examples/example1-ring.json -o ring.cert.json
      certdwell check ring.cert.json
    """


def run(arguments: Sequence[str]) -> int:
    def show(message: Any, *_: Any, **__: Any) -> None:
        remark(f"warning: {message}")

    try:
        with warnings.catch_warnings(action="ignore"):
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show
            return int(certdwell.main(list(arguments), "certdwell", standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as error:
        say(error.format_message(), sys.stderr)
        return BAD_INPUT
    except click.ClickException as error:
        status, message = BAD_INPUT, f"{error.format_message()} (see --help)"
    except InputError as error:
        status, message = BAD_INPUT, str(error)
    except (click.Abort, KeyboardInterrupt):
        status, message = UNDECIDED, "interrupted"
    except SystemExit:  # click's answer to a closed pipe is status 1, which here would mean "disproved"
        return BAD_INPUT
    except MemoryError:
        status, message = UNDECIDED, "out of memory"
    except Exception as error:
        if os.environ.get("CERTDWELL_DEBUG"):
            traceback.print_exc()
        status, message = BUG, f"this is a bug in certdwell: {error!r:.300}; CERTDWELL_DEBUG=1 shows where"
    remark(f"error: {message}")
    if "--json" in arguments:
        say_json({"error": message})
    return status


def main() -> None:
    use_one_thread()
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    status = run(sys.argv[1:])
    gc.freeze()  # spares a last search for garbage among the objects of every library
    sys.exit(status)
