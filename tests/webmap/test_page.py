"""The page as a reader meets it."""

from dataclasses import replace

import folium
import numpy as np
import pytest
import shapely

from resagis.analyses.airfield import Airfield
from resagis.analyses.obstacles import ObstacleRisk
from resagis.by_type import ByType
from resagis.notices import Notice, Severity
from resagis.outputs.webmap.results import results_map
from tests import studies
from tests.webmap.browser import HOSTILE


def places_of(layer):
    return layer.representative_point().to_crs(4326).get_coordinates().to_numpy()


def test_every_layer_switches_with_its_legend_and_nothing_uses_the_network(opened, everything):
    reader = opened(everything.map())
    assert set(reader.layers()) == {
        *("Risk surface", "Risk contours", "Runways", "Routes", "Safety areas", "Zones"),
        *("Declared distances", "Obstacles", "Energy of overruns", "Where overruns stop"),
        *("Uncertainty: accident rates", "Uncertainty: upper limit", "Place names"),
    }
    reader.show_only()
    inked = """() => [...document.querySelectorAll(".folium-map canvas")].map((canvas) =>
      canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean))"""
    for name in set(reader.layers()) - {"Place names"}:
        reader.switch(name)
        assert set(reader.frame.evaluate(inked)) == {True}
        assert reader.frame.locator(".legend:visible h2").all_inner_texts() == [name]
        reader.switch(name, on=False)
    assert reader.requests == []


def test_a_layer_keeps_its_place_in_the_stack_whenever_it_is_switched_on(opened, plain):
    reader, pictures = opened(plain.map()), []
    for order in (["Risk surface", "Risk contours"], ["Risk contours", "Risk surface"]):
        reader.show_only()
        for name in order:
            reader.switch(name)
        pictures.append(reader.pixels())
    assert np.array_equal(*pictures)


@pytest.mark.parametrize("width", [1200, 360])
def test_what_a_reader_must_know_is_in_sight(opened, everything, width):
    reader = opened(everything.map(), width)
    legend = ".legend:visible li:has-text('1 in a million per year')"
    for selector in ("#provisional", ".leaflet-control-scale", legend):
        box = reader.frame.locator(selector).first.bounding_box()
        assert 0 <= box["x"] <= width - box["width"]
        assert 0 <= box["y"] <= 700 - box["height"]
    assert reader.frame.locator(".folium-map").bounding_box()["height"] > 300
    assert (
        reader.frame.locator(".critical bdi, #notices ol li").all_text_contents()
        == everything.notices
    )
    assert sorted(reader.tags(".runway")) == ["09", "27"]


@pytest.mark.parametrize("width", [360, 1280])
def test_a_long_critical_notice_hides_no_other_and_opens_with_a_click(opened, width):
    settings = {"caveat": "The routes are drawn by eye. " * 20, "individual_risk": {"cell": 100}}
    reader = opened(studies.run(settings, traffic=studies.traffic()).map(), width)
    heading = reader.frame.locator("#heading").bounding_box()
    first, last = reader.frame.locator(".critical").all()
    assert last.inner_text().startswith(
        "Critical, 2 of 2. The figures may be off. The check 'Cell size' failed."
    )
    for warning in (last, reader.frame.locator("#provisional")):
        box = warning.bounding_box()
        assert box["y"] + box["height"] <= heading["y"] + heading["height"]
    folded = first.bounding_box()["height"]
    first.click()
    assert first.bounding_box()["height"] > 2 * folded


def test_names_appear_as_typed(opened):
    shapes = [shapely.Point(100 + 100 * number, 0) for number in range(len(HOSTILE))]
    title, route = " ".join(HOSTILE), HOSTILE[2] + HOSTILE[3]
    area = {"name": title, "beyond": "27", "length": 200, "width": 150}
    results = studies.run(
        {"name": title, "obstacles": {}, "safety_areas": {"area": [area]}},
        obstacles=studies.layer(shapes, name=HOSTILE, category=4, radius_m=2),
        routes=studies.layer(
            [shapely.LineString([(0, 0), (9000, 0)])],
            runway=["09"],
            operation="takeoff",
            route=route,
        ),
        traffic=studies.traffic(aircraft="B738"),
    )
    notices = [Notice(f"code{n}", Severity.CAUTION, text) for n, text in enumerate(HOSTILE)]
    reader = opened(results_map(replace(results._findings, notices=notices)))
    assert reader.page.title() == reader.text("h1") == title
    assert reader.frame.locator("#notices ol li").all_text_contents() == HOSTILE
    assert title in reader.frame.locator("#panel td").all_inner_texts()
    reader.switch("Routes")
    for layer, column in (("obstacles", "name"), ("safety_areas", "name"), ("routes", "route")):
        features = results.layers[layer]
        for parts, name in zip(reader.readings(places_of(features)), features[column], strict=True):
            assert any(name in part for part in parts)
    assert reader.frame.locator("body b, body img").count() == 0


