"""Shows the individual risk and its contours."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from resagis.analyses.airfield import Airfield
from resagis.analyses.helipads import Helipads
from resagis.analyses.individual_risk import IndividualRisk
from resagis.analyses.obstacles import ObstacleRisk
from resagis.analyses.people import People
from resagis.analyses.uncertainty import Range, Uncertainty
from resagis.language import ENGLISH
from resagis.notices import texts
from resagis.outputs import not_covered, palette, styles
from resagis.outputs.backdrop import Backdrop
from resagis.outputs.drawing.canvas import Drawing
from resagis.outputs.drawing.map_sheet import MapSheet
from resagis.outputs.globe import geojson_text, on_the_globe, write_kml
from resagis.outputs.products import OtherFiles, PackageLayer, Product, RasterFile, attributes
from resagis.outputs.sections.airfield import draw_runways
from resagis.outputs.sections.base import Section
from resagis.outputs.sections.helipads import draw_helipads
from resagis.outputs.sections.uncertainty import range_meaning
from resagis.outputs.styles import LayerStyle, StyleRule
from resagis.outputs.webmap.content import Layer, RiskReading
from resagis.outputs.webmap.risk import headline_level, risk_reading
from resagis.wording import TextTable, as_power, each, level_name, listing, rough_count, square_km

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEARBY = 6000.0  # metres from the runways; further out, a contour is a thin tail
_CLOSE = 2500.0  # metres from the runways; the close-up shows no more


class IndividualRiskSection(Section[IndividualRisk]):
    name = "individual_risk"
    title = "Individual risk"
    result_type = IndividualRisk
    qualified_by = ("only_in_sectors", "occupant_data_gap")
    totals: ClassVar = {"risk_volume_m2": "Risk volume, m2 per year"}

    @cached_property
    def table(self) -> pd.DataFrame:
        """The contours, with their `land` in words, and any counts of houses and people."""
        table, people = attributes(self.result.contours), self.found.results.get(People)
        table["land"] = list(map(ENGLISH.land, table["area_m2"], table["closed"]))
        return table.merge(people.counts, "left", "level") if people else table

    @cached_property
    def range(self) -> Range | None:
        """The range that stands beside the areas, if [uncertainty] gives one."""
        uncertainty = self.found.results.get(Uncertainty)
        return uncertainty.range if uncertainty else None

    @property
    def range_meaning(self) -> str:
        """A sentence on what the range spans, or on there being none."""
        return range_meaning(self.range, ENGLISH) if self.range else ENGLISH("range.none")

    def ranges(self, what: str) -> list[str]:
        """Word for each level the range of its "land", "houses" or "people". None gives blanks."""
        if not self.range:
            return [""] * len(self.table)
        inner, outer = self.range.inner, self.range.outer
        if what == "land":
            ends = zip(inner["area_m2"], outer["area_m2"], outer["closed"], strict=True)
            return [
                f"{ENGLISH.land(low)} to {ENGLISH.land(high)}{'' if closed else ' or more'}"
                for low, high, closed in ends
            ]
        counts = self.found.results[People].count_range
        assert counts is not None  # there is one wherever the land has one
        fewest, most = counts
        # Only those on the study's own grid are counted.
        is_whole = outer["closed"] & (outer.is_empty | outer.within(self._grid_outline))
        return [
            f"{rough_count(low)} to {rough_count(high)}{'' if whole else ' or more'}"
            for low, high, whole in zip(fewest[what], most[what], is_whole, strict=True)
        ]

    @property
    def counted(self) -> list[str]:
        """Those of "houses" and "people" that the study has data on."""
        return [what for what in ("houses", "people") if self.table.filter([what]).count().any()]

    def products(self) -> Iterator[Product]:
        risk, crashes = self.result.risk, self.result.crash_probability
        meaning = "Individual risk, as the mean over the cell"
        yield RasterFile("individual_risk", risk, meaning, "per year", styles.risk_classes())
        meaning = "Probability of a crash in the cell"
        classes = styles.top_classes(crashes.cells, "per year", palette.CRASHES)
        yield RasterFile("crash_probability", crashes, meaning, "per year", classes)
        yield PackageLayer("contours", self.result.contours, contour_style(self.result.contours))
        yield PackageLayer("not_covered", self.result.not_covered, not_covered.STYLE)
        yield OtherFiles(self._write_in_degrees)

    def _write_in_degrees(self, folder: Path) -> None:
        contours = on_the_globe(self.result.contours, self.study.lonlat[0])
        (folder / "contours.geojson").write_text(geojson_text(contours), "utf-8")
        write_kml(folder / "contours.kml", contours, self.study.name, texts(self.found.notices))

    def summary(self) -> dict[str, Any]:
        result, grid = self.result, self.result.risk.grid
        return {
            "contours": result.contours,
            "not_covered": list(result.not_covered["runway"]),
            "risk_volume_m2": result.risk_volume_m2,
            "theoretical_risk_volume_m2": result.theoretical_risk_volume_m2,
            "total_risk_weight_t": result.total_risk_weight_t,
            "accidents_per_year": result.accidents_per_year,
            "cell_m": grid.cell,
            "bounds": [bound / self.study.plane.unit for bound in grid.bounds],
        }

    @classmethod
    def batch_figures(cls, summary: Mapping[str, Any]) -> dict[str, Any]:
        areas = {f"area_{level_name(c['level'])}_m2": c["area_m2"] for c in summary["contours"]}
        return areas | super().batch_figures(summary)

    def headlines(self) -> Iterator[str | TextTable]:
        table = self.table
        columns = {
            "Level": each(level_name, table["level"]),
            "Per year": each(ENGLISH.odds, table["level"]),
            "Area (km2)": list(map(_km2, table["area_m2"], table["closed"])),
        }
        if self.range:
            inner = map(_km2, self.range.inner["area_m2"], self.range.inner["closed"])
            outer = map(_km2, self.range.outer["area_m2"], self.range.outer["closed"])
            columns["Range (km2)"] = list(map("{} to {}".format, inner, outer))
        for what in self.counted:
            columns[what.capitalize()] = each(rough_count, table[what], "-")
        yield TextTable(
            self.title, list(columns), list(zip(*columns.values(), strict=True)), left=2
        )
        if self.range:
            yield self.range_meaning
        if len(runways := self.result.not_covered["runway"]):
            yield f"The ground beside runway {listing(runways)} is not covered: it lacks veer-offs."
        volume, theory = self.result.risk_volume_m2, self.result.theoretical_risk_volume_m2
        yield (
            f"Risk volume {volume:.4g} m2 on the grid, {volume / theory:.1%} of the theoretical "
            f"{theory:.4g} m2."
        )

    def map_meaning(self) -> Iterator[str]:
        yield self.say("risk.meaning")
        yield self.say("risk.comparison")

    @cached_property
    def _reading(self) -> RiskReading:
        result, say = self.result, self.say
        hatched = not_covered.web_layer(result.not_covered, say)
        reading = risk_reading(result.risk, result.contours, hatched, say)
        surface = replace(reading.surface, shown=not result.contours["area_m2"].any())
        if self.study.helicopters:
            below_floor = f"{surface.below_floor}. {say('helipads.meaning')}"
            surface = replace(surface, below_floor=below_floor)
        return replace(reading, surface=surface, no_range=say("range.none"))

    def map_reading(self, risk: RiskReading | None) -> RiskReading:
        return self._reading

    def map_layers(self) -> Iterator[Layer]:
        if hatched := self._reading.surface.not_covered:
            yield hatched
        yield self._reading.surface
        yield self._reading.contours

    def map_tables(self) -> Iterator[TextTable]:
        table, say = self.table, self.say
        columns = {
            say("risk.per_year"): each(say.odds, table["level"]),
            say("risk.land"): list(map(say.land, table["area_m2"], table["closed"])),
            **{say(f"risk.{what}"): each(say.rough_count, table[what]) for what in self.counted},
        }
        rows = list(zip(*columns.values(), strict=True))
        yield TextTable(say("risk.table"), list(columns), rows)

    def map_focus(self) -> Iterator[gpd.GeoSeries]:
        if not self.found.results.get(ObstacleRisk):  # the wider view would hide those
            contours = self.result.contours
            inner = contours[contours["level"] >= headline_level(contours)]
            yield inner.clip(self._airfield.buffer(_NEARBY / self.study.plane.unit)).geometry

    @property
    def _airfield(self) -> gpd.GeoSeries:
        """The runways and the pads."""
        runways, helipads = self.found.results[Airfield].runways, self.found.results.get(Helipads)
        pads = helipads.pads.geometry if helipads else []
        return gpd.GeoSeries([*runways.geometry, *pads], crs=self.study.plane.crs)

    @property
    def _grid_outline(self) -> shapely.Polygon:
        """The ground that the grid covers, in the units of the CRS."""
        return shapely.box(*np.divide(self.result.risk.grid.bounds, self.study.plane.unit))

    def drawings(self, backdrop: Backdrop) -> Iterator[Drawing]:
        contours = self.result.contours
        whole = MapSheet(backdrop, [*self._airfield, *contours.geometry], is_main=True)
        yield Drawing("map", self.title, self._map(whole, named=False), [self.name])
        # Contours that span under half of the whole map are hard to read on it.
        west, south, east, north = contours.bounds.to_numpy().T
        spans = np.fmax(east - west, north - south)
        inner = contours[spans < np.fmax.reduce(spans) / 2]
        inner = inner.clip(self._airfield.buffer(_CLOSE / self.study.plane.unit))
        close_up = self._map(MapSheet(backdrop, [*self._airfield, *inner.geometry]), named=True)
        title = f"{self.title} near the {'runways' if self.study.runways else 'pads'}"
        yield Drawing("map_close_up", title, close_up, [self.name])

    def _map(self, sheet: MapSheet, named: bool) -> "Figure":
        study, contours, airfield = self.study, self.result.contours, self.found.results[Airfield]
        not_covered.draw(sheet, self.result.not_covered)
        flown = airfield.routes[airfield.routes["movements"] > 0]
        sheet.draw(flown.geometry, "Route", palette.PALE_ROUTE, width=0.6, dashes=(0, (5, 3)))
        draw_contours(sheet, contours)
        if not contours["closed"].all():
            edge = self._grid_outline.exterior
            sheet.draw([edge], "Edge of the grid: nothing known beyond", palette.RUNWAY, dashes=":")
        if study.runways:
            draw_runways(sheet, airfield.runways, named)
        if helipads := self.found.results.get(Helipads):
            draw_helipads(sheet, helipads, named)
        return sheet.finished()


def draw_contours(sheet: MapSheet, contours: gpd.GeoDataFrame) -> None:
    """Draw each level lightly on a map of the report, on the ground where it is the highest."""
    rows = contours.sort_values("level").to_dict("records")
    for row, higher in zip(rows, [*(row["geometry"] for row in rows[1:]), None], strict=True):
        level, more = row["level"], row["traffic_factor"] - 1
        key = f"{ENGLISH.odds(level)} a year ({as_power(level)}) or more"
        key += f", with {more * 100:.3g} % more traffic" if more else ""
        band = row["geometry"].difference(higher) if higher else row["geometry"]
        sheet.draw([band], key, palette.risk_colour(level), fill=0.55, width=0.5)


def _km2(area_m2: float, closed: bool) -> str:
    return square_km(area_m2) + ("" if closed else " (cut)")


def contour_style(contours: gpd.GeoDataFrame) -> LayerStyle:
    """Give the QGIS style of a layer of contours."""
    rules = [
        StyleRule(
            f"{as_power(x)} ({ENGLISH.yearly(x)})", styles.is_level(x), palette.risk_colour(x)
        )
        for x in styles.levels_of(contours)
    ]
    return LayerStyle(rules, opacity=0.7)
