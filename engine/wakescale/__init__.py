"""From towing-tank measurements to full-scale power, with every wake scaling method side by side.

The names here, in `wakescale.plugin` and in `wakescale.testing` are the public face. Every other
module may change.
"""

from wakescale.base import importing as _importing

with _importing.without_collection():
    from wakescale.api.cases import load_case, load_example, load_methods, new_case
    from wakescale.api.deriving import calibrate, correlate, split
    from wakescale.api.fields import scale_field
    from wakescale.api.plugins import installed_methods, new_plugin
    from wakescale.api.powering import compare, load_variation, predict, ship_wakes, uncertainty
    from wakescale.api.reporting import figures, report
    from wakescale.api.systems import minimum_power, shorten
    from wakescale.base.errors import InputError
    from wakescale.records.case import Case, Configuration, Propeller, Ship, Uncertainty
    from wakescale.records.measurements import (
        FullScale,
        OpenWater,
        PropulsionTest,
        ReducedPropulsion,
        ResistanceTest,
        Water,
    )
    from wakescale.records.particulars import Engine, EngineLimit, Tank, TitleBlock
    from wakescale.records.results import Result, Study
    from wakescale.records.settings import Entry, Methods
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
    "figures",
    "installed_methods",
    "load_case",
    "load_example",
    "load_methods",
    "load_variation",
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
