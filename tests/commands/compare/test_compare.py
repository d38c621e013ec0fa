import csv
import hashlib
import io
import os
import pickle
import re
from pathlib import Path

import attrs
import numpy as np
import pytest

import wakescale
from support import NASTY, ROOT, edited, find, run, run_json, write
from wakescale.output.rounding import plus_minus

METHODS = ["ittc1978", "ittc1999-a", "ittc1999-b", "ittc2021", "ittc2021-dtc", "ittc2021-jbc"]
ONE_ENTRY = 'format = 1\n[methods.{}]\nwake = "ittc2021"\n'


@pytest.mark.parametrize(
    "command",
    [
        "compare --example tanker",
        "compare --example tanker --power 18000",
        "compare --example tanker --all-speeds",
        "compare --example kvlcc2-psd",
        "predict --example tanker --method ittc1999-a",
        "uncertainty --example tanker --samples 200",
        "load-variation --example tanker",
        "field --example constructed",
        "methods",
        "methods ittc2021",
    ],
)
def test_tables_fit_80_columns(command):
    outcome = run(*command.split())
    assert outcome.exit_code == 0
    assert 0 < max(map(len, outcome.stdout.splitlines())) <= 80


def test_many_speeds_do_not_bury_the_answer():
    lines = run("compare", "--example", "tanker").stdout.splitlines()
    assert len(lines) < 65
    # Reference kW at 15 kn: 18,373.1 bare, 18,505.4 by ITTC 1978, 17,816.3 by the JBC's factor.
    assert any(re.match(r" +ittc1978 +0.3912 +69.09 +18,510 ± \d+ +-0.7 ± ", x) for x in lines)
    assert "  Spread between methods: 3.75 percentage points, 689 kW, 1.78 rpm" in lines


def test_a_long_name_costs_no_digit():
    write("methods.toml", ONE_ENTRY.format("x" * 70))
    text = run("compare", "--example", "tanker").stdout
    assert "x" * 70 in text
    assert "18,020" in text
    assert max(map(len, text.splitlines())) <= 80


