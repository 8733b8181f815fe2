"""A print layout of one run for a committee: its map, its sites and verdicts, and its caveats.

A project has one such sheet, which follows the results on the map. Only what it says is renewed, so
the user may move and restyle its items.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemManualTable,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMultiFrame,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProject,
    QgsRectangle,
    QgsTableCell,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QDateTime, QLocale, QRectF
from qgis.PyQt.QtGui import QColor, QFont

from .engine import Summary
from .headlines import (
    contour_lines,
    reservations,
    risk_of,
    runway_lines,
    screening_note,
    sites_in,
    use_of,
    verdict_of,
)
from .loading import free_name
from .messages import by_level_of
from .results import name_of

_MARK = "resagis/sheet"
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"
# Where each item starts on A4 in landscape: left, top, width and height, in millimetres.
_PLACES = {
    "title": (10, 8, 277, 9),
    "date": (10, 17, 277, 6),
    "map": (10, 25, 172, 112),
    "north": (171, 28, 8, 12),
    "scale": (13, 123, 60, 11),
    "legend": (186, 23, 101, 52),
    "sites": (10, 140, 172, 62),
    "caveats": (186, 78, 101, 124),
}
# On the map these may be hidden, since a preview or the inputs stand for them.
_ALWAYS = ("sites", "allowed_parts", "routes")
_NEVER = ("declared_distances", "places")  # the first are too small, and places look like sites
_SITE_COLUMNS = {"Site": 27, "Use": 22, "Highest risk": 22, "Verdict": 24, "Why": 67}
_FURTHER_TOP, _FURTHER_HEIGHT = 10, 190  # of a table on the pages after the first
_BANDS = "A site takes the band of the contours that it touches, even if its own risk is lower."
_ALARM, _FIGURE = QColor("#fde3e0"), QColor("#efefef")


def update_sheet(
    project: QgsProject,
    summary: Summary,
    results: Sequence[QgsMapLayer],
    others: Sequence[QgsMapLayer],
    create: bool,
) -> QgsPrintLayout | None:
    """Have the project's sheet show these results over some other layers, and give it."""
    manager = project.layoutManager()
    sheet = next((one for one in manager.printLayouts() if one.customProperty(_MARK)), None)
    if sheet is None and create:
        sheet = _empty_sheet(project)
        sheet.setName(free_name("Committee sheet", [one.name() for one in manager.layouts()]))
        manager.addLayout(sheet)
    if sheet is not None:
        _show_layers(sheet, summary, results, others)
        _clear_the_legend(sheet)
        _fill_tables(sheet, summary)
        _write_heading(sheet, summary)
    return sheet


def export_sheet(sheet: QgsPrintLayout, path: Path) -> Path:
    """Save a sheet as a PDF file whose text can be searched, and give the file."""
    path = path if path.suffix.lower() == ".pdf" else path.with_name(f"{path.name}.pdf")
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    outcome = QgsLayoutExporter(sheet).exportToPdf(str(path), settings)
    if outcome != QgsLayoutExporter.ExportResult.Success:
        raise QgsProcessingException(f"{path} could not be written. Is it open in another program?")
    return path


def _font(points: float, is_bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(points)
    font.setBold(is_bold)
    return font


def _empty_sheet(project: QgsProject) -> QgsPrintLayout:
    sheet = QgsPrintLayout(project)
    sheet.initializeDefaults()
    sheet.setCustomProperty(_MARK, True)

    def add(item: QgsLayoutItem, name: str) -> QgsLayoutItem:
        item.setId(name)
        item.attemptSetSceneRect(QRectF(*_PLACES[name]))
        sheet.addLayoutItem(item)
        return item

    add(QgsLayoutItemLabel(sheet), "title").setFont(_font(15, is_bold=True))
    add(QgsLayoutItemLabel(sheet), "date").setFont(_font(9))
    view = add(QgsLayoutItemMap(sheet), "map")
    view.setFrameEnabled(True)
    north = add(QgsLayoutItemPicture(sheet), "north")
    north.setPicturePath(_NORTH_ARROW)
    north.setLinkedMap(view)
    north.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    scale = add(QgsLayoutItemScaleBar(sheet), "scale")
    scale.setLinkedMap(view)
    scale.setTextFormat(QgsTextFormat.fromQFont(_font(7)))
    scale.setHeight(1.5)
    scale.setLabelBarSpace(1)
    legend = add(QgsLayoutItemLegend(sheet), "legend")
    legend.setLinkedMap(view)
    legend.setAutoUpdateModel(False)
    legend.setColumnCount(2)
    legend.setStyleMargin(QgsLegendStyle.Style.Title, QgsLegendStyle.Side.Bottom, 0)
    legend.setSymbolHeight(3)
    for style in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        legend.setStyleFont(style, _font(7, is_bold=style == QgsLegendStyle.Style.Subgroup))
        legend.setStyleMargin(style, QgsLegendStyle.Side.Top, 1.5)
    legend.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 1)
    for name in ("sites", "caveats"):
        _add_table(sheet, name)
    return sheet


