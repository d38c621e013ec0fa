"""A case that points at the tests found in a tank's files, with its particulars left unfilled."""

import os
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import attrs

from wakescale.commands.new_case.inventory import FoundTest, Inventory
from wakescale.commands.new_case.sorting import Group, sort_tests
from wakescale.output.blocks import printable
from wakescale.readers.missing import MEANINGS
from wakescale.readers.tables.advice import toml_lines, toml_value
from wakescale.readers.tables.titles import is_full_scale
from wakescale.records.links import BARE, DESIGN

_ANALYSIS = """\
[analysis]
fairing = "smooth"        # smooth curves through the runs; "none" takes each run as it is
# reproducibility_percent = 0.3   # of the gauges between test days; 0.3 is assumed if left out
# device_speeds = "baseline"      # also gives results at speeds where a device was not tested
"""
_DAYS = """\
# A configuration may also give:
#   title = "Duct B"          its name in tables and reports
#   test_day = 2025-03-14     and for a repeated test, the original: retest_of = "bare"
#   baseline = "NAME"         the step before it, whose devices are still fitted
#   as_built = true           the ship that will be built; once for each loading
"""
_LOADINGS = ("ballast", "design", "scantling")  # the words that are written as `loading`
_HEAD = """\
# A wakescale case that points at your own files. Before it runs:
#  - give each line marked FILL IN its value, and remove the # at its start;
#  - read each CHECK, where the files left something open.
# `wakescale new-case` without --from writes a case that shows the optional keys.
format = 1
name = {name}
# notes = "Say what is measured and what is assumed: the report prints it."
"""


@attrs.define
class Draft:
    """`text` is the case, and `summary` says in a few lines what the case holds."""

    _folder: Path
    summary: list[str] = attrs.Factory(list)
    text: str = ""

    @classmethod
    def of(cls, folder: Path, inventory: Inventory) -> "Draft":
        self = cls(folder.resolve())
        curves, groups, unused, fins = sort_tests(inventory.tests)
        has_propeller = curves is not None or any(x.propulsion for x in groups)
        lines = [_HEAD.format(name=toml_value(printable(self._folder.name)))]
        for section in ("ship", "propeller") if has_propeller else ("ship",):
            keys = [key for key in MEANINGS if key.startswith(section)]
            lines += [f"[{section}]", *(_blank(x.split(".")[1], MEANINGS[x]) for x in keys), ""]
        if has_propeller:
            has_others = sum(test.kind == "open_water" for test in inventory.tests) > 1
            chosen = ["this is the likeliest of the open-water tests"] if has_others else []
            lines += self._table("open_water", curves, chosen)
        else:
            self.summary.append("resistance tests only: the results will end at effective power")
        lines += [_DAYS] if len(groups) > 1 else []
        for group in groups:
            lines += self._configuration(group, groups, has_propeller)
        for own in fins:
            key = f"configurations.{own.name}"
            lines += [f"[{key}]", _from_titles(f'baseline = "{own.baseline}"'), ""]
            lines += self._table(f"{key}.open_water", own.open_water, [])
        lines += [_ANALYSIS, *self._left_out(unused, inventory.left_out)]
        self.text = "\n".join(lines).rstrip() + "\n"
        return self

    def _configuration(
        self, group: Group, groups: Sequence[Group], has_propeller: bool
    ) -> Iterator[str]:
        key, is_bare = f"configurations.{group.name}", group.name == BARE
        lines = [*_title(group), *_day(group), *_loading(group, groups)]
        lines += [] if is_bare else _description(group, groups)
        if group.open_water:
            lines.append(_blank("propeller", "its own, as { diameter_m = ..., blades = ..., ... }"))
        if lines:
            yield from (f"[{key}]", *lines, "")
        is_guess = is_bare and not group.is_bare and len(groups) > 1
        checks = ["this test is taken for the hull without a device"] if is_guess else []
        towed, driven = (x.test if x else None for x in (group.resistance, group.propulsion))
        if towed or _baseline(group, groups) is None:
            pair = ["this test is taken to go with the propulsion test below"]
            checks_of_pair = [] if group.is_pair_certain else pair
            yield from self._table(f"{key}.resistance", towed, checks + checks_of_pair)
        is_baseline = any(x.propulsion and _baseline(x, groups) is group for x in groups)
        awaits_any = is_bare and has_propeller and not any(x.propulsion for x in groups)
        if driven or is_baseline or awaits_any:
            yield from self._table(f"{key}.propulsion", driven, checks)
        if group.open_water:
            check = "this open-water test is taken to go with the propulsion test above"
            yield from self._table(f"{key}.open_water", group.open_water.test, [check])

    def _table(self, key: str, test: FoundTest | None, checks: list[str]) -> Iterator[str]:
        yield f"[{key}]"
        if test is None:
            self.summary.append(f"{key}: not found")
            yield _blank("file", "no such test was found; or paste it as `data`")
        else:
            checks = [*checks, *test.checks, *_assumptions(test)]
            runs = f" ({test.runs} run{'s' if test.runs > 1 else ''})" if test.runs else ""
            advice = "; see CHECK" if test.runs else f"; CHECK: {test.checks[0]}"
            self.summary.append(f"{key}: {test.place}{runs}{advice if checks else ''}")
            for check in checks:
                yield from _comment(f"CHECK: {check}.")
            yield from self._pointer(test)
        yield from _conditions(key.endswith("open_water"), test)
        yield ""

    def _pointer(self, test: FoundTest) -> list[str]:
        path = test.path.parent.resolve() / test.path.name
        try:
            path = Path(os.path.relpath(path, self._folder))
        except ValueError:  # on another drive
            path = path.absolute()
        return toml_lines({"file": path.as_posix(), **test.keys})

    def _left_out(self, tests: list[tuple[FoundTest, str]], others: list[str]) -> Iterator[str]:
        for test, reason in tests:
            text = f"the {test.kind.replace('_', '-')} test in {test.place}: {reason}"
            self.summary.append(f"not used: {text}")
            yield from _comment(f"CHECK: not used: {text}.")
            stated = (x for x in _conditions(test.kind == "open_water", test) if x[0] != "#")
            yield from (f"#   {line}" for line in (*self._pointer(test), *stated))
        for reason in others:
            self.summary.append(f"not used: {reason}")
            yield from _comment(f"Not used: {reason}.")


