"""From towing-tank measurements to full-scale power, with every wake scaling method side by side.

The names here, in `wakescale.plugin` and in `wakescale.testing` are the public face. Every other
module may change.
"""

from wakescale.base.errors import InputError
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
