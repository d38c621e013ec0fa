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

WAKESCALE_CONTRACT = 3
NAME = "example-revision"
SOURCE = "An invented revision, not an ITTC method"


def air_drag(x: ResistanceInput, drag: float) -> float:
    return drag * 1.225 / x.density_ship_kg_m3 * x.transverse_area_m2 / x.wetted_surface_m2


def total_resistance(x: ResistanceInput) -> Array:
    without_keels: Array = x.replace(bilge_keel_area_m2=0.0).run("ittc1978")
    return without_keels + 1.5 * x.cf_ship * x.bilge_keel_area_m2 / x.wetted_surface_m2


def friction_ratio(x: ResistanceInput) -> Array:
    return (x.cf_ship + x.roughness_allowance) / x.cf_model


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
            description="C_AA = drag 1.225 A_T / (rho_S S)",
            compute=air_drag,
            parameters=[Parameter("drag", default=0.6, low=0, high=1.5)],
        )
    ]


@hookimpl
def wakescale_ship_resistances() -> list[ShipResistance]:
    formula = "C_TS = the 1978 value without bilge keels + 1.5 C_FS S_BK/S"
    return [ShipResistance(name=NAME, source=SOURCE, description=formula, compute=total_resistance)]


@hookimpl
def wakescale_friction_ratios() -> list[FrictionRatio]:
    formula = "r = (C_FS + dC_F) / C_FM"
    return [FrictionRatio(name=NAME, source=SOURCE, description=formula, compute=friction_ratio)]


@hookimpl
def wakescale_tow_forces() -> list[TowForce]:
    formula = "F_D / (rho V^2 S/2) = the 1978 value - C_AA"
    return [TowForce(name=NAME, source=SOURCE, description=formula, compute=tow_force)]


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name=NAME,
            source=SOURCE,
            description="The 2021 formula, with other axial factors and a rudder wake of 0.03.",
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
