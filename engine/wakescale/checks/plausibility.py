"""Warnings about results that can be computed but should not be believed. Thresholds are ours."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakescale.base.arrays import Array, Mask, as_array, middle, span
from wakescale.checks import methods
from wakescale.checks.findings import Finding, note
from wakescale.physics.constants import KNOT
from wakescale.physics.propeller import advance_ratio
from wakescale.physics.self_propulsion import LOAD_TOLERANCE
from wakescale.pipeline import Prediction
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.open_water import OpenWaterCurves
from wakescale.pipeline.wake import OPEN_SHAFTS, ScaledWake
from wakescale.records.case import BARE, Case
from wakescale.records.measurements import OpenWater, PropulsionTest, table_error
from wakescale.records.settings import Settings, name_of

ETA_R = (0.9, 1.1)
WAKE = (-0.05, 0.65)
THRUST_DEDUCTION = (0.0, 0.4)
LARGEST_FORM_FACTOR = 0.8
LOWEST_HULL_REYNOLDS = 2e6
LOWEST_BLADE_REYNOLDS = 2e5
LARGEST_MISFIT = 0.02


def screen(case: Case, by_name: Mapping[str, ModelConfiguration]) -> Iterator[Finding]:
    """Look at the case as a whole, before any method runs."""
    models = list(by_name.values())
    baselines = {model.baseline.name for model in models if model.baseline}
    for model in models:
        own, base = model.configuration, model.baseline
        wrong_size = list(_size(model))
        yield from wrong_size
        for test in (own.propulsion, own.load_variation):
            if isinstance(test, PropulsionTest) and not wrong_size:
                check_rate(model, test)
        if base and own.resistance is None:
            yield note(
                "inherited-resistance",
                f'"{model.name}" has no resistance test, and uses that of "{base.name}"',
            )
        if base and base.hull.appendages and not own.resistance_unappended:
            yield note(
                "inherited-appendages",
                f'"{model.name}" takes the appendages\' drag from "{base.name}"',
            )
        if own.propeller and not own.open_water:
            cause = "a configuration has its own propeller, but another's open-water test"
            yield Finding("borrowed-open-water", cause, "Give it an open_water table.", model.name)
        if model.device and not base:
            yield note("no-baseline", f'"{model.name}" has no baseline, and so no saving')
        if base and model.ship.draught_m != base.ship.draught_m:
            cause = (
                "a configuration and its baseline differ in draught, and the saving includes that"
            )
            yield Finding("other-draught", cause, "Name another `baseline`.", model.name)
        if (
            not (model.device or base or own.ship or model.name in {BARE, *baselines})
            and models[1:]
        ):
            cause = "a configuration names no device and no baseline, so it counts as a bare hull"
            remedy = 'For a saving, add device = "PSS" (or another), or a `baseline`.'
            yield Finding("no-device", cause, remedy, model.name)


def _size(model: ModelConfiguration) -> Iterator[Finding]:
    ship, diameter = model.ship, model.propulsor.propeller.diameter_m
    chord = model.propulsor.propeller.chord_m
    found = {
        f"length_m gives a model {ship.model_length_m:.3g} m long": ship.model_length_m < 1,
        f"diameter_m gives a model propeller of {model.model_diameter * 1e3:.3g} mm": (
            model.model_diameter < 0.04
        ),
        f"wetted_surface_m2 gives a model of {ship.model_surface_m2:.3g} m2": (
            ship.wetted_surface_m2 < 0.02 * ship.length_m**2 or ship.model_surface_m2 < 0.1
        ),
        f"chord_m is {(chord or 0) / diameter:.2g} of the diameter": (
            chord is not None and not 0.05 < chord / diameter < 1
        ),
    }
    for text in (text for text, wrong in found.items() if wrong):
        cause = "the model's size seems to be given for the ship's"
        yield Finding(
            "model-size", cause, "[ship] and [propeller] are at full scale, in metres.", text
        )


def findings(prediction: Prediction) -> Iterator[Finding]:
    """Everything doubtful about one prediction."""
    for check in (_hull, _open_water, _factors, _loading, _settings, methods.findings):
        for finding in check(prediction):
            yield finding._replace(where=finding.where or prediction.model.name)
    settings = prediction.method.extrapolation.settings
    for finding in wake_findings(prediction.wake, prediction.method.name, settings):
        yield finding._replace(where=prediction.model.name)


def wake_findings(wake: ScaledWake, entry: str, settings: Settings) -> Iterator[Finding]:
    excess = wake.by_method - wake.input.w_device
    if wake.input.get("stern") != OPEN_SHAFTS and np.any(excess > 1e-12):
        found = f"by {np.nanmax(excess):.4f} under {entry}"
        if settings.cap_wake:
            cause = "the scaled wake exceeds the model's and is capped at it"
            remedy = "Capped methods agree by construction; cap_wake = false lifts the cap."
        else:
            cause, remedy = "the ship's wake exceeds the model's", "cap_wake = true limits it."
        yield Finding("wake-above-model", cause, remedy, size=found)
    if np.any(_outside(wake.ship, WAKE)) and not np.any(_outside(wake.input.w_device, WAKE)):
        found = f"{span(wake.ship, '.3f')} under {entry}"
        cause = f"the ship's wake is outside {WAKE[0]} to {WAKE[1]}"
        yield Finding(
            "ship-wake-range",
            cause,
            "Check the method, its parameters and wake_correction.",
            size=found,
        )


def _outside(values: Array, limits: tuple[float, float]) -> Mask:
    return (values < limits[0]) | (values > limits[1])


def _hull(prediction: Prediction) -> Iterator[Finding]:
    hull, resistance = prediction.hull, prediction.factors.resistance
    k = float(hull.form_factor[0])
    if hull.prohaska and (
        not 0 <= k < LARGEST_FORM_FACTOR or hull.prohaska.standard_error[0] > 0.03
    ):
        yield Finding(
            "prohaska-fit",
            "Prohaska's fit is poor",
            "Look for bad slow runs, or give form_factor as a number.",
            size=f"k = {k:.3f} +/- {hull.prohaska.standard_error[0]:.3f}",
        )
    elif k >= LARGEST_FORM_FACTOR:
        yield Finding(
            "form-factor-size",
            f"form_factor = {k:g} looks like 1+k",
            f"Give k alone, such as {abs(k - 1):.3g}.",
        )
    elif np.any(_outside(ratio := hull.curve.ct / hull.curve.cf, (0.85 * (1 + k), 10))):
        yield Finding(
            "resistance-size",
            "the model's resistance is far from what its friction allows",
            "Check the units, wetted_surface_m2, form_factor, and that `speed` is the model's.",
            size=f"C_TM/C_FM = {span(ratio, '.3g')}",
        )
    if np.any(resistance.reynolds_model < LOWEST_HULL_REYNOLDS):
        yield Finding(
            "hull-reynolds",
            f"the model's Reynolds number is below {LOWEST_HULL_REYNOLDS:.0e}",
            "The flow may be partly laminar; check length_m and the scale too.",
            size=span(resistance.reynolds_model, ".2e"),
        )
    if np.any(as_array(resistance.c_appendages) < 0):
        cause = "the hull has more resistance without its appendages than with them"
        yield Finding("appendages-swapped", cause, "Check that the two tests are not swapped.")


def _open_water(prediction: Prediction) -> Iterator[Finding]:
    tests, analysis = prediction.model.propulsor, prediction.open_water
    yield from _misfit(tests.test, analysis.model)
    if tests.low:
        yield from _misfit(tests.low, analysis.behind)
    reynolds = analysis.scaling_input.get("reynolds")
    if reynolds is not None and reynolds.min() < LOWEST_BLADE_REYNOLDS:
        yield Finding(
            "blade-reynolds",
            f"the open-water Reynolds number is below {LOWEST_BLADE_REYNOLDS:.0e}",
            "Laminar flow makes the curves and their scale correction doubtful.",
            _table(tests.test),
            span(reynolds, ".2e"),
        )


def _table(test: OpenWater) -> str:
    return test.source.key if test.source else "open_water"


def _misfit(test: OpenWater, curves: OpenWaterCurves) -> Iterator[Finding]:
    for symbol, values, curve in (("KT", test.kt, curves.kt), ("KQ", test.kq, curves.kq)):
        miss = np.abs(curve(test.j) - values) / np.abs(values).max()
        if miss.max() > LARGEST_MISFIT:
            yield Finding(
                "open-water-misfit",
                f"the open-water fit misses a point by over {LARGEST_MISFIT:.0%} of the largest",
                "Check that row, leave it out with skip_rows, or change `degree`.",
                f"{symbol} of {_table(test)}",
                f"{miss.max():.1%} at J = {test.j[miss.argmax()]:.3f}",
            )


def _factors(prediction: Prediction) -> Iterator[Finding]:
    tested = prediction.tested
    deduction = "Check the tow force and its sign, the resistance, and the thrust's unit."
    if prediction.model.ship.shafts > 1 and np.any(tested.t > THRUST_DEDUCTION[1]):
        deduction = (
            "Both shafts' thrust is probably given as one's: "
            "label such columns total_thrust and total_torque."
        )
    elif np.any(tested.t < -0.3):
        deduction += " A ship with two shafts needs its `stern`, and thrust per shaft."
    checks = (
        ("eta_R", tested.eta_r, ETA_R, "Check the torque's unit, KQ's factor and the diameter."),
        ("the model's wake", tested.w, WAKE, "Check the rate, the thrust and the diameter."),
        ("the thrust deduction", tested.t, THRUST_DEDUCTION, deduction),
    )
    for name, values, limits, remedy in checks:
        if np.any(_outside(values, limits)):
            cause = f"{name} is outside {limits[0]:g} to {limits[1]:g}"
            yield Finding("factor-range", cause, remedy, size=span(values, ".3f"))
    lost = ~np.isfinite(tested.w + tested.t)
    if lost.any() and prediction.factors is not tested:
        yield Finding(
            "speed-not-reduced",
            "a tested speed could not be reduced, and is left out of the interpolation",
            "Run without a speed or power to see why.",
            size=f"{span(tested.resistance.speed_ship[lost] / KNOT, '.2f')} kn",
        )


def _loading(prediction: Prediction) -> Iterator[Finding]:
    loading, resistance = prediction.tested.loading, prediction.tested.resistance
    if loading is None:
        return
    ideal = resistance.ideal_tow_force
    gap = np.abs((loading.lowest + loading.highest) / 2 - ideal) / resistance.corrected
    for speeds, cause, remedy in (
        (
            loading.varied & ((ideal < loading.lowest) | (ideal > loading.highest)),
            "F_D lies outside the tow forces of the load-varied runs, so their fit is extrapolated",
            "Add runs on both sides of F_D.",
        ),
        (
            ~loading.varied & (gap > LOAD_TOLERANCE),
            f"the tow force is further than {LOAD_TOLERANCE:.0%} of the resistance from F_D",
            "The run is used as it is, though the propeller's loading is not the ship's.",
        ),
    ):
        if speeds.any():
            knots = span(resistance.speed_ship[speeds] / KNOT, ".2f")
            yield Finding(
                "tow-force", cause, remedy, size=f"{knots} kn, F_D = {span(ideal[speeds], '.4g')} N"
            )


def _settings(prediction: Prediction) -> Iterator[Finding]:
    method = prediction.method
    extrapolation, settings = method.extrapolation, method.extrapolation.settings
    correlation = extrapolation.correlation_allowance
    if correlation and name_of(settings.roughness) in correlation.declaration.overlaps:
        yield Finding(
            "allowance-twice",
            f"{extrapolation.roughness} already contains {correlation}, which so counts twice",
            "Set correlation_allowance = 0, or choose another roughness.",
            method.name,
        )
    by_factors = settings.power_correction != 1 or settings.rate_correction != 1
    if by_factors and (settings.friction_correction or settings.wake_correction):
        cause = "both forms of the trial correlation are set, and both are applied"
        yield Finding(
            "correlation-twice",
            cause,
            "Keep either C_P and C_N, or the friction and wake corrections.",
            method.name,
        )
    if settings.appendage_scaling != 1 and not prediction.hull.appendages:
        yield Finding(
            "idle-setting",
            "appendage_scaling has no effect",
            "It needs a resistance_unappended test.",
        )


def check_rate(model: ModelConfiguration, test: PropulsionTest) -> None:
    """Refuse a rate that is about sixty times off: V/(nD) is near 1 in any such test."""
    j = middle(advance_ratio(test.speed_m_s, test.rate_rps, model.model_diameter))
    if not 0.06 < j < 10:
        unit = "rpm" if j < 1 else "1/s"
        raise table_error(
            test.source,
            f"configurations.{model.name}.propulsion",
            f"a rate of {test.rate_rps.mean():.4g} 1/s gives V/(nD) = {j:.3g}, "
            "which no self-propelled model has",
            f'The rate is probably in {unit}: label it "rate [{unit}]". '
            "Otherwise check the speed, the scale and diameter_m.",
        )
