"""Reading a sea trial: the powering stage run backwards, and checks for input errors."""

from collections.abc import Iterator
from enum import auto
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, span
from wakescale.base.errors import InputError
from wakescale.base.findings import Finding, FindingKind
from wakescale.checks.kinds import Check
from wakescale.physics.constants import KNOT
from wakescale.physics.powering import propeller_load
from wakescale.physics.propeller import absorbed_power
from wakescale.physics.self_propulsion import rotative_parts, wake_fraction
from wakescale.pipeline import Prediction
from wakescale.pipeline.open_water import check_falling
from wakescale.pipeline.speeds import is_extended
from wakescale.records.measurements import FullScale, table_error

NO_CORRELATION: dict[str, Any] = {
    "power_correction": 1.0,
    "rate_correction": 1.0,
    "friction_correction": 0.0,
    "wake_correction": 0.0,
}


class TrialFinding(FindingKind):
    EXTENDED_TRIAL = auto()


class TrialLimits(NamedTuple):
    """For a trial's reading over the predicted one. The thresholds are ours."""

    possible: tuple[float, float]  # further out, no method is so wrong: it is an input error
    usual: tuple[float, float]
    spread: float  # between the points of one trial
    input_errors: dict[float, str]  # the ratio that each gives


LIMITS = {
    "power": TrialLimits(
        (0.55, 1.8),
        (0.8, 1.2),
        0.12,
        {
            1e-3: "The power is probably in MW",
            1e3: "The power is probably in W",
            0.5: "The power may be one shaft's, but the power of all shafts is needed",
            1.3596: "The power may be in PS",
            1 / 1.3596: "The power may be in kW, and labelled PS",
        },
    ),
    "propeller speed": TrialLimits(
        (0.7, 1.4),
        (0.92, 1.08),
        0.04,
        {
            1 / 60: "The propeller speed is probably in 1/s",
            60: "The propeller speed is probably in rpm",
        },
    ),
}


class SeaTrial(NamedTuple):
    """The points of a `full_scale` table, and the prediction at their speeds."""

    table: FullScale
    prediction: Prediction

    @property
    def power_ratio(self) -> Array:
        """P_trial/P †. It is C_P where the prediction has no correlation applied."""
        assert self.table.delivered_power_kw is not None
        return self.table.delivered_power_kw / self.prediction.power.delivered_kw

    @property
    def rate_ratio(self) -> Array:
        """n_trial/n †, or C_N."""
        assert self.table.rpm is not None
        return self.table.rpm / self.prediction.power.rpm

    def error(self, cause: str, remedy: str) -> InputError:
        return table_error(self.table.source, self.place, cause, remedy)

    @property
    def place(self) -> str:
        return f"configurations.{self.prediction.model.name}.full_scale"


class TrialReading(NamedTuple):
    """The w_S and C_TS from which the chain gives the trial's power and propeller speed."""

    w: Array
    ct: Array


def is_trial(table: FullScale | None) -> bool:
    return table is not None and table.delivered_power_kw is not None and table.rpm is not None


def read_trial(trial: SeaTrial, eta_r: Array | None = None) -> TrialReading:
    """The inverse of `operating_point` †, with the t and η_R that the method gives the ship.

    It is NaN where the trial's K_Q is outside the open-water table.
    """
    table, prediction = trial
    assert table.rpm is not None
    assert table.delivered_power_kw is not None
    model, settings, curves = prediction.model, prediction.factors.settings, prediction.open_water
    ship, diameter = model.ship, model.propulsor.propeller.diameter_m
    eta_r = prediction.power.ship.eta_r if eta_r is None else eta_r
    on_thrust, on_torque = rotative_parts(eta_r, settings.identity)
    c_p, c_n = prediction.power.ship.corrections(settings)
    power, rpm = table.delivered_power_kw * 1e3 / c_p, table.rpm / c_n
    one = np.ones_like(rpm)
    per_kq = absorbed_power(one / on_torque, rpm, diameter, float(ship.water.density), ship.shafts)
    j = curves.ship.kq.solve(power / per_kq)
    w = wake_fraction(j, rpm / 60, diameter, table.speed_kn * KNOT)
    per_ct = propeller_load(
        one / on_thrust, prediction.power.ship.t, w, ship.wetted_surface_m2, diameter, ship.shafts
    )
    return TrialReading(w, curves.ship.kt(j) / j**2 / per_ct)


def check_readable(trial: SeaTrial) -> None:
    """Refuse a trial that does not give one wake at each of its predicted points."""
    prediction = trial.prediction
    check_falling(prediction.open_water.ship.kq, "KQ", prediction.model.propulsor.test)
    lost = np.isfinite(prediction.power.rpm) & ~np.isfinite(read_trial(trial).w)
    if lost.any():
        speeds = span(trial.table.speed_kn[lost], ".2f")
        raise trial.error(
            f"at {speeds} kn, the trial's K_Q is outside the open-water table",
            "Check the units of the power and the propeller speed.",
        )


def extended_findings(trial: SeaTrial) -> Iterator[Finding]:
    """Warn where the prediction for a trial rests on a device's effect at other speeds."""
    prediction = trial.prediction
    if (beyond := is_extended(prediction.tested, prediction.factors.conditions.speed)).any():
        yield Finding(
            TrialFinding.EXTENDED_TRIAL,
            "a trial's speed lies beyond the device's tested speeds, where the device's effect is "
            "assumed to stay constant",
            "Such points count like the others. To exclude them, use skip_rows.",
            trial.place,
            f"{span(trial.table.speed_kn[beyond], '.2f')} kn",
        )


def trial_findings(trial: SeaTrial) -> Iterator[Finding]:
    """Warn of a trial that is far from its prediction, and refuse one that cannot be right."""
    speed = trial.table.speed_kn
    for name, ratio in (("propeller speed", trial.rate_ratio), ("power", trial.power_ratio)):
        known, limits = np.isfinite(ratio), LIMITS[name]
        if not known.any():
            continue
        typical = float(np.median(ratio[known]))
        if (wild := (ratio < limits.possible[0]) | (ratio > limits.possible[1])).any():
            raise trial.error(
                f"at {span(speed[wild], '.2f')} kn, the trial's {name} is "
                f"{span(ratio[wild], '.3g')} times the predicted one",
                _likely_error(name, typical) if wild[known].all() else _ONE_POINT,
            )
        if not limits.usual[0] <= typical <= limits.usual[1]:
            yield Finding(
                Check.TRIAL_FAR,
                f"the trial's {name} is further from the prediction than methods differ",
                _likely_error(name, typical),
                trial.place,
                f"{typical - 1:+.0%}",
            )
        elif np.ptp(ratio[known]) > limits.spread * typical:
            odd = int(np.nanargmax(np.abs(ratio - typical)))
            found = f"{ratio[odd] / typical - 1:+.0%} from the others at {speed[odd]:.2f} kn"
            yield Finding(
                Check.TRIAL_POINT,
                f"the trial's measured values disagree in {name}",
                _ONE_POINT,
                trial.place,
                found if known.sum() > 2 else f"by {np.ptp(ratio[known]) / typical:.0%}",
            )


_ONE_POINT = "Look for a mistyped row, and correct it or leave it out with skip_rows."


def _likely_error(name: str, ratio: float) -> str:
    reach = 1.15 if 0.1 < ratio < 10 else 1.5
    for size, text in LIMITS[name].input_errors.items():
        if 1 / reach < ratio / size < reach:
            return f"{text}: check the column and its unit."
    own = "the power is the delivered power" if name == "power" else "the rpm is the propeller's"
    return f"Check the units, that {own}, and that the trial was at this draught."
