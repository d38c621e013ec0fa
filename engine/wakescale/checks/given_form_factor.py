"""A form factor that the case gives, beside the one that its own slow runs give."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import attrs
import numpy as np

from wakescale.base.arrays import middle
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.base.findings import Finding, note
from wakescale.base.frozen import replaced
from wakescale.checks.kinds import Check
from wakescale.checks.prohaska import PROHASKA_ERROR
from wakescale.pipeline import Analysis, Prediction, predict, predict_hull
from wakescale.pipeline.resistance import ResistanceAnalysis, allows_prohaska, fit_prohaska
from wakescale.pipeline.sharing import shared

_MATTERS = 2.0  # percent of the power
_LEAST_DIFFERENCE = 0.01  # in k. A smaller one moves no ship's power by that much


def findings(analysis: Analysis) -> Iterator[Finding]:
    """For each hull whose own runs give a form factor. Its devices take the same one."""
    hull = analysis.hull
    is_first = hull.tests.owner(hull.tests.prohaska[1]).name == analysis.setup.name
    if not is_first or (k := _fitted(hull)) is None:
        return
    tests = attrs.evolve(hull.tests, ship=replaced(hull.tests.ship, form_factor=k))
    with suppress(NotApplicableError, PluginError):
        if isinstance(analysis, Prediction):
            other = predict(
                attrs.evolve(analysis.model, hull=tests), analysis.method, analysis.conditions.speed
            )
            ratio, power = other.power.delivered_kw / analysis.power.delivered_kw, "delivered"
        else:
            alone = predict_hull(tests, analysis.method, analysis.conditions.speed)
            ratio, power = alone.resistance.ct_ship / analysis.resistance.ct_ship, "effective"
        change = 100 * (middle(ratio[np.isfinite(ratio)]) - 1) if np.isfinite(ratio).any() else 0
        if abs(change) > _MATTERS:
            found = note(
                Check.PROHASKA_DIFFERS,
                f'Prohaska\'s fit to the runs of "{tests.name}" gives k = {k:.3f}, and the '
                f"case gives {hull.form_factor[0]:g}. With the fitted k, the {power} power would "
                f"be {abs(change):.1f} % {'higher' if change > 0 else 'lower'}",
            )
            yield found._replace(about=(tests.name,))


def once_for_each_hull(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with the first method's note alone. Other methods give nearly the same size."""
    kept: list[Finding] = []
    noted = set()
    for finding in findings:
        if finding.kind == Check.PROHASKA_DIFFERS:
            if finding.about in noted:
                continue
            noted.add(finding.about)
        kept.append(finding)
    return kept


@shared
def _fitted(hull: ResistanceAnalysis) -> float | None:
    """The fitted k, if the given one is in use and the fit clearly differs from it."""
    tests, extrapolation = hull.tests, hull.extrapolation
    is_given = hull.prohaska is None and not extrapolation.is_on("form_factor_method")
    if not (is_given and allows_prohaska(*tests.prohaska)):
        return None
    fit = fit_prohaska(*tests.prohaska, extrapolation)
    k, error = float(fit.intercept[0]) - 1, float(fit.standard_error[0])
    differs = abs(k - float(hull.form_factor[0])) > max(2 * error, _LEAST_DIFFERENCE)
    return k if differs and error <= PROHASKA_ERROR and k >= 0 else None
