"""python -S -m checker CERT: exit 0 if proved, 1 if a proof fails, 2 if the file is no certificate."""

import sys

from . import Malformed, Rejected, failure, verify
from .strict import MAX_BYTES


def main(path: str) -> int:
    try:
        with open(path, "rb") as file:
            _, words = verify(file.read(MAX_BYTES + 1))
    except (OSError, Malformed, Rejected) as error:
        print(failure(f"{path}: {error}").encode("ascii", "backslashreplace").decode())
        return 1 if isinstance(error, Rejected) else 2
    print("\n  ".join(["VERIFIED", *words]).encode("ascii", "backslashreplace").decode())
    return 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        print("usage: python -m checker CERTIFICATE", file=sys.stderr)
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else 2)
