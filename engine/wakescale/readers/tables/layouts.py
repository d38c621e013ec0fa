"""The kinds of table, and the field's names for their columns."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

TEXT = "text"  # as a dimension: a column of names
SERIES = "*"  # in a form: two or more columns that the layout's `series` recognises


class ColumnSpec(NamedTuple):
    """Names are in lower case, without spaces or underscores.

    The `loose` ones count only where a file has no complete table without them.
    """

    dimension: str
    names: str
    loose: str = ""


class Layout:
    """A kind of table.

    Each form lists the quantities that make a complete table. "a|b" is either, and "a+b" both.
    `series` turns a heading into a key, for tables with a column per radius or the like.
    `scale` says whose values it holds, the "model"'s or the "ship"'s.
    """

    def __init__(
        self,
        title: str,
        columns: Mapping[str, ColumnSpec],
        forms: Sequence[str],
        optional: str = "",
        series: Callable[[str], str | None] | None = None,
        scale: str = "model",
    ) -> None:
        self.title = title
        self.columns = columns
        self.forms = [
            [[choice.split("+") for choice in need.split("|")] for need in form.split()]
            for form in forms
        ]
        self.optional = optional.split()
        self.series = series
        self.scale = scale
        self.loose = {name for column in columns.values() for name in column.loose.split()}
        self.by_name: dict[str, list[str]] = {}
        for quantity, column in columns.items():
            names = f"{quantity.replace('_', '')} {column.names} {column.loose}"
            for name in dict.fromkeys(names.split()):
                self.by_name.setdefault(name, []).append(quantity)


def _per_shaft(quantity: str, dimension: str, names: str, loose: str = "") -> dict[str, ColumnSpec]:
    groups = [quantity.replace("_", ""), *names.split()], loose.split()

    def each(*patterns: str) -> ColumnSpec:
        return ColumnSpec(
            dimension, *(" ".join(p.format(x) for p in patterns for x in words) for words in groups)
        )

    return {
        quantity: ColumnSpec(dimension, names, loose),
        f"{quantity}_1": each("{}1", "{}port", "port{}"),
        f"{quantity}_2": each("{}2", "{}stbd", "{}starboard", "stbd{}", "starboard{}"),
        f"total_{quantity}": each("total{}", "{}total", "{}tot", "{}sum"),
    }


_SPEED = "v vm vmodel modelspeed speedmodel velocity carriagespeed"
_SHIP_SPEED = "vs vship speedship"
_RATE = "n nm rps rpm revs revolutions rateofrevolution rateofrotation propellerspeed shaftspeed"
_THRUST, _TORQUE = "t tm tp propellerthrust", "q qm propellertorque"
_THRUST_LOOSE = "tprop tpropeller thrustprop thrustpropeller propthrust"
_DUCT = "td tdm tn tduct nozzlethrust thrustduct"
_DUCT_LOOSE = (
    "tnozzle tnoz tnm tduese tdüse thrustnozzle nozzlet ductt nozzleforce ductforce fduct fnozzle "
    "thrustofduct thrustofnozzle thrustoftheduct thrustofthenozzle düsenschub duesenschub "
    "tshroud shroudthrust kortthrust ダクト推力 ダクトスラスト"
)
_WAKE = "w wt wakefraction effectivewake"
_TEST = {
    "speed": ColumnSpec("speed", _SPEED),
    "ship_speed": ColumnSpec("speed", _SHIP_SPEED),
    "froude": ColumnSpec(
        "ratio", "", "froude fr fn frm fnm frl fnl froudenumber froudeno froudenr froudezahl"
    ),
    "temperature": ColumnSpec("temperature", "t tw temp twater watertemp watertemperature"),
}

OPEN_WATER = Layout(
    "an open-water test",
    {
        "j": ColumnSpec("ratio", "ja jm advanceratio advancecoefficient"),
        "kt": ColumnSpec("ratio", "ktm kt0 kto ktt kttotal thrustcoefficient"),
        "kt_propeller": ColumnSpec("ratio", "ktp", "ktprop"),
        "kt_duct": ColumnSpec("ratio", "ktd ktn", "ktnozzle ktnoz"),
        "kq": ColumnSpec("ratio", "kqm kq0 kqo torquecoefficient"),
        "speed": ColumnSpec("speed", f"{_SPEED} va vam advancespeed speedofadvance"),
        "rate": ColumnSpec("rate", _RATE),
        "thrust": ColumnSpec("force", _THRUST, _THRUST_LOOSE),
        "torque": ColumnSpec("torque", _TORQUE),
        "duct_thrust": ColumnSpec("force", _DUCT, _DUCT_LOOSE),
        "temperature": _TEST["temperature"],
    },
    ["j kt_propeller+kt_duct|kt kq", "speed rate thrust torque"],
    optional="kt_duct duct_thrust rate temperature",
)
OPEN_WATER_AT_ONE_RATE = Layout(
    OPEN_WATER.title,
    OPEN_WATER.columns,
    ["j kt_propeller+kt_duct|kt kq", "speed thrust torque"],
    optional=" ".join(OPEN_WATER.optional),
)
RESISTANCE = Layout(
    "a resistance test",
    {
        **_TEST,
        "resistance": ColumnSpec("force", "r rt rm rtm drag totalresistance modelresistance"),
        "ct": ColumnSpec("ratio", "ctm"),
    },
    ["speed|ship_speed|froude resistance|ct"],
    optional="temperature",
)
_MEASURED = {
    **_TEST,
    **_per_shaft("rate", "rate", _RATE),
    **_per_shaft("thrust", "force", _THRUST, _THRUST_LOOSE),
    **_per_shaft("torque", "torque", _TORQUE),
    **_per_shaft("duct_thrust", "force", _DUCT, _DUCT_LOOSE),
    **_per_shaft("device_thrust", "force", "tdevice statorthrust"),
    "tow_force": ColumnSpec(
        "force", "f fd fdm sfc towingforce towropeforce skinfrictioncorrection"
    ),
}
_MEASURED_FORM = (
    "speed|ship_speed|froude rate_1+rate_2|rate thrust_1+thrust_2|thrust|total_thrust "
    "torque_1+torque_2|torque|total_torque tow_force"
)
_MEASURED_OPTIONAL = " ".join(
    ["temperature", *(name for name in _MEASURED if "duct_" in name or "device_" in name)]
)
LOAD_VARIATION = Layout("a load variation test", _MEASURED, [_MEASURED_FORM], _MEASURED_OPTIONAL)
PROPULSION = Layout(
    "a propulsion test",
    {
        **_MEASURED,
        "wake": ColumnSpec("ratio", f"{_WAKE} wm wtm wmodel modelwake"),
        "thrust_deduction": ColumnSpec(
            "ratio", "t tm thdf thrustdeductionfraction thrustdeductionfactor"
        ),
        "eta_r": ColumnSpec("ratio", "etarm relativerotativeefficiency"),
    },
    [_MEASURED_FORM, "speed|ship_speed|froude wake thrust_deduction eta_r"],
    _MEASURED_OPTIONAL,
)
FULL_SCALE = Layout(
    "full-scale data",
    {
        "ship_speed": ColumnSpec("speed", f"{_SHIP_SPEED} v speed"),
        "wake": ColumnSpec("ratio", f"{_WAKE} ws wts wship shipwake"),
        "delivered_power": ColumnSpec("power", "pd pds pdt power"),
        "rate": ColumnSpec("rate", f"{_RATE} ns nt"),
    },
    ["ship_speed wake", "ship_speed delivered_power rate"],
    scale="ship",
)
ENGINE_LIMIT = Layout(
    "an engine's limit curve",
    {"rate": ColumnSpec("rate", _RATE), "brake_power": ColumnSpec("power", "pb power")},
    ["rate brake_power"],
    scale="ship",
)
RECORDS = Layout(
    "calibration records",
    {
        "ship": ColumnSpec(TEXT, ""),
        "device": ColumnSpec(TEXT, ""),
        "w_bare": ColumnSpec("ratio", "wo"),
        "t_bare": ColumnSpec("ratio", "to"),
        "w_device": ColumnSpec("ratio", "wd"),
        "t_device": ColumnSpec("ratio", "td"),
        "friction_ratio": ColumnSpec("ratio", "r"),
        "w_ship": ColumnSpec("ratio", "ws"),
        "w_ship_bare": ColumnSpec("ratio", ""),
        "block_coefficient": ColumnSpec("ratio", "cb"),
    },
    ["ship device w_bare t_bare w_device t_device friction_ratio w_ship"],
    optional="w_ship_bare block_coefficient",
    scale="",
)

KNOWN_NAMES = frozenset(
    name for layout in (OPEN_WATER, RESISTANCE, PROPULSION, FULL_SCALE) for name in layout.by_name
)
