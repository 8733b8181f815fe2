"""The crashes of a year: who crashes where, and with what disc."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from resagis.arrays import Floats, Ints, sums_by
from resagis.engine import GridDensity, Kernels, Layout, Plume, Renderer, halo_for, lay_out
from resagis.errors import refuse
from resagis.geometry.grid import Grid
from resagis.inputs.settings import IndividualRiskSettings
from resagis.inputs.study import Study
from resagis.limits import MAX_DISC_CELLS
from resagis.tables import Columns
from resagis.traffic.rates import Rates
from resagis.traffic.tables import ACCIDENT_COUNTS, GROUP_KEYS

MAX_RADII = 400  # more distinct discs than this are each shared between two neighbours

# Accidents with what they do on the ground. A helicopter's runway is its pad, its route its sector.
WITH_DISCS = Columns(
    GROUP_KEYS.only("runway", "operation", "route", "period", "aircraft", "mtow_kg"),
    ACCIDENT_COUNTS,
    event="the kind of accident",
    radius="of the crash disc, in metres",
    lethality="the share of the people in the disc who die",
)
# A row of WITH_DISCS becomes one of these for each plume that it feeds, with that plume's share.
CRASHES = Columns(WITH_DISCS, plume="where these crashes end, as an index into the hazard's plumes")


class DiscClass(NamedTuple):
    """Crashes that are all taken to have one disc."""

    radius: float
    lethality: float
    accidents: Floats  # per year, for each row of the crashes


@dataclass(frozen=True, eq=False)
class Hazard:
    """The crashes of a year, with what they were made from, so that they can be made again."""

    study: Study
    settings: IndividualRiskSettings
    rates: Rates | None  # of the aeroplanes, if there are any
    accidents: pd.DataFrame  # WITH_DISCS
    plumes: list[Plume]
    crashes: pd.DataFrame  # CRASHES
    renderer: Renderer  # of the run, so that all its hazards share their work

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.plumes)

    @cached_property
    def deaths(self) -> Floats:
        """For each row, the yearly risk to a person whom its disc always covers."""
        return (self.crashes["accidents"] * self.crashes["lethality"]).to_numpy()

    @property
    def volumes(self) -> Floats:
        """For each row, its risk summed over all ground, in square metres a year."""
        return np.asarray(self.deaths * np.pi * self.crashes["radius"].to_numpy() ** 2)

    @property
    def least_cell(self) -> float:
        """The smallest cell, in half metres, that the largest disc can be rendered in."""
        return float(np.ceil(2 * self.crashes["radius"].max() / MAX_DISC_CELLS) / 2)

    def halo(self, cell: float) -> int:
        """Give the number of cells that the largest disc reaches."""
        return halo_for(float(self.crashes["radius"].max()), cell)

    def over(self, grid: Grid) -> GridDensity:
        """Give the density over a grid."""
        return self.renderer.density(self.layout, grid, self.halo(grid.cell))

    def per_plume(self, per_row: Floats) -> Floats:
        """Sum a value of each row of the crashes by plume."""
        return sums_by(self.crashes["plume"].to_numpy(), per_row, len(self.plumes))

    def disc_classes(self, most: int) -> Iterator[DiscClass]:
        """Share the crashes among about so many discs, for work that takes one disc at a time."""
        by_lethality = self.crashes.groupby("lethality").indices
        accidents, radius = self.crashes["accidents"].to_numpy(), self.crashes["radius"].to_numpy()
        for lethality, rows in by_lethality.items():
            radii, position = _ladder(radius[rows], max(most // len(by_lethality), 2))
            for rung, rung_radius in enumerate(radii.tolist()):
                share = np.zeros(len(accidents))
                share[rows] = np.maximum(1 - np.abs(position - rung), 0)
                if share.any():
                    yield DiscClass(rung_radius, float(str(lethality)), accidents * share)

    def deaths_by_radius(
        self, rows: Ints, group: Ints, groups: int, most: int
    ) -> tuple[Floats, Floats]:
        """Share the deaths of some rows among at most so many radii.

        Each row belongs to one of so many groups. Gives the radii, and deaths as (group, radius).
        """
        radii, position = _ladder(self.crashes["radius"].to_numpy()[rows], most)
        shared, deaths = np.zeros((groups, len(radii) + 1)), self.deaths[rows]
        lower = position.astype(int)
        np.add.at(shared, (group, lower), deaths * (1 - position + lower))
        np.add.at(shared, (group, lower + 1), deaths * (position - lower))
        return radii, shared[:, :-1]

    def risk_kernels(self, cell: float) -> Kernels:
        """Give the kernels that render the individual risk in cells of this size."""
        plume = self.crashes["plume"].to_numpy()
        rows = np.arange(len(plume))
        radii, weights = self.deaths_by_radius(rows, plume, len(self.plumes), MAX_RADII)
        if radii[-1] > MAX_DISC_CELLS * cell:
            cause = (
                f"is too small for a crash disc of {radii[-1]:.0f} m; use at least "
                f"{self.least_cell:g} m"
            )
            raise refuse("", cause, "individual_risk.cell")
        return Kernels.for_discs(self.layout, cell, radii, weights)

    def with_accidents(self, column: str) -> "Hazard":
        """Take the accidents from `fewest` or `most`. The plumes stay, and so does the density."""
        return replace(self, crashes=self.crashes.assign(accidents=self.crashes[column]))


def _ladder(radius: Floats, most: int) -> tuple[Floats, Floats]:
    """Give at most so many radii, and the position of each disc between them, by area."""
    radii = np.unique(radius)
    if len(radii) > most:
        # Between equal steps and equal ratios, to serve large and small discs alike.
        ends = radii[0], radii[-1]
        radii = np.sqrt(np.linspace(*ends, most) * np.geomspace(*ends, most))
    return radii, np.interp(radius**2, radii**2, np.arange(len(radii)))
