"""`2d` and `watanabe`, on a constructed tank whose hull has that form factor."""

import re

import pytest

import wakescale
from pipeline.forwards import (
    SPEEDS,
    assert_interval,
    faired,
    power_errors,
    predict,
    sampled,
    with_ship,
)
from support import ROOT, edited, run, write
from tank import ALLOWANCE, Tank

PARTICULARS = {"length_pp_m": 275.0, "beam_m": 48.0, "draught_m": 17.0, "block_coefficient": 0.83}
FORM_FACTORS = {"2d": 0.0, "watanabe": -0.095 + 25.6 * 0.83 / ((275 / 48) ** 2 * (48 / 17) ** 0.5)}
BOTH = pytest.mark.parametrize("name", FORM_FACTORS)


def hull_and_case(name):
    """The case's own form_factor is another, and must play no part."""
    hull = Tank(k=FORM_FACTORS[name], cr=6e-4)
    case = hull.case(SPEEDS, {"form_factor_method": name})
    return hull, with_ship(case, form_factor=0.17, **PARTICULARS)


@BOTH
@pytest.mark.parametrize("fairing", ["none", "smooth"])
def test_the_known_ship_comes_back(name, fairing):
    hull, case = hull_and_case(name)
    study = predict(faired(case, fairing))
    result = study.result("bare")
    for key, known in (("form_factor", hull.k), ("form_factor_ship", hull.k), ("cr", hull.cr)):
        assert result[key] == pytest.approx(known)
    assert result["ideal_tow_force_n"] == pytest.approx(hull.tow_force(SPEEDS))
    assert result["delivered_power_kw"] == pytest.approx(hull.ship(SPEEDS)[1])
    assert study.warnings == ()


@BOTH
def test_scatter_leaves_no_bias_and_fairing_lessens_it(name):
    hull, case = hull_and_case(name)
    power = hull.ship(SPEEDS)[1]
    (bias, raw), (_, smooth) = (power_errors(faired(case, x), power) for x in ("none", "smooth"))
    assert abs(bias) < 0.002
    assert smooth < 0.8 * raw < 0.01


@BOTH
def test_on_samples(name):
    hull, case = hull_and_case(name)
    ends = (hull.ship(SPEEDS, ct=hull.ct_ship(SPEEDS) + x)[1] for x in (-0.98e-4, 0.98e-4))
    assert_interval(sampled(case, correlation_allowance=0.5e-4), *ends)


def test_the_uncertainty_of_k_reaches_watanabes():
    hull, case = hull_and_case("watanabe")
    friction = hull.cf_model(SPEEDS) - hull.cf_ship(SPEEDS)
    ends = (hull.ship(SPEEDS, ct=hull.ct_ship(SPEEDS) + x * friction)[1] for x in (-0.0392, 0.0392))
    assert_interval(sampled(case, form_factor=0.02), *ends)


def test_the_commented_entry_is_the_1999_method_as_the_guideline_describes_it():
    text = (ROOT / "methods.toml").read_text("utf-8")
    entry = re.search(r"# \[methods.ittc1999-2d\]\n(# .*\n)+", text)[0].replace("# ", "")
    bare, device = Tank(k=0.0, cr=8e-4), Tank(k=0.0, cr=8e-4, w=0.47, t=0.21)
    case = bare.case(SPEEDS, stator=device.configuration(SPEEDS, device="PSS"))
    methods = write("ours.toml", f"format = 1\n{entry}")
    result = wakescale.compare(with_ship(case, form_factor=0.2), methods).result("stator")
    ratio = (bare.cf_ship(SPEEDS) + ALLOWANCE) / bare.cf_model(SPEEDS)
    w = (0.2 + 0.04) + (0.42 - 0.2 - 0.04) * ratio + (0.47 - 0.42)
    assert result["w_ship"] == pytest.approx(w)
    assert result["delivered_power_kw"] == pytest.approx(device.ship(SPEEDS, w)[1])


def by_watanabe(*changes):
    return edited("tanker", *changes, more='[analysis]\nform_factor_method = "watanabe"')


def test_one_message_lists_all_that_is_missing():
    outcome = run(
        "compare", by_watanabe("length_pp_m = 320.0\nbeam_m = 58.0\ndraught_m = 20.8", "")
    )
    assert outcome.exit_code == 2
    assert "ship.length_pp_m, ship.beam_m, ship.draught_m" in outcome.stderr


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("beam_m = 58.0\ndraught_m = 20.8", "beam_m = 20.8\ndraught_m = 58.0"),
        ("beam_m = 58.0", "beam_m = 1.249"),
        ("length_pp_m = 320.0", "length_pp_m = 230.0"),
        ("draught_m = 20.8", "draught_m = 0.448"),
        ("block_coefficient = 0.8098", "block_coefficient = 0.08098"),
    ],
)
def test_an_input_error_in_the_particulars_is_not_passed_over(old, new):
    told = run("compare", by_watanabe(old, new)).stderr
    assert "watanabe" in told or new.split()[0] in told
