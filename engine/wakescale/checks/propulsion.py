"""Plausibility checks on the propulsion factors, a device's effect, and the ship's wake."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import Array, middle, span
from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.checks.ranges import ADDED_DRAG, ETA_R, FACTORS, THRUST_DEDUCTION, WAKE
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import is_continued
from wakescale.physics.self_propulsion import LOAD_TOLERANCE
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.wake import ScaledWake
from wakescale.records.settings import Settings

PRINTED_WAKE = 5e-5
SLOW = 0.3  # the Froude number below which a single screw works in the hull's boundary layer
LEAST = {"w": 0.07, "t": 0.04}  # of such a ship
# The largest usual changes by a device, down and up.
DEVICE_EFFECT = {"w": (-0.09, 0.17), "t": (-0.07, 0.07), "eta_R": (-0.07, 0.07), "R": (-0.08, 0.1)}


def findings(tested: PropulsionFactors) -> Iterator[Finding]:
    for check in (_factors, _device_effect, _loading, _continued):
        yield from check(tested)


def _factors(tested: PropulsionFactors) -> Iterator[Finding]:
    deduction, shafts = THRUST_DEDUCTION.reason, tested.model.ship.shafts
    if shafts > 1 and np.any(tested.t > THRUST_DEDUCTION.high):
        deduction = (
            "The thrust column probably holds the sum of both shafts. "
            "Label such columns total_thrust and total_torque."
        )
    elif np.any(tested.t < -0.3):
        deduction += " For two shafts, set `stern` under [ship] and give the thrust per shaft."
    is_slow = shafts == 1 and tested.resistance.allowance_input.froude.max() < SLOW
    for key, (name, usual) in FACTORS.items():
        values, least = getattr(tested, key), LEAST.get(key, 0)
        remedy = deduction if key == "t" else usual.reason
        if tested.point is None:
            remedy = "Check this column of the propulsion test."
        if usual.outside(values).any():
            cause = f"{name} is outside {usual}"
        elif is_slow and (values < least).all():
            cause = f"{name} is below {least:g}, which is unusual for a slow single-screw ship"
        else:
            continue
        yield Finding(Check.FACTOR_RANGE, cause, remedy, size=span(values, ".3f"))


def _device_effect(tested: PropulsionFactors) -> Iterator[Finding]:
    model, base = tested.model, tested.baseline
    if base is None or not model.device or model.as_propulsor:
        return
    speed, known = model.baseline_speed(tested.conditions.speed), base.conditions.speed
    if speed[0] > 1.01 * known[-1] or speed[-1] < 0.99 * known[0]:
        return
    inside = np.abs(speed / np.clip(speed, known[0], known[-1]) - 1) <= 0.01

    def change(own: Array, other: Array) -> float:
        return middle((own - np.interp(speed, known, other))[inside]) if inside.any() else 0.0

    forces = (np.log(x.resistance.ct_ship * x.model.ship.wetted_surface_m2) for x in (tested, base))
    changes = {"R": np.expm1(change(*forces)), "t": change(tested.t, base.t)}
    if model.propulsor.propeller is base.model.propulsor.propeller:
        changes |= {"w": change(tested.w, base.w), "eta_R": change(tested.eta_r, base.eta_r)}
    unusual = {
        key: x
        for key, x in changes.items()
        if x < DEVICE_EFFECT[key][0] or x > DEVICE_EFFECT[key][1]
    }
    if unusual:
        sizes = (
            f"the resistance by {x:+.0%}" if key == "R" else f"{key} by {x:+.3f}"
            for key, x in unusual.items()
        )
        yield Finding(
            Check.DEVICE_EFFECT,
            "a device changes the hull's resistance or propulsion factors more than is usual",
            "Check both sets of tests, and that the `baseline` is at the same draught.",
            size=", ".join(sizes),
        )


def _loading(tested: PropulsionFactors) -> Iterator[Finding]:
    loading, resistance = tested.loading, tested.resistance
    if loading is None:
        return
    ideal = resistance.ideal_tow_force
    gap = (loading.lowest + loading.highest) / 2 - ideal
    for speeds, cause, remedy in (
        (
            loading.varied & ((ideal < loading.lowest) | (ideal > loading.highest)),
            "F_D lies outside the tow forces of the load-varied runs, so their fit is extrapolated",
            "Add runs on both sides of F_D.",
        ),
        (
            ~loading.varied & (np.abs(gap) > LOAD_TOLERANCE * resistance.corrected),
            f"the tow force is further than {LOAD_TOLERANCE:.0%} of the resistance from F_D, "
            "so the propeller's loading is not the ship's",
            "The run is used as given. Check the tow force, and that the form factor and the "
            "allowances are those with which the tank computed F_D.",
        ),
    ):
        if speeds.any():
            knots = span(resistance.speed_ship[speeds] / KNOT, ".2f")
            size = f"{knots} kn, F_D = {span(ideal[speeds], '.4g')} N"
            yield Finding(Check.TOW_FORCE, cause, remedy, size=size)
    if tested.hull.extrapolation.clean_roughness:
        text = "the tests were made at the clean ship's load, and their w, t and eta_R are "
        yield note(Check.FOULED_LOAD, f"{text}used for the fouled ship too")


def _continued(tested: PropulsionFactors) -> Iterator[Finding]:
    runs = tested.model.propulsion.speed_m_s
    gaps = np.zeros(runs.size)
    for curve in tested.hull.curves.values():
        gap = np.abs(runs / runs.clip(curve.speed[0], curve.speed[-1]) - 1)
        gaps = np.maximum(gaps, gap * is_continued(curve.speed, runs))
    if gaps.any():
        yield note(
            Check.CONTINUED_RESISTANCE,
            f'the propulsion test of "{tested.name}" goes {100 * gaps.max():.1f} % in speed beyond '
            "the resistance test, so the resistance curve is continued that far",
        )


def lost_speeds(tested: PropulsionFactors) -> Iterator[Finding]:
    """Warn of tested speeds without factors. An interpolated result would not show them."""
    if (lost := ~np.isfinite(tested.w + tested.t)).any():
        yield Finding(
            Check.SPEED_NOT_REDUCED,
            "a tested speed could not be reduced, and is left out of the interpolation",
            "Run the case without --speed and --power to see the reason.",
            size=f"{span(tested.resistance.speed_ship[lost] / KNOT, '.2f')} kn",
        )


def wake_findings(wake: ScaledWake, method: str, settings: Settings) -> Iterator[Finding]:
    excess = wake.by_method - wake.input.w_device
    if wake.input.get("stern") != OPEN_SHAFTS and (excess > PRINTED_WAKE).any():
        found = f"by {np.nanmax(excess):.4f} under {method}"
        if settings.cap_wake:
            cause = "the scaled wake exceeds the model's and is capped at it"
            remedy = (
                "All capped methods then give the same result. Set cap_wake = false to see each "
                "method's own value."
            )
            client = f"{cause}, so the capped methods agree"
        else:
            cause = "the ship's wake exceeds the model's"
            remedy = "Set cap_wake = true to limit the ship's wake to the model's."
            client = ""
        yield Finding(Check.WAKE_ABOVE_MODEL, cause, remedy, size=found, for_client=client)
    if WAKE.outside(wake.ship).any() and not WAKE.outside(wake.input.w_device).any():
        yield Finding(
            Check.SHIP_WAKE_RANGE,
            f"the ship's wake is outside {WAKE}",
            "Check the method, its parameters and wake_correction.",
            size=f"{span(wake.ship, '.3f')} under {method}",
        )
    yield from _given_to_the_ship(wake, method)


def _given_to_the_ship(wake: ScaledWake, method: str) -> Iterator[Finding]:
    """Check a method's t, η_R and ΔC_T, unless the model's value is already unusual."""
    for name, usual, ship, model in (
        ("thrust deduction", THRUST_DEDUCTION, wake.t, wake.input.t_device),
        ("eta_R", ETA_R, wake.eta_r, wake.input.get("eta_r_device")),
        ("addition to C_TS", ADDED_DRAG, wake.delta_ct, None),
    ):
        inherited = model is not None and usual.outside(model).any()
        if ship is not None and usual.outside(ship).any() and not inherited:
            yield Finding(
                Check.SHIP_VALUE_RANGE,
                f"the {name} that a method gives the ship is outside {usual}",
                "Check the method and its parameters.",
                size=f"{span(ship, '.3g')} under {method}",
            )
