"""A configuration with everything filled in from its baseline and its case."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from wakescale.base.arrays import Array
from wakescale.base.errors import NotApplicableError
from wakescale.physics.constants import KNOT
from wakescale.physics.resistance import speed_ratio
from wakescale.plugin.wake import PARTICULARS
from wakescale.records.case import Case, Configuration, Propeller, Ship
from wakescale.records.measurements import (
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)


class HullTests(NamedTuple):
    """What the resistance stage reads."""

    ship: Ship
    test: ResistanceTest
    appendages: tuple[ResistanceTest, ResistanceTest] | None  # on and off
    prohaska: tuple[Ship, ResistanceTest]  # what k is fitted to, where it is fitted


class PropellerTests(NamedTuple):
    """What the open-water stage reads."""

    propeller: Propeller
    scale: float
    test: OpenWater
    low: OpenWater | None


class ModelConfiguration(NamedTuple):
    name: str
    device: str | None
    baseline: "ModelConfiguration | None"
    hull: HullTests
    screw: PropellerTests
    configuration: Configuration
    propulsion: PropulsionTest | ReducedPropulsion
    as_propulsor: bool = False

    @property
    def ship(self) -> Ship:
        return self.hull.ship

    @property
    def model_diameter(self) -> float:
        return self.screw.propeller.diameter_m / self.ship.scale

    def model_speed(self, ship_knots: Array) -> Array:
        return ship_knots * KNOT / speed_ratio(self.ship.scale)

    def ship_knots(self, model_speed: Array) -> Array:
        return model_speed * speed_ratio(self.ship.scale) / KNOT

    def particulars(self, extra: Mapping[str, Any]) -> dict[str, Any]:
        """The ship's particulars as plugins receive them."""
        names = ("length_m", "wetted_surface_m2", *PARTICULARS)
        return {name: getattr(self.ship, name) for name in names} | {"extra": extra}


def resolve(case: Case, name: str) -> ModelConfiguration:
    own = case.configurations[name]
    baseline_name = case.baseline(name)
    base = None if baseline_name is None else resolve(case, baseline_name)
    ship = own.ship or (base.ship if base else case.ship)

    test = own.resistance or (base.hull.test if base else None)
    assert test is not None  # the case has checked this
    appendages = base.hull.appendages if base else None
    if own.resistance_unappended:
        appendages = (test, own.resistance_unappended)
    prohaska = (ship, own.resistance_unappended or test)
    if base and not own.own_form_factor:
        prohaska = base.hull.prohaska

    above = (
        base.screw
        if base
        else PropellerTests(case.propeller, 0, case.open_water, case.open_water_low)
    )
    screw = PropellerTests(
        own.propeller or above.propeller,
        ship.scale,
        own.open_water or above.test,
        own.open_water_low or (None if own.open_water else above.low),
    )
    hull = HullTests(ship, test, appendages, prohaska)
    return ModelConfiguration(name, own.device, base, hull, screw, own, own.propulsion)


def with_device_as_propulsor(model: ModelConfiguration) -> ModelConfiguration:
    """Method A's view: the bare hull, driven by propeller and device as one unit."""
    unit, test = model.configuration.unit_open_water, model.propulsion
    measured = isinstance(test, PropulsionTest) and test.device_thrust_n is not None
    wanted = {
        "a unit_open_water test": unit is not None,
        "a device_thrust column in the propulsion test": measured,
        "a baseline without the device": model.baseline is not None,
    }
    if unit is None or model.baseline is None or not measured:
        missing = [name for name, present in wanted.items() if not present]
        raise NotApplicableError(f"it needs {' and '.join(missing)}")
    screw = model.screw._replace(test=unit, low=None)
    return model._replace(hull=model.baseline.hull, screw=screw, as_propulsor=True)