def _blank(key: str, meaning: str) -> str:
    return f"# {key} =".ljust(26) + f"# FILL IN: {printable(meaning)}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), 100, initial_indent="# ", subsequent_indent="#   ")


def _conditions(is_open_water: bool, test: FoundTest | None) -> Iterator[str]:
    """The blanks for what a test needs beside its table."""
    has = {*test.quantities, *test.keys} if test else set()
    has_rate, has_readings = bool(has & {"rate", "rate_rps"}), "j" not in has and test is not None
    if is_open_water and not has_rate:
        if has_readings:
            yield _blank("rate_rps", "the test's rate of revolution, in 1/s")
        else:
            yield _stated("reynolds", test) or _blank("reynolds", MEANINGS["open_water.reynolds"])
    if not has & {"temperature", "temperature_c"} and (
        not is_open_water or has_rate or has_readings
    ):
        yield _stated("temperature_c", test) or _blank("temperature_c", "of the tank's water")


def _stated(key: str, test: FoundTest | None) -> str:
    """The line for a value that stands above the table, or "" if none does."""
    if test is None or key not in test.stated:
        return ""
    value, place = test.stated[key]
    written = toml_value(value) if isinstance(value, str) else f"{value:.10g}"
    where = f'sheet "{test.sheet}"' if test.sheet else test.path.name
    return f"{key} = {written}".ljust(25) + f" # CHECK: from {place} of {printable(where)}"


def _day(group: Group) -> Iterator[str]:
    """The day of the self-propulsion test, whose gauges matter most."""
    tests = [member.test for member in group.members if "test_day" in member.test.stated]
    if tests:
        yield _stated("test_day", tests[0])
        if len({test.stated["test_day"].value for test in tests}) > 1:
            yield "# CHECK: the resistance test has another date."


