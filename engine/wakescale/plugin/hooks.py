"""The hook specifications. A hook only returns declarations; the engine calls the chosen one."""

from collections.abc import Iterable

import pluggy

from wakescale.plugin.declaration import Declaration
from wakescale.plugin.nominal import FieldMethod
from wakescale.plugin.resistance import AirResistance, FrictionRatio, ShipResistance, TowForce
from wakescale.plugin.stages import (
    BlockageCorrection,
    CorrelationAllowance,
    FormFactor,
    FrictionLine,
    PropellerScaling,
    RoughnessAllowance,
)
from wakescale.plugin.trial import TrialCorrection
from wakescale.plugin.wake import WakeMethod

PROJECT = "wakescale"  # also the entry-point group

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def wakescale_wake_methods() -> Iterable[WakeMethod] | None:
    """Methods that scale the effective wake."""


@hookspec
def wakescale_friction_lines() -> Iterable[FrictionLine] | None:
    """Friction lines."""


@hookspec
def wakescale_roughness_allowances() -> Iterable[RoughnessAllowance] | None:
    """Roughness allowances."""


@hookspec
def wakescale_correlation_allowances() -> Iterable[CorrelationAllowance] | None:
    """Correlation allowances."""


@hookspec
def wakescale_propeller_scalings() -> Iterable[PropellerScaling] | None:
    """Scale corrections of the open-water curves."""


@hookspec
def wakescale_form_factors() -> Iterable[FormFactor] | None:
    """Form factors of model and ship."""


@hookspec
def wakescale_blockage_corrections() -> Iterable[BlockageCorrection] | None:
    """Corrections of the speed for the tank's walls and bottom."""


@hookspec
def wakescale_air_resistances() -> Iterable[AirResistance] | None:
    """Formulas for the air resistance coefficient C_AA."""


@hookspec
def wakescale_ship_resistances() -> Iterable[ShipResistance] | None:
    """Formulas for the ship's total resistance coefficient C_TS."""


@hookspec
def wakescale_friction_ratios() -> Iterable[FrictionRatio] | None:
    """Formulas for the friction ratio r, with which a wake is scaled."""


@hookspec
def wakescale_tow_forces() -> Iterable[TowForce] | None:
    """Formulas for the tow force F_D at the ship's self-propulsion point."""


@hookspec
def wakescale_trial_corrections() -> Iterable[TrialCorrection] | None:
    """Formulas for the trial correlation factors C_P and C_N."""


@hookspec
def wakescale_field_methods() -> Iterable[FieldMethod] | None:
    """Methods that scale the nominal wake field."""


HOOKS: dict[str, type[Declaration]] = {
    "wakescale_wake_methods": WakeMethod,
    "wakescale_friction_lines": FrictionLine,
    "wakescale_roughness_allowances": RoughnessAllowance,
    "wakescale_correlation_allowances": CorrelationAllowance,
    "wakescale_propeller_scalings": PropellerScaling,
    "wakescale_form_factors": FormFactor,
    "wakescale_blockage_corrections": BlockageCorrection,
    "wakescale_air_resistances": AirResistance,
    "wakescale_ship_resistances": ShipResistance,
    "wakescale_friction_ratios": FrictionRatio,
    "wakescale_tow_forces": TowForce,
    "wakescale_trial_corrections": TrialCorrection,
    "wakescale_field_methods": FieldMethod,
}
