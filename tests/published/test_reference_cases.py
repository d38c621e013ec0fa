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
    return wakescale.compare(wakescale.load_example(name), wakescale.Methods())


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: "-".join(list(row.values())[:4]))
def test_within_a_hundredth_of_a_percent(row):
    result = study(row["case"]).result(row["configuration"], row["method"])
    point = result.points[np.abs(result["speed_kn"] - float(row["speed_kn"])).argmin()]
    expected = {key: float(row[key]) for key in list(row)[3:]}
    assert {key: point[key] for key in expected} == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", ["kcs", "kvlcc2-psd", "tanker"])
def test_sound_cases_raise_no_warning(name):
    assert study(name).warnings == ()


def test_load_variation_of_the_tanker():
    result = find(run_json("load-variation", "--example", "tanker"), "bare", "ittc1978")
    assert (result["xi_p"], result["xi_n"]) == pytest.approx((-0.209, 0.230), abs=0.0005)
    assert result["warnings"] == []
