"""Importing a plugin and asking its hooks, behind its own guard."""

import hashlib
import site
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from importlib import invalidate_caches, metadata, util
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

import attrs
import pluggy

from wakescale.base.errors import InputError, PluginError, suggest
from wakescale.plugin import hooks
from wakescale.plugin.declaration import CONTRACT_VERSION, DECLARATIONS, Declaration
from wakescale.records.methods import InputFile
from wakescale.registry.distributions import PluginEntryPoint
from wakescale.registry.provider import Provider
from wakescale.registry.sources import source_root, source_sha256

# What may be registered for one run: a .py file, a module with hooks, or a declaration.
Plugin: TypeAlias = str | PathLike[str] | ModuleType | Declaration


class Loaded(NamedTuple):
    """What a plugin declares, or why it declares nothing."""

    provider: Provider
    declarations: tuple[Declaration, ...] = ()
    error: PluginError | None = None
    file: InputFile | None = None


class _Imported(NamedTuple):
    loaded: Loaded
    specs: dict[str, object]  # of its modules; a reload replaces a module's

    @property
    def is_current(self) -> bool:
        return all(_spec(name) is spec for name, spec in self.specs.items())


def _spec(module: str) -> object:
    return getattr(sys.modules.get(module), "__spec__", None)


_IMPORTED: dict[tuple[str, str, str], _Imported] = {}


class Loader:
    """Loads the plugins of one run."""

    def __init__(self) -> None:
        self._hashes: dict[str, str | None] = {}

    def installed(self, entry: PluginEntryPoint) -> Loaded:
        """Once a process; again only if it failed, or if the user has reloaded its modules.

        Until then it keeps the version and the hash of the code that Python holds.
        """
        point = entry.point
        if isinstance(point, PluginError):
            return Loaded(entry.provider, error=point)
        key = (entry.provider.distribution, point.name, point.value)
        if key not in _IMPORTED or not _IMPORTED[key].is_current:
            loaded = self._load(attrs.evolve(entry.provider), partial(_import, point, entry))
            if loaded.error:
                return loaded
            loaded.provider.source_sha256 = self._hash(source_root(point.module))
            package = point.module.partition(".")[0]
            names = [point.module] if entry.provider.built_in else list(sys.modules)
            specs = {x: _spec(x) for x in names if x.partition(".")[0] == package}
            _IMPORTED[key] = _Imported(loaded, specs)
        provider, declarations, _, _ = _IMPORTED[key].loaded
        # What an outside plugin prints belongs to one run.
        return Loaded(provider if provider.built_in else attrs.evolve(provider), declarations)

    def given(self, plugin: Plugin) -> Loaded:
        """A plugin for this run only. A file is read and run anew each time."""
        if isinstance(plugin, Declaration):
            return Loaded(object_provider(plugin), (plugin,))
        if isinstance(plugin, ModuleType):
            name, version = plugin.__name__, str(getattr(plugin, "__version__", "unversioned"))
            digest = self._hash(getattr(plugin, "__file__", None))
            return self._load(Provider(name, version, name, True, False, digest), lambda: plugin)
        path = Path(plugin)
        try:
            code = path.read_bytes()
        except OSError as error:
            cause = f"the plugin cannot be read ({error.strerror})"
            raise InputError(cause, "Give the path of a .py file.", file=str(path)) from None
        digest = hashlib.sha256(code).hexdigest()
        file = InputFile(name=str(path), path=path.resolve(), sha256=digest)
        provider = Provider(path.name, f"sha256:{digest[:12]}", path.stem, True, False, digest)
        return self._load(provider, partial(_run_file, file, code))._replace(file=file)

    def _hash(self, root: str | None) -> str | None:
        if root is not None and root not in self._hashes:
            self._hashes[root] = source_sha256(root)
        return self._hashes.get(root or "")

    @cached_property
    def _manager(self) -> pluggy.PluginManager:
        manager = pluggy.PluginManager(hooks.PROJECT)
        manager.add_hookspecs(hooks.specifications())  # type: ignore[arg-type]
        return manager

    def _load(self, provider: Provider, load: Callable[[], Any]) -> Loaded:
        start = time.perf_counter()
        try:
            with provider.guard(f"the plugin {provider.entry_point}", "did not load"):
                return Loaded(provider, self._declarations(load(), provider))
        except PluginError as error:
            return Loaded(provider, error=error)
        finally:
            provider.load_seconds = time.perf_counter() - start

    def _declarations(self, plugin: Any, provider: Provider) -> tuple[Declaration, ...]:
        if isinstance(plugin, Declaration):
            return (plugin,)
        if not provider.built_in:
            self._check_contract(plugin)
        try:
            self._manager.register(plugin, "candidate")
            declarations = tuple(self._call_hooks())
        finally:
            self._manager.unregister(name="candidate")
        if not declarations:
            raise PluginError(
                "it registers nothing. Put @hookimpl on a hook such as "
                "wakescale_wake_methods, and return a list of methods from it"
            )
        return declarations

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
        for hook, step in hooks.HOOKS.items():
            kind, caller = DECLARATIONS[step], getattr(self._manager.hook, hook)
            for returned in caller() if caller.get_hookimpls() else ():
                for item in returned if isinstance(returned, Iterable) else [returned]:
                    if not isinstance(item, kind):
                        raise PluginError(
                            f"{hook} returned a {type(item).__name__}, not a {kind.__name__}"
                        )
                    yield item


def object_provider(declaration: Declaration) -> Provider:
    return Provider("Python object", "unversioned", declaration.name, for_this_run=True)


def _import(point: metadata.EntryPoint, entry: PluginEntryPoint) -> Any:
    if not entry.provider.built_in:
        invalidate_caches()  # it may have been installed since Python listed its folder
    if entry.provider.editable and util.find_spec(point.module.partition(".")[0]) is None:
        site.addsitedir(entry.folder)  # installed since Python started, and read the .pth files
    return point.load()


def _run_file(file: InputFile, code: bytes) -> ModuleType:
    """Run the bytes that were hashed, so that the recorded version is the code that ran."""
    module = ModuleType(f"_wakescale_trial_{file.sha256[:12]}")
    module.__file__ = str(file.path)
    sys.modules[module.__name__] = module  # dataclasses look their module up there
    exec(compile(code, file.name, "exec"), vars(module))
    return module
