"""The accidents that come to a runway end, and how many of them end outside a safety area."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from resagis.analyses.safety_areas import containment
from resagis.arrays import Floats, sums_by
from resagis.geometry.runway import Runway
from resagis.inputs.study import SafetyArea
from resagis.models.events import OVERRUNS, operation_of
from resagis.models.location import Spread
from resagis.models.performance import EmasBed, bed_equivalent
from resagis.solving import least
from resagis.traffic.rates import Rates

UNDERSHOOT = "landing_undershoot"
AREA_EVENTS = (*OVERRUNS, UNDERSHOOT)  # those that come into a safety area
LONGEST = 20_000.0  # metres; if no smaller area meets a target, none is said to
_AT_THE_END = 2.0  # metres; an outline that starts this near is taken to adjoin the pavement


@dataclass(frozen=True, eq=False)
class Inflow:
    """The aircraft of one size that come to a runway end by one event."""

    runway: Runway  # the direction that they use
    event: str
    size: str
    spreads: list[Spread]
    movements: float  # per year, that are assessed
    masses: Floats  # the distinct ones
    accidents: Floats  # per year, for each of those

    @property
    def pavement(self) -> float:
        """The metres from where this event is measured to the physical end. They are inside."""
        if self.event == UNDERSHOOT:
            return self.runway.displaced_threshold
        return self.runway.pavement_past(operation_of(self.event))

    def outside(self, area: SafetyArea) -> float:
        """Give the accidents per year that end outside an area."""
        if area.is_rectangle:
            return self.outside_rectangle(area.length, area.width, area.bed)
        return self.outside_outline(area)

    def outside_outline(self, area: SafetyArea) -> float:
        """Give them for an area of any shape."""
        outline, bed = self._with_pavement(area.outline), self._bed_as_met(area.bed)

        def inside(spread: Spread) -> Floats | float:
            if bed is None:
                return containment.in_polygon(spread, outline)
            equivalents = bed_equivalent(bed.length, self.masses)
            return containment.in_polygon_with_bed(spread, outline, bed, equivalents)

        return self._outside(sum(spread.weight * inside(spread) for spread in self.spreads))

    def outside_rectangle(self, length: float, width: float, bed: EmasBed | None) -> float:
        """Give them for a rectangle on the centreline, which has a closed form."""
        pavement, bed = self.pavement, self._bed_as_met(bed)

        def inside(spread: Spread) -> Floats:
            if bed is None:
                share = containment.in_rectangle(spread, pavement + length, width)
            else:
                equivalents = bed_equivalent(bed.length, self.masses)
                share = containment.in_rectangle_with_bed(
                    spread, pavement + length, width, bed, equivalents
                )
            if pavement and width < self.runway.width:
                share = share + containment.in_rectangle(spread, pavement, self.runway.width)
                share = share - containment.in_rectangle(spread, pavement, width)
            return share

        return self._outside(sum(spread.weight * inside(spread) for spread in self.spreads))

    def _outside(self, inside: Floats | float) -> float:
        return float((self.accidents * np.maximum(1 - inside, 0)).sum())

    def _bed_as_met(self, bed: EmasBed | None) -> EmasBed | None:
        """Give the bed in this event's frame. It does nothing for an undershoot."""
        return bed.moved(self.pavement) if bed and self.event in OVERRUNS else None

    def _with_pavement(self, outline: shapely.Geometry) -> shapely.Geometry:
        """Give an outline in this event's frame, continued over the pavement at its own width."""
        if not self.pavement:
            return outline
        moved = shapely.transform(outline, lambda st: st + np.array([self.pavement, 0]))
        right, left = _sides_at_the_end(outline, self.runway.width / 2)
        return moved | shapely.box(0, right, self.pavement, left)


