"""The method, its assumptions and the warnings, in words for a client."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from wakescale.checks.words import plain
from wakescale.commands.common.columns import extras_read
from wakescale.commands.common.tables import setting
from wakescale.commands.report import wording
from wakescale.commands.report.cells import Part, between, minus
from wakescale.commands.report.contents import AXIAL, ReportContents
from wakescale.output.blocks import Heading, Table, Text
from wakescale.output.page import about
from wakescale.output.symbols import typeset
from wakescale.pipeline import Prediction
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.registry.guard import Installed

_PROCEDURE = (
    "The prediction follows the ITTC 1978 method. The model's resistance is split into a viscous "
    "part, which is scaled with the Reynolds number, and a residuary part, which is not. The "
    "self-propulsion test, read against the propeller's open-water curves, gives the wake, the "
    "thrust deduction and the relative rotative efficiency. The wake is scaled to the ship by "
    "each method below, and the ship's propeller is then matched to its load. The results hold "
    "for deep, calm water, and only within the tested speeds. † marks usual practice or our own "
    "reading, not checked against the text of the ITTC procedures."
)


def parts(contents: ReportContents) -> Iterator[Part]:
    yield Text(_PROCEDURE)
    if predictions := list(contents.analyses.values()):
        yield _methods(predictions)
        yield _assumptions(predictions)
    for heading, texts in (
        ("Warnings", wording.warnings(contents)),
        ("Notes", wording.notes(contents)),
    ):
        if texts:
            yield Heading(heading)
            yield from (Text(f"• {text}") for text in texts)
    yield from about(contents.chosen)


def _parameters(values: Mapping[str, Any]) -> str:
    names = {key: "axial factor" if key == AXIAL else plain(key) for key in values}
    units = {key: (" µm" if key.endswith("_um") else "") for key in values}
    return ", ".join(f"{names[key]}: {setting(x)}{units[key]}" for key, x in values.items())


def _methods(predictions: list[Prediction]) -> Table:
    entries: dict[str, list[Prediction]] = {}
    for x in predictions:
        entries.setdefault(x.method.name, []).append(x)
    rows = [
        [name, _treatment(x), x[0].method.wake.declaration.source] for name, x in entries.items()
    ]
    return Table(["Method", "How it scales the wake", "Source"], rows, 3, "The methods.")


def _treatment(predictions: list[Prediction]) -> str:
    """The words of a method's description; its formula is the appendix's."""
    wake = predictions[0].method.wake
    words = wake.declaration.description
    if wake.provider.built_in:
        words = words.partition(": ")[2] or "the axial share of the device's wake scales."
        words = words[0].upper() + words[1:]
    used = {
        x.model.device or "no device": _parameters(x.wake.parameters)
        for x in predictions
        if x.wake.parameters and (x.model.device or not wake.provider.built_in)
    }
    devices: dict[str, list[str]] = {}
    for device, text in used.items():
        devices.setdefault(text, []).append(device)
    return " ".join([words, *(f"With {' or '.join(x)}, {text}." for text, x in devices.items())])


def _assumptions(predictions: list[Prediction]) -> Table:
    rows = []
    for subject, words in _ASSUMPTIONS.items():
        users: dict[str, list[Prediction]] = {}
        for x in predictions:
            users.setdefault(words(x), []).append(x)
        lines = [
            text + (f" (for {wording.scope(own, predictions)})" if len(users) > 1 else "")
            for text, own in users.items()
            if text
        ]
        rows += [[subject, "\n".join(lines)]] if lines else []
    return Table(["Subject", "Assumption"], rows, 2, "The assumptions.")


def _plugin(plugin: Installed[Any]) -> str:
    given = _parameters(plugin.parameters or {})
    return "; ".join(filter(None, [plugin.declaration.source, given]))


def _form_factor(x: Prediction) -> str:
    method, resistance = x.method.extrapolation.form_factor_method, x.tested.resistance
    model, ship = (
        between(k.tolist(), ".3f") for k in (resistance.form_factor, resistance.form_factor_ship)
    )
    value = f"k = {model}" + (f" on the model and {ship} on the ship" if ship != model else "")
    if method.declaration.name != "case":
        return f"{value}; {_plugin(method)}"
    return value + (", fitted by Prohaska's method" if x.hull.prohaska else ", as given")


def _allowance(x: Prediction) -> str:
    extrapolation = x.method.extrapolation
    if extrapolation.correlation_allowance:
        return _plugin(extrapolation.correlation_allowance)
    return typeset("C_A = ") + minus(f"{extrapolation.settings.correlation_allowance:.6f}")


def _air(x: Prediction) -> str:
    settings = x.factors.settings
    if not x.model.ship.transverse_area_m2:
        return "Not included"
    drag, density = settings.air_drag_coefficient, settings.air_density_kg_m3
    return typeset(f"Still air of {density:g} kg/m3, with a drag coefficient of {drag:g}")


def _propeller(x: Prediction) -> str:
    text, reynolds = (
        _plugin(x.method.extrapolation.propeller_scaling),
        x.open_water.scaling_input.get("reynolds"),
    )
    if reynolds is None:
        return text
    return text + typeset(
        f"; the test's Re_c is {between((reynolds / 1e5).tolist(), '.2f')} × 10^5"
    )


def _analysis(x: Prediction) -> str:
    if x.tested.reduction is None:
        return "The propulsion factors are taken as given"
    tests, text = x.model.propulsor, f"{x.factors.settings.identity.capitalize()} identity"
    if tests.series:
        return f"{text}, on open-water curves at each run's own Reynolds number"
    return text + (", on the open-water curves at low Reynolds number" if tests.low else "")


def _ship_wake(x: Prediction) -> str:
    settings = x.factors.settings
    if x.model.ship.stern == OPEN_SHAFTS:
        return "On open shafts the ship has the model's wake †"
    ratio = "with the form factor" if settings.friction_ratio == "form-factor" else "of flat plates"
    text = f"Scaled by the friction ratio {ratio}, with a rudder wake of {settings.rudder_wake:g}"
    return text + ("; never above the model's †" if settings.cap_wake else "")


def _correlation(x: Prediction) -> str:
    s = x.factors.settings
    applied = [
        *([f"power × {s.power_correction:g}"] if s.power_correction != 1 else []),
        *([f"rate × {s.rate_correction:g}"] if s.rate_correction != 1 else []),
        *([f"{s.friction_correction:.6f} added to C_TS †"] if s.friction_correction else []),
        *([f"{s.wake_correction:g} taken off the wake †"] if s.wake_correction else []),
    ]
    return typeset(minus(", ".join(applied))) or "None is applied"


def _fairing(x: Prediction) -> str:
    if x.factors.settings.fairing != "smooth":
        return "None: each speed's runs are used as measured"
    if x.tested.measured is None:
        return "Asked for, but the propulsion test has too few speeds"
    return "Resistance and propulsion factors are faired over speed"


def _blockage(x: Prediction) -> str:
    return _plugin(x.method.extrapolation.blockage) if x.model.blockage else "Not corrected"


def _appendages(x: Prediction) -> str:
    share = x.factors.settings.appendage_scaling
    return f"Their drag coefficient counts {share:g} times †" if x.hull.appendages else ""


def _extras(x: Prediction) -> str:
    """The values of `[extra]` that the entry's plugins read, under the user's own names."""
    read = extras_read(x).get("extra", {})
    return ", ".join(f"{key} = {setting(value)}" for key, value in read.items())


_ASSUMPTIONS: dict[str, Callable[[Prediction], str]] = {
    "Fairing": _fairing,
    "Tank blockage": _blockage,
    "Friction line": lambda x: _plugin(x.method.extrapolation.friction_line),
    "Form factor": _form_factor,
    "Roughness allowance": lambda x: _plugin(x.method.extrapolation.roughness),
    "Correlation allowance": _allowance,
    "Air resistance": _air,
    "Appendages": _appendages,
    "Propeller scale effect": _propeller,
    "Self-propulsion": _analysis,
    "Ship's wake": _ship_wake,
    "Trial correlation": _correlation,
    "Further data": _extras,
}
