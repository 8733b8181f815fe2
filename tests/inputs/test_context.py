"""The layers under the maps, and the towns."""

import zipfile

import numpy as np
import pytest
import shapely
from pyproj import CRS

import resagis
from resagis.geometry.plane import WGS84, Plane
from resagis.inputs import context
from resagis.inputs.towns import towns_within
from tests import studies

HOUSE, FIELD = shapely.box(0, 500, 10, 510), shapely.box(0, 600, 500, 900)
LINE, SPOT = shapely.LineString([(0, 400), (900, 400)]), shapely.Point(5, 450)
# Invented, in OpenStreetMap's own format.
EXTRACT = """<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
<node id="1" lat="50.560" lon="3.000"/><node id="2" lat="50.560" lon="3.001"/>
<node id="3" lat="50.561" lon="3.001"/>
<node id="4" lat="50.562" lon="3.002"><tag k="addr:street" v="Rue &quot;A&quot;"/>
  <tag k="addr:housenumber" v="7"/></node>
<node id="5" lat="50.563" lon="3.002"><tag k="highway" v="street_lamp"/></node>
<node id="6" lat="50.564" lon="3.002"><tag k="place" v="hamlet"/><tag k="name" v="Le Bout"/></node>
<way id="10"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/>
  <tag k="name" v="Rue A"/></way>
<way id="11"><nd ref="1"/><nd ref="3"/><tag k="barrier" v="fence"/></way>
<way id="12"><nd ref="2"/><nd ref="3"/><tag k="railway" v="rail"/></way>
<way id="13"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="building" v="house"/></way>
<way id="14"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="natural" v="water"/></way>
</osm>"""


def loaded(*sources):
    sources = [one if isinstance(one, dict) else str(one) for one in sources]
    return studies.study({"zones": {}, "map": {"context": sources}})


def ledger(study):
    return study.ledger["map.context"].for_json()


def saved(path, shapes, layer=None, **columns):
    studies.layer(shapes, **columns).to_file(path, layer=layer)
    return path


def test_kinds_come_from_the_option_the_name_of_the_layer_or_the_shape(tmp_path):
    mixed = saved(tmp_path / "all.geojson", [HOUSE, FIELD, LINE, SPOT])
    ditches = saved(tmp_path / "waterlopen.shp", [LINE])
    told = {"path": str(saved(tmp_path / "roads.gpkg", [LINE])), "kind": "railway"}
    village = loaded(saved(tmp_path / "village.gpkg", [HOUSE, LINE, SPOT], name="A"))
    assert list(village.context.table["kind"]) == ["building", "street", "place"]
    roads = saved(
        tmp_path / "roads_Waterland.gpkg", [LINE, LINE, LINE], kind=["Rivers", "townhall", None]
    )
    assert list(loaded(roads).context.table["kind"]) == ["water", "street", "street"]
    study = loaded(mixed, ditches, told)
    kinds = ["building", "area", "street", "address", "water", "railway"]
    assert list(study.context.table["kind"]) == kinds
    assert ledger(study)["totals"]["by_kind"] == dict.fromkeys(kinds, 1)
    assert study.notices == studies.study({"zones": {}}).notices


def test_every_layer_of_a_package_or_an_archive_is_read_unless_one_is_named(tmp_path):
    for layer, shapes in (("water", [FIELD]), ("roads", [LINE, None]), ("none", [])):
        package = saved(tmp_path / "base.gpkg", shapes, layer)
    for layer, shapes in (("water", [FIELD]), ("roads", [LINE])):
        saved(tmp_path / f"{layer}.shp", shapes)
    with zipfile.ZipFile(archive := tmp_path / "base.zip", "w") as zipped:
        for path in [*tmp_path.glob("water.*"), *tmp_path.glob("roads.*")]:
            zipped.write(path, path.name)
    for path in (package, archive):
        assert set(loaded(path).context.table["kind"]) == {"water", "street"}
        assert list(loaded({"path": str(path), "layer": "roads"}).context.table["kind"]) == [
            "street"
        ]
    assert ledger(loaded(package))["left_out"] == {"empty": 1}


