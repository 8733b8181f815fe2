"""A place is drawn in the colour that the legend gives its value, also without the plugin."""

import numpy as np
import pytest
import rasterio
from shapely import LineString, Point, box

from resagis.comparing.folder import RATIO_CLASSES, change_style, difference_classes
from resagis.outputs.geopackage import write_geopackage
from resagis.outputs.palette import CRASHES
from resagis.outputs.products import PackageLayer
from resagis.outputs.sections.energy import return_period_classes
from resagis.outputs.sections.individual_risk import contour_style
from resagis.outputs.sections.obstacles import obstacle_style
from resagis.outputs.styles import raster_style, risk_classes, top_classes
from tests.studies import CRS, layer, placed

RASTERS = {
    "individual_risk": {
        0: None,
        0.99e-8: None,
        0.99e-7: "10⁻⁸ to 10⁻⁷ per year",
        1.01e-7: "10⁻⁷ to 10⁻⁶ per year",
        1.01e-6: "10⁻⁶ to 10⁻⁵ per year",
        0.5: "10⁻⁴ per year or more",
    },
    "crash_probability": {
        2e-11: None,
        2e-10: "10⁻¹⁰ to 10⁻⁹ per year",
        2e-9: "10⁻⁹ to 10⁻⁸ per year",
        2e-6: "10⁻⁶ per year or more",
    },
    "return_period": {
        500: "under 1,000 years",
        5000: "1,000 to 10,000 years",
        1e9: None,
        np.nan: None,
    },
    "difference": {
        -1e-3: "falls by 10⁻⁵ per year or more",
        -2e-8: "falls by 10⁻⁸ per year or more",
        0: None,
        2e-7: "rises by 10⁻⁷ per year or more",
        1e-3: "rises by 10⁻⁵ per year or more",
    },
    "ratio": {0: "under half", 1: None, 1.5: "1.1 to 2 times", 3: "more than double", np.nan: None},
}
CLASSES = {
    "individual_risk": lambda _: risk_classes(),
    "crash_probability": lambda values: top_classes(values, "per year", CRASHES),
    "return_period": return_period_classes,
    "difference": lambda _: difference_classes(),
    "ratio": lambda _: RATIO_CLASSES,
}
STYLES = {
    "contours": contour_style,
    "changes": change_style,
    "obstacles": lambda _: obstacle_style(),
}


@pytest.mark.parametrize("name", RASTERS)
def test_rasters(qgis, folder, name):
    values, path = np.array([list(RASTERS[name])], "float32"), folder / f"{name}.tif"
    place = {"crs": CRS, "transform": rasterio.Affine(10, 0, 0, 0, -10, 10), "nodata": np.nan}
    with rasterio.open(path, "w", "GTiff", values.size, 1, 1, dtype="float32", **place) as image:
        image.write(values, 1)
    path.with_suffix(".qml").write_text(raster_style(CLASSES[name](values)), "utf-8")
    qgis.add_layer(name, path, "gdal")
    drawn = [qgis.legend_at(name, 10 * cell + 5, 5) for cell in range(values.size)]
    assert drawn == list(RASTERS[name].values())
    qgis.confirm_properties(name)
    assert drawn == [qgis.legend_at(name, 10 * cell + 5, 5) for cell in range(values.size)]


def drawn(qgis, folder, name, features, places, option=""):
    if not (path := folder / "results.gpkg").exists():
        write_geopackage(path, [PackageLayer(name, features, STYLES[name](features))])
    qgis.add_layer(name + option, f"{path}|layername={name}{option}")
    return [qgis.legend_at(name + option, *xy) for xy in placed([(s, 0) for s in places])]


def test_higher_contours_lie_on_top_whatever_their_level(qgis, folder):
    nested = [box(0, -10, length, 10) for length in (100, 200, 300)]
    contours = layer(nested, level=[1e-5, 1e-7, 1.2345e-10])
    labels = drawn(qgis, folder, "contours", contours, [50, 150, 250])
    assert [label.split(" (")[0] for label in labels] == ["10⁻⁵", "10⁻⁷", "1.23 × 10⁻¹⁰"]


def test_changes_tell_levels_apart(qgis, folder):
    plots = [box(s, -10, s + 50, 10) for s in (0, 100, 200, 300)]
    changes = layer(
        plots, level=[1e-5, 1e-6, 1e-6, 1e-6], change=["gained", "gained", "lost", "kept"]
    )
    labels = drawn(qgis, folder, "changes", changes, [25, 125, 225, 325])
    assert labels == ["10⁻⁵, gained", "10⁻⁶, gained", "10⁻⁶, lost", None]


def test_every_part_of_a_mixed_layer_is_drawn_with_its_default_style(qgis, folder):
    shapes = [Point(0, 0), LineString([(100, -9), (100, 9)]), box(190, -10, 210, 10)]
    obstacles = layer(shapes, name=[""] * 3, severe_per_year=[0, 1e-6, 0.02])
    labels = [
        drawn(qgis, folder, "obstacles", obstacles, [s], f"|geometrytype={kind}")[0]
        for s, kind in ((0, "Point"), (100, "LineString"), (200, "Polygon"))
    ]
    assert labels == [
        "Severe hits: under 10⁻⁷ per year",
        "Severe hits: 10⁻⁶ to 10⁻⁵ per year",
        "Severe hits: 10⁻³ per year or more",
    ]
