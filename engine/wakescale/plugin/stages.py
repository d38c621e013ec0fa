"""The contracts of the stages around the wake: friction, allowances and propeller scaling."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import attrs

from wakescale.base.arrays import Array
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.inputs import ABSENT, Extra, Inputs


class FrictionLine(Declaration):
    """`compute(reynolds)` returns C_F, in the shape of `reynolds`."""

    kind = "friction line"
    inputs = ("reynolds",)


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class AllowanceInput(Inputs):
    """What a roughness or correlation allowance receives. All of it is at full scale."""

    reynolds_ship: Array
    froude: Array
    length_m: float
    wetted_surface_m2: float
    hull_roughness_m: float
    beam_m: float = ABSENT
    draught_m: float = ABSENT
    draught_aft_m: float = ABSENT
    block_coefficient: float = ABSENT
    displacement_m3: float = ABSENT
    extra: Mapping[str, Any] = attrs.field(factory=dict, converter=Extra)


class RoughnessAllowance(Declaration):
    """`compute(x: AllowanceInput)` returns ΔC_F: one number, or one for each speed."""

    kind = "roughness allowance"
    inputs = tuple(attrs.fields_dict(AllowanceInput))


@attrs.frozen(kw_only=True, eq=False, slots=False)
class CorrelationAllowance(Declaration):
    """`compute(x: AllowanceInput)` returns C_A: one number, or one for each speed.

    `overlaps` names roughness allowances that already contain this one.
    """

    kind: ClassVar[str] = "correlation allowance"
    inputs: ClassVar[tuple[str, ...]] = RoughnessAllowance.inputs

    overlaps: Sequence[str] = ()


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class PropellerInput(Inputs):
    """The model's open-water points, and the full-scale propeller's geometry at 0.75R.

    `kt` and `kq` may have a leading sample axis. `reynolds` is the model's, on the chord.
    """

    j: Array
    kt: Array
    kq: Array
    scale: float
    diameter_m: float
    blades: int
    roughness_m: float
    reynolds: Array = ABSENT
    pitch_ratio: float = ABSENT
    chord_m: float = ABSENT
    thickness_m: float = ABSENT
    area_ratio: float = ABSENT
    extra: Mapping[str, Any] = attrs.field(factory=dict, converter=Extra)


class PropellerScaling(Declaration):
    """`compute(x: PropellerInput)` returns the ship's (K_T, K_Q) at the model's points."""

    kind = "propeller scaling"
    inputs = tuple(attrs.fields_dict(PropellerInput))
