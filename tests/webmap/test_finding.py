"""A resident finds a place with no network, and reads what holds there."""

import numpy as np
import pandas as pd
import pytest
import shapely
from axe_playwright_python.sync_playwright import Axe
from pyproj import Geod, Transformer

from tests import studies
from tests.webmap.browser import HOSTILE

PHONE = {"width": 390, "has_touch": True, "is_mobile": True}
AMSTELVEEN = (4.8639, 52.3008)  # in GeoNames


def metres_apart(one, other):
    return Geod(ellps="WGS84").inv(*one, *other)[2]


def serious_faults(reader):
    violations = Axe().run(reader.page).response["violations"]
    return [
        (fault["id"], fault["nodes"][0]["html"])
        for fault in violations
        if fault["impact"] in ("serious", "critical")
    ]


def is_uncovered(reader, selector):
    """Whether the middle of an element is on the screen, with nothing but the map over it."""
    box = reader.frame.locator(selector).first.bounding_box()
    middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
    return reader.frame.evaluate(
        """([[x, y], selector]) => Boolean(document.elementFromPoint(x, y)?.closest(selector))""",
        [middle, ".folium-map" if selector == ".pin" else selector],
    )


@pytest.mark.parametrize("device", [PHONE, {"width": 1366, "has_touch": True}], ids=["390", "1366"])
def test_amstelveen_by_touch(opened, schiphol_page, device):
    assert schiphol_page.stat().st_size < 2e6
    reader = opened(schiphol_page, **device)
    assert "Amstelveen" in reader.tags()
    assert "GeoNames (CC BY 4.0)" in reader.text(".leaflet-control-attribution")
    assert serious_faults(reader) == []
    reader.frame.tap("#search")
    reader.page.keyboard.type("amstelv")
    assert serious_faults(reader) == []
    reader.frame.get_by_role("option", name="Amstelveen").tap()
    answer = reader.answer()
    assert answer.startswith("Outside all contours")
    assert "only one spot in Amstelveen" in answer
    assert metres_apart(reader.pin(), AMSTELVEEN) < 1

    # The north of the town lies under the approach to runway 27.
    spot = reader.map.evaluate("map => map.latLngToContainerPoint([52.3195, 4.84])")
    reader.frame.tap(".folium-map", position=spot)
    reader.frame.wait_for_selector(".band h2:has-text('Inside the 1 in')")
    assert is_uncovered(reader, ".band h2")
    assert is_uncovered(reader, ".pin")
    assert serious_faults(reader) == []
    assert reader.requests == []


@pytest.mark.parametrize("width", [390, 1366])
def test_amstelveen_by_keyboard_alone(opened, schiphol_page, width):
    reader = opened(schiphol_page, width)
    keys = reader.page.keyboard
    for _ in range(2):  # past the critical notice
        keys.press("Tab")
    keys.type("Amstel")
    keys.press("ArrowDown")
    keys.press("ArrowUp")
    keys.press("Enter")
    assert reader.answer().startswith("Outside all contours")
    assert reader.frame.text_content("#spoken").startswith("Outside all contours")
    keys.press("ArrowUp")
    reader.frame.wait_for_function("!document.querySelector('.leaflet-pan-anim')")
    keys.press("Escape")
    reader.frame.wait_for_selector("#answer", state="hidden")
    keys.press("Enter")
    assert "Chance of death here" in reader.answer()
    assert reader.pin()[1] > AMSTELVEEN[1] + 0.002


def test_on_a_phone_the_answer_never_hides_the_spot(opened, plain_page):
    reader = opened(plain_page, **PHONE)
    for across, down in [(0.5, 0.9), (0.95, 0.05), (0.03, 0.6), (0.9, 0.85)]:
        reader.page.keyboard.press("Escape")
        box = reader.frame.locator(".folium-map").bounding_box()
        spot = {"x": across * box["width"], "y": down * box["height"]}
        reader.frame.click(".folium-map", position=spot)
        reader.answer()
        assert is_uncovered(reader, ".pin")
        assert is_uncovered(reader, ".band h2")


