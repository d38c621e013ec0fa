"""One fit of some parameters to the observations that they share, and how far to trust it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask
from wakescale.base.devices import device_key
from wakescale.base.errors import InputError, PluginError
from wakescale.base.findings import Finding, analyst_note
from wakescale.base.wording import counted, some
from wakescale.checks.kinds import Check
from wakescale.checks.words import listed
from wakescale.commands.calibrate import fitting
from wakescale.commands.calibrate.fitting import Fitter, Unknown, Values
from wakescale.commands.calibrate.observations import Aim, Observations
from wakescale.commands.calibrate.outcome import CalibrateFinding
from wakescale.commands.calibrate.parameters import WAKE, Fitted
from wakescale.registry.entries import PredictionMethod

SMALLEST_EFFECT = 0.001  # in w_S or P/P_trial, over the range: no ship's value is known so well
_SMALLEST_OWN_EFFECT = SMALLEST_EFFECT / 10  # of the part that no other parameter can imitate
_NO_RESULT = 1.0  # the miss where a value leaves the open-water table: worse than any other


class _Slot(NamedTuple):
    """One number to find: a parameter for one device, or for all ships."""

    fitted: Fitted
    device: str | None

    def __str__(self) -> str:
        return self.fitted.name + (f" for a {self.device}" if self.device else "")

    def applies_to(self, item: Observations) -> bool:
        return self.device is None or device_key(self.device) == device_key(item.device or "")


@attrs.frozen(slots=False)
class _Problem:
    items: Sequence[Observations]
    slots: Sequence[_Slot]

    @cached_property
    def ships(self) -> Any:
        return np.array([ship for item in self.items for ship in item.ships])

    def exact(self, values: Values, only: str | None = None) -> Array:
        """The misses at all points; or at those of one ship, with zero elsewhere."""
        pairs = list(zip(self.slots, values, strict=True))
        return np.concatenate(
            [
                item.miss(tuple((slot.fitted, x) for slot, x in pairs if slot.applies_to(item)))
                if only is None or only in item.ships
                else np.zeros(len(item.ships))
                for item in self.items
            ]
        )

    def residuals(self, values: Values) -> Array:
        return np.nan_to_num(self.exact(values), nan=_NO_RESULT)

    def points_of(self, slot: _Slot) -> Mask:
        return np.concatenate([np.full(len(x.ships), slot.applies_to(x)) for x in self.items])


def fit_together(
    items: Sequence[Observations], method: PredictionMethod, aim: Aim, findings: list[Finding]
) -> list[dict[str, Any]]:
    """A record for each parameter, and for each device if the parameter is the wake method's."""
    devices = {device_key(x.device): x.device for x in reversed(items) if x.device}
    slots = [
        _Slot(fitted, device)
        for fitted in aim.parameters
        for device in (reversed(devices.values()) if fitted.stage == WAKE else [None])
    ]
    problem = _Problem(items, slots)
    start = tuple(x.fitted.start(method, x.device) for x in slots)
    unknowns = [Unknown.of(x.fitted.declared, y) for x, y in zip(slots, start, strict=True)]
    fitter = Fitter(unknowns, _with_an_effect(problem, unknowns, start))
    best = fitter.bounded(problem.residuals, start)
    if (lost := np.isnan(problem.exact(best))).any():
        values = listed([f"{x} = {y:.4g}" for x, y in zip(slots, best, strict=True)])
        raise InputError(
            f"at the best fit, {values}, there is no operating point for "
            + some(problem.ships[lost].tolist()),
            "`wakescale compare` on that case says why.",
        )
    fit = _Fit(problem, fitter, best, aim.target)
    findings += fit.findings()
    return list(fit.records())


def _with_an_effect(problem: _Problem, unknowns: Sequence[Unknown], start: Values) -> list[int]:
    """One parameter may have no effect until another is fitted, as in a product of the two."""
    places, values = list[int](), start
    while found := [
        i
        for i in range(len(unknowns))
        if i not in places
        and Fitter(unknowns, ()).effect(problem.residuals, values, i) >= SMALLEST_EFFECT
    ]:
        places = sorted(places + found)
        if len(places) < len(unknowns):
            values = Fitter(unknowns, places).bounded(problem.residuals, start)
    return places


