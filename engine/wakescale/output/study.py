"""What a command returns: a `Study`, and the command's own typed `Outcome` inside it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import attrs

from wakescale.base.errors import InputError, suggest
from wakescale.base.findings import Finding
from wakescale.base.frozen import frozen_tree
from wakescale.checks.findings import note_texts, warning_texts
from wakescale.output import data
from wakescale.output.blocks import Block, Table, View
from wakescale.output.markup import notebook
from wakescale.output.terminal import to_text
from wakescale.records.methods import InputFile
from wakescale.records.results import Result

if TYPE_CHECKING:
    import pandas

_Outcome = TypeVar("_Outcome", bound="Outcome")
OMITTED_IF_NONE = {"omitted": True}  # the metadata of a field that the JSON need not have
FOR_TABLES_ONLY = {"for_tables": True}  # and of one that the JSON never has


@attrs.frozen(kw_only=True)
class Outcome:
    """What a command finds beside its results. Each field is a key of `details` and the JSON."""

    command: ClassVar[str]
    last_columns: ClassVar[tuple[str, ...]] = ()  # of the CSV, so that older ones keep their places

    @classmethod
    def of(cls: type[_Outcome], study: "Study") -> _Outcome:
        assert isinstance(study._outcome, cls)
        return study._outcome

    def extended(self, kind: type[_Outcome], **more: Any) -> _Outcome:
        """The outcome of a command that builds on this one."""
        return kind(**attrs.asdict(self, recurse=False) | more)

    def details(self) -> dict[str, Any]:
        def is_kept(field: "attrs.Attribute[Any]", value: Any) -> bool:
            is_omitted = value is None and field.metadata == OMITTED_IF_NONE
            return not is_omitted and field.metadata != FOR_TABLES_ONLY

        return attrs.asdict(self, filter=is_kept)

    def blocks(self, study: "Study", view: View) -> Iterable[Block]:
        """What the terminal and a notebook show. The default is the table of the CSV file."""
        rows = list(self.rows(study))
        keys = list(dict.fromkeys(key for row in rows for key in row))
        return (
            [Table(keys, [[str(row.get(key, "")) for key in keys] for row in rows])] if keys else []
        )

    def rows(self, study: "Study") -> Iterable[Mapping[str, Any]]:
        """The rows of the CSV file: one for each point, or else one with the details."""
        return [row for x in study.results for row in data.point_rows(x)] or [
            data.scalars(study.details)
        ]

    def failures(self, study: "Study") -> list[Result]:
        """The results that make the command fail."""
        return [result for result in study.results if result.status == "failed"]

    def summary(self, study: "Study") -> Mapping[str, Any]:
        """Further JSON keys, which are derived from the results."""
        return {}


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Study:
    """The outcome of one command. It prints as that command's tables, also in a notebook.

    Attributes:
        command: The name of the command.
        case: The name of the case, if the command had one.
        case_notes: The case's `notes`.
        results: A `Result` for each configuration and method.
        details: The keys that the command adds to its JSON, such as `fits`.
        provenance: The versions, and the SHA-256 hashes of the engine's source and of each input.
        warnings: What may make a result wrong. Nothing prints them for you.
        notes: What is worth knowing, but is probably not an error.
    """

    command: str
    case: str | None = None
    case_notes: str = attrs.field(default="", repr=False)
    results: tuple[Result, ...] = attrs.field(default=(), repr=False)
    details: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    provenance: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _inputs: tuple[InputFile, ...] = attrs.field(default=(), repr=False)
    _errors: tuple[BaseException, ...] = attrs.field(default=(), repr=False)
    _outcome: Outcome = attrs.field(default=Outcome(), repr=False)
    _findings: tuple[Finding, ...] = attrs.field(default=(), repr=False)
    _incomplete: bool = attrs.field(default=False, repr=False)

    @property
    def ok(self) -> bool:
        """False if a method, a speed or a plugin given for this run failed. A skip is no failure.

        Against a stored run, it is false if a result has moved or fails for the first time.
        """
        return not self._incomplete and not self._outcome.failures(self)

    def result(self, configuration: str | None = None, method: str | None = None) -> Result:
        """The one result with this configuration and method."""
        found = self.results
        for key, name in (("configuration", configuration), ("method", method)):
            names = dict.fromkeys(str(getattr(x, key)) for x in found)
            found = tuple(x for x in found if name in (None, getattr(x, key)))
            if not found or (name is None and len(names) > 1):
                cause = f'no result has the {key} "{name}"' if name else f"a {key} is needed"
                raise InputError(cause, suggest(name or "", names))
        return found[0]

    def to_json(self) -> str:
        """The text of `--format json`."""
        keys = ("case", "provenance", "warnings", "notes")
        head = {**{key: getattr(self, key) for key in keys}, **self.details}
        return data.to_json(head, self.results, self._outcome.summary(self))

    def to_csv(self) -> str:
        """The text of `--format csv`."""
        return data.to_csv(self._outcome.rows(self), self._outcome.last_columns)

    def to_frame(self) -> "pandas.DataFrame":
        """A pandas table with the columns of the CSV, and a row for each point. It needs pandas.

        A result without points, such as a skipped one, has no row. A missing value is NaN.
        """
        computed = attrs.evolve(self, results=tuple(x for x in self.results if x.size))
        rows = self._outcome.rows(computed if computed.results else self)
        return data.to_frame(rows, self._outcome.last_columns)

    def __str__(self) -> str:
        return to_text(self._outcome.blocks(self, View()))

    def _repr_html_(self) -> str:
        return notebook(self._outcome.blocks(self, View()), self.warnings, self.notes)


def with_inputs(study: Study, paths: Iterable[Path]) -> Study:
    """The study with more files that no output may replace. The provenance leaves them out."""
    files = (InputFile(name=str(path), path=path, sha256="") for path in paths)
    return attrs.evolve(study, inputs=(*study._inputs, *files))


def with_findings(study: Study, *findings: Finding) -> Study:
    """The study with more warnings or notes, such as those of writing a file."""
    return attrs.evolve(
        study,
        warnings=(*study.warnings, *warning_texts(findings)),
        notes=(*study.notes, *note_texts(findings)),
        findings=(*study._findings, *findings),
    )
