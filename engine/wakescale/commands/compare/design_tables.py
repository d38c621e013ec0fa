"""Designs side by side: the ranking as data, and as a table with its conclusions."""

from collections.abc import Iterator, Mapping, Sequence

import attrs

from wakescale.base.wording import some


@attrs.frozen(kw_only=True)
class Design:
    """One row of a ranking. The mappings are by method, and hold only the values that exist."""

    configuration: str
    device: str | None
    baseline: str  # in the case file; it may be another design, or a retest
    rank: int | None  # from 1; None if the ranking's method gives no saving
    extended: bool  # beyond the design's own tested speeds
    tested_speed_kn: Sequence[float]  # the lowest and the highest
    saving_percent: Mapping[str, float]  # against the ranking's baseline
    saving_percent_uncertainty: Mapping[str, float]


@attrs.frozen(kw_only=True)
class DesignRanking:
    """The designs of one hull and draught, at one speed or one power, with the best first."""

    baseline: str
    speed_kn: float | None
    delivered_power_kw: float | None
    method: str  # gives the order and the lead: the primary method, if it ranks two designs
    designs: Sequence[Design]
    lead: float | None  # of the best design over the next, in percentage points
    lead_uncertainty: float | None
    methods_agree: bool | None  # on the order; None unless two methods rank two designs
    orders: Mapping[str, Sequence[str]]  # by each method that ranks two designs, the best first
    other_orders: Sequence[str]  # the methods whose order contradicts an earlier method's


def conclusions(ranking: DesignRanking, titles: Mapping[str, str]) -> Iterator[str]:
    """Which design is best, how certain that is, and whether the methods agree."""
    method = titles.get(ranking.method, ranking.method)
    if ranking.lead is None:
        yield "The designs cannot be ranked, because no method gives two of them a saving here."
        return
    best, second = (x.configuration for x in ranking.designs[:2])
    lead, error = ranking.lead, ranking.lead_uncertainty
    text = f"By {method}, {best} is ahead of {second} by {lead:.2f}"
    if f"{lead:.2f}" == "0.00":
        yield f"By {method}, {best} and {second} give the same saving."
    elif error is None:
        yield f"{text} percentage points. No uncertainty can be given for this difference."
    else:
        size = (
            "more than twice the uncertainty of the difference, so the lead is clear"
            if lead > 2 * error
            else "more than the uncertainty of the difference, but less than twice, so the lead "
            "is probable but not certain"
            if lead > error
            else "within the uncertainty of the difference, so the tests do not show which is best"
        )
        yield f"{text} ± {error:.2f} percentage points. This is {size}."
    if ranking.methods_agree:
        yield f"All {len(ranking.orders)} methods that rank the designs agree on the order."
    elif ranking.other_orders:
        groups: dict[tuple[str, ...], list[str]] = {}
        for name in ranking.other_orders:
            groups.setdefault(tuple(ranking.orders[name]), []).append(titles.get(name, name))
        others = (f"by {some(names)}: {' > '.join(order)}" for order, names in groups.items())
        yield f"The methods do not agree on the order. It differs {'; '.join(others)}."
