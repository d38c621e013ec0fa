"""A clean case whose tables can be exchanged, and a user who does what a refusal says."""

import copy
import re
from pathlib import Path

import numpy as np
import pytest
import tomli
import tomlkit

import wakescale
from support import DATA, write

LAYOUTS = DATA / "layouts"
CLEAN = tomli.loads((LAYOUTS / "clean.toml").read_text("utf-8"))
OPEN_WATER = "open_water"
RESISTANCE, PROPULSION = (f"configurations.bare.{x}" for x in ("resistance", "propulsion"))
_FIELDS = {
    "open_water": ("j", "kt", "kq"),
    "resistance": ("speed_m_s", "resistance_n"),
    "propulsion": ("speed_m_s", "rate_rps", "thrust_n", "torque_nm", "tow_force_n"),
}


def at(document, key):
    for part in key.split("."):
        document = document[part]
    return document


def columns(key):
    """The clean case's pasted columns at `key`."""
    return np.loadtxt(at(CLEAN, key)["data"].splitlines()[1:], delimiter=",").T


def text(headings, values, delimiter=","):
    rows = [headings, *([f"{x:.9g}" for x in row] for row in zip(*values, strict=True))]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def case_with(tables):
    """The clean case, with other keys in place of the data of `tables`. None removes a key."""
    document = copy.deepcopy(CLEAN)
    for key, keys in tables.items():
        table = at(document, key)
        for name, value in {"data": None, **keys}.items():
            table[name] = value
            if value is None:
                del table[name]
    return write("case.toml", tomlkit.dumps(document))


def refusal(path, load=wakescale.load_case):
    with pytest.raises(wakescale.InputError) as caught:
        load(path)
    return str(caught.value)


def advice_in(message):
    """The table that a message names, and the keys that it ends with; or None."""
    match = re.search(r"under \[([\w.-]+)\][^\n]*:((?:\n    .+)+)$", message)
    return match and (match[1], tomli.loads(match[2]))


def follow(path, message):
    assert advice_in(message), message
    key, keys = advice_in(message)
    document = tomli.loads(Path(path).read_text("utf-8"))
    at(document, key).update(keys)
    return write(path, tomlkit.dumps(document))


def read_with_advice(path, load=wakescale.load_case):
    """What is read at once, or after one piece of advice for each table."""
    advised = set()
    while True:
        try:
            return load(path)
        except wakescale.InputError as error:
            message = str(error)
        follow(path, message)
        assert advice_in(message)[0] not in advised, f"advice led to this: {message}"
        advised.add(advice_in(message)[0])


def assert_clean(case, tolerance=1e-6):
    """Every table of the case holds the clean case's numbers."""
    tests = {OPEN_WATER: case.open_water}
    for configuration in case.configurations.values():
        name = "stator" if configuration.device else "bare"
        for kind in ("resistance", "propulsion"):
            tests[f"configurations.{name}.{kind}"] = getattr(configuration, kind)
    for key, test in tests.items():
        for field, expected in zip(_FIELDS[key.split(".")[-1]], columns(key), strict=True):
            expected = expected / 10 if field == "kq" else expected
            assert getattr(test, field) == pytest.approx(expected, rel=tolerance), (key, field)
