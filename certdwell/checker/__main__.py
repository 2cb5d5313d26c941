"""python -S -m checker [--allowance N] CERT

Exits 0 if proved, 1 if a proof fails, 2 if the file is no certificate, and 3 if it needs more work than is allowed.
"""

import re
import sys

from . import Exhausted, Malformed, Rejected, failure, verify
from .strict import MAX_BYTES

USAGE = "usage: python -m checker [--allowance N] CERTIFICATE, where N is a positive integer"


def verdict(path: str, allowance: int) -> tuple[int, str]:
    try:
        with open(path, "rb") as file:
            _, sentences = verify(file.read(MAX_BYTES + 1), allowance)
    except Rejected as error:
        return 1, failure(f"{path}: {error}")
    except (OSError, Malformed) as error:
        return 2, failure(f"{path}: {error}")
    except Exhausted as error:
        return 3, failure(f"{path}: {error}", "UNDECIDED")
    return 0, "\n  ".join(["VERIFIED", *sentences])


def run(arguments: list[str]) -> tuple[int, str]:
    match arguments:
        case [path]:
            return verdict(path, 1)
        case ["--allowance", factor, path] | [path, "--allowance", factor] if re.fullmatch("[1-9][0-9]{0,30}", factor):
            return verdict(path, int(factor))
    return 2, failure(USAGE)


if __name__ == "__main__":
    status, text = run(sys.argv[1:])
    sys.stdout.write(text.encode("ascii", "backslashreplace").decode() + "\n")
    sys.exit(status)
