"""Everything that a case still lacks, in one message."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from wakescale.base.errors import InputError
from wakescale.readers.links import read_links
from wakescale.readers.measurements import describes_water
from wakescale.readers.tables import Tables, layouts
from wakescale.readers.tables.advice import Spec
from wakescale.records.links import BARE
from wakescale.records.particulars import Propeller, Ship
from wakescale.records.steps import STEP_OF_SETTING

# What each particular is, for a user who has to look it up.
MEANINGS = {
    "ship.scale": "40 for a model at 1:40",
    "ship.length_m": "on the waterline, at full scale",
    "ship.wetted_surface_m2": "at full scale",
    "ship.form_factor": 'k, not 1+k; or "prohaska" to fit it',
    "propeller.diameter_m": "at full scale",
    "propeller.blades": "the number of blades",
    "propeller.pitch_ratio": "at 0.75R",
    "propeller.chord_m": "at 0.75R, at full scale",
    "propeller.thickness_m": "at 0.75R, at full scale",
    "open_water.reynolds": "on the chord at 0.75R; or give rate_rps and temperature_c",
}
_SCALING = STEP_OF_SETTING["propeller_scaling"]
_FOR_SCALING = f'needed unless {_SCALING.setting} = "{_SCALING.off}"'
_WATER = "the tank's water. Give temperature_c, or density_kg_m3 and viscosity_m2_s"
_LAYOUTS = {
    "resistance": layouts.RESISTANCE,
    "resistance_unappended": layouts.RESISTANCE,
    "propulsion": layouts.PROPULSION,
    "load_variation": layouts.LOAD_VARIATION,
    "overload": layouts.LOAD_VARIATION,
}


def all_missing(tables: Tables, first: InputError) -> InputError:
    """The error that lists every gap, or `first` if that is the only one."""
    gaps = list(_gaps(tables))
    if not any(key.startswith(first.place) or first.place.startswith(key) for key, _ in gaps):
        gaps.append((first.place, first.cause))
    if len(gaps) < 2:
        return first
    listed = "".join(f"\n- {key}: {meaning}" for key, meaning in gaps)
    remedy = f"Fill them in, with no # at the start of the line:{listed}"
    return InputError(f"{len(gaps)} things are missing", remedy, file=tables.document.name)


def _table(parent: Spec, key: str) -> Spec:
    value: Any = parent.get(key)
    return value if isinstance(value, Mapping) else {}


def _gaps(tables: Tables) -> Iterator[tuple[str, str]]:
    root = tables.document.root
    is_scaled = _table(root, "analysis").get(_SCALING.setting) != _SCALING.off
    required = {
        f"{section}.{field.name}"
        for section, record in (("ship", Ship), ("propeller", Propeller))
        for field in attrs.fields(record)
        if field.default is attrs.NOTHING
    }
    configurations = _table(root, "configurations")
    specs = {name: _table(configurations, name) for name in configurations or [BARE]}
    driven = [name for name, spec in specs.items() if "propulsion" in spec]
    has_propeller = driven or "propeller" in root or "open_water" in root
    for path, meaning in MEANINGS.items():
        section, key = path.split(".")
        is_needed = section == "ship" or (section == "propeller" and has_propeller)
        if is_needed and key not in _table(root, section):
            if path in required:
                yield path, meaning
            elif is_scaled:
                yield path, f"{meaning}; {_FOR_SCALING}"
    if driven or "open_water" in root:
        yield from _open_water(tables, _table(root, "open_water"), is_scaled)
    links = read_links(root)
    baselines = {links[name].baseline for name in driven}
    for name, spec in specs.items():
        has_parent = name in links and links[name].parent
        has_other_data = not {"resistance", "open_water", "fitted_as"}.isdisjoint(spec)
        needed = set() if has_parent or "open_water" in spec else {"resistance"}
        if (name in baselines or has_parent) and not (has_parent and has_other_data):
            needed.add("propulsion")
        for test in (x for x in _LAYOUTS if x in spec or x in needed):
            key = f"configurations.{name}.{test}"
            yield from _test(tables, key, _table(spec, test), _LAYOUTS[test])


def _quantities(tables: Tables, key: str, spec: Spec, layout: layouts.Layout) -> set[str]:
    try:
        return set(tables.read(key, spec, layout).values)
    except InputError:
        return set()  # the table's own error is shown once the case is filled in


def _test(
    tables: Tables, key: str, spec: Spec, layout: layouts.Layout
) -> Iterator[tuple[str, str]]:
    if not {"data", "file"} & set(spec):
        yield key, f"{layout.title}, pasted as `data` or named as a `file`"
    if not describes_water(spec) and "temperature" not in _quantities(tables, key, spec, layout):
        yield f"{key}.temperature_c", _WATER


def _open_water(tables: Tables, spec: Spec, is_scaled: bool) -> Iterator[tuple[str, str]]:
    layout = layouts.OPEN_WATER_AT_ONE_RATE
    found = _quantities(tables, "open_water", spec, layout)
    has_rate, has_readings = "rate" in found or "rate_rps" in spec, "thrust" in found
    if has_readings or (has_rate and "reynolds" not in spec and is_scaled):
        yield from _test(tables, "open_water", spec, layout)
    elif not {"data", "file"} & set(spec):
        yield "open_water", f"{layout.title}, pasted as `data` or named as a `file`"
    if has_readings and not has_rate:
        yield "open_water.rate_rps", "the test's rate of revolution, in 1/s"
    elif is_scaled and not has_rate and "reynolds" not in spec:
        yield "open_water.reynolds", f"{MEANINGS['open_water.reynolds']}; {_FOR_SCALING}"
