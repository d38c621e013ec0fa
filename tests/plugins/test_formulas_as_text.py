"""A declaration's `formula`: what it computes, what it refuses, and what a report makes of it."""

import attrs
import numpy as np
import openpyxl
import pytest

import wakescale
from support import ROOT, edited
from tank import SETTINGS, SPEEDS, Tank
from wakescale import Entry, Methods
from wakescale.plugin import (
    AirResistance,
    CorrelationAllowance,
    FormFactor,
    FrictionLine,
    Parameter,
    PropellerScaling,
    TowForce,
    TrialCorrection,
    WakeMethod,
)

pytestmark = pytest.mark.usefixtures("_unprinted_plots")

BARE = Tank()
REVISION = ROOT / "plugins/example-tank/example_tank/revision.py"


def line(formula):
    return FrictionLine(name="ours", source="", formula=formula)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-2**2 + 2**-1", -3.5),
        ("log10(reynolds) / sqrt(4) * exp(0)", 3),
        ("maximum(1, minimum(reynolds, 7))", 7),
        ("a = reynolds / 1e6\nb = a + 1\nb * b", 4),
        ("where(reynolds <= 1e6, 1, 2) + where(reynolds > 1e6, 10, 20)", 21),
        ("iterate(x, 1, (x + 2 / x) / 2)", 2**0.5),
        ("scale_wake(0.4, 0.2, 0.5, 0.04)", 0.32),
    ],
)
def test_arithmetic(formula, value):
    assert line(formula).compute(np.array([1e6])) == pytest.approx(value)


def test_repeats_that_do_not_converge_give_no_number():
    assert np.isnan(line("iterate(x, 1, -x)").compute(np.array([1e6])))


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("0.075 / reynold", 'no input or parameter is called reynold. Did you mean "reynolds"'),
        ("log(reynolds)", "no function is called log"),
        ("reynolds ^ 2", "is not allowed"),
        ("__import__('os').getcwd()", "is not allowed"),
        ("reynolds.real", "is not allowed"),
        ("where(1 < reynolds < 2, 1, 2)", "Write where(A < B, YES, NO)"),
        ("1 +", "cannot be read"),
        ("", "cannot be read"),
        ("cf = 0.003", "last line must be the result"),
        ("1, 2", "must give C_F"),
        ("sqrt(1, 2)", "number of arguments of sqrt is 1"),
    ],
)
def test_a_wrong_formula_is_refused_when_it_is_declared(formula, words):
    with pytest.raises(ValueError, match="ours: ") as caught:
        line(formula)
    assert words in str(caught.value)


def test_a_formula_reads_parameters_and_extras():
    share = Parameter("share", default=0.5)
    ours = AirResistance(
        name="ours", source="", formula="share * extra.drag * speed_kn", parameters=[share]
    )
    case = attrs.evolve(BARE.case(analysis={"air_resistance": "ours"}), extra={"drag": 2e-5})
    found = wakescale.compare(case, Methods(defaults=SETTINGS), only="ittc1978", plugins=[ours])
    assert found.result("bare")["caa"] == pytest.approx(1e-5 * BARE.knots(SPEEDS))


def about(kind, formula, **more):
    return kind(name="ours", source="Our report 7", formula=formula, **more)


HOUSE = [
    about(FrictionLine, "x = log10(reynolds) - 2\n0.074 / x ** (2 - 0.001 * x) * exp(-1 / 50)"),
    about(FormFactor, "1.1 * form_factor, maximum(form_factor, 0.23)"),
    about(
        CorrelationAllowance,
        "where(froude >= 0.1, level, -level) / 2 * 3 - -1e-5 * hull_roughness_um / 150",
        parameters=[Parameter("level", default=1e-4)],
    ),
    about(
        PropellerScaling,
        "gain = 1 + slope * j * blades\nkt * gain, kq / gain",
        parameters=[Parameter("slope", default=0.002)],
    ),
    about(TrialCorrection, "1 + 0.01 * j_ship, 1 - w_ship / 100 + 1e-6 * rpm"),
    about(WakeMethod, "0.8 * bare.w_device + (w_device - w_bare) * eta_r_bare"),
]
OURS = {
    "wake": "ours",
    "settings": dict.fromkeys(
        ["friction_line", "form_factor_method", "correlation_allowance", "propeller_scaling"],
        "ours",
    )
    | {"trial_correction": "ours"},
}