def _sides_at_the_end(outline: shapely.Geometry, half: float) -> tuple[float, float]:
    """Give the right and the left side of an outline where it meets a runway of this half width.

    A part that lies apart does not count, and neither side is inside the runway's.
    """
    sides, adjoining = [-half, half], outline & shapely.box(0, -half, _AT_THE_END, half)
    if adjoining.area:
        near = adjoining.bounds[0] + 1e-6
        across = shapely.LineString([(near, -LONGEST), (near, LONGEST)])
        for _, right, _, left in shapely.bounds(shapely.get_parts(outline & across)):
            if right <= half and left >= -half:
                sides += [right, left]
    return min(sides), max(sides)


@dataclass(frozen=True, eq=False)
class End:
    """The traffic at one end: all on the runway that ends there, and landings the other way."""

    runway: Runway
    inflows: list[Inflow]
    groups: pd.DataFrame  # the rows of GROUPS that use this end
    left_out: list[str]  # the events that some of them can have, but that the models do not give

    @classmethod
    def of(cls, runway: Runway, rates: Rates) -> "End":
        """Give the far end of a runway."""
        groups, accidents, left_out = rates.groups, rates.accidents, []
        uses_end, comes_in = np.zeros(len(groups), bool), np.zeros(len(accidents), bool)
        for event in AREA_EVENTS:
            used = runway.opposite if event == UNDERSHOOT else runway.name
            at_risk = (groups["runway"] == used) & (groups["operation"] == operation_of(event))
            covered = (accidents["runway"] == used) & (accidents["event"] == event)
            covered &= accidents["assessed"] > 0
            if not math.isclose(accidents["assessed"] @ covered, groups["movements"] @ at_risk):
                left_out.append(event)
            uses_end, comes_in = uses_end | at_risk.to_numpy(), comes_in | covered.to_numpy()
        return cls(runway, list(_inflows(accidents[comes_in], rates)), groups[uses_end], left_out)

    @property
    def movements(self) -> float:
        """The movements a year whose events are assessed."""
        return sum(inflow.movements for inflow in self.inflows)

    def per_movement(self, per_year: float) -> float:
        """Divide by those movements. Gives NaN if there are none."""
        return per_year / self.movements if self.inflows else math.nan

    def p_outside(self, area: SafetyArea) -> float:
        """Give the chance per movement of ending outside an area."""
        return self.per_movement(sum(inflow.outside(area) for inflow in self.inflows))

    def p_outside_rectangle(self, length: float, width: float, bed: EmasBed | None) -> float:
        """Give that chance for a rectangle."""
        per_year = sum(inflow.outside_rectangle(length, width, bed) for inflow in self.inflows)
        return self.per_movement(per_year)

    def required_length(self, area: SafetyArea, width: float, target: float) -> float:
        """Give the least length that meets the target at a width, to the next 10 cm, or else NaN.

        The area's bed stays where it is, so the rectangle must still hold it.
        """
        bed = area.bed
        if bed and area.emas:
            bed = replace(bed, width=area.emas.width or width)

        def meets(length: float) -> bool:
            return self.p_outside_rectangle(length, width, bed) <= target

        length = least(meets, bed.end if bed else 0.0, LONGEST, 0.001)
        return math.nan if length is None else math.ceil(length * 10) / 10

    def shortened(self, runway: Runway) -> "End":
        """Give the same accidents, with the overruns counted from the declared ends of `runway`."""
        inflows = [
            replace(inflow, runway=runway) if inflow.event in OVERRUNS else inflow
            for inflow in self.inflows
        ]
        return replace(self, runway=runway, inflows=inflows)


def _inflows(accidents: pd.DataFrame, rates: Rates) -> Iterator[Inflow]:
    for runway, event, rows, spreads in rates.located(accidents):
        sizes = rows["size"].to_numpy(object, na_value="unknown")
        mtow, assessed, yearly = (
            rows[name].to_numpy(float) for name in ("mtow_kg", "assessed", "accidents")
        )
        for size in sorted(set(sizes)):
            these = sizes == size
            masses, mass = np.unique(mtow[these], return_inverse=True)
            movements, by_mass = float(assessed[these].sum()), sums_by(mass, yearly[these])
            yield Inflow(runway, event, size, spreads, movements, masses, by_mass)
