"""A configuration with everything filled in from its baseline and its case."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs

from wakescale.base.arrays import Array
from wakescale.base.devices import device_key
from wakescale.base.errors import NotApplicableError
from wakescale.base.frozen import frozen_mapping
from wakescale.physics.constants import KNOT
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline.sharing import shared
from wakescale.plugin import BlockageInput, WakeMethod
from wakescale.records.case import Case, Configuration
from wakescale.records.equipment import Tank
from wakescale.records.measurements import (
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)
from wakescale.records.particulars import Propeller, Ship, plugin_particulars
from wakescale.registry.guard import Installed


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
    propeller: Propeller
    extras: CaseExtras
    baseline: "HullTests | None"
    as_run: tuple[ResistanceTest, PropulsionTest | ReducedPropulsion]  # before any correction

    @property
    def tests(self) -> tuple[ResistanceTest, ...]:
        return (self.test, *(self.appendages or ()))

    def owner(self, test: ResistanceTest) -> "HullTests":
        """The hull with which a test was made: this one, or the baseline that handed it down."""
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
    """The model as it was tested, with all that it inherits."""

    name: str
    device: str | None
    baseline: "ModelConfiguration | None"
    hull: HullTests
    propulsor: PropellerTests
    configuration: Configuration
    propulsion: PropulsionTest | ReducedPropulsion
    as_propulsor: bool = False
    blockage: "BlockageGain | None" = None  # where the speeds have been corrected

    @property
    def ship(self) -> Ship:
        return self.hull.ship

    @property
    def key(self) -> tuple[str, str]:
        """The configuration and the table of the propulsion test, as this view reduces it."""
        return self.name, "unit propulsion" if self.as_propulsor else "propulsion"

    @property
    def model_diameter(self) -> float:
        return self.propulsor.propeller.diameter_m / self.ship.scale

    def mapped(
        self,
        change_hull: Callable[[HullTests], HullTests],
        change: "Callable[[ModelConfiguration], ModelConfiguration]" = lambda x: x,
    ) -> "ModelConfiguration":
        """This configuration and its baselines, each changed in the same way."""
        base = self.baseline.mapped(change_hull, change) if self.baseline else None
        if base and self.as_propulsor:
            hull = base.hull
        else:
            hull = attrs.evolve(change_hull(self.hull), baseline=base.hull if base else None)
        return attrs.evolve(change(self), hull=hull, baseline=base)

    def model_speed(self, ship_knots: Array) -> Array:
        return ship_knots * KNOT / speed_ratio(self.ship.scale)

    def ship_knots(self, model_speed: Array) -> Array:
        return model_speed * speed_ratio(self.ship.scale) / KNOT

    def baseline_speed(self, model_speed: Array) -> Array:
        """The baseline's model speeds for the same ship speeds."""
        other = (self.baseline or self).ship
        return model_speed * (speed_ratio(self.ship.scale) / speed_ratio(other.scale))


def resolve(
    case: Case,
) -> dict[str, ModelConfiguration]:
    """Every configuration of the case, by name."""
    done: dict[str, ModelConfiguration] = {}
    top = PropellerTests(
        case.propeller,
        case.ship,
        case.open_water,
        case.open_water_low,
        case.open_water_series,
        CaseExtras(case.extra, case.tank),
    )

    def resolved(name: str) -> ModelConfiguration:
        if name not in done:
            baseline = case.baseline(name)
            base = None if baseline is None else resolved(baseline)
            own = case.configurations[name]
            ship = own.ship or (base.ship if base else case.ship)
            propulsor = _propulsor(own, ship, base.propulsor if base else top)
            hull = _hull(
                name,
                own,
                ship,
                base.hull if base else None,
                propulsor,
            )
            done[name] = ModelConfiguration(
                name, own.device, base, hull, propulsor, own, own.propulsion
            )
        return done[name]

    return {name: resolved(name) for name in case.configurations}


def _propulsor(own: Configuration, ship: Ship, above: PropellerTests) -> PropellerTests:
    """Curves at other Reynolds numbers belong to the open-water test that they stand beside."""
    inherits = not (own.open_water or own.open_water_low or own.open_water_series)
    extras = above.extras
    if own.extra:
        extra = frozen_mapping({**extras.extra, **own.extra})
        extras = attrs.evolve(extras, extra=extra)
    return PropellerTests(
        own.propeller or above.propeller,
        ship,
        own.open_water or above.test,
        above.low if inherits else own.open_water_low,
        above.series if inherits else own.open_water_series,
        extras,
    )


def _hull(
    name: str,
    own: Configuration,
    ship: Ship,
    base: HullTests | None,
    propulsor: PropellerTests,
) -> HullTests:
    test = own.resistance or (base.test if base else None)
    assert test is not None  # the case has checked this
    appendages = base.appendages if base else None
    if own.resistance_unappended:
        appendages = (test, own.resistance_unappended)
    prohaska = (ship, own.resistance_unappended or test)
    if base and not own.own_form_factor:
        prohaska = base.prohaska
    as_run = (test, own.propulsion)
    return HullTests(
        name, ship, test, appendages, prohaska, propulsor.propeller, propulsor.extras, base, as_run
    )


def as_seen_by(model: ModelConfiguration, method: Installed[WakeMethod]) -> ModelConfiguration:
    """The configuration as a wake method counts its device. A device that it lacks is a skip."""
    check_covered(method.declaration, model.device)
    if model.device and method.declaration.device_as == "propulsor" and not model.as_propulsor:
        return _with_device_as_propulsor(model)
    return model


def check_covered(method: WakeMethod, device: str | None) -> None:
    covered = method.devices
    if device and covered is not None and device_key(device) not in map(device_key, covered):
        raise NotApplicableError(f"it covers {', '.join(covered) or 'no device'}, not a {device}")


@shared
def _with_device_as_propulsor(model: ModelConfiguration) -> ModelConfiguration:
    """Method A's view: the bare hull, driven by propeller and device as one unit."""
    unit, test = model.configuration.unit_open_water, model.propulsion
    measured = isinstance(test, PropulsionTest) and test.device_thrust_n is not None
    wanted = {
        ("a unit_open_water test", "an open-water test of propeller and device together"): unit
        is not None,
        (
            "a device_thrust column in the propulsion test",
            "the device's own force in the propulsion test",
        ): measured,
        ("a baseline without the device", "a baseline without the device"): model.baseline
        is not None,
    }
    if unit is None or model.baseline is None or not measured:
        missing = [name for name, present in wanted.items() if not present]
        raise NotApplicableError(
            f"it needs {' and '.join(x for x, _ in missing)}",
            for_client=f"it needs {' and '.join(x for _, x in missing)}",
        )
    propulsor = model.propulsor._replace(test=unit, low=None, series=())
    return attrs.evolve(
        model,
        hull=model.baseline.hull,
        propulsor=propulsor,
        as_propulsor=True,
    )
