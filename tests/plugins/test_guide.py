"""Each kind of house method runs from its section of the manual alone."""

import math
import re
import shlex
from pathlib import Path

import pytest

import wakescale
from support import ROOT, find, run, run_json, write
from wakescale import Methods

START, *SECTIONS = (ROOT / "engine/docs/house-methods.md").read_text("utf-8").split("\n## ")
NEW_CASE, PREDICT, CHECK = (shlex.split(x)[1:] for x in re.findall(r"^wakescale .*", START, re.M))


def thrust_loading(x):
    """C_Th of a run at F_D with the faired factors."""
    thrust = (x["corrected_resistance_n"] - x["ideal_tow_force_n"]) / (1 - x["t"])
    advance, disc = x["speed_model_m_s"] * (1 - x["w_model"]), math.pi / 4 * (9.86 / 46.426) ** 2
    return thrust / (0.5 * x["density_model_kg_m3"] * advance**2 * disc)


def by_2021(key, **settings):
    case = wakescale.load_case("my-ship/case.toml")
    study = wakescale.predict(case, "ittc2021", Methods(defaults=settings))
    return study.result("stator")[key][2]


# What the section's formula makes of the stator's point x, given the bare hull's.
HOLDS = {
    "Data for each device": lambda x, bare: (x["w_ship"], bare["w_ship"] + 0.07),
    "Loading and speed": lambda x, bare: (
        (x["w_ship"] - bare["w_ship"]) / (x["w_model"] - bare["w_model"]),
        0.9 - 0.02 * thrust_loading(x) + 0.002 * x["speed_kn"],
    ),
    "A wake that depends on the ship's loading": lambda x, bare: (
        x["w_ship"] + 0.005 * (1 + 8 / math.pi * x["propeller_load"]) ** 0.5,
        x["t"] + 0.04 + (x["w_model"] - x["t"] - 0.04) * x["friction_ratio"],
    ),
    "The ITTC's correction, plus ours": lambda x, bare: (
        x["delivered_power_kw"],
        0.99 * by_2021("delivered_power_kw"),
    ),
    "A trial correction that depends on the operating point": lambda x, bare: (
        x["rpm"],
        (0.99 + 0.05 * x["j_ship"]) * by_2021("rpm"),
    ),
    "The ship's t, η_R and drag": lambda x, bare: (
        (x["t_ship"], 2 * x["eta_r_ship"], 2e6 * x["delta_ct"]),
        (bare["t"], bare["eta_r"] + x["eta_r"], 1e6 * (bare["cr"] - x["cr"])),
    ),
    "A form factor or a blockage correction": lambda x, bare: (
        (x["form_factor_ship"], x["blockage_correction"]),
        (0.23, 0.01 * (325.5 / 46.426) ** 2 / 84),
    ),
    "An allowance with parameters": lambda x, bare: (x["roughness_allowance"], 1.6e-4),
    "Our analysis of the self-propulsion test": lambda x, bare: (
        x["w_model"],
        (by_2021("w_model") + by_2021("w_model", identity="torque")) / 2,
    ),
    "Intermediates and warnings": lambda x, bare: (
        x["values"]["viscous_wake"],
        x["w_model"] - x["t"] - 0.04,
    ),
    "A method with its own friction line and allowances": lambda x, bare: (
        (x["roughness_allowance"], x["correlation_allowance"], x["reynolds_ship"]),
        (0, 2e-4, 10 ** (2 + (0.074 / x["cf_ship"]) ** 0.5)),
    ),
}


@pytest.mark.parametrize("section", SECTIONS, ids=list(HOLDS))
def test_a_section_runs_as_written(section):
    assert run(*NEW_CASE).exit_code == 0
    for block in re.findall(r"```\w+\n(.*?)```", section, re.S):
        with Path(block.partition("\n")[0].split()[-1]).open("a", encoding="utf-8") as file:
            file.write(f"\n{block}")
    document = run_json(*PREDICT)
    bare, stator = (find(document, name, "house")["points"][2] for name in ("bare", "stator"))
    found, wanted = HOLDS[section.partition("\n")[0]](stator, bare)
    assert found == pytest.approx(wanted, rel=1e-5)
    assert len(document["warnings"]) == ("warnings=" in section), document["warnings"]
    checked = run(*CHECK)
    assert checked.exit_code == 0, checked.stdout


def test_the_revision_of_the_guide_is_that_of_the_example_tank():
    page = (ROOT / "engine/docs/adding-a-revision.md").read_text("utf-8")
    write("revision.py", re.findall(r"```python\n(.*?)```", page, re.S)[0])
    compare, _ = (shlex.split(x)[1:] for x in re.findall(r"^wakescale .*", page, re.M))
    document = run_json(
        *compare, "--plugin", ROOT / "plugins/example-tank/example_tank/revision.py"
    )
    ours, known = (find(document, "stator", x)["points"] for x in ("revision", "example-revision"))
    for key in ("delivered_power_kw", "ideal_tow_force_n"):
        assert [x[key] for x in ours] == pytest.approx([x[key] for x in known])
    assert document["warnings"] == []
