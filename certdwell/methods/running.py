"""Running a search to its end, or to whatever stops it, and sealing what it found."""

from collections.abc import Callable

import numpy as np

from ..errors import Undecided
from ..results.encoding import Json
from ..search.budget import OutOfTime
from .settling import settle_modes
from .task import Search

INTERRUPTED = "interrupted; this is the best that was proved by then"


def run_search(search: Search, work: Callable[[], None]) -> tuple[bytes, Json] | None:
    """Does the work if every mode is stable. Returns the checked certificate, if anything was proved."""
    try:
        # Floats only guide the search, so their overflows are of no concern to the caller.
        with search.budget.enforced(), np.errstate(all="ignore"):
            if settle_modes(search):
                work()
    except Undecided as reason:
        search.note(str(reason))
    except np.linalg.LinAlgError:
        search.note("the search stopped where floats could no longer guide it")
    except OutOfTime:
        search.note("stopped at the time limit")
    except KeyboardInterrupt:
        if search.upper is None:
            raise
        search.note(INTERRUPTED)
    known = len(search.ledger.rejections)
    try:
        sealed = search.ledger.seal()
    except KeyboardInterrupt:  # a first Ctrl-C asks for the best proof so far, which is what is being checked
        if INTERRUPTED in search.notes:
            raise
        sealed = search.ledger.seal()
    for why in search.ledger.rejections[known:]:
        search.note(f"a candidate proof was dropped because the checker refused it ({why})")
    return sealed
