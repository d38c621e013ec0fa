"""The method, its assumptions and the warnings, in words for a client."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from wakescale.base.devices import DEVICE_WORDS, for_device
from wakescale.commands.report import analyses, wording
from wakescale.commands.report.analyses import Analysis, secret_settings, settings, usage
from wakescale.commands.report.caveats import caveats
from wakescale.commands.report.cells import EXTENDED_NOTE, Part, between, minus
from wakescale.commands.report.client_view import CONFIDENTIAL
from wakescale.commands.report.contents import ReportContents, with_power
from wakescale.comparison.columns import plugin_details
from wakescale.output.blocks import Heading, Table, Text
from wakescale.output.page import about
from wakescale.output.symbols import typeset
from wakescale.output.tables import setting
from wakescale.pipeline import Prediction
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.records.steps import SETTING_STEPS

_RESISTANCE = (
    "The prediction has the steps of the ITTC 1978 method, and the table of assumptions names the "
    "formula of each step. The model's resistance is split into a viscous part and a residuary "
    "part, and the ship's resistance is built up from these parts and from allowances."
)
_PROPULSION = (
    "The self-propulsion test, read against the propeller's open-water curves, gives the wake, the "
    "thrust deduction and the relative rotative efficiency. The wake is scaled to the ship, and "
    "the ship's propeller is then matched to its load."
)
_FAIRED = (
    "faired over speed by Gaussian-process regression, weighted by the restricted likelihood "
    "(Patterson and Thompson 1971). This fairing is wakescale's own, and is in no ITTC procedure"
)


def parts(contents: ReportContents) -> Iterator[Part]:
    every = list(contents.analyses.values())
    limits = "The results hold for deep, calm water, and only within the tested speeds."
    if any(x["extended"].any() for x in contents.tested.results if "extended" in x.columns):
        limits = f"The results hold for deep, calm water. {EXTENDED_NOTE}"
    devices = dict.fromkeys(x for setup in contents.campaign for x in setup.fitting.devices)
    words = [f"{x} is a {DEVICE_WORDS[x]}." for x in devices if x in DEVICE_WORDS]
    steps = [_RESISTANCE, _PROPULSION] if with_power(every) else [_RESISTANCE]
    yield Text(" ".join([*steps, limits, *words]))
    if scaling := [x for x in with_power(every) if "wake" in usage(x).plugins]:
        yield methods_table(scaling)
    if every:
        yield _assumptions(every)
    for heading, texts in (
        ("Limits of the methods", caveats(contents)),
        ("Warnings", wording.warnings(contents, contents.findings)),
        ("Notes", wording.notes(contents)),
    ):
        if texts:
            yield Heading(heading)
            yield from (Text(f"• {text}") for text in texts)
    yield from about(contents.chosen)


def methods_table(every: Sequence[Analysis]) -> Table:
    own: dict[str, list[Analysis]] = {}
    for x in every:
        own.setdefault(x.method.name, []).append(x)
    headings = ["Method", "Scaling of the wake, and its source", "Parameters, and their origin"]
    if not with_power(every):
        return Table(headings[:1], [[name] for name in own], 1, "The methods.")
    rows = [[name, _scaling(x[0]), _wake_parameters(x)] for name, x in own.items()]
    return Table(headings, rows, 3, "The scaling of the wake.")


def _scaling(x: Analysis) -> str:
    wake = x.method.wake
    words = wake.declaration.description
    if wake.declaration.confidential:
        words = "The formula is confidential."
    name = "" if wake.declaration.name == x.method.name else f"{wake.declaration.name}: "
    words = f"{name}{words}".strip(" .:")
    return f"{words}{'. ' if words else ''}Source of the formula: {_source(x, 'wake')}"


def _source(x: Analysis, stage: str) -> str:
    inner = dict.fromkeys(y.declaration.name for y in usage(x).inner.get(stage, ()))
    built_on = f"; it builds on {', '.join(inner)}" if inner else ""
    return f"{x.method.plugins[stage].declaration.source}{built_on}"


def _wake_parameters(own: Sequence[Analysis]) -> str:
    if own[0].method.wake.declaration.confidential:
        return CONFIDENTIAL.capitalize()
    devices: dict[str, dict[str, None]] = {}
    for x in with_power(own):
        for text in _parameters(x, "wake"):
            devices.setdefault(text, {})[x.model.device or "no device"] = None
    return "\n".join(f"With {' or '.join(x)}, {text}." for text, x in devices.items()) or "None"


def _parameters(x: Analysis, stage: str) -> Iterator[str]:
    """Each parameter with its own origin, which need not be the source of the formula."""
    plugin, given = x.method.plugins[stage], _given(x, stage)
    sources = {y.name: y.source for y in plugin.declaration.parameters}
    for key, value in analyses.parameters(x, stage).items():
        origin = "this is the method's default"
        if key in given:
            origin = "this value was chosen for this prediction"
        elif sources[key]:
            origin = f"its source is {sources[key]}"
        unit = " µm" if key.endswith("_um") else ""
        yield f"{wording.setting_name(key)} {wording.setting_value(value)}{unit}; {origin}"


def _given(x: Analysis, stage: str) -> set[str]:
    """The parameters for which the user gave the value that this prediction has."""
    if stage != "wake":
        choice = getattr(settings(x), stage)
        return set(choice) if isinstance(choice, Mapping) else set()
    device = x.model.device if isinstance(x, Prediction) else None
    return {
        key
        for key, value in x.method.parameters.items()
        if not isinstance(value, Mapping) or (device and for_device(value, device) is not None)
    }


def _assumptions(every: Sequence[Analysis]) -> Table:
    rows = []
    further = {
        x.kind.capitalize(): _plugin(x.setting) for x in SETTING_STEPS if x.setting not in _WORDED
    }
    for subject, words in (_ASSUMPTIONS | further).items():
        users: dict[str, list[Analysis]] = {}
        for x in every:
            if (text := words(x)) or isinstance(x, Prediction):
                users.setdefault(text, []).append(x)
        lines = [
            text + (f" (for {wording.scope(own, every)})" if len(users) > 1 else "")
            for text, own in users.items()
            if text
        ]
        rows += [[subject, "\n".join(lines)]] if lines else []
    return Table(["Subject", "Assumption"], rows, 2, "The assumptions.")


def _plugin(stage: str) -> Callable[[Analysis], str]:
    """The source and the parameters of a stage's method; nothing if the stage was not used."""

    def words(x: Analysis) -> str:
        plugin = usage(x).plugins.get(stage)
        if plugin is None:
            return ""
        name = "" if plugin.provider.built_in else f"{plugin.declaration.name}: "
        return name + ". With ".join([_source(x, stage), *_parameters(x, stage)])

    return words


