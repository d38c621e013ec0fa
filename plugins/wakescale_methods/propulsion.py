"""Analyses of the self-propulsion test: from the readings of a run to its w, t and η_R."""

from wakescale.plugin import PropulsionAnalysis, hookimpl

_SOURCE = "ITTC 1978 method, and the 30th ITTC (2024) for the torque identity on the model"
_IDENTITIES = """
    J_M = where(identity == "torque", j_at_kq(kq_model), j_at_kt(kt_model))
    (
        1 - J_M * rate_rps * (diameter_m / scale) / speed_m_s,
        (shafts * thrust_n + tow_force_n - corrected_resistance_n) / (shafts * thrust_n),
        where(identity == "torque", kt_model / kt_at(J_M), kq_at(J_M) / kq_model),
    )
"""


@hookimpl
def wakescale_propulsion_analyses() -> list[PropulsionAnalysis]:
    return [
        PropulsionAnalysis(
            name="ittc1978",
            source=_SOURCE,
            description="It reads open_water_low or open_water_series, if the case has them. The "
            "interpolation in log Re_c at 0.75R is wakescale's own, and so is the full-scale form "
            "of the torque identity.",
            formula=_IDENTITIES,
        ),
        PropulsionAnalysis(
            name="one-curve",
            source=_SOURCE,
            description="It reads the main open-water test only.",
            formula=_IDENTITIES,
            curves="open_water",
        ),
    ]
