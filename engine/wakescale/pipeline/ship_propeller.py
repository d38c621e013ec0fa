"""The ship's propeller behind its hull: the operating point for a given wake."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real, as_array
from wakescale.physics import powering
from wakescale.physics.constants import KNOT
from wakescale.physics.self_propulsion import rotative_parts
from wakescale.pipeline.open_water import OpenWaterCurves
from wakescale.plugin import OperatingPoint, TrialInput, WakeInput, WakeOutput
from wakescale.records.particulars import Ship
from wakescale.records.settings import Settings

OPEN_SHAFTS = "twin-open-shaft"


class ShipFactors(NamedTuple):
    """The ship's speed in m/s, and its C_TS, w, t and η_R there.

    `power_factor` and `rate_factor` are the C_P and C_N of the trial correction's plugin.
    """

    speed: Array
    ct: Array
    w: Array
    t: Array
    eta_r: Array
    power_factor: Real = 1.0
    rate_factor: Real = 1.0

    def corrections(self, settings: Settings) -> tuple[Real, Real]:
        """The whole C_P and C_N: the plugin's, times the settings."""
        return (
            self.power_factor * settings.power_correction,
            self.rate_factor * settings.rate_correction,
        )


class Powering(NamedTuple):
    """Propeller speed and power are NaN where the ship has no operating point."""

    ship: ShipFactors
    load: Array  # K_T/J² on the open-water curve
    j: Array
    rpm: Array
    delivered_kw: Array
    trial_input: TrialInput | None = None  # where a trial correction has run


def limited_wake(wake: Array, x: WakeInput, settings: Settings) -> Array:
    """The rules that follow any wake method: open shafts, the cap and Δw_C."""
    if x.get("stern") == OPEN_SHAFTS:
        wake = x.w_device
    elif settings.cap_wake:
        wake = np.minimum(wake, x.w_device)
    return wake - settings.wake_correction


@attrs.frozen(eq=False)
class ShipPropeller:
    """`fixed` has those `ShipFactors` that a command prescribes, whatever the wake method says."""

    ship: Ship
    diameter: float
    curves: OpenWaterCurves
    settings: Settings
    fixed: Mapping[str, Any] = attrs.Factory(dict)

    def powering(
        self, ship: ShipFactors, j: Array | None = None, corrections: tuple[Real, Real] = (1.0, 1.0)
    ) -> Powering:
        """Where the propeller carries the ship's load; or at `j`, whatever load that stands for."""
        curves, diameter, shafts = self.curves, self.diameter, self.ship.shafts
        on_thrust, on_torque = rotative_parts(ship.eta_r, self.settings.identity)
        if j is None:
            load = powering.propeller_load(
                ship.ct / on_thrust, ship.t, ship.w, self.ship.wetted_surface_m2, diameter, shafts
            )
            j = curves.kt.solve(load, power=2)
        else:
            load = curves.kt(j) / j**2
        advance, rho = (1 - ship.w) * ship.speed, float(self.ship.water.density)
        point = powering.operating_point(j, curves.kq, advance, on_torque, diameter, rho, shafts)
        power, rpm = point.power * (1e-3 * corrections[0]), point.rpm * corrections[1]
        if not (power.min() > 0 and rpm.min() > 0 and load.min() > 0):
            driven = (power > 0) & (rpm > 0) & (load > 0)
            rpm, power = np.where(driven, rpm, np.nan), np.where(driven, power, np.nan)
        return Powering(ship, load, j, rpm, power)

    def operating_point(self, x: WakeInput, output: WakeOutput) -> OperatingPoint:
        """The result of `x.operating_point`."""
        t = x.t_device if output.thrust_deduction is None else output.thrust_deduction
        eta_r = x.eta_r_device if output.eta_r is None else output.eta_r
        ct = x.ct_ship if output.delta_ct is None else x.ct_ship + output.delta_ct
        w = limited_wake(as_array(output.wake), x, self.settings)
        ship = ShipFactors(x.speed_kn * KNOT, ct, w, as_array(t), as_array(eta_r))
        found = self.powering(ship._replace(**self.fixed))
        return OperatingPoint(found.j, found.load, found.rpm, found.delivered_kw)

    def coefficient(self, name: str, j: Array) -> Array:
        """The ship's "kt" or "kq". It is NaN outside the open-water table."""
        curve = self.curves.kt if name == "kt" else self.curves.kq
        return curve(np.where((j >= curve.low) & (j <= curve.high), j, np.nan))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the curves' coefficients, which has a leading axis for samples."""
        return np.broadcast_shapes(*(curve.terms[0].shape for curve in self.curves))
