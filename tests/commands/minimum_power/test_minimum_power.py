"""`minimum-power` by the guideline's defaults: Table 14, the verdicts, and input errors.

Table 14 is in the report of the 30th ITTC's Resistance and Propulsion Committee, 7.2.4. The example
kvlcc2-imo assumes a shaft efficiency of 0.99, solves A_T from the table's X_w (which is then no
check), and has Hyundai's stock propeller in place of the report's. Its engine is assumed.
"""

import csv
import io

import pytest

from support import edited, find, run, run_json, with_table

LIMIT = "engine.limit"


def assess(*changes, more=""):
    document = run_json("minimum-power", edited("kvlcc2-imo", *changes, more=more))
    return document, find(document, "bare", "imo-default")


def limited(rows, *changes):
    table = f"data = '''\nrate [rpm], brake_power [kW]\n{rows}\n'''"
    document = run_json("minimum-power", with_table("kvlcc2-imo", LIMIT, table, *changes))
    return document, find(document, "bare", "imo-default")


@pytest.fixture(scope="module")
def table_14():
    document = run_json("minimum-power", "--example", "kvlcc2-imo", "--method", "ittc1978")
    assert document["warnings"] == []
    return [find(document, "bare", x)["points"][0] for x in ("imo-default", "ittc1978")]


@pytest.mark.parametrize(
    ("key", "by_default", "by_test"),
    [
        ("calm_resistance_kn", 35, 35),
        ("wave_resistance_kn", 824, 824),
        ("rudder_resistance_kn", 40, 39),
        ("resistance_ship_kn", 1238, 1237),
        ("thrust_kn", 1375, 1337),
    ],
)
def test_table_14s_forces_at_their_printed_precision(table_14, key, by_default, by_test):
    assert [round(point[key]) for point in table_14] == [by_default, by_test]


def test_table_14s_effective_power(table_14):
    """A_T comes from a rounded X_w, which adds 0.5 kW to the rounding of the printed power."""
    assert [point["effective_power_kw"] for point in table_14] == pytest.approx([1274, 1273], abs=1)


def test_table_14s_factors(table_14):
    """The example's overload test is constructed to give the second pair."""
    factors = [(round(x["w_ship"], 3), round(x["t"], 3), round(x["eta_h"], 3)) for x in table_14]
    assert factors == [(0.15, 0.1, 1.059), (0.268, 0.075, 1.264)]


@pytest.mark.parametrize(
    ("key", "printed", "change_percent"),
    [("rpm", 43.1, -2.2), ("brake_torque_knm", 1391, -3.2), ("brake_power_kw", 6282, -5.3)],
)
def test_table_14s_propeller(table_14, key, printed, change_percent):
    """Another propeller moves the values by some percent, but hardly their change."""
    default, tested = (point[key] for point in table_14)
    assert default == pytest.approx(printed, rel=0.035)
    assert round(100 * (tested / default - 1), 1) == change_percent


def test_a_separate_calculation_with_this_propeller(table_14):
    """Its values are not published ones."""
    point = table_14[0]
    parts = [point[f"{x}_resistance_kn"] for x in ("calm", "wind", "wave", "rudder")]
    assert parts == pytest.approx([35.3, 339.0, 823.6, 39.9], abs=0.05)
    assert point["rpm"] == pytest.approx(42.81, abs=0.005)
    assert point["brake_power_kw"] == pytest.approx(6438, abs=0.5)


@pytest.mark.parametrize(
    ("kind", "tonnes", "line"),
    [
        ("tanker", 300_000, 25520.2),
        ("Combination Carrier", 20_000, 7264.2),
        ("bulk-carrier", 66_000, 8410.1),
        ("bulk_carrier", 144_999, 14437.7237),
        ("bulk-carrier", 145_000, 14434.0),
    ],
)
def test_level_1(kind, tonnes, line):
    document, result = assess('"tanker"', f'"{kind}"', "300000.0", str(tonnes))
    assert document["level_1_kw"] == result["level_1_kw"] == pytest.approx(line)


@pytest.mark.parametrize(
    ("length", "waves", "wind"), [(180, 4.5, 19.0), (225, 5.25, 20.8), (250, 6.0, 22.6)]
)
def test_the_adverse_conditions_of_table_12(length, waves, wind):
    (point,) = assess("length_pp_m = 320.0", f"length_pp_m = {length}")[1]["points"]
    assert (point["wave_height_m"], point["wind_speed_m_s"]) == pytest.approx((waves, wind))


def test_house_settings_leave_the_default_alone(table_14):
    settings = (
        '[analysis]\npower_correction = 1.1\nrate_correction = 1.05\nfriction_line = "hughes"\n'
        'form_factor_method = "2d"\nidentity = "torque"\nfairing = "smooth"\n'
        'roughness = { name = "granville", sand_roughness_um = 300 }'
    )
    document, result = assess("[analysis]", settings)
    assert result["points"][0] == table_14[0]
    assert any("trial correlation" in text for text in document["notes"])


@pytest.mark.parametrize(
    ("mcr", "at_40_rpm", "verdicts", "words"),
    [
        (26000, 5000, (True, False, True), "Verdict: enough power"),
        (24000, 6000, (False, True, True), "Verdict: enough power"),
        (24000, 5000, (False, False, False), "Verdict: too little power"),
    ],
)
def test_either_level_is_enough(mcr, at_40_rpm, verdicts, words):
    _, result = limited(f"40, {at_40_rpm}\n75, {mcr}", "mcr_kw = 24000.0", f"mcr_kw = {mcr}")
    assert (result["level_1_met"], result["level_2_met"], result["sufficient"]) == verdicts
    assert words in run("minimum-power", "case.toml").stdout


