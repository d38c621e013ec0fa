"""A table by loading must give each loading what its own number alone would give."""

import attrs
import numpy as np
import pytest

import projects
import wakescale
from support import DATA, find, run, run_json, write

TABLES = {
    "power_correction": (0.98, 1.04),
    "rate_correction": (1.01, 0.99),
    "friction_correction": (-1e-4, 2e-4),
    "wake_correction": (0.01, -0.02),
    "correlation_allowance": (1e-4, 3e-4),
}


def methods(**entries):
    return wakescale.Methods(
        entries={name: wakescale.Entry(wake="ittc2021", settings=x) for name, x in entries.items()}
    )


def reduced_project():
    """With its factors given, so that C_A does not enter the analysis of another loading."""
    case = projects.project()
    study = wakescale.compare(case, projects.ITTC2021)
    configurations = dict(case.configurations)
    for name in (name for name, x in configurations.items() if x.propulsion):
        result = study.result(name)
        factors = wakescale.ReducedPropulsion(
            speed_m_s=result["speed_model_m_s"],
            wake=result["w_model"],
            thrust_deduction=result["t"],
            eta_r=result["eta_r"],
            water=configurations[name].propulsion.water,
        )
        configurations[name] = attrs.evolve(configurations[name], propulsion=factors)
    return attrs.evolve(case, configurations=configurations)


@pytest.mark.parametrize("key", TABLES)
def test_each_loading_takes_its_own_value(key):
    design, ballast = TABLES[key]
    table = {key: {"Design": design, " BALLAST": ballast}}
    chosen = methods(table=table, design={key: design}, ballast={key: ballast})
    study = wakescale.compare(reduced_project(), chosen)
    for name, loading, value in (("fins", "design", design), ("light-fins", "ballast", ballast)):
        ours, alone = study.result(name, "table"), study.result(name, loading)
        assert ours.settings[key] == value
        for column in ("delivered_power_kw", "rpm"):
            assert ours[column] == pytest.approx(alone[column], rel=1e-9)
    assert f"{key}: {{design={design:g}, ballast={ballast:g}}} for table" in " ".join(
        str(study).split()
    )


@pytest.mark.parametrize("key", TABLES)
def test_a_loading_that_the_table_lacks_is_skipped(key):
    study = wakescale.compare(projects.project(), methods(a={key: {"design": TABLES[key][0]}}))
    assert {(x.loading, x.status) for x in study.results} == {
        ("design", "ok"),
        ("ballast", "skipped"),
    }
    assert f'its {key} has no value for the loading "ballast"' in study.result("light").reason
    assert key in str(study)


def test_ballast_needs_no_power_correction_of_the_design_loading():
    study = wakescale.compare(
        projects.project(), methods(a={"power_correction": {"ballast": 1.04}})
    )
    assert {(x.loading, x.status) for x in study.results} == {
        ("design", "skipped"),
        ("ballast", "ok"),
    }


@pytest.mark.parametrize("key", TABLES)
def test_uncertainty_explain_and_the_report(key):
    chosen = methods(table={key: dict(zip(("design", "ballast"), TABLES[key], strict=True))}, no={})
    case = projects.project()
    compared = wakescale.compare(case, chosen, speed_kn=14)
    power = {x: compared.result("light", x)["delivered_power_kw"][0] for x in ("table", "no")}
    sampled = wakescale.uncertainty(case, chosen, only="table", speed_kn=14, samples=200)
    low, high = sampled.result("light")["delivered_power_kw_interval"][0]
    assert np.sqrt(low * high) == pytest.approx(power["table"], rel=0.01)
    explained = wakescale.explain(case, ["no", "table"], methods=chosen, speed_kn=14)
    assert key in str(explained)
    # The report would warn if its own formulas, with this loading's value, gave another power.
    report = wakescale.report(case, "a.xlsx", methods=attrs.evolve(chosen, primary="table"))
    assert report.warnings == compared.warnings


@pytest.mark.parametrize(
    ("parent", "design"), [("0.98", 0.98), ("{ DESIGN = 0.97, Ballast = 1.1 }", 0.97)]
)
def test_extends_keeps_the_value_for_other_loadings(parent, design):
    write("house.toml", f"[methods.a]\nwake = 'ittc2021'\npower_correction = {parent}")
    own = "[methods.b]\nextends = 'a'\npower_correction = { ballast = 1.04 }"
    study = wakescale.compare(projects.project(), write("m.toml", "include = 'house.toml'\n" + own))
    found = [study.result(x, "b").settings["power_correction"] for x in ("fins", "light")]
    assert found == [design, 1.04]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("{}", "not a table by loading"),
        ("{ ballast = 104 }", "power_correction.ballast"),
        ("{ ballast = 1.0, Ballast = 1.04 }", "the same loading"),
    ],
)
def test_a_wrong_table_is_refused(table, words):
    path = write("m.toml", f"[methods.a]\nwake = 'ittc2021'\npower_correction = {table}")
    outcome = run("compare", DATA / "format-1" / "case.toml", "--methods", path)
    assert (outcome.exit_code, words in outcome.stderr) == (2, True)


def test_the_example_project_meets_the_speeds_behind_its_scatter():
    """The speeds are from a separate implementation, with the house's C_P for each loading."""
    house = wakescale.readers.case.EXAMPLES / "bulk-carrier" / "house.toml"
    document = run_json("compare", "--example", "bulk-carrier", "--methods", house)
    for name, speeds in (("as-built", (14.44, 13.87)), ("ballast-as-built", (15.29, 14.74))):
        engine = find(document, name, "house")["engine"]
        for key, speed in zip(("trial_speed_kn", "service_speed_kn"), speeds, strict=True):
            assert engine[key] == pytest.approx(speed, abs=2 * engine[f"{key}_uncertainty"])
