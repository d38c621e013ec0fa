"""A constructed project with two kinds of device and three loadings, and its closed forms.

It differs from the example `bulk-carrier` in all that the example leaves out: a stator on the
duct, a retest in the middle of the chain, and a loading at which the hull was tested as well.
"""

import attrs
import numpy as np

import wakescale
from tank import SPEEDS, J, Tank

HULL = Tank()
DUCT = HULL.but(w=0.46, t=0.205, cr=2.1e-4, eta_r=1.025)
BOTH = DUCT.but(w=0.49, t=0.21)
LIGHT = {"surface": 16000.0, "k": 0.16}
BALLAST_HULL = HULL.but(w=0.47, t=0.22, **LIGHT)
# The devices change w and t as much as at the design draught.
BALLAST = BALLAST_HULL.but(w=0.54, t=0.23, cr=2.1e-4, eta_r=1.025)
FINS = wakescale.OpenWater(j=J, kt=HULL.kt(J), kq=0.98 * HULL.kq(J))  # 2 % less torque
AXIAL = {"PSS": 0.3, "PSD": 0.8}
ITTC2021 = wakescale.Methods(entries={"2021": wakescale.Entry(wake="ittc2021")})


def wake_2021(tank, hull, device, v=SPEEDS):
    """The guideline's equations 3 to 5, before the cap."""
    added = tank.w - hull.w
    scaled = tank.but(w=hull.w + AXIAL[device] * added).ship_wake(v)
    return scaled + (1 - AXIAL[device]) * added


def stepwise_wake(hull, duct, both, v=SPEEDS):
    step = wake_2021(both, hull, "PSS", v) - wake_2021(duct, hull, "PSS", v)
    return wake_2021(duct, hull, "PSD", v) + step


def at_loading(tank, label, v=SPEEDS, **more):
    return tank.configuration(v, ship=tank.case().ship, loading=label, **more)


def project(v=SPEEDS, analysis=(), **changes):
    """A change replaces or adds a configuration, and None removes one."""
    configurations = {
        "duct": DUCT.configuration(v, device="PSD"),
        "both": BOTH.configuration(v, device="PSS", baseline="duct"),
        "fins": wakescale.Configuration(open_water=FINS, baseline="both", as_built=True),
        "light": at_loading(BALLAST, "Ballast", v, fitted_as="both"),
        "light-fins": wakescale.Configuration(baseline="light", fitted_as="fins", as_built=True),
    } | changes
    return HULL.case(v, analysis, **{name: x for name, x in configurations.items() if x})


def busy_project():
    """Every key starts with "zz", so that a test can look for a key where a title belongs."""
    v = np.linspace(1.0, 1.3, 7)
    deep = HULL.but(surface=22500.0, w=0.4)
    case = project(
        v,
        {"fairing": "smooth"},
        rival=DUCT.but(w=0.45).configuration(v, device="PSD", test_day="Monday"),
        again=DUCT.configuration(v, retest_of="duct", test_day="monday"),
        both=BOTH.configuration(v, device="PSS", baseline="again"),
        deep=at_loading(deep, "scantling", v),
        deep_both=deep.but(w=0.47).configuration(v, loading="Scantling", fitted_as="light"),
    )

    def renamed(name, own):
        links = {key: getattr(own, key) for key in ("baseline", "retest_of", "fitted_as")}
        links = {key: f"zz{other}" for key, other in links.items() if other}
        return attrs.evolve(own, title=f"Title {name.upper()}", **links)

    configurations = {f"zz{name}": renamed(name, x) for name, x in case.configurations.items()}
    loads = HULL.tow_force(1.2) * np.linspace(0.3, 1.2, 5)
    runs = dict(zip(("rate_rps", "thrust_n", "torque_nm"), BOTH.readings(1.2, loads), strict=False))
    varied = attrs.evolve(
        configurations["zzboth"].propulsion, speed_m_s=np.full(5, 1.2), tow_force_n=loads, **runs
    )
    configurations["zzboth"] = attrs.evolve(configurations["zzboth"], load_variation=varied)
    ship = attrs.evolve(case.ship, shaft_efficiency=0.99, sea_margin_percent=15)
    engine = wakescale.Engine(mcr_kw=HULL.ship(1.15)[1] / 0.85, mcr_rpm=66, ncr_percent=85)
    return attrs.evolve(case, configurations=configurations, ship=ship, engine=engine)
