"""Workspaces: named variables, saved by MATLAB, Octave or NumPy or worked out from a script."""

from .problem import select as select
