"""The calculation sheet's printed formulas, worked with its printed values, give its results."""

import math
import re
from functools import partial

import attrs
import numpy as np
import pytest

import wakescale
from commands.report.pages import Page, value
from support import edited, write
from tank import FULL, J, Tank

pytestmark = pytest.mark.usefixtures("_unprinted_plots")

FUNCTIONS = {"min": min, "log": math.log10, "√": math.sqrt}
OWN_METHOD = """
from wakescale.plugin import FormFactor, WakeMethod, WakeOutput, hookimpl

def compute(x):
    return WakeOutput(
        wake=0.8 * x.w_device, thrust_deduction=0.9 * x.t_device, eta_r=1.03, delta_ct=2e-5,
        values={"my_share": 0.8}, warnings=["it is a sketch"],
    )

@hookimpl
def wakescale_wake_methods():
    return [WakeMethod(name="own", source="A test", description="my_wake <b>", compute=compute)]

@hookimpl
def wakescale_form_factors():
    return [FormFactor(name="rising", source="A test", compute=lambda x: (0.2, 0.26))]
"""


def worked(formula, known):
    """The value of a printed expression, or None if it has a symbol that is not known."""
    names = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
    text = formula.translate(str.maketrans("[]−×", "()-*"))
    text = re.sub(r"(K_[TQ]S?)\(J", r"\1@(J", text)  # the curve, and not a value on it
    text = re.sub(r"(log |√)([^\s(]+?)(?=[ )]|$)", r"\1(\2)", text)
    tokens = re.findall(rf"(?:{names})(?![_\w](?<![ρπZ]))|[\d.]+|[-+*/^(),]|(?:π|½)|\S", text)
    code, ends_value = "", False
    for token in tokens:
        if token in known:
            starts, ends, token = True, not callable(known[token]), f"known[{token!r}]"
        elif re.fullmatch(r"[\d.]+|[-+*/^(),]", token):
            starts, ends = token[0] in "(0123456789", token[0] in ")0123456789"
        else:
            return None
        code += "*" * (starts and ends_value) + token.replace("^", "**")
        ends_value = ends
    return eval(code, {"known": known})


def covers(scope, *names):
    """Such as "a, b" for two entries or configurations, or "bare, duct under a; stator under b"."""
    return any(
        all(set(names) & set(side.split(", ")) for side in part.split(" under "))
        for part in scope.split("; ")
    )


def formulas_for(page, configuration, entry):
    for table in (x for x in page.tables if x[0] == ["Quantity", "Formula", "Source"]):
        for label, text, _ in table[1:]:
            formula, _, scope = text.partition("\nfor ")
            if not scope or covers(scope, configuration, entry):
                yield label, formula


def curves_for(page, *names):
    (table,) = page.find("The open-water curves")
    found, applies = {}, True
    for row in table[1:]:
        if len(row) == 1:
            applies = covers(row[0].removeprefix("For "), *names)
        elif applies:
            found[row[0].replace("(J)", "@")] = np.polynomial.Polynomial(list(map(value, row[1:])))
    for letter in (x for x in "TQ" if f"K_{x}@" in found):
        found[f"J_{letter}"] = partial(inverse, found[f"K_{letter}@"])
    return found


def inverse(curve, level):
    (j,) = (x.real for x in (curve - level).roots() if not x.imag and 0 < x.real < 1)
    return j


def follow(page, entry):
    """Check each formula whose symbols are all printed. Returns the quantities so checked."""
    sizes = {"S_BK": 0.0, "A_T": 0.0, "π": math.pi, "½": 0.5, **FUNCTIONS}
    for table in (*page.find("Ship and model"), *page.find("Propeller.")):
        sizes |= {x[1]: value(x[3]) * (1e-6 if x[2] == "µm" else 1) for x in table[1:] if x[1]}
    checked = set()
    for table in (x for x in page.tables if x[1][:2] == ["Quantity", ""]):
        for i in range(2, len(table[0])):
            over, heading, name = table[0][i], table[1][i], table[0][i].split()[0]
            own = over.partition(" under ")[2].split(", ")[0] or entry
            own = heading if " at " in over and not heading.startswith("all") else own
            own = own.split(", ")[0]
            own = "ittc1999-a" if "as propulsor" in over else own
            rows = [
                (x[0].partition(" [")[0], x[1], value(x[i]))
                for x in table[2:]
                if value(x[i]) is not None
            ]
            known = sizes | curves_for(page, name, own)
            known |= {symbol: x for _, symbol, x in reversed(rows) if symbol}  # unfaired first
            shown = {label: x for label, _, x in rows}
            for label, formula in formulas_for(page, name, own):
                left, _, right = formula.rpartition(" = ")
                printed = worked(left, known) if left else shown.get(label)
                by_hand = worked(right, known) if printed is not None else None
                if by_hand is not None:
                    gap = {"Saving": 1e-3, "Residuary coefficient": 3e-8}.get(label, 0)
                    assert by_hand == pytest.approx(printed, rel=5e-5, abs=gap), (over, formula)
                    checked.add(label)
    return checked


def sheet(case, entries, **options):
    methods = wakescale.Methods(
        entries={name: wakescale.Entry(**keys) for name, keys in entries.items()}
    )
    assert wakescale.report(case, "report.html", methods, **options).ok
    return Page("report.html")


