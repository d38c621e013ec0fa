"""Each fault gets its message and exit status. `run` fails on any traceback."""

import copy

import pytest
import tomli
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

from support import EXAMPLES, edited, find, run, run_json, write


def assert_refused(outcome, *words):
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert [x for x in words if x not in outcome.stderr] == [], outcome.stderr


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("scale = 39.5", "", ["ship.scale", "missing"]),
        ("length_m", "lenght_m", ["ship.lenght_m", 'Did you mean "length_m"']),
        ("diameter_m", "diameter", ["propeller.diameter", 'Did you mean "diameter_m"']),
        ("blades = 5", 'blades = "five"', ["propeller.blades", "whole number"]),
        ("blades = 5", "blades = true", ["propeller.blades"]),
        ("9424.0", "nan", ["ship.wetted_surface_m2", "not a number"]),
        ("232.5", "-232.5", ["ship.length_m", "above 0"]),
        ("format = 1", "format = 2", ["format 2 is newer", "Upgrade"]),
        ("format = 1", "", ["format", "missing"]),
        ("scale = 39.5", "scale = 39,5", ["line 12", "decimals need a point"]),
        (
            "temperature_c = 15.0",
            "temperature_c = 59",
            ["configurations.bare.resistance.temperature_c", "0 to 40"],
        ),
        ("temperature_c = 15.0", "", ["configurations.bare.resistance", "Give temperature_c"]),
        ("[ship]", '[ship]\nstern = "twin"', ["ship.stern", "twin-skeg"]),
        (
            "[ship]",
            '[analysis]\nfriction_line = "ittc57"\n[ship]',
            ["analysis.friction_line", "ittc1957, katsui"],
        ),
        (
            'device = "PSS"',
            'device = "PSS"\nbaseline = "bear"',
            ["configurations.stator.baseline", '"bare"'],
        ),
        ("chord_m = 2.75", "", ["propeller.chord_m", 'propeller_scaling = "none"']),
        ("reynolds = 6.5e5", "", ["open_water.reynolds"]),
        ("46.78", "-46.78", ["configurations.stator.resistance.data, line 2, column B"]),
        ("0.00, 0.518", "0.00, 0.318", ["open_water.data", "KT does not fall"]),
    ],
)
def test_a_fault_in_the_case(old, new, words):
    assert_refused(run("compare", edited("kcs-pss", old, new)), "case.toml", *words)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('wake = "ittc2020"', ["methods.ours.wake", "ittc1978, ittc1999-a"]),
        ("", ["methods.ours.wake", "missing"]),
        (
            'wake = "ittc2021"\nparameters = { factor_axial = 1.2 }',
            ["methods.ours.parameters.factor_axial", "0 to 1"],
        ),
        (
            'wake = "ittc2021"\nparameters.factor_axial.PSS = -1',
            ["methods.ours.parameters.factor_axial.PSS"],
        ),
        ('wake = "ittc2021"\nparameters = { factor = 0.2 }', ['Did you mean "factor_axial"']),
        ('wake = "ittc1999-b"\nparameters = { thrust_deduction = "x" }', ["bare, device"]),
        ('wake = "ittc1978"\ncap_wake = "no"', ["methods.ours.cap_wake", "true or false"]),
        (
            'wake = "ittc1978"\ncorrelation_allowance = 0.2',
            ["methods.ours.correlation_allowance", "0.0002"],
        ),
        ('wake = "ittc1978"\nplugin = "evil.py"', ["methods.ours.plugin", "unknown"]),
    ],
)
def test_a_fault_in_the_methods_file(entry, words):
    write("methods.toml", f"format = 1\n[methods.ours]\n{entry}")
    assert_refused(run("compare", "--example", "kcs"), "methods.toml", *words)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("compare", ["--example"]),
        ("compare missing.toml", ["missing.toml", "cannot be read"]),
        ("compare .", ["no case was found"]),
        ("predict . --method ittc1978", ["cannot be read"]),
        ("compare --example tank", ['"tanker"']),
        ("predict --example kcs --method ittc", ["ittc2021-jbc"]),
        (
            "wake --device PSS --w-bare 40 --w-device .4 --t-bare .2 --t-device .2 "
            "--friction-ratio .5",
            ["w_bare", "percentage"],
        ),
        ("uncertainty --example kcs --samples 0", ["samples"]),
        ("report --example kcs --output report.pdf", [".html or .xlsx"]),
    ],
)
def test_a_fault_in_the_command(command, words):
    assert_refused(run(*command.split()), *words)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("8.9202, 28.628", "8.9202, 58.628", "the model's load K_T = 0.36"),
        ("1.3213, 42.646\n", "", "outside the resistance test"),
    ],
)
def test_a_failed_speed_leaves_the_rest(old, new, words):
    path = edited("tanker", old, new)
    document = run_json("compare", path, status=1)
    failed = find(document, "bare", "ittc1978")
    assert (failed["status"], len(failed["points"])) == ("failed", 10)
    assert failed["reason"].startswith("at 17.50 kn")
    assert words in failed["reason"]
    assert find(document, "stator", "ittc1978")["status"] == "ok"
    assert words in run("compare", path).stderr


