"""Draws the bands of a rule, and finds which of them each site lies in."""

from dataclasses import dataclass

import numpy as np
import shapely

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.sites.rule import Band, LandUseRule
from resagis.analyses.sites.surface import cells_on, neighbourhoods
from resagis.analyses.task import Task
from resagis.analyses.zones.standard import public_safety_zones
from resagis.arrays import Bools, Floats, Ints
from resagis.geometry.contours import as_multipolygon, contour
from resagis.geometry.grid import Raster
from resagis.geometry.plane import Shapes
from resagis.models.standards import UK_ZONES_FROM


@dataclass(frozen=True, eq=False)
class Bands:
    """The bands of a study, from the innermost. The index after the last means outside them all."""

    each: list[Band]
    zones: dict[str, shapely.Geometry]  # the outline of each kind of zone that a band names

    @classmethod
    def of(cls, rule: LandUseRule | None, task: Task) -> "Bands":
        """Take the bands of the rule, or without one the study's own contours."""
        if rule is None:
            factors = task.shared[Hazard].settings.traffic_factors.items()
            return cls([Band(level=level, traffic=factor - 1) for level, factor in factors], {})
        kinds: list[str] = [band.zone for band in rule.band if band.zone]
        zones = {kind: _zones_called(kind, task) for kind in kinds}
        if zones and all(outline.is_empty for outline in zones.values()):
            task.log.caution(
                "rule_without_zones",
                f"No runway has the {UK_ZONES_FROM:,} commercial movements a year from which "
                f"public safety zones apply, so those of {rule.name} restrict no site here, "
                "whatever its risk.",
            )
        return cls(rule.band, zones)

    @property
    def outside(self) -> int:
        return len(self.each)

    @property
    def depend_on_risk(self) -> bool:
        return any(band.level for band in self.each)

    def outline(self, band: Band, risk: Raster) -> tuple[shapely.Geometry, bool]:
        """Give all the ground inside a band's contour or zone, and whether that is closed."""
        if band.least_risk:
            return contour(risk, band.least_risk)
        return self.zones[band.zone or ""], True

    def outlines_near(self, shapes: Shapes, hazard: Hazard, mapped: Raster | None) -> Shapes:
        """Give (shape, band): outlines that are whole where each shape lies.

        They are the study's own contours there, even beyond the bounds of its raster.
        """
        outlines = np.empty((len(shapes), len(self.each)), object)
        for some, grid in neighbourhoods(shapes, hazard.settings.cell):
            risk = cells_on(grid, hazard, mapped)
            outlines[some] = drawn = [self.outline(band, risk)[0] for band in self.each]
            shapely.prepare(drawn)
        return outlines

    def by_own_risk(self, risk_max: Floats, touches: Bools) -> Bools:
        """Give `touches` again, with each site's own risk in place of the contours."""
        own = touches.copy()
        for number, band in enumerate(self.each):
            if band.least_risk:
                own[:, number] = risk_max >= band.least_risk
        return own


def touched(shapes: Shapes, outlines: Shapes) -> Bools:
    """Tell for (shape, band) whether the shape lies on or within that outline."""
    return np.asarray(shapely.intersects(outlines, shapes[:, None]))


def innermost(touches: Bools) -> Ints:
    """Give the first band that each shape touches, or the number of bands if it touches none."""
    return np.asarray(np.c_[touches, np.ones(len(touches), bool)].argmax(axis=1))


def shares_inside(shapes: Shapes, outlines: Shapes) -> Floats:
    """Give the share of each shape's area, or of its points, that is inside its own outline."""
    shares = np.ones(len(shapes))
    cut = np.flatnonzero(~shapely.covers(outlines, shapes))
    whole, part = shapes[cut], shapely.intersection(shapes[cut], outlines[cut])
    is_polygon = shapely.get_dimensions(whole) == 2
    size, inside = (
        np.where(is_polygon, shapely.area(one), shapely.get_num_coordinates(one))
        for one in (whole, part)
    )
    shares[cut] = inside / size
    return shares


def _zones_called(title: str, task: Task) -> shapely.Geometry:
    runways = task.study.runways.values()
    zones = [zone for runway in runways for zone in public_safety_zones(runway, task)]
    return as_multipolygon(shapely.union_all([z.shape for z in zones if z.name.startswith(title)]))
