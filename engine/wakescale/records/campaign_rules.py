"""Building the campaign of a case: what each configuration inherits, and what cannot be meant."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import attrs

from wakescale.base.devices import device_key
from wakescale.base.errors import InputError, MissingKeyError, located
from wakescale.base.frozen import frozen_mapping
from wakescale.records import fittings
from wakescale.records.campaign import Campaign, Leg, Owners, Setup
from wakescale.records.configuration import Configuration
from wakescale.records.fittings import NOTHING_BELOW, Fitting
from wakescale.records.links import BARE, DESIGN, Link, label_key, link_configurations
from wakescale.records.particulars import other_loading

if TYPE_CHECKING:
    from wakescale.records.case import Case

_Setups = Mapping[str | None, Setup]  # those that are built so far


def build_campaign(case: "Case") -> Campaign:
    links = link_configurations({name: own._keys for name, own in case.configurations.items()})
    _check_as_built(case.configurations, links)
    remarks = _remarks(case.configurations, links)
    setups: dict[str | None, Setup] = {}
    for name, link in links.items():
        with located(place=f"configurations.{name}"):
            setups[name] = _setup(case, name, link, remarks[name], setups)
        if case.configurations[name].propulsion and link.baseline:
            _check_baseline(name, setups[link.baseline])
    for rivals in _rivals([setups[name] for name in case.configurations], setups):
        for name in rivals:
            setups[name] = attrs.evolve(setups[name], rivals=rivals)
    return Campaign({name: setups[name] for name in links})


def _setup(case: "Case", name: str, link: Link, remarks: tuple[str, ...], setups: _Setups) -> Setup:
    own = case.configurations[name]
    parent, baseline = setups.get(link.parent), setups.get(link.baseline)
    original, model = setups.get(own.retest_of), setups.get(own.fitted_as)
    if model:
        _check_fitted_as(name, own, model)
    owners = _owners(name, own, parent, model)
    borrows_factors = bool(baseline and baseline.has_power and not own.propulsion) and bool(
        own.open_water or (baseline and model and _changes_curves_only(model, baseline, setups))
    )
    if not (own.propulsion or own.resistance or own.open_water or borrows_factors):
        raise _no_tests(model)
    device = _device_of_retest(own, original) if original else own.device
    ship = own._ship_over((setups.get(link.ship_from) or case).ship)
    fitted_as = original.fitted_as if original else own.fitted_as
    # The curves of a retest follow its baseline's, or else its original's.
    carrier = baseline or parent
    if borrows_factors and baseline:
        fitting = fittings.unchanged(name, baseline.fitting)
        devices = fittings.devices_with(fitting.devices, device)
        fitting = fitting._replace(devices=model.fitting.devices if model else devices)
    else:
        fitting = _fitting(name, own, baseline, original, setups.get(fitted_as))
    source = model or parent
    return Setup(
        name=name,
        title=own.title or name,
        remarks=remarks,
        device=device,
        last_device=device or (source.last_device if source and fitting.devices else None),
        fitting=fitting,
        ship=ship,
        propeller=own.propeller or (model or parent or case).propeller,
        extra=_extra(case, own, parent, model, setups),
        owners=owners,
        loading=link.loading,
        day=("test_day", label_key(own.test_day)) if own.test_day else ("configuration", name),
        baseline=link.baseline,
        parent=link.parent,
        ship_from=link.ship_from,
        fitted_as=fitted_as,
        original=original.original if original else name,
        chain=(name, *(parent.chain if parent else ())),
        family=carrier.family if carrier and not other_loading(ship, carrier.ship) else name,
        total=_total(name, own, baseline, original),
        has_power=bool(own.propulsion) or borrows_factors,
        borrows_factors=borrows_factors,
        as_built=own.as_built,
    )


def _fitting(
    name: str,
    own: Configuration,
    baseline: Setup | None,
    original: Setup | None,
    model: Setup | None,
) -> Fitting:
    below = baseline.fitting if baseline else NOTHING_BELOW
    if model:
        return fittings.fitted_like(name, model.name, model.fitting, below)
    if original:  # it has the same devices, and rests on its own baseline
        word = original.fitting.scaled_as
        same = fittings.with_device(name, word, below) if word else fittings.without_devices(name)
        return same._replace(devices=original.fitting.devices)
    if own.device:
        return fittings.with_device(name, own.device, below)
    if own._takes_devices_off or name == BARE:
        return fittings.without_devices(name)
    return fittings.unchanged(name, below)


def _owners(name: str, own: Configuration, parent: Setup | None, model: Setup | None) -> Owners:
    if own.resistance:
        resistance = name
    elif parent:
        resistance = parent.owners.resistance
    else:
        remedy = "Add the test. Only a configuration with a baseline may leave it out."
        raise InputError("the resistance test is missing", remedy, place="resistance")
    source = model or parent
    inherited = source.owners if source else Owners(name, None, None, None)
    # Curves at other Reynolds numbers belong to the open-water test that they stand beside.
    has_curves = own.open_water or own.open_water_low or own.open_water_series
    # The unit is the propeller with the devices, so a change of either makes it another unit.
    is_other_unit = (own.device and not own.retest_of) or own.open_water or own._takes_devices_off
    unit = None if is_other_unit else inherited.unit_open_water
    return Owners(
        resistance=resistance,
        open_water=name if own.open_water else inherited.open_water,
        other_curves=name if has_curves else inherited.other_curves,
        unit_open_water=name if own.unit_open_water else unit,
    )


def _extra(
    case: "Case", own: Configuration, parent: Setup | None, model: Setup | None, setups: _Setups
) -> Mapping[str, Any]:
    """With `fitted_as`, the values that the other configuration has beyond those of its hull."""
    inherited, added = (parent or case).extra, dict(own.extra)
    if model:
        start = setups[model.chain[-1]]
        of_hull = case.extra if start.fitting.devices else start.extra
        added = {key: x for key, x in model.extra.items() if x is not of_hull.get(key)} | added
    return frozen_mapping({**inherited, **added}) if added else inherited


def _total(
    name: str, own: Configuration, baseline: Setup | None, original: Setup | None
) -> tuple[Leg, ...]:
    """The product of the steps is one ratio of two powers, except across a retest.

    A retest and its original are the same hardware, so the step between them counts as zero.
    """
    if original and own._keys.own_baseline is None:
        return original.total
    if baseline is None:
        return ()
    if baseline.total and baseline.total[0].end == baseline.name:
        return (Leg(name, baseline.total[0].start), *baseline.total[1:])
    return (Leg(name, baseline.name), *baseline.total)


def _rivals(in_file_order: list[Setup], setups: _Setups) -> list[tuple[str, ...]]:
    """The designs that have the same baseline. A retest and its original are one baseline."""
    groups: dict[str, list[str]] = {}
    for setup in in_file_order:
        baseline = setups.get(setup.baseline)
        if baseline is None or setup.is_retest or not setup.has_power:
            continue
        changes_draught_only = not setup.device and other_loading(setup.ship, baseline.ship)
        if setup.loading == baseline.loading and not changes_draught_only:
            groups.setdefault(baseline.original, []).append(setup.name)
    return [tuple(names) for names in groups.values() if len(names) > 1]


def _remarks(
    configurations: Mapping[str, Configuration], links: Mapping[str, Link]
) -> dict[str, tuple[str, ...]]:
    """What follows each title, so that no two configurations read the same."""
    spellings = {link.loading: link.loading for link in links.values()}
    for label in sorted(filter(None, (own.loading for own in configurations.values()))):
        spellings[label_key(label)] = label
    titles = {name: own.title or name for name, own in configurations.items()}
    counts, seen, found = Counter(titles.values()), dict[tuple[str, str], str](), {}
    for name, own in configurations.items():
        title, loading = titles[name], links[name].loading
        if (other := seen.setdefault((title, loading), name)) != name:
            raise InputError(
                f'tables would show both "{other}" and "{name}" as "{title}"',
                "Give each configuration at one loading its own title.",
                place=f"configurations.{name if own.title else other}.title",
            )
        is_evident = len(spellings) == 1 or loading == DESIGN or loading in label_key(title)
        remarks = [] if is_evident and counts[title] == 1 else [spellings[loading]]
        if own.as_built and "as built" not in label_key(title.replace("-", " ")):
            remarks.append("as built")
        found[name] = tuple(remarks)
    return found


def _changes_curves_only(model: Setup, baseline: Setup, setups: _Setups) -> bool:
    """Whether the other loading's configuration is this baseline with another open-water curve."""
    fitted = next(filter(None, (setups[name].fitted_as for name in baseline.chain)), None)
    return (
        model.fitting.words == baseline.fitting.words
        and model.owners.open_water != baseline.owners.open_water
        and (fitted is None or setups[fitted].original in model.chain)
    )


