"""Puts a map's content on a folium map that needs nothing from outside its own file."""

import re
from base64 import b64encode
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium
import geopandas as gpd
import jinja2
import shapely
from branca.element import Element, Figure, MacroElement
from xstatic.pkg import leaflet

from resagis.geometry.plane import WGS84, reproject
from resagis.notices import Severity, ranked
from resagis.outputs.globe import in_degrees
from resagis.outputs.palette import PAPER
from resagis.outputs.webmap.backdrop_layers import backdrop_layers
from resagis.outputs.webmap.content import LIGHT_FILL, Content, Layer
from resagis.outputs.webmap.lay_words import lay_cautions, lay_critical, with_status
from resagis.outputs.webmap.packing import ground_lattice, pack
from resagis.outputs.webmap.tiles import MAX_ZOOM, base_layers, inert
from resagis.version import __version__

# They are joined into one scope. Each uses only those before it.
_SCRIPTS = (
    *("unpack", "text", "geometry", "painted", "pen", "features", "surface", "tags"),
    *("coordinates", "risk", "answer", "search", "streets", "page"),
)
_TEXTS_IN_SCRIPTS = ("numbers", "page", "answer", "search", "streets", "verdicts")
_MERCATOR_LIMIT = 85.05


def write_map(path: Path, web_map: folium.Map) -> None:
    path.write_bytes(web_map.get_root().render().encode())


class OfflineMap(folium.Map):
    """A folium map like any other, but with Leaflet inside it and no link to a CDN."""

    glyphicons_css = ""

    def __init__(self, content: Content) -> None:
        # Not to_crs, which would set up the projection again.
        first = shapely.get_coordinates(content.view)[:1]
        near = float(reproject(first, content.view.crs, WGS84)[0, 0])
        view = in_degrees(gpd.GeoDataFrame(geometry=content.view), near)
        west, south, east, north = shapely.total_bounds(view).tolist()
        super().__init__(
            location=[(south + north) / 2, near],
            tiles=None,
            font_size="14px",
            zoom_snap=0.25,
        )
        self.options["max_zoom"] = MAX_ZOOM
        self.default_js, self.default_css = [], []

        base_maps, no_base_map = base_layers(content.settings, content.language)
        for base in (no_base_map, *base_maps):
            base.add_to(self)
        layers = [*backdrop_layers(content.backdrop, content.language), *content.layers]
        groups = [folium.FeatureGroup(inert(layer.title), show=layer.shown) for layer in layers]
        for group in reversed(groups):  # the control lists the top layer first
            group.add_to(self)
        self._control = folium.LayerControl(collapsed=False, autoZIndex=False).add_to(self)
        names_in_script = {
            "map": self.get_name(),
            "groups": [group.get_name() for group in groups],
            "base_maps": [base.get_name() for base in base_maps],
            "no_base_map": no_base_map.get_name(),
        }
        values = _values(content, layers, [[south, west], [north, east]], near)
        _Page(values | names_in_script).add_to(self)

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        figure = _figure_of(self)
        figure.header.add_child(_Verbatim(_leaflet()), name="leaflet")
        # The control names every layer, so it must follow those that a user has added since.
        control = self._control.get_name()
        self._children.move_to_end(control)
        figure.script._children.pop(control, None)
        super().render(**kwargs)  # type: ignore[no-untyped-call]


class _Verbatim(Element):
    """Text that reaches the page as it is. A plain Element would run it as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Page(MacroElement):
    """The panel, and the scripts and data that fill the map's empty layer groups."""

    def __init__(self, values: dict[str, Any]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._values = values

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        environment = jinja2.Environment(
            autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
        )
        template = environment.from_string(_asset("page.html.jinja"))
        parts = template.make_module(self._values)
        figure = _figure_of(self)
        for name in ("header", "html", "script"):
            text = str(getattr(parts, name)())
            getattr(figure, name).add_child(_Verbatim(text), name=self.get_name())


def _values(
    content: Content, layers: list[Layer], view: list[list[float]], near: float
) -> dict[str, Any]:
    """Give what page.html.jinja is filled with. `near` is a longitude on the map."""
    say, notices = content.language, ranked(content.notices)
    statuses = {model["name"]: model["status"] for model in content.models}
    statuses |= {m["name"]: m["status"] for m in content.models if m["status"] == "provisional"}
    page = {
        "language": say.code,
        "view": view,
        "credits": content.backdrop.credits,
        "ground": ground_lattice(content.backdrop, near),
    }
    return {
        "content": content,
        "layers": layers,
        "backdrop": [layer for layer in layers if layer not in content.layers],
        "say": say,
        "notices": {
            level.value: [notice for notice in notices if notice.level is level]
            for level in Severity
        },
        "lay_cautions": lay_cautions(notices, say),
        "lay_critical": lay_critical,
        "models": [with_status(name, status, say) for name, status in statuses.items()],
        "provisional": [name for name, status in statuses.items() if status == "provisional"],
        "is_polar": max(abs(latitude) for latitude, _ in view) > _MERCATOR_LIMIT,
        "version": __version__,
        "paper": PAPER,
        "light_fill": LIGHT_FILL,
        "style": _asset("page.css"),
        "scripts": "\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
        "texts": say.unfilled(*_TEXTS_IN_SCRIPTS),
        "page": page | pack(layers, content.risks, near),
    }


def _figure_of(element: Element) -> Figure:
    figure = element.get_root()
    assert isinstance(figure, Figure)
    return figure


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text("utf-8")


def _leaflet() -> str:
    """Give leaflet's style and script, with its images written into them."""
    folder = Path(leaflet.BASE_DIR)

    def image(name: str) -> str:
        return (
            "data:image/png;base64," + b64encode((folder / "images" / name).read_bytes()).decode()
        )

    style, script = ((folder / f"leaflet.{kind}").read_text("utf-8") for kind in ("css", "js"))
    style = re.sub(r"images/([\w-]+\.png)", lambda match: image(match[1]), style)
    marker = {
        "iconUrl": image("marker-icon.png"),
        "iconRetinaUrl": image("marker-icon-2x.png"),
        "shadowUrl": image("marker-shadow.png"),
    }
    return f"""<style>{style}</style>
<script>{script.partition("//# sourceMappingURL")[0]}
L.Marker.mergeOptions({{icon: L.icon({{...L.Icon.Default.prototype.options, ...{marker}}})}});
</script>"""
