"""The usual values of ships and tanks. These are our rules of thumb, and are wide on purpose."""

import math
from collections.abc import Mapping

import numpy as np

from wakescale.base.arrays import Array, Mask


class Usual:
    """The range of a key, or of a product of keys such as "chord_m * blades / diameter_m"."""

    def __init__(self, of: str, low: float, high: float, reason: str, *, or_zero: bool = False):
        self.of, self.low, self.high, self.reason, self.or_zero = of, low, high, reason, or_zero
        words = ["*", *of.split()]
        self.powers = {
            term.partition("^")[0]: float(term.partition("^")[2] or 1) * (-1 if sign == "/" else 1)
            for sign, term in zip(words[::2], words[1::2], strict=True)
        }

    def __str__(self) -> str:
        low, high = (f"{x:g}".replace("e-0", "e-").replace("e+0", "e") for x in self.limits)
        return f"{'0, or ' if self.or_zero else ''}{low} to {high}"

    @property
    def limits(self) -> tuple[float, float]:
        return self.low, self.high

    def widened(self, factor: float) -> tuple[float, float]:
        """The limits of a range with the same middle, and `factor` times the width."""
        middle, reach = (self.low + self.high) / 2, factor * (self.high - self.low) / 2
        return round(middle - reach, 9), round(middle + reach, 9)

    def outside(self, values: Array) -> Mask:
        return np.less(values, self.low) | np.greater(values, self.high)

    def unusual(self, values: Mapping[str, float]) -> float | None:
        """The product, if its keys are all given and it lies outside the range."""
        if not self.powers.keys() <= values.keys():
            return None
        x = math.prod(values[key] ** power for key, power in self.powers.items())
        return None if self.low <= x <= self.high or (self.or_zero and x == 0) else x


_FULL_SCALE = "Give the full-scale value, in metres."
_AREA = "Give the full-scale area, in square metres."
_AT_RADIUS = "Give the full-scale value at 0.75R, in metres."
_HULL = "Give length, beam and draught at full scale, in metres."
_SCALE = "Give the scale as the ship's length divided by the model's length."
_VOLUME = "Give the ship's volume in this loading condition, in cubic metres."
_TANK = "Give the real breadth and depth of the tank, in metres."

