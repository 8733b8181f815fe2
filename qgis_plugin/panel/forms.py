"""Dresses a layer of the study's inputs: its symbols, its labels and the drop-downs of its form."""

from __future__ import annotations

from qgis.core import QgsEditorWidgetSetup, QgsVectorLayer

from ..symbols import set_symbols
from ..templates import SITE_POINTS, TEMPLATES, offer, set_form
from .study import Study

_TEMPLATES = TEMPLATES | {"sites": SITE_POINTS, "obstacles": TEMPLATES["obstacle_points"]}
_OF_THIS_RUNWAY = "runway = current_value('runway') and operation = current_value('operation')"


def dress(layer: QgsVectorLayer, name: str) -> None:
    """Dress a layer of the input that has this name. That is done once, as it is loaded."""
    set_symbols(layer, name)
    set_form(layer, _TEMPLATES[name])
    offer(layer, "placeholder", {"yes": "yes: an invented figure"})


def link_forms(study: Study, layers: dict[str, list[QgsVectorLayer]]) -> None:
    """Set the drop-downs that depend on the rest of the study. `layers` are by their input."""
    for layer in layers.get("sites", []):
        offer(layer, "use", {word: word for word in sorted(study.answer["uses"])})
        offer(layer, "status", {word: word for word in study.answer["statuses"]})
    for layer in [*layers.get("routes", []), *layers.get("traffic", [])]:
        _look_up(layer, "runway", layers.get("runways", []))
    for layer in layers.get("traffic", []):
        _look_up(layer, "route", layers.get("routes", []), _OF_THIS_RUNWAY)


def _look_up(
    layer: QgsVectorLayer, name: str, others: list[QgsVectorLayer], only: str = ""
) -> None:
    """Have a field offer the values of its namesake in another layer, if there is just one."""
    index = layer.fields().lookupField(name)
    if index >= 0 and len(others) == 1 and others[0].fields().lookupField(name) >= 0:
        config = {"Layer": others[0].id(), "Key": name, "Value": name, "FilterExpression": only}
        config |= {"AllowNull": True, "OrderByValue": True}
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueRelation", config))
