"""The table of quantities: every number in a result, with its symbol, unit and printed form."""

import math
from collections.abc import Iterable
from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    symbol: str
    unit: str
    form: str  # a format specification
    short: str = ""  # a heading of two lines for the terminal, where the symbol will not do

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label

    def show(self, value: float | None) -> str:
        return number(value, self.form_for([value]))

    def form_for(self, values: Iterable[float | None]) -> str:
        """A small craft's powers get decimals: three figures for a power, and one for its error."""
        least = min((abs(x) for x in values if x and math.isfinite(x)), default=math.inf)
        figures = 3 if self.symbol or not self.label.startswith(("Standard", "Uncertainty")) else 1
        if self.unit != "kW" or not 1e-6 < least < 10 ** (figures - 1):
            return self.form
        return f",.{figures - 1 - math.floor(math.log10(least))}f"


def number(value: float | None, form: str) -> str:
    if value is None or value != value:
        return "-"
    text = format(value, form)
    return text if text.strip("+-0.,") else format(0.0, form)  # never "-0.00"


_COEFFICIENT, _FRACTION, _POWER = ".4e", ".4f", ",.0f"

OWN_VALUES = "values."  # starts the column of each intermediate that a wake method reports

QUANTITIES = {
    "speed_kn": Quantity("Ship speed", "V_S", "kn", ".2f", "speed\nkn"),
    "speed_kn_uncertainty": Quantity("Uncertainty of the speed", "", "kn", ".3f"),
    "extended": Quantity("Beyond the device's tested speeds", "", "", ".0f"),
    "speed_ship_m_s": Quantity("Ship speed", "V_S", "m/s", ".4f"),
    "speed_model_m_s": Quantity("Model speed", "V_M", "m/s", ".4f"),
    "blockage_correction": Quantity("Blockage correction", "ΔV/V", "", ".6f", "blockage\ndV/V"),
    "froude": Quantity("Froude number", "Fr", "", ".4f"),
    "density_model_kg_m3": Quantity("Tank water density", "ρ_M", "kg/m3", ".3f"),
    "viscosity_model_m2_s": Quantity("Tank water viscosity", "ν_M", "m2/s", _COEFFICIENT),
    "density_ship_kg_m3": Quantity("Ship's water density", "ρ_S", "kg/m3", ".3f"),
    "viscosity_ship_m2_s": Quantity("Ship's water viscosity", "ν_S", "m2/s", _COEFFICIENT),
    "reynolds_model": Quantity("Reynolds number, model", "Re_M", "", _COEFFICIENT),
    "reynolds_ship": Quantity("Reynolds number, ship", "Re_S", "", _COEFFICIENT),
    "form_factor": Quantity("Form factor", "k", "", _FRACTION),
    "form_factor_ship": Quantity("Form factor, ship", "k_S", "", _FRACTION),
    "form_factor_standard_error": Quantity("Standard error of k", "", "", _FRACTION),
    "cf_model": Quantity("Friction coefficient, model", "C_FM", "", _COEFFICIENT),
    "cf_ship": Quantity("Friction coefficient, ship", "C_FS", "", _COEFFICIENT),
    "cr": Quantity("Residuary coefficient", "C_R", "", _COEFFICIENT),
    "cr_measured": Quantity("Residuary coefficient, unfaired", "", "", _COEFFICIENT),
    "c_appendages": Quantity("Appendages' part of C_R", "C_APP", "", _COEFFICIENT),
    "roughness_allowance": Quantity("Roughness allowance", "ΔC_F", "", _COEFFICIENT),
    "correlation_allowance": Quantity("Correlation allowance", "C_A", "", _COEFFICIENT),
    "caa": Quantity("Air resistance coefficient", "C_AA", "", _COEFFICIENT),
    "delta_ct": Quantity("Addition by the wake method", "ΔC_T", "", _COEFFICIENT),
    "ct_ship": Quantity("Total coefficient, ship", "C_TS", "", _COEFFICIENT),
    "resistance_ship_kn": Quantity("Ship resistance", "R_TS", "kN", ",.2f"),
    "effective_power_kw": Quantity("Effective power", "P_E", "kW", _POWER, "effective\nkW"),
    "corrected_resistance_n": Quantity("Model resistance, corrected", "R_C", "N", ".4f"),
    "ideal_tow_force_n": Quantity("Tow force for the ship", "F_D", "N", ".4f"),
    "tow_force_n": Quantity("Tow force", "F", "N", ".4f"),
    "rate_model_rps": Quantity("Model rate of revolution", "n_M", "1/s", ".4f"),
    "thrust_model_n": Quantity("Model thrust per shaft", "T_M", "N", ".4f"),
    "torque_model_nm": Quantity("Model torque per shaft", "Q_M", "N m", ".5f"),
    "kt_model": Quantity("Thrust coefficient, model", "K_TM", "", ".5f"),
    "kq_model": Quantity("Torque coefficient, model", "K_QM", "", ".6f"),
    "j_model": Quantity("Advance ratio, model", "J_M", "", ".5f"),
    "w_model": Quantity("Model wake", "w_M", "", _FRACTION, "model\nwake"),
    "t": Quantity("Thrust deduction", "t", "", _FRACTION),
    "eta_r": Quantity("Relative rotative efficiency", "η_R", "", _FRACTION, "eta_R"),
    "w_model_measured": Quantity("Model wake, unfaired", "", "", _FRACTION),
    "t_measured": Quantity("Thrust deduction, unfaired", "", "", _FRACTION),
    "eta_r_measured": Quantity("Relative rotative efficiency, unfaired", "", "", _FRACTION),
    "w_bare": Quantity("Model wake, bare", "w_O", "", _FRACTION),
    "t_bare": Quantity("Thrust deduction, bare", "t_O", "", _FRACTION),
    "friction_ratio": Quantity("Friction ratio", "r", "", _FRACTION),
    "w_ship_uncapped": Quantity("Ship wake by the method", "w_S'", "", _FRACTION),
    "w_ship": Quantity("Ship wake", "w_S", "", _FRACTION, "ship\nwake"),
    "w_ship_bare": Quantity("Ship wake, bare", "w_S,O", "", _FRACTION, "ship wake\nbare"),
    "t_ship": Quantity("Thrust deduction, ship", "t_S", "", _FRACTION),
    "eta_r_ship": Quantity("Relative rotative efficiency, ship", "η_RS", "", _FRACTION),
    "propeller_load": Quantity("Propeller load", "K_T/J²", "", ".5f"),
    "j_ship": Quantity("Advance ratio, ship", "J_S", "", ".5f"),
    "kt_ship": Quantity("Thrust coefficient, ship", "K_TS", "", ".5f"),
    "kq_ship": Quantity("Torque coefficient, ship", "K_QS", "", ".6f"),
    "thrust_ship_kn": Quantity("Ship thrust per shaft", "T_S", "kN", ",.2f"),
    "eta_0": Quantity("Open-water efficiency", "η_0", "", _FRACTION),
    "eta_h": Quantity("Hull efficiency", "η_H", "", _FRACTION),
    "eta_d": Quantity("Propulsive efficiency", "η_D", "", _FRACTION),
    "power_correction": Quantity("Power correction", "C_P", "", _FRACTION),
    "rate_correction": Quantity("Correction of the propeller speed", "C_N", "", _FRACTION),
    "rpm": Quantity("Propeller speed", "n", "rpm", ".2f", "rpm"),
    "delivered_power_kw": Quantity("Delivered power", "P_D", "kW", _POWER, "power\nkW"),
    "delivered_power_kw_standard_error": Quantity("Standard error of the power", "", "kW", _POWER),
    "delivered_power_kw_uncertainty": Quantity("Uncertainty of the power", "", "kW", _POWER),
    "rpm_measured": Quantity("Propeller speed, unfaired", "", "rpm", ".2f", "unfaired\nrpm"),
    "delivered_power_kw_measured": Quantity(
        "Delivered power, unfaired", "", "kW", _POWER, "unfaired\npower kW"
    ),
    "brake_power_kw": Quantity("Brake power", "P_B", "kW", _POWER, "brake\nkW"),
    "service_rpm": Quantity("Service propeller speed", "", "rpm", ".2f", "service\nrpm"),
    "service_delivered_power_kw": Quantity(
        "Service delivered power", "", "kW", _POWER, "service\nkW"
    ),
    "service_brake_power_kw": Quantity(
        "Service brake power", "", "kW", _POWER, "service\nbrake kW"
    ),
    "service_added_resistance_percent": Quantity("Service added resistance", "", "%", ".2f"),
    "baseline_power_kw": Quantity(
        "Baseline delivered power", "P_D,base", "kW", _POWER, "baseline\nkW"
    ),
    "saving_percent": Quantity("Saving", "", "%", ".2f", "saving\n%"),
    "saving_percent_standard_error": Quantity("Standard error of the saving", "", "%", ".2f"),
    "saving_percent_uncertainty": Quantity("Uncertainty of the saving", "", "%", ".2f"),
    "saving_percent_measured": Quantity("Saving, unfaired", "", "%", ".2f", "unfaired\nsaving %"),
    "total_saving_percent": Quantity("Total saving", "", "%", ".2f", "total\nsaving %"),
    "total_saving_percent_uncertainty": Quantity("Uncertainty of the total saving", "", "%", ".2f"),
    "speed_gain_kn": Quantity("Speed gained at equal power", "", "kn", ".3f", "gain\nkn"),
    "speed_gain_kn_uncertainty": Quantity("Uncertainty of the speed gained", "", "kn", ".3f"),
    "samples_outside": Quantity("Samples outside the open-water table", "", "", ",.0f"),
    "added_resistance_ratio": Quantity("Added resistance", "ΔR/R_0", "", _FRACTION),
    "efficiency_change": Quantity("Change in efficiency", "η_D/η_D0 - 1", "", _FRACTION),
    "power_change": Quantity("Change in power", "ΔP_D/P_D0", "", _FRACTION),
    "rate_change": Quantity("Change in propeller speed", "Δn/n_0", "", _FRACTION),
    "wave_height_m": Quantity("Significant wave height", "h_s", "m", ".2f"),
    "wind_speed_m_s": Quantity("Mean wind speed", "V_w", "m/s", ".2f"),
    "calm_resistance_kn": Quantity("Resistance in calm water", "X_s", "kN", ",.1f"),
    "wind_resistance_kn": Quantity("Resistance of the wind", "X_w", "kN", ",.1f"),
    "wave_resistance_kn": Quantity("Resistance of the waves", "X_d", "kN", ",.1f"),
    "rudder_resistance_kn": Quantity("Resistance of the rudder", "X_r", "kN", ",.1f"),
    "thrust_kn": Quantity("Thrust of all shafts", "T", "kN", ",.1f"),
    "torque_knm": Quantity("Propeller torque of all shafts", "Q", "kN m", ",.0f"),
    "brake_torque_knm": Quantity("Brake torque of all shafts", "Q_B", "kN m", ",.0f"),
    "limit_power_kw": Quantity("Engine's limit at this propeller speed", "", "kW", _POWER),
    "w_model_standard_error": Quantity("Standard error of the model wake", "", "", _FRACTION),
    "t_standard_error": Quantity("Standard error of t", "", "", _FRACTION),
}


# The figures of a result as a whole, in its details under "engine".
ENGINE = {
    "trial_speed_kn": Quantity("Trial speed at NCR", "", "kn", ".2f", "trial speed\nat NCR, kn"),
    "service_speed_kn": Quantity(
        "Service speed at NCR", "", "kn", ".2f", "service speed\nat NCR, kn"
    ),
    "light_running_percent": Quantity(
        "Light-running margin", "", "%", ".2f", "light-running\nmargin, %"
    ),
}
ENGINE_SPEEDS = ("trial_speed_kn", "service_speed_kn")  # each has an uncertainty


def quantity_of(key: str) -> Quantity:
    """A quantity of a point, or a figure of the engine."""
    return QUANTITIES.get(key) or ENGINE[key]


def show(key: str, value: float | None) -> str:
    """A value of the quantity `key`, as tables print it."""
    return QUANTITIES[key].show(value)


_ORDER = {key: position for position, key in enumerate(QUANTITIES)}


def in_order(keys: Iterable[str]) -> list[str]:
    """The keys in the order of the table. A key that the table lacks raises KeyError."""
    return sorted(keys, key=_ORDER.__getitem__)