SHIP = {
    "Ship speed",
    "Residuary coefficient",
    "Total coefficient, model",
    "Total coefficient, ship",
    "Effective power",
    "Friction ratio",
    "Ship wake",
    "Propeller load",
    "Advance ratio, ship",
    "Torque coefficient, ship",
    "Propeller speed",
    "Delivered power",
    "Propulsive efficiency",
}
MODEL = {
    "Model resistance, corrected",
    "Tow force for the ship",
    "Thrust coefficient, model",
    "Torque coefficient, model",
    "Model wake",
    "Thrust deduction",
}
READ = {"Advance ratio, model", "Relative rotative efficiency"}
DEVICE = {"Ship wake by the method", "Saving"}


@pytest.mark.parametrize("at", [{}, {"speed_kn": 15.3}, {"power_kw": 19000}], ids=str)
def test_every_built_in_method(at):
    ship = "form_factor = 0.2\nshaft_efficiency = 0.98\nsea_margin_percent = 15\n"
    ship += "bilge_keel_area_m2 = 99"
    case = wakescale.load_case(edited("tanker", "form_factor = 0.2", ship))
    entries = {x: {"wake": x} for x in ("ittc1978", "ittc1999-a", "ittc1999-b", "ittc2021")}
    entries["with-t"] = {"wake": "ittc1999-b", "parameters": {"thrust_deduction": "device"}}
    more = {
        "Brake power",
        "Service delivered power",
        "Roughness allowance",
        "Air resistance coefficient",
    }
    assert follow(sheet(case, entries, **at), "ittc1978") >= SHIP | MODEL | READ | DEVICE | more


def test_entries_with_settings_of_their_own():
    more = "[tank]\nbreadth_m = 12\ndepth_m = 6"
    case = wakescale.load_case(
        edited("tanker", "beam_m", "midship_area_m2 = 1200\nbeam_m", more=more)
    )
    settings = {
        "plain": {},
        "torque": {"identity": "torque", "friction_ratio": "flat-plate", "cap_wake": False},
        "factors": {"power_correction": 1.03, "rate_correction": 1.01},
        "shifts": {"friction_correction": 1e-4, "wake_correction": 0.02},
        "blocked": {"blockage": "tamura"},
    }
    page = sheet(case, {x: {"wake": "ittc2021", "settings": y} for x, y in settings.items()})
    assert follow(page, "plain") >= SHIP | MODEL | READ | DEVICE
    assert "gives some methods speeds of their own" in page.client
    table, *_ = page.find("the tank's blockage")
    speed = 1.1325  # Tamura's formula, with the model's section and length
    gain = 0.67 * 1200 / 46.426**2 / 72 * (325.5 / 46.426 / 12) ** 0.75 / (1 - speed**2 / 58.84)
    assert table[2 + 5][1] == f"{gain:.6f}"
    assert "Torque identity (for torque)" in page.client


def test_a_method_with_its_own_factors_on_faired_runs():
    case = FULL.campaign(FULL.evenly(9), np.random.default_rng(1), "smooth")
    entries = {
        "usual": {"wake": "ittc1978"},
        "own": {"wake": "own", "settings": {"form_factor_method": "rising"}},
    }
    page = sheet(case, entries, plugins=[write("own.py", OWN_METHOD)], speed_kn=14.3)
    assert follow(page, "usual") >= SHIP | MODEL | READ | DEVICE
    rows = {row[0]: row[2:] for table in page.tables for row in table}
    assert rows["Value: my_share"][-1] == "0.800000"
    assert rows["Form factor, ship"][-1] == "0.260000"
    assert "it is a sketch" in page.client
    assert "Friction ratio" not in dict(formulas_for(page, "stator", "own"))
    assert "wR = 0.04 (for usual)" in page.client
    assert "my_wake <b>" in page.client


def test_a_reduced_test_at_one_speed():
    page = sheet(wakescale.load_example("kvlcc2-psd"), {"x": {"wake": "ittc2021"}})
    assert follow(page, "x") >= SHIP | DEVICE


def test_a_series_of_open_water_tests_on_two_shafts():
    tank = Tank(stern="twin-skeg", diameter=7.0)
    series = [
        wakescale.OpenWater(j=J, kt=tank.kt(J) * x, kq=tank.kq(J), reynolds=reynolds)
        for x, reynolds in ((0.97, 5e4), (1.0, 5e5))
    ]
    propeller = wakescale.Propeller(diameter_m=7.0, blades=4, chord_m=2.0)
    case = attrs.evolve(tank.case(), open_water_series=series, propeller=propeller)
    page = sheet(case, {"x": {"wake": "ittc1978"}})
    assert follow(page, "x") >= SHIP | MODEL | {"Blade Reynolds number"}
    (table,), curves = page.find("the self-propulsion test next"), curves_for(page)
    at = {row[1]: value(row[2]) for row in table[2:]}
    ends = [curves[f"K_T@ at Re_c = {x}"](at["J_M"]) for x in ("50,000", "500,000")]
    kt = np.interp(np.log(at["Re_c"]), np.log([5e4, 5e5]), ends)
    assert kt == pytest.approx(at["K_TM"], rel=2e-5)


def test_scaled_appendages_enter_the_tow_force_and_the_ships_resistance():
    case = wakescale.load_example("tanker")
    bare = case.configurations["bare"]
    towed = attrs.evolve(bare.resistance, resistance_n=0.96 * bare.resistance.resistance_n)
    bare = attrs.evolve(bare, resistance_unappended=towed, load_variation=None)
    settings = {"appendage_scaling": 0.6, "tow_force": "flat-plate"}
    page = sheet(
        attrs.evolve(case, configurations={"bare": bare}),
        {"x": {"wake": "ittc1978", "settings": settings}},
    )
    assert follow(page, "x") >= SHIP | MODEL
    assert "+ (1 − β) C_APP" in dict(formulas_for(page, "bare", "x"))["Tow force for the ship"]
