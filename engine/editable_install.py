"""A build hook that makes `pip install -e .` work in a folder with any name.

hatchling writes the source folders to a .pth file in UTF-8, but Python before 3.13 reads that file
in the local code page. `dev-mode-exact` in pyproject.toml turns this file off. Its import hook is
not enough alone, because any folder named wakescale beside a script would hide the package.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EditableInstall(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = TemporaryDirectory()
        if version == "editable":
            folders = [str(Path(self.root, x).parent) for x in self.build_config.packages]
            # Editors and type checkers understand only the plain form.
            lines = [x if x.isascii() else f"import sys; sys.path.append({x!a})" for x in folders]
            path = Path(self.scratch.name, "wakescale.pth")
            path.write_text("\n".join(lines), "ascii")
            # This replaces `force-include`, so the manual is read from the clone and not copied.
            build_data["force_include_editable"] = {str(path): path.name}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
