"""The one table reader, for pasted text, text files and workbooks."""

import datetime
from collections.abc import Mapping

from wakescale.base.devices import device_name, is_device
from wakescale.base.errors import InputError, MissingKeyError, suggest
from wakescale.base.findings import Finding, analyst_note
from wakescale.base.validation import LARGEST, Range, check_choice, check_type, show
from wakescale.readers.documents import Document, optional
from wakescale.readers.kinds import Reading
from wakescale.readers.tables.advice import Spec, TableError, advised
from wakescale.readers.tables.content import Content
from wakescale.readers.tables.content import Options as Options
from wakescale.readers.tables.dates import Date, as_label
from wakescale.readers.tables.finding import find_table
from wakescale.readers.tables.header import IGNORE
from wakescale.readers.tables.headings import claims
from wakescale.readers.tables.layouts import Layout
from wakescale.readers.tables.table import DataTable, Origin, Spot, spot_of
from wakescale.readers.tables.titles import Subject
from wakescale.records.links import REFERENCES

TABLE_KEYS = ("data", "file", *Options._fields)


class Tables:
    """Reads the tables that a TOML document holds or names, and keeps those that it has read."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.done: dict[str, DataTable] = {}
        self._files: dict[str, Content] = {}
        self._labels: dict[str, Mapping[str, str]] = {}  # the `columns` of each table

    def read(self, key: str, spec: Spec, layout: Layout) -> DataTable:
        """The table that the TOML table `spec`, at the path `key`, holds or names."""
        if ("data" in spec) == ("file" in spec):
            remedy = 'Paste it as data = """...""", or name a `file`.'
            if "data" in spec:
                raise InputError("both `data` and `file` are given", remedy)
            raise MissingKeyError("the table is missing", remedy)
        document, options = self.document, _options(spec, layout)
        self._labels[key] = options.columns
        if "data" in spec:
            origin = Origin(key, document.name, pasted=True)
            content = Content(optional(spec, "data", str), document.name)
        else:
            name = optional(spec, "file", str).replace("\\", "/")
            if name not in self._files:
                self._files[name] = Content(document.read_beside(name, "file"), name)
            origin, content = (
                Origin(key, name, False, taken=self._taken(key, name)),
                self._files[name],
            )
        origin = origin._replace(subject=self.subject(key))
        try:
            self.done[key] = find_table(content, origin, layout, options, document.remarks)
        except TableError:
            if not (table := self._with_known_units(content, origin, layout, options)):
                raise
            self.done[key] = table
        return self.done[key]

    def _with_known_units(
        self, content: Content, origin: Origin, layout: Layout, options: Options
    ) -> DataTable | None:
        """The table, if it lacks only units that the case has given for the very same columns."""
        for other in self.done.values():
            if origin.pasted or other.origin.file != origin.file or other.origin.key == origin.key:
                continue
            labels = {
                key: label
                for key, label in self._labels[other.origin.key].items()
                if any(x.quantity in other.columns for x in claims(label, "", layout))
                and any(x.problem for x in claims(key, "", layout))
            }
            remarks: list[Finding] = []
            try:
                chosen = options._replace(columns={**labels, **options.columns})
                table = find_table(content, origin, layout, chosen, remarks) if labels else None
            except TableError:
                continue
            if table and spot_of(table.header, 0)[:2] == spot_of(other.header, 0)[:2]:
                listed = ", ".join(f'"{key}" as {label}' for key, label in labels.items())
                text = f"{origin.key}: reads {listed}, as {other.origin.key} labels it"
                self.document.remarks.extend([*remarks, analyst_note(Reading.COLUMN_CHOICE, text)])
                return table
        return None

    def _taken(self, key: str, file: str) -> frozenset[Spot]:
        others = (x for x in self.done.values() if x.origin.file == file and x.origin.key != key)
        kind = key.rpartition(".")[2][:10]  # resistance_unappended is a resistance test
        return frozenset(
            spot for x in others if x.origin.key.rpartition(".")[2][:10] == kind for spot in x.spots
        )

    def subject(self, key: str) -> Subject | None:
        """The configuration that holds the table at `key`, if one does."""
        name = key.removeprefix("configurations.").rpartition(".")[0]
        specs = self.document.root.get("configurations")
        if not (isinstance(specs, Mapping) and isinstance(specs.get(name), Mapping)):
            return None
        device = str(specs[name].get("device", ""))
        others = tuple(other for other in specs if other != name)
        inherits = not device and not set(specs[name]).isdisjoint(REFERENCES)
        return Subject(name, device_name(device) if is_device(device) else None, others, inherits)


def parse_table(
    content: bytes | str, origin: Origin, layout: Layout, options: Options, remarks: list[Finding]
) -> DataTable:
    """Any content gives a table or an InputError. What was left out goes into `remarks`."""
    source = Content(content, origin.file)

    def read(spec: Spec) -> DataTable:
        chosen = Options(**{key: spec[key] for key in Options._fields})
        return find_table(source, origin, layout, chosen, remarks)

    return advised(origin.key, options._asdict(), read)


def _options(spec: Spec, layout: Layout) -> Options:
    columns = optional(spec, "columns", Mapping, {})
    for heading, label in columns.items():
        check_type(label, str, f'columns."{heading}"')
        if not (
            label == IGNORE or claims(label, "", layout) or (layout.series and layout.series(label))
        ):
            cause = f'"{label}" is not a column of {layout.title}'
            remedy = suggest(label.split("[")[0].strip(), [*layout.columns, IGNORE])
            raise InputError(cause, remedy, place=f'columns."{heading}"')
    skip = optional(spec, "skip_rows", list, [])
    for number in skip:
        Range(1, whole=True).check(number, "skip_rows")
    if "decimal" in spec:
        check_choice(spec["decimal"], (".", ","), "decimal")
    sheet, area, encoding = (optional(spec, key, str) for key in ("sheet", "range", "encoding"))
    where = {key: _label(key, x) for key, x in optional(spec, "where", Mapping, {}).items()}
    return Options(sheet, area, columns, frozenset(skip), spec.get("decimal"), encoding, where)


def _label(heading: str, value: object) -> str | float:
    if isinstance(value, datetime.date):
        return Date.of(value)
    if isinstance(value, bool | str):
        return as_label(str(value))
    if isinstance(value, int | float) and abs(value) < LARGEST:
        return float(value)
    remedy = "Give one value: text in quotes, a number or a date."
    raise InputError(f"{show(value)} has the wrong type", remedy, place=f'where."{heading}"')
