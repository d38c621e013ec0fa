"""A tank's whole project: the example `bulk-carrier`, and titles in every output."""

import re

import attrs
import numpy as np
import pytest

import wakescale
from commands.report.pages import Page
from projects import BALLAST, BOTH, DUCT, HULL, ITTC2021, busy_project, project
from support import EXAMPLES, NASTY, run
from tank import FULL

HOUSE = EXAMPLES / "bulk-carrier" / "house.toml"
# The values behind the scatter, by ittc2021, from a separate implementation. At 14 kn without C_P:
# kW, rpm and total saving. With the house C_P: the trial and service speeds, and that at 75 % MCR.
TRUE = {
    "bare": (7496, 93.80, None, 14.17, 13.59, 13.90),
    "duct-a": (7328, 92.69, 2.24, 14.26, 13.69, 13.99),
    "duct-b": (7261, 92.34, 3.14, 14.30, 13.73, 14.03),
    "design-propeller": (7108, 90.19, 5.18, 14.38, 13.81, 14.12),
    "as-built": (7000, 90.07, 6.62, 14.44, 13.87, 14.18),
    "ballast": (5394, 82.95, None, 15.23, 14.68, 14.98),
    "ballast-as-built": (5313, 82.85, 1.51, 15.29, 14.74, 15.04),
}
POWER_CORRECTION = {"design": 0.98, "ballast": 1.04}


@pytest.fixture(scope="module")
def case():
    return wakescale.load_example("bulk-carrier")


def test_powers_and_savings_lie_within_twice_their_uncertainty(case):
    study = wakescale.compare(case, only="ittc2021", speed_kn=14)
    assert study.warnings == ()
    for name, (power, rpm, total, *_) in TRUE.items():
        (point,) = study.result(name).points
        error = 2 * point["delivered_power_kw_uncertainty"]
        assert point["delivered_power_kw"] == pytest.approx(power, abs=error)
        assert point["rpm"] == pytest.approx(rpm, rel=error / power / 3)  # P goes as n³
        # The fins alone have no ±. Their two curves are printed to four decimals.
        error = 2 * (point["total_saving_percent_uncertainty"] or 0.02)
        assert point["total_saving_percent"] == (total and pytest.approx(total, abs=error))


@pytest.mark.parametrize("loading", POWER_CORRECTION)
def test_the_speeds_with_the_engine(case, loading):
    entry = wakescale.Entry(
        wake="ittc2021", settings={"power_correction": POWER_CORRECTION[loading]}
    )
    study = wakescale.compare(case, wakescale.Methods(entries={"house": entry}), mcr_percent=75)
    for result in (x for x in study.results if x.loading == loading):
        (point,), engine = result.points, result.details["engine"]
        speeds = engine["trial_speed_kn"], engine["service_speed_kn"], point["speed_kn"]
        error = 2 * point["delivered_power_kw_uncertainty"] / point["delivered_power_kw"] / 3
        assert speeds == pytest.approx(TRUE[result.configuration][3:], rel=error)


def test_compare_opens_with_the_answer_and_ranks_only_the_ducts():
    text = run("compare", "--example", "bulk-carrier", "--methods", HOUSE).stdout
    headings = re.findall(r"^(The ship as built|The steps|Designs against \w+ \w+)", text, re.M)
    assert headings == [*["The ship as built"] * 2, *["The steps"] * 2, "Designs against Bare hull"]
    assert "Duct B is ahead of Duct A" in text
    assert "Devices: PSD. Steps: Duct B; Design propeller; Boss cap fins." in text
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize("methods", [("--methods", HOUSE), ()], ids=["primary", "none"])
def test_several_speeds_give_each_configuration_one_table(methods):
    speeds = ("--speed", 13, "--speed", 14, "--speed", 15)
    text = run("compare", "--example", "bulk-carrier", *methods, *speeds).stdout
    (table,) = re.findall(r"^Duct A \(PSD\) against Bare hull\n(.*?)\n\n", text, re.M | re.S)
    assert re.findall(r"^  (1[345])\.00 ", table, re.M)[:3] == ["13", "14", "15"]


def test_the_csv_has_the_total_and_the_loading(case):
    frame = (
        wakescale.compare(case, only="ittc2021", speed_kn=14).to_frame().set_index("configuration")
    )
    row = frame.loc["ballast-as-built"]
    assert (row.loading, row.devices, row.as_built) == ("ballast", "PSD", True)
    assert row.total_saving_percent == row.saving_percent


def test_the_lead_of_the_same_day_has_no_error_of_the_days():
    v = np.linspace(1.0, 1.3, 5)  # enough speeds to show that there is no scatter

    def ranking(day):
        designs = {
            "a": DUCT.configuration(v, device="PSD", test_day="Monday"),
            "b": DUCT.but(w=0.47).configuration(v, device="PSD", test_day="Tuesday"),
            "again": DUCT.configuration(v, retest_of="a", test_day=day),
        }
        case = HULL.case(v, analysis={"reproducibility_percent": 0.3}, **designs)
        return wakescale.compare(case, only="ittc1978").details["designs"][0]

    same, other = ranking(" tuesday"), ranking("Friday")
    assert same["lead"] == pytest.approx(other["lead"])
    assert (same["lead_uncertainty"] or 0) < 0.02 < 0.5 < other["lead_uncertainty"]


