"""Granville's allowance, and what fouling costs."""

import math
import subprocess
import sys

import attrs
import numpy as np
import pytest

import wakescale
from pipeline.forwards import SPEEDS, assert_interval, bisect, faired, predict, sampled, with_ship
from support import DATA, edited, run, write
from tank import SEA_VISCOSITY, Tank

KARMAN = 0.41
HULL = Tank()


def shift(k_plus, function):
    if function == "colebrook":
        return math.log(1 + k_plus) / KARMAN
    share = math.sin(math.pi / 2 * math.log(min(max(k_plus, 3), 15) / 3) / math.log(5))
    return max(share * math.log(0.26 * k_plus) / KARMAN, 0)


def schoenherr(reynolds):
    return bisect(lambda cf: np.log10(reynolds * cf) - 0.242 / cf**0.5, 1e-4, 1e-2)


def plate(reynolds, k_plus, function):
    """k_s/L and ΔC_F from k⁺: the equations run the other way, with a numerical slope."""
    slope = (shift(k_plus * 1.00001, function) - shift(k_plus / 1.00001, function)) / 2e-5

    def excess(s):
        smooth = 0.242 / np.log10(2 * reynolds * s**2) / 2**0.5
        return (
            1 / smooth - 1 / s - 19.7 * (smooth - s) - slope * s / KARMAN - shift(k_plus, function)
        )

    s = bisect(excess, 0.01, 0.1)
    height = k_plus / (reynolds * s * (1 - s / KARMAN + (1.5 / KARMAN - slope) * s**2 / KARMAN))
    return float(height), float(2 * s**2 - schoenherr(reynolds))


def fouled(case, height, **more):
    roughness = {"name": "granville", "sand_roughness_um": height, **more}
    return attrs.evolve(case, analysis={**case.analysis, "roughness": roughness})


def allowance(length, reynolds, height, **more):
    hull = Tank(length=length)
    speed = reynolds * SEA_VISCOSITY / length / hull.scale**0.5
    case = fouled(hull.case(np.array([speed])), height, **more)
    return predict(case).result("bare")["roughness_allowance"][0]


@pytest.mark.parametrize(
    ("height", "expected"),
    [(30, 0.1448), (100, 0.407), (300, 0.6902), (1e3, 1.0829), (3e3, 1.5435), (1e4, 2.2059)],
)
def test_schultzs_conditions(height, expected):
    """The values are from a separate implementation, not from a publication."""
    assert round(1e3 * allowance(232.5, 2.89e9, height), 4) == expected


@pytest.mark.parametrize("function", ["demirel", "colebrook"])
@pytest.mark.parametrize("k_plus", [4.5, 10, 16, 200, 3000])
@pytest.mark.parametrize("reynolds", [3e8, 3e9])
def test_the_similarity_law_is_solved(function, k_plus, reynolds):
    height, expected = plate(reynolds, k_plus, function)
    found = allowance(280.0, reynolds, 280e6 * height, function=function)
    assert found == pytest.approx(expected, rel=1e-5)


def test_a_smooth_hull_has_none_and_a_rougher_one_never_less():
    found = [allowance(280.0, 2e9, height) for height in (0, 5, *np.linspace(18, 100, 42))]
    assert found[:2] == [0, 0]
    assert np.all(np.diff(found) >= 0)


def fouled_power(speed, extra, more=0.0):
    """ΔC_F enters the resistance, and the friction ratio that scales the wake."""
    ratio = HULL.ratio(speed) + extra / ((1 + HULL.k) * HULL.cf_model(speed))
    w = HULL.t + 0.04 + (HULL.w - HULL.t - 0.04) * ratio
    return HULL.ship(speed, w, HULL.ct_ship(speed) + extra + more)[1]


def test_two_methods_show_the_cost_in_power_and_in_speed():
    speed = 1.2
    height, extra = plate(speed * HULL.scale**0.5 * HULL.length / SEA_VISCOSITY, 60, "demirel")
    entries = "".join(
        f'[methods.{name}]\nwake = "ittc1978"\n'
        f'roughness = {{ name = "granville", sand_roughness_um = {x} }}\n'
        for name, x in (("smooth", 0), ("slime", 1e6 * HULL.length * height))
    )
    write("methods.toml", f"format = 1\n{entries}")
    case = write("case.toml", HULL.toml())
    clean, slimy = HULL.ship(speed)[1], fouled_power(speed, extra)
    assert f"{slimy - clean:,.0f} kW" in run("compare", case, "--speed", HULL.knots(speed)).stdout

    faster = bisect(lambda v: HULL.ship(v)[1] - slimy, 1.0, 2.0)
    wide = np.linspace(1.0, 1.5, 6)
    tests = {"propulsion": HULL.runs(wide)}
    tests["resistance"] = "speed [m/s], resistance [N]\n" + "\n".join(
        f"{v}, {HULL.resistance(v)}" for v in wide
    )
    shown = run("compare", write("case.toml", HULL.toml(**tests)), "--power", slimy).stdout
    assert f"{HULL.knots(faster - speed):.3f} kn" in shown


