"""Workspaces: named variables, saved by MATLAB, Octave or NumPy or worked out from a script.

A reader for each format lists the variables as `values`. Then `problem` sorts them into settings (`roles`) and modes
(`choice`, `script_choice`), loads those alone, and gives them the form of a problem file.
"""

from .files import HEAD, kind_of, read_array, read_problem, stays_on_disk
from .problem import select

__all__ = ["HEAD", "kind_of", "read_array", "read_problem", "select", "stays_on_disk"]
