"""Reading a report back."""

import re
from html import unescape
from html.parser import HTMLParser
from pathlib import Path

import openpyxl

from support import run

_AROUND = {"sub": ("_", ""), "sup": ("^(", ")")}


class Table(list):
    """Its rows of cells. A cell over several columns is repeated in the head."""

    caption = ""

    def column(self, *headings):
        """The cells below these headings, from the top one down."""
        (i,) = (i for i, x in enumerate(zip(*self[: len(headings)], strict=True)) if x == headings)
        return [row[i] for row in self[len(headings) :] if len(row) > 1]


class Page(HTMLParser):
    """Subscripts come back as C_F, and superscripts as ^(2)."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.tables, self.text, self.links, self.ids = [], [], [], [], []
        self._cell, self._repeat, self._in_head = None, 1, False
        self.source = Path(path).read_text("utf-8")
        self.feed(self.source)

    @property
    def client(self):
        """The client's part as the browser shows it, without the marks for subscripts."""
        html = self.source.partition("<body>")[2].partition('<section class="appendix"')[0]
        html = re.sub(r"</?su[bp]>|<(style)[^>]*>.*?</\1>|<!--.*?-->", "", html, flags=re.S)
        return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())

    def find(self, words):
        return [x for x in self.tables if words in x.caption.replace("\u00a0", " ")]

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key.endswith(("src", "href"))]
        self.ids += [value for key, value in attributes if key == "id"]
        if tag == "table":
            self.tables.append(Table())
        elif tag in ("thead", "tbody"):
            self._in_head = tag == "thead"
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th", "caption"):
            self._cell = []
            self._repeat = int(dict(attributes).get("colspan", 1)) if self._in_head else 1
        elif self._cell is not None:
            self._cell.append("\n" if tag == "br" else _AROUND[tag][0])

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.tables[-1][-1] += ["".join(self._cell)] * self._repeat
        elif tag == "caption":
            self.tables[-1].caption = "".join(self._cell)
        elif self._cell is not None:
            self._cell.append(_AROUND[tag][1])
            return
        self._cell = None

    def handle_data(self, data):
        self.text.append(data)
        if self._cell is not None:
            self._cell.append(data)


def value(cell):
    """A cell's number, or None."""
    text = re.sub(r"·10\^\((.*)\)", r"e\1", cell).replace("−", "-").replace(",", "")
    return float(text) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", text) else None


def report(*arguments, output="report.html", status=0):
    outcome = run("report", *arguments, "--output", output)
    assert outcome.exit_code == status, outcome.stderr
    return Page(output) if output.endswith("html") else openpyxl.load_workbook(output)
