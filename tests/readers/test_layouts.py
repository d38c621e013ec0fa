"""What tanks write: each stored case, and relatives of it, against the clean case's numbers."""

import numpy as np
import pytest

import wakescale
from readers.clean import (
    LAYOUTS,
    OPEN_WATER,
    PROPULSION,
    RESISTANCE,
    advice_in,
    assert_clean,
    case_with,
    columns,
    read_with_advice,
    refusal,
    text,
)
from support import first, write

# From a separate implementation, under ittc2021: the clean case's middle run, and the KCS.
BARE_KW, SAVING_PERCENT, KCS_KW = 18_373, 1.92, 26_337
J, KT, KQ = columns(OPEN_WATER)
V, R = columns(RESISTANCE)
_, N, T, Q, F = columns(PROPULSION)
ONE = np.ones(V.size)
FROUDE = V / np.sqrt(9.80665 * 325.5 / 46.426)
MEASURED = ["V [m/s]", "n [1/s]", "Q [Nm]", "FD [N]"]
D, DENSITY = 9.86 / 46.426, 998.778  # fresh water at 17 °C, from the ITTC's tables
READINGS = [J * 12 * D, KT * DENSITY * 12**2 * D**4, KQ / 10 * DENSITY * 12**2 * D**5]
AT_ONE_RATE = text(["VA [m/s]", "T [N]", "Q [Nm]"], READINGS)


def case(key, content, **keys):
    return case_with({key: {"file": write("runs.csv", content).name, **keys}})


@pytest.mark.parametrize(
    "name", ["clean", "froude", "constant-rate", "model-and-ship", "wrapped", "duct-thrust-dropped"]
)
def test_a_stored_case_gives_the_clean_result(name):
    point = first(LAYOUTS / f"{name}.toml", "ittc2021", "stator").points[5]
    assert point["baseline_power_kw"] == pytest.approx(BARE_KW, abs=1)
    assert point["saving_percent"] == pytest.approx(SAVING_PERCENT, abs=0.005)
    assert len(wakescale.load_case(LAYOUTS / f"{name}.toml").remarks) == (name == "froude")


@pytest.mark.parametrize("name", ["kcs-reduced", "one-minus-w"])
def test_a_stored_reduced_case(name):
    (point,) = first(LAYOUTS / f"{name}.toml", "ittc2021").points
    assert point["delivered_power_kw"] == pytest.approx(KCS_KW, abs=0.5)


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        (["(1-w)", "(1-t)"], [0.6, 0.8]),
        (["1 - wT", "1 - t"], [0.6, 0.8]),
        (["1–w_TM [-]", "1−THDF"], [0.6, 0.8]),
        (["one_minus_w", "1－t"], [0.6, 0.8]),
        (["Wake factor (1-w)", "Thrust deduction factor (1-t)"], [0.6, 0.8]),
        (["wake factor 1-w", "thrust ded. 1-t"], [0.6, 0.8]),
        (["1-we", "t"], [0.6, 0.2]),
        (["1-w [%]", "1-t [%]"], [60, 80]),
        (["w", "1-w", "t", "1-t"], [0.4, 0.6, 0.2, 0.8]),
        (["1-ws", "1-wm", "1-t"], [0.7, 0.6, 0.8]),
    ],
)
def test_one_minus_w_and_one_minus_t(headings, values):
    content = text(["V [m/s]", *headings, "etaR"], [V, *(x * ONE for x in values), ONE])
    test = read_with_advice(case(PROPULSION, content)).configurations["bare"].propulsion
    assert test.wake == pytest.approx(0.4 * ONE)
    assert test.thrust_deduction == pytest.approx(0.2 * ONE)


@pytest.mark.parametrize("heading", ["1-ws", "1-wq", "1-wn", "Wake factor"])
def test_another_wake_is_never_advised(heading):
    content = text(["V [m/s]", heading, "1-t", "etaR"], [V, 0.6 * ONE, 0.8 * ONE, ONE])
    message = refusal(case(PROPULSION, content))
    assert "no column is headed wake" in message
    assert not advice_in(message)


@pytest.mark.parametrize("heading", ["Fn [-]", "F_n", "Froude-Zahl", "Fr (Lwl)", "フルード数"])
def test_the_froude_number_for_the_speed(heading):
    read = read_with_advice(case(RESISTANCE, text([heading, "RT [N]"], [FROUDE, R])))
    assert_clean(read)
    assert read.remarks[0].endswith("on length_m = 325.5")


