"""Designs side by side: the ranking as data, and as a table with its conclusions."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from wakescale.base.arrays import span
from wakescale.base.wording import some
from wakescale.comparison.designs import DesignRanking
from wakescale.output import rounding
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.side_by_side import campaign_of, method_title, titles
from wakescale.output.study import Study
from wakescale.output.tables import (
    figures_table,
    marked,
    method_headings,
    short_headings,
    skips_and_failures,
)
from wakescale.records.campaign import Campaign
from wakescale.records.results import (
    VANISHING,
    Result,
    has_earlier_steps,
    index_at,
    label_of,
)

_FURTHER = ("speed_gain_kn", "brake_power_kw", "service_brake_power_kw")  # in the overview


def conclusions(
    ranking: DesignRanking, names: Mapping[str, str], campaign: Campaign
) -> Iterator[str]:
    """Which design is best, how certain that is, and whether the methods agree.

    `names` holds the title of each method.
    """
    method = names.get(ranking.method, ranking.method)
    if ranking.lead is None:
        yield "The designs cannot be ranked, because no method gives two of them a saving here."
        return
    best, second = (campaign.label(x.configuration) for x in ranking.designs[:2])
    lead, error = ranking.lead, ranking.lead_uncertainty
    text = f"By {method}, {best} is ahead of {second} by {lead:.2f}"
    if error is None and lead < VANISHING:
        yield f"By {method}, {best} and {second} give the same saving."
    elif error is None:
        yield f"{text} percentage points. No uncertainty can be given for this difference."
    else:
        yield f"{text} ± {error:.2f} percentage points. This is {lead_size(lead, error)}."
    pairs = ranking.same_day_tests
    if any(campaign[name].is_retest for pair in pairs for name in pair):
        tests = "; ".join(" and ".join(map(campaign.label, pair)) for pair in pairs)
        yield (
            f"These two are compared through their tests of the same day ({tests}), and not "
            "through the savings in the table."
        )
    ranked = [design for design in ranking.designs if design.rank]
    if error is not None and len(ranked) > 2:
        yield (
            f"The best of {len(ranked)} designs tends to look better than it is: by about "
            f"{_lucky_lead(len(ranked), error):.1f} percentage points, if the designs are equal."
        )
    for above, below in list(combinations(ranked, 2))[1:]:
        if below.saving_percent[ranking.method] - above.saving_percent[ranking.method] > VANISHING:
            yield (
                f"{campaign.label(below.configuration)} has a larger saving than "
                f"{campaign.label(above.configuration)}, but is ranked below it, because it lost "
                "to a rival in tests of the same day. The test days differ, so the order of "
                "designs that share no day is uncertain."
            )
            break
    if ranking.methods_agree:
        every = "Both" if len(ranking.orders) == 2 else f"All {len(ranking.orders)}"
        yield f"{every} methods that rank the designs agree on the order."
    elif ranking.other_orders:
        groups: dict[tuple[str, ...], list[str]] = {}
        for name in ranking.other_orders:
            groups.setdefault(tuple(map(campaign.label, ranking.orders[name])), []).append(
                names.get(name, name)
            )
        others = (f"By {some(x)} it is {', '.join(order)}." for order, x in groups.items())
        yield f"The methods do not agree on the order. {' '.join(others)}"


def lead_size(lead: float, error: float) -> str:
    if lead > 2 * error:
        return "more than twice the uncertainty of the difference"
    if lead > error:
        return "more than the uncertainty of the difference, but less than twice as much"
    return "within the uncertainty of the difference, so the tests do not show which is best"


def _lucky_lead(designs: int, lead_uncertainty: float) -> float:
    """The expected largest of so many normal errors, by the formula of Blom (1958)."""
    from statistics import NormalDist  # slow to import, and seldom needed

    own_error = lead_uncertainty / math.sqrt(2)  # the part that no rival shares
    return NormalDist(0, own_error).inv_cdf((designs - 0.375) / (designs + 0.25))


def ranking_table(ranking: DesignRanking, study: Study) -> Iterator[Block]:
    """The savings, with designs down and methods across, and the conclusions."""
    names, campaign = titles(study), campaign_of(study)
    methods = [x for x in names if any(x in y.saving_percent for y in ranking.designs)]
    if not methods:
        return
    columns = []
    for method in methods:
        points = [
            {
                "saving_percent": x.saving_percent.get(method),
                "saving_percent_uncertainty": x.saving_percent_uncertainty.get(method),
            }
            for x in ranking.designs
        ]
        columns.append(rounding.column(points, "saving_percent"))
    labels = [
        marked(campaign.label(x.configuration), {"extended": x.extended}) for x in ranking.designs
    ]
    yield Heading(
        f"Designs against {campaign.label(ranking.baseline)} at {_place(ranking)}: saving in %"
    )
    yield Table(
        ["design", *method_headings([names[x] for x in methods])],
        [list(row) for row in zip(labels, *columns, strict=True)],
    )
    yield from map(Text, conclusions(ranking, names, campaign))
    for design in (design for design in ranking.designs if design.rank is None):
        name = campaign.label(design.configuration)
        if not design.saving_percent:
            tested = span(np.array(design.tested_speed_kn), ".2f")
            word = "from" if " to " in tested else "at"
            yield Text(
                f"{name} has no saving here. It was tested {word} {tested} kn; "
                'device_speeds = "baseline" extends a short test.'
            )
        elif ranking.lead is not None:
            yield Text(f"{name} is not ranked: {names[ranking.method]} gives it no saving.")


def overview(
    rankings: Sequence[DesignRanking], results: Mapping[str, Sequence[Result]]
) -> Iterator[Block]:
    """A hull and its designs by the ranking's method, in place of a table for each."""
    first = rankings[0]
    key = "speed_kn" if first.speed_kn else "delivered_power_kw"
    places = [x.speed_kn or x.delivered_power_kw or 0.0 for x in rankings]
    subject = f"{label_of(results[first.baseline][0])} and its designs"
    yield from by_one_method(results, first.method, key, places, subject)
    yield from engines_by_one_method(results, first.method)
    yield from reasons_by_configuration(results.values())


