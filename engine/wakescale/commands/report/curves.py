"""Which results a plot over speed shows together: the methods, or with a primary the designs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import name
from wakescale.commands.report.powering import as_built_results
from wakescale.output.plotting import REFERENCE, Plot, label, line_styles
from wakescale.output.safe_matplotlib import Axes
from wakescale.output.side_by_side import by_configuration, named
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result, label_of

Style = Mapping[str, Any]
Styles = Mapping[str, Style]
Placed = Iterator[tuple[Figures, Plot]]
HEIGHT = 2.4  # inches, without the legend
BASELINE: Style = {**REFERENCE, "marker": ".", "markersize": 4}
_EXTENDED = "beyond the tested speeds"


class Curve(NamedTuple):
    name: str
    result: Result
    style: Style


class Curves(NamedTuple):
    configuration: str  # names the plots, and gives them their place in the report
    subject: str
    baseline: Curve | None
    own: Sequence[Curve]

    @property
    def every(self) -> list[Curve]:
        return [*filter(None, [self.baseline]), *self.own]


def configuration_styles(contents: ReportContents) -> Styles:
    """The first configuration of each hull is black, and the others have colours."""
    families = contents.families
    firsts = zip(families, cycle("d*pH"))
    return {
        **line_styles(x for _, *others in families.values() for x in others),
        **{first: {**BASELINE, "marker": marker, "markersize": 3.5} for first, marker in firsts},
    }


def groups(contents: ReportContents, styles: Styles) -> Iterator[Curves]:
    tested = {
        configuration: own
        for configuration, results in by_configuration(contents.tested).items()
        if (own := [x for x in results if x.size])
    }
    if contents.by_design:
        looks = configuration_styles(contents)
        for first, family in contents.families.items():
            if own_curves := [
                Curve(contents.campaign.label(x), tested[x][0], looks[x])
                for x in family
                if x in tested
            ]:
                subject = contents.subject(family) if family[1:] else name(contents, first)
                yield Curves(first, subject, None, own_curves)
        return
    baselines = {results[0].baseline for results in tested.values()}
    for configuration, results in tested.items():
        methods, base = named(results), tested.get(results[0].baseline or "")
        if configuration in baselines and not results[0].baseline and len(methods) == 1:
            continue  # a baseline on which the methods agree is drawn with its devices
        curves = [Curve(title, x, styles[x.method]) for title, x in methods.items()]
        reference = (
            Curve(_baseline_name(base), base[0], {**BASELINE, "zorder": 3}) if base else None
        )
        yield Curves(configuration, name(contents, configuration), reference, curves)


def as_built_curves(contents: ReportContents) -> Curves | None:
    """The ship as built, with a curve for each loading."""
    results = as_built_results(contents, contents.tested)
    looks = line_styles(str(result.configuration) for result in results)
    own = [Curve(contents.loading(x), y, looks[x]) for x, y in zip(looks, results, strict=True)]
    subject = "The ship as built" + ("" if contents.primary else f", by {contents.main_method}")
    return Curves("by-loading", subject, None, own) if own else None


def _baseline_name(results: list[Result]) -> str:
    first = results[0]
    return label_of(first) + (f", {first.method}" if len(named(results)) > 1 else "")


def draw(axes: Axes, curve: Curve, across: str, up: str, **changes: Any) -> None:
    """A result's curve. A grey disc lies behind each of its extended points."""
    result = curve.result
    style = {"markevery": max(result.size // 12, 1), **curve.style, **changes}
    axes.plot(result[across], result[up], label=label(curve.name), **style)
    if "extended" in result.columns and (extended := result["extended"].astype(bool)).any():
        mark_extended(axes, result[across][extended], result[up][extended])


def mark_extended(axes: Axes, across: Any, up: Any) -> None:
    is_named = any(line.get_label() == _EXTENDED for line in axes.lines)
    style: Any = {"color": "0.8", "markersize": 10, "markeredgewidth": 0, "zorder": 1.5}
    axes.plot(across, up, "o", label="" if is_named else _EXTENDED, **style)


def axis_name(key: str) -> str:
    quantity = QUANTITIES[key]
    return " ".join(filter(None, [quantity.label, quantity.symbol, f"[{quantity.unit or '-'}]"]))
