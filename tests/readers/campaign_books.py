"""Whole campaigns as tanks might file them: drawn names, titles, orders and layouts."""

import random
from typing import NamedTuple

import numpy as np

from readers.books import xlsx
from readers.clean import OPEN_WATER, PROPULSION, RESISTANCE, columns
from support import write

NAMES = {
    None: ["bare", "Bare hull", "without stator", "w-o ESD", "Baseline", "no device", ""],
    "PSS": ["stator", "with stator", "PSS", "Pre-swirl stator", "Bare hull + stator", "Stator2"],
    "PSD": ["duct", "Mewis duct", "with PSD", "bare hull with duct"],
    "fins": ["fins", "with fins"],
}
FILES = ["tests", "container ship", "Ship 1234 prediction", "full scale study", "stator project"]
TITLES = ["", "Ship no. 1234", "Tests for the ship", "Tests with and without stator", "Report 7"]
KINDS = {
    "resistance": (RESISTANCE, ["Resistance", "Res", "Widerstand"], ["V [m/s]", "R [N]"]),
    "propulsion": (
        PROPULSION,
        ["Propulsion", "Self-prop", "SP"],
        ["V [m/s]", "n [1/s]", "T [N]", "Q [Nm]", "FD [N]"],
    ),
}
LAYOUTS = ["sheets", "files", "below", "column", "in turn", "merged", "titles", "headings"]


class Campaign(NamedTuple):
    files: list
    tests: dict  # the rows of each test, by its device and its kind
    strays: list  # the sheets that hold no test


def _runs(draw, kind, index):
    """Each configuration has its own values, so that a misplaced test is seen."""
    values = columns(KINDS[kind][0]).T.copy()
    values[:, 1:] *= 1 + 0.01 * index
    return values[:: draw.choice([1, 1, 4])].round(5).tolist()


def _one_sheet(layout, headings, runs):
    """`runs` holds each configuration's rows, by its name."""
    if layout == "below":
        return [x for name, rows in runs.items() for x in [[name or "bare"], headings, *rows, []]]
    if layout == "titles":
        return [headings, *(x for name, rows in runs.items() for x in [[name or "bare"], *rows])]
    if layout == "headings":
        own = [x.replace(" [", f" {name} [") for name in runs for x in headings[1:]]
        sides = zip(*runs.values(), strict=True)
        return [[headings[0], *own], *([x[0][0], *(v for y in x for v in y[1:])] for x in sides)]
    rows = [
        [name or "bare" if layout != "merged" or i == 0 else "", *row]
        for name, own in runs.items()
        for i, row in enumerate(own)
    ]
    return [
        ["Condition", *headings],
        *(sorted(rows, key=lambda x: x[1]) if layout == "in turn" else rows),
    ]


def campaign(seed):
    draw = random.Random(seed)
    devices = [None, *draw.sample(list(NAMES)[1:], draw.randint(1, 3))]
    names = {x: draw.choice(NAMES[x]) for x in devices}
    title, stem = draw.choice(TITLES), draw.choice(FILES)
    top = [[title], []] if title else []
    absent = draw.choice([None, None, *((x, kind) for x in devices for kind in KINDS)])
    sheets = {"Open water": [*top, ["J", "KT", "10KQ"], *columns(OPEN_WATER).T.tolist()]}
    files, tests, strays = [], {}, []
    for kind, (key, words, headings) in KINDS.items():
        layout, word = draw.choice(LAYOUTS), draw.choice(words)
        order = [x for x in draw.sample(devices, len(devices)) if (x, kind) != absent]
        for device in order:
            tests[device, kind] = _runs(draw, kind, devices.index(device))
            if layout == "headings":  # one column of speeds serves all
                tests[device, kind] = [
                    x for x in tests[device, kind] if x[0] in columns(key)[0, ::4]
                ]
        runs = {names[x]: tests[x, kind] for x in order}
        if layout == "files":
            for name, rows in runs.items():
                lines = [",".join(map(str, row)) for row in [*top, headings, *rows]]
                files.append(write(f"{seed}/{word} {name}.csv", "\n".join(lines)))
        elif layout == "sheets":
            sheets |= {f"{word} {x}"[:31].strip(): [*top, headings, *y] for x, y in runs.items()}
        else:
            sheets[word] = top + _one_sheet(layout, headings, runs)
        if absent and absent[1] == kind:
            strays.append(f"{word} {names[absent[0]]} (to come)"[:31])
            sheets[strays[-1]] = [*top, headings]
    if draw.random() < 0.5:
        strays.append("Wave cut")
        sheets["Wave cut"] = [["x [m]", "h [mm]"], *np.eye(2).tolist()]
    shuffled = dict(draw.sample(list(sheets.items()), len(sheets)))
    files.append(write(f"{seed}/{stem}.xlsx", xlsx(shuffled)))
    return Campaign(draw.sample(files, len(files)), tests, strays)