def test_json_has_a_result_for_each_configuration_and_entry():
    path = edited("kvlcc2-psd", "= 12.5", "= 18.6")  # as in the separate implementation
    document = run_json("compare", path)
    assert [(x["configuration"], x["method"]) for x in document["results"]] == [
        (configuration, method) for configuration in ("bare", "duct") for method in METHODS
    ]
    assert document["provenance"]["inputs"] == [
        {"file": "case.toml", "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
    ]
    skipped, done = find(document, "duct", "ittc2021-jbc"), find(document, "duct", "ittc2021")
    assert (skipped["status"], skipped["points"]) == ("skipped", [])
    assert "PSD" in skipped["reason"]
    assert done["settings"]["parameters"] == {"factor_axial": 0.8}
    assert done["settings"]["propeller_scaling"] == "none"
    assert done["plugins"]["wake"]["version"] == wakescale.__version__
    assert done["points"][0]["saving_percent"] == pytest.approx(
        100 * (1 - 21181 / 21577.6), abs=0.005
    )
    assert find(document, "bare", "ittc1978")["points"][0]["saving_percent"] is None


def test_csv_holds_the_jsons_numbers():
    rows = list(
        csv.DictReader(io.StringIO(run("compare", "--example", "tanker", "--format", "csv").stdout))
    )
    results = run_json("compare", "--example", "tanker")["results"]
    powers = [point["delivered_power_kw"] for result in results for point in result["points"]]
    assert [float(row["delivered_power_kw"]) for row in rows if row["status"] == "ok"] == powers
    assert sum(row["status"] == "skipped" for row in rows) == 2


def test_where_the_methods_come_from():
    def used(*more):
        document = run_json("compare", "ship/case.toml", *more)
        return [x["method"] for x in document["results"]], document["provenance"]["methods"]

    edited("kcs", name="ship/case.toml")
    assert used() == (METHODS, "every installed method (no methods.toml found)")
    write("methods.toml", ONE_ENTRY.format("working"))
    assert used() == (["working"], "methods.toml in the working folder")
    write("ship/methods.toml", ONE_ENTRY.format("beside"))
    assert used() == (["beside"], "methods.toml beside the case")
    assert used("--methods", write("ours.toml", ONE_ENTRY.format("given"))) == (
        ["given"],
        "ours.toml",
    )


def test_later_settings_win():
    write(
        "methods.toml",
        "[defaults]\nrudder_wake = 0.01\npower_correction = 0.9\nrate_correction = 0.9\n"
        '[methods.ours]\nwake = "ittc1978"\nrudder_wake = 0.03',
    )
    path = edited("kcs", more="[analysis]\nrudder_wake = 0.02\npower_correction = 0.95")
    settings = run_json("compare", path)["results"][0]["settings"]
    keys = ("rudder_wake", "power_correction", "rate_correction", "cap_wake")
    assert [settings[key] for key in keys] == [0.03, 0.95, 0.9, True]


def test_the_root_methods_file_states_the_built_in_values():
    arguments = ("compare", "--example", "tanker")
    assert (
        run_json(*arguments, "--methods", ROOT / "methods.toml")["results"]
        == run_json(*arguments)["results"]
    )


def test_the_root_methods_files_commented_entries_run():
    text = (ROOT / "methods.toml").read_text("utf-8")
    for start in ("[methods.", "wake =", "parameters =", "friction_ratio ="):
        text = text.replace(f"# {start}", start)
    write("methods.toml", text)
    assert find(run_json("compare", "--example", "tanker"), "duct", "our-2021")["settings"][
        "parameters"
    ] == {"factor_axial": 0.6}
    assert "flat-plate for ittc2021-flat-plate" in " ".join(
        run("compare", "--example", "tanker").stdout.split()
    )


def test_a_factor_for_another_device_keeps_the_published_ones():
    write("methods.toml", ONE_ENTRY.format("ours") + "parameters = { factor_axial = { wed = 1 } }")
    document = run_json("compare", edited("tanker", '"PSD"', '"WED"'))
    factors = [
        find(document, x, "ours")["settings"]["parameters"]["factor_axial"]
        for x in ("stator", "duct")
    ]
    assert factors == [0.3, 1]


def test_without_a_baseline_methods_that_need_one_are_skipped():
    document = run_json(
        "compare", edited("kvlcc2-psd", "configurations.bare", "configurations.ballast")
    )
    assert find(document, "duct", "ittc1978")["points"][0]["saving_percent"] is None
    assert "baseline" in find(document, "duct", "ittc2021")["reason"]


def test_users_text_stays_text():
    path = edited(
        "kcs-pss", "KCS with", "\\u001b[2J", "configurations.stator", f"configurations.'{NASTY}'"
    )
    text = run("compare", path).stdout
    assert NASTY in text
    assert text.startswith("\\x1b[2J")
    assert f"\n'{NASTY},ittc1978," in run("compare", path, "--format", "csv").stdout
    assert "<script>" not in wakescale.compare(wakescale.load_case(path))._repr_html_()


def test_output_is_written_whole_and_never_over_an_input():
    path = edited("kcs")
    os.link(path, "alias.toml")
    before = path.read_bytes()
    for target in (
        path,
        "alias.toml",
        write("methods.toml", ONE_ENTRY.format("x")),
        "missing/out.csv",
    ):
        assert run("compare", path, "--output", target).exit_code == 2
    assert path.read_bytes() == before
    assert run("compare", path, "--output", "out.csv").stdout == ""
    assert Path("out.csv").read_text("utf-8").startswith("configuration,method,")
    assert sorted(os.listdir()) == ["alias.toml", "case.toml", "methods.toml", "out.csv"]


def test_a_new_case_runs_and_is_not_overwritten():
    assert run("new-case", "ship").exit_code == 0
    outcome = run("compare", "ship/case.toml")
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert run("new-case", "ship").exit_code == 2


def test_records_are_frozen():
    case = wakescale.load_example("kcs")
    result = wakescale.compare(case).results[0]
    for array in (case.open_water.kt, result["rpm"]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        case.ship.scale = 1
    assert case != wakescale.load_example("tanker")


def test_cases_and_studies_can_go_to_another_process():
    study = wakescale.compare(pickle.loads(pickle.dumps(wakescale.load_example("kcs"))))
    assert pickle.loads(pickle.dumps(study)).to_json() == study.to_json()


def test_arrays_are_checked_as_files_are():
    water = wakescale.Water(temperature_c=15)
    for force, words in (
        ([1, np.nan], "resistance_n: nan"),
        ([1], "differ in length"),
        (["a", 1], "not numeric"),
    ):
        with pytest.raises(wakescale.InputError, match=words):
            wakescale.ResistanceTest(speed_m_s=[1, 2], resistance_n=force, water=water)


def test_all_speeds_is_one_table_for_each_configuration():
    without_days = edited("tanker", more="[analysis]\nreproducibility_percent = 0")
    text = run("compare", without_days, "--all-speeds").stdout
    rows = [line.split() for line in text.splitlines()]
    assert [x[1:] for x in rows if x[:2] == ["kn", "ittc1978"]] == [
        METHODS,
        ["ittc1978", "ittc1999-b", "ittc2021", "ittc2021-dtc"],
    ]
    document = run_json("compare", "--example", "tanker")
    for i in range(11):
        points = [find(document, "stator", method)["points"][i] for method in METHODS]
        for key, form in (("saving_percent", ".2f"), ("delivered_power_kw", ",.0f")):
            assert [f"{points[0]['speed_kn']:.2f}", *(format(x[key], form) for x in points)] in rows


@pytest.mark.parametrize(
    ("value", "error", "form", "shown"),
    [
        (1.923, 0.31, ".2f", "1.9 ± 0.3"),
        (1.923, 0.14, ".2f", "1.92 ± 0.14"),
        (18373.1, 64.0, ",.0f", "18,370 ± 60"),
        (-0.04, 0.5, ".2f", "0.0 ± 0.5"),
        (1.923, None, ".2f", "1.92"),
    ],
)
def test_a_value_is_rounded_to_suit_its_standard_error(value, error, form, shown):
    assert plus_minus([value], [error], form) == [shown]
