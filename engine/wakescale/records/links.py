"""How the configurations of a case refer to each other: baselines and retests."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from wakescale.base.devices import device_key, is_device
from wakescale.base.errors import InputError
from wakescale.base.validation import check_choice

BARE = "bare"


class Links(NamedTuple):
    """The keys of a configuration that decide what it is compared with."""

    device: str | None
    baseline: str | None
    retest_of: str | None
    changes_propeller_only: bool  # it has its own open-water test, and no self-propulsion test


def baseline_of(name: str, links: Mapping[str, Links]) -> str | None:
    """The configuration against which a saving is given. A retest has that of its original."""
    own = links[name]
    if own.retest_of is not None and own.baseline in (None, own.retest_of):
        return baseline_of(own.retest_of, links)
    if own.baseline is not None:
        return own.baseline
    has_default = name != BARE and (is_device(own.device) or own.changes_propeller_only)
    return BARE if has_default and BARE in links else None


def parent_of(name: str, links: Mapping[str, Links]) -> str | None:
    """The configuration from which this one takes what it does not give itself."""
    return links[name].retest_of or baseline_of(name, links)


def check_links(links: Mapping[str, Links]) -> None:
    """Refuse unknown names, circles, and a retest with another device than its original."""
    if BARE in links and is_device(links[BARE].device):
        remedy = "Remove the key, or rename the configuration."
        raise InputError(
            "the bare hull has a device", remedy, place=f"configurations.{BARE}.device"
        )
    for name, own in links.items():
        for key, other in (("baseline", own.baseline), ("retest_of", own.retest_of)):
            if other is not None and (other == name or other not in links):
                check_choice(other, [x for x in links if x != name], f"configurations.{name}.{key}")
    references = {
        name: filter(None, (x.baseline, x.retest_of) if x.retest_of else [baseline_of(name, links)])
        for name, x in links.items()
    }
    try:
        TopologicalSorter(references).prepare()
    except CycleError as error:
        circle = error.args[1]
        cause = f"the baselines form a circle ({', '.join(circle)})"
        raise InputError(
            cause,
            "Remove one of these `baseline` keys.",
            place=f"configurations.{circle[0]}.baseline",
        ) from None
    for name, own in links.items():
        if own.retest_of is not None:
            device = links[own.retest_of].device
            if device_key(own.device or "none") != device_key(device or "none"):
                cause = f'a retest must have the same device as "{own.retest_of}"'
                remedy = (
                    f'Write device = "{device or "none"}", or use `baseline` in place of retest_of.'
                )
                raise InputError(cause, remedy, place=f"configurations.{name}.device")
