"""Running a search to its end, or to whatever stops it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..errors import Undecided
from ..search.budget import Budget, OutOfTime
from .ledger import INTERRUPTED, Ledger


@contextmanager
def searching(ledger: Ledger, budget: Budget) -> Iterator[None]:
    """Enforces the deadline, and turns whatever ends the search early into a note. Seal the ledger afterwards."""
    try:
        # Floats only guide the search, so their overflows are of no concern to the caller.
        with budget.enforced(), np.errstate(all="ignore"):
            yield
    except Undecided as reason:
        ledger.note(str(reason))
    except np.linalg.LinAlgError:
        ledger.note("the search stopped where floats could no longer guide it")
    except OutOfTime:
        ledger.note("stopped at the time limit")
    except KeyboardInterrupt:
        if not ledger.has_upper_bound:
            raise
        ledger.note(INTERRUPTED)
