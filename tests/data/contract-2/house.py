"""An illustration: a house method that brings its friction line, form factor and roughness."""

import numpy as np

from wakescale.plugin import (
    AllowanceInput,
    Array,
    FormFactor,
    FormFactorInput,
    FrictionLine,
    Parameter,
    RoughnessAllowance,
    WakeInput,
    WakeMethod,
    hookimpl,
    scale_wake,
)

WAKESCALE_CONTRACT = 2
SOURCE = "An illustration with invented numbers, not an ITTC method"


def friction(reynolds: Array, level: float) -> Array:
    return np.asarray(level / (np.log10(reynolds) - 2) ** 2)


def form_factors(x: FormFactorInput, rise: float) -> tuple[Array, Array]:
    return x.form_factor, x.form_factor + rise


def ageing(x: AllowanceInput, months: float, per_year: float) -> float:
    return per_year * months / 12


def ship_wake(x: WakeInput) -> Array:
    return scale_wake(x.w_device, x.t_device, x.friction_ratio, x.rudder_wake)


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="example-line",
            source=SOURCE,
            description="C_F = level / (log Re - 2)^2",
            compute=friction,
            parameters=[Parameter("level", default=0.073, low=0.06, high=0.08)],
        )
    ]


@hookimpl
def wakescale_form_factors() -> list[FormFactor]:
    return [
        FormFactor(
            name="example-rising",
            source=SOURCE,
            description="k_M = k and k_S = k + rise",
            compute=form_factors,
            parameters=[Parameter("rise", default=0.03, low=0, high=0.15)],
        )
    ]


@hookimpl
def wakescale_roughness_allowances() -> list[RoughnessAllowance]:
    return [
        RoughnessAllowance(
            name="example-ageing",
            source=SOURCE,
            description="dC_F = per_year months / 12",
            compute=ageing,
            parameters=[
                Parameter("months", low=0, high=60, description="since the last docking"),
                Parameter("per_year", default=1e-4, low=0, high=1e-3),
            ],
        )
    ]


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="example-house",
            source=SOURCE,
            description="The 1978 formula, with the house's own extrapolation.",
            compute=ship_wake,
            settings={
                "friction_line": "example-line",
                "form_factor_method": "example-rising",
                "roughness": {"name": "example-ageing", "months": 6},
                "correlation_allowance": 1e-4,
            },
        )
    ]