def _title(group: Group) -> Iterator[str]:
    """A name has only the letters a to z, so a label in another script becomes the title."""
    for label in [x.test.label for x in group.members if not x.test.label.isascii()][:1]:
        yield f"title = {toml_value(label)}"


def _assumptions(test: FoundTest) -> Iterator[str]:
    if "froude" in test.quantities and not {"speed", "ship_speed"} & test.quantities:
        yield "the Froude number is taken to be on length_m"
    if not test.has_model_forces and any(map(is_full_scale, (test.sheet, *test.lines))):
        yield "a title speaks of the ship, and the values are taken to be the model's"


def _label(group: Group, groups: Sequence[Group]) -> str:
    """The loading that its titles name, or else that of the bare hull."""
    return next((x.loading for x in (group, groups[0]) if x.loading in _LOADINGS), DESIGN)


def _loading(group: Group, groups: Sequence[Group]) -> Iterator[str]:
    label, usual = _label(group, groups), _label(groups[0], groups)
    if group.loading in _LOADINGS:
        yield _from_titles(f'loading = "{label}"')
    elif usual != DESIGN and any(_label(other, groups) != usual for other in groups):
        yield f'loading = "{label}"'.ljust(25) + " # CHECK: its titles name no loading"
    if label != usual and _baseline(group, groups) is None:
        yield _blank("wetted_surface_m2", "at this loading; add length_m and form_factor too")


def _from_titles(line: str) -> str:
    return f"{line.ljust(25)} # CHECK: from the names and titles in the files"


def _baseline(group: Group, groups: Sequence[Group]) -> Group | None:
    """The hull that a device is compared with: at its loading, and with a part of its name."""
    if group.device is None:
        return None
    label = _label(group, groups)
    hulls = [x for x in groups if x.device is None and _label(x, groups) == label]
    for hull in (x for x in hulls if x.name != BARE):
        has_its_name = hull.words and set(hull.words) <= set(group.words)
        if has_its_name or (hull.loading and hull.loading == group.loading != groups[0].loading):
            return hull
    return hulls[0] if hulls else None


def _same_device(group: Group, groups: Sequence[Group]) -> Group | None:
    """For another propeller behind a device: that device's test with the case's propeller."""
    same = (x for x in groups if x.device == group.device and x.open_water is None and x.words)
    return next((x for x in same if set(x.words) < set(group.words)), None)


def _description(group: Group, groups: Sequence[Group]) -> Iterator[str]:
    """What a configuration is, as far as its titles tell."""
    is_at_other_loading = _label(group, groups) != _label(groups[0], groups)
    if group.device is None:
        yield "# device =".ljust(26) + '# CHECK: "PSS" stator, "PSD" duct, "WED" or another word'
        if is_at_other_loading:
            yield '# CHECK: if devices were fitted, name the same model as in fitted_as = "NAME".'
            return
        yield "# CHECK: at another draught, give its loading, wetted_surface_m2 and length_m here."
        yield f'# CHECK: if these tests repeat those of the bare hull, add retest_of = "{BARE}".'
        return
    if group.open_water and (before := _same_device(group, groups)):
        yield _from_titles(f'baseline = "{before.name}"')
        return
    yield _from_titles(f"device = {toml_value(group.device or group.words[0])}")
    baseline = _baseline(group, groups)
    if baseline is None:
        yield "# CHECK: no hull without a device was found at this loading, so there is no saving."
        yield '#   Replace `device` by fitted_as = "NAME", with the same model at another loading.'
    elif baseline.name != BARE:
        yield _from_titles(f'baseline = "{baseline.name}"')
    elif group.loading not in (None, baseline.loading, *_LOADINGS):
        yield "# CHECK: the bare hull must be tested at the same draught."
    if group.resistance is None and baseline:
        yield "# CHECK: no resistance test was found; a device then takes its baseline's."
    if group.propulsion is None and any(x.propulsion for x in groups):
        yield "# CHECK: no propulsion test was found, so its results end at effective power."
