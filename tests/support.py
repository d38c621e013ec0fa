"""Running the command line, and editing the shipped cases."""

import json
import re
import subprocess
import sys
from pathlib import Path

import click
import tomlkit
from click.testing import CliRunner

import wakescale
from wakescale.checks.findings import likely_first
from wakescale.cli import main

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
EXAMPLES = Path(wakescale.__file__).parent / "examples"
ALL_COMMANDS = {name: main.commands[name] for name in main.list_commands(click.Context(main))}
NASTY = "=1+1 <script> $x_{$ [red]"


def manual(page, heading=None):
    """A page of the manual, or one of its sections with the sections below it."""
    text = (ROOT / "engine" / "docs" / f"{page}.md").read_text("utf-8")
    if heading is None:
        return text
    start = re.search(rf"^(##+) {re.escape(heading)}\n", text, re.M)
    return re.split(rf"\n#{{2,{len(start[1])}}} ", text[start.end() :])[0]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def run(*arguments):
    """In this process. An exception that would show the user a traceback fails the test."""
    return CliRunner().invoke(main, [str(x) for x in arguments], catch_exceptions=False)


def run_process(*arguments, python=sys.executable):
    command = [python, "-m", "wakescale", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def run_json(*arguments, status=0):
    outcome = run(*arguments, "--format", "json")
    assert outcome.exit_code == status, outcome.stderr
    return json.loads(outcome.stdout, parse_constant=_refuse)


def _refuse(constant):
    raise AssertionError(f"the JSON holds {constant}")


def kinds(study):
    """The kinds of a study's warnings and notes. One test for each kind reads its words."""
    return [finding.kind for finding in likely_first(study._findings)]


def find(document, configuration, method):
    key = (configuration, method)
    (result,) = (x for x in document["results"] if (x["configuration"], x["method"]) == key)
    return result


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def edited(example, *changes, more="", name="case.toml"):
    """A shipped case in the working folder, with pairs of old and new text exchanged."""
    text = (EXAMPLES / f"{example}.toml").read_text("utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return write(name, f"{text}\n{more}\n")


def with_keys(example, texts):
    """A shipped case in the working folder, with the keys of these TOML texts laid over it."""

    def merge(old, new):
        for key, value in new.items():
            old[key] = merge(old.get(key, {}), value) if isinstance(value, dict) else value
        return old

    case = tomlkit.parse((EXAMPLES / f"{example}.toml").read_text("utf-8")).unwrap()
    for text in texts:
        merge(case, tomlkit.parse(text).unwrap())
    return write("case.toml", tomlkit.dumps(case))


def with_table(example, key, lines, *changes):
    """A shipped case with the pasted table at `key` replaced by other lines of TOML."""
    text = (EXAMPLES / f"{example}.toml").read_text("utf-8")
    start = text.index('data = """', text.index(f"[{key}]"))
    end = text.index('"""', start + 10) + 3
    head = text[text.index(f"[{key}]") : start]
    return edited(example, head + text[start:end], head + lines, *changes)


def pasted(text):
    return f"data = '''\n{text.strip()}\n'''"


def first(path, method="ittc1978", configuration="bare", **options):
    """One result of a case file."""
    study = wakescale.predict(wakescale.load_case(path), method, **options)
    return study.result(configuration)
