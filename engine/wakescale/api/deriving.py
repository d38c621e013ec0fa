"""Judging methods by full-scale data, and deriving their factors from it or from the inflow."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from wakescale.api.arguments import FilePath, MethodsSource, open_log, several
from wakescale.records.case import Case
from wakescale.records.results import Study
from wakescale.records.settings import Methods
from wakescale.registry.discovery import Plugin

_Item = TypeVar("_Item")


def correlate(
    cases: Iterable[FilePath | Case],
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    devices: Iterable[str] = (),
    save: str | None = None,
    report: FilePath | None = None,
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """Every entry against the sea trials of cases, or of folders of them.

    The entries stand best first in `details["correlations"]`. `devices` keeps only the trials
    with these, where "none" is no device. `save` adds the best entry to the methods file under that
    name, `report` is a page to write, and `progress` gets 1 for each finished case.
    """
    from wakescale.readers.records import Archive, calibrations
    from wakescale.studies import correlation

    archive = Archive(several(cases), tables=False)
    log = open_log(methods or archive.find_methods(), plugins, only)
    log.notes += archive.notes(log.methods)
    earlier = calibrations(log.methods)
    sources = _counting(archive.read(), progress)
    study = correlation.correlate(sources, log, several(devices), earlier)
    if report is not None:
        from wakescale.writers.correlation_page import correlation_page
        from wakescale.writers.files import write_file

        write_file(Path(report), correlation_page(study).encode(), study._inputs)
    if save is not None:
        from wakescale.writers.correlation_entry import save_correlation

        study = save_correlation(study, save, log, earlier)
    return study


def _counting(items: Iterable[_Item], progress: Callable[[int], None] | None) -> Iterator[_Item]:
    for item in items:
        yield item
        if progress:
            progress(1)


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
    """Fit a parameter to cases (.toml), folders of them, or tables of records.

    The fits are in `details["fits"]`.
    `save` adds an entry of that name to the methods file, or to a new one in the working folder.
    """
    from wakescale.readers.records import Archive
    from wakescale.studies import calibration
    from wakescale.writers.methods_file import save_calibration

    archive = Archive(several(sources), tables=True)
    log = open_log(methods or archive.find_methods(), plugins, [method])
    log.notes += archive.notes(log.methods)
    study = calibration.calibrate(archive.read(), log, parameter, target)
    return study if save is None else save_calibration(study, save, log)


def split(
    bare: Sequence[float], device: Sequence[float], advance_ratio: float, radius: float = 0.7
) -> Study:
    """The axial factor, in `details["factor_axial"]`, from the pairs (V_x/V, V_t/V)."""
    from wakescale.studies import split as study

    return study.split(open_log(Methods(origin="none"), ()), bare, device, advance_ratio, radius)
