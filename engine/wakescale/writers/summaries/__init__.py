"""What each command shows, as blocks."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from wakescale.quantities import QUANTITIES
from wakescale.results import Result, Study
from wakescale.writers.blocks import Block, Heading, Text

# Short, two-line headings for tables that have to fit a terminal.
_SHORT = {
    "speed_kn": "speed\nkn",
    "w_model": "model\nwake",
    "t": "t",
    "eta_r": "eta_R",
    "w_ship": "ship\nwake",
    "w_ship_bare": "ship wake\nbare",
    "rpm": "rpm",
    "effective_power_kw": "effective\nkW",
    "delivered_power_kw": "power\nkW",
    "baseline_power_kw": "baseline\nkW",
    "brake_power_kw": "brake\nkW",
    "service_rpm": "service\nrpm",
    "service_delivered_power_kw": "service\nkW",
    "service_brake_power_kw": "service\nbrake kW",
    "saving_percent": "saving\n%",
    "speed_gain_kn": "gain\nkn",
}


def short_headings(keys: Iterable[str]) -> list[str]:
    return [_SHORT.get(key) or QUANTITIES[key].symbol for key in keys]


def opening(study: Study, title: str | None = None) -> Iterator[Block]:
    yield Heading(title or study.case or "")
    yield Text(f"Methods: {study.provenance['methods']}")
    forms: dict[str, dict[str, None]] = {}
    for result in study.results:
        if result.settings and study.case is not None:
            forms.setdefault(result.settings["friction_ratio"], {})[result.method] = None
    listed = [f"{x} for {', '.join(names)}" if len(forms) > 1 else x for x, names in forms.items()]
    if listed:
        yield Text(f"Friction ratio: {'; '.join(listed)}")


def setbacks(results: Iterable[Result]) -> Iterator[Block]:
    """Skips and failures with their reasons, each reason once."""
    reasons: dict[tuple[str, str | None], dict[str, None]] = {}
    for result in results:
        if result.status != "ok":
            reasons.setdefault((result.status, result.reason), {})[result.method] = None
    for (status, reason), methods in reasons.items():
        yield Text(f"{status.capitalize()} {', '.join(methods)}: {reason}.")


def title(configuration: str | None, device: str | None) -> str:
    return f"{configuration} ({device})" if device else str(configuration)


def listed(values: Mapping[str, Any]) -> str:
    """Settings or parameters on one line."""
    return ", ".join(f"{key}={setting(value)}" for key, value in values.items())


def setting(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{{listed(value)}}}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)