def _add_table(sheet: QgsPrintLayout, name: str) -> None:
    """Add a table that goes on to further pages, so that no verdict or caveat is cut off."""
    table = QgsLayoutItemManualTable.create(sheet)
    sheet.addMultiFrame(table)
    frame = QgsLayoutFrame(sheet, table)
    frame.setId(name)
    frame.attemptSetSceneRect(QRectF(*_PLACES[name]))
    table.addFrame(frame)
    table.setContentTextFormat(QgsTextFormat.fromQFont(_font(6.5)))
    table.setHeaderTextFormat(QgsTextFormat.fromQFont(_font(6.5, is_bold=True)))
    table.setIncludeTableHeader(True)
    table.setHeaderMode(QgsLayoutTable.HeaderMode.AllFrames)
    table.setWrapBehavior(QgsLayoutTable.WrapBehavior.WrapText)
    table.setEmptyTableBehavior(QgsLayoutTable.EmptyTableMode.HideTable)
    table.setCellMargin(0.8)
    table.setGridStrokeWidth(0.1)
    table.setGridColor(QColor("#999999"))
    table.setResizeMode(QgsLayoutMultiFrame.ResizeMode.RepeatUntilFinished)


def _write_heading(sheet: QgsPrintLayout, summary: Summary) -> None:
    written = Path(summary["folder"], "summary.json").stat().st_mtime
    day = QLocale.c().toString(QDateTime.fromSecsSinceEpoch(int(written)), "d MMMM yyyy")
    release = summary["provenance"]["resagis"]
    about = f"The risk of aircraft accidents, computed on {day} with resagis {release}."
    if (pages := sheet.pageCollection().pageCount()) > 1:
        about += f" The tables go on: this is the first of {pages} pages."
    for name, text in (("title", summary["name"]), ("date", about)):
        if (label := sheet.itemById(name)) is not None:
            label.setText(text.replace("[%", "[ %"))  # which would start an expression


def _clear_the_legend(sheet: QgsPrintLayout) -> None:
    """Move the top of the caveats down if the legend has grown into them."""
    legend, frame = sheet.itemById("legend"), sheet.itemById("caveats")
    if legend is not None and frame is not None:
        size = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
        taken, place = QRectF(legend.pos(), size), QRectF(frame.pos(), frame.rect().size())
        if taken.intersects(place) and taken.bottom() < place.center().y():
            place.setTop(taken.bottom() + 1)
            frame.attemptSetSceneRect(place)


def _fill_tables(sheet: QgsPrintLayout, summary: Summary) -> None:
    for name, rows, columns in (
        ("sites", _site_rows(summary), _SITE_COLUMNS),
        ("caveats", _caveat_rows(summary), {"Figures and caveats": _PLACES["caveats"][2] - 2}),
    ):
        if (frame := sheet.itemById(name)) is None:
            continue
        table = frame.multiFrame()
        table.setHeaders(list(map(QgsLayoutTableColumn, columns)))
        table.setTableContents(rows)
        table.setColumnWidths(list(columns.values()))
        table.recalculateFrameSizes()
        # A further frame starts as a copy of the first, but it has the whole height of its page.
        for further in table.frames()[1:2]:  # those after it are copies of this one
            top = sheet.pageCollection().page(further.page()).pos().y() + _FURTHER_TOP
            further.attemptSetSceneRect(
                QRectF(frame.pos().x(), top, frame.rect().width(), _FURTHER_HEIGHT)
            )


