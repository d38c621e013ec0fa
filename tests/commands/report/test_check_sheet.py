"""The sheet `Check`, recalculated by LibreOffice, gives what `compare` gives."""

import os
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

import wakescale
from projects import ITTC2021, project
from support import NASTY, edited, write

# CI sets the variable, so that a missing LibreOffice fails there.
needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice") and not os.environ.get("WAKESCALE_NEEDS_LIBREOFFICE"),
    reason="it recalculates the workbook in LibreOffice",
)
SHIP = "form_factor = 0.2\nshaft_efficiency = 0.98\nbilge_keel_area_m2 = 99"
WAKES = ("ittc1978", "ittc1999-a", "ittc1999-b", "ittc2021", "ittc2021-dtc", "ittc2021-jbc")
SETTINGS = {
    "hughes": {"friction_line": "hughes", "identity": "torque", "roughness": "bowden-davison"},
    "schoenherr": {"friction_line": "schoenherr", "friction_ratio": "flat-plate"},
    "katsui": {"friction_line": "katsui", "power_correction": 1.03, "rate_correction": 1.01},
    "grigson": {"friction_line": "grigson", "friction_correction": 1e-4, "wake_correction": 0.02},
    "watanabe": {"form_factor_method": "watanabe", "propeller_scaling": "none", "cap_wake": False},
    "2d": {"form_factor_method": "2d", "roughness": "none", "correlation_allowance": 2e-4},
    "slime": {"roughness": {"name": "granville", "sand_roughness_um": 100}},
}
KEYS = {
    "Delivered power [kW]": "delivered_power_kw",
    "Propeller speed [rpm]": "rpm",
    "Saving [%]": "saving_percent",
}
OUTSIDE = """
from wakescale.plugin import AirResistance, TrialCorrection, WakeMethod, WakeOutput, hookimpl

@hookimpl
def wakescale_wake_methods():
    def compute(x):
        return WakeOutput(wake=0.8 * x.w_device, thrust_deduction=0.2, eta_r=1.03, delta_ct=2e-5)
    return [WakeMethod(name="own", source="A test", description="=1+1", compute=compute)]

@hookimpl
def wakescale_air_resistances():
    return [AirResistance(name="gale", source="A test", compute=lambda x: 9e-5)]

@hookimpl
def wakescale_trial_corrections():
    return [TrialCorrection(name="ours", source="A test", compute=lambda x: (1.02, 0.99))]
"""


def methods(**entries):
    return wakescale.Methods(entries={x: wakescale.Entry(**keys) for x, keys in entries.items()})


def results(sheet):
    """By configuration and method: the sheet's own results, from the table at its top."""
    rows = list(sheet.values)
    top = next(i for i, row in enumerate(rows) if row[0] == "Configuration")
    columns = {KEYS[x]: i for i, x in enumerate(rows[top - 1]) if x in KEYS}
    found = {}
    for row in rows[top + 1 :]:
        if row[0] is None:
            return found
        if row[0] != "Configuration":
            found[row[0], row[3]] = {
                key: row[i] for key, i in columns.items() if row[i] is not None
            }


def expected(study):
    return {
        (x.configuration, x.method): pytest.approx(
            {key: y for key in KEYS.values() if (y := x.points[0][key]) is not None}, rel=1e-8
        )
        for x in study.results
        if x.size
    }


def without_results(source, target, changes=()):
    """openpyxl drops the stored results, so LibreOffice has to calculate every formula."""
    book = openpyxl.load_workbook(source)
    for label, value in dict(changes).items():
        row = next(x for x in book["Check"].iter_rows() if x[0].value == label)
        next(x for x in row if x.data_type == "n" and x.value is not None).value = value
    book.save(target)


def recalculated(*names):
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *names]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [openpyxl.load_workbook(f"out/{x}", data_only=True)["Check"] for x in names]


