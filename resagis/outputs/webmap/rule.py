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
from resagis.wording import level_name

_LAY_VERDICTS = {"withdraw": "rule.withdraw", "not_covered": "rule.not_covered"}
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


def clause_in_words(text: str, rule: LandUseRule, say: Language) -> str:
    """Give a clause with the rule's levels as the legend has them: 1e-6 is 10⁻⁶."""
    text = say.quoted(text)
    for level in filter(None, (band.level for band in rule.band)):
        text = re.sub(rf"(?<![\w.]){re.escape(level_name(level))}\b", say.power(level), text)
    return text


def rule_reading(rule: LandUseRule, outlines: FeatureLayer, say: Language) -> RuleReading:
    """Give the verdicts on a new and an existing home, just as a site there would get them."""
    if not any(band.level for band in rule.band) and outlines.shapes.is_empty.all():
        rule = rule.model_copy(update={"outside": say("cautions.no_zones")})
    rulings = Rulings.of(rule, _HOMES)

    def in_band(number: int, is_covered: bool) -> list[Ruling]:
        band, covered = np.full(len(_HOMES), number), np.full(len(_HOMES), is_covered)
        table = verdicts(rulings, band, covered, rivals=[]).join(_HOMES)
        margin = rule.band[number].traffic if number < len(rule.band) else 0
        drawn = f" {say('rule.margin', share=say.roughly(margin * 100) + '%')}" if margin else ""
        return [
            Ruling(
                say(f"rule.{row['status']}_home"),
                say(_LAY_VERDICTS.get(row["verdict"], f"verdicts.{row['verdict']}")),
                clause_in_words(row["reason"], rule, say) + drawn,
            )
            for row in table.to_dict("records")
        ]

    # A rule counts its bands from the innermost, with "outside" last. The page counts inwards.
    leasts = [*(band.least_risk for band in rule.band), 0.0]
    bands = [RuleBand(least, in_band(n, True), in_band(n, False)) for n, least in enumerate(leasts)]
    title = say("rule.heading", rule=with_status(rule.name, rule.status, say))
    return RuleReading(title, outlines, bands[::-1], say("sites.screening"))
