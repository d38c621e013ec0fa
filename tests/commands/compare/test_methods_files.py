"""Methods files with `include`, `extends`, `title` and `primary`."""

import hashlib
import re
from pathlib import Path

import pytest

import busy
import wakescale
from support import DATA, NASTY, find, run, run_json, write

A = "[methods.a]\nwake = 'ittc2021'\n"


def compare(*arguments):
    return run_json("compare", "--example", "kcs-pss", *arguments)


def test_included_files_come_first():
    write("tank/base.toml", "[defaults]\nrudder_wake = 0.01\nrate_correction = 1.01\n" + A)
    house = write("tank/house.toml", "include = ['base.toml']\n[methods.b]\nextends = 'a'")
    write(
        "ship/methods.toml",
        "include = ['../tank/house.toml', '../tank/base.toml']\n[defaults]\nrudder_wake = 0.02\n"
        "[methods.c]\nwake = 'ittc1978'",
    )
    document = compare("--methods", "ship/methods.toml")
    assert [x["method"] for x in document["results"][:3]] == ["a", "b", "c"]
    settings = find(document, "stator", "a")["settings"]
    assert (settings["rudder_wake"], settings["rate_correction"]) == (0.02, 1.01)
    provenance = document["provenance"]
    assert provenance["included"] == ["base.toml", "house.toml"]
    digest = hashlib.sha256(house.read_bytes()).hexdigest()
    assert {"file": "house.toml", "sha256": digest} in provenance["inputs"]
    assert re.fullmatch("[0-9a-f]{64}", provenance["source_sha256"])
    arguments = ("--example", "kcs", "--methods", "ship/methods.toml", "--output", house)
    assert run("compare", *arguments).exit_code == 2


def test_what_an_entry_takes_from_the_one_that_it_extends():
    text = """
    [methods.early]
    extends = "a"
    parameters = { factor_axial = { pss = 0.1 } }
    [methods.a]
    wake = "ittc2021"
    title = "Ours"
    identity = "torque"
    parameters = { factor_axial = { PSS = 0.22, PSD = 0.6 } }
    [methods.other]
    extends = "early"
    wake = "ittc1978"
    """
    entries = wakescale.load_methods(write("methods.toml", text)).entries
    assert list(entries) == ["early", "a", "other"]
    assert entries["early"].parameters == {"factor_axial": {"pss": 0.1, "PSD": 0.6}}
    other = entries["other"]
    assert (other.parameters, other.settings, other.title) == ({}, {"identity": "torque"}, None)


def test_an_included_entry_may_be_replaced_or_extended_under_its_own_name():
    write("house.toml", A + "identity = 'torque'")
    write("methods.toml", "include = 'house.toml'\n[methods.a]\nextends = 'a'\nrudder_wake = 0.0")
    document = compare()
    settings = document["results"][0]["settings"]
    assert (settings["identity"], settings["rudder_wake"]) == ("torque", 0)
    assert any("[methods.a] of house.toml is replaced" in x for x in document["notes"])


@pytest.mark.parametrize(
    ("own", "house", "words"),
    [
        ("", "include = ['methods.toml']", "methods.toml -> house.toml -> methods.toml"),
        ("", "include = ['gone.toml']", "methods.toml -> house.toml -> gone.toml"),
        ("", "include = [1]", "house.toml: include"),
        ("", 'include = ["a\\u0000"]', "cannot be read"),
        ("", "include = ['plugin.py']", "plugin.py: this is not valid TOML"),
        ("", "[methods.a]\nwak = 'x'", "house.toml: methods.a"),
        ("", "[defaults]\nrudder_wake = 4", "house.toml: defaults.rudder_wake"),
        ("", "[defaults]\nroughness = 'x'", "house.toml: defaults.roughness"),
        ("[methods.b]\nextends = 'a'", A + "roughness = 'x'", "house.toml: methods.a.roughness"),
        ("[methods.b]\nextends = 'c'\n[methods.c]\nextends = 'b'", A, "cycle: b -> c -> b"),
        ("[methods.b]\nextends = 'b'", A, "cycle: b -> b"),
        ("[methods.b]\nextends = 'c'\n[methods.c]\nextends = 'd'", A, '"d": b -> c -> d'),
        ("[methods.b]\nextends = 'a'\ntitle = 'a'", A, "its own title"),
        ("primary = 'b'", A, "methods.toml: primary"),
        ("", "primary = 'ittc78'", "house.toml: primary"),
    ],
)
def test_a_fault_names_its_file_and_its_chain(own, house, words):
    write("plugin.py", "open('ran', 'w')")
    write("house.toml", house)
    write("methods.toml", f"include = ['house.toml']\n{own}")
    outcome = run("compare", "--example", "kcs")
    assert outcome.exit_code == 2
    assert words in outcome.stderr
    assert not Path("ran").exists()


