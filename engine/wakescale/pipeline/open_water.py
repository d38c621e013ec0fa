"""The open-water stage: the model's fitted curves, and the ship's."""

from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real
from wakescale.base.errors import InputError
from wakescale.physics.curves import Curve, blend
from wakescale.physics.propeller import section_speed
from wakescale.physics.resistance import reynolds
from wakescale.pipeline.configurations import PropellerTests, case_inputs
from wakescale.pipeline.missing_inputs import call_or_refuse
from wakescale.pipeline.sharing import shared
from wakescale.plugin import PropellerInput, PropellerScaling
from wakescale.records.measurements import OpenWater, table_error
from wakescale.records.settings import Settings, plugin_settings
from wakescale.registry.entries import Extrapolation
from wakescale.registry.guard import Installed
from wakescale.registry.plausible import refuse_impossible


class OpenWaterCurves(NamedTuple):
    kt: Curve
    kq: Curve


@attrs.frozen(eq=False, slots=False)
class OpenWaterAnalysis:
    model: OpenWaterCurves
    behind: OpenWaterCurves  # what the self-propulsion test is read against
    ship: OpenWaterCurves
    scaling_input: PropellerInput
    series: tuple[tuple[float, OpenWaterCurves], ...]  # by rising Re_c; replaces `behind`

    def matched(self, reynolds: Array) -> OpenWaterCurves:
        """The series at each Re_c, linear in its logarithm; outside the series, the nearest.

        There is a curve for each value, so what is read on them needs one more axis, of length 1.
        """
        known = np.log([number for number, _ in self.series])
        weights = [np.interp(np.log(reynolds), known, row) for row in np.eye(known.size)]
        by_symbol = zip(*(curves for _, curves in self.series), strict=True)
        return OpenWaterCurves(*(blend(curves, weights) for curves in by_symbol))


def fit_open_water(tests: PropellerTests, extrapolation: Extrapolation) -> OpenWaterAnalysis:
    settings = extrapolation.settings
    given = tuple(plugin_settings(settings).items())  # other settings do not change the curves
    return _analyse(
        tests, extrapolation["propeller_scaling"], (*given, ("identity", settings.identity))
    )


@shared
def _analyse(
    tests: PropellerTests, scaling: Installed[PropellerScaling], given: tuple[tuple[str, Any], ...]
) -> OpenWaterAnalysis:
    settings = Settings(**dict(given))
    test, propeller = tests.test, tests.propeller
    model = _fit(test, test.kt, test.kq)
    others = sorted(tests.series, key=lambda table: table.reynolds or 0) or [tests.low or test]
    behind = [model if table is test else _fit(table, table.kt, table.kq) for table in others]
    if settings.identity == "torque":
        for table, curves in zip(others, behind, strict=True):
            check_falling(curves.kq, "KQ", table)
    series: tuple[tuple[float, OpenWaterCurves], ...] = ()
    if tests.series:
        _check_series(tests)
        series = tuple(zip((table.reynolds or 0 for table in others), behind, strict=True))
    x = PropellerInput(
        j=test.j,
        kt=test.kt,
        kq=test.kq,
        roughness_m=propeller.roughness_um * 1e-6,
        **case_inputs(tests.ship, propeller, tests.extras, settings),
    ).replace(reynolds=_reynolds(tests))
    return OpenWaterAnalysis(model, behind[0], _fit(test, *_scale(x, test, scaling)), x, series)


def _check_series(tests: PropellerTests) -> None:
    if tests.propeller.chord_m is None:
        cause = "open_water_series needs the chord, for each run's Reynolds number"
        raise InputError(cause, "Give the ship's chord at 0.75R.", place="propeller.chord_m")
    if max(table.j.min() for table in tests.series) >= min(table.j.max() for table in tests.series):
        cause = "the tables have no range of J in common"
        raise InputError(
            cause,
            "Give tables that all cover the J of the propulsion test.",
            place="open_water_series",
        )


def blade_reynolds(tests: PropellerTests, j: Array, rate: Real, viscosity: Array) -> Array:
    """Re_c of the model, on the chord at 0.75R."""
    assert tests.propeller.chord_m is not None  # the callers have checked
    speed = section_speed(j, rate, tests.propeller.diameter_m / tests.ship.scale)
    return reynolds(speed, tests.propeller.chord_m / tests.ship.scale, viscosity)


def _reynolds(tests: PropellerTests) -> Array | None:
    """The model's Reynolds number on the chord at 0.75R, at each point of the table."""
    test, chord = tests.test, tests.propeller.chord_m
    if test.reynolds is not None:
        return np.full(test.j.shape, float(test.reynolds))
    if test.rate_rps is None or test.water is None or chord is None:
        return None
    return blade_reynolds(tests, test.j, test.rate_rps, test.water.viscosity)


def _scale(
    x: PropellerInput, test: OpenWater, scaling: Installed[PropellerScaling]
) -> tuple[Array, Array]:
    table = test.source.key if test.source else "open_water"
    keys = {"reynolds": f"{table}.reynolds (or rate_rps and temperature_c)"}
    scaled = call_or_refuse(scaling, x, "propeller", keys)
    kt, kq = scaling.several(scaled, x.kt.shape)
    if not scaling.provider.built_in:  # or the fit would blame the table
        refuse_impossible(scaling, x)
    return kt, kq


def _fit(test: OpenWater, kt: Array, kq: Array) -> OpenWaterCurves:
    curves = OpenWaterCurves(Curve(test.j, kt, test.degree), Curve(test.j, kq, test.degree))
    check_falling(curves.kt, "KT", test)
    return curves


def check_falling(curve: Curve, symbol: str, test: OpenWater) -> None:
    if (j := curve.first_rise()) is not None:
        raise table_error(
            test.source,
            "open_water",
            f"the fitted {symbol} does not fall at J = {j:.3f}, so a load has no single J",
            "Check the table near this J, leave rows out with skip_rows, or lower `degree`.",
        )
