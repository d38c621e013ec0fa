"""An invented revision of the whole procedure. The ITTC has published nothing like it.

It changes the air drag, the bilge keels, r, the rudder wake, F_D and the axial factor.
"""

from wakescale.plugin import (
    AirResistance,
    Array,
    FrictionRatio,
    Parameter,
    ResistanceInput,
    ShipResistance,
    TowForce,
    WakeInput,
    WakeMethod,
    hookimpl,
)

WAKESCALE_CONTRACT = 4
NAME = "example-revision"
SOURCE = "An invented revision, not an ITTC method"

# Two steps have a formula alone. The other three also have a function, which builds on an ITTC
# method with x.run. Reports print the formula, and check-plugin tests that the two agree.
TOTAL_RESISTANCE = """
    C_V = (1 + form_factor_ship) * cf_ship + roughness_allowance + correlation_allowance
    C_BK = 1.5 * cf_ship * bilge_keel_area_m2 / wetted_surface_m2
    C_V + C_BK + residuary + caa - (1 - appendage_scaling) * c_appendages
"""
TOW_FORCE = """
    (
        (1 + form_factor) * cf_model - (1 + form_factor_ship) * cf_ship
        - roughness_allowance - correlation_allowance - caa + (1 - appendage_scaling) * c_appendages
    )
"""
SHIP_WAKE = """
    w_ax = w_bare + factor_axial * (w_device - w_bare)
    scale_wake(w_ax, t_device, friction_ratio, rudder_wake) + (w_device - w_ax)
"""


def total_resistance(x: ResistanceInput) -> Array:
    without_keels: Array = x.replace(bilge_keel_area_m2=0.0).run("ittc1978")
    return without_keels + 1.5 * x.cf_ship * x.bilge_keel_area_m2 / x.wetted_surface_m2


def tow_force(x: ResistanceInput) -> Array:
    usual: Array = x.run("ittc1978")
    return usual - x.caa


def ship_wake(x: WakeInput, factor_axial: float) -> Array:
    wake: Array = x.run("ittc2021", factor_axial=factor_axial)
    return wake


@hookimpl
def wakescale_air_resistances() -> list[AirResistance]:
    return [
        AirResistance(
            name=NAME,
            source=SOURCE,
            description="The air drag has a coefficient of its own.",
            formula="drag * 1.225 * transverse_area_m2 / (density_ship_kg_m3 * wetted_surface_m2)",
            parameters=[Parameter("drag", default=0.6, low=0, high=1.5)],
        )
    ]


@hookimpl
def wakescale_ship_resistances() -> list[ShipResistance]:
    return [
        ShipResistance(
            name=NAME,
            source=SOURCE,
            description="The bilge keels have 1.5 times the friction of a flat plate.",
            formula=TOTAL_RESISTANCE,
            compute=total_resistance,
        )
    ]


@hookimpl
def wakescale_friction_ratios() -> list[FrictionRatio]:
    formula = "(cf_ship + roughness_allowance) / cf_model"
    return [FrictionRatio(name=NAME, source=SOURCE, formula=formula)]


@hookimpl
def wakescale_tow_forces() -> list[TowForce]:
    return [TowForce(name=NAME, source=SOURCE, formula=TOW_FORCE, compute=tow_force)]


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name=NAME,
            source=SOURCE,
            description="The 2021 formula, with other axial factors and a rudder wake of 0.03.",
            formula=SHIP_WAKE,
            compute=ship_wake,
            parameters=[Parameter("factor_axial", default={"PSS": 0.2, "PSD": 0.6}, low=0, high=1)],
            needs=["w_bare"],
            settings={
                "air_resistance": NAME,
                "ship_resistance": NAME,
                "friction_ratio": NAME,
                "tow_force": NAME,
                "rudder_wake": 0.03,
            },
        )
    ]
