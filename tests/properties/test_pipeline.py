import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wakescale
from tank import DENSITY, SPEEDS, VISCOSITY, WATER, Tank
from wakescale import Entry, Methods
from wakescale.commands.uncertainty.budget import ILLUSTRATIVE
from wakescale.commands.uncertainty.sampling import Sampler
from wakescale.pipeline import predict
from wakescale.pipeline.configurations import resolve
from wakescale.registry.discovery import Registry
from wakescale.registry.entries import prepare

tanks = st.builds(
    Tank,
    w=st.floats(0.3, 0.5),
    t=st.floats(0.1, 0.24),
    eta_r=st.floats(0.95, 1.05),
    cr=st.floats(0, 8e-4),
    k=st.floats(0.05, 0.35),
    scale=st.floats(30, 50),
    stern=st.sampled_from(["single-screw", "twin-skeg", "twin-open-shaft"]),
)
increments = st.floats(-0.1, 0.1)
OUTPUTS = ("w_ship", "rpm", "delivered_power_kw", "saving_percent")


def with_stator(tank, increment, v=SPEEDS, **analysis):
    fitted = tank.but(w=tank.w + increment, t=tank.t + increment / 10)
    return tank.case(v, analysis, stator=fitted.configuration(v, device="PSS"))


def assert_same(result, other, points=slice(None)):
    for key in OUTPUTS:
        assert result[key][points] == pytest.approx(other[key], rel=1e-9, abs=1e-9), key


@given(tanks, st.sampled_from(["thrust", "torque"]))
def test_records_reduce_to_the_values_that_made_them(tank, identity):
    if identity == "torque":  # the two identities share w only where eta_R is 1
        tank = tank.but(eta_r=1.0)
    result = wakescale.predict(tank.case(analysis={"identity": identity}), "ittc1978").result()
    for key, known in (("w_model", tank.w), ("t", tank.t), ("eta_r", tank.eta_r), ("cr", tank.cr)):
        assert result[key] == pytest.approx(known, abs=1e-9)


@given(tanks)
def test_power_equals_the_closed_form(tank):
    result = wakescale.predict(tank.case(), "ittc1978").result()
    rpm, power = tank.ship(SPEEDS, tank.w if tank.stern == "twin-open-shaft" else None)
    assert result["rpm"] == pytest.approx(rpm, rel=1e-9)
    assert result["delivered_power_kw"] == pytest.approx(power, rel=1e-9)


@given(
    tanks,
    increments,
    st.floats(-0.03, 0.03),
    st.sampled_from(["PSS", "PSD"]),
    st.floats(0, 1),
    st.fixed_dictionaries(
        {
            "friction_ratio": st.sampled_from(["form-factor", "flat-plate"]),
            "roughness": st.sampled_from(["none", "townsin", "bowden-davison"]),
            "propeller_scaling": st.sampled_from(["none", "ittc1978"]),
            "fairing": st.sampled_from(["none", "smooth"]),
        }
    ),
)
def test_2021_lies_between_its_two_limits(tank, increment, deduction, device, factor, settings):
    entries = {
        str(x): Entry(wake="ittc2021", parameters={"factor_axial": x}) for x in (0, 1, factor)
    }
    entries["1978"] = Entry(wake="ittc1978")
    entries["1999"] = Entry(wake="ittc1999-b", parameters={"thrust_deduction": "device"})
    v = np.linspace(1.0, 1.3, 6)
    fitted = tank.but(w=tank.w + increment, t=tank.t + deduction).configuration(v, device=device)
    torque = fitted.propulsion.torque_nm * np.random.default_rng(0).normal(1, 0.003, v.size)
    fitted = attrs.evolve(fitted, propulsion=attrs.evolve(fitted.propulsion, torque_nm=torque))
    case = tank.case(v, settings, stator=fitted)
    case = attrs.evolve(
        case,
        propeller=attrs.evolve(case.propeller, pitch_ratio=0.75, chord_m=2.3, thickness_m=0.12),
        open_water=attrs.evolve(case.open_water, reynolds=4e5),
    )
    study = wakescale.compare(case, Methods(entries=entries))
    none, whole, part = (study.result("stator", str(x)) for x in (0, 1, factor))
    assert_same(whole, study.result("stator", "1978"))
    assert_same(none, study.result("stator", "1999"))
    key = "w_ship_uncapped"
    assert part[key] == pytest.approx(none[key] + factor * (whole[key] - none[key]))
    ends = np.array([none["delivered_power_kw"], whole["delivered_power_kw"]])
    assert np.all(np.abs(part["delivered_power_kw"] - ends.mean(0)) <= np.ptp(ends, 0) / 2 + 1e-6)


