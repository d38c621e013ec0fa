"""A configuration with everything filled in from its baseline and its case."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import attrs

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError
from wakescale.base.frozen import frozen_mapping
from wakescale.physics.constants import KNOT
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline.sharing import shared
from wakescale.plugin import BlockageInput, WakeMethod
from wakescale.records.case import Case, Configuration
from wakescale.records.equipment import Tank
from wakescale.records.links import Links, baseline_of, parent_of
from wakescale.records.measurements import (
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)
from wakescale.records.particulars import Propeller, Ship, other_loading, plugin_particulars
from wakescale.registry.guard import Installed, check_covered


@attrs.frozen(eq=False, slots=False)
class CaseExtras:
    """What the case says beside ship and tests."""

    extra: Mapping[str, Any]
    tank: Tank


@attrs.frozen(eq=False, slots=False)
class HullTests:
    """What the resistance stage reads."""

    name: str
    ship: Ship
    test: ResistanceTest
    appendages: tuple[ResistanceTest, ResistanceTest] | None  # on and off
    prohaska: tuple[Ship, ResistanceTest]  # what k is fitted to, where it is fitted
    propeller: Propeller | None
    extras: CaseExtras
    baseline: "HullTests | None"
    as_run: tuple[
        ResistanceTest, PropulsionTest | ReducedPropulsion | None
    ]  # before any correction

    @property
    def tests(self) -> tuple[ResistanceTest, ...]:
        return (self.test, *(self.appendages or ()))

    @property
    def same_hull(self) -> "HullTests | None":
        """The baseline, if it has the same hull and draught. This hull then follows its curves."""
        base = self.baseline
        return base if base and not other_loading(self.ship, base.ship) else None

    def owner(self, test: ResistanceTest) -> "HullTests":
        """The hull with which a test was made: this one, or the baseline that it inherits from."""
        base = self.baseline
        return base.owner(test) if base and test in (*base.tests, base.prohaska[1]) else self

    def key(self, test: ResistanceTest) -> tuple[str, str]:
        """The configuration and the table that hold a test."""
        owner = self.owner(test)
        return owner.name, "resistance" if test is owner.test else "resistance_unappended"

    @property
    def particulars(self) -> dict[str, Any]:
        """The ship's particulars as plugins receive them."""
        return plugin_particulars(self.ship, self.propeller) | {"extra": self.extras.extra}


def each_hull(change: Callable[[HullTests], HullTests]) -> Callable[[HullTests], HullTests]:
    """A function that makes the change in a hull and in all its baselines."""

    @cache
    def changed(hull: HullTests) -> HullTests:
        return attrs.evolve(change(hull), baseline=hull.baseline and changed(hull.baseline))

    return changed


class BlockageGain(NamedTuple):
    """ΔV/V at each run of a test."""

    gain: Array
    input: BlockageInput


class PropellerTests(NamedTuple):
    """What the open-water stage reads."""

    propeller: Propeller
    ship: Ship
    test: OpenWater
    low: OpenWater | None
    series: tuple[OpenWater, ...]
    extras: CaseExtras


@attrs.frozen(eq=False, slots=False)
class ModelConfiguration:
    """The model as it was tested, with all that it inherits.

    `device` is the one that the wake methods see. For the retest of a configuration without a
    baseline, `baseline` is the original.
    """

    name: str
    device: str | None
    baseline: "ModelConfiguration | None"
    hull: HullTests
    propulsor: PropellerTests
    configuration: Configuration
    propulsion: PropulsionTest | ReducedPropulsion
    as_propulsor: bool = False
    is_side_test: bool = False  # `propulsion` is a load variation or an overload test
    blockage: "BlockageGain | None" = None  # where the speeds have been corrected

    @property
    def ship(self) -> Ship:
        return self.hull.ship

    @property
    def borrows_factors(self) -> bool:
        """Whether it has no self-propulsion test, and takes w, t and η_R from its baseline."""
        return self.configuration.propulsion is None and not self.is_side_test

    @property
    def bare(self) -> "ModelConfiguration | None":
        """The first configuration without a device in the chain of baselines."""
        return self.baseline and self.baseline.bare if self.device else self

    @property
    def key(self) -> tuple[str, str]:
        """The configuration and the table of the propulsion test, as this view reduces it."""
        return self.name, "unit propulsion" if self.as_propulsor else "propulsion"

    @property
    def model_diameter(self) -> float:
        return self.propulsor.propeller.diameter_m / self.ship.scale

    def with_side_test(self, test: PropulsionTest) -> "ModelConfiguration":
        """With runs at one speed in place of its own. They do not follow the baseline's curve."""
        return attrs.evolve(self, propulsion=test, is_side_test=True)

    def mapped(
        self,
        change_hull: Callable[[HullTests], HullTests],
        change: "Callable[[ModelConfiguration], ModelConfiguration]" = lambda x: x,
    ) -> "ModelConfiguration":
        """This configuration and its baselines, each changed. `change_hull` is from `each_hull`."""
        base = self.baseline and self.baseline.mapped(change_hull, change)
        return attrs.evolve(change(self), hull=change_hull(self.hull), baseline=base)

    def model_speed(self, ship_knots: Array) -> Array:
        return ship_knots * KNOT / speed_ratio(self.ship.scale)

    def ship_knots(self, model_speed: Array) -> Array:
        return model_speed * speed_ratio(self.ship.scale) / KNOT

    def speed_of(self, other: "ModelConfiguration", model_speed: Array) -> Array:
        """The model speeds of another configuration for the same ship speeds."""
        return model_speed * (speed_ratio(self.ship.scale) / speed_ratio(other.ship.scale))

    def baseline_speed(self, model_speed: Array) -> Array:
        return self.speed_of(self.baseline or self, model_speed)


