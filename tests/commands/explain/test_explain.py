"""`explain` against the closed forms of the constructed tank, and against every order of causes."""

import csv
import io
from itertools import combinations, permutations
from math import factorial
from pathlib import Path

import numpy as np
import pytest

import busy
import wakescale
from support import NASTY, edited, find, run, run_json, write
from tank import ALLOWANCE, SPEEDS, Tank
from wakescale.commands.explain.shapley import split_change
from wakescale.plugin import TrialCorrection, WakeMethod

BARE, FITTED = Tank(), Tank(w=0.47, t=0.21, eta_r=1.01, cr=2.1e-4)
V = SPEEDS[2]
KEYS = ("delivered_power_kw", "rpm", "saving_percent")


def case(**analysis):
    return BARE.case(analysis=analysis, stator=FITTED.configuration(device="PSS"))


def pair(first, second, wakes=("ittc1978", "ittc1978")):
    entries = zip("ab", wakes, (first, second), strict=True)
    return wakescale.Methods(
        entries={name: wakescale.Entry(wake=wake, settings=x) for name, wake, x in entries}
    )


def parts(study, configuration="stator"):
    (found,) = (x for x in study.details["explanations"] if x["configuration"] == configuration)
    return {x["cause"]: x for x in found["parts"]}


def test_two_methods_against_the_closed_form():
    changes = {"wake_correction": 0.02, "friction_correction": 1e-4, "power_correction": 1.05}

    def truth(taken):
        on = {"power_correction": 1, **{key: changes[key] for key in taken}}
        (rpm, power), (_, bare) = (
            x.ship(
                V,
                x.ship_wake(V) - on.get("wake_correction", 0),
                x.ct_ship(V) + on.get("friction_correction", 0),
            )
            for x in (FITTED, BARE)
        )
        return np.array([power * on["power_correction"], rpm, 100 * (1 - power / bare)])

    found = parts(wakescale.explain(case(), ["a", "b"], pair({}, changes)))
    assert set(found) == set(changes)
    for key, part in found.items():
        before = [order[: order.index(key)] for order in permutations(changes)]
        mean = np.mean([truth((*x, key)) - truth(x) for x in before], axis=0)
        assert [part[x] for x in KEYS] == pytest.approx(mean, abs=1e-5)
        assert part["to"] == changes[key]


@pytest.mark.parametrize(
    "changes",
    [
        {"rudder_wake": 0.3, "cap_wake": False, "rate_correction": 1.02, "identity": "torque"},
        {"trial_correction": "loaded", "power_correction": 0.9, "fairing": "smooth"},
    ],
)
def test_the_shared_work_changes_no_part(changes):
    """`compare` runs every mixture through the whole pipeline."""
    loaded = TrialCorrection(
        name="loaded", source="constructed", compute=lambda x: (1 + x.j_ship / 10, 1.01)
    )
    campaign = wakescale.load_case(busy.write_busy())
    options = {"speed_kn": 14, "configurations": "stator-a", "plugins": [loaded]}
    causes = ["wake", *changes]
    sets = [x for size in range(len(causes) + 1) for x in combinations(causes, size)]
    entries = {
        f"with {x}": wakescale.Entry(
            wake="ittc2021" if "wake" in x else "ittc1978",
            settings={key: changes[key] for key in x if key != "wake"},
        )
        for x in sets
    }
    methods = wakescale.Methods(entries=entries)
    whole = wakescale.compare(campaign, methods, **options)
    values = {
        frozenset(x): np.array([whole.result("stator-a", f"with {x}")[key][0] for key in KEYS])
        for x in sets
    }
    names = [f"with {sets[0]}", f"with {sets[-1]}"]
    found = parts(wakescale.explain(campaign, names, methods, **options), "stator-a")
    for cause in causes:
        before = [frozenset(x[: x.index(cause)]) for x in permutations(causes)]
        mean = sum(values[x | {cause}] - values[x] for x in before) / factorial(len(causes))
        assert [found[cause][x] for x in KEYS] == pytest.approx(mean, abs=1e-7)


