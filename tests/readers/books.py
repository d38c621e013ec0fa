"""Constructed workbooks in every format, from the same rows. None of the engine's code is used."""

import io
import re
import struct
import zipfile
from typing import NamedTuple

import xlsxwriter
import xlwt
from odf import number, opendocument, style, table, text


class Shown(NamedTuple):
    value: float
    format: str = "0.0%"


class Formula(NamedTuple):
    """Without a result, it is stored as the format's usual writer stores it."""

    text: str = "3*9.8"
    result: float | None = None


ERROR = "#DIV/0!"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def unzipped(raw):
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(raw, part, pattern, new):
    """A copy with `pattern` replaced in the parts whose names match `part`."""
    before = unzipped(raw)
    after = {
        name: re.sub(pattern.encode(), new.encode(), xml) if re.search(part, name) else xml
        for name, xml in before.items()
    }
    assert after != before
    return zipped(after)


def cells(rows):
    return ((i, k, cell) for i, row in enumerate(rows) for k, cell in enumerate(row))


def xlsx(sheets, hidden=(), hidden_rows=()):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.hide() if title in hidden else sheet.activate()
            for row in hidden_rows:
                sheet.set_row(row - 1, options={"hidden": True})
            for i, k, cell in cells(rows):
                if isinstance(cell, Shown):
                    sheet.write(i, k, cell.value, book.add_format({"num_format": cell.format}))
                elif isinstance(cell, Formula):
                    sheet.write_formula(i, k, cell.text, None, cell.result or 0)
                elif cell == ERROR:
                    sheet.write_formula(i, k, "1/0", None, ERROR)
                else:
                    sheet.write(i, k, cell)
    return stream.getvalue()


def xlsm(*arguments):
    kind = r"vnd\.openxmlformats-officedocument\.spreadsheetml\.sheet\.main"
    return rewritten(
        xlsx(*arguments), "Content_Types", kind, "vnd.ms-excel.sheet.macroEnabled.main"
    )


def prefixed(*arguments):
    """With <x:c> for <c>, as Microsoft's Open XML SDK writes."""
    parts = "worksheets/|workbook.xml$|styles|sharedStrings"
    raw = rewritten(xlsx(*arguments), parts, r"<(/?)(\w)", r"<\1x:\2")
    return rewritten(raw, "xl/", f'xmlns="{MAIN}"', f'xmlns:x="{MAIN}"')


