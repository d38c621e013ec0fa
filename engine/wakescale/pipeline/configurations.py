"""A configuration with everything filled in from its baseline and its case."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import attrs

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError
from wakescale.physics.constants import KNOT
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline.sharing import shared
from wakescale.plugin import BlockageInput, WakeMethod
from wakescale.records.campaign import Setup
from wakescale.records.case import Case, Configuration
from wakescale.records.equipment import Tank
from wakescale.records.measurements import (
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)
from wakescale.records.particulars import Propeller, Ship, plugin_particulars
from wakescale.records.settings import Settings, plugin_settings
from wakescale.registry.entries import Extrapolation
from wakescale.registry.guard import Installed, check_covered

MOST_CONFIGURATIONS = 100  # in one run. A chain of this length stays within Python's recursion


@attrs.frozen(eq=False, slots=False)
class CaseExtras:
    """What the case says beside ship and tests."""

    extra: Mapping[str, Any]
    tank: Tank
    folder: Path | None  # of the case file


@attrs.frozen(eq=False, slots=False)
class HullTests:
    """What the resistance stage reads."""

    setup: Setup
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
    def name(self) -> str:
        return self.setup.name

    @property
    def tests(self) -> tuple[ResistanceTest, ...]:
        return (self.test, *(self.appendages or ()))

    @property
    def same_hull(self) -> "HullTests | None":
        """The baseline, if it has the same hull and draught. This hull then follows its curves."""
        return None if self.setup.family == self.name else self.baseline

    def owner(self, test: ResistanceTest) -> "HullTests":
        """The hull with which a test was made: this one, or the baseline that it inherits from."""
        base = self.baseline
        return base.owner(test) if base and test in (*base.tests, base.prohaska[1]) else self

    def key(self, test: ResistanceTest) -> tuple[str, str]:
        """The configuration and the table that hold a test."""
        owner = self.owner(test)
        return owner.name, "resistance" if test is owner.test else "resistance_unappended"

    @property
    def bare(self) -> "HullTests | None":
        """The hull for wake scaling, if it was tested."""
        state, hull = self.setup.fitting.bare, self
        if state is None or state.fitted:
            return None
        while hull.name != state.tested and hull.baseline:
            hull = hull.baseline
        return hull

    def inputs(self, settings: Settings) -> dict[str, Any]:
        """What the input of every step with a speed has, apart from that speed."""
        described = {"configuration": self.name, "device": self.setup.fitting.scaled_as}
        return case_inputs(self.ship, self.propeller, self.extras, settings) | described


def case_inputs(
    ship: Ship, propeller: Propeller | None, extras: CaseExtras, settings: Settings
) -> dict[str, Any]:
    """What every plugin input has."""
    given = plugin_particulars(ship, propeller) | plugin_settings(settings)
    return given | {"extra": extras.extra, "_folder": extras.folder}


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

    For the retest of a configuration without a baseline, `baseline` is the original. `fitted_as`
    is given only where a state of the model is carried over from that other loading.
    """

    setup: Setup
    baseline: "ModelConfiguration | None"
    fitted_as: "ModelConfiguration | None"
    hull: HullTests
    propulsor: PropellerTests
    configuration: Configuration
    propulsion: PropulsionTest | ReducedPropulsion
    unit_open_water: OpenWater | None
    as_propulsor: bool = False
    is_side_test: bool = False  # `propulsion` is a load variation or an overload test
    blockage: "BlockageGain | None" = None  # where the speeds have been corrected

    @property
    def name(self) -> str:
        return self.setup.name

    @property
    def device(self) -> str | None:
        """The word that the wake methods see."""
        return self.setup.fitting.scaled_as

    @property
    def ship(self) -> Ship:
        return self.hull.ship

    @property
    def borrows_factors(self) -> bool:
        """Whether it has no self-propulsion test, and takes w, t and η_R from its baseline."""
        return self.setup.borrows_factors and not self.is_side_test

    @property
    def bare(self) -> "ModelConfiguration | None":
        """The hull for wake scaling, if it was tested."""
        state = self.setup.fitting.bare
        return resting_on(self)[state.tested] if state and not state.fitted else None

    @property
    def key(self) -> tuple[str, str]:
        """The configuration and the table of the propulsion test, as this view reduces it."""
        return self.name, "unit propulsion" if self.as_propulsor else "propulsion"

    @property
    def model_diameter(self) -> float:
        return self.propulsor.propeller.diameter_m / self.ship.scale

    def inputs(self, settings: Settings) -> dict[str, Any]:
        """As for a hull. With the device as propulsor, `hull` is the bare hull's."""
        given = case_inputs(self.ship, self.propulsor.propeller, self.propulsor.extras, settings)
        return given | {"configuration": self.name, "device": self.device}

    def with_side_test(self, test: PropulsionTest) -> "ModelConfiguration":
        """With runs at one speed in place of its own. They do not follow the baseline's curve."""
        return attrs.evolve(self, propulsion=test, is_side_test=True)

    def model_speed(self, ship_knots: Array) -> Array:
        return ship_knots * KNOT / speed_ratio(self.ship.scale)

    def ship_knots(self, model_speed: Array) -> Array:
        return model_speed * speed_ratio(self.ship.scale) / KNOT

    def speed_of(self, other: "ModelConfiguration", model_speed: Array) -> Array:
        """The model speeds of another configuration for the same ship speeds."""
        return model_speed * (speed_ratio(self.ship.scale) / speed_ratio(other.ship.scale))

    def baseline_speed(self, model_speed: Array) -> Array:
        return self.speed_of(self.baseline or self, model_speed)


_Linked = TypeVar("_Linked")