def test_coordinates_as_people_type_them(opened, schiphol_page):
    reader = opened(schiphol_page)
    x, y = Transformer.from_crs(4326, 28992, always_xy=True).transform(*AMSTELVEEN)
    for typed in (
        *("52.3008, 4.8639", "52.3008,4.8639", "4.8639 52.3008", "52,3008 4,8639"),
        *("52,3008; 4,8639", "52.3008° N, 4.8639° E", "E4.8639 N52.3008"),
        *(
            "52°18'02.9\"N 4°51'50.0\"E",
            "N 52 18.048 E 4 51.834",
            f"{x:.0f}, {y:.0f}",
            *("521802.9N 0045150.0E", f"{y:.0f} {x:.0f}", f"{x / 1000:.3f} {y / 1000:.3f}"),
        ),
    ):
        reader.search(typed)
        assert metres_apart(reader.pin(), AMSTELVEEN) < 2, typed
    for typed, words in [("48.85, 2.35", "not on this map"), ("52.3 S 4.86 E", "not on this map")]:
        assert reader.offered(typed) == []
        assert words in reader.text("#message")
    assert reader.offered("Xyzzy") == []
    assert "does not know that name" in reader.text("#message")
    assert reader.offered("den haag")[0] == ["The Hague", "Town or city"]


def test_a_link_opens_on_its_spot(opened, plain_page):
    reader = opened(plain_page)
    lonlat = Transformer.from_crs(studies.CRS, 4326, always_xy=True).transform(497_000, 5_600_030)
    answer = reader.click(lonlat)
    reader.frame.click("#copy")
    link = reader.frame.input_value("#link input")
    assert opened(plain_page, fragment="#" + link.partition("#")[2]).answer() == answer
    assert opened(plain_page, fragment="#notices").frame.is_hidden("#answer")


@pytest.mark.parametrize(
    ("lonlat", "selector", "words"),
    [
        ((2.99, 50.552), "#reading", "to within about 30 m"),
        ((4.9, 52.4), "#message", "You are not on this map"),
        (None, "#message", "did not give your location"),
    ],
)
def test_my_location(opened, plain_page, lonlat, selector, words):
    device = {"permissions": []}
    if lonlat:
        position = {"longitude": lonlat[0], "latitude": lonlat[1], "accuracy": 28}
        device = {"permissions": ["geolocation"], "geolocation": position}
    reader = opened(plain_page, **device)
    reader.frame.get_by_role("button", name="My location").click()
    reader.frame.wait_for_selector(f"{selector}:has-text('{words}')")


def test_names_from_homes_places_sites_and_context_are_found_and_stay_text(opened, tmp_path):
    def row(left, **columns):
        points = [shapely.Point(1000 + 400 * n, left) for n in range(len(HOSTILE))]
        return studies.layer(points, name=[f"{left + 1000} {name}" for name in HOSTILE], **columns)

    streets = row(-900).assign(geometry=lambda one: one.buffer(150).boundary.simplify(60))
    streets.to_file(tmp_path / "streets.gpkg")
    districts = row(-300, population=50).assign(geometry=lambda one: one.buffer(100))
    homes = row(300, population=2), districts
    results = studies.run(
        {
            "individual_risk": {"cell": 100},
            "people": {},
            "sites": {},
            "map": {"context": {"path": str(tmp_path / "streets.gpkg"), "attribution": HOSTILE[0]}},
        },
        traffic=studies.traffic(),
        population=pd.concat(homes, ignore_index=True),
        sites=row(900),
    )
    reader = opened(results.map())
    assert HOSTILE[0] in reader.text(".leaflet-control-attribution")
    kinds = {"Street": streets, "Home": homes[0], "Place": homes[1], "Sites": row(900)}
    for kind, layer in kinds.items():
        for name in layer["name"]:
            assert any(name == found and kind in about for found, about in reader.offered(name))
        name, shape = layer["name"][0], layer.to_crs(4326).geometry[0]
        assert name in reader.search(name)
        assert shape.distance(shapely.Point(reader.pin())) < 1e-5
        reader.look_at(reader.pin(), 18)
        assert name in reader.tags()
    assert reader.frame.locator("body b, body img").count() == 0


