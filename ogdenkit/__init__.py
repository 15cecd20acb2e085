"""Ogden multipliers and the mortality behind them, with the working shown.

The public interface is the names in `__init__.pyi`, and those that `apps`, `course`, `mortality`,
`plots` and `schemes` list.
"""

import sys

# pip refuses an older Python, but a checkout can be imported without pip.
if sys.version_info < (3, 11):  # noqa: UP036
    raise ImportError(
        "ogdenkit needs Python 3.11 or later, and this is {}.{}.".format(*sys.version_info[:2])
    )

import lazy_loader

__version__ = "0.3.0"
# A name's module is loaded when the name is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