def resting_on(last: _Linked) -> dict[str, _Linked]:
    """A configuration or its factors, and then those that it rests on, by name."""
    found: dict[str, Any] = {}
    waiting: list[Any] = [last]
    while waiting:
        item = waiting.pop()
        if item is not None and item.name not in found:
            found[item.name] = item
            waiting += [item.fitted_as, item.baseline]
    return found


def each_model(
    change_hull: Callable[[HullTests], HullTests],
    change: Callable[[ModelConfiguration], ModelConfiguration] = lambda model: model,
) -> Callable[[ModelConfiguration], ModelConfiguration]:
    """A function that makes the changes in a configuration, and in all that it rests on."""
    changed_hull = each_hull(change_hull)

    @cache
    def changed(model: ModelConfiguration) -> ModelConfiguration:
        return attrs.evolve(
            change(model),
            hull=changed_hull(model.hull),
            baseline=model.baseline and changed(model.baseline),
            fitted_as=model.fitted_as and changed(model.fitted_as),
        )

    return changed


def resolve(case: Case) -> dict[str, ModelConfiguration]:
    """The configurations whose tests lead to a delivered power, by name."""
    hulls = resolve_hulls(case)
    owners: dict[str | None, Case | Configuration] = {None: case}
    owners.update(case.configurations.items())
    models: dict[str | None, ModelConfiguration] = {}
    for setup in (setup for setup in case._campaign if setup.has_power):
        own, hull = case.configurations[setup.name], hulls[setup.name]
        baseline = models.get(setup.baseline or setup.parent)
        open_water, curves = (
            owners[setup.owners.open_water].open_water,
            owners[setup.owners.other_curves],
        )
        propulsion = own.propulsion or (baseline.propulsion if baseline else None)
        assert hull.propeller is not None  # the case has checked these three
        assert open_water is not None
        assert propulsion is not None
        unit = setup.owners.unit_open_water
        models[setup.name] = ModelConfiguration(
            setup=setup,
            baseline=baseline,
            fitted_as=models.get(setup.fitted_as) if _is_carried(setup) else None,
            hull=hull,
            propulsor=PropellerTests(
                hull.propeller,
                hull.ship,
                open_water,
                curves.open_water_low,
                curves.open_water_series,
                hull.extras,
            ),
            configuration=own,
            propulsion=propulsion,
            unit_open_water=case.configurations[unit].unit_open_water if unit else None,
        )
    return {name: models[name] for name in case.configurations if name in models}


def _is_carried(setup: Setup) -> bool:
    return any(state.tested == setup.name for state in setup.fitting.carried)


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


@shared
def resolve_hulls(case: Case) -> dict[str, HullTests]:
    """What the resistance stage reads of every configuration, by name."""
    if len(case.configurations) > MOST_CONFIGURATIONS:
        raise InputError(
            f"{len(case.configurations):,} configurations are too many for one run, which takes "
            f"at most {MOST_CONFIGURATIONS}",
            "Choose some of them with --configuration NAME, or divide the case.",
            file=case.file,
            place="configurations",
        )
    folder = case.files[0].path.parent if case.files else None
    hulls: dict[str | None, HullTests] = {}
    extras: dict[int, CaseExtras] = {}  # one record for all that inherit the same values
    for setup in case._campaign:
        own, above = case.configurations[setup.name], hulls.get(setup.parent)
        test = case.configurations[setup.owners.resistance].resistance
        assert test is not None  # it is the owner of that test
        appendages = above.appendages if above else None
        if own.resistance_unappended:
            appendages = (test, own.resistance_unappended)
        prohaska = (setup.ship, own.resistance_unappended or test)
        hulls[setup.name] = HullTests(
            setup=setup,
            ship=setup.ship,
            test=test,
            appendages=appendages,
            prohaska=above.prohaska if above and not own.own_form_factor else prohaska,
            propeller=setup.propeller,
            extras=extras.setdefault(id(setup.extra), CaseExtras(setup.extra, case.tank, folder)),
            baseline=hulls.get(setup.baseline or setup.parent),
            as_run=(test, own.propulsion),
        )
    return {name: hulls[name] for name in case.configurations}


def with_chosen_curves(
    model: ModelConfiguration, extrapolation: Extrapolation
) -> ModelConfiguration:
    """Without the further open-water curves, if the propulsion analysis does not read them."""
    if extrapolation["propulsion_analysis"].declaration.curves == "matched":
        return model
    return _with_one_curve(model)


@shared
def _with_one_curve(model: ModelConfiguration) -> ModelConfiguration:
    if not any(
        other.propulsor.low or other.propulsor.series for other in resting_on(model).values()
    ):
        return model
    return attrs.evolve(
        model,
        propulsor=model.propulsor._replace(low=None, series=()),
        baseline=model.baseline and _with_one_curve(model.baseline),
        fitted_as=model.fitted_as and _with_one_curve(model.fitted_as),
    )


def as_seen_by(model: ModelConfiguration, method: Installed[WakeMethod]) -> ModelConfiguration:
    """The configuration as a wake method sees it. A method that lacks a device is skipped."""
    for stage in reversed(model.setup.fitting.stages):
        check_covered(method.declaration, stage.device)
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
    unit, test, bare = model.unit_open_water, model.propulsion, model.bare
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
            f"it needs {' and '.join(words for words, _ in missing)}",
            for_client=f"it needs {' and '.join(words for _, words in missing)}",
        )
    propulsor = model.propulsor._replace(test=unit, low=None, series=())
    return attrs.evolve(
        model,
        baseline=_with_device_as_propulsor(base)
        if (base := model.baseline) and base.device
        else base,
        fitted_as=None,
        hull=bare.hull,
        propulsor=propulsor,
        as_propulsor=True,
    )
