"""The warnings about a table whose runs disagree with each other."""

from typing import Any, NamedTuple

import numpy as np

from wakescale.base.findings import Finding
from wakescale.checks.kinds import Check
from wakescale.checks.words import test_name
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion, ResistanceTest


class RunTable(NamedTuple):
    key: tuple[str, str]  # configuration and table
    test: ResistanceTest | PropulsionTest | ReducedPropulsion

    @property
    def path(self) -> str:
        source = self.test.source
        return source.key if source else "configurations." + ".".join(self.key)

    @property
    def subject(self) -> str:
        return test_name(self.key)

    def row(self, run: int) -> int:
        """As `skip_rows` counts; a table without such rows counts its runs from 1."""
        source = self.test.source
        return source.rows[run] if source and source.rows else run + 1

    def number(self, run: int) -> str:
        """The tank's own number of the run, such as ", run 104", if the table has it."""
        source = self.test.source
        return f", run {source.runs[run]}" if source and source.runs and source.runs[run] else ""

    def leaving_out(self, runs: list[int], what: str) -> str:
        source = self.test.source
        if source is None or not source.rows:
            return f"leave {what} out of the table."
        rows = sorted({*source.skip_rows, *map(self.row, runs)})
        return f"leave {what} out under [{self.path}] with\n    skip_rows = {rows}"


class Suspect(NamedTuple):
    table: RunTable
    run: int
    column: str
    percent: float  # how far the column's value lies above what the other runs predict

    def record(self) -> dict[str, Any]:
        return {
            "table": self.table.path,
            "row": self.table.row(self.run),
            "speed_model_m_s": float(self.table.test.speed_m_s[self.run]),
            "column": self.column,
            "deviation_percent": self.percent,
        }


class RunAssessment(NamedTuple):
    suspects: tuple[Suspect, ...] = ()
    findings: tuple[Finding, ...] = ()


def suspect_runs(table: RunTable, suspects: list[Suspect]) -> RunAssessment:
    suspects = sorted(suspects, key=lambda x: x.run)
    one = len(suspects) == 1
    lead = "a suspect run, which disagrees" if one else "suspect runs, which disagree"
    listed = "; ".join(
        f"row {table.row(x.run)}{table.number(x.run)}, {_describe(x, x.column)}" for x in suspects
    )
    plain = "; ".join(_describe(x, _spoken(x.column)) for x in suspects)
    them = "it" if one else "them"
    finding = Finding(
        Check.SUSPECT_RUN,
        f"[{table.path}] has {lead} with the others ({listed})",
        f"{'The run is' if one else 'The runs are'} used as given. Correct {them}, or "
        + table.leaving_out([x.run for x in suspects], them),
        for_client=f"{table.subject} has {lead} with the others ({plain})",
        about=table.key[:1],
    )
    return RunAssessment(tuple(suspects), (finding,))


def two_sets(table: RunTable, first: int, name: str, step: float) -> RunAssessment:
    """The second set begins with the run `first`."""
    amount = f"{np.expm1(step):+.1%}" if name == "resistance" else f"{step:+.3f}"
    found = f"from row {table.row(first)} on, {name} differs by {amount}"
    finding = Finding(
        Check.TWO_SETS_OF_RUNS,
        f"[{table.path}] seems to hold two tests, which are taken as one: {found}",
        "If the runs are from two draughts or two models, give each its own configuration, and "
        + table.leaving_out(list(range(first, table.test.speed_m_s.size)), "the other's rows"),
        for_client=f"{table.subject} holds two sets of runs whose {_spoken(name)} differs by "
        f"{amount}, and they are taken as one",
        about=table.key[:1],
    )
    return RunAssessment((), (finding,))


def large_scatter(table: RunTable, name: str, scatter: float, usual: float) -> RunAssessment:
    amount = format(scatter, ".1%" if name == "resistance" else ".3f")
    found = f"scatters {scatter / usual:.0f} times as much as is usual: by {amount} in"
    finding = Finding(
        Check.LARGE_SCATTER,
        f"[{table.path}] {found} {name}",
        "Check whether the table mixes two draughts, or has several typing errors.",
        for_client=f"{table.subject} {found} the {_spoken(name)}",
        about=table.key[:1],
    )
    return RunAssessment((), (finding,))


def _describe(suspect: Suspect, column: str) -> str:
    speed, side = (
        suspect.table.test.speed_m_s[suspect.run],
        "high" if suspect.percent > 0 else "low",
    )
    return f"at {speed:.4g} m/s: the {column} seems {abs(suspect.percent):.1f} % too {side}"


def _spoken(column: str) -> str:
    words = {"eta_r": "relative rotative efficiency", "rate": "rate of revolution"}
    return words.get(column, column.replace("_", " "))
