"""Base maps. They are the only part of the page that uses the network."""

import re
from urllib.parse import urlsplit

import folium

from resagis.inputs.basemaps import NONE, is_url, provider
from resagis.inputs.settings import MapSettings
from resagis.language import Language

MAX_ZOOM = 20
_OFFERED = [NONE, "OpenStreetMap", "OpenTopoMap"]  # neither needs an account


def inert(text: str) -> str:
    """Give HTML that shows `text`. folium runs its output through Jinja again, hence the braces."""
    return re.sub(r"""[&<>"'{}$`\\]""", lambda match: f"&#{ord(match[0])};", text)


def base_layers(
    settings: MapSettings, say: Language
) -> tuple[list[folium.TileLayer], folium.FeatureGroup]:
    """Give the base maps, and the empty layer that stands for none. The first listed is on."""
    listed = list(dict.fromkeys(settings.basemaps or _OFFERED))
    layers: list[folium.TileLayer] = []
    for basemap in listed:
        shown = basemap == listed[0]
        if is_url(basemap):
            name = inert(str(urlsplit(basemap).hostname).removeprefix("{s}."))
            if any(layer.layer_name == name for layer in layers):
                name += f" ({len(layers) + 1})"
            credit = inert(settings.attribution)
            layers.append(
                folium.TileLayer(basemap, name=name, attr=credit, show=shown, max_zoom=MAX_ZOOM)
            )
        elif basemap != NONE:
            tiles = provider(basemap)
            layers.append(
                folium.TileLayer(
                    tiles,
                    name=tiles.name.removesuffix(".Mapnik").replace(".", " "),
                    show=shown,
                    max_zoom=MAX_ZOOM,
                    max_native_zoom=tiles.get("max_zoom", 18),
                )
            )
    none = folium.FeatureGroup(inert(say("streets.none")), overlay=False, show=listed[0] == NONE)
    return layers, none