def test_an_openstreetmap_extract(tmp_path):
    (tmp_path / "map.osm").write_text(EXTRACT)
    study = loaded(tmp_path / "map.osm")
    table = study.context.table
    assert dict(zip(table["kind"], table["name"], strict=True)) == {
        "address": 'Rue "A" 7',
        "place": "Le Bout",
        "street": "Rue A",
        "railway": "",
        "building": "",
        "water": "",
    }
    assert set(table["credit"]) == {"© OpenStreetMap contributors"}
    assert ledger(study)["left_out"] == {"of no help in finding a place": 2}


def test_a_spreadsheet_of_addresses(tmp_path):
    text = "Straat;Huisnummer;Huisletter;Postcode;Lat;Lon\nKerkweg;12.0;B;1181 AB;50,56;3,01\n"
    (tmp_path / "adressen.csv").write_text(text, "utf-8-sig")
    (row,) = loaded(tmp_path / "adressen.csv").context.table.to_numpy().tolist()
    assert row == ["address", "Kerkweg 12B", "Kerkweg 12B 1181 AB", ""]


def test_what_is_far_or_too_much_is_left_out_and_booked(tmp_path, monkeypatch):
    path = saved(tmp_path / "p.gpkg", shapely.points([(x, 0) for x in (9000, 0, 500, 60_000)]))
    study = loaded(path)
    assert ledger(study)["left_out"] == {"too far from the airport": 1}
    assert not studies.noticed(study, "context_cut")
    monkeypatch.setattr(context, "MOST_FEATURES", 2)
    study = loaded(path)
    assert list(shapely.get_x(study.context.shapes) - studies.END[0]) == pytest.approx([0, 500])
    assert studies.noticed(study, "context_cut", "2.0 km")


def test_bad_context_is_refused_by_file_and_cause(tmp_path):
    saved(tmp_path / "bare.shp", [LINE]).with_suffix(".prj").unlink()
    for source, words in [
        (tmp_path / "bare.shp", "bare.shp: has no CRS"),
        (saved(tmp_path / "far.gpkg", [shapely.Point(300_000, 0)]), "far.gpkg: lies 30. km"),
        (saved(tmp_path / "none.gpkg", []), "none.gpkg: has no features"),
        ({"path": "x.gpkg", "kind": "road"}, r"map.context\[1\].kind: 'road' should be"),
    ]:
        with pytest.raises(resagis.InputError, match=words):
            loaded(source)


def test_a_comparison_has_the_context_and_the_language_of_its_results(tmp_path):
    section = {
        "context": str(saved(tmp_path / "r.gpkg", [LINE, HOUSE], name="A")),
        "language": "nl",
    }
    for name, own in (("a", {}), ("b", section)):
        results = studies.run({"safety_areas": {}, "map": own}, traffic=studies.both_ways())
        results.write(tmp_path / name, report=False)
    (tmp_path / "r.gpkg").unlink()
    studies.command("compare", tmp_path / "a", tmp_path / "b", "--out", tmp_path / "c")
    assert "Omgeving" in (tmp_path / "c" / "map.html").read_text("utf-8")
    assert studies.summary(tmp_path / "c")["comparison"]["differences"] == []


@pytest.mark.parametrize(
    ("lonlat", "crs", "names"),
    [
        ((4.76, 52.31), "EPSG:28992", {"Amsterdam", "Amstelveen", "Hoofddorp"}),
        ((-73.78, 40.64), "EPSG:2263", {"Brooklyn", "Inwood"}),
        ((7.54, 44.94), None, {"None", "Turin"}),
        ((179.7, -16.45), None, {"Labasa"}),
        ((-62.3, 82.5), None, set()),
        ((0.0, -89.9), "EPSG:3031", set()),
    ],
)
def test_the_towns_round_an_airport(lonlat, crs, names):
    plane = Plane(CRS(crs)) if crs else Plane.utm(*lonlat)
    centre = plane.project(np.array([lonlat]), WGS84)[0]
    towns = towns_within((*centre - 40_000, *centre + 40_000), plane)
    assert names <= set(towns.table["name"])
    assert bool(names) == bool(len(towns))
    assert towns.table["population"].is_monotonic_decreasing
    assert (np.abs(shapely.get_coordinates(towns.shapes) - centre) <= 40_000).all()