def test_the_error_of_a_total_saving_covers_the_truth():
    rng, v, ratios = np.random.default_rng(5), FULL.evenly(9), []
    first = FULL.fitted()
    second = first.fitted()
    for _ in range(30):
        case = FULL.tank.case(
            analysis={"fairing": "smooth"},
            bare=FULL.configuration(v, rng),
            first=first.configuration(v, rng, device="PSD"),
            second=second.configuration(v, rng, device="PSS", baseline="first"),
        )
        point = wakescale.compare(case, only="ittc1978").result("second").points[4]
        miss = point["total_saving_percent"] - 100 * (1 - second.power(v[4]) / FULL.power(v[4]))
        ratios.append(miss / point["total_saving_percent_uncertainty"])
    # An error may be stated up to 1.6 times too large, as for a single step. 30 draws add ± 0.3.
    assert 0.7 / 1.6 < np.sqrt(np.mean(np.square(ratios))) < 1.3


TWO = ["ittc1978", "ittc2021"]
STUDIES = {
    "compare": lambda case: wakescale.compare(case),
    "speeds": lambda case: wakescale.compare(case, speed_kn=[13, 14], primary="ittc2021"),
    "power": lambda case: wakescale.compare(
        case, only=TWO, mcr_percent=80, configurations="zzfins"
    ),
    "predict": lambda case: wakescale.predict(case, "ittc2021"),
    "explain": lambda case: wakescale.explain(case, TWO),
    "saving": lambda case: wakescale.explain(case, ["ittc2021"]),
    "uncertainty": lambda case: wakescale.uncertainty(case, only=TWO, samples=10),
    "load-variation": lambda case: wakescale.load_variation(case, only=TWO),
}


@pytest.mark.parametrize("command", STUDIES)
def test_tables_and_sentences_have_titles_and_no_keys(command):
    study = STUDIES[command](busy_project())
    text = " ".join([str(study), *study.warnings, *study.notes])
    assert (study.ok, "Title BOTH" in text, re.findall(r"(?<!= \")zz\w+", text)) == (True, True, [])
    assert "as built" in text


@pytest.mark.parametrize("primary", ["ittc2021", None])
def test_the_report_has_titles_and_no_keys(primary):
    wakescale.report(busy_project(), "report.html", only=TWO, primary=primary, plots="plots")
    page = Page("report.html")
    assert re.findall(r"\bzz[a-z]+", " ".join(page.text)) == []
    assert "Title FINS (as built)" in page.client
    assert "total saving" in page.client


def test_a_title_stays_text(case):
    own = attrs.evolve(case.configurations["duct-b"], title=NASTY)
    case = attrs.evolve(case, configurations={**case.configurations, "duct-b": own})
    wakescale.report(case, "report.html", HOUSE, configurations="duct-b", only="house")
    page = Page("report.html")
    assert ("script" in page.tags, NASTY in page.client) == (False, True)


def test_a_third_rival_does_not_undo_a_result_of_the_same_day():
    """The second day reads 2 % more torque, and on that day b is 1 % better than a."""
    gains = {"a": 1.0, "c": 0.998, "a-again": 0.98, "b": 0.99}
    days = {"a": "1", "c": "3", "a-again": "2", "b": "2"}
    own = {
        name: DUCT.but(eta_r=gain * DUCT.eta_r).configuration(
            device="PSD", test_day=days[name], retest_of="a" if name == "a-again" else None
        )
        for name, gain in gains.items()
    }
    study = wakescale.compare(HULL.case(**own), ITTC2021)
    assert [x["configuration"] for x in study.details["designs"][0]["designs"]] == ["c", "b", "a"]
    assert "a has a larger saving than c, but is ranked below it" in " ".join(str(study).split())


@pytest.mark.parametrize("name", ["another", "zebra"])
def test_a_second_model_at_a_loading_without_a_hull_has_that_loadings_particulars(name):
    second = BALLAST.configuration(loading="ballast", fitted_as="both")
    study = wakescale.compare(project(**{name: second}), ITTC2021)
    powers = [study.result(x)["delivered_power_kw"] for x in ("light", name)]
    assert (powers[1], study.warnings) == (pytest.approx(powers[0]), ())


def test_a_retest_on_the_way_has_its_row_and_a_sentence():
    again = DUCT.but(eta_r=0.99 * DUCT.eta_r).configuration(retest_of="duct")
    case = project(again=again, both=BOTH.configuration(device="PSS", baseline="again"))
    text = " ".join(str(wakescale.compare(case, ITTC2021)).split())
    assert "again (retest)" in text
    assert "is no part of the total saving" in text
    assert "is no part of" not in str(wakescale.compare(project(), ITTC2021))


def test_a_report_says_first_that_the_ship_as_built_has_no_result():
    study = wakescale.report(project(), "report.html", primary="ittc2021-jbc", only="ittc2021-jbc")
    assert any("the ship as built, fins, has no result" in x for x in study.warnings)
    with open("report.html", encoding="utf-8") as page:
        assert "The ship as built, fins, has no result" in page.read()


def test_a_trim_against_its_even_keel_gives_no_warning():
    trim = DUCT.but(cr=2e-4).configuration(loading="trim", baseline="duct")
    case = HULL.case(duct=DUCT.configuration(device="PSD"), trim=trim)
    assert wakescale.compare(case, ITTC2021).warnings == ()
