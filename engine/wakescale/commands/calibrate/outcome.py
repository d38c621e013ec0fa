"""`calibrate`: the fitted values, and whether it predicts better."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import auto
from typing import Any

import attrs

from wakescale.base.findings import FindingKind
from wakescale.commands.common.case_book import CaseFindings
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.data import scalars
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import opening, skips_and_failures
from wakescale.records.quantities import number

_KINDS = {"": "fitted", "leave_one_out_": "this ship\nleft out", "published_": "published\nvalue"}
_AIMS = {
    "wake": "the ship's wake",
    "increment": "the wake's rise over the bare hull",
    "power": "the trial's power",
}


class CalibrateFinding(FindingKind):
    CONFOUNDED = auto()
    NO_FULL_SCALE_DATA = auto()
    STAGE_OF_THE_ENTRY = auto()
    TRIAL_WAKE = auto()
    UNCERTAIN_FIT = auto()


@attrs.frozen(kw_only=True)
class CalibrationOutcome(Outcome):
    command = "calibrate"

    method: str
    parameter: str | None  # all the names in one text
    parameters: Sequence[str]
    target: str
    fits: Sequence[Mapping[str, Any]]
    cases: Sequence[CaseFindings]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        aim = _AIMS[self.target]
        yield from opening(study, f"{self.parameter} of {self.method}, fitted to {aim}")
        yield from skips_and_failures(study.results)
        groups: dict[str | None, list[Mapping[str, Any]]] = {}
        for fit in self.fits:
            groups.setdefault(fit["device"], []).append(fit)
        for device, fits in sorted(groups.items(), key=lambda x: x[0] is None):
            for fit in fits:
                yield from _value(fit)
            if device is None or None not in groups:  # the table of all ships has each device's
                yield from self._residuals(max(fits, key=lambda x: x["value"] is not None))

    def _residuals(self, fit: Mapping[str, Any]) -> Iterator[Block]:
        rows = [
            [x["ship"], *(number(x[f"{k}residual"], "+.4f") for k in _KINDS)] for x in fit["ships"]
        ]
        rows.append(["root mean square", *(number(fit[f"{k}error"], ".4f") for k in _KINDS)])
        form = "method / ship - 1" if self.target == "power" else "method - ship"
        yield Table([f"residual\n({form})", *_KINDS.values()], rows)
        if fit["value"] is not None:
            yield Text(_conclusion(fit))

    def rows(self, study: Study) -> Iterable[Mapping[str, Any]]:
        fits = study.details["fits"]
        rows = [{**scalars(study.details), **scalars(x), **y} for x in fits for y in x["ships"]]
        return rows or super().rows(study)


def _value(fit: Mapping[str, Any]) -> Iterator[Block]:
    scope, name = fit["device"] or "All ships", fit["parameter"]
    if fit["value"] is not None:
        bound = ", on a bound" if fit["at_bound"] else ""
        yield Heading(f"{scope}: {name} = {fit['value']:.4g}{bound}")
    elif others := fit["confounded_with"]:
        yield Heading(f"{scope}: the data cannot tell {name} from {', '.join(others)}")
    else:
        yield Heading(f"{scope}: the data cannot identify {name}")
    keys = ("unbounded", "standard_error", "published_value", "records")
    yield Text(", ".join(f"{key.replace('_', ' ')} {number(fit[key], '.3g')}" for key in keys))


def _conclusion(fit: Mapping[str, Any]) -> str:
    held_out, published = fit["leave_one_out_error"], fit["published_error"]
    if held_out is None:
        return "With so few ships, nothing shows whether the fit predicts another ship."
    if published is None:
        return "There is no published value to compare with."
    word = "better" if held_out < published - 5e-5 else "no better"
    return f"On a ship left out, the fit predicts {word} than the published value."
