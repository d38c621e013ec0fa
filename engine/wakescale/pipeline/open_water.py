"""The open-water stage: the model's fitted curves, and the ship's."""

from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError
from wakescale.physics.curves import Curve
from wakescale.physics.propeller import section_speed
from wakescale.physics.resistance import reynolds
from wakescale.pipeline.configurations import PropellerTests
from wakescale.pipeline.sharing import shared
from wakescale.plugin import PropellerInput
from wakescale.records.measurements import OpenWater, table_error
from wakescale.registry.entries import Extrapolation
from wakescale.registry.guard import MissingInputsError


class OpenWaterCurves(NamedTuple):
    kt: Curve
    kq: Curve


@attrs.frozen(eq=False, slots=False)
class OpenWaterAnalysis:
    model: OpenWaterCurves
    behind: OpenWaterCurves  # what the self-propulsion test is read against
    ship: OpenWaterCurves
    scaling_input: PropellerInput


@shared
def fit_open_water(tests: PropellerTests, extrapolation: Extrapolation) -> OpenWaterAnalysis:
    test, propeller = tests.test, tests.propeller
    model = _fit(test, test.kt, test.kq)
    behind = _fit(tests.low, tests.low.kt, tests.low.kq) if tests.low else model
    if extrapolation.settings.identity == "torque":
        check_falling(behind.kq, "KQ", tests.low or test)
    x = PropellerInput(
        j=test.j,
        kt=test.kt,
        kq=test.kq,
        scale=tests.scale,
        diameter_m=propeller.diameter_m,
        blades=propeller.blades,
        roughness_m=propeller.roughness_um * 1e-6,
        extra=tests.surroundings.extra,
    ).replace(
        reynolds=_reynolds(tests),
        pitch_ratio=propeller.pitch_ratio,
        chord_m=propeller.chord_m,
        thickness_m=propeller.thickness_m,
        area_ratio=propeller.area_ratio,
    )
    return OpenWaterAnalysis(model, behind, _fit(test, *_scale(x, test, extrapolation)), x)


def _reynolds(tests: PropellerTests) -> Array | None:
    """The model's, on the chord at 0.75R, at each point of the table."""
    test, chord = tests.test, tests.propeller.chord_m
    if test.reynolds is not None:
        return np.full(test.j.shape, float(test.reynolds))
    if test.rate_rps is None or test.water is None or chord is None:
        return None
    speed = section_speed(test.j, test.rate_rps, tests.propeller.diameter_m / tests.scale)
    return reynolds(speed, chord / tests.scale, test.water.viscosity)


def _scale(x: PropellerInput, test: OpenWater, extrapolation: Extrapolation) -> tuple[Array, Array]:
    scaling = extrapolation.propeller_scaling
    try:
        scaled = scaling.call(x)
    except MissingInputsError as error:
        table = test.source.key if test.source else "open_water"
        wanted = {"reynolds": f"{table}.reynolds (or rate_rps and temperature_c)"}
        keys = [wanted.get(n, n if "." in n else f"propeller.{n}") for n in error.names]
        raise InputError(
            f"{scaling} needs {', '.join(keys)}",
            'Give what is missing, or set propeller_scaling = "none" under [analysis].',
        ) from None
    return scaling.pair(scaled, x.kt.shape)


def _fit(test: OpenWater, kt: Array, kq: Array) -> OpenWaterCurves:
    curves = OpenWaterCurves(Curve(test.j, kt, test.degree), Curve(test.j, kq, test.degree))
    check_falling(curves.kt, "KT", test)
    return curves


def check_falling(curve: Curve, symbol: str, test: OpenWater) -> None:
    is_sampled = curve.terms[0].ndim > 1  # samples only rescale a curve that has been checked
    if not is_sampled and (j := curve.first_rise()) is not None:
        raise table_error(
            test.source,
            "open_water",
            f"the fitted {symbol} does not fall at J = {j:.3f}, so a load has no single J",
            "Check the table there, leave rows out with skip_rows, or lower `degree`.",
        )
