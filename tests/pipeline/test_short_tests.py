"""A device is its baseline plus a difference, from one speed up."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wakescale
from campaigns import BOTH, ONE
from support import DATA, find, run_json
from tank import FINE, FULL, WATER, Tank
from untidy import SHAPES, SHIPS, Campaign, exact_miss, fitted, score

CAMPAIGNS = DATA / "campaigns"


def points(name, *options, configuration="stator"):
    document = run_json("compare", CAMPAIGNS / f"{name}.toml", "--method", "ittc2021", *options)
    assert document["warnings"] == []
    return find(document, configuration, "ittc2021")["points"]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("three-speeds-null", ["--speed", 19.5]),
        ("two-speeds-null", ["--speed", 14]),
        ("sparse-resistance-null", []),
        ("copied-runs-null", ["--speed", 13]),
    ],
)
def test_a_stored_null_device_saves_nothing(name, options):
    assert max(abs(x["saving_percent"]) for x in points(name, *options)) < 0.005


def test_a_short_test_has_the_scatter_of_its_fit_with_the_baseline():
    case = Campaign(FULL, (5,)).case(np.random.default_rng(0), fairing="smooth")
    result = wakescale.compare(case, ONE).result("stator")
    assert 0.4 < result["saving_percent_standard_error"] < 1  # one run at 0.3 % gives about 0.6
    assert len(result.details["error_basis"]["borrowed"]) == 2


def test_a_device_shows_its_scatter_beside_a_baseline_that_the_tank_has_faired():
    rng, v, misses = np.random.default_rng(0), FINE.evenly(11), []
    for _ in range(20):
        tests = {
            "bare": FINE.configuration(v),
            "stator": fitted(FINE).configuration(v, rng, device="PSS"),
        }
        result = wakescale.compare(
            FINE.tank.case(analysis={"fairing": "smooth"}, **tests), ONE
        ).result("stator")
        misses.append(
            (result["saving_percent"] - Campaign(FINE).saving(v))
            / result["saving_percent_uncertainty"]
        )
    assert np.mean(np.abs(misses) <= 2) >= 0.88


def test_a_falling_saving_is_covered_at_both_ends():
    first, *_, last = points("falling-saving")
    assert first["saving_percent"] > last["saving_percent"] + 0.5
    for point, truth in ((first, 3.50), (last, 1.27)):
        assert abs(point["saving_percent"] - truth) < 2 * point["saving_percent_uncertainty"]


def test_resistance_is_faired_beside_constant_reduced_factors():
    found = points("reduced-scattered", configuration="bare")
    faired, measured = (np.diff([x[key] for x in found], 2) for key in ("cr", "cr_measured"))
    assert np.std(faired) < np.std(measured) / 3  # the zigzag from speed to speed


def some_runs(test, chosen):
    columns = {key: x[chosen] for key, x in vars(test).items() if isinstance(x, np.ndarray)}
    return attrs.evolve(test, **columns)


subsets = st.sets(st.integers(0, 10), min_size=1).map(sorted)
SETTINGS = {
    "fairing": ["none", "smooth"],
    "identity": ["thrust", "torque"],
    "friction_ratio": ["form-factor", "flat-plate"],
    "friction_line": ["ittc1957", "grigson"],
    "roughness": ["none", "townsin"],
    "blockage": ["none", "tamura"],
    "wake_correction": [0.0, 0.02],
}


@settings(max_examples=60)
@given(
    st.sampled_from(list(SHIPS.values())),
    st.fixed_dictionaries({key: st.sampled_from(x) for key, x in SETTINGS.items()}),
    subsets,
    subsets,
    st.sampled_from([None, 1, 2]),
    st.sampled_from(["ittc1978", "ittc1999-b", "ittc2021"]),
)
def test_a_device_identical_to_its_baseline_saves_nothing_at_any_speed(
    ship, chosen, towed, propelled, seed, method
):
    seed = None if chosen["fairing"] == "smooth" else seed  # a fit takes copied runs for new ones
    bare = ship.configuration(ship.evenly(11), seed and np.random.default_rng(seed))
    null = wakescale.Configuration(
        device="PSS",
        resistance=some_runs(bare.resistance, towed),
        propulsion=some_runs(bare.propulsion, propelled),
    )
    case = ship.tank.case(analysis=chosen | {"device_speeds": "baseline"}, bare=bare, null=null)
    case = attrs.evolve(
        case,
        ship=attrs.evolve(case.ship, midship_area_m2=400),
        tank=wakescale.Tank(breadth_m=14, depth_m=7),
    )
    speeds = ship.tank.knots(ship.evenly(27))[1:-1]
    result = wakescale.predict(case, method, speed_kn=speeds).result("null")
    # A fit cannot be sure that a few runs are exact, so it is right to the last printed digit.
    assert result["saving_percent"] == pytest.approx(
        np.zeros(25), abs=0.01 if chosen["fairing"] == "smooth" else 1e-6
    )


@pytest.mark.parametrize("ship", SHIPS.values(), ids=SHIPS)
@pytest.mark.parametrize("runs", [(0, 12), (1, 6, 10), (0, 3, 6, 9, 12)])
def test_exact_data_gives_the_saving_between_the_devices_speeds(ship, runs):
    assert exact_miss(Campaign(ship, runs, 13)) < 0.1


@pytest.mark.parametrize(
    "campaign",
    [
        Campaign(FINE, (1, 5, 9)),
        Campaign(FULL, days=0.3),
        Campaign(FINE, scatter=2 / 0.3, is_reduced=True),
    ],
    ids=["three speeds", "between days", "reduced"],
)
def test_the_stated_error_covers_the_saving(campaign):
    faired = score(campaign, 40, 7, attrs.evolve(BOTH, entries={"smooth": BOTH.entries["smooth"]}))[
        "smooth"
    ]
    assert faired.covered.mean() >= 0.88
    assert faired.caution <= 1.35


def test_the_stated_error_covers_a_peak():
    campaign = Campaign(FULL, shape=SHAPES["peaked"])
    faired = score(campaign, 40, 7, attrs.evolve(BOTH, entries={"smooth": BOTH.entries["smooth"]}))[
        "smooth"
    ]
    assert faired.covered[[0, 6, 10]].min() >= 0.8


@pytest.mark.parametrize("runs", [(6,), (4, 8)])
def test_a_short_test_gives_a_whole_curve_with_its_extended_points_marked(runs):
    campaign = Campaign(FINE, runs)
    result = wakescale.compare(campaign.case(device_speeds="baseline"), ONE).result("stator")
    assert result["saving_percent"] == pytest.approx(campaign.saving(FINE.evenly(11)), abs=1e-6)
    assert [x["extended"] for x in result.points] == [
        not runs[0] <= i <= runs[-1] for i in range(11)
    ]


def test_without_that_setting_nothing_is_extended():
    study = wakescale.compare(Campaign(FINE, (4, 8)).case(), ONE, speed_kn=FINE.tank.knots(1.55))
    assert study.result("stator").status == "failed"
    assert 'device_speeds = "baseline"' in study.result("stator").reason


def test_a_sparse_baseline_gives_a_warning_with_the_size_of_its_error():
    campaign = Campaign(FINE, tuple(range(13)), 13)
    case = campaign.case()
    sparse = FINE.configuration(FINE.evenly(3))
    study = wakescale.compare(
        attrs.evolve(case, configurations={**case.configurations, "bare": sparse}), ONE
    )
    miss = np.abs(study.result("stator")["saving_percent"] - campaign.saving(FINE.evenly(13))).max()
    (warning,) = (x for x in study.warnings if "error of its interpolation" in x)
    assert float(warning.partition("about ")[2].split()[0]) == pytest.approx(miss, rel=0.3)


def test_laminar_slow_runs_give_a_warning():
    (warning,) = run_json("compare", CAMPAIGNS / "laminar.toml", "--speed", 15)["warnings"]
    assert "form factor depends on the slowest runs" in warning


@pytest.mark.parametrize(
    ("k", "particulars", "words"),
    [
        (0.5, {}, "few hulls have more than 0.42"),
        (
            0.35,
            {"length_pp_m": 280, "beam_m": 38, "draught_m": 13, "block_coefficient": 0.6},
            "Watanabe",
        ),
    ],
)
def test_a_fitted_form_factor_far_from_the_hulls_fullness(k, particulars, words):
    case = FULL.tank.but(k=k, cr=0.0).case(np.linspace(0.85, 1.5, 9))
    case = attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor="prohaska", **particulars))
    assert any(words in x for x in wakescale.compare(case, ONE).warnings)


def test_a_devices_load_variation_does_not_follow_the_scatter_of_its_baseline():
    v, device = np.full(7, FULL.evenly(11)[5]), FULL.fitted()
    tank = device.at(v)
    keys = ("rate_rps", "thrust_n", "torque_nm", "tow_force_n")
    readings = dict(
        zip(keys, tank.readings(v, tank.tow_force(v) + np.linspace(-8, 2, 7)), strict=True)
    )
    test = wakescale.PropulsionTest(speed_m_s=v, water=WATER, **readings)
    exact = FULL.configuration(FULL.evenly(11))
    noisy = FULL.configuration(FULL.evenly(11), np.random.default_rng(0))
    stator = device.configuration(FULL.evenly(11), device="PSS", load_variation=test)

    def xi_p(bare, **analysis):
        case = FULL.tank.case(analysis=analysis, bare=bare, stator=stator)
        return wakescale.load_variation(case, ONE).result("stator").details["xi_p"]

    scattered = attrs.evolve(exact, propulsion=noisy.propulsion)
    assert xi_p(scattered, fairing="smooth", device_speeds="baseline") == pytest.approx(
        xi_p(exact), abs=1e-4
    )


def with_mistake(case, table, column, run, factor):
    stator = case.configurations["stator"]
    test = getattr(stator, table)
    values = getattr(test, column) * np.where(np.arange(test.speed_m_s.size) == run, factor, 1)
    stator = attrs.evolve(stator, **{table: attrs.evolve(test, **{column: values})})
    return attrs.evolve(case, configurations={**case.configurations, "stator": stator})


@pytest.mark.parametrize("run", [0, 1])
@pytest.mark.parametrize(
    ("table", "column", "name"),
    [
        ("propulsion", "torque_nm", "torque"),
        ("propulsion", "thrust_n", "thrust"),
        ("resistance", "resistance_n", "resistance"),
    ],
)
def test_a_typing_error_among_three_runs_is_named(table, column, name, run):
    case = Campaign(FINE, (9, 1, 5)).case(np.random.default_rng(3))
    study = wakescale.compare(with_mistake(case, table, column, run, 0.92), ONE)
    (found,) = study.details["suspect_runs"]
    assert (found["table"], found["row"]) == (f"configurations.stator.{table}", run + 1)
    assert (found["column"], found["deviation_percent"]) == (name, pytest.approx(-8, abs=1.5))


@pytest.mark.parametrize("via", ["eta_r", "cr"])
@pytest.mark.parametrize("shape", SHAPES.values())
def test_a_real_slope_or_peak_among_three_runs_is_not_named(shape, via):
    campaign, rng = Campaign(FINE, (0, 6, 10), shape=shape, via=via), np.random.default_rng(4)
    for _ in range(5):
        assert not wakescale.compare(campaign.case(rng), ONE).details["suspect_runs"]


def test_a_device_on_a_model_of_another_scale_follows_its_baseline_at_the_same_ship_speed():
    """The bare hull's wake has a hump. The device adds 0.03, and was run at the end speeds only."""
    knots = np.linspace(12, 16, 9)
    wake = 0.42 + 0.03 * np.exp(-((knots - 14) ** 2))
    case = Tank().case()

    def configuration(scale, chosen, rise, **keys):
        ship = attrs.evolve(case.ship, scale=scale)
        speed, water = knots[chosen] * 1852 / 3600 / scale**0.5, wakescale.Water(temperature_c=15)
        force = 0.5 * 999 * speed**2 * ship.wetted_surface_m2 / scale**2 * 4.1e-3
        same = np.ones(speed.size)
        factors = {"wake": wake[chosen] + rise, "thrust_deduction": 0.2 * same, "eta_r": same}
        return wakescale.Configuration(
            ship=ship,
            resistance=wakescale.ResistanceTest(speed_m_s=speed, resistance_n=force, water=water),
            propulsion=wakescale.ReducedPropulsion(speed_m_s=speed, water=water, **factors),
            **keys,
        )

    bare = configuration(case.ship.scale, slice(None), 0)
    duct = configuration(0.9 * case.ship.scale, [0, -1], 0.03, device="PSD")
    case = attrs.evolve(case, configurations={"bare": bare, "duct": duct})
    result = wakescale.compare(case, only="ittc1978", speed_kn=knots[2:7]).result("duct")
    assert result["w_model"] == pytest.approx(wake[2:7] + 0.03)
