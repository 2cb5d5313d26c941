"""python -S -m checker CERT: exit 0 if proved, 1 if a proof fails, 2 if the file is no certificate."""

import sys

from . import Malformed, Rejected, failure, verify
from .strict import MAX_BYTES


def verdict(path: str) -> tuple[int, str]:
    try:
        with open(path, "rb") as file:
            return 0, "\n  ".join(["VERIFIED", *verify(file.read(MAX_BYTES + 1))[1]])
    except (OSError, Malformed, Rejected) as error:
        return 1 if isinstance(error, Rejected) else 2, failure(f"{path}: {error}")


if __name__ == "__main__":
    status, text = verdict(sys.argv[1]) if len(sys.argv) == 2 else (2, failure("usage: python -m checker CERTIFICATE"))
    print(text.encode("ascii", "backslashreplace").decode())
    sys.exit(status)