# [ship], [propeller], [tank] and [engine]. In a product, the key most likely to be wrong is first.
PARTICULARS = (
    Usual("length_m", 5, 500, "No ship is longer than 460 m."),
    Usual("scale / length_m", 0.06, 1, f"Models are 1 to 16 m long. {_SCALE}"),
    Usual("wetted_surface_m2", 5, 50000, f"The largest tankers have 45,000. {_AREA}"),
    Usual("wetted_surface_m2 / length_m^2", 0.05, 0.65, "A frigate has 0.12, and a tug 0.5."),
    Usual(
        "wetted_surface_m2 / length_m / beam_m^0.5 / draught_m^0.5",
        1.3,
        3.8,
        "A hull's girth follows from its beam and draught.",
    ),
    Usual(
        "displacement_m3^0.5 * length_m^0.5 / wetted_surface_m2",
        0.22,
        0.43,
        f"No hull holds more than a half cylinder. {_VOLUME}",
    ),
    Usual("transverse_area_m2", 0, 4500, f"The largest cruise ships have under 4,000. {_AREA}"),
    Usual("transverse_area_m2 / wetted_surface_m2", 0, 0.6, "Give the area as seen from ahead."),
    Usual("transverse_area_m2 / beam_m^2", 0, 2, "No ship is twice as high as it is broad."),
    Usual("bilge_keel_area_m2 / wetted_surface_m2", 0, 0.07, "Bilge keels add 1 to 5 %."),
    Usual(
        "hull_roughness_um", 20, 1000, "Give the value in micrometres. A new hull has about 150."
    ),
    Usual("shaft_efficiency", 0.85, 1, "A shaft loses 1 to 3 %, and an electric drive 10 %."),
    Usual("sea_margin_percent", 2, 60, "Give the value in percent, such as 15.", or_zero=True),
    Usual("beam_m / length_m", 0.05, 0.55, _HULL),
    Usual("draught_m / length_m", 0.008, 0.22, _HULL),
    Usual("draught_m / beam_m", 0.07, 0.7, _HULL),
    Usual("draught_aft_m / length_m", 0.008, 0.25, _HULL),
    Usual(
        "draught_aft_m / draught_m",
        0.7,
        1.9,
        "Check both draughts. Even a ship in ballast has less trim.",
    ),
    Usual("block_coefficient", 0.25, 0.98, "A frigate has 0.45, and a tanker 0.85."),
    Usual(
        "displacement_m3 / block_coefficient / length_m / beam_m / draught_m",
        0.8,
        1.25,
        f"By the definition of the block coefficient, this ratio is near 1. {_VOLUME}",
    ),
    Usual("length_pp_m / length_m", 0.85, 1.1, "The two lengths differ by a few percent."),
    Usual(
        "midship_area_m2 / beam_m / draught_m",
        0.2,
        1.1,
        f"The section must fit within beam and draught. {_AREA}",
    ),
    Usual(
        "midship_area_m2 * length_m^2 / wetted_surface_m2^2",
        0.025,
        0.3,
        f"A section's area follows from its girth. {_AREA}",
    ),
    Usual(
        "deadweight_t * length_m / wetted_surface_m2^2",
        0.003,
        0.5,
        "A laden tanker has 0.13. Give the deadweight in tonnes.",
    ),
    Usual("density_kg_m3", 990, 1045, "Sea water has about 1026."),
    Usual(
        "viscosity_m2_s",
        6e-7,
        2e-6,
        "Give the kinematic viscosity. Sea water at 15 deg C has 1.19e-6.",
    ),
    Usual("diameter_m", 0.3, 12.5, f"The largest propellers have under 12. {_FULL_SCALE}"),
    Usual("diameter_m / length_m", 0.011, 0.13, f"A tanker has 0.03. {_FULL_SCALE}"),
    Usual(
        "diameter_m^2 * shafts / wetted_surface_m2",
        0.0011,
        0.1,
        f"A river ship has 0.0015, and a tug 0.03. {_FULL_SCALE}",
    ),
    Usual("diameter_m / scale", 0.04, 0.5, f"Model propellers have about 0.2 m. {_SCALE}"),
    Usual("blades", 2, 9, "Few propellers have more than 7."),
    Usual("pitch_ratio", 0.4, 2.2, "Give P/D at 0.75R."),
    Usual("chord_m / diameter_m", 0.08, 0.9, _AT_RADIUS),
    Usual(
        "chord_m * blades / diameter_m",
        0.5,
        3.6,
        f"This ratio is about twice the blade area ratio. {_AT_RADIUS}",
    ),
    Usual("thickness_m / chord_m", 0.012, 0.14, f"Sections have 0.03 to 0.08. {_AT_RADIUS}"),
    Usual("thickness_m / diameter_m", 0.004, 0.04, f"Most have 0.013. {_AT_RADIUS}"),
    Usual("roughness_um", 1, 250, "Give the value in micrometres. The ITTC uses 30."),
    Usual("area_ratio", 0.2, 1.5, "Give the expanded blade area divided by the disc area."),
    Usual(
        "area_ratio * diameter_m / chord_m / blades",
        0.3,
        0.75,
        "The blades' area follows from their chord.",
    ),
    Usual("shaft_height_m / diameter_m", 0.1, 2, "Give the height above the base line, in metres."),
    Usual("tip_clearance_m / diameter_m", 0.03, 1, f"Most have 0.25. {_FULL_SCALE}"),
    Usual("breadth_m", 1.5, 80, _TANK),
    Usual("depth_m", 0.5, 16, _TANK),
    Usual("depth_m / breadth_m", 0.03, 1.2, "A tank is broader than it is deep."),
    Usual("breadth_m * scale / length_m", 0.5, 40, f"The model must fit in the tank. {_TANK}"),
    Usual(
        "midship_area_m2 / scale^2 / breadth_m / depth_m",
        0,
        0.04,
        f"Tanks keep the blockage near 0.01 or less. {_TANK}",
    ),
    Usual(
        "mcr_kw / diameter_m^2", 30, 5000, "A tanker has 270. Give the sum of all shafts, in kW."
    ),
    Usual(
        "mcr_rpm * diameter_m",
        250,
        1400,
        "Blade tips run at 13 to 73 m/s. Give the propeller speed, after any gear.",
    ),
    Usual("ncr_percent", 50, 100, "Give the value in percent of MCR, such as 85."),
    Usual("limit.brake_power / mcr_kw", 0.3, 1.5, "The limit curve ends near MCR."),
    Usual("limit.rate / mcr_rpm", 0.55, 1.5, "The limit curve ends near MCR."),
)