@pytest.mark.parametrize("fairing", ["none", "smooth"])
def test_on_samples(fairing):
    case = faired(fouled(HULL.case(SPEEDS), 300), fairing)
    extra = predict(case).result("bare")["roughness_allowance"]
    ends = (fouled_power(SPEEDS, extra, x) for x in (-0.98e-4, 0.98e-4))
    assert_interval(sampled(case, correlation_allowance=0.5e-4), *ends)


def test_on_sampled_speeds():
    case = fouled(HULL.case(SPEEDS), 300)
    power = predict(case).result("bare")["delivered_power_kw"]
    interval = sampled(case, speed_percent=0.2, repeat_percent=0.2, form_factor=0.01)
    assert interval.mean(axis=1) == pytest.approx(power, rel=0.002)


def test_the_roughness_itself_may_be_a_range():
    """Of a uniform range from 100 to 300, the 2.5 % and 97.5 % points are 105 and 295."""
    case = HULL.case(SPEEDS)
    ends = (predict(fouled(case, x)).result("bare")["delivered_power_kw"] for x in (105, 295))
    assert_interval(sampled(fouled(case, 200), parameters={"sand_roughness_um": [100, 300]}), *ends)


def test_hull_roughness_um_plays_no_part():
    case = fouled(HULL.case(), 300)
    first, second = (
        predict(with_ship(case, hull_roughness_um=x)).result("bare") for x in (90, 500)
    )
    assert first["delivered_power_kw"].tolist() == second["delivered_power_kw"].tolist()


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ('"granville"', "sand_roughness_um"),
        ('{ name = "granville", sand_roughness = 300 }', "sand_roughness_um"),
        ('{ name = "granville", sand_roughness_um = -3 }', "sand_roughness_um"),
        ('{ name = "granville", sand_roughness_um = 300e-6 }', "micrometres"),
        ('{ name = "granville", sand_roughness_um = 0.3 }', "micrometres"),
        ('{ name = "granville", sand_roughness_um = 30, function = "colebrok" }', "colebrook"),
    ],
)
def test_an_input_error_is_not_passed_over(choice, words):
    outcome = run("compare", edited("tanker", more=f"[analysis]\nroughness = {choice}"))
    assert words in outcome.stderr + outcome.stdout


def test_its_description_lists_the_usual_conditions():
    shown = " ".join(run("methods", "granville").stdout.split())
    assert "light slime 100, heavy slime 300" in shown


def test_compare_imports_no_scipy_for_it():
    case = edited("kcs", more='[analysis.roughness]\nname = "granville"\nsand_roughness_um = 300')
    code = (
        "import sys, wakescale as w\n"
        f"assert w.compare(w.load_case({str(case)!r})).ok and 'scipy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_load_varied_runs_are_read_at_the_clean_hulls_tow_force():
    case = wakescale.load_case(DATA / "campaigns" / "fouled-load-varied.toml")
    clean = attrs.evolve(case, analysis={**case.analysis, "roughness": "townsin"})
    ours, theirs = (wakescale.predict(x, "ittc2021", speed_kn=14) for x in (case, clean))
    for key in ("ideal_tow_force_n", "w_model", "t", "eta_r"):
        assert ours.result("stator")[key] == pytest.approx(theirs.result("stator")[key])
    assert ours.result("stator")["saving_percent_standard_error"] < 1
    assert ours.warnings == ()
    assert any("clean ship's load" in x for x in ours.notes)


def test_fouling_does_not_change_the_minimum_power():
    case = wakescale.load_example("kvlcc2-imo")
    study = wakescale.minimum_power(case, DATA / "campaigns" / "fouling-methods.toml")
    clean = wakescale.minimum_power(case, only="ittc1978").result("bare", "ittc1978")
    for name in ("clean", "slime", "calcareous"):
        assert study.result("bare", name)["brake_power_kw"] == pytest.approx(
            clean["brake_power_kw"]
        )
