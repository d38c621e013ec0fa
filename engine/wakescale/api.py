"""The jobs as Python functions; the command line calls these.

`methods` is a methods file or a `Methods` record. Without it: methods.toml beside the case, then
in the working folder, then every installed wake method. `only` picks entries by name. `plugins`
registers .py files, modules or declarations for this call alone. Bad input raises `InputError`.

Each function imports its own study, so that one command does not pay for another's libraries.
"""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs
import numpy as np

from wakescale.case import Case
from wakescale.errors import InputError
from wakescale.readers.case import read_case, read_example
from wakescale.readers.methods import find_methods, read_methods
from wakescale.registry import Plugin, Registry
from wakescale.results import Study
from wakescale.settings import Methods
from wakescale.studies.compare import Comparison, tables_read
from wakescale.studies.session import Session

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

SAMPLES = 10_000

FilePath: TypeAlias = str | PathLike[str]
MethodsSource: TypeAlias = FilePath | Methods | None
Targets: TypeAlias = float | Sequence[float] | None


def load_case(path: FilePath) -> Case:
    """Read a case file and the tables that it names."""
    return read_case(Path(path))


def load_example(name: str) -> Case:
    """A shipped case: kcs, kcs-pss, kvlcc2-psd or tanker."""
    return read_example(name)


def load_methods(path: FilePath) -> Methods:
    """Read a methods file."""
    return read_methods(Path(path))


