"""The plugins of one run. Each loads on its own, so one bad plugin never stops the rest."""

import copy
import hashlib
import os
from collections.abc import Collection, Iterable, Iterator
from enum import auto
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from wakescale.base.errors import InputError, PluginError, nearest, suggest
from wakescale.base.findings import Finding, FindingKind, note
from wakescale.plugin import WakeMethod
from wakescale.plugin.declaration import DECLARATIONS, name_key
from wakescale.records.methods import InputFile
from wakescale.records.steps import STEPS
from wakescale.registry.distributions import entry_points
from wakescale.registry.guard import Declared, Installed
from wakescale.registry.loading import Loaded, Loader
from wakescale.registry.loading import Plugin as Plugin
from wakescale.registry.provider import DISABLE, Provider

SLOW = 1.0  # seconds to load


class PluginProblem(NamedTuple):
    """A plugin that did not load, or a name that is claimed twice."""

    provider: Provider
    error: PluginError


class PluginFinding(FindingKind):
    BROKEN_PLUGIN = auto()
    PLUGIN_PRINTED = auto()
    ALL_DISABLED = auto()
    UNKNOWN_DISABLED = auto()
    SLOW_PLUGIN = auto()
    OLDER_VERSION_RUNS = auto()
    TWO_VERSIONS = auto()


