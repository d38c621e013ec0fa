"""The plugin contract. Authors import from here alone; what is here stays in later versions."""

from wakescale.base.arrays import Array
from wakescale.physics.wake import scale_wake
from wakescale.plugin.declaration import CONTRACT_VERSION, Identity
from wakescale.plugin.hooks import hookimpl
from wakescale.plugin.nominal import FieldInput, FieldMethod, FieldOutput, GeosimModels, WakeField
from wakescale.plugin.parameters import Parameter
from wakescale.plugin.resistance import (
    AirResistance,
    FrictionRatio,
    ResistanceInput,
    ShipResistance,
    TowForce,
)
from wakescale.plugin.stages import (
    AllowanceInput,
    BlockageCorrection,
    BlockageInput,
    CorrelationAllowance,
    FormFactor,
    FormFactorInput,
    FrictionLine,
    PropellerInput,
    PropellerScaling,
    RoughnessAllowance,
)
from wakescale.plugin.trial import TrialCorrection, TrialInput
from wakescale.plugin.wake import OperatingPoint, WakeInput, WakeMethod, WakeOutput

__all__ = [
    "CONTRACT_VERSION",
    "AirResistance",
    "AllowanceInput",
    "Array",
    "BlockageCorrection",
    "BlockageInput",
    "CorrelationAllowance",
    "FieldInput",
    "FieldMethod",
    "FieldOutput",
    "FormFactor",
    "FormFactorInput",
    "FrictionLine",
    "FrictionRatio",
    "GeosimModels",
    "Identity",
    "OperatingPoint",
    "Parameter",
    "PropellerInput",
    "PropellerScaling",
    "ResistanceInput",
    "RoughnessAllowance",
    "ShipResistance",
    "TowForce",
    "TrialCorrection",
    "TrialInput",
    "WakeField",
    "WakeInput",
    "WakeMethod",
    "WakeOutput",
    "hookimpl",
    "scale_wake",
]
