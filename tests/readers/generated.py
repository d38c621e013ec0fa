"""The clean case's tables as tanks might write them: drawn headings, units and layouts."""

import random

import numpy as np

from readers.books import WRITERS
from readers.clean import CLEAN, OPEN_WATER, case_with, columns
from support import write

KGF, LBF, KNOT = 9.80665, 4.4482216152605, 1852 / 3600
SCALE = CLEAN["ship"]["scale"]
FORCE = {"N": 1, "kgf": KGF, "kp": KGF, "lbf": LBF, "kN": 1000}
# For each column: its names, known and unknown, and its units with their sizes.
SPEED = (
    ["V", "Vm", "V_M", "Speed", "Model speed", "Carriage", "Geschwindigkeit", "Towing speed"],
    {"m/s": 1, "ft/s": 0.3048, "km/h": 1 / 3.6},
)
COLUMNS = {
    "resistance": [SPEED, (["R", "RTm", "R_TM", "Drag", "Drag cell", "Widerstand", "Fx"], FORCE)],
    "propulsion": [
        SPEED,
        (["n", "n_M", "Revs", "Drehzahl", "Prop. rotation"], {"1/s": 1, "Hz": 1, "rpm": 1 / 60}),
        (["T", "Tm", "Thrust", "Schub", "Shaft thrust", "Dyno thrust"], FORCE),
        (
            ["Q", "Q_M", "Torque", "Drehmoment", "Shaft torque"],
            {"Nm": 1, "N·m": 1, "Ncm": 0.01, "kgf cm": KGF / 100, "kgf-m": KGF},
        ),
        (["FD", "F_D", "SFC", "Tow force", "Reibungsabzug", "Ra", "Pull"], FORCE),
    ],
}
COEFFICIENTS = [
    {"J": 1, "J [-]": 1, "JA": 1, "Advance coeff.": 1, "J model": 1},
    {"KT": 1, "K_T": 1, "10KT": 10, "KT model": 1, "KT (model)": 1, "Thrust coeff.": 1},
    {"10KQ": 1, "10*K_Q": 1, "KQ": 0.1, "KQ x 100": 10, "10KQ model": 1, "10 KQ (model)": 1},
]
EXTRAS = {"Run": 101, "Trim [deg]": 0.05, "Sinkage [mm]": 3.2, "Side force [N]": 0.4, "Rn": 7e6}
TITLES = {
    "bare": ["Bare hull", "without stator", "w/o ESD", "Baseline"],
    "stator": ["With stator", "PSS", "Pre-swirl stator fitted"],
}
PREAMBLES = [[], [["Towing tank report 2291"], []], [["Model", "M-1432"], ["Scale", 46.426], []]]


def _test(draw, kind, values):
    """Headings, units and columns."""
    force = draw.choice(list(FORCE))  # one dynamometer, one unit
    for (names, units), column in zip(COLUMNS[kind], values, strict=True):
        unit = force if units is FORCE else draw.choice(list(units))
        if names is SPEED[0] and draw.random() < 0.15:
            yield draw.choice(["VS", "Ship speed"]), "kn", column * SCALE**0.5 / KNOT
        else:
            yield draw.choice(names), unit, column / units[unit]


def _curves(draw, values):
    for names, column in zip(COEFFICIENTS, values, strict=True):
        name = draw.choice(list(names))
        # Now and then, 10KQ stands under the heading KQ.
        yield name, "", column * (1 if name == "KQ" and draw.random() < 0.5 else names[name])
    if draw.random() < 0.3:
        yield "KT ship", "", values[1] + 0.0004
        yield "10KQ ship", "", values[2] - 0.005


def table(seed, key):
    """Rows of cells. With one seed, two configurations' tests get the same headings."""
    draw, kind, values = random.Random(seed), key.split(".")[-1], columns(key)
    parts = list(_curves(draw, values) if key == OPEN_WATER else _test(draw, kind, values))
    for name in draw.sample(list(EXTRAS), draw.randint(0, 2)):
        heading, _, unit = name.rstrip("]").partition(" [")
        parts.append((heading, unit, EXTRAS[name] * np.linspace(1, 2, values.shape[1])))
    if draw.random() < 0.4:
        draw.shuffle(parts)
    names, units, numbers = zip(*parts, strict=True)
    form = draw.choice(["{} [{}]", "{} ({})", "{}[{}]", "{} in {}", "[{}]", "{}"])
    if form.count("{}") == 2 or not any(units):
        head = [[form.format(x, y) if y else x for x, y in zip(names, units, strict=True)]]
    else:
        head = [list(names), [form.format(x or "-") for x in units]]
    rows = [[float(f"{x:.9g}") for x in row] for row in zip(*numbers, strict=True)]
    if draw.random() < 0.25:  # a run that was given up
        failed = [[rows[0][0], *[x] * len(parts[1:])] for x in ("n/a", "-", "#DIV/0!")]
        rows.insert(draw.randint(1, 9), draw.choice([*failed, [rows[0][0], "aborted", "waves"]]))
    if draw.random() < 0.15:  # a second page
        rows[6:6] = [[], *head]
    return head + rows


def _text_file(draw, rows):
    delimiter, mark = draw.choice([",.", "\t.", ";,", ";.", "|."])
    lines = [
        delimiter.join(x if isinstance(x, str) else f"{x:.9g}".replace(".", mark) for x in row)
        for row in rows
    ]
    encoding = draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return draw.choice(["\n", "\r\n"]).join(lines).encode(encoding)


def _beside(left, right, gap):
    width = max(map(len, left)) + gap
    height = max(len(left), len(right))
    left, right = ([*x, *[[]] * (height - len(x))] for x in (left, right))
    return [[*a, *[""] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]


def tank_file(seed, kind, both=False):
    """Write the tests of one kind into a file. Returns its name and the tests' keys."""
    draw = random.Random(f"{kind} {seed}")
    if kind == OPEN_WATER:
        titles = {OPEN_WATER: "Open water"}
    else:
        names = draw.choice([["bare"], ["bare", "stator"], ["stator", "bare"]])
        names = ["bare", "stator"] if both and len(names) == 1 else names
        titles = {f"configurations.{x}.{kind}": draw.choice(TITLES[x]) for x in names}
    tables = {key: table(f"{seed} {kind}", key) for key in titles}
    blocks = [[[titles[key]], *rows] for key, rows in tables.items()]
    preamble = draw.choice(PREAMBLES)
    below = [row for block in blocks for row in [*block, []]]
    below += draw.choice([[], [["Remark: the carriage was serviced in May."]]])
    layout = draw.choice(["text", "text", "sheets", "below", "beside"])
    if layout == "text":
        return write(f"{kind}.csv", _text_file(draw, preamble + below)).name, list(titles)
    if layout == "sheets":
        sheets = {titles[key].replace("/", " "): preamble + rows for key, rows in tables.items()}
    else:
        is_beside = layout == "beside" and len(blocks) == 2
        rows = _beside(*blocks, draw.choice([0, 1, 1])) if is_beside else below
        margin = [""] * draw.randint(0, 2)
        sheets = {"Sheet1": [[*margin, *row] for row in preamble + rows]}
    book = draw.choice(list(WRITERS))({"Cover": [["Report 2291"]], **sheets})
    return write(f"{kind}.xls", book).name, list(titles)


def generated_case(seed, kind):
    name, keys = tank_file(seed, kind)
    return case_with({key: {"file": name} for key in keys})
