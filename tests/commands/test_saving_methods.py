"""Saving an entry keeps every byte of the user's methods file, or writes nothing."""

from pathlib import Path

import numpy as np
import pytest
import tomli

from support import DATA, run, write
from wakescale.base.errors import InputError
from wakescale.commands.common import methods_file
from wakescale.commands.common.arguments import open_log
from wakescale.commands.common.methods_file import add_entry

SAVE = ("calibrate", DATA / "jbc-records.csv", "--method", "ittc2021", "--save")
LAYOUTS = {
    "dotted": (
        'format = 1\n# House methods\nmethods.ittc1978.wake = "ittc1978"\n'
        'methods.ittc2021.wake = "ittc2021"\n\n[defaults]\nrudder_wake = 0.04\n'
    ),
    "dotted in a table": '[methods]\nittc1978.wake = "ittc1978"\nittc2021.wake = "ittc2021"',
    "inline entries": '[methods]\nittc2021 = { wake = "ittc2021" } # }\n[defaults]\n',
    "inline": '# {}\ndefaults = {}\nmethods = { ittc2021 = { wake = "ittc2021" } } # end\n',
    "scattered": (
        '[methods.ittc2021]\nwake = "ittc2021"\n[defaults]\n[methods.b]\nwake = "ittc1978"\n'
        "[methods.ittc2021.parameters]\nfactor_axial = 0.3\n# no line end"
    ),
}


def save(before, entry, name="ours"):
    return add_entry(open_log(write("methods.toml", before), ()), name, entry, Path())


def is_insertion(before, after):
    extra = len(after) - len(before)
    return any(after[:at] + after[at + extra :] == before for at in range(len(before) + 1))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_entry_and_comment_is_kept(layout):
    before = LAYOUTS[layout]
    path = write("methods.toml", before)
    assert run(*SAVE, "ours").exit_code == 0
    after = tomli.loads(path.read_text("utf-8"))
    assert after["methods"].popitem()[0] == "ours"
    assert after == tomli.loads(before)
    assert is_insertion(before.encode(), path.read_bytes())


@pytest.mark.parametrize("layout", ["dotted", "inline"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("encoding", "comment"),
    [
        ("cp1252", "# Schlepprinne bei 15 °C, für Düsen"),
        ("cp932", "# 船型試験水槽の標準"),
        ("cp949", "# 예인 수조 표준"),
        ("utf-8", "# 水槽"),
        ("utf-8", "\ufeff# 水槽"),
        ("utf-16-le", "\ufeff# 水槽"),
        ("utf-16-be", "\ufeff# 水槽"),
        ("utf-16-le", "# no mark"),
    ],
)
def test_the_encoding_and_line_ends_are_kept(encoding, comment, line_end, layout):
    before = f"{comment}\n{LAYOUTS[layout]}".replace("\n", line_end).encode(encoding)
    after = save(before, {"wake": "ittc1978"}, "Düse 水").read_bytes()
    assert is_insertion(before, after)
    text = after.decode(encoding).lstrip("\ufeff")
    assert text.count("\n") == text.count(line_end)
    assert tomli.loads(text)["methods"]["Düse 水"] == {"wake": "ittc1978"}


def test_an_entry_goes_before_the_end_mark_of_a_dos_editor():
    after = save(LAYOUTS["dotted"] + "\x1a", {"wake": "ittc1978"}).read_bytes()
    assert after.endswith(b'[methods.ours]\nwake = "ittc1978"\n\x1a')


@pytest.mark.parametrize("layout", ["dotted", "inline"])
def test_any_plain_data_is_saved(layout):
    record = {"ships": [{"name": 'a "b"\n[c]', "error": np.float64(0.5), "note": None}], "n": (1,)}
    entry = {"calibration": record, "wake": "ittc2021", "parameters": {"x": {"P S": 1e-5}}}
    saved = tomli.loads(save(LAYOUTS[layout], entry, "v1.2").read_text("utf-8"))
    record = {"ships": [{"name": 'a "b"\n[c]', "error": 0.5}], "n": [1]}
    assert saved["methods"]["v1.2"] == entry | {"calibration": record}


@pytest.mark.parametrize(
    ("name", "entry", "message"),
    [
        ("ours", {"wake": "ittc1978", "power_correction": 9}, "methods.ours.power_correction"),
        ("ittc2021", {"wake": "ittc1978"}, "already"),
        (" ", {"wake": "ittc1978"}, "needs a name"),
    ],
)
def test_an_entry_that_would_spoil_the_file_is_not_saved(name, entry, message):
    with pytest.raises(InputError, match=message):
        save(LAYOUTS["dotted"], entry, name)
    assert Path("methods.toml").read_bytes() == LAYOUTS["dotted"].encode()


def test_an_edit_that_loses_content_is_never_written(monkeypatch):
    lossy = b'format = 1\n[methods.ours]\nwake = "ittc1978"\n'
    monkeypatch.setattr(methods_file, "_edits", lambda raw, entries: [lossy])
    with pytest.raises(InputError, match=r"by hand:\n\[methods.ours\]"):
        save(LAYOUTS["dotted"], {"wake": "ittc1978"})
    assert Path("methods.toml").read_bytes() == LAYOUTS["dotted"].encode()
