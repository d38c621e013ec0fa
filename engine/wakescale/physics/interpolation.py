"""Interpolation over speed. scipy has PCHIP too, but importing it takes longer than a whole run."""

import numpy as np

from wakescale.base.arrays import Array, Mask

SPEED_TOLERANCE = 0.005  # speeds this close count as one, and end values hold this far
CONTINUED = 0.02  # a resistance curve is continued this far, to reach a propulsion run


def within_speeds(tested: Array, speed: Array, reach: float = SPEED_TOLERANCE) -> Mask:
    """Whether each speed lies among the tested ones, or at most the fraction `reach` past them."""
    reach *= 1 + 1e-9
    low, high = float(tested.min()) * (1 - reach), float(tested.max()) * (1 + reach)
    return (speed >= low) & (speed <= high)


def is_tested(tested: Array, speed: Array) -> bool:
    """Whether these are exactly the tested speeds, so that nothing is interpolated."""
    return tested is speed or np.array_equal(tested, speed)


def over_speed(tested: Array, values: Array, speed: Array) -> Array:
    """Values at other speeds, by PCHIP. They are held just past the ends, and NaN further out.

    `tested` rises strictly. A tested speed that has no value in any sample is left out.
    """
    if is_tested(tested, speed):
        return values
    usable = _has_value(values)
    if not usable.any():
        return np.full(values.shape[:-1] + speed.shape, np.nan)
    tested, values = tested[usable], values[..., usable]
    inner = _pchip(tested, values, np.clip(speed, tested[0], tested[-1]))
    return np.where(within_speeds(tested, speed), inner, np.nan)


def is_continued(tested: Array, speed: Array) -> Mask:
    """Whether each speed lies more than 0.5 % past the tested ones, but at most 2 %."""
    return within_speeds(tested, speed, CONTINUED) & ~within_speeds(tested, speed)


def continued(tested: Array, values: Array, speed: Array) -> Array:
    """As `over_speed`, but continued along the curve's last 4 % of speed for up to 2 % more."""
    found, beyond = over_speed(tested, values, speed), is_continued(tested, speed)
    if not beyond.any():
        return found
    end = speed.clip(tested[0], tested[-1])
    inner = (end * (1 - 2 * CONTINUED * np.sign(speed - end))).clip(tested[0], tested[-1])
    at_end, at_inner = (over_speed(tested, values, x) for x in (end, inner))
    share = np.divide(speed - end, end - inner, out=np.zeros_like(speed), where=end != inner)
    return np.where(beyond, at_end + share * (at_end - at_inner), found)


def _pchip(x: Array, y: Array, at: Array) -> Array:
    if x.size == 1:
        return y * np.ones_like(at)
    h = np.diff(x)
    chord = np.diff(y, axis=-1) / h
    slope = _slopes(h, chord)
    i = np.clip(np.searchsorted(x, at, side="right") - 1, 0, x.size - 2)
    s = (at - x[i]) / h[i]
    left, right, mean = slope[..., i], slope[..., i + 1], chord[..., i]
    rise = left + s * (3 * mean - 2 * left - right + s * (left + right - 2 * mean))
    return y[..., i] + (at - x[i]) * rise


def _slopes(h: Array, chord: Array) -> Array:
    """Shape-preserving slopes at the nodes (Fritsch and Butland 1984)."""
    if h.size == 1:
        return np.concatenate([chord, chord], axis=-1)
    before, after = chord[..., :-1], chord[..., 1:]
    w1, w2 = 2 * h[1:] + h[:-1], h[1:] + 2 * h[:-1]
    product = before * after
    inner = np.zeros_like(product)
    np.divide((w1 + w2) * product, w1 * after + w2 * before, out=inner, where=product > 0)
    first = _end_slope(h[0], h[1], chord[..., :1], chord[..., 1:2])
    last = _end_slope(h[-1], h[-2], chord[..., -1:], chord[..., -2:-1])
    return np.concatenate([first, inner, last], axis=-1)


def _end_slope(h0: float, h1: float, near: Array, far: Array) -> Array:
    slope = ((2 * h0 + h1) * near - h0 * far) / (h0 + h1)
    overshoots = (np.sign(near) != np.sign(far)) & (np.abs(slope) > 3 * np.abs(near))
    return np.where(np.sign(slope) != np.sign(near), 0.0, np.where(overshoots, 3 * near, slope))


def on_baseline(
    curve: Array,
    tested: Array,
    values: Array,
    difference: Array,
    speed: Array,
    extend: bool = False,
) -> Array:
    """Values at other speeds, as the baseline's curve plus their interpolated difference from it.

    `curve` is the baseline at `speed`, and `difference` is at the tested speeds. The baseline's
    humps then cancel in a saving. With `extend`, the difference is held beyond the tested speeds.
    Where the baseline has no value, the values themselves are interpolated.
    """
    known = _has_value(difference)
    if not known.any():
        return over_speed(tested, values, speed)
    found = curve + over_speed(tested, difference, speed.clip(*tested[known][[0, -1]]))
    if not extend:
        found = np.where(within_speeds(tested[_has_value(values)], speed), found, np.nan)
    missing = ~_has_value(found)
    return np.where(missing, over_speed(tested, values, speed), found) if missing.any() else found


def _has_value(values: Array) -> Mask:
    """For each speed, whether any sample has a value."""
    return np.asarray(np.isfinite(values).reshape(-1, values.shape[-1]).any(axis=0))
