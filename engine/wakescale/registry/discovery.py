"""Finding plugins. Each loads behind its own guard, so one bad plugin never stops the rest."""

import hashlib
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from importlib import metadata
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

import pluggy

from wakescale.base.errors import InputError, PluginError, nearest, suggest
from wakescale.plugin import hooks
from wakescale.plugin.declaration import CONTRACT_VERSION, Declaration, name_key
from wakescale.records.settings import InputFile
from wakescale.registry.guard import Installed, Kind, Provider

# What may be registered for one run: a .py file, a module with hooks, or a declaration.
Plugin: TypeAlias = str | PathLike[str] | ModuleType | Declaration


class Problem(NamedTuple):
    """A plugin that did not load, or a name that is claimed twice."""

    provider: Provider
    error: PluginError


class Registry:
    """The plugins of one run: those installed, and any given for this run only."""

    def __init__(self, plugins: Iterable[Plugin] = ()) -> None:
        self.problems: list[Problem] = []
        self.files: list[InputFile] = []
        self._providers: list[Provider] = []
        self._broken: dict[str, PluginError] = {}
        self._refused: dict[tuple[str, str], PluginError] = {}
        self._found: dict[tuple[str, str], Installed[Any]] = {}
        self._manager = pluggy.PluginManager(hooks.PROJECT)
        self._manager.add_hookspecs(hooks)
        claims: dict[tuple[str, str], list[Installed[Any]]] = {}
        for provider, load in [*self._entry_points(), *map(self._trial, plugins)]:
            self._providers.append(provider)
            for declaration in self._declarations(provider, load):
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

    def absence(self, name: str, kind: str, choices: Collection[str]) -> PluginError | InputError:
        """Why `name` is not among `choices`."""
        refusals = [error for key, error in self._refused.items() if key[1] == name_key(name)]
        if refusals or name_key(name) in self._broken:
            return refusals[0] if refusals else self._broken[name_key(name)]
        cause, remedy = f'no {kind} is called "{name}"', suggest(name, choices)
        if self._broken:  # a plugin that did not load could not say what it holds
            suspects = f"It may belong here: {'; '.join(map(str, self._broken.values()))}"
            if nearest(name, choices) is None:
                return PluginError(f"{cause}. {suspects}")
            remedy += f" {suspects}."
        return InputError(cause, remedy)

    def complaints(self) -> list[str]:
        """Every problem so far, and every plugin that printed."""
        printing = [
            f'the plugin {provider.entry_point} ({provider}) printed "{provider.printed}", '
            "which was kept out of the results"
            for provider in self._providers
            if provider.printed
        ]
        return [str(problem.error) for problem in self.problems] + printing

    @property
    def trial_failed(self) -> bool:
        """Whether a plugin given for this run, and so asked for, is unusable."""
        return any(problem.provider.trial for problem in self.problems)

    def _entry_points(self) -> list[tuple[Provider, Callable[[], Any]]]:
        found: dict[tuple[str, str], tuple[Provider, Callable[[], Any]]] = {}
        for distribution in metadata.distributions():
            if f"[{hooks.PROJECT}]" not in (distribution.read_text("entry_points.txt") or ""):
                continue
            about = distribution.metadata
            name, version = str(about["Name"]), str(about["Version"])
            owner = Provider(name, version, name)
            try:
                with owner.guard(f"the plugin {name}", "has unreadable entry points"):
                    points = distribution.entry_points.select(group=hooks.PROJECT)
            except PluginError as error:
                self.problems.append(Problem(owner, error))
                continue
            for point in points:  # the first copy on the path is the one that Python imports
                provider = Provider(name, version, point.name)
                found.setdefault((name_key(name), point.name), (provider, point.load))
        return sorted(found.values(), key=lambda x: (not x[0].built_in, x[0].entry_point))

    def _trial(self, plugin: Plugin) -> tuple[Provider, Callable[[], Any]]:
        if isinstance(plugin, Declaration):
            return Provider("Python object", "unversioned", plugin.name, True), lambda: plugin
        if isinstance(plugin, ModuleType):
            version = str(getattr(plugin, "__version__", "unversioned"))
            return Provider(plugin.__name__, version, plugin.__name__, True), lambda: plugin
        path = Path(plugin)
        try:
            code = path.read_bytes()
        except OSError as error:
            cause = f"the plugin cannot be read ({error.strerror})"
            raise InputError(cause, "Give the path of a .py file.", file=str(path)) from None
        digest = hashlib.sha256(code).hexdigest()
        self.files.append(InputFile(name=str(path), path=path.resolve(), sha256=digest))
        provider = Provider(path.name, f"sha256:{digest[:12]}", path.stem, True)
        return provider, partial(_run_file, path, code, f"_wakescale_trial_{digest[:12]}")

    def _declarations(self, provider: Provider, load: Callable[[], Any]) -> list[Declaration]:
        try:
            with provider.guard(f"the plugin {provider.entry_point}", "did not load"):
                plugin = load()
                if isinstance(plugin, Declaration):
                    return [plugin]
                self._check_contract(plugin)
                try:
                    self._manager.register(plugin, "candidate")
                    declarations = list(self._call_hooks())
                finally:
                    self._manager.unregister(name="candidate")
                if not declarations:
                    raise PluginError(
                        "it registers nothing. Put @hookimpl on a hook such as "
                        "wakescale_wake_methods, and return a list of methods from it"
                    )
                return declarations
        except PluginError as error:
            self.problems.append(Problem(provider, error))
            self._broken[name_key(provider.entry_point)] = error
            return []

    def _check_contract(self, plugin: Any) -> None:
        wanted = getattr(plugin, "WAKESCALE_CONTRACT", CONTRACT_VERSION)
        if wanted > CONTRACT_VERSION:
            raise PluginError(
                f"it needs version {wanted} of the plugin contract, and this wakescale has "
                f"version {CONTRACT_VERSION}. Upgrade wakescale"
            )
        for attribute in dir(plugin):
            options = self._manager.parse_hookimpl_opts(plugin, attribute)
            if options is None:
                if attribute in hooks.HOOKS:
                    raise PluginError(f"{attribute} registers nothing, as it lacks @hookimpl")
                continue
            hook = options.get("specname") or attribute
            if hook not in hooks.HOOKS and not options.get("optionalhook"):
                raise PluginError(f"no hook is called {hook}. {suggest(hook, hooks.HOOKS)[:-1]}")

    def _call_hooks(self) -> Iterator[Declaration]:
        for hook, kind in hooks.HOOKS.items():
            for returned in getattr(self._manager.hook, hook)():
                for item in returned if isinstance(returned, Iterable) else [returned]:
                    if not isinstance(item, kind):
                        raise PluginError(
                            f"{hook} returned a {type(item).__name__}, not a {kind.__name__}"
                        )
                    yield item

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


def _run_file(path: Path, code: bytes, name: str) -> ModuleType:
    """Run the bytes that were hashed, so that the recorded version is the code that ran."""
    module = ModuleType(name)
    module.__file__ = str(path)
    sys.modules[name] = module  # dataclasses look their module up there
    exec(compile(code, str(path), "exec"), vars(module))
    return module
