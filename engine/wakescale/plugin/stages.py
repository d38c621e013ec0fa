"""The contracts of the stages around the wake. Each `compute` also gets its parameters."""

from collections.abc import Sequence

import attrs

from wakescale.base.arrays import Array
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.inputs import ABSENT, CaseInputs, Inputs, StepInputs

__all__ = [
    "AllowanceInput",
    "BlockageCorrection",
    "BlockageInput",
    "CorrelationAllowance",
    "FormFactor",
    "FormFactorInput",
    "FrictionLine",
    "PropellerInput",
    "PropellerScaling",
    "RoughnessAllowance",
]


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class LineInput(Inputs):
    """The engine's record of a call of a friction line, which itself receives only the array."""

    reynolds: Array


class FrictionLine(Declaration):
    """`compute(reynolds)` returns C_F, in the shape of the array of Reynolds numbers."""


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class FormFactorInput(StepInputs):
    """What a form factor receives. All arrays have the same shape, and no unit.

    Args:
        form_factor: The case's k (not 1+k), given or fitted.
        reynolds_model: The model's Reynolds number.
        reynolds_ship: The ship's Reynolds number.
        froude: The Froude number, on the waterline length.
    """

    form_factor: Array
    reynolds_model: Array
    reynolds_ship: Array
    froude: Array


@attrs.frozen(kw_only=True, eq=False, slots=False)
class FormFactor(Declaration):
    """`compute(x: FormFactorInput)` returns (k_model, k_ship): each one number, or an array.

    Args:
        is_two_dimensional: Whether the method has no form factor, so that k has no uncertainty.
        is_estimate: Whether it estimates k from the particulars. A k that is fitted by Prohaska's
            method is checked against the first such method.
    """

    is_two_dimensional: bool = False
    is_estimate: bool = False


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class BlockageInput(StepInputs):
    """What a blockage correction receives. Each array has a value for each run of a test.

    Args:
        speed_m_s: The carriage's speed, in m/s.
        froude: The Froude number, on the model's waterline length.
        viscous_share: (1+k) C_FM/C_TM.
        depth_froude: The Froude number on the tank's depth.
        tank_breadth_m: The tank's breadth, in m.
        tank_depth_m: The depth of the water in the tank, in m.
    """

    speed_m_s: Array
    froude: Array
    viscous_share: Array
    depth_froude: Array = ABSENT
    tank_breadth_m: float = ABSENT
    tank_depth_m: float = ABSENT


class BlockageCorrection(Declaration):
    """`compute(x: BlockageInput)` returns ΔV/V: one number, or one for each run."""


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class AllowanceInput(StepInputs):
    """What a roughness or correlation allowance receives. All of it is at full scale.

    Args:
        reynolds_ship: The ship's Reynolds number.
        froude: The Froude number, on the waterline length.
        hull_roughness_m: The hull roughness k_s, in m.
        form_factor: The model's form factor k (not 1+k).
    """

    reynolds_ship: Array
    froude: Array
    hull_roughness_m: float
    form_factor: Array = ABSENT


@attrs.frozen(kw_only=True, eq=False, slots=False)
class RoughnessAllowance(Declaration):
    """`compute(x: AllowanceInput)` returns ΔC_F: one number, or one for each speed.

    Args:
        is_fouling: Whether it is the roughness of a ship in service. The model's runs are then
            still read at the tow force of the clean hull.
    """

    is_fouling: bool = False


@attrs.frozen(kw_only=True, eq=False, slots=False)
class CorrelationAllowance(Declaration):
    """`compute(x: AllowanceInput)` returns C_A: one number, or one for each speed.

    Args:
        overlaps: The names of the roughness allowances that already contain this allowance.
    """

    overlaps: Sequence[str] = ()


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class PropellerInput(CaseInputs):
    """What a propeller scaling receives: the model's open-water points, and the ship's propeller.

    Args:
        j: The advance ratio J of each point.
        kt: The model's thrust coefficient K_T. It may have a leading axis of samples.
        kq: The model's torque coefficient K_Q (not 10 K_Q), in the shape of `kt`.
        roughness_m: The roughness k_p of the ship's blades, in m.
        reynolds: The model's Reynolds number on the chord at 0.75R, at each point.
    """

    j: Array
    kt: Array
    kq: Array
    roughness_m: float
    reynolds: Array = ABSENT


class PropellerScaling(Declaration):
    """`compute(x: PropellerInput)` returns the ship's (K_T, K_Q) at the model's points."""