def test_an_address_is_found_in_any_order_and_a_street_once(opened, tmp_path):
    points = [shapely.Point(40 * n, 700) for n in range(3)]
    columns = {"street": "Église Straße", "number": [1, 12, 120], "postcode": "1181 AB"}
    studies.layer(points, **columns).to_file(tmp_path / "addresses.gpkg")
    pieces = [shapely.LineString([(50 * n, 720), (50 * n + 50, 720)]) for n in range(3)]
    studies.layer(pieces, name="Église Straße").to_file(tmp_path / "roads.gpkg")
    context = [str(tmp_path / name) for name in ("addresses.gpkg", "roads.gpkg")]
    reader = opened(studies.run({"zones": {}, "map": {"context": context}}).map())
    for typed in ("eglise strasse 12", "12 Eglise", "1181ab 12"):
        assert reader.offered(typed)[0][0] == "Église Straße 12"
    names = [name for name, _ in reader.offered("eglise strasse")]
    assert (names[0], len(names)) == ("Église Straße", 4)


def test_homes_that_share_an_address_are_listed_apart_and_a_street_is_never_one_spot(
    opened, tmp_path
):
    homes = studies.layer(shapely.points([(0, 700), (600, 700)]), name="Kerkweg 3", houses=40)
    others = studies.layer([shapely.Point(300, 700)], name="Care home", population=8)
    piece = studies.layer([shapely.LineString([(0, 720), (30, 720)])], name="Kerkweg")
    piece.to_file(tmp_path / "roads.gpkg")
    settings = {
        "individual_risk": {"cell": 100},
        "people": {},
        "map": {"context": str(tmp_path / "roads.gpkg")},
    }
    everyone = pd.concat([others, homes.assign(population=90)], ignore_index=True)
    results = studies.run(settings, traffic=studies.traffic(), houses=homes, population=everyone)
    reader = opened(results.map())
    (_, one), (_, other) = reader.offered("kerkweg 3 lille")
    assert one != other
    assert "Several places have this name" in reader.search("Kerkweg 3")
    assert "only one spot in Kerkweg" in reader.search("Kerkweg")
    assert reader.offered("care home")[0][0] == "Care home"


@pytest.mark.parametrize("size", [(844, 340), (667, 331)])
def test_on_its_side_a_phone_shows_every_warning_and_its_buttons_work(opened, size):
    settings = {"caveat": "The routes are drawn by eye. " * 20, "individual_risk": {"cell": 100}}
    reader = opened(studies.run(settings, traffic=studies.traffic()).map(), **PHONE)
    reader.page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    reader.search("Lille")
    for selector in ("#provisional", ".leaflet-control-zoom-out", ".pin", ".band h2"):
        assert is_uncovered(reader, selector), selector


def test_50000_buildings_stay_under_8_mb_and_are_drawn(opened, tmp_path):
    random, count = np.random.default_rng(1), 50_000
    centres = shapely.points(random.uniform(-6000, 6000, (count, 2)))
    buildings = studies.layer(shapely.buffer(centres, random.uniform(4, 9, count), quad_segs=2))
    buildings.to_file(tmp_path / "b.fgb", SPATIAL_INDEX="NO")
    web_map = studies.run({"zones": {}, "map": {"context": str(tmp_path / "b.fgb")}}).map()
    reader = opened(web_map)
    # Schiphol's page may take 2 MB, so the buildings may take 6.
    assert (tmp_path / "map0.html").stat().st_size < 6e6
    reader.show_only("Surroundings")
    last = buildings.to_crs(4326).geometry.iloc[-1].centroid
    reader.look_at((last.x, last.y), 18)
    pixels = reader.pixels()
    assert list(pixels[len(pixels) // 2, pixels.shape[1] // 2, :3]) == [0xDE, 0xDD, 0xDB]
