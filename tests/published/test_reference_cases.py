"""The shipped cases against results from a separate implementation."""

import csv
import functools

import numpy as np
import pytest

import wakescale
from support import DATA, find, run_json

with (DATA / "expected.csv").open() as stream:
    EXPECTED = list(csv.DictReader(stream))


@functools.cache
def study(name):
    """The separate implementation ran the KVLCC2 at 18.6 °C, and the example has 12.5 °C."""
    stored = {"kvlcc2-psd": DATA / "published" / "kvlcc2-psd-18.6.toml"}.get(name)
    case = wakescale.load_case(stored) if stored else wakescale.load_example(name)
    return wakescale.compare(case, wakescale.Methods())


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: "-".join(list(row.values())[:4]))
def test_within_a_hundredth_of_a_percent(row):
    result = study(row["case"]).result(row["configuration"], row["method"])
    point = result.points[np.abs(result["speed_kn"] - float(row["speed_kn"])).argmin()]
    expected = {key: float(row[key]) for key in list(row)[3:]}
    assert {key: point[key] for key in expected} == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", ["kcs", "kvlcc2-psd", "tanker"])
def test_valid_cases_give_no_warning(name):
    assert wakescale.compare(wakescale.load_example(name), wakescale.Methods()).warnings == ()


def test_load_variation_of_the_tanker():
    result = find(run_json("load-variation", "--example", "tanker"), "bare", "ittc1978")
    assert (result["xi_p"], result["xi_n"]) == pytest.approx((-0.209, 0.230), abs=0.0005)
    assert result["warnings"] == []
