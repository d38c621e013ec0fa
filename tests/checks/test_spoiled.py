"""Spoil one input at a time: wherever the power or a saving moves far, there must be a message."""

import attrs
import numpy as np
import pytest

import wakescale
from checks.ships import ONE, changed, valid_case
from support import DATA, ROOT

FAR_IN_POWER, FAR_IN_SAVING = 0.05, 1.0
FOOT, KILOGRAM_FORCE, KNOT = 0.3048, 9.80665, 1852 / 3600
OTHER_UNITS = {
    "_m": (1000, 1 / FOOT),
    "_m2": (1 / FOOT**2,),
    "_um": (1e-3, 1e-6),
    "_m_s": (1 / KNOT, 1 / FOOT),
    "_n": (1 / KILOGRAM_FORCE, 1e-3),
    "_nm": (1 / KILOGRAM_FORCE, 100),
    "_rps": (60, 2 * np.pi),
    "_percent": (0.01,),
    "tow_force_n": (-1,),
}
# Input errors whose wrong value is also plausible for a ship. The manual lists them.
UNCAUGHT = {
    "form_factor": (0.1, 0.5),
    "hull_roughness_um": (2,),
    "transverse_area_m2": (0.1,),
    "ship.water.temperature_c": (0.1, 2),
    "ship.water.viscosity_m2_s": (0.5,),
    "chord_m": (2, 1 / FOOT),
    "correlation_allowance": (0.5,),
}
CASES = {
    "one speed": lambda: wakescale.load_example("kcs"),
    "reduced": lambda: wakescale.load_example("kvlcc2-psd"),
    "measured": lambda: wakescale.load_case(DATA / "layouts" / "clean.toml"),
    "scattered": lambda: attrs.evolve(
        valid_case("container", np.random.default_rng(1), 6), engine=None
    ),
}


def inputs(record, above=""):
    """The path of every number and column, from the records themselves."""
    for key, x in (record if isinstance(record, dict) else vars(record)).items():
        if key != "source" and key[0] != "_" and (isinstance(x, dict) or attrs.has(type(x))):
            yield from inputs(x, f"{above}{key}.")
        elif isinstance(x, int | float | np.ndarray) and not isinstance(x, bool):
            yield above + key


def factors(path):
    units = [x for end, others in OTHER_UNITS.items() if path.endswith(end) for x in others]
    return (10, 0.1, 2, 0.5, *units)


def outcome(case):
    study = wakescale.compare(case, ONE)
    power = np.concatenate([x.columns.get("delivered_power_kw", []) for x in study.results])
    saving = np.concatenate([x.columns.get("saving_percent", []) for x in study.results])
    return study, power, saving


def silent_input_errors(case):
    valid, power, saving = outcome(case)
    assert (valid.ok, valid.warnings) == (True, ())
    for path in inputs(case):
        for factor in factors(path):
            try:
                spoiled = changed(case, path, lambda x, factor=factor: x * factor)
                study, other_power, other_saving = outcome(spoiled)
            except wakescale.InputError:
                continue
            if study.ok and not study.warnings:
                moves = np.abs(other_power / power - 1).max(), np.abs(other_saving - saving)
                if moves[0] > FAR_IN_POWER or (moves[1] > FAR_IN_SAVING).any():
                    yield path, factor


@pytest.mark.parametrize("name", CASES)
def test_no_input_error_moves_a_result_far_in_silence(name):
    silent = list(silent_input_errors(CASES[name]()))
    assert [
        (path, factor)
        for path, factor in silent
        if not any(path.endswith(end) and factor in known for end, known in UNCAUGHT.items())
    ] == []


def test_the_manual_lists_what_is_not_caught():
    page = (ROOT / "engine" / "docs" / "warnings.md").read_text("utf-8")
    section = page.partition("## What cannot be caught")[2]
    assert [x for x in UNCAUGHT if f"`{x.rpartition('.')[2]}`" not in section] == []


@pytest.mark.parametrize("factor", [10, 2, 0.5])
@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("ship.scale", "the scale does not agree"),
        ("ship.length_m", "length_m"),
        ("ship.wetted_surface_m2", "wetted_surface_m2"),
        ("propeller.diameter_m", "diameter_m"),
        ("configurations.stator.resistance.resistance_n", "likely cause is the resistance ("),
        ("configurations.stator.resistance.speed_m_s", "likely cause is the resistance test's"),
        ("configurations.bare.propulsion.speed_m_s", "likely cause is the propulsion test's"),
        ("configurations.bare.propulsion.rate_rps", "likely cause is the rate of revolution ("),
        ("configurations.bare.propulsion.thrust_n", "likely cause is the thrust ("),
        ("configurations.stator.propulsion.torque_nm", "likely cause is the torque ("),
        ("configurations.bare.propulsion.tow_force_n", "likely cause is the tow force"),
    ],
)
def test_the_cause_is_named_and_its_consequences_are_not(path, words, factor):
    case = changed(CASES["measured"](), path, lambda x: x * factor)
    (warning,) = wakescale.compare(case, ONE).warnings
    assert words in warning


@pytest.mark.parametrize("scale", [31.6, 40, 58, 464.26])
def test_the_scale_that_would_fit_is_given(scale):
    (warning,) = wakescale.compare(changed(CASES["measured"](), "ship.scale", scale), ONE).warnings
    assert any(f"scale near {x}," in warning for x in (46, 47))  # it is 46.426