@given(tanks)
def test_a_device_that_changes_nothing_makes_all_methods_agree(tank):
    test = attrs.evolve(tank.configuration().propulsion, device_thrust_n=0 * SPEEDS)
    stator = tank.configuration(device="PSS", unit_open_water=tank.case().open_water)
    study = wakescale.compare(tank.case(stator=attrs.evolve(stator, propulsion=test)))
    results = [x for x in study.results if x.device]
    assert len(results) == 6
    for result in results:
        assert_same(result, results[0])
        assert result["saving_percent"] == pytest.approx(0, abs=1e-9)


@given(tanks, increments)
def test_efficiencies_multiply(tank, increment):
    for result in wakescale.predict(with_stator(tank, increment), "ittc2021").results:
        product = result["eta_0"] * result["eta_h"] * result["eta_r"]
        assert result["effective_power_kw"] / result["delivered_power_kw"] == pytest.approx(product)
        assert result["eta_d"] == pytest.approx(product)


@given(tanks, increments, st.permutations(range(4)), st.permutations(range(18)))
def test_row_order_is_irrelevant(tank, increment, runs, points):
    case, shuffled = with_stator(tank, increment), with_stator(tank, increment, SPEEDS[runs])
    table = case.open_water
    curves = wakescale.OpenWater(j=table.j[points], kt=table.kt[points], kq=table.kq[points])
    results = [
        wakescale.predict(x, "ittc2021").result("stator")
        for x in (case, attrs.evolve(shuffled, open_water=curves))
    ]
    assert_same(*results)


@given(tanks, increments, st.integers(0, 3))
def test_a_batch_of_speeds_equals_its_points(tank, increment, i):
    batch, alone = (
        wakescale.predict(with_stator(tank, increment, v), "ittc2021").result("stator")
        for v in (SPEEDS, SPEEDS[i : i + 1])
    )
    assert_same(batch, alone, slice(i, i + 1))


@pytest.mark.parametrize("method", ["ittc1999-a", "ittc2021"])
@pytest.mark.parametrize("form_factor", [0.2, "prohaska"])
def test_a_batch_of_samples_equals_its_members(method, form_factor):
    def member(record, i):
        changes = {
            key: value[i] if isinstance(value, np.ndarray) else member(value, i)
            for key, value in vars(record).items()
            if key[0] != "_" and key != "source" and (np.ndim(value) == 2 or attrs.has(type(value)))
        }
        return attrs.evolve(record, **changes)

    case = wakescale.load_example("tanker")
    case = attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor=form_factor))
    spec = attrs.evolve(ILLUSTRATIVE, form_factor=0, correlation_allowance=0)
    batch = Sampler(case, spec, {}, {}, seed=1).sampled_case(3)
    entry, speed = (
        prepare(method, Entry(wake=method), Methods(), Registry.discover()),
        np.array([1.0, 1.27]),
    )
    together = predict(resolve(batch)["stator"], entry, speed).power.delivered_kw
    for i in range(3):
        configurations = {name: member(x, i) for name, x in batch.configurations.items()}
        single = attrs.evolve(member(batch, i), configurations=configurations)
        alone = predict(resolve(single)["stator"], entry, speed).power.delivered_kw
        assert together[i] == pytest.approx(alone, rel=1e-9)
    assert np.ptp(together, axis=0).min() > 0


@given(tanks, st.sampled_from(["thrust", "torque"]))
def test_without_a_scale_effect_the_ship_is_the_model_by_froudes_law(tank, identity):
    """Water thick enough for equal Reynolds numbers, no allowance, and so no tow force."""
    water = wakescale.Water(density_kg_m3=DENSITY, viscosity_m2_s=VISCOSITY * 1.5**1.5)
    tank = tank.but(scale=1.5, length=10.5, surface=29.5, diameter=0.34)
    rate, thrust, torque, force = tank.readings(SPEEDS, 0 * SPEEDS)
    runs = wakescale.PropulsionTest(
        speed_m_s=SPEEDS,
        rate_rps=rate,
        thrust_n=thrust,
        torque_nm=torque,
        tow_force_n=force,
        water=WATER,
    )
    case = tank.case(analysis={"identity": identity, "correlation_allowance": 0})
    case = attrs.evolve(
        case,
        ship=attrs.evolve(case.ship, water=water),
        configurations={"bare": attrs.evolve(tank.configuration(), propulsion=runs)},
    )
    result = wakescale.predict(case, "ittc1978").result()
    assert result["rpm"] == pytest.approx(60 * rate / 1.5**0.5, rel=1e-8)
    power = tank.shafts * 2 * np.pi * rate * torque * 1.5**3.5
    assert result["delivered_power_kw"] == pytest.approx(power / 1e3, rel=1e-8)
