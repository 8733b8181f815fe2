"""The study file: every section and key, with its default."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from resagis.geometry.runway import designator
from resagis.inputs.basemaps import Basemap, is_url
from resagis.models.performance import DECELERATION
from resagis.reading.source import CellText, CrsName, Layers, PathName, Source, ZoneName
from resagis.schema import (
    Format,
    Length,
    NonNegative,
    Number,
    Positive,
    Probability,
    Schema,
    one_or_more,
)
from resagis.wording import long_date

BED_LENGTHS = (5, 1000)  # the least and the most, in metres

Extent = Annotated[Length, Field(gt=0, le=100_000)]
Gap = Annotated[Length, Field(ge=0, le=100_000)]
Cell = Annotated[Length, Field(ge=0.5, le=2000)]
ContextKind = Literal["area", "water", "building", "street", "railway", "address", "place"]
RunwayName = Annotated[
    str,
    BeforeValidator(lambda name: str(name) if isinstance(name, int) else name),
    AfterValidator(designator),
]


class AirportSettings(Schema):
    elevation: Annotated[Length, Field(ge=-500, le=6000)] | None = None
    hub: bool | None = None
    timezone: ZoneName | None = None
    significant_terrain: bool | None = None


class InputSettings(Schema):
    runways: Source | None = None
    routes: Layers | None = None
    traffic: Source | None = None
    traffic_years: Positive | None = None
    helipads: Source | None = None
    helicopters: Source | None = None
    aircraft: Source | None = None
    weather: Source | None = None
    obstacles: Layers | None = None
    terrain: Layers | None = None
    population: Layers | None = None
    houses: Layers | None = None
    sites: Layers | None = None


class WeatherSettings(Schema):
    max_gap_minutes: Positive = 90
    max_tailwind_kt: NonNegative = 5


class TrafficMargin(Schema):
    """The contour of `level` is drawn with this share more traffic."""

    level: Probability
    traffic: Annotated[Number, Field(gt=0, le=10)] = 0.2


class IndividualRiskSettings(Schema):
    frequency: PathName = "nlr-2000"
    location: PathName = "nlr-2000-provisional"
    veer_offs: PathName | None = None  # a location model, for those events alone
    consequence: PathName = "nlr-2000"
    helicopter: PathName | None = None  # with helicopters, the bundled model by default
    terrain: Literal["open", "built-up", "forest-water"] | None = None
    levels: Annotated[
        list[Annotated[Number, Field(ge=1e-10, lt=1)]],
        one_or_more,
        Field(min_length=1, max_length=12),
        AfterValidator(lambda levels: sorted(set(levels), reverse=True)),
    ] = [1e-5, 1e-6, 1e-7]
    margin: Annotated[list[TrafficMargin], one_or_more] = []
    cell: Cell = 25.0
    bounds: tuple[Number, Number, Number, Number] | None = None
    turn_radius: Annotated[Length, Field(ge=1, le=100_000)] = 2000.0

    @property
    def traffic_factors(self) -> dict[float, float]:
        """Each level, from the highest, and the factor on traffic that it is drawn with."""
        margins = {margin.level: 1 + margin.traffic for margin in self.margin}
        return {level: margins.get(level, 1.0) for level in self.levels}

    @property
    def lowest_risk(self) -> float:
        """The least value of the raster that lies on a contour."""
        return min(level / factor for level, factor in self.traffic_factors.items())

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.bounds and not (
            self.bounds[0] < self.bounds[2] and self.bounds[1] < self.bounds[3]
        ):
            raise ValueError("bounds should be [west, south, east, north]")
        if any(margin.level not in self.levels for margin in self.margin):
            raise ValueError("the level of a margin should be one of the levels")
        drawn = [level / factor for level, factor in self.traffic_factors.items()]
        if drawn != sorted(drawn, reverse=True):
            raise ValueError("the margin is so large that its contour would pass the next level's")
        return self


class UncertaintySettings(Schema):
    upper_limit: bool = True
    rates: bool = True
    estimates: bool = True
    models: Annotated[list[PathName], one_or_more, Field(max_length=8)] | None = None  # of location


class BedSettings(Schema):
    """An EMAS bed. By default it lies at the far end of its area, across the whole width."""

    length: Annotated[Length, Field(ge=BED_LENGTHS[0], le=BED_LENGTHS[1])]
    setback: Gap | None = None
    width: Extent | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_length(cls, value: object) -> object:
        return value if isinstance(value, dict) else {"length": value}


class AreaSettings(Schema):
    name: str | None = None
    beyond: RunwayName
    length: Gap | None = None
    width: Extent | None = None
    polygon: Layers | None = None
    emas: BedSettings | None = None
    code: Literal[1, 2, 3, 4] | None = None
    built: bool | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        given = [self.length is not None, self.width is not None, self.polygon is not None]
        if given not in ([True, True, False], [False, False, True]):
            raise ValueError("needs length and width, or else a polygon")
        return self


class SafetyAreaSettings(Schema):
    frequency: PathName = "easa-2014"
    location: PathName = "easa-2014"
    target: Probability = 1e-7
    strip_width: Extent | None = None
    area: list[AreaSettings] = []


class ZoneSettings(Schema):
    location: PathName = "acrp-50"
    containment: Annotated[list[Probability], one_or_more, Field(min_length=1)] = [0.95]
    aircraft: Annotated[list[CellText], one_or_more] | None = None


class ObstacleSettings(Schema):
    frequency: PathName = "acrp-50"
    location: PathName = "acrp-50"
    deceleration: Annotated[Number, Field(ge=0.1, le=20)] = DECELERATION
    veer_off_angle: Annotated[Number, Field(ge=5, le=90)] = 30.0
    categories: dict[str, Literal[1, 2, 3, 4]] = {}


class EnergySettings(Schema):
    frequency: PathName = "acrp-3"
    location: PathName = "trucco-2015"
    cell: Cell = 10.0


class Criterion(Schema):
    """The line F = f / N ** slope."""

    f: Probability
    slope: Positive = 2.0


class Limit(Schema):
    """At most this many houses, or this summed weighted risk, inside a level or in all."""

    level: Probability | None = None
    houses: NonNegative | None = None
    ggr: Positive | None = None

    @model_validator(mode="after")
    def _limits_one_thing(self) -> Self:
        if (self.houses is None) == (self.ggr is None) or (self.ggr is None and self.level is None):
            raise ValueError("needs either houses with a level, or ggr")
        return self


class PeopleSettings(Schema):
    boundary: Layers | None = None
    criterion: Criterion | None = None
    growth: Annotated[list[Positive], one_or_more] = []
    limit: Annotated[list[Limit], one_or_more] = []


class SiteSettings(Schema):
    rule: PathName | None = None


class ContextSource(Source):
    """A layer that lies under the results on the maps. Without a `kind`, that is guessed."""

    kind: ContextKind | None = None
    attribution: str = ""


class MapSettings(Schema):
    """The first base map is on when the page opens. `attribution` credits the tile URLs."""

    basemaps: Annotated[list[Basemap], one_or_more, Field(max_length=12)] = []
    attribution: str = ""
    context: Annotated[list[ContextSource], one_or_more] | None = None
    language: PathName | None = None  # a bundled one, or a message file

    @model_validator(mode="after")
    def _credits_its_tiles(self) -> Self:
        if any(map(is_url, self.basemaps)) and not self.attribution.strip():
            raise ValueError("a tile URL needs `attribution`: whose map it is")
        return self


def _as_printed(value: object) -> object:
    """Write a TOML date as 5 March 2026, which no reader can take for the third of May."""
    if isinstance(value, float):
        raise ValueError('should be in "quotes", since a number loses its last zeros')
    return long_date(value) if isinstance(value, date) else value


Printed = Annotated[CellText, BeforeValidator(_as_printed)]


class ReportSettings(Schema):
    """The title block of the report."""

    author: Printed | None = None
    client: Printed | None = None
    reference: Printed | None = None
    date: Printed | None = None
    traffic_year: Printed | None = None


class Settings(Schema):
    format: Format = 1
    name: str = ""
    caveat: str | None = None
    crs: CrsName | None = None
    airport: AirportSettings = Field(default_factory=AirportSettings)
    inputs: InputSettings
    weather: WeatherSettings = Field(default_factory=WeatherSettings)
    individual_risk: IndividualRiskSettings | None = None
    uncertainty: UncertaintySettings | None = None
    safety_areas: SafetyAreaSettings | None = None
    zones: ZoneSettings | None = None
    obstacles: ObstacleSettings | None = None
    energy: EnergySettings | None = None
    people: PeopleSettings | None = None
    sites: SiteSettings | None = None
    map: MapSettings = Field(default_factory=MapSettings)
    report: ReportSettings | None = None