def _value(x: Analysis, key: str, form: str = "g") -> str:
    if key in secret_settings(x.method):
        return f"a {CONFIDENTIAL} value"
    return minus(format(getattr(settings(x), key), form))


def _form_factor(x: Analysis) -> str:
    resistance = x.tested.resistance if isinstance(x, Prediction) else x.resistance
    model, ship = (
        between(k.tolist(), ".4f") for k in (resistance.form_factor, resistance.form_factor_ship)
    )
    value = f"k = {model}" + (f" on the model and {ship} on the ship" if ship != model else "")
    if x.method.extrapolation.is_on("form_factor_method"):
        return f"{value}; {_plugin('form_factor_method')(x)}"
    return value + (", fitted by Prohaska's method" if x.hull.prohaska else ", as given")


def _allowance(x: Analysis) -> str:
    if (
        x.method.extrapolation.plugins.get("correlation_allowance")
        or "correlation_allowance" not in usage(x).read
    ):
        return _plugin("correlation_allowance")(x)
    return typeset("C_A = ") + _value(x, "correlation_allowance", ".6f")


def _air(x: Analysis) -> str:
    used = usage(x)
    plugin = used.plugins.get("air_resistance")
    if plugin is None or (plugin.provider.built_in and not x.hull.tests.ship.transverse_area_m2):
        return "Not included" if plugin else ""
    facts = [_plugin("air_resistance")(x)]
    if "air_density_kg_m3" in used.read:
        facts.append(f"air density {_value(x, 'air_density_kg_m3')} kg/m³")
    if "air_drag_coefficient" in used.read:
        facts.append(f"drag coefficient {_value(x, 'air_drag_coefficient')}")
    return "; ".join(facts)


def _appendages(x: Analysis) -> str:
    if not x.hull.appendages or "appendage_scaling" not in usage(x).read:
        return ""
    return f"Their drag coefficient is multiplied by {_value(x, 'appendage_scaling')}"