@pytest.mark.parametrize("place", [(), ("--speed", 14), ("--power", 11000)])
def test_eight_settings_add_up(place):
    chosen = (busy.write_busy(), "--configuration", "stator-b", "--method", "house")
    document = run_json("explain", *chosen, "--method", "yard", *place)
    assert [x["configuration"] for x in document["explanations"]] == ["bare", "stator-b"]
    stator = document["explanations"][1]
    compared = run_json("compare", *chosen, "--method", "yard", "--speed", repr(stator["speed_kn"]))
    first, second = (find(compared, "stator-b", x)["points"][0] for x in ("house", "yard"))
    assert len(stator["parts"]) == 8
    for key in KEYS:
        assert sum(x[key] for x in stator["parts"]) == pytest.approx(second[key] - first[key])
    if "--power" in place:
        assert first["delivered_power_kw"] == pytest.approx(11000)


def test_the_other_direction_has_the_opposite_parts():
    methods = pair({"identity": "torque"}, {"rudder_wake": 0.02}, ("ittc1978", "ittc2021"))
    forth, back = (parts(wakescale.explain(case(), list(x), methods)) for x in ("ab", "ba"))
    assert forth["wake"]["to"] == back["wake"]["from"] == {"name": "ittc2021", "factor_axial": 0.3}
    for cause, part in forth.items():
        assert [part[x] for x in KEYS] == pytest.approx([-back[cause][x] for x in KEYS])


def test_a_methods_own_settings_and_the_case_count():
    ours = WakeMethod(
        name="ours",
        source="constructed",
        compute=lambda x: 0.8 * x.w_device,
        settings={"identity": "torque", "rudder_wake": 0.01},
    )
    methods = pair({"correlation_allowance": 1e-4}, {}, ("ittc1978", "ours"))
    found = parts(wakescale.explain(case(rudder_wake=0.03), ["a", "b"], methods, plugins=[ours]))
    assert {cause: x["to"] for cause, x in found.items()} == {
        "wake": "ours",
        "identity": "torque",
        "correlation_allowance": ALLOWANCE,
    }


def test_settings_whose_mixture_cannot_run_are_grouped():
    def needs_no_rudder(x):
        assert x.rudder_wake == 0
        return 0.8 * x.w_device

    ours = WakeMethod(name="ours", source="constructed", compute=needs_no_rudder)
    methods = pair({}, {"rudder_wake": 0.0, "power_correction": 1.1}, ("ittc1978", "ours"))
    study = wakescale.explain(case(), ["a", "b"], methods, plugins=[ours])
    found = parts(study)
    assert list(found) == ["wake + rudder_wake", "power_correction"]
    change = 1.1 * FITTED.ship(V, 0.8 * FITTED.w)[1] - FITTED.ship(V)[1]
    assert sum(x["delivered_power_kw"] for x in found.values()) == pytest.approx(change)
    assert study.ok
    assert any("wake and rudder_wake are grouped" in x for x in study.notes)
    assert "rudder_wake: 0.04 -> 0" in str(study)


def test_of_too_many_causes_the_smallest_are_grouped():
    sizes = dict(zip("abcdefghijk", [5, 1, 6, 7, 2, 8, 9, 10, 3, 11, 4], strict=True))
    split = split_change(list(sizes), lambda taken: np.array([sum(sizes[x] for x in taken), 0.0]))
    assert split.smallest == ("b", "e", "i", "k")
    assert len(split.parts) == 8
    for group, part in split.parts.items():
        assert part == pytest.approx([sum(sizes[x] for x in group), 0])


