"""The contracts of the steps that follow from the resistance test: C_AA, C_TS, r and F_D."""

import attrs

from wakescale.base.arrays import Array
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.inputs import ABSENT, SpeedInputs

__all__ = ["AirResistance", "FrictionRatio", "ResistanceInput", "ShipResistance", "TowForce"]


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class ResistanceInput(SpeedInputs):
    """What an air resistance, a ship resistance, a friction ratio and a tow force receive.

    All arrays have the same shape. Coefficients are based on ½ρV²S, and have no unit.

    Args:
        froude: The Froude number, on the waterline length.
        reynolds_model: The model's Reynolds number, in the water of the propulsion test.
        reynolds_ship: The ship's Reynolds number.
        cf_model: The model's frictional resistance coefficient C_FM.
        cf_ship: The ship's frictional resistance coefficient C_FS.
        form_factor: The model's form factor k (not 1+k).
        form_factor_ship: The ship's form factor k.
        roughness_allowance: ΔC_F. A tow force receives the value for the clean hull.
        correlation_allowance: C_A.
        residuary: The residuary resistance coefficient C_R, with the appendages' part included.
        c_appendages: The appendages' part of C_R. It is zero without a test that omits them.
        density_ship_kg_m3: The density of the water in which the ship sails, in kg/m³.
        caa: The air resistance coefficient C_AA. An air resistance does not receive it.
        ct_ship: C_TS before ΔC_FC. Only a friction ratio and a tow force receive it.
    """

    speed_kn: Array
    froude: Array
    reynolds_model: Array
    reynolds_ship: Array
    cf_model: Array
    cf_ship: Array
    form_factor: Array
    form_factor_ship: Array
    roughness_allowance: Array
    correlation_allowance: Array
    residuary: Array
    c_appendages: Array
    density_ship_kg_m3: float
    caa: Array = ABSENT
    ct_ship: Array = ABSENT


class AirResistance(Declaration):
    """`compute(x: ResistanceInput)` returns C_AA: one number, or one for each speed."""


class ShipResistance(Declaration):
    """`compute(x: ResistanceInput)` returns C_TS at each speed. The engine then adds ΔC_FC."""


class FrictionRatio(Declaration):
    """`compute(x: ResistanceInput)` returns r: one number, or one for each speed."""


class TowForce(Declaration):
    """`compute(x: ResistanceInput)` returns F_D over the model's ½ρV²S, at each speed."""
