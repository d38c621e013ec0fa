"""Notes on what a result assumes about the devices and the loading, and warnings on both."""

import re
from collections.abc import Iterator

import numpy as np

from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.checks.words import listed
from wakescale.pipeline import Prediction
from wakescale.pipeline.states import held_speeds
from wakescale.records.campaign import Campaign, Setup
from wakescale.records.configuration import Configuration
from wakescale.records.links import BARE
from wakescale.records.measurements import PropulsionTest

_GIVES_THRUST = re.compile(r"gate[\W_]*rudder|\bgrs\b|thrust|rudder[\W_]*(with[\W_]*)?fin", re.I)
# A device's own thrust over the propeller's, above which it is taken for a propulsor. It is ours.
_PROPELLING = 0.05


def findings(campaign: Campaign, setup: Setup, own: Configuration) -> Iterator[Finding]:
    """For a configuration whose tests lead to a delivered power."""
    yield from _devices(campaign, setup, own)
    yield from _carried(campaign, setup)
    yield from _no_saving(campaign, setup, own)


def _devices(campaign: Campaign, setup: Setup, own: Configuration) -> Iterator[Finding]:
    name, baseline, stages = setup.name, setup.baseline, setup.fitting.stages
    if baseline is None or not stages or setup.is_retest or setup.fitted_as:
        return
    fitted = listed(list(campaign[baseline].fitting.devices) or [""])
    if setup.borrows_factors:
        if own._takes_devices_off:
            yield Finding(
                Check.DEVICE_NOT_OFF,
                f'"{name}" has no device, but takes the w, t and eta_R that "{baseline}" has '
                f"with the {fitted}",
                "The result includes that device. Set `baseline` to a hull without a device.",
            )
    elif setup.device is None:
        text = f'"{name}" keeps the {fitted} of "{baseline}"'
        advice = 'if the model was tested without that, write device = "none"'
        yield note(Check.INHERITED_DEVICE, f"{text}; {advice}", for_client=text)
    elif stages[1:]:
        yield note(
            Check.ADDED_DEVICE,
            f'"{name}" keeps the {fitted} of "{baseline}", and only its further change in wake is '
            f"scaled as that of a {stages[-1].device}",
        )


def _carried(campaign: Campaign, setup: Setup) -> Iterator[Finding]:
    fitting, name = setup.fitting, setup.name
    if setup.is_retest or not any(state.tested == name for state in fitting.carried):
        return
    model = campaign[setup.fitted_as]
    if fitting.bare and fitting.bare.fitted and fitting.bare.tested == name:
        others = (x for x in campaign if x.loading == setup.loading and not x.fitting.devices)
        is_tested = any(other.has_power for other in others)
        lack = "is not a baseline" if is_tested else "has no self-propulsion test"
        text = (
            f"the hull without a device {lack} at the loading "
            f'{setup.loading}, so "{name}" has no saving against it. To scale the wake, the '
            "devices are assumed to change w, t, eta_R and C_R"
        )
    else:
        text = (
            f'the devices of "{name}" were not tested one by one at the loading {setup.loading}. '
            "To scale the wake, each later device is assumed to change w, t, eta_R and C_R"
        )
    same = f'as much as in "{model.name}" at the loading {model.loading}, at the same speed'
    yield note(Check.CARRIED_DIFFERENCE, f"{text} {same}")


def _no_saving(campaign: Campaign, setup: Setup, own: Configuration) -> Iterator[Finding]:
    name, fitting = setup.name, setup.fitting
    if setup.baseline or setup.is_retest or (fitting.stages and fitting.bare):
        return
    if fitting.stages:
        text = f'"{name}" has no baseline, and so no saving'
        advice = ""
        if any(other.loading != setup.loading and other.fitting.stages for other in campaign):
            advice = (
                "; with fitted_as in place of `device`, the other loading's tests scale its wake"
            )
        yield note(Check.NO_BASELINE, text + advice, for_client=text)
        return
    says_what_it_is = own.ship or own.loading or own.fitted_as or own._takes_devices_off
    is_used = any(name in (other.baseline, other.parent) for other in campaign)
    if not (says_what_it_is or is_used or name == BARE) and len(campaign.setups) > 1:
        cause = "a configuration names no device and no baseline, so it counts as a bare hull"
        remedy = (
            'For a saving, add device = "PSS" (or another), or a `baseline`. For a repeated '
            "test, add retest_of."
        )
        yield Finding(Check.NO_DEVICE, cause, remedy, name)


def held_step(prediction: Prediction) -> Iterator[Finding]:
    if prediction.wake.earlier is None:
        return
    state = prediction.setup.fitting.stages[-2].state
    if not state.fitted and held_speeds(state.tested, prediction.factors):
        yield note(
            Check.HELD_STEP,
            f'"{state.tested}" was not tested at all the speeds of "{prediction.setup.name}", so '
            "the scaling of its wake is taken from its nearest tested speed",
        )


def propelling_device(prediction: Prediction) -> Iterator[Finding]:
    """A rudder that gives thrust belongs to the propulsor (30th ITTC, 13.1.4)."""
    model = prediction.model
    if model.as_propulsor or model.borrows_factors or not model.setup.device:
        return
    share, test = 0.0, model.propulsion
    if isinstance(test, PropulsionTest) and test.device_thrust_n is not None:
        share = float(np.mean(test.device_thrust_n / test.thrust_n))
    if _GIVES_THRUST.search(model.setup.device) or share > _PROPELLING:
        size = f"its thrust is {share:.0%} of the propeller's" if share > 0.005 else ""
        yield Finding(
            Check.PROPELLING_DEVICE,
            f"the {model.setup.device} gives thrust, but is scaled as a part of the hull",
            "The 30th ITTC (13.1.4) counts such a device as a part of the propulsor. Give "
            "unit_open_water and a device_thrust column, and use a method such as ittc1999-a.",
            size=size,
        )
