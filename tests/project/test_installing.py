"""Installing as users do. No index is used: the libraries come from the tests' own environment."""

import json
import os
import re
import shlex
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

import wakescale
from support import ROOT, edited, find, run

OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]


def call(*command, **options):
    """A piped table is in the system's code page, as Python's output always is."""
    outcome = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, errors="replace", **options
    )
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
    return outcome.stdout


class Environment:
    def __init__(self, folder):
        venv.create(folder)
        self.scripts = folder / ("Scripts" if sys.platform == "win32" else "bin")
        self.python = self.scripts / "python"
        packages = call(self.python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))")
        self.packages = Path(packages.strip())
        # The name sorts before the .pth files of editable installs, which import a library.
        (self.packages / "0-libraries.pth").write_text("\n".join(site.getsitepackages()))

    def install(self, *arguments):
        call(self.python, "-m", "pip", "install", "--ignore-installed", *OFFLINE, *arguments)

    def wakescale(self, *arguments):
        return call(self.scripts / "wakescale", *arguments)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source") / "wakescale"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    call(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", source.parent, source)
    return next(source.parent.glob("*.whl"))


@pytest.fixture
def user(wheel, tmp_path):
    environment = Environment(tmp_path / "environment")
    environment.install(wheel)
    return environment


def manual_and_methods_file(environment):
    environment.wakescale("manual", "--output", "manual.html")
    environment.wakescale("examples", "copies")
    assert Path("copies/campaign.xlsx").is_file()
    return Path("manual.html").read_text("utf-8"), Path("copies/methods.toml").read_text("utf-8")


def test_the_wheel_runs_outside_the_checkout(wheel, user, tmp_path):
    assert str(tmp_path) in call(user.python, "-c", "import wakescale; print(wakescale.__file__)")
    assert "19,790 ± " in user.wakescale("compare", "--example", "kvlcc2-psd")
    user.wakescale("field", "--example", "constructed", "--output", "field.html")
    assert manual_and_methods_file(user) == (
        wakescale.manual("ours.html").read_text("utf-8"),
        (ROOT / "methods.toml").read_text("utf-8"),
    )
    names = zipfile.ZipFile(wheel).namelist()
    assert {x.split("/")[0] for x in names if "dist-info" not in x} == {
        "wakescale",
        "wakescale_methods",
    }
    assert {"wakescale/py.typed", "wakescale_methods/py.typed"} < set(names)


def test_editable_installs_in_a_folder_with_any_name(source, tmp_path):
    """Python reads a .pth file in the local code page, so only ASCII is safe in that file."""
    clone = shutil.copytree(source, tmp_path / "선박 Bjørn", ignore=shutil.ignore_patterns(".*"))
    environment = Environment(tmp_path / "environment")
    wakescale.new_plugin(clone / "our-tank")
    environment.install(
        "-e", clone, "-e", clone / "our-tank", "-e", clone / "plugins" / "example-tank"
    )
    assert [
        x.name for x in environment.packages.glob("[!0]*.pth") if not x.read_bytes().isascii()
    ] == []

    Path("wakescale").mkdir()  # as beside a clone; this folder must not hide the package
    listing = json.loads(call(environment.python, "-m", "wakescale", "methods", "--format", "json"))
    assert {"wakescale-our-tank", "wakescale-example-tank"} < {
        x["distribution"] for x in listing["methods"]
    }
    assert listing["broken"] == []

    (clone / "engine/docs/later.md").write_text("# Added later")
    (clone / "methods.toml").write_text("# Changed later")
    manual, methods = manual_and_methods_file(environment)
    assert ("Added later" in manual, methods) == (True, "# Changed later")


def test_the_printed_install_command_reaches_the_running_python(wheel, tmp_path):
    user = Environment(tmp_path / "our environment")
    user.install(wheel)
    command = user.wakescale("new-plugin", "R&D tank").splitlines()[1]
    # pip reads "0" in this variable as "no build isolation".
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    subprocess.run(command, shell=True, check=True, env=os.environ | offline)
    assert "wakescale-r-d-tank" in user.wakescale("methods", "r-d-tank")


@pytest.mark.parametrize(
    ("uv", "expected"),
    [
        ("uv", ["uv pip install --python /tool/python -e ./ours"]),
        (None, ["/tool/python -m ensurepip", "/tool/python -m pip install -e ./ours"]),
    ],
)
def test_the_printed_install_command_without_pip(uv, expected, monkeypatch):
    monkeypatch.setitem(sys.modules, "pip", None)
    monkeypatch.setattr(sys, "executable", "/tool/python")
    monkeypatch.setattr(shutil, "which", {"uv": uv}.get)
    assert [x.strip() for x in run("new-plugin", "ours").stdout.splitlines()[1:-2]] == expected


@pytest.mark.skipif(not shutil.which("git"), reason="git is not on the path")
def test_an_install_from_a_git_url(source, tmp_path):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        call("git", *command, cwd=source)
    environment = Environment(tmp_path / "environment")
    environment.install(f"git+{source.as_uri()}")
    assert "19,790 ± " in environment.wakescale("compare", "--example", "kvlcc2-psd")


def test_the_guides_first_steps(user):
    guide = (ROOT / "engine/docs/plugins.md").read_text("utf-8")
    outputs = []
    for line in re.search(r"```sh\n(.*?)```", guide, re.S)[1].splitlines():
        program, *arguments = shlex.split(line)
        outputs.append(
            user.install(*arguments[1:]) if program == "pip" else user.wakescale(*arguments)
        )
    assert re.search(r"ittc2021-jbc .*\n  our-tank +0\.\d{4}", outputs[2])
    assert "checks passed" in outputs[3]
    assert "3 passed" in call(user.python, "-m", "pytest", cwd="our-tank")

    user.wakescale("new-plugin", "Other Tank")
    user.install("./Other Tank")
    listing = json.loads(user.wakescale("methods", "--format", "json"))
    assert {"wakescale-our-tank", "wakescale-other-tank"} < {
        x["distribution"] for x in listing["methods"]
    }
    assert listing["broken"] == []


def test_the_example_tank(user, source):
    package = source / "plugins" / "example-tank"
    user.install(package)
    assert "checks passed" in user.wakescale("check-plugin", "wakescale-example-tank")
    case = edited(
        "kvlcc2-psd", "[propeller]", "block_coefficient = 0.8\n[propeller]", "= 12.5", "= 18.6"
    )
    output = user.wakescale(
        "compare", case, "--methods", package / "methods.toml", "--format", "json"
    )
    result = find(json.loads(output), "duct", "illustration")
    (point,), r = result["points"], 0.478835
    assert point["w_ship"] == pytest.approx(
        0.274 + 0.154 * r + 0.041 * (1 - 0.64 * (1 - r)), rel=1e-4
    )
    assert point["correlation_allowance"] == pytest.approx(0.0745e-3)
    assert result["plugins"]["correlation_allowance"]["distribution"] == "wakescale-example-tank"