def strict(*arguments):
    """In the namespaces of Excel's "Strict Open XML Spreadsheet"."""
    raw = rewritten(xlsx(*arguments), "", MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")
    return rewritten(raw, "", LINKS, "http://purl.oclc.org/ooxml/officeDocument/relationships")


def xls(sheets, hidden=(), hidden_rows=()):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(title in hidden)
        for row in hidden_rows:
            sheet.row(row - 1).hidden = True
        for i, k, cell in cells(rows):
            if isinstance(cell, Shown):
                sheet.write(i, k, cell.value, xlwt.easyxf(num_format_str=cell.format))
            elif cell == ERROR:
                sheet.row(i).set_cell_error(k, ERROR)
            else:
                sheet.write(i, k, xlwt.Formula(cell.text) if isinstance(cell, Formula) else cell)
    return saved(book.save)


def ods(sheets, hidden=(), hidden_rows=()):
    book = opendocument.OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(unseen := style.Style(name="unseen", family="table"))
    unseen.addElement(style.TableProperties(display="false"))
    book.styles.addElement(number.PercentageStyle(name="N1"))
    book.styles.addElement(style.Style(name="share", family="table-cell", datastylename="N1"))
    for title, rows in sheets.items():
        sheet = table.Table(name=title, **({"stylename": "unseen"} if title in hidden else {}))
        book.spreadsheet.addElement(sheet)
        for i, row in enumerate(rows, start=1):
            line = table.TableRow(visibility="collapse" if i in hidden_rows else "visible")
            sheet.addElement(line)
            for cell in row:
                line.addElement(_ods_cell(cell))
    return saved(book.save)


def _ods_cell(cell):
    if isinstance(cell, Formula):
        return table.TableCell(formula=f"of:={cell.text}", valuetype="float", value=0)
    if isinstance(cell, Shown):
        shown = {"stylename": "share"} if cell.format.endswith("0%") else {}
        return table.TableCell(valuetype="float", value=cell.value, **shown)
    if cell == ERROR:  # stored as 0, with the error in its text alone
        element = table.TableCell(formula="of:=1/0", valuetype="float", value=0)
    elif isinstance(cell, str):
        element = table.TableCell(valuetype="string")
    else:
        element = table.TableCell(valuetype="float", value=cell)
    element.addElement(text.P(text=str(cell)))
    return element


def xlsb(sheets, hidden=(), hidden_rows=()):
    """The fewest records of [MS-XLSB] that LibreOffice opens."""
    everything = [cell for rows in sheets.values() for *_, cell in cells(rows)]
    formats = ["General", *{cell.format: 0 for cell in everything if isinstance(cell, Shown)}]
    listed = [
        _record(156, struct.pack("<II", title in hidden, i), _text(f"r{i}"), _text(title))
        for i, title in enumerate(sheets, start=1)
    ]
    awaits = any(isinstance(cell, Formula) for cell in everything)
    calculation = _record(157, struct.pack("<IIIdiH", 0, 1, 100, 0.001, 1, 0x6A | awaits))
    codes = [_record(44, struct.pack("<H", 164 + i), _text(x)) for i, x in enumerate(formats)]
    styles = [_record(47, struct.pack("<HH12x", 0, 164 + i)) for i in range(len(formats))]
    named = _record(47, struct.pack("<HH12x", 0xFFFF, 9))  # a percent style that no cell has
    links = {f"r{i + 1}": ("worksheet", f"worksheets/sheet{i}.bin") for i in range(len(sheets))}
    types = "http://schemas.openxmlformats.org/package/2006/content-types"
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{types}"><Default Extension="bin" ContentType='
        '"application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
        "_rels/.rels": _links({"r1": ("officeDocument", "xl/workbook.bin")}),
        "xl/_rels/workbook.bin.rels": _links(links | {"s": ("styles", "styles.bin")}),
        "xl/workbook.bin": _block(131, [_block(143, listed), calculation]),
        "xl/styles.bin": _block(
            278, [_counted(615, codes), _counted(626, [named]), _counted(617, styles)]
        ),
    }
    for index, rows in enumerate(sheets.values()):
        records = []
        for i, row in enumerate(rows):
            flags = 0x10 * (i + 1 in hidden_rows)
            records.append(_record(0, struct.pack("<IIHxBxI", i, 0, 300, flags, 0)))
            records += [_xlsb_cell(k, cell, formats) for k, cell in enumerate(row)]
        size = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
        parts[f"xl/worksheets/sheet{index}.bin"] = _block(129, [size, _block(145, records)])
    return zipped(parts)


def _xlsb_cell(column, cell, formats):
    if isinstance(cell, Shown):
        return _record(5, struct.pack("<IId", column, formats.index(cell.format), cell.value))
    place = struct.pack("<II", column, 0)
    if isinstance(cell, Formula):  # whatever its text, the formula is =1
        return _record(9, place, struct.pack("<dHIBHI", cell.result or 0, 0, 3, 0x1E, 1, 0))
    if cell == ERROR:
        return _record(3, place, b"\x07")
    if isinstance(cell, str):
        return _record(6, place, _text(cell))
    return _record(5, place, struct.pack("<d", cell))


def _record(kind, *fields):
    body = b"".join(fields)
    head = [[x] if x < 128 else [x & 127 | 128, x >> 7] for x in (kind, len(body))]
    return bytes(head[0] + head[1]) + body


def _block(kind, records, *fields):
    return b"".join([_record(kind, *fields), *records, _record(kind + 1)])


def _counted(kind, records):
    return _block(kind, records, struct.pack("<I", len(records)))


def _text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def _links(links):
    items = "".join(
        f'<Relationship Id="{key}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for key, (kind, target) in links.items()
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{items}</Relationships>'


WRITERS = [xlsx, xlsm, prefixed, strict, xlsb, xls, ods]
