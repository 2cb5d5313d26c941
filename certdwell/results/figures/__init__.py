"""Pictures of a system and of what was proved about it. Nothing that is computed here is proved.

`subject`, `cycles` and `runs` decide what is shown. The other modules draw it, and need matplotlib.
"""
