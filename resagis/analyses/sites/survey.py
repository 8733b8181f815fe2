"""The highest and the mean risk of each site, whatever the cells of the study are.

A polygon is cut into triangles, with the risk at their corners and at the middles of their sides.
A triangle is halved for as long as it could hide a ridge, spoil the mean, or hold a higher point.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.individual_risk.probing import Probe
from resagis.analyses.sites.surface import NEGLIGIBLE, Surface, cells_on, neighbourhoods
from resagis.arrays import Bools, Floats, Ints, sums_by
from resagis.geometry.grid import TILE, Grid, Raster
from resagis.geometry.plane import Shapes
from resagis.tables import Columns

_LARGEST_CELL = 25.0  # in larger cells, the ridge of a light aircraft's route could pass unseen
_SHORTEST_SIDE = 0.5  # metres
_MEAN_BEND = 0.03  # of a site's mean: how far from flat a triangle as large as the site may be
_HIDDEN_PEAK = 0.005  # of a site's highest risk
_MANY_POLYGONS, _CELLS_PER_POLYGON = 1000, 600
_MOST_HALO = 20  # cells; the engine slows as discs span more of them
_AREA_AT_ONCE = 50e6  # square metres, which take about 100 MB

SURVEY = Columns(
    risk_max="the highest yearly risk on the site",
    risk_mean="the mean over its area, or over its points",
    x="of the point that has `risk_max`, in plane metres",
    y="likewise",
    leading_route="the one that causes most of the risk at that point; blank if there is no risk",
    leading_share="of the risk at that point",
    risk_found="the survey's own value at that point, which the check holds against `risk_max`",
)


def survey(shapes: Shapes, hazard: Hazard, mapped: Raster | None) -> pd.DataFrame:
    """Give a row of SURVEY for each shape. The raster that was `mapped` saves work, if it fits."""
    probe, is_polygon = Probe(hazard), shapely.get_dimensions(shapes) == 2
    tally = _Tally(len(shapes))

    points, polygons = np.flatnonzero(~is_polygon), np.flatnonzero(is_polygon)
    xy, owner = shapely.get_coordinates(shapes[points], return_index=True)
    if len(xy):
        risk = probe.at(xy).sum(axis=1)
        tally.see(points[owner], xy, risk)
        tally.add(points[owner], risk / np.bincount(owner)[owner])

    # The risk is a sum of discs, so it has no ridge that is narrower than the smallest of them.
    ridge = 2 * float(hazard.crashes["radius"].min())
    cell = min(hazard.settings.cell, _LARGEST_CELL)
    for some, grid in neighbourhoods(shapes[polygons], cell):
        grid = _finer_if_crowded(grid, len(some), hazard)
        surface, sites = Surface(cells_on(grid, hazard, mapped), probe), polygons[some]
        batch = (
            np.cumsum(shapely.area(shapes[sites])) * (_LARGEST_CELL / cell) ** 2 // _AREA_AT_ONCE
        )
        for number in np.unique(batch):
            triangles = _Triangles.of(shapes, sites[batch == number], surface)
            _survey_triangles(triangles, surface, tally, max(2 * cell, ridge), ridge)

    by_route = probe.at(tally.peak)
    risk_max = by_route.sum(axis=1)
    figures = {
        "risk_max": risk_max,
        "risk_mean": np.minimum(tally.mean, risk_max),
        "x": tally.peak[:, 0],
        "y": tally.peak[:, 1],
        "leading_route": np.where(risk_max > 0, probe.routes[by_route.argmax(axis=1)], ""),
        "leading_share": by_route.max(axis=1) / np.where(risk_max > 0, risk_max, np.nan),
        "risk_found": tally.highest,
    }
    return SURVEY.of(pd.DataFrame(figures))


def _finer_if_crowded(grid: Grid, polygons: int, hazard: Hazard) -> Grid:
    """Halve the cells where there are so many polygons that cells are cheaper than the probe."""
    budget = _CELLS_PER_POLYGON * polygons if polygons > _MANY_POLYGONS else 0
    while 4 * grid.size <= min(budget, TILE**2) and hazard.halo(grid.cell / 2) <= _MOST_HALO:
        grid = Grid.covering(grid.bounds, grid.cell / 2)
    return grid


class _Tally:
    """What is known so far of each site: its highest point, and the settled part of its mean."""

    def __init__(self, sites: int) -> None:
        self.highest, self.peak = np.full(sites, -1.0), np.zeros((sites, 2))
        self.mean = np.zeros(sites)

    def see(self, site: Ints, xy: Floats, risk: Floats) -> None:
        """Keep any of these points that is the highest of its site."""
        np.maximum.at(self.highest, site, risk)
        is_peak = risk == self.highest[site]
        self.peak[site[is_peak]] = xy[is_peak]

    def add(self, site: Ints, parts_of_mean: Floats) -> None:
        self.mean += sums_by(site, parts_of_mean, len(self.mean))


@dataclass(frozen=True, eq=False)
class _Triangles:
    """Side i runs from corner i to the next one."""

    site: Ints
    share: Floats  # of the area of its site
    corners: Floats  # (triangle, corner, x and y)
    at_corners: Floats  # the risk, as (triangle, corner)
    at_middles: Floats  # the risk, as (triangle, side)

    @classmethod
    def of(cls, shapes: Shapes, sites: Ints, surface: Surface) -> "_Triangles":
        """Cut the polygons that have these indices into as few triangles as will do."""
        meshes = shapely.constrained_delaunay_triangles(shapes[sites])
        triangles, owner = shapely.get_parts(meshes, return_index=True)
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        share = shapely.area(triangles) / shapely.area(shapes[sites])[owner]
        risk = surface.at(_nodes(corners).reshape(-1, 2)).reshape(-1, 6)
        return cls(sites[owner], share, corners, risk[:, :3], risk[:, 3:])

    @property
    def sides(self) -> Floats:
        return np.asarray(np.linalg.norm(self.corners - np.roll(self.corners, -1, 1), axis=2))

    @property
    def bulges(self) -> Floats:
        """How far the risk at the middle of each side lies above the line between its ends."""
        return np.asarray(self.at_middles - (self.at_corners + np.roll(self.at_corners, -1, 1)) / 2)

    def halved(self, which: Bools, surface: Surface) -> "_Triangles":
        """Cut some triangles in two, from the middle of their longest side."""
        rows = np.flatnonzero(which)[:, None]
        order = (self.sides[which].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = self.corners[rows, order].transpose(1, 0, 2)  # the longest side is from a to b
        at_a, at_b, at_c = self.at_corners[rows, order].T
        at_m, at_bc, at_ca = self.at_middles[rows, order].T
        m = (a + b) / 2
        at_am, at_mb, at_mc = surface.at(np.r_[a + m, m + b, m + c] / 2).reshape(3, -1)
        return _Triangles(
            np.tile(self.site[which], 2),
            np.tile(self.share[which] / 2, 2),
            np.r_[np.stack([a, m, c], axis=1), np.stack([m, b, c], axis=1)],
            np.r_[np.c_[at_a, at_m, at_c], np.c_[at_m, at_b, at_c]],
            np.r_[np.c_[at_am, at_mc, at_ca], np.c_[at_mb, at_bc, at_mc]],
        )


def _nodes(corners: Floats) -> Floats:
    """Give the three corners of each triangle, and then the middles of its sides."""
    return np.concatenate([corners, (corners + np.roll(corners, -1, 1)) / 2], axis=1)


def _survey_triangles(
    triangles: _Triangles, surface: Surface, tally: _Tally, smooth_side: float, rough_side: float
) -> None:
    """Halve the triangles until each is good enough, and enter them in the tally.

    No side stays longer than `smooth_side`, nor than `rough_side` where the surface is rough.
    """
    while len(site := triangles.site):
        xy = _nodes(triangles.corners).reshape(-1, 2)
        risk = np.c_[triangles.at_corners, triangles.at_middles]
        tally.see(np.repeat(site, 6), xy, risk.ravel())
        # The mean of the three middles is exact for a quadratic.
        parts = triangles.share * triangles.at_middles.mean(axis=1)
        mean = tally.mean + sums_by(site, parts, len(tally.mean))

        longest, bulges = triangles.sides.max(axis=1), triangles.bulges
        is_rough = surface.is_rough(xy).reshape(-1, 6).any(axis=1)
        may_hide_ridge = (longest > smooth_side) | (is_rough & (longest > rough_side))
        bend = abs(bulges).max(axis=1) * np.sqrt(triangles.share)
        may_spoil_mean = bend > _MEAN_BEND * mean[site] + NEGLIGIBLE
        # A parabola rises above its three nodes by at most a quarter of its bulge; we allow half.
        highest = risk.max(axis=1) + bulges.max(axis=1) / 2
        may_hold_peak = highest > (1 + _HIDDEN_PEAK) * tally.highest[site] + NEGLIGIBLE

        is_open = (may_hide_ridge | may_spoil_mean | may_hold_peak) & (longest > _SHORTEST_SIDE)
        tally.add(site[~is_open], parts[~is_open])
        triangles = triangles.halved(is_open, surface)
