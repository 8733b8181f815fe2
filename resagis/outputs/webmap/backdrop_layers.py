"""The backdrop as layers of the web map."""

from collections.abc import Iterator
from dataclasses import replace

import geopandas as gpd
import numpy as np

from resagis.language import Language
from resagis.outputs.backdrop import LOOKS, SETTLEMENTS, Backdrop
from resagis.outputs.webmap.content import FeatureLayer, Symbol

_LAYERS = {
    "surroundings": ("area", "water", "building", "address", "street", "railway"),
    "homes": ("home",),
    "place_names": SETTLEMENTS,
}
# The zoom from which names are written. At 15 a pixel is about 3 m, and at 18 about 0.4 m.
_NAMED_FROM = {"area": 16, "water": 14, "street": 15, "railway": 17}
_ADDRESSES_FROM = 18


def backdrop_layers(backdrop: Backdrop, say: Language) -> Iterator[FeatureLayer]:
    """Yield a layer for the user's context, one for the homes and one for the place names."""
    for key, kinds in _LAYERS.items():
        if (features := backdrop.of_kind(*kinds)).empty:
            continue
        symbols = {kind: _symbol(kind, features, say) for kind in features["kind"].unique()}
        names, are_places = list(features["name"]), key == "place_names"
        yield FeatureLayer(
            say(f"backdrop.{key}"),
            features.geometry,
            [symbols[kind] for kind in features["kind"]],
            names,
            {},
            legend=[] if are_places else list(symbols.values())[::-1],
            read_when="never",
            comes_last=True,
            is_backdrop=True,
            tags=names,
            searched=True,
            other_names=list(features["other_names"]),
            near_towns=[] if are_places else _near_towns(features, backdrop),
        )


def _symbol(kind: str, features: gpd.GeoDataFrame, say: Language) -> Symbol:
    look, shapes = LOOKS[kind], features.geometry[features["kind"] == kind]
    symbol = Symbol(
        say(f"backdrop.{kind}"),
        look.stroke,
        look.fill if shapes.area.any() else None,
        width=look.width,
        dash=(6, 3) if kind == "railway" else (),
        radius=1.5,
        is_dot=not shapes.length.any(),
        tag_look="minor",
        tag_from_zoom=_NAMED_FROM.get(kind, _ADDRESSES_FROM),
    )
    if kind == "address":  # further out, they would bury the streets
        return replace(symbol, from_zoom=_ADDRESSES_FROM - 1)
    if kind == "place":
        return replace(symbol, tag_look="place", tag_from_zoom=11, radius=0)
    if kind in SETTLEMENTS:
        return replace(symbol, tag_look="city" if kind == "city" else "town", tag_from_zoom=0)
    return symbol


def _near_towns(features: gpd.GeoDataFrame, backdrop: Backdrop) -> list[str]:
    """Give the towns that people may add to the name of each feature. One without a name has none.

    The nearest is often a district, so the nearest city follows it.
    """
    near, named = np.full(len(features), "", object), np.flatnonzero(features["name"] != "")
    for towns in (backdrop.of_kind("town", "city"), backdrop.of_kind("city")):
        if len(towns) and len(named):
            which, town = towns.sindex.nearest(features.geometry.iloc[named], return_all=False)
            near[named[which]] += towns["name"].to_numpy(object)[town] + "|"
    return list(near)
