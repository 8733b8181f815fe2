"""Shows how far the contours could move."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

import geopandas as gpd
import pandas as pd

from resagis.analyses.individual_risk import IndividualRisk
from resagis.analyses.uncertainty import Range, Uncertainty
from resagis.language import ENGLISH, Language
from resagis.outputs import palette, styles
from resagis.outputs.products import PackageLayer, Product, RasterFile, attributes
from resagis.outputs.sections.base import Section
from resagis.outputs.styles import LayerStyle, StyleRule
from resagis.outputs.webmap.content import FeatureLayer, Height, Layer, RiskReading
from resagis.outputs.webmap.risk import contour_caveats, contour_layer, risk_range
from resagis.wording import as_power, each

_DASHES = ("solid", "dash", "dot", "dash dot", "dash dot dot")
_BANDS = ("models", "rates", "estimates")  # each has an inner and an outer case


def range_meaning(span: Range, say: Language) -> str:
    """Say what was varied to find a range."""
    causes = say.listing(say(f"range.{cause}") for cause in span.causes)
    return say("range.meaning", causes=causes)


class UncertaintySection(Section[Uncertainty]):
    name = "uncertainty"
    title = "Uncertainty"
    result_type = Uncertainty

    def products(self) -> Iterator[Product]:
        yield PackageLayer("uncertainty", self.result.contours, _style(self.result.contours))
        if upper := self.result.upper_risk:
            meaning = "Upper limit of the individual risk (NLR 8.3)"
            classes = styles.risk_classes()
            yield RasterFile("individual_risk_upper", upper, meaning, "per year", classes)

    def summary(self) -> dict[str, Any]:
        return {"contours": self.result.contours}

    def map_layers(self) -> Iterator[Layer]:
        cases = {
            case: rows.sort_values("level") for case, rows in self.result.contours.groupby("case")
        }
        for name in _BANDS:
            if f"{name}_outer" in cases:
                yield _band(name, cases[f"{name}_inner"], cases[f"{name}_outer"], self.say)
        if "upper_limit" in cases:
            yield _upper_limit(cases["upper_limit"], self.say)

    def map_reading(self, risk: RiskReading | None) -> RiskReading | None:
        if not (risk and (span := self.result.range)):
            return risk
        meaning = range_meaning(span, self.say)
        return replace(risk, range=risk_range(span.low, span.high, meaning, self.say))

    @property
    def land_by_case(self) -> pd.DataFrame:
        """A row for each level, and a column for each case beside the `estimate`."""
        usual = self.found.results[IndividualRisk].contours.assign(case="estimate")
        table = pd.concat([attributes(usual), attributes(self.result.contours)])
        table["land"] = list(map(ENGLISH.land, table["area_m2"], table["closed"]))
        table = table.pivot(index="level", columns="case", values="land")
        return table.sort_index(ascending=False).reset_index()


def _style(contours: gpd.GeoDataFrame) -> LayerStyle:
    rules = [
        StyleRule(
            f"{as_power(level)}, {case.replace('_', ' ')}",
            f"{styles.is_level(level)} and \"case\" = '{case}'",
            palette.risk_colour(level),
            fill="no",
            dash=dash,
        )
        for case, dash in zip(contours["case"].unique(), cycle(_DASHES))
        for level in styles.levels_of(contours)
    ]
    return LayerStyle(rules)


def _upper_limit(contours: gpd.GeoDataFrame, say: Language) -> FeatureLayer:
    filled = contour_layer(contours, say)
    lines = [replace(symbol, fill=None, width=2, dash=(8, 4)) for symbol in filled.symbols]
    return replace(
        filled,
        title=say("uncertainty.upper_limit"),
        symbols=lines,
        names=[say("uncertainty.upper_limit_name", odds=say.odds(x)) for x in contours["level"]],
        legend=lines[::-1],
        shown=False,
        light_fill=False,
        caption=say("uncertainty.upper_limit_caption"),
    )


def _band(
    name: str, inner: gpd.GeoDataFrame, outer: gpd.GeoDataFrame, say: Language
) -> FeatureLayer:
    """Give the ground between the inner and the outer case of each contour."""
    title, filled = say(f"uncertainty.{name}"), contour_layer(outer, say)
    symbols = [replace(one, fill_opacity=0.6, dash=(3, 3)) for one in filled.symbols]
    return FeatureLayer(
        title,
        outer.difference(inner, align=False),
        symbols,
        [say("uncertainty.name", odds=say.odds(x), layer=title) for x in outer["level"]],
        {
            say("uncertainty.least_land"): each(say.land, inner["area_m2"]),
            say("uncertainty.most_land"): each(say.land, outer["area_m2"]),
            say("risk.note"): contour_caveats(outer, say),
        },
        legend=symbols[::-1],
        height=Height.FIELDS,
        shown=False,
        light_fill=True,
        caption=say(f"uncertainty.{name}_caption"),
    )