def by_one_method(
    results: Mapping[str, Sequence[Result]],
    method: str | None,
    key: str,
    places: Sequence[float],
    subject: str,
) -> Iterator[Block]:
    """A row for each configuration. At one place, each has its own point that lies nearest."""
    own = [x for group in results.values() for x in group if x.method == method]
    for at in places:
        points = {}
        for result in (x for x in own if x.size):
            if len(places) == 1 or index_at(result, key, at) is not None:
                points[label_of(result)] = result.points[np.abs(result[key] - at).argmin()]
        if points:
            keys = ["speed_kn", "w_ship", "rpm", "delivered_power_kw"]
            if any("rpm" not in point for point in points.values()):
                keys.append("effective_power_kw")
            if any(map(has_earlier_steps, own)):
                keys += ["saving_percent", "total_saving_percent"]
                keys.remove("w_ship")
            else:
                keys += [x for x in _FURTHER if any(y.get(x) is not None for y in points.values())]
            if key != "speed_kn":
                keys = [x for x in keys if not x.endswith("power_kw")]
            cells = rounding.cells(list(points.values()), keys)
            yield Heading(f"{subject}, by {method_title(own[0])}")
            yield Table(
                ["configuration", *short_headings(keys)],
                [[marked(*x), *row] for x, row in zip(points.items(), cells, strict=True)],
            )


def engines_by_one_method(
    results: Mapping[str, Sequence[Result]], method: str | None
) -> Iterator[Block]:
    own = [x for group in results.values() for x in group if x.method == method]
    engines = {label_of(x): x.details["engine"] for x in own if "engine" in x.details}
    return figures_table("configuration", engines)


def reasons_by_configuration(groups: Iterable[Sequence[Result]]) -> Iterator[Text]:
    """Skips and failures, with the configurations that share each reason."""
    reasons: dict[Text, list[str]] = {}
    for group in groups:
        for reason in skips_and_failures(group):
            reasons.setdefault(reason, []).append(label_of(group[0]))
    for reason, names in reasons.items():
        yield Text(f"{some(names)}: {reason.text}")


def _place(ranking: DesignRanking) -> str:
    if ranking.speed_kn is None:
        return f"{ranking.delivered_power_kw:,.0f} kW"
    return f"{ranking.speed_kn:.2f} kn"