def _device_of_retest(own: Configuration, original: Setup) -> str | None:
    written = own._keys.device
    allowed = {device_key(word or "none") for word in (original.device, original.fitting.scaled_as)}
    if written is not None and device_key(written) not in allowed:
        cause = f'a retest must have the same device as "{original.name}"'
        remedy = "Remove the key, or use `baseline` in place of retest_of."
        raise InputError(cause, remedy, place="device")
    return original.device


def _no_tests(model: Setup | None) -> InputError:
    remedy = "Add this test, or a resistance test, or the configuration's own open_water."
    if model:
        remedy = (
            f'Add this test. It may be left out only if "{model.name}" differs from the baseline '
            "in nothing but its open-water curve, as boss cap fins do."
        )
    return MissingKeyError("the self-propulsion test is missing", remedy, place="propulsion")


def _check_fitted_as(name: str, own: Configuration, model: Setup) -> None:
    if name == BARE and model.fitting.devices:
        remedy = "Remove the key, or rename the configuration."
        raise InputError("the bare hull has a device", remedy, place="fitted_as")
    given = {"device": own._keys.device, "propeller": own.propeller, "open_water": own.open_water}
    for key in (key for key, value in given.items() if value is not None):
        raise InputError(
            f'fitted_as already gives the devices, propeller and open-water test of "{model.name}"',
            f"Remove `{key}`. For a further change at this loading, add a configuration that has "
            "this one as its `baseline`.",
            place=key,
        )


def _check_baseline(name: str, baseline: Setup) -> None:
    if not baseline.has_power:
        cause = f'the self-propulsion test is missing, and "{name}" needs it for its saving'
        place = f"configurations.{baseline.name}.propulsion"
        raise MissingKeyError(cause, "Add the test.", place=place)


def _check_as_built(configurations: Mapping[str, Configuration], links: Mapping[str, Link]) -> None:
    first: dict[str, str] = {}
    for name in (name for name, own in configurations.items() if own.as_built):
        loading = links[name].loading
        if (other := first.setdefault(loading, name)) != name:
            raise InputError(
                f'both "{other}" and "{name}" are the ship as built at the loading {loading}',
                "Keep as_built for the last step only. If one of them is at another draught, give "
                'it a line such as loading = "ballast".',
                place=f"configurations.{name}.as_built",
            )