def test_50000_obstacles_of_mixed_geometry(opened, everything, tmp_path):
    found, count = everything._findings, 50_000
    xy = np.stack(np.divmod(np.arange(count), 250), axis=-1) * 40.0
    shapes = shapely.points(xy + everything.layers["runways"].total_bounds[:2])
    shapes[::10] = shapely.buffer(shapes[::10], 3, quad_segs=8)
    shapes[::20] = shapely.boundary(shapes[::20])
    shapes[1] = shapely.GeometryCollection([shapes[1], shapely.MultiPolygon([shapes[1].buffer(5)])])
    layer = everything.layers["obstacles"].sample(
        count, replace=True, random_state=1, ignore_index=True
    )
    layer = layer.assign(name=[f"Mast {n}." for n in range(count)], rank=np.arange(count) + 1)
    layer = layer.set_geometry(shapes, crs=layer.crs)
    hits = replace(found.results[ObstacleRisk], obstacles=layer)
    many = replace(found, results=ByType(found.results[Airfield], hits))
    results_map(many).save(tmp_path / "many.html")
    assert (tmp_path / "many.html").stat().st_size < 5e6

    reader = opened(tmp_path / "many.html")
    chosen = layer.iloc[[1, 10, 20, count - 1]]
    for place, name in zip(places_of(chosen), chosen["name"], strict=True):
        assert name in reader.click(place)


def test_empty_and_cut_contours_are_marked_in_the_legend(opened):
    x, y = studies.END
    section = {"levels": [0.5, 1e-7], "bounds": [x - 4000, y - 500, x, y + 500]}
    reader = opened(studies.run({"individual_risk": section}, traffic=studies.traffic()).map())
    empty, cut = reader.frame.locator(".legend:visible li").all_inner_texts()[:2]
    assert "reached nowhere" in empty
    assert "cut off by the edge of the grid" in cut


def test_a_study_without_risk_shows_none(opened):
    results = studies.run({"zones": {}})
    reader = opened(results.map())
    assert reader.layers() == ["Runways", "Zones", "Place names"]
    assert reader.frame.locator("#provisional").count() == 0
    text = reader.click(places_of(results.layers["runways"])[0])
    assert "Runway 09" in text
    assert "death" not in text + reader.text("#panel")


def test_a_notebook_shows_the_map_with_what_the_user_adds(opened, plain, tmp_path):
    web_map = plain.map()
    assert isinstance(web_map, folium.Map)
    web_map._repr_html_()  # shown once before it is added to
    homes = folium.FeatureGroup("Homes").add_to(web_map)
    folium.Marker(web_map.location, popup="Number 12").add_to(homes)
    (tmp_path / "notebook.html").write_text(web_map._repr_html_(), "utf-8")
    reader = opened(tmp_path / "notebook.html", framed=True)
    assert {"Homes", "Risk contours"} <= set(reader.layers())
    reader.frame.click("img.leaflet-marker-icon")
    assert reader.text(".leaflet-popup-content") == "Number 12"
    assert reader.requests == []


@pytest.mark.parametrize("width", [1200, 360])
def test_a_critical_notice_is_in_sight_and_the_notes_are_folded_away(opened, width):
    results = studies.run(
        {"caveat": "<b>Not</b> for planning.", "safety_areas": {}},
        traffic=studies.traffic({"cancelled": False}, {"cancelled": True}),
    )
    reader = opened(results.map(), width)
    banner = reader.frame.locator("#heading .critical")
    assert banner.inner_text() == "Critical. <b>Not</b> for planning."
    assert 0 <= banner.bounding_box()["y"] < 100
    assert not reader.frame.locator("#notices ol li", has_text="cancelled").is_visible()
    reader.frame.locator("#notices summary", has_text="auditor").click()
    assert reader.frame.locator("#notices ol li", has_text="cancelled").is_visible()
