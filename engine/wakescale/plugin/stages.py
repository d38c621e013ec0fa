"""The contracts of the stages around the wake. Each `compute` also gets its parameters."""

from collections.abc import Sequence
from typing import ClassVar

import attrs

from wakescale.base.arrays import Array
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.inputs import ABSENT, CaseInputs, input_names


class FrictionLine(Declaration):
    """`compute(reynolds)` returns C_F, in the shape of `reynolds`."""

    kind = "friction line"
    inputs = ("reynolds",)


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class FormFactorInput(CaseInputs):
    """`form_factor` is the case's k, given or fitted. All arrays have the same shape."""

    form_factor: Array
    reynolds_model: Array
    reynolds_ship: Array
    froude: Array


class FormFactor(Declaration):
    """`compute(x: FormFactorInput)` returns (k_model, k_ship): each one number, or an array."""

    kind = "form factor"
    inputs = input_names(FormFactorInput)


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class BlockageInput(CaseInputs):
    """A test's runs. `speed_m_s` is the carriage's, and `viscous_share` is (1+k) C_FM/C_TM."""

    speed_m_s: Array
    froude: Array
    viscous_share: Array
    depth_froude: Array = ABSENT
    tank_breadth_m: float = ABSENT
    tank_depth_m: float = ABSENT


class BlockageCorrection(Declaration):
    """`compute(x: BlockageInput)` returns ΔV/V: one number, or one for each run."""

    kind = "blockage correction"
    inputs = input_names(BlockageInput)


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class AllowanceInput(CaseInputs):
    """What a roughness or correlation allowance receives. All of it is at full scale."""

    reynolds_ship: Array
    froude: Array
    hull_roughness_m: float
    form_factor: Array = ABSENT


class RoughnessAllowance(Declaration):
    """`compute(x: AllowanceInput)` returns ΔC_F: one number, or one for each speed."""

    kind = "roughness allowance"
    inputs = input_names(AllowanceInput)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class CorrelationAllowance(Declaration):
    """`compute(x: AllowanceInput)` returns C_A: one number, or one for each speed.

    `overlaps` names roughness allowances that already contain this one.
    """

    kind: ClassVar[str] = "correlation allowance"
    inputs: ClassVar[tuple[str, ...]] = RoughnessAllowance.inputs

    overlaps: Sequence[str] = ()


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class PropellerInput(CaseInputs):
    """The model's open-water points, and the full-scale propeller's geometry at 0.75R.

    `kt` and `kq` may have a leading sample axis. `reynolds` is the model's, on the chord.
    """

    j: Array
    kt: Array
    kq: Array
    roughness_m: float
    reynolds: Array = ABSENT


class PropellerScaling(Declaration):
    """`compute(x: PropellerInput)` returns the ship's (K_T, K_Q) at the model's points."""

    kind = "propeller scaling"
    inputs = input_names(PropellerInput)
