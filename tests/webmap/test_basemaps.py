import io

import pytest
from PIL import Image

from resagis.errors import InputError
from resagis.inputs.settings import MapSettings
from resagis.schema import validate
from tests import studies

URL = "https://tiles.invalid/{z}/{x}/{y}.png"


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ({"basemaps": "OpenTopoMapp"}, "did you mean 'OpenTopoMap'"),
        ({"basemaps": "MapBox"}, "needs a key"),
        ({"basemaps": URL}, "needs `attribution`"),
        ({"basemaps": "https://tiles.invalid/map.png"}, "should hold {z}, {x} and {y}"),
        ({"basemaps": URL + "?key={key}"}, "fill in the others"),
        ({"basemaps": URL + "?{{7*7}}"}, "fill in the others"),
        ({"basemaps": "ftp://tiles.invalid/{z}/{x}/{y}"}, "should start with https://"),
    ],
)
def test_a_base_map_that_cannot_work_is_refused(section, words):
    with pytest.raises(InputError) as caught:
        validate(MapSettings, section, "study.toml")
    assert words in str(caught.value)


def test_names_are_taken_as_people_write_them():
    names = ["osm", "esri worldimagery", "None"]
    assert MapSettings(basemaps=names).basemaps == [*names[:2], "none"]


def with_basemaps(basemaps, attribution="The city"):
    section = {"basemaps": basemaps, "attribution": attribution}
    return studies.run({"zones": {}, "map": section}).map()


def serve(reader, status):
    """Answer every request for a tile with a picture, as a server that refuses one also does."""
    Image.new("RGB", (256, 256), "green").save(picture := io.BytesIO(), "png")
    headers = {"content-type": "image/png", "access-control-allow-origin": "*"}
    reader.page.route(
        "https://tiles.invalid/**",
        lambda route: route.fulfill(status=status, headers=headers, body=picture.getvalue()),
    )


def test_the_button_shows_and_hides_the_streets_and_their_credit_is_text(opened):
    credit = "© <b>Us</b> {{7*7}} ${x} `\\ </script>"
    reader = opened(with_basemaps(["none", URL, URL + "?dark", "OpenStreetMap"], credit))
    assert reader.requests == []
    assert reader.frame.locator(".leaflet-control-layers-base label").count() == 4
    serve(reader, 200)
    reader.frame.get_by_role("button", name="Show streets").click()
    reader.frame.wait_for_selector(".leaflet-tile-loaded")
    assert credit in reader.text(".leaflet-control-attribution")
    assert reader.frame.get_by_label("tiles.invalid", exact=True).is_checked()
    reader.frame.get_by_role("button", name="Hide streets").click()
    assert reader.frame.locator(".leaflet-tile").count() == 0
    assert reader.text("#message") == ""


@pytest.mark.parametrize(("status", "words"), [(403, "refused to send"), (None, "did not load")])
def test_streets_that_do_not_come_are_switched_off_with_a_message(opened, status, words):
    reader = opened(with_basemaps(["none", URL]))
    if status:
        serve(reader, status)
    reader.frame.click("#streets")
    reader.frame.wait_for_selector(f"#message:has-text('{words}')")
    assert reader.text("#streets") == "Show streets"
    assert reader.frame.locator(".leaflet-tile").count() == 0


def test_the_first_listed_base_map_is_tried_when_the_page_opens(opened):
    reader = opened(with_basemaps([URL, "OpenStreetMap"]))
    reader.frame.wait_for_selector("#message:has-text('did not load')")
    assert {url.split("/")[2] for url in reader.requests} == {"tiles.invalid"}


def test_only_providers_without_an_account_are_offered_and_none_takes_the_button_away(opened):
    labels = opened(with_basemaps([])).frame.locator(".leaflet-control-layers-base label")
    offered = [text.strip() for text in labels.all_inner_texts()]
    assert offered == ["No base map", "OpenStreetMap", "OpenTopoMap"]
    assert opened(with_basemaps("none")).frame.locator("#streets").count() == 0