def test_a_very_long_chain_is_refused():
    links = "".join(f"[methods.m{i}]\nextends = 'm{i + 1}'\n" for i in range(2000))
    with pytest.raises(wakescale.InputError, match="too deeply"):
        wakescale.load_methods(write("methods.toml", links))


def test_the_primary_method_comes_first():
    write("methods.toml", f"primary = 'b'\n{A}[methods.b]\nwake = 'ittc1978'")

    def order(*arguments):
        document = compare(*arguments)
        return document["primary"], list(dict.fromkeys(x["method"] for x in document["results"]))

    assert order() == ("b", ["b", "a"])
    assert order("--primary", "a") == ("a", ["a", "b"])
    assert order("--primary", "ittc1999-b") == ("ittc1999-b", ["ittc1999-b", "a", "b"])
    assert order("--primary", "b", "--method", "a") == ("b", ["b", "a"])
    assert order("--method", "a") == (None, ["a"])
    assert run("compare", "--example", "kcs", "--primary", "c").exit_code == 2


def test_tables_show_the_title_and_data_keep_the_name():
    write("methods.toml", f"{A}title = '{NASTY}'")
    assert NASTY in run("compare", "--example", "kcs-pss").stdout
    assert NASTY in run("predict", "--example", "kcs-pss", "--method", "a").stdout
    assert find(compare(), "stator", "a")["title"] == NASTY


def test_saving_never_writes_into_an_included_file():
    busy.write_busy()
    own = write("ship/methods.toml", "include = ['../house.toml']\n")
    arguments = ("calibrate", DATA / "jbc-records.csv", "--methods", own, "--method", "house")
    assert 'a method "ittc1978" already' in run(*arguments, "--save", "ittc1978").stderr
    assert run(*arguments, "--save", "fitted").exit_code == 0
    assert Path("house.toml").read_text("utf-8") == busy.HOUSE
    assert re.findall(r"^\[methods\.(\w+)\]", own.read_text("utf-8"), re.M) == ["fitted"]
    assert wakescale.load_methods(own).entries["fitted"].settings == {"fairing": "smooth"}


def test_a_table_by_device_keeps_the_inherited_value_for_other_devices():
    text = A + "parameters = { factor_axial = 0.2 }\n[methods.b]\nextends = 'a'\n"
    path = write("m.toml", text + "parameters = { factor_axial = { PSS = 0.1 } }")
    document = run_json("compare", "--example", "tanker", "--methods", path, "--speed", 15)
    ours, theirs = (find(document, "duct", name) for name in "ba")
    assert ours["points"] == theirs["points"]
    assert find(document, "stator", "b")["settings"]["parameters"] == {"factor_axial": 0.1}
    assert document["warnings"] == []


@pytest.mark.parametrize(("title", "count"), [("ITTC1978", 1), ("ittc2021", 0), ("House", 0)])
def test_a_title_that_is_the_name_of_another_method(title, count):
    warnings = compare("--methods", write("m.toml", f"{A}title = '{title}'"))["warnings"]
    assert sum("is the name of another method" in x for x in warnings) == count
