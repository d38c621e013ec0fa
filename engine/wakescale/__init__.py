"""From towing-tank measurements to full-scale power, with every wake scaling method side by side.

The names here, in `wakescale.plugin` and in `wakescale.testing` are the public face. Every other
module may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from wakescale.base.errors import InputError
from wakescale.output.study import Study
from wakescale.readers.case import load_case, load_example
from wakescale.readers.methods import load_methods
from wakescale.records.case import Case, Configuration, Uncertainty
from wakescale.records.equipment import Engine, EngineLimit, Tank, TitleBlock
from wakescale.records.measurements import (
    FullScale,
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
    Water,
)
from wakescale.records.methods import Entry, Methods
from wakescale.records.particulars import Propeller, Ship
from wakescale.records.results import Result
from wakescale.version import __version__

if TYPE_CHECKING:
    from wakescale.commands.calibrate import calibrate
    from wakescale.commands.compare import compare
    from wakescale.commands.correlate import correlate
    from wakescale.commands.examples import examples
    from wakescale.commands.explain import explain
    from wakescale.commands.field import scale_field
    from wakescale.commands.load_variation import load_variation
    from wakescale.commands.manual import manual
    from wakescale.commands.methods import installed_methods
    from wakescale.commands.minimum_power import minimum_power
    from wakescale.commands.new_case import new_case
    from wakescale.commands.new_plugin import new_plugin
    from wakescale.commands.predict import predict
    from wakescale.commands.report import figures, report
    from wakescale.commands.shorten import shorten
    from wakescale.commands.split import split
    from wakescale.commands.uncertainty import uncertainty
    from wakescale.commands.wake import ship_wakes
else:
    # A command's function is imported at its first use, so that `compare` starts quickly. Its
    # module has the function's own name, unless it is listed here.
    _MODULES = {
        "figures": "report",
        "installed_methods": "methods",
        "scale_field": "field",
        "ship_wakes": "wake",
    }

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'wakescale' has no attribute {name!r}")
        return getattr(import_module(f"wakescale.commands.{_MODULES.get(name, name)}"), name)

    def __dir__():
        return [*globals(), *(name for name in __all__ if name not in globals())]


__all__ = [
    "Case",
    "Configuration",
    "Engine",
    "EngineLimit",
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
    "Tank",
    "TitleBlock",
    "Uncertainty",
    "Water",
    "__version__",
    "calibrate",
    "compare",
    "correlate",
    "examples",
    "explain",
    "figures",
    "installed_methods",
    "load_case",
    "load_example",
    "load_methods",
    "load_variation",
    "manual",
    "minimum_power",
    "new_case",
    "new_plugin",
    "predict",
    "report",
    "scale_field",
    "ship_wakes",
    "shorten",
    "split",
    "uncertainty",
]
