"""The parts of a workbook that is a zip file: .xlsx, .xlsm, .xlsb or .ods."""

import io
import posixpath
import zipfile
from xml.etree import ElementTree

from wakescale.readers.files import LARGEST_FILE, too_large


class Package:
    """Parts are found as Excel finds them: in any letter case, and with either slash."""

    def __init__(self, raw: bytes, name: str) -> None:
        self.raw, self.name = raw, name
        self._parts = {}
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
                raise too_large(name, "unpacked workbook")
            for part in archive.infolist():
                with archive.open(part) as stream:  # fails if it is larger than it says
                    self._parts[_key(part.filename)] = stream.read(part.file_size + 1)

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._parts

    def __getitem__(self, path: str) -> bytes:
        if path not in self:
            raise ValueError(f"its part {path} is missing")
        return self._parts[_key(path)]

    def links(self, path: str) -> dict[str, str]:
        """The parts that the one at `path` refers to, by their ids and by their kinds."""
        folder, file = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        return {
            key: posixpath.join(folder, link.get("Target", ""))
            for link in (ElementTree.fromstring(self[listing]) if listing in self else ())
            for key in (link.get("Id", ""), posixpath.basename(link.get("Type", "")))
        }


def _key(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()