def _cells(texts: Sequence[str], colour: QColor | None = None) -> list[QgsTableCell]:
    cells = [QgsTableCell(text.replace("`", "")) for text in texts]
    for cell in cells if colour else []:
        cell.setBackgroundColor(colour)
    return cells


def _site_rows(summary: Summary) -> list[list[QgsTableCell]]:
    sites, more = sites_in(summary)
    rows = [
        [
            site["name"],
            use_of(site),
            risk_of(site),
            verdict_of(site),
            " ".join(filter(None, [site["reason"], *reservations(site)])),
        ]
        for site in sites
    ]
    if more:
        rows.append([f"{more:,} more", "", "", "", "See sites.csv."])
    return list(map(_cells, rows))


def _caveat_rows(summary: Summary) -> list[list[QgsTableCell]]:
    notices, note = by_level_of(summary), screening_note(summary)
    caveats = [*([note, _BANDS] if note else []), *notices.get("caution", [])]
    return [
        *(_cells([f"CRITICAL: {text}"], _ALARM) for text in notices.get("critical", [])),
        *(_cells([line], _FIGURE) for line in [*contour_lines(summary), *runway_lines(summary)]),
        *(_cells([text]) for text in caveats),
    ]


def _show_layers(
    sheet: QgsPrintLayout,
    summary: Summary,
    results: Sequence[QgsMapLayer],
    others: Sequence[QgsMapLayer],
) -> None:
    shown = list(filter(_is_shown, results))
    if (legend := sheet.itemById("legend")) is not None:
        legend.model().rootGroup().clear()
        for layer in shown:
            legend.model().rootGroup().addLayer(layer)
    if (view := sheet.itemById("map")) is None:
        return
    view.setLayers([*shown, *others])
    view.setKeepLayerSet(True)
    view.setKeepLayerStyles(True)
    view.setLayerStyleOverrides(
        {one.id(): _with_names(one) for one in shown if name_of(one) in ("sites", "runways")}
    )
    # The view that the user has set is kept, for as long as the sheet is of the same place.
    crs, extent = QgsCoordinateReferenceSystem(summary["crs"]), _extent_of(results)
    if view.presetCrs() != crs or not view.extent().intersects(extent):
        view.setCrs(crs)
        view.zoomToExtent(extent)
        if (scale := sheet.itemById("scale")) is not None:
            scale.applyDefaultSize(QgsUnitTypes.DistanceUnit.DistanceMeters)
            scale.setNumberOfSegmentsLeft(0)


def _is_shown(layer: QgsMapLayer) -> bool:
    """Tell whether the sheet has a layer of the results."""
    node, name = QgsProject.instance().layerTreeRoot().findLayer(layer.id()), name_of(layer)
    return name in _ALWAYS or (name not in _NEVER and node.itemVisibilityChecked())


def _with_names(layer: QgsMapLayer) -> str:
    """Give a layer's style with its labels at every scale, so that each can be found."""
    copy, style = layer.clone(), QgsMapLayerStyle()
    if isinstance(copy.labeling(), QgsVectorLayerSimpleLabeling):
        settings = copy.labeling().settings()
        settings.scaleVisibility, settings.displayAll = False, True
        copy.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    copy.setLabelsEnabled(True)
    style.readFromLayer(copy)
    return str(style.xmlData())


def _extent_of(results: Sequence[QgsMapLayer]) -> QgsRectangle:
    """Give a view of the airfield with the sites, or else with all contours but the lowest."""
    whole = QgsRectangle()
    whole.setMinimal()
    for layer in results:
        if name_of(layer) in ("sites", "runways", "helipads", "safety_areas"):
            whole.combineExtentWith(layer.extent())
        elif name_of(layer) == "contours" and "sites" not in map(name_of, results):
            contours = sorted(layer.getFeatures(), key=lambda one: one["level"])
            for contour in (one for one in contours[1:] or contours if one["area_m2"]):
                whole.combineExtentWith(contour.geometry().boundingBox())
    return whole.scaled(1.3)