@pytest.mark.parametrize("heading", ["Fn(Lpp)", "Fr_Lpp", "Fnv", "Fr∇", "Frh", "Froude (depth)"])
def test_a_froude_number_on_another_length_is_never_advised(heading):
    assert not advice_in(refusal(case(RESISTANCE, text([heading, "RT [N]"], [FROUDE, R]))))


@pytest.mark.parametrize("heading", ["V [m/s]", "V", "Carriage [m/s]"])
def test_a_speed_goes_before_a_rounded_froude_number(heading):
    content = text(["Fr", heading, "RT [N]"], [FROUDE.round(2), V, R])
    assert_clean(read_with_advice(case(RESISTANCE, content)))


def test_a_rounded_froude_number_gives_a_note():
    (note,) = read_with_advice(
        case(RESISTANCE, text(["Fr", "RT [N]"], [FROUDE.round(3), R]))
    ).remarks
    assert note.endswith("by 0.4 %")  # 0.0005 in 0.114


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (AT_ONE_RATE, {"rate_rps": 720}),
        ("n = 720 rpm\nSample rate: 20 Hz\n" + AT_ONE_RATE, {}),
        ("n [rps],12\n" + AT_ONE_RATE, {}),
        ("RPM: 720\n" + AT_ONE_RATE, {}),
        ("Tested at 12 rps\n" + AT_ONE_RATE, {}),
        (
            AT_ONE_RATE.replace("\n", ",n [rpm]|", 1).replace("\n", ",720\n", 1).replace("|", "\n"),
            {},
        ),
    ],
    ids=range(6),
)
def test_open_water_readings_at_one_rate(content, keys):
    assert_clean(read_with_advice(case(OPEN_WATER, content, temperature_c=17, **keys)), 1e-5)


def test_readings_without_a_rate_say_what_is_missing():
    message = refusal(case(OPEN_WATER, "Sampling rate 12 Hz\n" + AT_ONE_RATE, temperature_c=17))
    assert message.endswith("give rate_rps.")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("model", "ship"),
    [
        ("{}m", "{}s"),
        ("{} (model)", "{} (ship)"),
        ("Model {}", "Full scale {}"),
        ("{} m.s.", "{} f.s."),
    ],
)
def test_model_and_ship_side_by_side(model, ship, order):
    parts = [(model, KT, KQ), (ship, KT + 0.001, KQ - 0.005)][::order]
    headings = [form.format(x) for form, *_ in parts for x in ("KT", "10KQ")]
    values = [x for _, *pair in parts for x in pair]
    assert_clean(read_with_advice(case(OPEN_WATER, text(["J", *headings], [J, *values]))))


@pytest.mark.parametrize(
    "head",
    [
        ",Ship,,Model,\nJ,KT,10KQ,KT,10KQ",
        ",,Ship,,Model\nJ,KT,10KQ,KT,10KQ",
        "J,KT,10KQ,KT,10KQ\n,ship,ship,model,model",
    ],
)
def test_model_and_ship_in_a_row_of_their_own(head):
    assert_clean(
        read_with_advice(case(OPEN_WATER, text([head], [J, KT + 0.001, KQ - 0.005, KT, KQ])))
    )


def test_the_ships_resistance_beside_the_models_gives_no_note():
    content = text(["Vs [kn]", "Vm [m/s]", "RTs [kN]", "RTm [N]"], [13 * V, V, 50 * R, R])
    read = read_with_advice(case(RESISTANCE, content))
    assert_clean(read)
    assert not read.remarks


def _wrapped(values, width):
    numbers = [f"{x:g}" for x in values]
    return "".join(" ".join(numbers[i : i + width]) + "\n" for i in range(0, len(numbers), width))


