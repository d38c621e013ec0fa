"""Wake fields between their measured points."""

import numpy as np
from scipy.interpolate import CubicSpline, LinearNDInterpolator
from scipy.spatial import Delaunay, KDTree

from wakescale.base.arrays import Array, Index, Mask, as_array
from wakescale.base.errors import InputError
from wakescale.base.frozen import replaced
from wakescale.plugin import WakeField

FEWEST_RADII = 3
WIDEST_GAP = 60.0  # degrees
_MOST_UNEVEN_RINGS = 30  # with more radii than this, points that form no rings count as scattered
_ROUNDING = 1e-6


class Constant(WakeField):
    def __init__(self, wake: float) -> None:
        self.inner_radius, self.outer_radius, self._wake = 0.0, np.inf, wake

    def at(self, radius: Array, angle_deg: Array) -> Array:
        return np.full(
            np.broadcast_shapes(np.shape(radius), np.shape(angle_deg)), float(self._wake)
        )


class Rings(WakeField):
    """Points on circles: a periodic spline round each, and a cubic through the nearest four.

    Neither may pass the measured extremes, as one figure has the peak's depth to the fifth power.
    """

    def __init__(self, radius: Array, angle: Array, wake: Array) -> None:
        self._points = radius, angle
        self.radii, rings = _rings(radius, angle)
        self.inner_radius, self.outer_radius = float(self.radii[0]), float(self.radii[-1])
        self._limits = [(wake[ring].min(), wake[ring].max()) for ring in rings]
        self._splines = [
            CubicSpline(
                np.append(angle[ring], angle[ring[0]] + 360),
                np.append(wake[ring], wake[ring[0]]),
                bc_type="periodic",
            )
            for ring in rings
        ]

    def with_wake(self, wake: Array) -> "Rings":
        """Another field on the same points."""
        return Rings(*self._points, wake)

    def at(self, radius: Array, angle_deg: Array) -> Array:
        radius, angle = np.broadcast_arrays(as_array(radius), as_array(angle_deg))
        r = np.clip(radius, self.inner_radius, self.outer_radius).ravel()
        size = min(4, self.radii.size)
        first = np.clip(np.searchsorted(self.radii, r) - 2, 0, self.radii.size - size)
        order = np.argsort(first, kind="stable")
        wake, angles = np.empty(r.size), angle.ravel()
        for points in np.split(order, np.flatnonzero(np.diff(first[order])) + 1) if r.size else ():
            stencil = range(first[points[0]], first[points[0]] + size)
            values = [np.clip(self._splines[i](angles[points]), *self._limits[i]) for i in stencil]
            weights = [
                np.prod(
                    [
                        (r[points] - self.radii[k]) / (self.radii[i] - self.radii[k])
                        for k in stencil
                        if k != i
                    ],
                    axis=0,
                )
                for i in stencil
            ]
            cubic = np.sum(as_array(values) * weights, axis=0)
            wake[points] = np.clip(cubic, np.min(values, axis=0), np.max(values, axis=0))
        return wake.reshape(radius.shape)


class Scattered(WakeField):
    """Points anywhere, as from CFD or PIV: linear on their triangulation."""

    def __init__(self, radius: Array, angle: Array, wake: Array) -> None:
        points = _plane(radius, angle)
        sectors = (angle // (WIDEST_GAP / 2)).astype(np.intp)
        reach = np.zeros(int(720 / WIDEST_GAP))
        np.maximum.at(reach, sectors, radius)
        if reach.min() <= radius.min():
            raise _too_sparse(
                f"its scattered points leave a sector of {WIDEST_GAP / 2:g} deg empty"
            )
        mesh = Delaunay(points)
        a, b = (points[mesh.convex_hull[:, end]] for end in (0, 1))
        to_edges = np.abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / np.linalg.norm(a - b, axis=1)
        self.inner_radius, self.outer_radius = float(radius.min()), float(to_edges.min())
        bands = np.linspace(self.inner_radius, self.outer_radius, FEWEST_RADII + 1)
        if not np.histogram2d(radius, angle, [bands, np.arange(0, 361, WIDEST_GAP)])[0].all():
            raise _too_sparse("its scattered points leave part of the disc empty")
        self._mesh, self._tree, self._wake = mesh, KDTree(points), wake

    def with_wake(self, wake: Array) -> "Scattered":
        """Another field on the same points, which keeps their triangulation."""
        return replaced(self, _wake=wake)

    def at(self, radius: Array, angle_deg: Array) -> Array:
        radius, angle = np.broadcast_arrays(np.maximum(radius, self.inner_radius), angle_deg)
        points = _plane(radius.ravel(), angle.ravel())
        order = np.lexsort((points[:, 0], np.round(points[:, 1] * 50)))  # the search walks the mesh
        wake = np.empty(len(points))
        wake[order] = LinearNDInterpolator(self._mesh, self._wake)(points[order])
        beyond = np.isnan(wake)
        edge = _plane(
            np.minimum(radius, self.outer_radius * (1 + _ROUNDING)).ravel(), angle.ravel()
        )
        on_hull = radius.ravel() < 1.01 * self.outer_radius
        _, nearest = self._tree.query(np.where(on_hull[:, None], points, edge)[beyond])
        wake[beyond] = self._wake[nearest]
        return wake.reshape(radius.shape)


def interpolated(radius: Array, angle: Array, wake: Array) -> Rings | Scattered:
    """The field through distinct points, whose angles run from 0 to under 360."""
    radii, rings = _rings(radius, angle)
    if radii.size < FEWEST_RADII:
        raise _too_sparse(f"it has {radii.size} radii, and {FEWEST_RADII} are needed")
    for r, ring in zip(radii, rings, strict=True):
        gaps = np.diff(angle[ring], append=angle[ring[0]] + 360)
        if r > 0 and gaps.max() > WIDEST_GAP + _ROUNDING:
            if radii.size > _MOST_UNEVEN_RINGS:
                return Scattered(radius, angle, wake)
            raise _too_sparse(
                f"at r/R = {r:g} it has no point for {gaps.max():.4g} deg after "
                f"{angle[ring][gaps.argmax()]:g} deg, and the limit is {WIDEST_GAP:g}"
            )
    return Rings(radius, angle, wake)


def outside(field: WakeField, radius: Array) -> Mask:
    return (radius < field.inner_radius - _ROUNDING) | (radius > field.outer_radius + _ROUNDING)


def _rings(radius: Array, angle: Array) -> tuple[Array, list[Index]]:
    order = np.lexsort((angle, radius))
    radii, starts = np.unique(radius[order], return_index=True)
    return radii, np.split(order, starts[1:])


def _plane(radius: Array, angle: Array) -> Array:
    return np.stack([radius * np.sin(np.radians(angle)), radius * np.cos(np.radians(angle))], -1)


def _too_sparse(reason: str) -> InputError:
    remedy = "Add points. For half a disc, add symmetric = true; and check the angle's unit."
    return InputError(f"the survey is too sparse to interpolate: {reason}", remedy)
