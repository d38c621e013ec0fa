"""The contract of a wake method."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real, as_array
from wakescale.base.frozen import frozen_tree
from wakescale.plugin.calls import with_gaps_noted
from wakescale.plugin.declaration import Declaration, Identity
from wakescale.plugin.inputs import ABSENT, MissingInputError, SpeedInputs, array_names
from wakescale.plugin.output import check_remarks

__all__ = ["OperatingPoint", "WakeInput", "WakeMethod", "WakeOutput"]


class OperatingPoint(NamedTuple):
    """The ship's operating point before C_P and C_N. It is NaN outside the open-water table.

    Args:
        j: The advance ratio J.
        load: The propeller's load K_T/J².
        rpm: The propeller speed, in revolutions per minute.
        delivered_power_kw: The power delivered to all shafts, in kW.
    """

    j: Array
    load: Array
    rpm: Array
    delivered_power_kw: Array


class _ShipPropeller(Protocol):
    def operating_point(self, x: "WakeInput", output: "WakeOutput") -> OperatingPoint: ...

    def coefficient(self, name: str, j: Array) -> Array: ...


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class WakeInput(SpeedInputs):
    """What a wake method receives. Every array has the same shape, and the result must too.

    Without a device, `device` is None and the values with the device equal the bare ones. For a
    method that counts the device as propulsor, `w_device` and `t_device` are the unit's.
    A reduced test has no operating point, so it lacks J, K_T and K_Q.

    Args:
        w_device: The model's wake fraction with the device. Like all that follow, it has no unit
            unless one is stated.
        t_device: The thrust deduction fraction with the device.
        friction_ratio: The ratio r of the ship's friction to the model's.
        rudder_wake: The setting w_R: the rudder's part of the wake fraction.
        w_bare: The model's wake fraction without the device.
        t_bare: The thrust deduction fraction without the device.
        cf_model: The model's frictional resistance coefficient C_FM.
        cf_ship: The ship's frictional resistance coefficient C_FS.
        form_factor: The model's form factor k (not 1+k).
        roughness_allowance: ΔC_F.
        correlation_allowance: C_A.
        reynolds_model: The model's Reynolds number.
        reynolds_ship: The ship's Reynolds number.
        froude: The Froude number, on the waterline length.
        ct_ship: The ship's total resistance coefficient C_TS, with ΔC_FC.
        form_factor_ship: The ship's form factor k.
        eta_r_device: The model's relative rotative efficiency η_R with the device.
        residuary_device: The residuary resistance coefficient C_R with the device.
        j_device: The model's advance ratio J with the device.
        kt_device: The model's K_T behind the hull, with the device.
        kq_device: The model's K_Q behind the hull, with the device.
        eta_r_bare: η_R without the device.
        residuary_bare: C_R without the device.
        j_bare: J without the device.
        kt_bare: K_T without the device.
        kq_bare: K_Q without the device.
    """

    w_device: Array
    t_device: Array
    friction_ratio: Array
    rudder_wake: float = 0.04
    w_bare: Array = ABSENT
    t_bare: Array = ABSENT
    cf_model: Array = ABSENT
    cf_ship: Array = ABSENT
    form_factor: Array = ABSENT
    roughness_allowance: Array = ABSENT
    correlation_allowance: Array = ABSENT
    reynolds_model: Array = ABSENT
    reynolds_ship: Array = ABSENT
    froude: Array = ABSENT
    ct_ship: Array = ABSENT
    form_factor_ship: Array = ABSENT
    eta_r_device: Array = ABSENT
    residuary_device: Array = ABSENT
    j_device: Array = ABSENT
    kt_device: Array = ABSENT
    kq_device: Array = ABSENT
    eta_r_bare: Array = ABSENT
    residuary_bare: Array = ABSENT
    j_bare: Array = ABSENT
    kt_bare: Array = ABSENT
    kq_bare: Array = ABSENT
    _propeller: _ShipPropeller = attrs.field(default=ABSENT, alias="_propeller")

    def operating_point(self, wake: "Real | WakeOutput") -> OperatingPoint:
        """The operating point that the engine finds if the method returns this wake.

        The cap on the wake and Δw_C are applied. C_P and C_N are not.

        Args:
            wake: The ship's wake fraction, or a `WakeOutput`.
        """
        output = wake if isinstance(wake, WakeOutput) else WakeOutput(as_array(wake))
        point = self._ship_propeller().operating_point(self, output)
        with_gaps_noted(point.delivered_power_kw)
        return point

    def kt_ship(self, j: Real) -> Array:
        """The thrust coefficient K_T of the ship's propeller in open water.

        Args:
            j: The advance ratio J. Outside the open-water table the result is NaN.
        """
        return self._coefficient("kt", j)

    def kq_ship(self, j: Real) -> Array:
        """The torque coefficient K_Q of the ship's propeller in open water.

        Args:
            j: The advance ratio J. Outside the open-water table the result is NaN.
        """
        return self._coefficient("kq", j)

    def _without_device(self) -> Any:
        """The bare hull's values in place of the device's, where no test gives the whole input."""
        self.w_bare  # noqa: B018  # without it, the method is skipped
        given = {name.replace("_bare", "_device"): self.get(name) for name in BASELINE_INPUTS}
        return self.replace(device=None, **given)

    def _coefficient(self, name: str, j: Real) -> Array:
        at = as_array(j) if np.ndim(j) else np.full(self.w_device.shape, j, dtype=float)
        return with_gaps_noted(self._ship_propeller().coefficient(name, at))

    def _ship_propeller(self) -> _ShipPropeller:
        if "_propeller" not in vars(self):
            raise MissingInputError("the ship's open-water curves")
        return self._propeller


BASELINE_INPUTS = tuple(name for name in array_names(WakeInput) if name.endswith("_bare"))


@attrs.frozen(eq=False, slots=False)
class WakeOutput:
    """What a wake method may return in place of the wake alone.

    Except for the wake, each value is one number or an array. The first four have no unit.

    Args:
        wake: The ship's wake fraction, in the shape of the inputs.
        thrust_deduction: The ship's thrust deduction fraction, in place of the model's.
        eta_r: The ship's relative rotative efficiency, in place of the model's.
        delta_ct: An addition to C_TS.
        values: Intermediate values by name, which results and reports show.
        warnings: Texts that the user sees as warnings.
    """

    wake: Array
    thrust_deduction: Real | None = attrs.field(default=None, kw_only=True)
    eta_r: Real | None = attrs.field(default=None, kw_only=True)
    delta_ct: Real | None = attrs.field(default=None, kw_only=True)
    values: Mapping[str, Real] = attrs.field(factory=dict, kw_only=True)
    warnings: Sequence[str] = attrs.field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_remarks(self.values, self.warnings)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class WakeMethod(Declaration):
    """`compute(x: WakeInput, **parameters)` returns the ship's wake, before the cap, or a
    `WakeOutput`.

    Args:
        devices: The devices that the method covers. None covers any device.
        device_as: "hull", or "propulsor" if propeller and device are analysed as one unit.
        identities: Claims that the method equals another one, which `check-plugin` tests.
        settings: Settings that belong to the method. They override the defaults of a methods
            file. The case's `[analysis]` overrides them with a warning, and an entry without one.
        source_friction_ratio: The name of the friction ratio with which the source prints the
            formula. If another one is used, the report says so, with the effect on the power.
    """

    devices: Sequence[str] | None = None
    device_as: Literal["hull", "propulsor"] = "hull"
    identities: Sequence[Identity] = ()
    settings: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree)
    source_friction_ratio: str | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.device_as not in ("hull", "propulsor"):
            raise ValueError(f'{self.name}: `device_as` must be "hull" or "propulsor"')
        if not isinstance(self.settings, Mapping):
            raise TypeError(f"{self.name}: `settings` must be a mapping")
        if not isinstance(self.source_friction_ratio, str | None):
            raise TypeError(f"{self.name}: `source_friction_ratio` must be a name")
        for name, kind in (("identities", Identity), ("devices", str)):
            self._check_list(name, kind)
