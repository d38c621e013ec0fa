"""Deriving a method's factors from full-scale data or from the inflow."""

from collections.abc import Iterable, Sequence

from wakescale.api.arguments import FilePath, MethodsSource, open_log, several
from wakescale.records.case import Case
from wakescale.records.results import Study
from wakescale.records.settings import Methods
from wakescale.registry.discovery import Plugin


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
    from wakescale.readers.records import read_sources
    from wakescale.studies import calibration
    from wakescale.writers.methods_file import save_calibration

    data, found = read_sources(several(sources))
    log = open_log(methods or found(), plugins, [method])
    study = calibration.calibrate(data, log, parameter, target)
    return study if save is None else save_calibration(study, save, log)


def split(
    bare: Sequence[float], device: Sequence[float], advance_ratio: float, radius: float = 0.7
) -> Study:
    """The axial factor, in `details["factor_axial"]`, from the pairs (V_x/V, V_t/V)."""
    from wakescale.studies import split as study

    return study.split(open_log(Methods(origin="none"), ()), bare, device, advance_ratio, radius)
