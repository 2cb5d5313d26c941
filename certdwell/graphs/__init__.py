"""Cycle ratios and potentials of weighted digraphs, in exact integers."""
