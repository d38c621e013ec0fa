"""The names and symbols of the quantities in the calculation sheet and in the sheet `Check`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from wakescale.output.symbols import OWN_SYMBOL, own_symbol, typeset
from wakescale.records.particulars import PROPELLER_PARTICULARS, SHIP_PARTICULARS
from wakescale.records.quantities import QUANTITIES, Quantity
from wakescale.records.settings import SETTING_QUANTITIES
from wakescale.records.steps import STEP_OF_SETTING

EARLIER = "wake_of_earlier_steps"
PARTICULARS = {
    key: Quantity(x.label, x.symbol, x.unit, "")
    for key, x in (SHIP_PARTICULARS | PROPELLER_PARTICULARS).items()
    if x.symbol and x.in_report
} | {"shafts": Quantity("Number of propellers", "N", "", "")}
_AXIAL = own_symbol("wake", "factor_axial")
_OF_THE_CALCULATION = {
    _AXIAL: ("Axial factor", _AXIAL, ""),
    "speed_kn": ("Ship speed", "V_kn", "kn"),
    "resistance_model_n": ("Model resistance", "R_M", "N"),
    "towed_density": ("Water density, resistance test", "ρ_R", "kg/m3"),
    "ct_model": ("Total coefficient, model", "C_TM", ""),
    "ct_by_method": ("Total coefficient by the method", "C_TS'", ""),
    "blade_reynolds": ("Blade Reynolds number", "Re_c", ""),
    "curves": ("Open-water curves, model", "K_T(J), K_Q(J)", ""),
    "ship_curves": ("Open-water curves, ship", "K_TS(J), K_QS(J)", ""),
    "lowest_j": ("Lowest J of the open-water test", "J_min", ""),
    "highest_j": ("Highest J of the open-water test", "J_max", ""),
    EARLIER: ("Wake of the earlier devices, less its value as this device", "Δw_P", ""),
    "power_factor": ("Trial correction of the power", "c_P", ""),
    "rate_factor": ("Trial correction of the propeller speed", "c_N", ""),
    "cr_measured": ("Residuary coefficient, unfaired", "C_R", ""),
    "w_model_measured": ("Model wake, unfaired", "w_M", ""),
    "t_measured": ("Thrust deduction, unfaired", "t", ""),
    "eta_r_measured": ("Relative rotative efficiency, unfaired", "η_R", ""),
    "light_running": ("Light-running margin", "", "%"),
}
# The inputs of plugins for which the calculation has a quantity, under the same name or another.
_SAME_NAME = (
    "speed_kn froude reynolds_model reynolds_ship cf_model cf_ship form_factor form_factor_ship "
    "roughness_allowance correlation_allowance c_appendages density_ship_kg_m3 caa friction_ratio "
    "w_bare t_bare w_ship j_ship kt_model kq_model tow_force_n corrected_resistance_n "
    "density_model_kg_m3 viscosity_model_m2_s"
)
_OTHER_NAME = {
    "residuary": "cr",
    "residuary_device": "cr",
    "w_device": "w_model",
    "t_device": "t",
    "eta_r_device": "eta_r",
    "hull_roughness_m": "hull_roughness_um",
    "roughness_m": "roughness_um",
    "density_kg_m3": "density_ship_kg_m3",
    "viscosity_m2_s": "viscosity_ship_m2_s",
    "speed_m_s": "speed_model_m_s",
    "rate_rps": "rate_model_rps",
    "thrust_n": "thrust_model_n",
    "torque_nm": "torque_model_nm",
}


# The owners of symbols for another state of the model. "state.2" is that after the second device.
_OF_STATES = {
    "state": "Of {}",
    "own": "Ship wake of {}, scaled as its own device",
    "next": "Ship wake of {}, scaled as the next device",
    "tested": "As tested at this loading",
    "fitted": "As fitted at the other loading",
    "without": "Of {}, at the other loading",
}


class _Names(dict[str, Quantity]):
    def __missing__(self, key: str) -> Quantity:
        """A name in a plugin's formula is its own key."""
        if not (found := OWN_SYMBOL.fullmatch(key)):
            raise KeyError(key)
        kind, _, number = found[1].partition(".")
        if kind in _OF_STATES:
            state = f"the model after device {number}" if number else "the hull without a device"
            return Quantity(f"{_OF_STATES[kind].format(state)}: {key}", key, "", "")
        owner = self[found[1]].label if found[1] in self else STEP_OF_SETTING[found[1]].kind
        return Quantity(f"{owner[0].upper()}{owner[1:]}: {key}", key, "", "")


NAMES = _Names(QUANTITIES | PARTICULARS | SETTING_QUANTITIES)
NAMES |= {key: Quantity(*names, "") for key, names in _OF_THE_CALCULATION.items()}


def input_symbols() -> dict[str, str]:
    """By input. A symbol stands for metres, so an input in micrometres keeps its own name."""
    same = (*_SAME_NAME.split(), *PARTICULARS, *SETTING_QUANTITIES)
    keys = {key: key for key in same if NAMES[key].unit != "µm"} | _OTHER_NAME
    return {name: NAMES[key].symbol for name, key in keys.items()}


class Step(NamedTuple):
    """One line of the calculation."""

    key: str  # of the quantity in `NAMES`
    printed: str
    source: str = ""
    live: str = ""  # the right-hand side for a spreadsheet; empty where a value stands for it
    start: str = ""  # a first value, from which `live` is repeated
    repeats: int = 0
    last: str = ""  # applied to the result of the repeats
    values: Mapping[str, Any] = {}  # by symbol: of the names that only a plugin's formula has


def equation(key: str, formula: str) -> str:
    """A right-hand side with its left-hand side, typeset."""
    symbol = NAMES[key].symbol
    return typeset(f"{symbol} = {formula}" if symbol else formula)
