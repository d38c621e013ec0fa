"""The resistance stage: from the model's resistance test to k and C_R."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask, Real, as_array, read_only
from wakescale.physics import resistance as formulas
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import (
    continued,
    is_continued,
    is_tested,
    on_baseline,
    over_speed,
)
from wakescale.physics.joint_fit import NO_SCATTER_LIMIT
from wakescale.physics.runs import Groups
from wakescale.physics.speed_series import RESISTANCE, FairingInput, Repeats, Series
from wakescale.pipeline.configurations import HullTests
from wakescale.pipeline.missing_inputs import call_or_refuse
from wakescale.pipeline.scatter_limit import resistance_scatter_limit
from wakescale.pipeline.sharing import shared, shared_at_latest_speeds
from wakescale.plugin import FormFactorInput
from wakescale.plugin.stages import LineInput
from wakescale.records.measurements import ResistanceTest, table_error
from wakescale.records.particulars import Ship
from wakescale.registry.entries import Extrapolation

_PROHASKA_SPEEDS = 3  # the fewest that can show whether the runs lie on a line


class Prohaska(NamedTuple):
    abscissa: Array  # Fr⁴/C_FM
    ordinate: Array  # C_TM/C_FM
    intercept: Array  # 1+k
    slope: Array
    standard_error: Array


class ResistanceCurve(NamedTuple):
    """A resistance test in coefficients, with its repeats averaged."""

    speed: Array  # of the model, in m/s
    force: Array  # N
    density: Array  # kg/m³
    viscosity: Array  # m²/s
    ct: Array
    cf: Array
    viscous: Array  # (1+k) C_FM
    measured_cr: Array
    cr: Array  # faired, where that is asked for
    cr_by_run: Array  # in the table's order
    level: Array  # the mean C_V; the baseline's, where they have the same hull
    series: Series | None = None

    def relative(self, cr: Array) -> Array:
        """ln(C_R + the mean C_V): it scatters as the force does, whatever a run's temperature."""
        return np.log(cr + self.level)


@attrs.frozen(eq=False, slots=False)
class ResistanceAnalysis:
    tests: HullTests
    extrapolation: Extrapolation
    form_factor: Array  # the case's, given or fitted
    prohaska: Prohaska | None
    curves: Mapping[ResistanceTest, ResistanceCurve]

    @property
    def curve(self) -> ResistanceCurve:
        return self.curves[self.tests.test]

    @property
    def appendages(self) -> tuple[ResistanceCurve, ResistanceCurve] | None:
        """The curves with and without the appendages."""
        tests = self.tests.appendages
        return tests and (self.curves[tests[0]], self.curves[tests[1]])

    def at(self, name: Literal["cr", "measured_cr", "density"], speed: Array) -> Array:
        """A value of the resistance curve at other model speeds."""
        return _curve_at(self, name, speed)

    def appendages_at(self, speed: Array) -> Real:
        """The appendages' part of C_R at these model speeds."""
        if not self.appendages:
            return 0.0
        (on, off), base = self.appendages, self.tests.same_hull

        def own(wanted: Array) -> Array:
            fitted = (
                self.at("cr", wanted) if on is self.curve else _alone(self, on.speed, on.cr, wanted)
            )
            return fitted - _alone(self, off.speed, off.cr, wanted)

        if not (base and base.appendages) or base.appendages == self.tests.appendages:
            return own(speed)
        return _on_baseline(self, "appendages", off.speed, own(off.speed), speed)


@shared_at_latest_speeds
def _curve_at(hull: ResistanceAnalysis, name: str, speed: Array) -> Array:
    if name == "appendages":
        return as_array(hull.appendages_at(speed))
    return _on_baseline(hull, name, hull.curve.speed, getattr(hull.curve, name), speed)


def _alone(hull: ResistanceAnalysis, tested: Array, values: Array, speed: Array) -> Array:
    """A propulsion run may lie just beyond the resistance test, and the curve must reach it."""
    return (continued if hull.tests.setup.has_power else over_speed)(tested, values, speed)


def _on_baseline(
    hull: ResistanceAnalysis, name: str, tested: Array, values: Array, speed: Array
) -> Array:
    """Interpolate the values. With a baseline, interpolate their difference from its curve."""
    if hull.tests.same_hull is None or is_tested(tested, speed):
        return _alone(hull, tested, values, speed)
    difference = values - _baseline_at_tested(hull, name, tested)
    extend = hull.extrapolation.settings.device_speeds == "baseline"
    curve = _baseline_at(hull, name, speed)
    found = on_baseline(curve, tested, values, difference, speed, extend)
    if hull.tests.setup.has_power and (beyond := is_continued(tested, speed)).any():
        held = on_baseline(curve, tested, values, difference, speed, extend=True)
        held = np.where(np.isnan(held), continued(tested, values, speed), held)
        found = np.where(beyond, held, found)
    return found


