"""Each illustration against a built-in equivalent. Install the package first."""

import attrs
import pytest

import wakescale
from wakescale import Entry

TANKER = wakescale.load_example("tanker")
KEYS = ("w_ship", "rpm", "delivered_power_kw")


def stator(wake, case=TANKER, parameters=None, **settings):
    entry = Entry(wake=wake, parameters=parameters or {}, settings=settings)
    return wakescale.compare(case, wakescale.Methods(entries={"it": entry})).result("stator")


def assert_same(ours, known):
    for key in KEYS:
        assert ours[key] == pytest.approx(known[key], rel=1e-9), key


def with_chord(chord_m):
    fitted = attrs.evolve(TANKER.configurations["stator"], extra={"chord_m": chord_m})
    return attrs.evolve(TANKER, configurations={**TANKER.configurations, "stator": fitted})


def test_the_revision_is_the_2021_method_with_other_settings():
    """Without roughness its r is C_FS/C_FM, and its keels are a friction correction."""
    ship = attrs.evolve(TANKER.ship, bilge_keel_area_m2=200.0, transverse_area_m2=900.0)
    smooth = {"roughness": "none", "correlation_allowance": 0.0}
    ours = stator("example-revision", attrs.evolve(TANKER, ship=ship), **smooth)
    known = stator(
        "ittc2021",
        attrs.evolve(TANKER, ship=attrs.evolve(ship, bilge_keel_area_m2=0.0)),
        {"factor_axial": 0.2},
        air_drag_coefficient=0.6,
        rudder_wake=0.03,
        friction_ratio="flat-plate",
        friction_correction=1.5 * ours["cf_ship"][0] * 200 / ship.wetted_surface_m2,
        **smooth,
    )
    assert [ours[key][0] for key in KEYS] == pytest.approx([known[key][0] for key in KEYS])
    surface = ship.wetted_surface_m2 / ship.scale**2
    air = (
        0.5 * known["density_model_kg_m3"] * known["speed_model_m_s"] ** 2 * surface * known["caa"]
    )
    assert ours["ideal_tow_force_n"] == pytest.approx(known["ideal_tow_force_n"] - air)


def test_fullness_is_the_2021_method_with_its_factor():
    factor = 0.4 * TANKER.ship.block_coefficient**2
    assert_same(stator("example-fullness"), stator("ittc2021", parameters={"factor_axial": factor}))


def test_the_allowance_is_its_number():
    ours = stator("ittc1978", correlation_allowance="example-allowance")
    assert_same(ours, stator("ittc1978", correlation_allowance=0.0745e-3))


def test_the_stators_drag_is_a_friction_correction():
    ours = stator("example-stator", with_chord(2.5))
    bare = wakescale.predict(TANKER, "ittc1999-b", wakescale.Methods()).result("bare")
    kept = (ours["reynolds_model"] / ours["reynolds_ship"]) ** 0.2
    change = (ours["cr"] - bare["cr"]) * (kept - 1)
    known = stator("ittc1999-b", friction_correction=change[0])
    assert [ours[key][0] for key in KEYS] == pytest.approx([known[key][0] for key in KEYS])
    assert ours["baseline_power_kw"] == pytest.approx(bare["delivered_power_kw"])


@pytest.mark.parametrize(("chord_m", "warns"), [(1.5, True), (3.0, False)])
def test_a_short_chord_gives_the_warning(chord_m, warns):
    warnings = stator("example-stator", with_chord(chord_m)).warnings
    assert any("laminar" in x for x in warnings) == warns


def test_a_constant_share_is_the_2021_method():
    ours = stator("example-loading", parameters={"share": [0.3], "kept": 1})
    assert_same(ours, stator("ittc2021"))


def test_with_nothing_kept_the_ship_has_the_bare_hulls_thrust_deduction():
    ours = stator("example-loading", parameters={"kept": 0})
    assert ours["t_ship"] == pytest.approx(ours["t_bare"])


def test_the_house_method_with_the_ittcs_numbers_is_the_1978_method():
    ours = stator(
        "example-house",
        friction_line={"name": "example-line", "level": 0.075},
        form_factor_method={"name": "example-rising", "rise": 0},
        friction_ratio="flat-plate",
        roughness={"name": "example-ageing", "months": 0},
    )
    known = stator(
        "ittc1978", roughness="none", correlation_allowance=1e-4, friction_ratio="flat-plate"
    )
    assert_same(ours, known)


def test_the_house_method_brings_its_extrapolation():
    ours = stator("example-house")
    line = stator("ittc1978")["cf_ship"] * 0.073 / 0.075
    assert ours["ct_ship"] == pytest.approx(1.23 * line + 0.5e-4 + 1e-4 + ours["cr"] + ours["caa"])


def test_blockage_raises_the_speed_by_its_share_of_the_tank():
    ship = attrs.evolve(TANKER.ship, midship_area_m2=0.5 * TANKER.ship.scale**2)
    case = attrs.evolve(TANKER, ship=ship, tank=wakescale.Tank(breadth_m=10, depth_m=5))
    ours = stator("ittc1978", case, blockage="example-blockage")
    assert ours["speed_kn"] == pytest.approx(1.006 * stator("ittc1978")["speed_kn"])
