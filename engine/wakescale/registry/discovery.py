"""The plugins of one run. Each loads on its own, so one bad plugin never stops the rest."""

import copy
import os
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from wakescale.base.errors import InputError, PluginError, nearest, suggest
from wakescale.plugin import WakeMethod, hooks
from wakescale.plugin.declaration import name_key
from wakescale.records.settings import InputFile
from wakescale.registry.distributions import offers
from wakescale.registry.guard import Installed, Kind
from wakescale.registry.loading import Loaded, Loader
from wakescale.registry.loading import Plugin as Plugin
from wakescale.registry.provider import DISABLE, Provider

SLOW = 1.0  # seconds to load


class Problem(NamedTuple):
    """A plugin that did not load, or a name that is claimed twice."""

    provider: Provider
    error: PluginError


class Registry:
    """Those installed and not switched off, and any given for this run only."""

    def __init__(self, plugins: Iterable[Plugin] = ()) -> None:
        self.problems: list[Problem] = []
        self.files: list[InputFile] = []
        self.providers: list[Provider] = []
        self.disabled: list[Provider] = []
        self._notes: list[str] = []
        self._absent: dict[str, PluginError] = {}  # by entry point: broken, or switched off
        self._refused: dict[tuple[str, str], PluginError] = {}
        self._found: dict[tuple[str, str], Installed[Any]] = {}
        loader = Loader()
        claims: dict[tuple[str, str], list[Installed[Any]]] = {}
        for loaded in [*self._installed(loader), *map(loader.given, plugins)]:
            provider = loaded.provider
            self.providers.append(provider)
            if loaded.file:
                self.files.append(loaded.file)
            if loaded.error:
                self.problems.append(Problem(provider, loaded.error))
                self._absent[name_key(provider.entry_point)] = loaded.error
            for declaration in loaded.declarations:
                key = (declaration.kind, name_key(declaration.name))
                claims.setdefault(key, []).append(Installed(declaration, provider))
        for key, claimants in claims.items():
            self._settle(key, claimants)

    def all(self, kind: type[Kind]) -> list[Installed[Kind]]:
        """Every usable declaration of a kind, the built-in ones first."""
        return [item for item in self._found.values() if isinstance(item.declaration, kind)]

    def get(self, kind: type[Kind], name: str) -> Installed[Kind]:
        """Raises PluginError if the name's plugin is broken, and InputError if there is none."""
        key = (kind.kind, name_key(name))
        if key in self._found and self._found[key].declaration.name == name:
            return self._found[key]
        raise self.absence(name, kind.kind, [item.declaration.name for item in self.all(kind)])

    def find(self, name: str | None) -> list[Installed[Any]]:
        """Declarations of any kind: all, those called `name`, or those of that distribution."""
        installed = [item for kind in hooks.HOOKS.values() for item in self.all(kind)]
        found = [item for item in installed if name in (None, item.declaration.name)]
        found = found or [item for item in installed if name == item.provider.distribution]
        if not found and name is not None:
            raise self.absence(name, "method", [item.declaration.name for item in installed])
        return found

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
            suspects = f"It may belong here: {'; '.join(reasons)}"
            if nearest(name, choices) is None:
                return PluginError(f"{cause}. {suspects}")
            remedy += f" {suspects}."
        return InputError(cause, remedy)

    def complaints(self) -> list[str]:
        """Every problem so far, and every plugin that printed."""
        printing = [
            f'the plugin {provider.entry_point} ({provider}) printed "{provider.printed}", '
            "which was kept out of the results"
            for provider in self.providers
            if provider.printed
        ]
        complaints = [str(problem.error) for problem in self.problems] + printing
        if self.disabled and not self.all(WakeMethod):
            complaints.append(f"every wake method is switched off by {DISABLE}")
        return complaints

    def notes(self) -> list[str]:
        """Outside plugins that were slow to load, and whatever else does not touch a result."""
        slow = [
            f"the plugin {x.entry_point} ({x}) took {x.load_seconds:.1f} s to load. {x.way_out}"
            for x in self.providers
            if (x.load_seconds or 0) > SLOW and not x.built_in
        ]
        return slow + self._notes

    @property
    def trial_failed(self) -> bool:
        """Whether a plugin given for this run, and so asked for, is unusable."""
        return any(problem.provider.trial for problem in self.problems)

    def _installed(self, loader: Loader) -> list[Loaded]:
        offered, found = offers(), []
        self._disable([offer.provider for offer in offered])
        for offer in offered:
            if offer.provider not in self.disabled:
                found.append(loader.installed(offer))
                if (running := found[-1].provider).version != offer.provider.version:
                    self._notes.append(
                        f"{offer.provider} is installed, but this Python has already imported "
                        f"{running.version}, which runs. Restart it to use the new one"
                    )
        return found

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
                self._notes.append(
                    f'{DISABLE} names "{word}", which is no installed entry point or distribution'
                    + (f". {suggest(word, names)[:-1]}" if names else "")
                )

    def _settle(self, key: tuple[str, str], claimants: list[Installed[Any]]) -> None:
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
            self.problems.append(Problem(others[-1].provider, error))
            if key not in self._found:
                self._refused[key] = error
