"""Keeps the user's styling of a result layer when newer results take its place.

A style cannot just be left as it is: a new level or verdict would have no class, and not be drawn.
"""

from __future__ import annotations

import json

from qgis.core import QgsMapLayer, QgsRasterLayer, QgsRuleBasedRenderer

_NOTED = "resagis/classes"  # those of the engine's style, as JSON


def note_classes(layer: QgsMapLayer) -> None:
    """Note the classes of a layer that has the engine's style, to tell later what the user did."""
    layer.setCustomProperty(_NOTED, json.dumps(_classes(layer)))


def update_classes(layer: QgsMapLayer, fresh: QgsMapLayer) -> None:
    """Give a layer the classes that the engine has added or dropped, as `fresh` shows them."""
    noted, renderer = json.loads(layer.customProperty(_NOTED) or "[]"), layer.renderer()
    if isinstance(layer, QgsRasterLayer) and _classes(layer) == noted:
        newer = fresh.renderer().clone()
        newer.setOpacity(renderer.opacity())
        layer.setRenderer(newer)
    elif isinstance(renderer, QgsRuleBasedRenderer):
        layer.setRenderer(_merged(renderer, fresh.renderer(), noted))
    layer.setCustomProperty(_NOTED, fresh.customProperty(_NOTED))


def _merged(
    own: QgsRuleBasedRenderer, fresh: QgsRuleBasedRenderer, noted: list[list[str]]
) -> QgsRuleBasedRenderer:
    merged, wanted = own.clone(), fresh.rootRule().children()
    root, filters = merged.rootRule(), [rule.filterExpression() for rule in wanted]
    for rule in root.children():
        if _class_of(rule) in noted and rule.filterExpression() not in filters:
            root.removeChild(rule)
    # One that was noted and is gone now has been deleted by the user.
    known = [*(rule.filterExpression() for rule in root.children()), *(one for _, one in noted)]
    for position, rule in enumerate(wanted):
        if rule.filterExpression() not in known:
            root.insertChild(min(position, len(root.children())), rule.clone())
    return merged


def _classes(layer: QgsMapLayer) -> list[list[str]]:
    """Give each class as its label with its filter, or for a raster with its colour."""
    renderer = layer.renderer()
    if isinstance(renderer, QgsRuleBasedRenderer):
        return list(map(_class_of, renderer.rootRule().children()))
    if isinstance(layer, QgsRasterLayer) and renderer is not None:
        return [[label, colour.name()] for label, colour in renderer.legendSymbologyItems()]
    return []


def _class_of(rule: QgsRuleBasedRenderer.Rule) -> list[str]:
    return [rule.label(), rule.filterExpression()]
