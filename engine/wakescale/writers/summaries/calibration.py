"""`calibrate`: the fit for each device, and whether it predicts better."""

from collections.abc import Iterator, Mapping
from typing import Any

from wakescale.records.quantities import number
from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Heading, Table, Text, View
from wakescale.writers.summaries import opening, setbacks

_KINDS = {"": "fitted", "leave_one_out_": "this ship\nleft out", "published_": "published\nvalue"}
_AIMS = {
    "wake": "the ship's wake",
    "increment": "the wake's rise over the bare hull",
    "power": "the trial's power",
}


def blocks(study: Study, view: View) -> Iterator[Block]:
    about = study.details
    aim = _AIMS[about["target"]]
    yield from opening(study, f"{about['parameter']} of {about['method']}, fitted to {aim}")
    yield from setbacks(study.results)
    for fit in about["fits"]:
        if fit["value"] is None:
            yield Heading(f"{fit['device']}: the data cannot identify {about['parameter']}")
        else:
            bound = ", on a bound" if fit["at_bound"] else ""
            yield Heading(f"{fit['device']}: {about['parameter']} = {fit['value']:.4g}{bound}")
        keys = ("unbounded", "standard_error", "published_value", "records")
        yield Text(", ".join(f"{key.replace('_', ' ')} {number(fit[key], '.3g')}" for key in keys))
        rows = [
            [x["ship"], *(number(x[f"{k}residual"], "+.4f") for k in _KINDS)] for x in fit["ships"]
        ]
        rows.append(["root mean square", *(number(fit[f"{k}error"], ".4f") for k in _KINDS)])
        form = "method / ship - 1" if about["target"] == "power" else "method - ship"
        yield Table([f"residual\n({form})", *_KINDS.values()], rows)
        if fit["value"] is not None:
            yield Text(_verdict(fit))


def _verdict(fit: Mapping[str, Any]) -> str:
    held_out, published = fit["leave_one_out_error"], fit["published_error"]
    if held_out is None:
        return "With so few ships, nothing shows whether the fit predicts another."
    if published is None:
        return "There is no published value to compare with."
    word = "better" if held_out < published - 5e-5 else "no better"
    return f"On a ship left out, the fit predicts {word} than the published value."