def resolve(case: Case) -> dict[str, ModelConfiguration]:
    """The configurations whose tests lead to a delivered power, by name."""
    hulls, links = resolve_hulls(case), case._links

    @cache
    def resolved(name: str) -> ModelConfiguration:
        own, hull = case.configurations[name], hulls[name]
        base = resolved(hull.baseline.name) if hull.baseline else None
        owners: list[Case | Configuration] = [
            case.configurations[x] for x in _ancestry(name, links)
        ]
        tests = (x.open_water for x in (*owners, case))
        # Curves at other Reynolds numbers belong to the open-water test that they stand beside.
        above = next(
            (x for x in owners if x.open_water or x.open_water_low or x.open_water_series), case
        )
        assert hull.propeller is not None  # the case has checked this
        propulsor = PropellerTests(
            hull.propeller,
            hull.ship,
            next(filter(None, tests)),
            above.open_water_low,
            above.open_water_series,
            hull.extras,
        )
        if own.propulsion:
            return ModelConfiguration(name, own.device, base, hull, propulsor, own, own.propulsion)
        assert base is not None  # or it would have no power
        return ModelConfiguration(name, base.device, base, hull, propulsor, own, base.propulsion)

    return {name: resolved(name) for name in case.configurations if case._has_power(name)}


def resolve_with_power(case: Case) -> dict[str, ModelConfiguration]:
    """As `resolve`, for a command that cannot work with resistance tests alone."""
    if models := resolve(case):
        return models
    raise InputError(
        "the case has resistance tests only, and this calculation needs a self-propulsion test",
        "Add that test, with [propeller] and [open_water]. Until then, compare, predict and report "
        "give the effective power.",
        file=case.file,
    )


def _ancestry(name: str | None, links: Mapping[str, Links]) -> Iterator[str]:
    while name is not None:
        yield name
        name = parent_of(name, links)


@shared
def resolve_hulls(case: Case) -> dict[str, HullTests]:
    """What the resistance stage reads of every configuration, by name."""
    links, top = case._links, CaseExtras(case.extra, case.tank)

    @cache
    def resolved(name: str) -> HullTests:
        own, parent = case.configurations[name], parent_of(name, links)
        above = None if parent is None else resolved(parent)
        baseline = baseline_of(name, links) or parent
        ship, extras = own.ship or (above or case).ship, above.extras if above else top
        if own.extra:
            extras = attrs.evolve(extras, extra=frozen_mapping({**extras.extra, **own.extra}))
        test = own.resistance or (above.test if above else None)
        assert test is not None  # the case has checked this
        appendages = above.appendages if above else None
        if own.resistance_unappended:
            appendages = (test, own.resistance_unappended)
        prohaska = (ship, own.resistance_unappended or test)
        return HullTests(
            name=name,
            ship=ship,
            test=test,
            appendages=appendages,
            prohaska=above.prohaska if above and not own.own_form_factor else prohaska,
            propeller=own.propeller or (above or case).propeller,
            extras=extras,
            baseline=None if baseline is None else resolved(baseline),
            as_run=(test, own.propulsion),
        )

    return {name: resolved(name) for name in case.configurations}


def as_seen_by(model: ModelConfiguration, method: Installed[WakeMethod]) -> ModelConfiguration:
    """The configuration as a wake method sees it. A method that lacks the device is skipped."""
    check_covered(method.declaration, model.device)
    if model.device and method.declaration.device_as == "propulsor" and not model.as_propulsor:
        return _with_device_as_propulsor(model)
    return model


@shared
def _with_device_as_propulsor(model: ModelConfiguration) -> ModelConfiguration:
    """Method A's view: the bare hull, driven by propeller and device as one unit."""
    if model.borrows_factors:
        raise NotApplicableError(
            "it needs a self-propulsion test of this propeller with the device"
        )
    unit, test, bare = model.configuration.unit_open_water, model.propulsion, model.bare
    measured = isinstance(test, PropulsionTest) and test.device_thrust_n is not None
    wanted = {
        ("a unit_open_water test", "an open-water test of propeller and device together"): unit
        is not None,
        (
            "a device_thrust column in the propulsion test",
            "the device's own force in the propulsion test",
        ): measured,
        ("a baseline without the device", "a baseline without the device"): bare is not None,
    }
    if unit is None or bare is None or not measured:
        missing = [name for name, present in wanted.items() if not present]
        raise NotApplicableError(
            f"it needs {' and '.join(x for x, _ in missing)}",
            for_client=f"it needs {' and '.join(x for _, x in missing)}",
        )
    propulsor = model.propulsor._replace(test=unit, low=None, series=())
    return attrs.evolve(
        model,
        baseline=_with_device_as_propulsor(base)
        if (base := model.baseline) and base.device
        else base,
        hull=bare.hull,
        propulsor=propulsor,
        as_propulsor=True,
    )
