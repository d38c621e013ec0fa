import numpy as np
import pytest

import wakescale
from support import run, write
from tank import DENSITY, SEA_DENSITY, Tank, table

TANK, V = Tank(), 1.2
FITTED = TANK.but(w=0.47)


def case(added):
    resistance = TANK.reference(V, SEA_DENSITY) * TANK.scale**3 * TANK.ct_ship(V)
    force = TANK.tow_force(V) - np.array(added) * resistance * DENSITY / SEA_DENSITY / TANK.scale**3
    text = TANK.toml() + FITTED.tests("stator", 'device = "PSS"')
    return write(
        "case.toml", text + table("configurations.stator.load_variation", FITTED.runs(V, force))
    )


def test_coefficients_with_a_device():
    added = np.array([-0.1, 0.05, 0.2, 0.3, 0.4])
    study = wakescale.load_variation(wakescale.load_case(case(added)))
    wake = TANK.ship_wake(V) + 0.05
    (rpm, power), (rpm_0, power_0) = (
        FITTED.ship(V, wake, TANK.ct_ship(V) * (1 + x)) for x in (added, 0)
    )
    efficiency, more_power = (1 + added) * power_0 / power - 1, power / power_0 - 1
    xi_p = added @ efficiency / (added @ added)
    details = study.result("stator", "ittc1999-b").details
    # The point at F_D comes from a parabola through the runs, which is not exact for the rate.
    assert details["xi_p"] == pytest.approx(xi_p, abs=1e-3)
    assert details["xi_n"] == pytest.approx(
        more_power @ (rpm / rpm_0 - 1) / (more_power @ more_power), abs=1e-3
    )
    assert details["misfit_above_30_percent"] == pytest.approx(
        efficiency[-1] - 0.4 * xi_p, abs=3e-4
    )
    assert study.result("bare", "ittc1978").status == "skipped"
    assert study.warnings == ()


@pytest.mark.parametrize(
    ("ends", "warns"), [((-0.091, 0.391), False), ((-0.08, 0.4), True), ((-0.1, 0.38), True)]
)
def test_the_30th_ittcs_range(ends, warns):
    outcome = run("load-variation", case(np.linspace(*ends, 5)))
    assert outcome.exit_code == 0
    assert ("falls short" in outcome.stderr) == warns


def test_a_device_that_is_extended_to_its_baselines_speeds():
    """Its load variation lies beyond its other tests, and gives what the full tests give."""
    full = wakescale.load_case(case(np.linspace(-0.1, 0.4, 5)))
    varied = full.configurations["stator"].load_variation
    short = FITTED.configuration(np.array([1.0, 1.1]), device="PSS", load_variation=varied)
    study = wakescale.load_variation(TANK.case(analysis={"device_speeds": "baseline"}, pss=short))
    found, known = study.result("pss", "ittc2021"), wakescale.load_variation(full)
    assert found["rpm"] == pytest.approx(known.result("stator", "ittc2021")["rpm"])
    assert found["extended"].all()
    assert any("beyond its resistance test" in x for x in study.notes)


def test_a_case_without_the_test_is_refused():
    outcome = run("load-variation", "--example", "kcs")
    assert outcome.exit_code == 2
    assert "load_variation" in outcome.stderr
