"""Polygons as triangles that know the risk at their corners and at the middles of their sides."""

from dataclasses import dataclass

import numpy as np
import shapely

from resagis.analyses.sites.surface import Surface
from resagis.arrays import Bools, Floats, Ints
from resagis.geometry.plane import Shapes


@dataclass(frozen=True, eq=False)
class Triangles:
    """Side i runs from corner i to the next one."""

    site: Ints
    share: Floats  # of the area of its site
    corners: Floats  # (triangle, corner, x and y)
    at_corners: Floats  # the risk, as (triangle, corner)
    at_middles: Floats  # the risk, as (triangle, side)

    @classmethod
    def of(cls, shapes: Shapes, sites: Ints, surface: Surface) -> "Triangles":
        """Cut the polygons that have these indices into as few triangles as will do."""
        meshes = shapely.constrained_delaunay_triangles(shapes[sites])
        triangles, owner = shapely.get_parts(meshes, return_index=True)
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        share = shapely.area(triangles) / shapely.area(shapes[sites])[owner]
        risk = surface.at(_nodes(corners).reshape(-1, 2)).reshape(-1, 6)
        return cls(sites[owner], share, corners, risk[:, :3], risk[:, 3:])

    @property
    def nodes(self) -> Floats:
        """The corners and then the middles of each triangle, as one list of points."""
        return _nodes(self.corners).reshape(-1, 2)

    @property
    def sides(self) -> Floats:
        return np.asarray(np.linalg.norm(self.corners - np.roll(self.corners, -1, 1), axis=2))

    @property
    def bulges(self) -> Floats:
        """How far the risk at the middle of each side lies above the line between its ends."""
        return np.asarray(self.at_middles - (self.at_corners + np.roll(self.at_corners, -1, 1)) / 2)

    def halved(self, which: Bools, surface: Surface) -> "Triangles":
        """Cut some triangles in two, from the middle of their longest side."""
        rows = np.flatnonzero(which)[:, None]
        order = (self.sides[which].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = self.corners[rows, order].transpose(1, 0, 2)  # the longest side is from a to b
        at_a, at_b, at_c = self.at_corners[rows, order].T
        at_m, at_bc, at_ca = self.at_middles[rows, order].T
        m = (a + b) / 2
        at_am, at_mb, at_mc = surface.at(np.r_[a + m, m + b, m + c] / 2).reshape(3, -1)
        return Triangles(
            np.tile(self.site[which], 2),
            np.tile(self.share[which] / 2, 2),
            np.r_[np.stack([a, m, c], axis=1), np.stack([m, b, c], axis=1)],
            np.r_[np.c_[at_a, at_m, at_c], np.c_[at_m, at_b, at_c]],
            np.r_[np.c_[at_am, at_mc, at_ca], np.c_[at_mb, at_bc, at_mc]],
        )


def _nodes(corners: Floats) -> Floats:
    """Give the three corners of each triangle, and then the middles of its sides."""
    return np.concatenate([corners, (corners + np.roll(corners, -1, 1)) / 2], axis=1)