def _fairing(x: Analysis) -> str:
    if settings(x).fairing != "smooth":
        return "None: the runs at each speed are used as measured"
    series = x.hull.curve.series
    faired = ["The resistance"] if series and series.used is not series.measured else []
    if isinstance(x, Prediction) and x.tested.measured:
        faired.append("the propulsion factors" if faired else "The propulsion factors")
    if not faired:
        return "None: the tests have too few speeds to be faired"
    return f"{' and '.join(faired)} {'is' if faired == ['The resistance'] else 'are'} {_FAIRED}"


def _propeller(x: Prediction) -> str:
    text, reynolds = _plugin("propeller_scaling")(x), x.open_water.scaling_input.get("reynolds")
    if reynolds is None:
        return text
    size = between((reynolds / 1e5).tolist(), ".2f")
    return text + typeset(f"; the open-water test has Re_c = {size} × 10^5")


def _analysis(x: Prediction) -> str:
    if x.model.borrows_factors:
        return "Not tested: the propulsion factors are the baseline's"
    if not analyses.has_runs(x):
        return "The propulsion factors are taken as given"
    tests, text = x.model.propulsor, f"{x.factors.settings.identity.capitalize()} identity"
    analysis = x.method.extrapolation["propulsion_analysis"]
    if not analysis.provider.built_in:
        text = _plugin("propulsion_analysis")(x)
    if analysis.declaration.curves == "open_water":
        return text + (", on the main open-water test only" if tests.series or tests.low else "")
    if tests.series:
        return f"{text}, on open-water curves at each run's own Reynolds number"
    return text + (", on the open-water curves at low Reynolds number" if tests.low else "")


def _friction_ratio(x: Prediction) -> str:
    plugin = usage(x).plugins.get("friction_ratio")
    if plugin is None or not plugin.provider.built_in:
        return _plugin("friction_ratio")(x)
    return str(plugin.declaration.description)


def _rudder_wake(x: Analysis) -> str:
    return typeset("w_R = ") + _value(x, "rudder_wake") if "rudder_wake" in usage(x).read else ""


def _ship_wake(x: Prediction) -> str:
    if x.model.ship.stern == OPEN_SHAFTS:
        return "On open shafts the ship has the model's wake"
    return "Never above the model's wake" if x.factors.settings.cap_wake else ""


def _correlation(x: Prediction) -> str:
    given = x.factors.settings
    applied = [
        text.format(_value(x, key, form))
        for key, neutral, form, text in (
            ("power_correction", 1, "g", "power × {}"),
            ("rate_correction", 1, "g", "propeller speed × {}"),
            ("friction_correction", 0, ".6f", typeset("{} added to C_TS")),
            ("wake_correction", 0, "g", "{} taken off the wake"),
        )
        if getattr(given, key) != neutral
    ]
    return "; ".join(filter(None, [*applied, _plugin("trial_correction")(x)])) or "None is applied"


def _extras(x: Prediction) -> str:
    """The values of `[extra]` that the method's plugins read, under the user's own names."""
    read = plugin_details(x).get("extra", {})
    return ", ".join(f"{key} = {setting(value)}" for key, value in read.items())


def _with_propeller(words: Callable[[Prediction], str]) -> Callable[[Analysis], str]:
    return lambda x: words(x) if isinstance(x, Prediction) else ""


# The steps that have a row below. Any other step gets a row with its method's source.
_WORDED = (
    *("blockage", "friction_line", "form_factor_method", "roughness", "correlation_allowance"),
    *("air_resistance", "ship_resistance", "propeller_scaling", "propulsion_analysis"),
    *("tow_force", "friction_ratio", "trial_correction"),
)
_ASSUMPTIONS: dict[str, Callable[[Analysis], str]] = {
    "Fairing": _fairing,
    "Tank blockage": lambda x: _plugin("blockage")(x) or "Not corrected",
    "Friction line": _plugin("friction_line"),
    "Form factor": _form_factor,
    "Roughness allowance": _plugin("roughness"),
    "Correlation allowance": _allowance,
    "Air resistance": _air,
    "Appendages": _appendages,
    "Ship's resistance": _plugin("ship_resistance"),
    "Propeller scale effect": _with_propeller(_propeller),
    "Self-propulsion": _with_propeller(_analysis),
    "Tow force": _plugin("tow_force"),
    "Friction ratio": _with_propeller(_friction_ratio),
    "Rudder wake": _rudder_wake,
    "Ship's wake": _with_propeller(_ship_wake),
    "Trial correlation": _with_propeller(_correlation),
    "Further data": _with_propeller(_extras),
}
