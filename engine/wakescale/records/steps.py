"""The table of steps: each step of the procedure for which a plugin can give the formula.

The hooks, the settings, the provenance, the checks and the report all take their steps from here.
A case checks its settings before any plugin loads, so the table names classes of `wakescale.plugin`
and does not import them.
"""

from typing import NamedTuple


class StepResult(NamedTuple):
    """One value that a step returns, and its plausible range. The ranges are ours."""

    symbol: str
    low: float
    high: float
    over: str = ""  # the input of which the range is a multiple, if it is not absolute
    margin: float = 1.5  # so many widths outside the range, a value describes no ship at all


class Step(NamedTuple):
    kind: str  # in messages
    hook: str
    declaration: str
    input: str
    setting: str  # the key that chooses the method, and the step's key in results
    default: str
    results: tuple[StepResult, ...]
    withheld: tuple[str, ...] = ()  # inputs of its record that are not known yet at this step
    takes_number: bool = False  # the setting may be the result itself
    takes_samples: bool = True  # its parameters may be sampled
    off: str = ""  # the built-in method that switches the step off, which messages offer


_FORM_FACTOR = (-0.1, 0.8)
_WAKE = (-0.1, 0.75)

# An entry names its wake method by itself, so `wake` is not one of the settings.
WAKE = Step(
    kind="wake method",
    hook="wakescale_wake_methods",
    declaration="WakeMethod",
    input="WakeInput",
    setting="wake",
    default="ittc1978",
    results=(StepResult("w_S", *_WAKE),),
)
# The nominal wake field is no part of the prediction of power. A field file chooses its methods.
FIELD = Step(
    kind="field method",
    hook="wakescale_field_methods",
    declaration="FieldMethod",
    input="FieldInput",
    setting="",
    default="",
    results=(StepResult("w", -0.5, 1.5),),
)

# The steps that a setting chooses, in the order of the calculation.
SETTING_STEPS = (
    Step(
        kind="blockage correction",
        hook="wakescale_blockage_corrections",
        declaration="BlockageCorrection",
        input="BlockageInput",
        setting="blockage",
        default="none",
        results=(StepResult("dV/V", -0.02, 0.1),),
        takes_samples=False,  # all samples have the same speeds
        off="none",
    ),
    Step(
        kind="friction line",
        hook="wakescale_friction_lines",
        declaration="FrictionLine",
        input="LineInput",
        setting="friction_line",
        default="ittc1957",
        results=(StepResult("C_F", 0.001, 0.008),),
    ),
    Step(
        kind="form factor",
        hook="wakescale_form_factors",
        declaration="FormFactor",
        input="FormFactorInput",
        setting="form_factor_method",
        default="case",
        results=(StepResult("k_model", *_FORM_FACTOR), StepResult("k_ship", *_FORM_FACTOR)),
        off="case",
    ),
    Step(
        kind="roughness allowance",
        hook="wakescale_roughness_allowances",
        declaration="RoughnessAllowance",
        input="AllowanceInput",
        setting="roughness",
        default="townsin",
        results=(StepResult("dC_F", -0.0005, 0.004),),  # up to heavy calcareous fouling
    ),
    Step(
        kind="correlation allowance",
        hook="wakescale_correlation_allowances",
        declaration="CorrelationAllowance",
        input="AllowanceInput",
        setting="correlation_allowance",
        default="ittc",
        results=(StepResult("C_A", -0.001, 0.0015),),
        takes_number=True,
    ),
    Step(
        kind="air resistance",
        hook="wakescale_air_resistances",
        declaration="AirResistance",
        input="ResistanceInput",
        setting="air_resistance",
        default="ittc",
        results=(StepResult("C_AA", 0, 0.001),),
        withheld=("caa", "ct_ship"),
    ),
    Step(
        kind="ship resistance",
        hook="wakescale_ship_resistances",
        declaration="ShipResistance",
        input="ResistanceInput",
        setting="ship_resistance",
        default="ittc1978",
        results=(StepResult("C_TS", 0.001, 0.02),),
        withheld=("ct_ship",),
    ),
    Step(
        kind="friction ratio",
        hook="wakescale_friction_ratios",
        declaration="FrictionRatio",
        input="ResistanceInput",
        setting="friction_ratio",
        default="form-factor",
        results=(StepResult("r", 0.2, 1.5),),
    ),
    Step(
        kind="tow force",
        hook="wakescale_tow_forces",
        declaration="TowForce",
        input="ResistanceInput",
        setting="tow_force",
        default="ittc1978",
        results=(StepResult("F_D/(rho V^2 S/2)", -0.3, 1.2, over="cf_model"),),
    ),
    Step(
        kind="propeller scaling",
        hook="wakescale_propeller_scalings",
        declaration="PropellerScaling",
        input="PropellerInput",
        setting="propeller_scaling",
        default="ittc1978",
        results=(
            StepResult("K_T", 0.85, 1.15, over="kt"),
            StepResult("K_Q", 0.85, 1.15, over="kq"),
        ),
        off="none",
    ),
    Step(
        kind="propulsion analysis",
        hook="wakescale_propulsion_analyses",
        declaration="PropulsionAnalysis",
        input="PropulsionInput",
        setting="propulsion_analysis",
        default="ittc1978",
        results=(
            StepResult("w_M", *_WAKE),
            StepResult("t", 0, 0.35, margin=3),
            StepResult("eta_R", 0.8, 1.2),
        ),
    ),
    Step(
        kind="trial correction",
        hook="wakescale_trial_corrections",
        declaration="TrialCorrection",
        input="TrialInput",
        setting="trial_correction",
        default="none",
        results=(
            StepResult("C_P", 0.75, 1.25, margin=0.5),
            StepResult("C_N", 0.75, 1.25, margin=0.5),
        ),
        off="none",
    ),
)
STEPS = (WAKE, *SETTING_STEPS, FIELD)
STEP_OF_SETTING = {step.setting: step for step in (WAKE, *SETTING_STEPS)}
