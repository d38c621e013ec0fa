"""Trial correlation †: every entry against a fleet's sea trials."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from wakescale.base.findings import Finding, note
from wakescale.base.wording import counted
from wakescale.checks.kinds import Check
from wakescale.commands.common.case_book import NamedSource
from wakescale.commands.correlate.factors import POWER, RATE
from wakescale.commands.correlate.fleet_trials import FleetTrials
from wakescale.commands.correlate.outcome import (
    CorrelateFinding,
    CorrelationOutcome,
    factor_words,
    unranked,
)
from wakescale.commands.correlate.ranking import Fleet
from wakescale.commands.correlate.statistics import far_from_the_rest
from wakescale.comparison.log import StudyLog
from wakescale.output.study import Study
from wakescale.records.measurements import WakeRecords

# A small and a large distance from the other ships. The thresholds are ours.
_FAR = {"power": (POWER, 0.02, 0.08), "rate": (RATE, 0.01, 0.03)}


def rank_methods(
    sources: Iterable[NamedSource],
    log: StudyLog,
    devices: Sequence[str],
    calibrations: Mapping[str, Mapping[str, Any]],
) -> Study:
    """`calibrations` has, by entry, the record of a parameter that was fitted to ships."""
    trials = FleetTrials.start(log, devices)
    for file, source in sources:
        assert not isinstance(source, WakeRecords)
        trials.add(file, source)
    fleet = Fleet.of(trials.ships.values(), trials.entries)
    if not fleet.entries:
        raise trials.refusal()
    ships = fleet.common_ships(every_entry=bool(log.only))
    rows = fleet.ranking(ships)
    best = rows[0]["method"]
    comparisons = fleet.comparisons(best)
    outcome = CorrelationOutcome(
        correlations=rows,
        comparisons=comparisons,
        coverage=[_coverage(fleet, x) for x in trials.entries],
        fleet=[
            {
                "ship": x.name,
                "length_m": x.length_m,
                "devices": x.devices,
                "ranked": x.name in ships,
                "sha256": [file.sha256 for file in x.files],
            }
            for x in fleet.ships.values()
        ],
        outliers=_outliers(fleet, best, log),
        left_out=[{"file": file, "reason": x} for file, x in trials.broken.items()],
        cases=trials.book.cases(),
    )
    log.findings += _too_few(rows, comparisons)
    log.findings += _fitted_to_these_ships(calibrations, rows, ships)
    trials.remark()
    return trials.book.finish(outcome, trials.results)


def _too_few(
    rows: Sequence[Mapping[str, Any]], comparisons: Iterable[Mapping[str, Any]]
) -> Iterator[Finding]:
    """The table says this too, but a CSV file and a saved entry do not."""
    if rows[0]["rank"] is None:
        yield note(Check.ONE_SHIP, unranked(rows[0]))
    elif rivals := [x["method"] for x in comparisons if x["verdict"] == "undecided"]:
        text = f"the fleet is too small to tell {rows[0]['method']} from {', '.join(rivals)}"
        yield note(CorrelateFinding.SMALL_FLEET, text)


def _coverage(fleet: Fleet, entry: str) -> dict[str, Any]:
    """An entry on all the ships that it covers, and why it does not cover the others."""
    ships = fleet.covered(entry)
    missed = [
        {"ship": x.name, "reason": x.reasons[entry]}
        for x in fleet.ships.values()
        if entry in x.reasons
    ]
    row = fleet.correlation(entry, ships) if ships else {"method": entry, "ships": 0}
    return row | {"not_covered": missed}


def _outliers(fleet: Fleet, entry: str, log: StudyLog) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for loading in fleet.factors(entry, fleet.covered(entry)).loadings.values():
        for name, (row, small, large) in _FAR.items():
            for i, distance in far_from_the_rest(loading.factors[row], small, large).items():
                blank = {"ship": loading.ships[i], "power_percent": None, "rate_percent": None}
                found.setdefault(loading.ships[i], blank)[f"{name}_percent"] = 100 * distance
    if not found:
        return []
    rest = [x for x in fleet.common_ships(bool(log.only)) if x not in found]
    effect = ""
    if len(rest) > 1:
        first = fleet.ranking(rest)[0]
        power = factor_words(first, "power_correction")
        effect = f" Without such ships {first['method']} comes first, with C_P = {power}."
    for ship, item in found.items():
        sizes = (f"{key} {x:+.1f} %" for key in _FAR if (x := item[f"{key}_percent"]) is not None)
        log.findings.append(
            Finding(
                CorrelateFinding.FAR_SHIP,
                f"a ship's trial is far from the other ships' under {entry}, and still counts",
                "Check its units and its draught, and that its power is delivered power, "
                f"corrected to calm water.{effect}",
                ship,
                ", ".join(sizes),
            )
        )
    return list(found.values())


def _fitted_to_these_ships(
    calibrations: Mapping[str, Mapping[str, Any]],
    rows: Sequence[Mapping[str, Any]],
    ships: Sequence[str],
) -> Iterator[Finding]:
    """The leave-one-out error leaves a ship out of C_P, but not out of a calibrated parameter."""
    for entry in (x["method"] for x in rows if x["method"] in calibrations):
        fits = calibrations[entry]["fits"]
        fitted = {
            str(ship)
            for fit in (fits if isinstance(fits, list) else ())
            if isinstance(fit, Mapping) and isinstance(fit.get("ships"), list)
            for ship in fit["ships"]
        }
        if seen := fitted.intersection(ships):
            yield Finding(
                CorrelateFinding.FITTED_TO_FLEET,
                f"{entry} was calibrated on {counted(len(seen), 'ship')} of this fleet, so its "
                "error here is too small; the left-out residuals of `calibrate` are the fair test",
                is_note=True,
            )