def test_a_saving_is_split_into_its_factors():
    found = parts(wakescale.explain(case(), "ittc1978"))
    ratio = FITTED.ship(V)[1] / BARE.ship(V)[1]
    hull = [(1 - x.t) / (1 - x.ship_wake(V)) for x in (BARE, FITTED)]
    factors = {
        "resistance": FITTED.ct_ship(V) / BARE.ct_ship(V),
        "hull_efficiency": hull[0] / hull[1],
        "relative_rotative_efficiency": BARE.eta_r / FITTED.eta_r,
    }
    factors["open_water_efficiency"] = ratio / np.prod(list(factors.values()))
    assert {cause: x["saving_percent"] for cause, x in found.items()} == pytest.approx(
        {cause: 100 * (1 - ratio) * np.log(x) / np.log(ratio) for cause, x in factors.items()}
    )
    assert [found["hull_efficiency"][x] for x in ("from", "to")] == pytest.approx(hull)


def test_a_trial_correction_that_differs_has_its_own_part():
    by_device = TrialCorrection(
        name="by-device", source="constructed", compute=lambda x: (0.98 if x.device else 1.0, 1.0)
    )
    null = BARE.case(
        analysis={"trial_correction": "by-device"}, stator=BARE.configuration(device="PSS")
    )
    found = parts(wakescale.explain(null, "ittc1978", plugins=[by_device]))
    assert [x["saving_percent"] for x in found.values()] == pytest.approx([0, 0, 0, 0, 2], abs=1e-6)
    assert [found["trial_correction"][x] for x in ("from", "to")] == [1, 0.98]


def test_a_skipped_configuration_gives_its_reason():
    outcome = run(
        "explain", "--example", "tanker", "--method", "ittc1978", "--method", "ittc1999-a"
    )
    assert outcome.exit_code == 0
    assert "Skipped ittc1999-a: it needs a unit_open_water" in outcome.stdout
    assert max(map(len, outcome.stdout.splitlines())) <= 80


def test_the_primary_method_is_the_default():
    text = run(
        "explain", busy.write_busy(), "--configuration", "stator-a", "--format", "csv"
    ).stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    compared = run_json("compare", "case.toml", "--method", "house", "--speed", rows[0]["speed_kn"])
    saving = find(compared, "stator-a", "house")["points"][0]["saving_percent"]
    assert sum(float(x["saving_percent"]) for x in rows) == pytest.approx(saving)


@pytest.mark.parametrize(
    ("example", "names", "words"),
    [
        ("tanker", [], "one method, or two"),
        ("tanker", ["ittc1978", "ittc1978"], "two different methods"),
        ("tanker", ["ittc1978", "ittc2021", "ittc1999-b"], "one method, or two"),
        ("tanker", ["ittc78"], 'Did you mean "ittc1978"'),
        ("kcs", ["ittc1978"], "no saving to explain"),
    ],
)
def test_bad_input(example, names, words):
    outcome = run("explain", "--example", example, *(x for y in names for x in ("--method", y)))
    assert outcome.exit_code == 2
    assert words in outcome.stderr


def test_resistance_tests_alone_are_refused_with_what_is_missing():
    hull = wakescale.Configuration(resistance=BARE.configuration().resistance)
    with pytest.raises(wakescale.InputError, match="needs a self-propulsion test"):
        wakescale.explain(BARE.case(bare=hull), ["ittc1978", "ittc2021"])
    study = wakescale.explain(BARE.case(ballast=hull), ["ittc1978", "ittc2021"])
    assert [x["configuration"] for x in study.details["explanations"]] == ["bare"]
    assert any("resistance test only (ballast)" in x for x in study.warnings)


def test_the_page_has_a_chart_for_each_table():
    path = edited("kcs-pss", "configurations.stator", f"configurations.'{NASTY}'")
    write("methods.toml", f"[methods.x]\nwake = 'ittc2021'\ntitle = '{NASTY}'")
    arguments = ("explain", path, "--method", "ittc1978", "--method", "x", "--output")
    assert run(*arguments, "why.html").exit_code == 0
    page = Path("why.html").read_text("utf-8")
    assert page.count("<svg") == 2
    assert "<script>" not in page
    assert "Saving [percentage points]" in page
    assert run(*arguments, path).exit_code == 2
