"""The map of one run."""

import folium
import geopandas as gpd
import pandas as pd

from resagis.analyses.findings import Findings
from resagis.outputs.backdrop import backdrop_of
from resagis.outputs.sections import sections_of
from resagis.outputs.summary import provenance_of
from resagis.outputs.webmap.content import Content, RiskReading
from resagis.outputs.webmap.page import OfflineMap


def results_map(found: Findings) -> folium.Map:
    """Give the map of a run."""
    return OfflineMap(results_content(found))


def results_content(found: Findings) -> Content:
    """Put together the layers, tables and explanations of every section."""
    study, sections = found.study, sections_of(found)
    layers = [layer for section in sections for layer in section.map_layers()]
    focus = [shapes for section in sections for shapes in section.map_focus()]
    risk: RiskReading | None = None
    for section in sections:
        risk = section.map_reading(risk)
    return Content(
        title=study.name,
        subtitle=study.language("page.subtitle"),
        meaning=[text for section in sections for text in section.map_meaning() if text],
        layers=sorted(layers, key=lambda layer: layer.height),
        backdrop=backdrop_of(found),
        view=gpd.GeoSeries(pd.concat(focus)),
        models=provenance_of(study)["models"],
        notices=found.notices,
        settings=study.settings.map,
        language=study.language,
        tables=[table for section in sections for table in section.map_tables()],
        risks=[risk] if risk else [],
    )