def _baseline_at(hull: ResistanceAnalysis, name: str, speed: Array) -> Array:
    base = hull.tests.same_hull
    assert base is not None  # the caller has checked
    ratio = formulas.speed_ratio(hull.tests.ship.scale / base.ship.scale)
    return _curve_at(analyse_resistance(base, hull.extrapolation), name, speed * ratio)


_baseline_at_tested = shared(_baseline_at)


@shared
def analyse_resistance(hull: HullTests, extrapolation: Extrapolation) -> ResistanceAnalysis:
    ship = hull.ship
    method, prohaska = extrapolation["form_factor_method"].declaration, None
    if not isinstance(ship.form_factor, str):
        k = np.atleast_1d(as_array(ship.form_factor))
    elif (method.is_two_dimensional or method.is_estimate) and not allows_prohaska(*hull.prohaska):
        k = np.zeros(1)  # such a method does not use the case's k
    else:
        prohaska = fit_prohaska(*hull.prohaska, extrapolation)
        k = prohaska.intercept - 1
    curves = {
        test: _faired(_curve(hull, test, k, extrapolation), hull, test, extrapolation)
        for test in dict.fromkeys(hull.tests)
    }
    return ResistanceAnalysis(hull, extrapolation, k, prohaska, curves)


def _curve(
    hull: HullTests, test: ResistanceTest, k: Array, extrapolation: Extrapolation
) -> ResistanceCurve:
    speed, water = test.speed_m_s, (test.water.density, test.water.viscosity)
    ct, cf = _coefficients(hull.ship, test, extrapolation)
    viscous = formulas.viscous(form_factors(hull, k, speed, water[1], extrapolation)[1], cf)
    groups, cr = Groups(speed), ct - viscous
    by_run = (
        test.resistance_n,
        *(np.full(speed.shape, water_property) for water_property in water),
        ct,
        cf,
        viscous,
        cr,
    )
    force, density, viscosity, ct, cf, viscous, mean = map(groups.mean, by_run)
    level = viscous.mean(axis=-1, keepdims=True)
    if base := hull.same_hull:
        level = analyse_resistance(base, extrapolation).curve.level
    return ResistanceCurve(
        groups.speed, force, density, viscosity, ct, cf, viscous, mean, mean, cr, level
    )


def _faired(
    curve: ResistanceCurve, hull: HullTests, test: ResistanceTest, extrapolation: Extrapolation
) -> ResistanceCurve:
    owner, given = hull.owner(test), curve.relative(curve.cr)
    if owner is not hull and (theirs := analyse_resistance(owner, extrapolation).curves.get(test)):
        assert theirs.series is not None  # this function has made it
        series, change = theirs.series, theirs.series.used[0] - theirs.relative(theirs.measured_cr)
    else:
        measured, base = (given,), hull.same_hull if test is hull.test else None
        series = extrapolation.fair(
            FairingInput(
                Series(
                    hull.key(test),
                    curve.speed * formulas.speed_ratio(hull.ship.scale),
                    measured,
                    measured,
                    analyse_resistance(base, extrapolation).curve.series if base else None,
                ),
                extrapolation.settings.fairing == "smooth",
                RESISTANCE,
                lambda: _repeats(curve, hull, test),
            )
        )
        change = series.used[0] - given
    # The fairing acts on a logarithm, because the runs scatter by a share of the whole force.
    change = np.where(np.isfinite(given), change, 0.0)  # a k far too large leaves no logarithm
    return curve._replace(cr=curve.cr + (curve.cr + curve.level) * np.expm1(change), series=series)


def _repeats(curve: ResistanceCurve, hull: HullTests, test: ResistanceTest) -> Repeats:
    groups, runs = Groups(test.speed_m_s), curve.relative(curve.cr_by_run)
    residuals = np.nan_to_num(runs - groups.mean(runs)[groups.of_run])
    scatter_limit = (
        resistance_scatter_limit(*hull.as_run, hull.ship.shafts)
        if test is hull.test
        else NO_SCATTER_LIMIT
    )
    freedom = runs.size - groups.counts.size
    return Repeats(as_array(groups.counts), residuals[None], groups.of_run, freedom, scatter_limit)


