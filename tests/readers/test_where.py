"""A table's `where` takes the runs of one configuration, and loses none of them."""

import pytest

import wakescale
from readers.books import xlsx
from readers.clean import RESISTANCE, assert_clean, case_with, columns, refusal
from support import write
from wakescale.readers.kinds import Reading

STATOR = "configurations.stator.resistance"
HEAD = ["Condition", "V [m/s]", "R [N]"]
BARE_RUNS, STATOR_RUNS = (columns(key).T.tolist() for key in (RESISTANCE, STATOR))


def labelled(label, runs, once=False):
    return [[label if not (once and i) else "", *run] for i, run in enumerate(runs)]


def case(rows, bare="bare", stator="stator", key="Condition", **keys):
    write("runs.xlsx", xlsx({"Runs": [HEAD, *rows]}))
    chosen = {RESISTANCE: bare, STATOR: stator}
    return case_with(
        {x: {"file": "runs.xlsx", "where": {key: y}, **keys} for x, y in chosen.items()}
    )


A, B = labelled("bare", BARE_RUNS), labelled("stator", STATOR_RUNS)


@pytest.mark.parametrize(
    "rows",
    [
        A + B,
        [row for pair in zip(B, A, strict=True) for row in pair],
        [
            *labelled("BARE", BARE_RUNS),
            [],
            *labelled("Stator", STATOR_RUNS),
            [],
            ["Checked in May"],
        ],
        labelled("bare", BARE_RUNS, once=True) + labelled("stator", STATOR_RUNS, once=True),
        [["bare"], *labelled("", BARE_RUNS), ["stator"], *labelled("", STATOR_RUNS)],
        [*A, ["duct", 1.0, 26.0], ["duct", "n/a", "n/a"], ["duct", 1.1, "failed"], *B],
        [*A, *B, [], ["J", "KT", "10KQ"], [0.1, 0.3, 0.3]],
    ],
    ids=["blocks", "in turn", "case", "merged", "own rows", "others' bad runs", "table below"],
)
def test_each_configuration_gets_its_runs(rows):
    read = wakescale.load_case(case(rows))
    assert_clean(read)
    assert len(read.remarks) == any("duct" in row for row in rows)  # those rows are named
    assert read.configurations["stator"].resistance.source.place.endswith('Condition is "stator"')


def test_numbers_as_labels_and_a_column_by_its_letter():
    rows = labelled(1, BARE_RUNS) + labelled("2.0", STATOR_RUNS)
    assert_clean(wakescale.load_case(case(rows, "1", 2, "column A")))


def test_empty_cells_that_are_left_out_give_a_note():
    read = wakescale.load_case(case(labelled("", BARE_RUNS) + B, bare=""))
    assert_clean(read)
    (note,) = read.remarks
    assert note.startswith(f"{STATOR}: `where` leaves out rows 2, 3")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stator": "statr"}, 'Did you mean "stator"?'),
        ({"key": "Conditon"}, 'Did you mean "Condition"?'),
        ({"stator": ["stator"]}, "Give one value"),
    ],
)
def test_a_selection_that_matches_nothing_is_refused(keys, words):
    assert words in refusal(case(A + B, **keys))


def test_a_bad_run_of_the_chosen_configuration_is_refused():
    assert "row 2, column C" in refusal(case([["stator", 0.9, "n/a"], *A, *B]))


@pytest.mark.parametrize(("label", "count"), [("zero", 2), ("stator", 1)])
def test_where_does_not_hide_a_run_at_rest(label, count):
    findings = wakescale.load_case(case([[label, 0, 1.5], *A, *B]))._findings
    assert [x.kind for x in findings] == [Reading.GAUGE_ZERO] * count


@pytest.mark.parametrize(
    ("labels", "count"),
    [(("bare", "stator"), 1), (("design", "ballast"), 1), (("ok", "repeat"), 0), (("A", "A"), 0)],
)
def test_pooled_configurations_give_a_warning(labels, count):
    rows = labelled(labels[0], BARE_RUNS) + labelled(labels[1], STATOR_RUNS)
    write("runs.xlsx", xlsx({"Runs": [HEAD, *rows]}))
    findings = wakescale.load_case(case_with({RESISTANCE: {"file": "runs.xlsx"}}))._findings
    assert [x.kind for x in findings] == [Reading.MIXED_CONFIGURATIONS] * count
