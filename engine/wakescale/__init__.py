"""From towing-tank measurements to full-scale power, with every wake scaling method side by side.

The names here, in `wakescale.plugin` and in `wakescale.testing` are the public face. Every other
module may change.
"""

from wakescale.api import (
    calibrate,
    compare,
    figures,
    installed_methods,
    load_case,
    load_example,
    load_methods,
    load_variation,
    new_case,
    new_plugin,
    predict,
    report,
    scale_field,
    ship_wakes,
    split,
    uncertainty,
)
from wakescale.case import Case, Configuration, Propeller, Ship, Uncertainty
from wakescale.errors import InputError
from wakescale.measurements import (
    FullScale,
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
    Water,
)
from wakescale.results import Result, Study
from wakescale.settings import Entry, Methods
from wakescale.version import __version__

__all__ = [
    "Case",
    "Configuration",
    "Entry",
    "FullScale",
    "InputError",
    "Methods",
    "OpenWater",
    "Propeller",
    "PropulsionTest",
    "ReducedPropulsion",
    "ResistanceTest",
    "Result",
    "Ship",
    "Study",
    "Uncertainty",
    "Water",
    "__version__",
    "calibrate",
    "compare",
    "figures",
    "installed_methods",
    "load_case",
    "load_example",
    "load_methods",
    "load_variation",
    "new_case",
    "new_plugin",
    "predict",
    "report",
    "scale_field",
    "ship_wakes",
    "split",
    "uncertainty",
]
