"""The one table reader, for pasted text, text files and workbooks."""

from collections.abc import Mapping

from wakescale.base.devices import device_name, is_device
from wakescale.base.errors import InputError, MissingKeyError, suggest
from wakescale.base.findings import Finding
from wakescale.base.validation import Range, check_choice, check_type
from wakescale.readers.documents import Document, optional
from wakescale.readers.tables.advice import Spec, advised
from wakescale.readers.tables.content import Content
from wakescale.readers.tables.content import Options as Options
from wakescale.readers.tables.finding import find_table
from wakescale.readers.tables.header import IGNORE
from wakescale.readers.tables.headings import claims
from wakescale.readers.tables.layouts import Layout
from wakescale.readers.tables.table import DataTable, Origin, Spot
from wakescale.readers.tables.titles import Subject

TABLE_KEYS = ("data", "file", "sheet", "range", "columns", "skip_rows", "decimal", "encoding")


class Tables:
    """Reads the tables that a TOML document holds or names, and keeps those that it has read."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.done: dict[str, DataTable] = {}
        self._files: dict[str, Content] = {}

    def read(self, key: str, spec: Spec, layout: Layout) -> DataTable:
        """The table that the TOML table `spec`, at the path `key`, holds or names."""
        if ("data" in spec) == ("file" in spec):
            remedy = 'Paste it as data = """...""", or name a `file`.'
            if "data" in spec:
                raise InputError("both `data` and `file` are given", remedy)
            raise MissingKeyError("the table is missing", remedy)
        document, options = self.document, _options(spec, layout)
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
        origin = origin._replace(subject=self._subject(key))
        self.done[key] = find_table(content, origin, layout, options, document.remarks)
        return self.done[key]

    def _taken(self, key: str, file: str) -> frozenset[Spot]:
        others = (x for x in self.done.values() if x.origin.file == file and x.origin.key != key)
        kind = key.rpartition(".")[2][:10]  # resistance_unappended is a resistance test
        return frozenset(
            spot for x in others if x.origin.key.rpartition(".")[2][:10] == kind for spot in x.spots
        )

    def _subject(self, key: str) -> Subject | None:
        name = key.removeprefix("configurations.").rpartition(".")[0]
        specs = self.document.root.get("configurations")
        if not (isinstance(specs, Mapping) and isinstance(specs.get(name), Mapping)):
            return None
        device = str(specs[name].get("device", ""))
        others = tuple(other for other in specs if other != name)
        return Subject(name, device_name(device) if is_device(device) else None, others)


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
    return Options(sheet, area, columns, frozenset(skip), spec.get("decimal"), encoding)
