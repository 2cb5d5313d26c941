"""Matrices pasted from a console or a paper: one module for each way in which they are printed."""
