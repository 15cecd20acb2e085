"""The course's two calls for students: `check` for an exercise, and `record` for an assignment.

A lecturer sets and marks the assignments with the command `ogdenkit course`.
"""

import lazy_loader

# The command loads this package to list its own commands, and must not wait for NumPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
