"""The contracts of the steps that follow from the resistance test: C_AA, C_TS, r and F_D."""

import attrs

from wakescale.base.arrays import Array
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.inputs import ABSENT, SpeedInputs, input_names


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class ResistanceInput(SpeedInputs):
    """What an air resistance, a ship resistance, a friction ratio and a tow force receive.

    All arrays have the same shape. Coefficients are based on ½ρV²S, and have no unit.

    Args:
        speed_kn: The ship's speed, in knots.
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
        appendage_scaling: The setting β: the share of `c_appendages` that the ship keeps.
        air_drag_coefficient: The setting C_DA.
        air_density_kg_m3: The setting for the density of air, in kg/m³.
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
    appendage_scaling: float = 1.0
    air_drag_coefficient: float = 0.8
    air_density_kg_m3: float = 1.225
    caa: Array = ABSENT
    ct_ship: Array = ABSENT


class AirResistance(Declaration):
    """`compute(x: ResistanceInput)` returns C_AA: one number, or one for each speed."""

    kind = "air resistance"
    inputs = tuple(x for x in input_names(ResistanceInput) if x not in ("caa", "ct_ship"))


class ShipResistance(Declaration):
    """`compute(x: ResistanceInput)` returns C_TS at each speed. The engine then adds ΔC_FC."""

    kind = "ship resistance"
    inputs = (*AirResistance.inputs, "caa")


class FrictionRatio(Declaration):
    """`compute(x: ResistanceInput)` returns r: one number, or one for each speed."""

    kind = "friction ratio"
    inputs = input_names(ResistanceInput)


class TowForce(Declaration):
    """`compute(x: ResistanceInput)` returns F_D over the model's ½ρV²S, at each speed."""

    kind = "tow force"
    inputs = input_names(ResistanceInput)
