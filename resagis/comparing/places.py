"""Ranks the sites and the named places by how much their risk changes."""

import geopandas as gpd
import numpy as np
import pandas as pd

from resagis.comparing.pairing import SIDES, paired
from resagis.comparing.saved import Saved
from resagis.notices import Log
from resagis.outputs.not_covered import FAINTEST
from resagis.outputs.webmap.risk import FLOOR
from resagis.tables import Columns
from resagis.wording import listing

PLACE_CHANGES = Columns(
    name="of the site or place",
    kind="site, or place for a name among the population or the houses",
    risk_before="per year: a site's highest, or the mean over those who live in a place",
    risk_after="likewise",
    ratio="after over before; NaN if either is missing, or there was no risk to speak of",
    verdict_before="of a site under its study's rule",
    verdict_after="likewise",
    firm_before="whether that verdict is firm",
    firm_after="likewise",
    people="as after, or else as before",
    covered="whether both risks include veer-offs, where those matter",
    status="added, removed or kept",
)
_LAYERS = {"site": "sites", "place": "places"}
_FIGURES = ["risk", "verdict", "firm", "people", "covered", "geometry"]


def place_changes(before: Saved, after: Saved, log: Log) -> gpd.GeoDataFrame:
    """Give a layer of PLACE_CHANGES, from the largest factor down, whether it is a rise or a fall.

    Risks below the least that a map holds count as that least, so they do not lead the list.
    """
    pairs = [
        paired(_figures(before, layer, before), _figures(after, layer, before), _FIGURES).assign(
            kind=kind
        )
        for kind, layer in _LAYERS.items()
    ]
    table = pd.concat(pairs, ignore_index=True)
    old, new = table["risk_before"], table["risk_after"]
    table = table.assign(
        ratio=new / old.where(old > FAINTEST),
        people=table["people_after"].fillna(table["people_before"]),
        covered=table[[f"covered{side}" for side in SIDES]].fillna(True).all(axis=1).astype(bool),
        shape=table["geometry_after"].where(table["status"] != "removed", table["geometry_before"]),
        size=abs(np.log(new.clip(FLOOR) / old.clip(FLOOR))),
    ).sort_values(["size", "risk_after"], ascending=False, ignore_index=True)
    if len(lone := table.loc[table["size"].isna(), "name"]):
        log.caution(
            "places_not_compared",
            f"Only one of the two results has a risk for {listing(lone, 4)}. To compare them, run "
            "both studies with the same sites and population, and with one release.",
        )
    shapes = list(table["shape"])
    return gpd.GeoDataFrame(PLACE_CHANGES.of(table), geometry=shapes, crs=before.plane.crs)


def _figures(saved: Saved, layer: str, reference: Saved) -> pd.DataFrame:
    """Give the `name` and the figures of each feature, in the CRS of the reference."""
    table = pd.DataFrame()
    if layer in saved.layers:
        features = saved.layers[layer].to_crs(reference.plane.crs)
        table = pd.DataFrame(features).rename(columns={"risk_max": "risk"})
    types = {"name": "str", "verdict": "str", "firm": "boolean", "covered": "boolean"}
    return table.reindex(columns=["name", *_FIGURES]).astype(types | {"geometry": object})


def place_tables(places: gpd.GeoDataFrame) -> dict[str, pd.DataFrame]:
    """Give the tables site_changes and place_changes. A named place has no verdict."""
    table = pd.DataFrame(places.drop(columns=["kind", "geometry"]))
    sites, others = table[places["kind"] == "site"], table[places["kind"] == "place"]
    verdicts = others.filter(regex="^(verdict|firm)").columns
    return {"site_changes": sites, "place_changes": others.drop(columns=verdicts)}