def test_the_ships_load_outside_the_table():
    path = edited(
        "kvlcc2-psd", "[open_water]", "[open_water]\nskip_rows = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11]"
    )
    outcome = run("compare", path)
    assert outcome.exit_code == 1
    assert "outside the open-water table (J from 0.5 to 0.777)" in outcome.stderr


@pytest.mark.parametrize(
    ("example", "old", "new", "words"),
    [
        ("kcs", "2.536", "3.536", "eta_R is outside"),
        ("kvlcc2-psd", "0.469", "0.769", "wake is outside"),
        ("kcs", "30.3", "-30.3", "thrust deduction is outside"),
        ("tanker", "form_factor = 0.2", "form_factor = 1.2", "looks like 1+k"),
        ("tanker", "length_m = 325.5", "length_m = 7.01", "model's size"),
        ("tanker", "diameter_m = 9.86", "diameter_m = 0.212", "model's size"),
        ("tanker", "27467.0", "12.74", "model's size"),
        ("tanker", "4.5e5", "1.5e5", "open-water Reynolds number is below"),
        ("tanker", "length_m = 325.5", "length_m = 70", "model's Reynolds number is below"),
        ("tanker", "0.30, 0.2185", "0.30, 0.2305", "misses a point"),
        ("tanker", "[ship]", '[analysis]\nroughness = "bowden-davison"\n[ship]', "counted twice"),
        (
            "tanker",
            "[ship]",
            "[analysis]\npower_correction = 0.98\nwake_correction = 0.01\n[ship]",
            "both forms",
        ),
        ("tanker", 'device = "PSD"', "", "names no device"),
        ("kcs-pss", "", "", "is capped"),
    ],
)
def test_an_implausible_result_warns_once(example, old, new, words):
    path = edited(example, old, new)
    outcome = run("compare", path)
    assert outcome.exit_code != 2
    assert sum(words in x for x in outcome.stderr.splitlines() if x.startswith("warning: ")) == 1


def test_a_misspelt_device_in_a_factor_warns():
    write("methods.toml", '[methods.ours]\nwake = "ittc2021"\nparameters.factor_axial.PPS = 0.1')
    assert (
        "methods.ours.parameters.factor_axial.PPS" in run("compare", "--example", "tanker").stderr
    )


def paths(tree, above=()):
    for key, value in tree.items():
        yield (*above, key)
        if isinstance(value, dict):
            yield from paths(value, (*above, key))


CASE = tomli.loads((EXAMPLES / "kcs-pss.toml").read_text("utf-8"))
CASE |= {"analysis": {"rudder_wake": 0.04, "correlation_allowance": "ittc"}, "extra": {}}
CASE |= {"uncertainty": {"wake": 0.01, "parameters": {"factor_axial": [0, 1]}}}
CASE["configurations"]["stator"] |= {"baseline": "bare", "scale": 39.5}
CASE["open_water"] |= {
    "degree": 3,
    "skip_rows": [],
    "columns": {},
    "range": "A1:C30",
    "rate_rps": 12,
    "temperature_c": 15,
}
WRONG = [
    None,
    0,
    -1,
    1e-9,
    1e14,
    1e300,
    10**30,
    float("nan"),
    True,
    "",
    "x",
    [],
    [1, 2],
    [[1]],
    {},
    {"a": 1},
]


@settings(max_examples=400)
@given(st.sampled_from(list(paths(CASE))), st.sampled_from(WRONG))
def test_no_value_anywhere_gives_a_traceback(path, value):
    table = case = copy.deepcopy(CASE)
    for key in path[:-1]:
        table = table[key]
    table.pop(path[-1]) if value is None else table.update({path[-1]: value})
    outcome = run(
        "uncertainty",
        write("case.toml", tomlkit.dumps(case)),
        "--samples",
        5,
        "--method",
        "ittc2021",
    )
    assert outcome.exit_code == 0 or "error: " in outcome.stderr