def checked(entry, plugins):
    """The study, and the rows of the sheet Check by their label."""
    case = wakescale.load_case(
        edited("tanker", "form_factor = 0.2", "form_factor = 0.2\nbilge_keel_area_m2 = 99")
    )
    methods = Methods(entries={"it": Entry(**entry)})
    study = wakescale.report(
        case, "report.xlsx", methods, configurations="stator", speed_kn=15, plugins=plugins
    )
    return study, {row[0]: row for row in openpyxl.load_workbook("report.xlsx")["Check"].values}


def values_only(rows):
    return [x for x, row in rows.items() if "with no formula here" in str(row[3])]


def test_the_example_revision_is_live_in_the_sheet_check():
    study, rows = checked({"wake": "example-revision"}, [REVISION])
    assert ([x for x in study.warnings if "report's formulas" in x], values_only(rows)) == ([], [])
    assert rows["Friction ratio"][3] == "r = (CFS + ΔCF)/CFM"
    assert rows["Air resistance: drag"][4] == 0.6
    assert rows["Ship resistance: CBK"][4].startswith("=1.5*")


def test_the_formulas_of_every_kind_give_the_engines_result_in_the_sheet():
    study, rows = checked(OURS, HOUSE)
    assert [x for x in study.warnings if "report's formulas" in x] == []
    assert values_only(rows) == [
        "Form factor: form_factor",
        "Wake method: bare.w_device",
        "Wake method: eta_r_bare",
        "Trial correction: rpm",
    ]


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_a_report_warns_where_its_formulas_differ_from_the_engine(suffix):
    ours = about(CorrelationAllowance, "0.0002", compute=lambda x: 0.0003)
    case = BARE.case(analysis={"correlation_allowance": "ours"})
    study = wakescale.report(case, f"report.{suffix}", only="ittc1978", plugins=[ours])
    (warning,) = study.warnings
    assert "give 0.0002 for “Correlation allowance”, and wakescale has 0.0003" in warning
    assert "The delivered power then differs by -" in warning


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_a_confidential_formula_and_its_parameters_stay_out_of_the_report(suffix):
    secret = Parameter("zz_share", default={"PSS": 0.54321}, low=0, high=1)
    formula = "zz_line = 0.87654 * w_bare\nzz_line + zz_share * (w_device - w_bare)"
    ours = about(
        WakeMethod, formula, parameters=[secret], limits={"beam_m": (1.87654, 2)}, confidential=True
    )
    ranges = "[uncertainty.parameters]\nzz_share = { PSS = [0.1, 0.9] }"
    case = wakescale.load_case(edited("tanker", more=ranges))
    options = {"only": "ours", "configurations": "stator", "samples": 200, "plugins": [ours]}
    study = wakescale.report(case, f"report.{suffix}", Methods(), **options)
    assert "zz_share" in study.to_json()
    if suffix == "html":
        with open("report.html", encoding="utf-8") as file:
            text = file.read()
    else:
        text = str([list(x.values) for x in openpyxl.load_workbook("report.xlsx")])
    assert [x for x in ("zz_", "zz<", "54321", "87654") if x in text] == []
    assert "confidential" in text


def test_a_report_compares_the_formulas_of_the_tests_too():
    ours = about(TowForce, "0.0015", compute=lambda x: 0.0016)
    case = BARE.case(analysis={"tow_force": "ours"})
    study = wakescale.report(case, "report.html", only="ittc1978", plugins=[ours])
    (warning,) = (x for x in study.warnings if "The results are wakescale's" in x)
    assert (
        "the tow force ours gives F_D/(rho V^2 S/2) = 0.0015, and wakescale has 0.0016" in warning
    )


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("r = 0.9 * friction_ratio\nr * w_device + 0.1", "wS′ = own.r wM + 0.1"),
        ("0.3", "wS′ = 0.3"),
        ("0.3 + 10 * residuary_device", "wS′ = 0.3 + 10 CR"),
        ("iterate(w, 0.1, 0.5 * w + 0.4 * w_device)", "wS′ = 0.5 wS′ + 0.4 wM"),
        ("iterate(w, 0.1, 0.9 * w + 0.08 * w_device)", "with no formula here"),
    ],
)
def test_unusual_wake_formulas(formula, printed):
    study, rows = checked({"wake": "ours"}, [about(WakeMethod, formula)])
    assert (study.ok, [x for x in study.warnings if "report's formulas" in x]) == (True, [])
    assert printed in rows["Ship wake by the method"][3]


def test_methods_prints_a_formula():
    (found,) = wakescale.installed_methods("hughes").details["methods"]
    assert found["formula"] == "0.066 / (log10(reynolds) - 2.03) ** 2"
    assert found["formula"] in str(wakescale.installed_methods("hughes"))
