"""The parts of matplotlib that plots need. Import them from here, and never from matplotlib.

matplotlib refuses to load if MPLBACKEND names a back end that is not installed. That happens when
a Jupyter notebook starts wakescale in another environment. wakescale itself needs no back end.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

__all__ = ["Axes", "Figure", "MaxNLocator", "StrMethodFormatter", "style"]


@contextmanager
def _back_end_set_afterwards() -> Iterator[None]:
    """The user's own plots keep their back end, if it is installed."""
    name = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        yield
    finally:
        if name is not None:
            os.environ["MPLBACKEND"] = name
    if name:
        with suppress(ValueError):
            sys.modules["matplotlib"].rcParams["backend"] = name


with _back_end_set_afterwards():
    from matplotlib import style
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, StrMethodFormatter