def compare(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Every configuration under every method: at the tested speeds, at a speed, or at a power."""
    session = _session(methods, plugins, only, case)
    return Comparison(case, session, _listed(speed_kn), _listed(power_kw)).study("compare")


def predict(
    case: Case,
    method: str,
    methods: MethodsSource = None,
    *,
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Every configuration under one entry, or one installed method."""
    session = _session(methods, plugins, [method], case)
    comparison = Comparison(case, session, _listed(speed_kn), _listed(power_kw))
    return comparison.study("predict", tables=tables_read(case))


def ship_wakes(
    *,
    device: str,
    w_bare: "ArrayLike",
    w_device: "ArrayLike",
    t_bare: "ArrayLike",
    t_device: "ArrayLike",
    friction_ratio: "ArrayLike",
    methods: MethodsSource = None,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """The ship's wake by every method, from the model's factors."""
    from wakescale.studies import wakes

    return wakes.ship_wakes(
        _session(methods, plugins, only),
        device,
        w_bare=w_bare,
        w_device=w_device,
        t_bare=t_bare,
        t_device=t_device,
        friction_ratio=friction_ratio,
    )


def load_variation(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """ξ_P and ξ_n, as `xi_p` and `xi_n` in each result's `details`."""
    from wakescale.studies import load_variation as study

    return study.load_variation(case, _session(methods, plugins, only, case))


def uncertainty(
    case: Case,
    methods: MethodsSource = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    only: Iterable[str] = (),
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """A comparison with 95 % intervals. `progress` gets the size of each finished batch."""
    from wakescale.studies.uncertainty import Sampling

    session = _session(methods, plugins, only, case)
    comparison = Comparison(case, session, _listed(speed_kn), _listed(power_kw))
    return Sampling(comparison, samples, seed).study("uncertainty", progress)


def report(
    case: Case,
    output: FilePath | None = None,
    methods: MethodsSource = None,
    *,
    plots: FilePath | None = None,
    plot_format: str = "svg",
    speed_kn: Targets = None,
    power_kw: Targets = None,
    samples: int | None = None,
    seed: int = 0,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """Write the report to `output` (.html or .xlsx), and its plots to the folder `plots`.

    `samples` adds 95 % intervals. Returns the study with which the report opens.
    """
    from wakescale.studies.dossier import gather
    from wakescale.writers.report import check_targets, write_report

    path, folder = (None if x is None else Path(x) for x in (output, plots))
    check_targets(path, folder, plot_format)
    session = _session(methods, plugins, only, case)
    dossier = gather(case, session, _listed(speed_kn), _listed(power_kw), samples, seed, progress)
    return write_report(dossier, path, folder, plot_format)


def figures(
    case: Case,
    methods: MethodsSource = None,
    *,
    speed_kn: Targets = None,
    power_kw: Targets = None,
    samples: int | None = None,
    seed: int = 0,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> "dict[str, Figure]":
    """The report's plots as matplotlib figures, by name."""
    from wakescale.studies.dossier import gather
    from wakescale.writers.report.plots import figures_of

    session = _session(methods, plugins, only, case)
    return figures_of(gather(case, session, _listed(speed_kn), _listed(power_kw), samples, seed))


def calibrate(
    sources: Iterable[FilePath | Case],
    method: str,
    parameter: str | None = None,
    *,
    target: str = "wake",
    save: str | None = None,
    methods: MethodsSource = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Fit a parameter to cases (.toml) or tables of records. The fits are in `details["fits"]`.

    `save` adds an entry of that name to the methods file, or to a new one in the working folder.
    """
    from wakescale.readers.records import read_records
    from wakescale.studies import calibration

    given = [x if isinstance(x, Case) else Path(x) for x in _several(sources)]
    data = [
        x
        if isinstance(x, Case)
        else read_case(x)
        if x.suffix.lower() == ".toml"
        else read_records(x)
        for x in given
    ]
    first = data[0] if data and isinstance(data[0], Case) else None
    beside = next((x for x in given[:1] if isinstance(x, Path)), None)
    session = _session(methods or find_methods(first, beside), plugins, [method])
    study = calibration.calibrate(data, session, parameter, target)
    return study if save is None else _save(study, save, session)


def split(
    bare: Sequence[float], device: Sequence[float], advance_ratio: float, radius: float = 0.7
) -> Study:
    """The axial factor, in `details["factor_axial"]`, from the pairs (V_x/V, V_t/V)."""
    from wakescale.studies import split as study

    return study.split(_session(Methods(origin="none"), ()), bare, device, advance_ratio, radius)


def scale_field(
    path: FilePath,
    methods: MethodsSource = None,
    *,
    report: FilePath | None = None,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Scale the nominal wake field of a field file, and write the page `report` if it is given.

    `methods` serves the case that the file names.
    """
    from wakescale.fields import reader, study

    registry = Registry(_several(plugins))
    job = reader.read_field_file(Path(path), registry, _several(only))
    found = (
        _methods(methods, job.case) if job.case else Methods(origin=f"those of {Path(path).name}")
    )
    scaled = study.scale_field(job, Session(found, registry))
    if report is not None:
        from wakescale.fields.report import field_page
        from wakescale.writers.files import write_file

        write_file(Path(report), field_page(scaled).encode(), scaled._inputs)
    return scaled


def installed_methods(name: str | None = None, *, plugins: Iterable[Plugin] = ()) -> Study:
    """The declarations in `details["methods"]`, and broken plugins in `details["broken"]`."""
    from wakescale.studies.catalogue import catalogue

    return catalogue(_session(Methods(origin="every installed method"), plugins), name)


def new_case(folder: FilePath) -> Path:
    """Write a commented case to edit, and return its path."""
    from wakescale.writers import scaffold

    return scaffold.new_case(Path(folder))


def new_plugin(folder: FilePath) -> str:
    """Write an installable plugin package, and return its method's name."""
    from wakescale.writers import scaffold

    taken = [method["name"] for method in installed_methods().details["methods"]]
    return scaffold.new_plugin(Path(folder), taken)


def _methods(methods: MethodsSource, case: Case | None) -> Methods:
    if methods is None:
        return find_methods(case)
    return methods if isinstance(methods, Methods) else load_methods(methods)


def _session(
    methods: MethodsSource,
    plugins: Iterable[Plugin],
    only: Iterable[str] = (),
    case: Case | None = None,
) -> Session:
    return Session(_methods(methods, case), Registry(_several(plugins)), _several(only))


def _several(values: Any) -> list[Any]:
    """One name or path, where a list was expected, is a list of one."""
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


def _listed(values: Targets) -> list[float]:
    return [] if values is None else list(np.atleast_1d(np.array(values, dtype=object)))


def _save(study: Study, name: str, session: Session) -> Study:
    from wakescale.readers.files import decode
    from wakescale.readers.methods import FILE_NAME
    from wakescale.recipes import choose_entries
    from wakescale.writers.methods_file import save_entry

    methods, registry = session.methods, session.registry
    if methods.file is None and (methods.entries or methods.defaults or Path(FILE_NAME).exists()):
        raise InputError(
            "the methods did not come from a file", "To save, give `methods` as a path."
        )
    path, text = Path(FILE_NAME), "format = 1\n"
    if methods.file:
        path, raw = Path(methods.file.name), methods.file.path.read_bytes()
        text = decode(raw, str(path))[0].replace("\n", "\r\n" if b"\r" in raw else "\n")
    (base,) = choose_entries(methods, registry, session.only).values()
    save_entry(study, name, base, path, text, choose_entries(methods, Registry()))
    return attrs.evolve(study, notes=(*study.notes, f"saved as [methods.{name}] in {path}"))
