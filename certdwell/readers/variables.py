"""The cell array, under the name by which `matlab_text` imports it."""

from .workspace.values import Cell as Cell
