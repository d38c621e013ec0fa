"""The IMO's minimum propulsion power, and model shortening."""

from collections.abc import Iterable

from wakescale.api.arguments import MethodsSource, open_log
from wakescale.records.case import Case
from wakescale.records.results import Study
from wakescale.records.settings import Methods
from wakescale.registry.discovery import Plugin


def minimum_power(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """The IMO's levels 1 and 2: an aid to design, and no statutory approval.

    Each configuration has a result for "imo-default", and with an `overload` test one for each
    entry. Their `details` hold `level_1_kw`, `level_1_met`, `level_2_met` and `sufficient`.
    """
    from wakescale.studies import minimum_power as study

    return study.minimum_power(case, open_log(methods, plugins, only, case))


def shorten(length_m: float, speed_kn: float, tunnel_speed_m_s: float, scale: float) -> Study:
    """The length of a shortened model, in `details["length_m"]`, from the ship's."""
    from wakescale.studies import shortening

    log = open_log(Methods(origin="none"), ())
    return shortening.shorten(log, length_m, speed_kn, tunnel_speed_m_s, scale)