_PERCENT = "Give the value in percent: 1 means 1 %."
_STANDARD = "Give one standard deviation, not a range or a percentage."
UNCERTAINTIES = (
    *(
        Usual(f"{x}_percent", 0.03, 5, _PERCENT, or_zero=True)
        for x in ("resistance", "thrust", "torque", "open_water", "repeat")
    ),
    Usual("tow_force_percent", 0, 5, _PERCENT),
    Usual("speed_percent", 0, 1, "A carriage holds its speed to about 0.1 %."),
    Usual("rate_percent", 0, 1, "A rate of revolution is measured to about 0.1 %."),
    Usual("temperature_c", 0, 1, "A tank's thermometer is good to about 0.1 deg C."),
    Usual("form_factor", 0, 0.1, _STANDARD),
    Usual("correlation_allowance", 0, 0.0003, _STANDARD),
    *(Usual(x, 0, 0.05, _STANDARD) for x in ("wake", "thrust_deduction", "eta_r")),
)

_COEFFICIENT = "Give the coefficient itself, such as 0.0002."
ADDED_DRAG = Usual("friction_correction", -0.0008, 0.0008, _COEFFICIENT)
SETTINGS = (
    Usual("correlation_allowance", -0.0006, 0.001, _COEFFICIENT),
    ADDED_DRAG,
    Usual("wake_correction", -0.15, 0.15, "Trials move the wake by a few hundredths."),
    Usual("power_correction", 0.8, 1.25, "Trials lie within about 10 % of a prediction."),
    Usual("rate_correction", 0.9, 1.1, "Trials lie within about 3 % of a prediction."),
    Usual(
        "reproducibility_percent",
        0.03,
        2,
        "Give the value in percent: 0.3 means 0.3 %.",
        or_zero=True,
    ),
    Usual("rudder_wake", 0, 0.1, "The ITTC uses 0.04."),
    Usual("air_drag_coefficient", 0.2, 1.5, "The ITTC uses 0.8.", or_zero=True),
    Usual("air_density_kg_m3", 1, 1.45, "Air at 15 deg C has 1.225.", or_zero=True),
)

TANK_WATER = (
    Usual("temperature_c", 3, 33, "Tanks are kept at 10 to 30 deg C."),
    Usual("density_kg_m3", 990, 1030, "Fresh water has about 999."),
    Usual(
        "viscosity_m2_s",
        7e-7,
        1.7e-6,
        "Give the kinematic viscosity. Fresh water at 15 deg C has 1.14e-6.",
    ),
)

# The propulsion factors.
ETA_R = Usual(
    "eta_r",
    0.9,
    1.1,
    "Check the torque's unit, the diameter, and whether the table has KQ or 10KQ.",
)
WAKE = Usual("wake", -0.05, 0.65, "Check the rate of revolution, the thrust and the diameter.")
THRUST_DEDUCTION = Usual(
    "thrust_deduction",
    0,
    0.4,
    "Check the tow force and its sign, the resistance, and the thrust's unit.",
)
FACTORS = {
    "eta_r": ("eta_R", ETA_R),
    "w": ("the model's wake", WAKE),
    "t": ("the thrust deduction", THRUST_DEDUCTION),
}
FROUDE = Usual("froude", 0.04, 1.5, "Give the model's speeds, in m/s.")

# The most by which C_TM exceeds C_FM, against the Froude number, for a hull of S/L² up to 0.2.
_WAVES = np.array([(0.15, 2.0), (0.2, 2.3), (0.25, 3.2), (0.3, 5.0), (0.4, 10.0), (0.5, 14.0)])


def largest_residuary(froude: Array, fullness: Array) -> Array:
    """A shorter, fuller hull, whose `fullness` S/L² is larger, may have more in proportion."""
    slender: Array = 1e-3 * np.interp(froude, _WAVES[:, 0], _WAVES[:, 1])
    return slender * np.clip(fullness / 0.2, 1, 3)
