"""A page about a certificate, once it has been checked."""

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from typing import Any

from ..errors import InputError, InputWarning, missing_extra, printable, quoted
from ..results.encoding import Json
from ..results.files import PathLike, refuse_overwrite, write_atomically
from ..results.page.layout import page
from ..results.page.markup import Picture
from .check import Verification, check

NOTEBOOK_FRAME = "width: 100%; height: 50rem; border: 0"


@dataclass(frozen=True, kw_only=True)
class Report(Verification):
    """A `Verification` with its page, which is the text `html`. A certificate that was not accepted has none."""

    report_file: str | None = None
    html: str | None = field(default=None, repr=False)

    def save(self, path: PathLike) -> None:
        """Write the page, whole or not at all."""
        if self.html is None:
            raise InputError(f"there is no page to save: {self.reason}")
        write_atomically(path, self.html)

    def __str__(self) -> str:
        verdict = super().__str__()
        return verdict if self.report_file is None else f"{verdict}\nReport: {printable(self.report_file)}"

    def _repr_html_(self) -> str:
        if self.html is None:
            return super()._repr_html_()
        return f'<iframe sandbox title="Report" style="{NOTEBOOK_FRAME}" srcdoc="{escape(self.html)}"></iframe>'


def report(
    certificate: Any,
    output: PathLike | None = None,
    *,
    allowance: int = 1,
    progress: Callable[[str, int, int], object] | None = None,
) -> Report:
    """Check a certificate and make one self-contained HTML page about it.

    Parameters
    ----------
    certificate : path, str, bytes, dict or result
        A file, its content, or a result that carries a certificate.
    output : path, optional
        Where to write the page. Without it nothing is written, and the result shows the page in a notebook.
    allowance, progress
        As for `check`.

    Returns
    -------
    Report
        False, with no page and no file, unless the checker accepts the certificate.
    """
    if output is not None:
        if not isinstance(output, str | os.PathLike):
            raise InputError(f"the output must be the name of a file, not {quoted(output)}")
        refuse_overwrite(output, [certificate] if isinstance(certificate, str | os.PathLike) else [])
    if getattr(certificate, "certificate", "") is None:
        raise InputError("there is no certificate to report on, because nothing was proved")
    checked = check(certificate, allowance=allowance, progress=progress)
    if checked.document is None or checked.certificate is None:
        return Report(**vars(checked))
    html = page(checked.certificate, checked.document, checked.statements, *_pictures(checked.document))
    if output is not None:
        write_atomically(output, html)
    return Report(**vars(checked), html=html, report_file=None if output is None else os.fspath(output))


def _pictures(document: Json) -> tuple[list[Picture], str]:
    """The figures, or else a note that says why there are none."""
    try:
        from ..results.figures.svg import pictures

        return pictures(document), ""
    except ImportError:
        reason = missing_extra("plotting", "matplotlib", "plot")
    except InputError as error:  # the format admits a few systems that a problem file may not state
        reason = error
    warnings.warn(InputWarning(f"the page has no figures: {reason}"), stacklevel=3)
    return [], f"This page has no figures: {reason}."
