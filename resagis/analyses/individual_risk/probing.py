"""The individual risk at many points at once, by the route that causes it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from resagis.analyses.individual_risk.attribution import route_names
from resagis.analyses.individual_risk.hazard import Hazard
from resagis.arrays import Floats, Ints
from resagis.engine import Plume, disc_probability, mean_density

_MOST_RADII = 100  # for one plume
# With the most, the edge of a disc on a ridge without width is within about 0.5 %.
_PANELS = np.array([3, 6, 12, 24])
# A plume needs quadrature where squares of different sizes disagree by this share of the risk.
_DISAGREEMENT = 0.004
_ABSENT = 1e-16  # per year
_POINTS_AT_ONCE = 10_000
_PANELS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class _Source:
    """The crashes of one plume."""

    plume: Plume
    radii: Floats  # ascending
    deaths: Floats  # (radius, route): the yearly risk to a person whom that disc always covers

    @property
    def volumes(self) -> Floats:
        """For each route, the risk summed over all ground."""
        return np.asarray(np.pi * self.radii**2 @ self.deaths)

    def densities(self, xy: Floats) -> Floats:
        """Give (square, point): the density over a typical square, a small one and a large one.

        The typical square has the spread of the discs, whose mean x² is r² / 4 against its a² / 3.
        """
        weights = self.radii**2 * self.deaths.sum(axis=1)
        typical = float(np.sqrt(0.75 * np.average(self.radii**2, weights=weights)))
        densities = np.zeros((3, len(xy)))
        densities[2] = mean_density(self.plume, xy, self.radii[-1] * 1.2)
        # The large square holds every disc, and at most points it shows that the plume is absent.
        if (is_reached := densities[2] * self.volumes.sum() > _ABSENT).any():
            for row, half_side in enumerate([typical, min(typical / 2, self.radii[0])]):
                densities[row, is_reached] = mean_density(self.plume, xy[is_reached], half_side)
        return densities

    def by_quadrature(self, xy: Floats) -> Floats:
        """Give the risk as (point, route)."""
        centres, radii = np.repeat(xy, len(self.radii), axis=0), np.tile(self.radii, len(xy))
        chances, panels = np.zeros(len(radii)), self._panels(centres, radii)
        for number in np.unique(panels).tolist():
            discs = np.flatnonzero(panels == number)
            for some in np.array_split(discs, len(discs) * number // _PANELS_AT_ONCE + 1):
                chances[some] = disc_probability(self.plume, centres[some], radii[some], number)
        return np.asarray(chances.reshape(len(xy), -1) @ self.deaths)

    def _panels(self, centres: Floats, radii: Floats) -> Ints:
        """Choose each disc's panels: three for each width of the ridge that its radius spans."""
        origin = self.plume.alignment[0].frame
        # A ridge widens with s, and one that a disc meets has come at least this far.
        s = np.maximum(np.hypot(*(centres - [origin.x, origin.y]).T) - 2 * radii, 0) * 0.7
        wanted = 3 * radii / np.maximum(self.plume.across.core(s), 0.1)
        return np.asarray(_PANELS[np.searchsorted(_PANELS[:-1], wanted)])


class Probe:
    """Gives the risk at points themselves, as `risk_at` does, to within about half a per cent.

    It is quicker because most plumes are smooth at most points. There, the risk is the density
    times the area of the discs, and needs no quadrature.
    """

    def __init__(self, hazard: Hazard) -> None:
        route, names = pd.factorize(route_names(hazard.crashes))
        self.routes = np.asarray(names, object)
        self._sources = []
        for number, plume in enumerate(hazard.plumes):
            rows = np.flatnonzero(hazard.crashes["plume"] == number)
            radii, deaths = hazard.deaths_by_radius(rows, route[rows], len(names), _MOST_RADII)
            if deaths.any():
                self._sources.append(_Source(plume, radii, deaths.T))

    def at(self, xy: Floats) -> Floats:
        """Give the yearly risk as (point, route)."""
        parts = np.array_split(xy, len(xy) // _POINTS_AT_ONCE + 1)
        return np.concatenate([self._at_some(part) for part in parts])

    def _at_some(self, xy: Floats) -> Floats:
        densities = np.array([source.densities(xy) for source in self._sources])
        volumes = np.array([source.volumes for source in self._sources])  # (source, route)
        estimates = densities * volumes.sum(axis=1)[:, None, None]  # (source, square, point)
        least = estimates.min(axis=1).sum(axis=0)
        is_sharp = np.ptp(estimates, axis=1) > _DISAGREEMENT * least
        risk = np.where(is_sharp, 0, densities[:, 0]).T @ volumes
        for source, points in zip(self._sources, is_sharp, strict=True):
            if points.any():
                risk[points] += source.by_quadrature(xy[points])
        return np.asarray(np.maximum(risk, 0))