@attrs.define(eq=False)
class Registry:
    """The plugins that are installed and not switched off, and those given for this run only."""

    problems: list[PluginProblem] = attrs.Factory(list)
    files: list[InputFile] = attrs.Factory(list)
    providers: list[Provider] = attrs.Factory(list)
    disabled: list[Provider] = attrs.Factory(list)
    _findings: list[Finding] = attrs.Factory(list)
    _absent: dict[str, PluginError] = attrs.Factory(dict)  # by entry point: broken or switched off
    _refused: dict[tuple[str, str], PluginError] = attrs.Factory(dict)
    _found: dict[tuple[str, str], Installed[Any]] = attrs.Factory(dict)

    @classmethod
    def discover(cls, plugins: Iterable[Plugin] = ()) -> "Registry":
        """Load the installed plugins, and then those in `plugins`."""
        self, loader = cls(), Loader()
        claims: dict[tuple[str, str], list[Installed[Any]]] = {}
        for loaded in [*self._installed(loader), *map(loader.given, plugins)]:
            provider = loaded.provider
            self.providers.append(provider)
            if loaded.file:
                self.files.append(loaded.file)
            if loaded.error:
                self.problems.append(PluginProblem(provider, loaded.error))
                self._absent[name_key(provider.entry_point)] = loaded.error
            for declaration in loaded.declarations:
                key = (declaration.kind, name_key(declaration.name))
                claims.setdefault(key, []).append(Installed(declaration, provider, self))
        for key, claimants in claims.items():
            self._assign_name(key, claimants)
        return self

    def all(self, kind: type[Declared]) -> list[Installed[Declared]]:
        """Every usable declaration of a kind, the built-in ones first."""
        return [item for item in self._found.values() if isinstance(item.declaration, kind)]

    def get(self, kind: type[Declared], name: str) -> Installed[Declared]:
        """Raises PluginError if the name's plugin is broken, and InputError if there is none."""
        key = (kind.kind, name_key(name))
        if key in self._found and self._found[key].declaration.name == name:
            return self._found[key]
        raise self.absence(name, kind.kind, [item.declaration.name for item in self.all(kind)])

    def find(self, name: str | None) -> list[Installed[Any]]:
        """Declarations of any kind: all, those called `name`, or those of that distribution."""
        installed = [item for step in STEPS for item in self.all(DECLARATIONS[step])]
        found = [item for item in installed if name in (None, item.declaration.name)]
        found = found or [item for item in installed if name == item.provider.distribution]
        if not found and name is not None:
            raise self.absence(name, "method", [item.declaration.name for item in installed])
        return found

    def note_file(self, path: Path) -> None:
        """A plugin reads this file, so the provenance lists it and no output overwrites it."""
        real = path.resolve()
        if all(file.path != real for file in self.files):
            digest = hashlib.sha256(real.read_bytes()).hexdigest()
            self.files.append(InputFile(name=str(path), path=real, sha256=digest))

    def names(self) -> list[str]:
        return [item.declaration.name for item in self.find(None)]

    def including(self, item: Installed[Any]) -> "Registry":
        """A copy in which `item` holds its name, whoever else claims it."""
        clone, key = copy.copy(self), (item.declaration.kind, name_key(item.declaration.name))
        clone._found = {**self._found, key: item}
        return clone

    def absence(self, name: str, kind: str, choices: Collection[str]) -> PluginError | InputError:
        """Why `name` is not among `choices`."""
        refusals = [error for key, error in self._refused.items() if key[1] == name_key(name)]
        if refusals or name_key(name) in self._absent:
            return refusals[0] if refusals else self._absent[name_key(name)]
        cause, remedy = f'no {kind} is called "{name}"', suggest(name, choices)
        if self._absent:  # a plugin that did not load could not say what it holds
            reasons = dict.fromkeys(map(str, self._absent.values()))
            suspects = f"It may belong to a plugin that is not running: {'; '.join(reasons)}"
            if nearest(name, choices) is None:
                return PluginError(f"{cause}. {suspects}")
            remedy += f" {suspects}."
        return InputError(cause, remedy)

    def findings(self) -> Iterator[Finding]:
        """Plugins that are broken, that have printed so far, or that were slow to load."""
        for problem in self.problems:
            yield Finding(PluginFinding.BROKEN_PLUGIN, str(problem.error))
        for x in self.providers:
            subject = f"the plugin {x.entry_point} ({x})"
            if x.printed:
                cause = f'{subject} printed "{x.printed}", which is not shown with the results'
                yield Finding(PluginFinding.PLUGIN_PRINTED, cause)
            if (x.load_seconds or 0) > SLOW and not x.built_in:
                text = f"{subject} took {x.load_seconds:.1f} s to load. {x.way_out}"
                yield note(PluginFinding.SLOW_PLUGIN, text)
        if self.disabled and not self.all(WakeMethod):
            cause = f"every wake method is switched off by {DISABLE}"
            yield Finding(PluginFinding.ALL_DISABLED, cause)
        yield from dict.fromkeys(self._findings)

    @property
    def given_plugin_failed(self) -> bool:
        """Whether a plugin given for this run, and so asked for, is unusable."""
        return any(problem.provider.for_this_run for problem in self.problems)

    def _installed(self, loader: Loader) -> list[Loaded]:
        entries, found = entry_points(), {}
        self._disable([entry.provider for entry in entries])
        for entry in (x for x in entries if x.provider not in self.disabled):
            provider, point = entry.provider, entry.point
            target = provider if isinstance(point, PluginError) else (point.module, point.attr)
            if target in found:  # two entry points name one module
                continue
            found[target] = loader.installed(entry)
            if (running := found[target].provider).version != provider.version:
                text = (
                    f"{provider} is installed, but this Python has already imported "
                    f"{running.version}, which runs. Restart it to use the new one"
                )
                self._findings.append(note(PluginFinding.OLDER_VERSION_RUNS, text))
            if entry.other_version:
                cause = (
                    f"{provider.distribution} is installed twice in one folder, as "
                    f"{provider.version} and {entry.other_version}, so the recorded version "
                    "may be wrong"
                )
                remedy = "Uninstall it until no copy is left, then install it again."
                self._findings.append(Finding(PluginFinding.TWO_VERSIONS, cause, remedy))
        return list(found.values())

    def _disable(self, providers: list[Provider]) -> None:
        for word in filter(None, map(str.strip, os.environ.get(DISABLE, "").split(","))):
            key = name_key(word)
            named = [x for x in providers if key in map(name_key, (x.entry_point, x.distribution))]
            for x in named:
                self._absent[name_key(x.entry_point)] = self._absent[key] = PluginError(
                    f"the plugin {word} ({x}) is switched off by {DISABLE}"
                )
            self.disabled += [x for x in named if x not in self.disabled]
            if not named:
                outside = [x for x in providers if not x.built_in]
                names = [name for x in outside for name in (x.entry_point, x.distribution)]
                text = (
                    f'{DISABLE} names "{word}", which is no installed entry point or distribution'
                )
                text += f". {suggest(word, names)[:-1]}" if names else ""
                self._findings.append(note(PluginFinding.UNKNOWN_DISABLED, text))

    def _assign_name(self, key: tuple[str, str], claimants: list[Installed[Any]]) -> None:
        first, *others = claimants
        if not others or first.provider.built_in:
            self._found[key] = first
        if others:
            outcome = "The built-in one keeps it" if key in self._found else "None of them runs"
            error = PluginError(
                f"the name of {first} is claimed by "
                f"{' and by '.join(str(item.provider) for item in claimants)}. "
                f"{outcome}; rename or uninstall the other"
            )
            self.problems.append(PluginProblem(others[-1].provider, error))
            if key not in self._found:
                self._refused[key] = error
