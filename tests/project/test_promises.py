"""What a release offered, and what users stored with it, keeps working."""

import inspect

import pytest

import wakescale
import wakescale.plugin
import wakescale.testing
from support import ALL_COMMANDS, DATA, run_json
from tank import SPEEDS, Tank
from wakescale.plugin.hooks import HOOKS

STORED = DATA / "format-1"
FITTED = Tank(w=0.47)
COMMANDS = {
    "compare": ["--example", "tanker"],
    "explain": ["--example", "tanker", "--method", "ittc1978", "--method", "ittc2021"],
    "uncertainty": ["--example", "tanker", "--samples", 10],
    "load-variation": ["--example", "tanker"],
    "calibrate": [DATA / "jbc-records.csv", "--method", "ittc2021"],
    "split": ["--bare", 0.6, 0, "--device", 0.5, -0.1, "--advance-ratio", 0.7],
    "field": ["--example", "constructed"],
    "methods": [],
    "correlate": ["--example", "fleet"],
    "minimum-power": ["--example", "kvlcc2-imo"],
    "shorten": ["--length", 230, "--speed", 24, "--tunnel-speed", 6, "--scale", 31.6],
}


def keys(value):
    if isinstance(value, dict):
        return {*value, *keys(list(value.values()))}
    return {key for item in value for key in keys(item)} if isinstance(value, list) else set()


def arguments():
    """Of each public name, in order."""
    found = {}
    for module in (wakescale, wakescale.plugin, wakescale.testing):
        for name in module.__all__:
            thing = getattr(module, name)
            has_arguments = callable(thing) and name not in ("Array", "GeosimModels", "Study")
            parameters = inspect.signature(thing).parameters if has_arguments else {}
            found[f"{module.__name__}.{name}"] = parameters
    return found


def positional(parameters):
    return [x.name for x in parameters.values() if x.kind is x.POSITIONAL_OR_KEYWORD]


def listed(file):
    lines = (DATA / file).read_text("utf-8").splitlines()
    return {name: members.split() for name, _, members in (x.partition(":") for x in lines)}


def public_face():
    """Each name with its arguments, each command with its flags, and the JSON keys."""
    face = {"hooks": set(HOOKS)} | {name: set(x) for name, x in arguments().items()}
    for name, command in ALL_COMMANDS.items():
        face[f"command {name}"] = {
            x for option in command.params for x in option.opts if x[0] == "-"
        }
    for name, options in COMMANDS.items():
        face[f"json {name}"] = keys(run_json(name, *options))
    return face


def test_the_public_face_only_grows():
    face = public_face()
    for name, members in listed("public-face.txt").items():
        assert set(members) - face[name] == set(), name


def test_positional_arguments_keep_their_order():
    now = arguments()
    for name, order in listed("public-order.txt").items():
        assert positional(now[name])[: len(order)] == order, name


def test_a_stored_case_and_methods_file():
    study = wakescale.uncertainty(wakescale.load_case(STORED / "case.toml"), samples=10)
    for method in ("ittc1978", "ours"):
        assert study.result("stator", method)["delivered_power_kw"] == pytest.approx(
            FITTED.ship(SPEEDS)[1]
        )


def test_a_stored_field_file():
    uniform, contracted = wakescale.scale_field(STORED / "field.toml").results
    assert uniform["wake"] == pytest.approx(0.4 * FITTED.ship_wake(14 / FITTED.knots(1)) / 0.47)
    assert contracted["wake"] == pytest.approx(0.4)