@needs_libreoffice
def test_libreoffice_recalculates_every_built_in_formula_and_follows_a_change():
    case = wakescale.load_case(edited("tanker", "form_factor = 0.2", SHIP))
    wakes = methods(**{x: {"wake": x} for x in WAKES})
    stages = methods(**{x: {"wake": "ittc1999-b", "settings": y} for x, y in SETTINGS.items()})
    one = {"only": ["ittc2021"], "configurations": ["stator"]}
    runs = {
        "wakes": (wakes, {}),
        "stages": (stages, {"configurations": ["duct"]}),
        "one": (wakes, one),
    }
    studies = []
    for name, (entries, options) in runs.items():
        wakescale.report(case, f"stored-{name}.xlsx", entries, speed_kn=15.3, **options)
        studies.append(wakescale.compare(case, entries, speed_kn=15.3, **options))
        without_results(f"stored-{name}.xlsx", f"{name}.xlsx")
    # These inputs do not enter the analysis of the model tests, which the sheet takes as given.
    changes = {"Transverse area above water": 2000, "Blade roughness": 60, "Axial factor": 0.7}
    without_results("stored-one.xlsx", "changed.xlsx", changes)
    pairs = ("= 920", "= 2000", "blades = 4", "blades = 4\nroughness_um = 60")
    other = wakescale.load_case(edited("tanker", "form_factor = 0.2", SHIP, *pairs))
    entry = methods(ittc2021={"wake": "ittc2021", "parameters": {"factor_axial": 0.7}})
    studies.append(wakescale.compare(other, entry, speed_kn=15.3, configurations=["stator"]))

    sheets = recalculated("wakes.xlsx", "stages.xlsx", "one.xlsx", "changed.xlsx")
    for sheet, study in zip(sheets, studies, strict=True):
        assert results(sheet) == expected(study)
    assert len(results(sheets[0])) == 16
    for name, sheet in zip(runs, sheets, strict=False):  # a viewer shows the same numbers
        stored = openpyxl.load_workbook(f"stored-{name}.xlsx", data_only=True)["Check"]
        for cell in (x for row in stored for x in row if isinstance(x.value, float)):
            assert sheet[cell.coordinate].value == pytest.approx(cell.value, rel=1e-7, abs=1e-9)


def test_a_step_of_an_outside_plugin_is_a_marked_value_and_names_stay_text():
    case = wakescale.load_case(edited("tanker", "configurations.duct", f"configurations.'{NASTY}'"))
    own = {"wake": "own", "title": "=A1", "settings": {"air_resistance": "gale"}}
    own["settings"]["trial_correction"] = "ours"
    options = {"plugins": [write("own.py", OUTSIDE)], "power_kw": 19000}
    study = wakescale.report(case, "report.xlsx", methods(own=own), **options)
    stored = results(openpyxl.load_workbook("report.xlsx", data_only=True)["Check"])
    assert stored[NASTY, "=A1"] == expected(study)[NASTY, "own"]
    sheet = openpyxl.load_workbook("report.xlsx")["Check"]
    rows = {row[0].value: row for row in sheet}
    for label in (
        "Ship wake by the method",
        "Air resistance coefficient",
        "Trial correction of the power",
    ):
        assert rows[label][3].value.startswith("A value from wakescale")
        assert rows[label][4].data_type == "n"
    assert rows["Delivered power"][4].data_type == "f"
    assert not {"Friction ratio", "Rudder wake", "Air drag coefficient"} & set(rows)
    texts = [x for row in sheet for x in row if x.value in (NASTY, "=A1")]
    assert {x.data_type for x in texts} == {"s"}


def test_the_stepwise_and_the_carried_wake_are_formulas():
    wakescale.report(project(), "stored.xlsx", ITTC2021, speed_kn=14)
    book = openpyxl.load_workbook("stored.xlsx")
    rows = [row for row in book["Check"].iter_rows() if row[1].value in ("ΔwP", "wO")]
    cells = [cell.value for row in rows if "=" in row[3].value for cell in row[4::2] if cell.value]
    assert len(cells) == 6  # Δw_P for four configurations, and w_O for the two in ballast
    assert all(str(cell).startswith("=") for cell in cells)


@needs_libreoffice
def test_libreoffice_follows_the_steps_and_another_loading():
    wakescale.report(project(), "stored.xlsx", ITTC2021, speed_kn=14)
    without_results("stored.xlsx", "project.xlsx")
    found = results(*recalculated("project.xlsx"))
    labels = {"fins": "fins (as built)", "light": "light (Ballast)"}
    labels["light-fins"] = "light-fins (Ballast, as built)"
    study = expected(wakescale.compare(project(), ITTC2021, speed_kn=14))
    assert found == {(labels.get(name, name), method): x for (name, method), x in study.items()}
