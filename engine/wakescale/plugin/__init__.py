"""The plugin contract. Authors import from here alone; what is here stays in later versions."""

from wakescale.base.arrays import Array
from wakescale.physics.wake import scale_wake
from wakescale.plugin.declaration import CONTRACT_VERSION, Identity
from wakescale.plugin.hooks import hookimpl
from wakescale.plugin.nominal import FieldInput, FieldMethod, FieldOutput, GeosimModels, WakeField
from wakescale.plugin.parameters import Parameter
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
from wakescale.plugin.wake import WakeInput, WakeMethod, WakeOutput

__all__ = [
    "CONTRACT_VERSION",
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
    "GeosimModels",
    "Identity",
    "Parameter",
    "PropellerInput",
    "PropellerScaling",
    "RoughnessAllowance",
    "WakeField",
    "WakeInput",
    "WakeMethod",
    "WakeOutput",
    "hookimpl",
    "scale_wake",
]