POINTS = np.column_stack([J, KT, KQ]).ravel()
SHIP_POINTS = np.column_stack([J, KT + 0.001, KQ - 0.005]).ravel()
NAMES = 'VARIABLES = "J", "KT", "10KQ"\n'
TECPLOT = {
    "auxiliary data": f'DATASETAUXDATA tank="A"\n{NAMES}VARAUXDATA 2 unit="-"\nZONE T="run 1"\n'
    f' I=16, J=1, K=1, ZONETYPE=Ordered\n DT=(SINGLE SINGLE SINGLE)\nAUXDATA n="12"\n'
    + _wrapped(POINTS, 3),
    "a value a line": f"{NAMES}ZONE I=16\n{_wrapped(POINTS, 1)}",
    "two points a line": f"{NAMES}ZONE I=16\n{_wrapped(POINTS, 6)}",
    "wrapped, of no stated size": f"{NAMES}ZONE\n{_wrapped(POINTS, 5)}",
    "blocks": f"{NAMES}ZONE I=16, DATAPACKING=BLOCK\n{_wrapped([*J, *KT, *KQ], 5)}",
    "the ship's zone first": f'{NAMES}ZONE T="ship", I=16\n{_wrapped(SHIP_POINTS, 5)}'
    f'ZONE T="model", I=16\n{_wrapped(POINTS, 5)}',
    "one curve in two zones": f"{NAMES}ZONE I=8\n{_wrapped(POINTS[:24], 3)}"
    f"ZONE I=8\n{_wrapped(POINTS[24:], 3)}",
    "lower case and comments": f"# own\nvariables = J KT 10KQ\nzone i=16\n{_wrapped(POINTS, 4)}",
}


@pytest.mark.parametrize("name", TECPLOT)
def test_tecplot(name):
    assert_clean(read_with_advice(case(OPEN_WATER, TECPLOT[name])))


@pytest.mark.parametrize("zone", ["ZONE I=16", "ZONE", "ZONE I=16, F=BLOCK"])
@pytest.mark.parametrize("lost", [[7], [7, 20, 31]])
def test_wrapped_values_with_some_lost_are_refused_without_advice(zone, lost):
    content = f"{NAMES}{zone}\n{_wrapped(np.delete(POINTS, lost), 5)}"
    assert not advice_in(refusal(case(OPEN_WATER, content)))


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Tn [N]", 1),
        ("T (duct) [N]", 1),
        ("Düsenschub [kp]", 9.80665),
        ("Kort thrust [daN]", 10),
        ("T nozzle", 1),
    ],
)
def test_a_ducts_thrust_is_added(heading, unit):
    content = text([*MEASURED, "T [N]", heading], [V, N, Q, F, 0.9 * T, 0.1 * T / unit])
    assert_clean(read_with_advice(case(PROPULSION, content)))


@pytest.mark.parametrize(
    "names", [("T total", "T prop", "T nozzle"), ("T", "T prop", "T nozzle"), ("T", "TP", "TN")]
)
def test_a_ducts_thrust_is_not_counted_twice(names):
    content = text([*MEASURED, *(f"{x} [N]" for x in names)], [V, N, Q, F, T, 0.9 * T, 0.1 * T])
    assert_clean(read_with_advice(case(PROPULSION, content)))


def test_a_stray_duct_column_does_not_stop_coefficients():
    assert_clean(
        wakescale.load_case(case(OPEN_WATER, text(["J,KT,10KQ,T nozzle"], [J, KT, KQ, J])))
    )


@pytest.mark.parametrize("heading", ["Nozzle [N]", "Fy [mN]", "Rudder [Ncm]", "Side force"])
def test_an_unused_force_or_torque_gives_a_note_until_it_is_ignored(heading):
    content = text([*MEASURED, "T [N]", heading, "Trim [deg]"], [V, N, Q, F, T, ONE, ONE])
    (note,) = read_with_advice(case(PROPULSION, content)).remarks
    assert f'the column "{heading}" is not used' in note
    assert not read_with_advice(case(PROPULSION, content, columns={heading: "ignore"})).remarks


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        ("T [°C]", "cp850"),
        ("T [°C]", "mac_roman"),
        ("Tw [℃]", "gbk"),
        ("水温 [℃]", "cp932"),
        ("Температура [°C]", "cp1251"),
        ("T [Â°C]", "utf-8"),
        ("T [?C]", "ascii"),
    ],
)
def test_a_temperature_column_never_vanishes(heading, encoding):
    content = text(["V [m/s]", "R [N]", heading], [V, R, 21 * ONE]).encode(encoding)
    assert "is not used" in read_with_advice(case(RESISTANCE, content)).remarks[-1]
    read = read_with_advice(case(RESISTANCE, content, temperature_c=None))
    assert read.configurations["bare"].resistance.water.temperature_c == pytest.approx(21 * ONE)


def test_a_temperature_in_the_first_row_alone():
    head, top, *rest = text(["V [m/s]", "R [N]"], [V, R]).splitlines()
    read = read_with_advice(case(RESISTANCE, "\n".join([f"{head},T [°F]", f"{top},68", *rest])))
    assert_clean(read)
    assert read.configurations["bare"].resistance.water.temperature_c == pytest.approx(20)
