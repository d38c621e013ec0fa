"""Interpolation over speed. scipy has PCHIP too, but importing it takes longer than a whole run."""

import numpy as np

from wakescale.base.arrays import Array, Mask

# Both limits are fractions of the speed, and are ours.
SPEED_TOLERANCE = 0.005  # speeds this close count as one, and end values hold this far
CONTINUED = 0.02  # a resistance curve is continued this far, to reach a propulsion run


def within_speeds(tested: Array, speed: Array, reach: float = SPEED_TOLERANCE) -> Mask:
    """Whether each speed lies among the tested ones, or at most the fraction `reach` past them."""
    reach *= 1 + 1e-9  # so that rounding does not exclude a speed at the limit itself
    low, high = float(tested.min()) * (1 - reach), float(tested.max()) * (1 + reach)
    return (speed >= low) & (speed <= high)


def half_knots(tested_kn: Array) -> Array:
    """The whole and half knots inside the range of these speeds."""
    speeds = np.arange(np.floor(2 * tested_kn.min()), np.ceil(2 * tested_kn.max()) + 1) / 2
    return speeds[within_speeds(tested_kn, speeds)]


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
    at_end, at_inner = (over_speed(tested, values, place) for place in (end, inner))
    share = np.divide(speed - end, end - inner, out=np.zeros_like(speed), where=end != inner)
    return np.where(beyond, at_end + share * (at_end - at_inner), found)


def _pchip(nodes: Array, values: Array, wanted: Array) -> Array:
    """A cubic in each interval, which has the values and the slopes of its two nodes."""
    if nodes.size == 1:
        return values * np.ones_like(wanted)
    widths = np.diff(nodes)
    chord = np.diff(values, axis=-1) / widths
    slope = _slopes(widths, chord)
    interval = np.clip(np.searchsorted(nodes, wanted, side="right") - 1, 0, nodes.size - 2)
    distance = wanted - nodes[interval]
    share = distance / widths[interval]
    left, right, mean = slope[..., interval], slope[..., interval + 1], chord[..., interval]
    rise = left + share * (3 * mean - 2 * left - right + share * (left + right - 2 * mean))
    return values[..., interval] + distance * rise


def _slopes(widths: Array, chord: Array) -> Array:
    """Shape-preserving slopes at the nodes (Fritsch and Butland 1984)."""
    if widths.size == 1:
        return np.concatenate([chord, chord], axis=-1)
    before, after = chord[..., :-1], chord[..., 1:]
    on_before, on_after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    # A weighted harmonic mean of the two chords. At a peak or a hollow the slope stays zero.
    product = before * after
    inner = np.zeros_like(product)
    divisor = on_before * after + on_after * before
    np.divide((on_before + on_after) * product, divisor, out=inner, where=product > 0)
    first = _end_slope(widths[0], widths[1], chord[..., :1], chord[..., 1:2])
    last = _end_slope(widths[-1], widths[-2], chord[..., -1:], chord[..., -2:-1])
    return np.concatenate([first, inner, last], axis=-1)


def _end_slope(near_width: float, far_width: float, near: Array, far: Array) -> Array:
    """The slope of the parabola through three nodes, limited so that it cannot overshoot."""
    slope = ((2 * near_width + far_width) * near - near_width * far) / (near_width + far_width)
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
