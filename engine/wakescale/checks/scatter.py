"""What the tests' scatter means for a saving."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.checks.words import test_name
from wakescale.physics.speed_series import FEWEST_SPEEDS, Fairing

MATTERS = 0.2  # percentage points of saving, as a standard error


class Saving(NamedTuple):
    """A saving under one method, at one speed, in percent."""

    speed_kn: float
    value: float
    error: float
    curve: Array  # at every speed


def is_moved(raw: Saving, faired: Saving) -> bool:
    """Whether fairing changes the saving. A bend in both tests looks like scatter, but cancels."""
    return bool(np.sqrt(np.nanmean((raw.curve - faired.curve) ** 2)) > MATTERS / 2)


def scatter_matters(name: str, raw: Saving, method: str, faired: Saving) -> Finding:
    return Finding(
        Check.SCATTER_MATTERS,
        "the runs are not faired, and their scatter moves the saving from speed to speed",
        'To fair the runs, add this line under [analysis]:\n    fairing = "smooth"',
        name,
        f"by +/- {raw.error:.2f} percentage points; faired, the saving is "
        f"{faired.value:.2f} +/- {faired.error:.2f} % under {method} at {raw.speed_kn:.2f} kn",
        about=(name,),
    )


def methods_within_error(name: str, savings: Mapping[str, Saving]) -> Iterator[Finding]:
    values = [x.value for x in savings.values()]
    spread, error = max(values) - min(values), min(x.error for x in savings.values())
    if len(values) > 1 and spread < error and error >= 0.005:
        speed = next(iter(savings.values())).speed_kn
        yield note(
            Check.METHODS_WITHIN_ERROR,
            f'for "{name}" at {speed:.2f} kn the methods differ by {spread:.2f} percentage '
            f"points of saving, less than its standard error of {error:.2f} from the tests' "
            "scatter",
        )


def not_faired(fairings: Mapping[tuple[str, str], Fairing | None]) -> Iterator[Finding]:
    if tests := dict.fromkeys(
        test_name(key) for key, x in fairings.items() if not (x and x.is_faired)
    ):
        text = f"fairing needs {FEWEST_SPEEDS} speeds, so these are not faired: {', '.join(tests)}"
        yield note(Check.NOT_FAIRED, text)
