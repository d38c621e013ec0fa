"""The inputs of the steps that lead to the ship's resistance."""

import math

import numpy as np
from hypothesis import strategies as st

from wakescale.physics import resistance
from wakescale.physics.constants import GRAVITY, KNOT
from wakescale.plugin import (
    AirResistance,
    AllowanceInput,
    BlockageCorrection,
    BlockageInput,
    CorrelationAllowance,
    FormFactor,
    FormFactorInput,
    FrictionRatio,
    ResistanceInput,
    RoughnessAllowance,
    ShipResistance,
    TowForce,
)
from wakescale.testing.strategies.ships import (
    MODEL_VALUES,
    Limits,
    common_inputs,
    draw_column,
    draw_flow,
    draw_friction,
    draw_propeller,
    froude_numbers,
    ships,
    total_resistance,
    within,
)


@st.composite
def allowance_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> AllowanceInput:
    """What a roughness or correlation allowance receives.

    Args:
        points: The number of speeds.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    return AllowanceInput(
        **draw_flow(
            draw, ship, points, limits, "form_factor", "reynolds_ship", "froude", "speed_kn"
        ),
        hull_roughness_m=ship.hull_roughness_um * 1e-6,
        **common_inputs(
            ship, draw_propeller(draw, ship, limits), RoughnessAllowance, CorrelationAllowance
        ),
    )


@st.composite
def form_factor_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> FormFactorInput:
    """What a form factor receives.

    Args:
        points: The number of speeds.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    names = ("form_factor", "reynolds_model", "reynolds_ship", "froude", "speed_kn")
    return FormFactorInput(
        **draw_flow(draw, ship, points, limits, *names),
        **common_inputs(ship, draw_propeller(draw, ship, limits), FormFactor),
    )


@st.composite
def resistance_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> ResistanceInput:
    """What an air resistance, a ship resistance, a friction ratio and a tow force receive.

    Args:
        points: The number of speeds.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    friction = draw_friction(draw, ship, points, limits)
    residuary = draw_column(draw, within("residuary", *MODEL_VALUES["residuary"], limits), points)
    caa = np.full(points, draw(within("caa", 0, 1e-4, limits)))
    kinds = (AirResistance, ShipResistance, FrictionRatio, TowForce)
    return ResistanceInput(
        **friction,
        residuary=residuary,
        c_appendages=np.full(points, draw(within("c_appendages", 0, 1e-4, limits))),
        density_ship_kg_m3=float(ship.water.density),
        caa=caa,
        ct_ship=total_resistance(friction, residuary + caa),
        **common_inputs(ship, draw_propeller(draw, ship, limits), *kinds),
    ).replace(appendage_scaling=draw(within("appendage_scaling", 0.3, 1, limits)))


@st.composite
def blockage_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> BlockageInput:
    """What a blockage correction receives, in a tank that suits the model.

    Args:
        points: The number of runs.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    length = ship.model_length_m
    froude = draw_column(draw, froude_numbers(ship, limits or {}), points)
    speed = froude * math.sqrt(GRAVITY * length)
    depth = draw(within("tank_depth_m", 0.5 * length, 1.5 * length, limits))
    return BlockageInput(
        speed_m_s=speed,
        speed_kn=speed * resistance.speed_ratio(ship.scale) / KNOT,
        froude=froude,
        viscous_share=draw_column(draw, within("viscous_share", 0.6, 0.98, limits), points),
        depth_froude=resistance.froude(speed, depth),
        tank_breadth_m=draw(within("tank_breadth_m", length, 3 * length, limits)),
        tank_depth_m=depth,
        **common_inputs(ship, draw_propeller(draw, ship, limits), BlockageCorrection),
    )