@attrs.frozen(slots=False)
class _Fit:
    problem: _Problem
    fitter: Fitter
    best: Values
    target: str

    @cached_property
    def slopes(self) -> Array:
        return self.fitter.slopes(self.problem.residuals, self.best)

    @cached_property
    def alike(self) -> dict[int, tuple[float, list[int]]]:
        """For an unknown that others can imitate: its own effect, and those others."""
        places = self.fitter.continuous
        found = {place: fitting.own_effect(self.slopes, i) for i, place in enumerate(places)}
        return {place: (x, [places[i] for i in y]) for place, (x, y) in found.items() if y}

    def is_found(self, place: int) -> bool:
        own_effect, _ = self.alike.get(place, (np.inf, []))
        return place in self.fitter.free and own_effect >= _SMALLEST_OWN_EFFECT

    @cached_property
    def unbounded(self) -> dict[int, tuple[float, float | None]]:
        """By unknown, the value without bounds and its standard error."""
        problem, fitter = self.problem, self.fitter
        try:
            free = fitter.unbounded(problem.residuals, self.best)
            slopes = self.slopes
            if free != self.best:
                slopes = fitter.slopes(problem.residuals, free, bounded=False)
            misses = problem.exact(free)
        except PluginError:  # a method need not work beyond its bounds
            return {}
        if np.isnan(misses).any():
            return {}
        errors = fitting.standard_errors(misses, slopes, problem.ships.tolist())
        return {
            place: (free[place], None if errors is None else float(errors[i] * unknown.reach))
            for i, place in enumerate(fitter.continuous)
            for unknown in [fitter.unknowns[place]]
        }

    def left_out(self) -> Array:
        """Each ship's miss under the values fitted to the others; NaN if those give no values."""
        problem = self.problem
        misses = np.full(problem.ships.size, np.nan)
        for ship in dict.fromkeys(problem.ships.tolist()):
            others = problem.ships != ship
            if others.any() and (values := self._without(others)):
                found = np.nan_to_num(problem.exact(values, ship), nan=_NO_RESULT)
                misses[~others] = found[~others]
        return misses

    def _without(self, included: Mask) -> Values | None:
        problem, fitter = self.problem, self.fitter

        def rest(values: Values) -> Array:
            return problem.residuals(values)[included]

        if not fitter.free:
            return None
        is_quick = len(problem.slots) == 1 and problem.slots[0].fitted.stage == WAKE
        if is_quick or not fitter.continuous:
            effects = [fitter.effect(rest, self.best, i) for i in fitter.free]
            return fitter.bounded(rest, self.best) if min(effects) >= SMALLEST_EFFECT else None
        if not fitting.is_determined(self.slopes, included, _SMALLEST_OWN_EFFECT):
            return None
        return fitter.refitted(self.best, rest(self.best), self.slopes[included])

    def records(self) -> Iterator[dict[str, Any]]:
        problem = self.problem
        published = tuple(x.fitted.published(x.device) for x in problem.slots)
        fitted, left_out = problem.exact(self.best), self.left_out()
        by_default = None if None in published else problem.exact(published)
        for place, slot in enumerate(problem.slots):
            own, is_found = problem.points_of(slot), self.is_found(place)
            ships, declared = problem.ships[own], slot.fitted.declared
            misses = {
                "": fitted[own] if is_found else None,
                "leave_one_out_": left_out[own] if is_found else None,
                "published_": None if by_default is None else by_default[own],
            }
            misses = {
                key: None if x is None or np.isnan(x).any() else x for key, x in misses.items()
            }
            value = self.best[place] if is_found else None
            free, error = self.unbounded.get(place, (None, None)) if is_found else (None, None)
            yield {
                "parameter": slot.fitted.name,
                "device": slot.device,
                "value": value,
                "unbounded": free,
                "standard_error": error,
                "identifiable": is_found,
                "confounded_with": [str(problem.slots[i]) for i in self._confounded(place)],
                "at_bound": value in (declared.low, declared.high),
                "records": ships.size,
                "published_value": published[place],
                **{
                    f"{key}error": None if x is None else float(np.sqrt(np.mean(x**2)))
                    for key, x in misses.items()
                },
                "ships": [
                    {"ship": name}
                    | {
                        f"{key}residual": None if x is None else float(x[ships == name].mean())
                        for key, x in misses.items()
                    }
                    for name in dict.fromkeys(ships.tolist())
                ],
            }

    def _is_uncertain(self, place: int) -> bool:
        _, error = self.unbounded.get(place, (None, None))
        return (error or 0) > self.fitter.unknowns[place].reach / 4

    def _confounded(self, place: int) -> list[int]:
        """The unknowns from which the data cannot tell this one, or can barely tell it."""
        own_effect, others = self.alike.get(place, (np.inf, []))
        if not others:
            return []
        whole = np.abs(self.slopes[:, self.fitter.continuous.index(place)]).max()
        is_masked = self._is_uncertain(place) and own_effect < whole / 3
        return others if own_effect < SMALLEST_EFFECT or is_masked else []

    def findings(self) -> Iterator[Finding]:
        problem = self.problem
        for place in range(len(problem.slots)):
            yield from self._findings_of(place)
        for device in dict.fromkeys(x.device for x in problem.items if x.exceeds_model):
            yield Finding(
                CalibrateFinding.UNCERTAIN_FIT,
                "a full-scale wake exceeds the model's",
                "The fit ignores the cap on the wake, but `compare` applies it. Check that wake.",
                device or "",
            )
        ships = len(set(problem.ships.tolist()))
        if ships <= len(self.fitter.continuous) < problem.ships.size:
            yield analyst_note(
                Check.ONE_SHIP,
                f"with {'one ship' if ships == 1 else counted(ships, 'ship')}, the standard error "
                "treats the measured values as independent, and so may be too small",
            )

    def _findings_of(self, place: int) -> Iterator[Finding]:
        slot, quantity = self.problem.slots[place], "power" if self.target == "power" else "wake"
        name, declared, value = slot.fitted.name, slot.fitted.declared, self.best[place]

        def warning(cause: str, remedy: str, size: str = "") -> Finding:
            return Finding(CalibrateFinding.UNCERTAIN_FIT, cause, remedy, slot.device or "", size)

        if self.is_found(place) and value in (declared.low, declared.high):
            remedy = "The data asks for a value that the method does not allow. See `unbounded`."
            yield warning(f"the fit of {name} sits on a bound", remedy, f"{value:g}")
        if others := self._confounded(place):
            names = listed([str(self.problem.slots[i]) for i in sorted([place, *others])])
            words, outcome = (
                ("can barely", "Each value is uncertain")
                if self.is_found(place)
                else ("cannot", "No value is given for them")
            )
            yield Finding(
                CalibrateFinding.CONFOUNDED,
                f"the data {words} tell {names} apart, as they change the {quantity} alike",
                f"{outcome}. Fit fewer parameters, or add ships on which their effects differ.",
            )
        elif place not in self.fitter.free:
            effect = self._effect(place)
            remedy = "No value is fitted. Add ships on which the parameter has more effect."
            if self.target != "power" and (effect < 1e-12 or slot.fitted.stage != WAKE):
                remedy += " If it acts on t, eta_R or C_TS only, use --target power."
            size = f"it moves the {quantity} by {effect:.1g}"
            yield warning(f"the data cannot identify {name}", remedy, size)
        elif self._is_uncertain(place) or self._effect(place) < 10 * SMALLEST_EFFECT:
            remedy = "Add ships before you rely on the value."
            yield warning(f"the data can barely identify {name}", remedy)

    def _effect(self, place: int) -> float:
        return self.fitter.effect(self.problem.residuals, self.best, place)
