"""A land-use rule on the web map: its bands, and what it says of a home in each."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd

from resagis.analyses.sites.rule import LandUseRule
from resagis.analyses.sites.verdicts import Rulings, verdicts
from resagis.language import Language
from resagis.outputs import palette
from resagis.outputs.webmap.content import (
    FeatureLayer,
    Height,
    RuleBand,
    RuleReading,
    Ruling,
    Symbol,
)
from resagis.outputs.webmap.lay_words import with_status

_HOMES = pd.DataFrame({"use": "dwelling", "status": ["new", "existing"]})


def band_layer(bands: gpd.GeoDataFrame, say: Language) -> FeatureLayer:
    """Give the outlines of a layer of BANDS, from the outermost."""
    bands, symbol = bands[::-1], Symbol(say("rule.legend"), palette.RUNWAY, dash=(5, 4))
    return FeatureLayer(
        say("rule.title"),
        bands.geometry,
        [symbol] * len(bands),
        list(bands["band"]),
        {},
        legend=[symbol],
        height=Height.ZONES,
        read_when="never",
    )


def _clause(text: str, say: Language) -> str:
    """Give a clause with its levels as the legend has them: 1e-6 is 10⁻⁶."""
    return re.sub(
        r"\b\d(\.\d+)?e-\d+\b", lambda level: say.power(float(level[0])), say.quoted(text)
    )


def rule_reading(rule: LandUseRule, outlines: FeatureLayer, say: Language) -> RuleReading:
    """Give the verdicts on a new and an existing home, just as a site there would get them."""
    rulings = Rulings.of(rule, _HOMES)

    def in_band(band: int, is_covered: bool) -> list[Ruling]:
        table = verdicts(rulings, np.full(len(_HOMES), band), np.full(len(_HOMES), is_covered), [])
        return [
            Ruling(say(f"rule.{status}_home"), say(f"verdicts.{verdict}"), _clause(reason, say))
            for status, verdict, reason in zip(
                _HOMES["status"], table["verdict"], table["reason"], strict=True
            )
        ]

    leasts = [*(band.least_risk for band in rule.band), 0.0]  # the last is outside them all
    bands = [RuleBand(least, in_band(n, True), in_band(n, False)) for n, least in enumerate(leasts)]
    title = say("rule.heading", rule=with_status(rule.name, rule.status, say))
    return RuleReading(title, outlines, bands[::-1], say("sites.screening"))
