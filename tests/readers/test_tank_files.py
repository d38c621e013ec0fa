"""Seven layouts of the KCS case, as tanks save them."""

import pytest

from support import DATA, EXAMPLES, first, run

TABLES = DATA / "tables"


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [
        ("preamble", 1e-12),
        ("plot", 1e-12),
        ("semicolons", 1e-12),
        ("report", 1e-12),
        ("old-units", 1e-5),
    ],
)
def test_gives_the_clean_files_result(name, tolerance):
    found, clean = first(TABLES / f"{name}.toml"), first(EXAMPLES / "kcs.toml")
    for key in ("w_model", "t", "eta_r", "rpm", "delivered_power_kw"):
        assert found[key] == pytest.approx(clean[key], rel=tolerance)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (
            "report-unlabelled",
            ["report.xlsx", 'sheet "Open water"', "row 4", 'columns = { "K_T (model)" ='],
        ),
        ("mislabelled", ["mislabelled.csv", "efficiency", 'columns = { "KQ" = "10KQ" }']),
    ],
)
def test_is_refused_with_the_line_to_add(name, words):
    outcome = run("compare", TABLES / f"{name}.toml")
    assert outcome.exit_code == 2
    assert [x for x in words if x not in outcome.stderr] == []


def test_predict_shows_which_column_it_took():
    text = run(
        "predict", TABLES / "old-units.toml", "--method", "ittc1978", "--show-columns"
    ).stdout
    assert "configurations.bare.propulsion: old-units.csv, lines 1 to 2" in text
    assert 'column C "RA [kgf]" x 9.80665' in text