def form_factors(
    hull: HullTests, given: Array, speed: Array, viscosity: Array, extrapolation: Extrapolation
) -> tuple[FormFactorInput, Array, Array]:
    """What the method receives at these model speeds, and its k for model and ship."""
    method = extrapolation["form_factor_method"]
    x = _form_factor_input(hull, given, speed, viscosity, extrapolation)
    found = call_or_refuse(method, x, "ship", {})
    k_model, k_ship = method.several(found, x.form_factor.shape, scalar=True)
    return x, k_model, k_ship


def _form_factor_input(
    hull: HullTests, given: Array, speed: Array, viscosity: Array, extrapolation: Extrapolation
) -> FormFactorInput:
    def of_bare_hull() -> FormFactorInput | None:
        if (bare := hull.bare) is None:
            return None
        k = analyse_resistance(bare, extrapolation).form_factor
        return _form_factor_input(bare, k, speed, viscosity, extrapolation)

    shape = np.broadcast(given, speed).shape
    knots = speed * formulas.speed_ratio(hull.ship.scale) / KNOT
    re_model, re_ship, froude = (
        read_only(number, shape) for number in flow_numbers(hull.ship, speed, viscosity)
    )
    return FormFactorInput(
        form_factor=read_only(given, shape),
        reynolds_model=re_model,
        reynolds_ship=re_ship,
        froude=froude,
        speed_kn=read_only(knots, shape),
        _bare=of_bare_hull,
        **hull.inputs(extrapolation.settings),
    )


def flow_numbers(ship: Ship, speed: Array, viscosity: Array) -> tuple[Array, Array, Array]:
    """Re_M, Re_S and Fr at model speeds."""
    speed_ship = speed * formulas.speed_ratio(ship.scale)
    return (
        formulas.reynolds(speed, ship.model_length_m, viscosity),
        formulas.reynolds(speed_ship, ship.length_m, ship.water.viscosity),
        formulas.froude(speed_ship, ship.length_m),
    )


def friction(x: LineInput, extrapolation: Extrapolation) -> Array:
    line = extrapolation["friction_line"]
    return line.numbers(line.call(x), x.reynolds.shape, where=lambda: np.isfinite(x.reynolds))


def _coefficients(
    ship: Ship, test: ResistanceTest, extrapolation: Extrapolation
) -> tuple[Array, Array]:
    """C_TM and C_FM of each run."""
    speed, water = test.speed_m_s, test.water
    ct = test.resistance_n / formulas.reference_force(water.density, speed, ship.model_surface_m2)
    reynolds = formulas.reynolds(speed, ship.model_length_m, water.viscosity)
    return ct, friction(LineInput(reynolds=reynolds), extrapolation)


def _slow_runs(ship: Ship, test: ResistanceTest) -> tuple[Array, Mask, int]:
    """Each run's Froude number, the runs in Prohaska's range, and the number of their speeds."""
    fr = formulas.froude(test.speed_m_s, ship.model_length_m)
    used = (fr >= formulas.PROHASKA_FROUDE[0]) & (fr <= formulas.PROHASKA_FROUDE[1])
    return fr, used, Groups(fr[used]).speed.size if used.any() else 0


def allows_prohaska(ship: Ship, test: ResistanceTest) -> bool:
    _, used, speeds = _slow_runs(ship, test)
    return bool(used.sum() >= formulas.PROHASKA_POINTS and speeds >= _PROHASKA_SPEEDS)


def fit_prohaska(ship: Ship, test: ResistanceTest, extrapolation: Extrapolation) -> Prohaska:
    fr, used, speeds = _slow_runs(ship, test)
    if not allows_prohaska(ship, test):
        low, high = formulas.PROHASKA_FROUDE
        raise table_error(
            test.source,
            "resistance",
            f"Prohaska's method needs at least {formulas.PROHASKA_POINTS} runs, at "
            f"{_PROHASKA_SPEEDS} speeds or more, from Froude number {low} to {high}; "
            f"the test has {used.sum()} at {speeds}",
            "Add slow runs, or give form_factor as a number.",
        )
    ct, cf = _coefficients(ship, test, extrapolation)
    abscissa, ordinate = formulas.prohaska_axes(fr[used], ct[..., used], cf[..., used])
    return Prohaska(abscissa, ordinate, *formulas.straight_line(abscissa, ordinate))