def test_two_points_give_a_limit_that_is_a_power_of_the_rate():
    """A straight line in kW would give 7,943 kW, and pass an engine that is too weak."""
    _, result = limited("75, 24000\n30, 1536")
    (point,) = result["points"]
    assert point["limit_power_kw"] == pytest.approx(24000 * (point["rpm"] / 75) ** 3)
    assert result["level_2_met"] is False


def test_a_limit_curve_is_not_extrapolated():
    document, result = limited("50, 10670\n75, 24000")
    assert (result["level_2_met"], result["sufficient"]) == (None, None)
    assert "outside the engine's limit curve" in document["warnings"][0]


def test_without_an_engine_there_are_numbers_and_no_verdict():
    document = run_json("minimum-power", "--example", "tanker")
    assert [(x["configuration"], x["method"], x["sufficient"]) for x in document["results"]] == [
        (name, "imo-default", None) for name in ("bare", "stator", "duct")
    ]
    assert round(document["results"][0]["points"][0]["thrust_kn"]) == 1375
    assert document["warnings"] == []
    (lacking,) = (text for text in document["notes"] if "verdict" in text)
    for key in ("type", "deadweight_t", "shaft_efficiency", "mcr_kw", "[engine.limit]"):
        assert key in lacking


def test_an_entry_that_has_no_test_to_scale_is_not_dropped_in_silence():
    notes = run_json("minimum-power", "--example", "tanker", "--method", "ittc2021")["notes"]
    assert any("overload test" in text for text in notes)


def test_one_message_lists_all_that_is_missing():
    outcome = run("minimum-power", "--example", "kcs")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    wanted = ("length_pp_m", "transverse_area_m2", "type", "deadweight_t", "mcr_kw", "engine.limit")
    assert [key for key in wanted if key not in outcome.stderr] == []
    assert "kcs.toml" in outcome.stderr


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"tanker"', '"container"', 'type = "container"'),
        ('"tanker"', '"tankr"', 'write type = "tanker"'),
        ('"tanker"', '"Crude oil tanker"', 'write type = "tanker"'),
        ("300000.0", "19999", "deadweight_t = 19,999"),
    ],
)
def test_a_ship_outside_the_scope_is_told_so(old, new, words):
    document, result = assess(old, new)
    (warning,) = document["warnings"]
    assert "outside the guideline's scope" in warning
    assert words in warning
    assert (document["level_1_kw"], result["level_2_met"], result["sufficient"]) == (None,) * 3
    assert "the guideline does not apply" in run("minimum-power", "case.toml").stdout
    rows = csv.DictReader(io.StringIO(run("minimum-power", "case.toml", "--format", "csv").stdout))
    assert {row["warnings"] for row in rows} == {warning}


def test_it_is_told_before_it_is_asked_for_particulars():
    outcome = run("minimum-power", edited("kcs", "[ship]", '[ship]\ntype = "container"'))
    assert (outcome.exit_code, "outside the guideline's scope" in outcome.stderr) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("transverse_area_m2 = 920.0", "transverse_area_m2 = 0.427", "transverse_area_m2"),
        ("transverse_area_m2 = 920.0", "transverse_area_m2 = 92", "transverse_area_m2"),
        ("length_pp_m = 320.0", "length_pp_m = 230", "length_pp_m"),
        ("beam_m = 58.0\ndraught_m = 20.8", "beam_m = 20.8\ndraught_m = 58", "beam_m"),
        ("draught_m = 20.8", "draught_m = 10.0", "draught_m"),
        ("300000.0", "30000", "deadweight_t"),
        ("mcr_kw = 24000.0", "mcr_kw = 24e6", "mcr_kw"),
        ("mcr_kw = 24000.0", "mcr_kw = 12000", "MCR"),
        ("brake_power [kW]", "brake_power [PS]", "MCR"),
        ("40, 6830", "40, 16830", "from 40 to 50 rpm"),
    ],
)
def test_a_input_error_in_the_particulars_is_named(old, new, key):
    document, result = assess(old, new, "[engine]", "[engine]\nmcr_rpm = 75")
    assert key in document["warnings"][0]
    assert key in result["warnings"][0]


def test_a_lighter_draught_is_not_the_guidelines():
    ballast = (
        '[configurations.ballast]\nbaseline = "bare"\ndraught_m = 9.0\n'
        "[configurations.ballast.propulsion]\ntemperature_c = 18.6\n"
        "data = '''\nspeed [m/s], wake, thrust_deduction, eta_r\n1.17, 0.47, 0.23, 1.0\n'''"
    )
    document, _ = assess(more=ballast)
    assert any('"ballast" is not at the deepest draught' in text for text in document["notes"])
    (point,) = find(document, "ballast", "imo-default")["points"]
    assert point["wave_resistance_kn"] == pytest.approx(823.6 * (9 / 20.8) ** 0.75, rel=1e-4)


def test_a_table_that_stops_short_of_the_load_is_not_extrapolated():
    case = edited("kvlcc2-imo", "[open_water]", "[open_water]\nskip_rows = [2, 3, 4, 5]")
    results = run_json("minimum-power", case, status=1)["results"]
    assert {(x["status"], x["level_2_met"]) for x in results} == {("failed", None)}
    assert all("J = 0" in x["reason"] for x in results)


def test_it_says_what_it_is():
    outcome = run("minimum-power", "--example", "kvlcc2-imo")
    assert "not a statutory approval" in " ".join(outcome.stdout.split())
    assert "second-hand" in outcome.stderr
