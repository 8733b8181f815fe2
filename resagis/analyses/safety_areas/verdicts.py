"""The verdict on one safety area, which claims no more than was assessed, and what stands by it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from resagis.analyses.safety_areas.ends import End
from resagis.inputs.study import SafetyArea, Study, rectangle
from resagis.models.standards import Size
from resagis.traffic.rates import Rates
from resagis.wording import in_words, listing

MEETS = "Meets the target."  # the whole verdict, if nothing qualifies it
WIDTHS = (60.0, 90.0, 120.0, 150.0, 210.0, 300.0)  # at which every area is tried
_CLOSE = 0.05  # metres; what lies this near an outline is on it


@dataclass(frozen=True, eq=False)
class Outcome:
    """One area under one pair of models."""

    area: SafetyArea
    rates: Rates

    @cached_property
    def end(self) -> End:
        return End.of(self.area.runway, self.rates)

    @cached_property
    def p_outside(self) -> float:
        return self.end.p_outside(self.area)

    @property
    def unassessed(self) -> str:
        """Why no target can be said to be met, in words. It is empty if all was assessed."""
        if self.end.left_out:
            return f"the models leave out {listing(f'{in_words(e)}s' for e in self.end.left_out)}"
        lacking = {"takeoff", "landing"}.difference(self.rates.groups["operation"])
        return f"the study has no {in_words(lacking.pop())}s at all" if lacking else ""

    @property
    def is_out_of_scope(self) -> bool:
        """Whether much of the traffic at this end is outside the scope of a model."""
        used = {inflow.runway.name for inflow in self.end.inflows}
        return not used.isdisjoint(self.rates.runways_out_of_scope)

    def meets(self, target: float) -> bool | None:
        """Tell whether it meets a target. Part of the events can miss one, but not meet it."""
        if self.p_outside > target:
            return False
        return None if self.unassessed or not self.end.inflows else True


@dataclass(frozen=True, eq=False)
class Verdict:
    """One area against the target, the standards and the obstacles."""

    own: Outcome
    other: Outcome | None  # under the other bundled models, if they can take this traffic
    target: float
    study: Study

    @property
    def meets_target(self) -> bool | None:
        return self.own.meets(self.target)

    @property
    def holds_under_other(self) -> bool | None:
        """Whether the other models give the same verdict, if they fit the traffic and give one."""
        if self.other is None or self.other.is_out_of_scope:
            return None
        others = self.other.meets(self.target)
        return None if None in (self.meets_target, others) else self.meets_target == others

    @cached_property
    def required_lengths(self) -> dict[float, float]:
        """The length that meets the target at the area's width and at each of WIDTHS, or NaN."""
        area = self.own.area
        widths = sorted({*WIDTHS, area.width}) if self.own.end.inflows else []
        return {width: self.own.end.required_length(area, width, self.target) for width in widths}

    @property
    def required_length(self) -> float:
        return self.required_lengths.get(self.own.area.width, math.nan)

    @cached_property
    def standard_sizes(self) -> dict[str, Size]:
        """The size that each standard asks for here."""
        area, groups = self.own.area, self.own.end.groups
        standards = self.study.standards_beyond(area.runway, area)
        faa = standards.faa_size(*groups[["wingspan_m", "approach_speed_kt"]].max(skipna=False))
        return standards.resa_sizes() | {"FAA": faa}

    def is_as_large_as(self, standard: str) -> bool:
        """Tell whether the area holds the rectangle of one of the `standard_sizes`."""
        return holds(self.own.area, self.standard_sizes[standard])

    @cached_property
    def obstacles(self) -> list[str] | None:
        """The name of each obstacle that stands inside the area, or None if the study has none."""
        area, obstacles = self.own.area, self.study.obstacles
        if not obstacles:
            return None
        inner = shapely.transform(area.outline.buffer(-_CLOSE), area.runway.end_frame.to_ground)
        names: list[str] = obstacles.table["name"][inner.intersects(obstacles.shapes)].tolist()
        return names

    def in_words(self) -> str:
        """Give the verdict, and then all that should keep a reader from relying on it alone."""
        return " ".join([self._on_target(), *self._reservations()])

    def _on_target(self) -> str:
        own, width = self.own, self.own.area.width
        if not own.end.inflows and not own.end.left_out:
            return "No overruns or undershoots to assess."
        if self.meets_target is None:
            return f"No verdict, since {own.unassessed}."
        if self.meets_target:
            return MEETS
        misses = (
            f"Misses the target on what was assessed ({own.unassessed})"
            if own.unassessed
            else "Misses the target"
        )
        if not math.isnan(self.required_length):
            return f"{misses}; {_size_in_words(self.required_length, width)} would meet it."
        lengths = self.required_lengths
        sizes = [(lengths[wide], wide) for wide in lengths if not math.isnan(lengths[wide])]
        smallest = f"; {_size_in_words(*min(sizes, key=np.prod))} would" if sizes else ""
        return f"{misses}, and no length can meet it at a width of {width:,.0f} m{smallest}."

    def _reservations(self) -> Iterator[str]:
        if self.own.area.is_built is False:
            yield "The area is only proposed."
        if not self.is_as_large_as("ICAO minimum"):
            yield self._under_minimum()
        if self.obstacles:
            yield f"Obstacles stand inside the area: {listing(dict.fromkeys(self.obstacles), 3)}."
        if self.own.is_out_of_scope:
            yield "It rests on traffic that is outside the model's scope."
        if self.own.end.inflows and self.own.rates.missing_seasons:
            yield f"The sample lacks {listing(self.own.rates.missing_seasons)}."
        if self.other and self.holds_under_other is False:
            yield self._under_other(self.other)

    def _under_other(self, other: Outcome) -> str:
        model, result = other.rates.frequency, "miss" if self.meets_target else "meet"
        lacks_weather = model.without_weather and self.study.weather is None
        doubt = ", which has no weather record to go by," if lacks_weather else ""
        return f"Under {model.name}{doubt} it would {result} the target."

    def _under_minimum(self) -> str:
        area, (length, width) = self.own.area, self.standard_sizes["ICAO minimum"]
        lacks = {"shorter": length - area.length, "narrower": width - area.width}
        by = [f"{round(metres):,} m {word}" for word, metres in lacks.items() if round(metres) > 0]
        how = f"is {listing(by)} than" if by else "does not hold all of"
        allowance = ", which a State may reduce for a bed" if area.emas else ""
        return f"The area {how} the ICAO minimum of {length:,.0f} by {width:,.0f} m{allowance}."


def holds(area: SafetyArea, size: Size) -> bool:
    """Tell whether an area holds a rectangle of a standard size.

    A size is in ground metres. A drawn outline and a runway's length are in those of the map, so it
    may lack what the projection can take off them.
    """
    runway, (length, width) = area.runway, size
    scale = 1 if area.is_rectangle else 1 - abs(runway.stretch) / runway.length
    if runway.declared.tora or runway.declared.lda:
        length -= abs(runway.stretch)
    needed = rectangle(length * scale, width * scale)
    return length <= 0 or bool(area.outline.buffer(_CLOSE).covers(needed))


def _size_in_words(length: float, width: float) -> str:
    return f"a rectangle {math.ceil(length):,} m long and {width:,.0f} m wide"
