"""A map in real Chromium, read as a person would read it."""

import io
import re

import numpy as np
from PIL import Image
from pyproj import Transformer

from resagis.outputs.palette import PAPER, channels

HOSTILE = [
    "<b>Bold</b> <img src=x onerror=alert(1)> &amp;",
    "\"Quotes\" 'and' `ticks` \\n",
    "{{7*7}} {% raw %} {# ${x}",
    "</script><!-- </title>",
    "Řež 成田 مطار 🛬",
]
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_CLICK = """async ([map, places]) => {
  const texts = [];
  for (const [lng, lat] of places) {
    const opened = new Promise((resolve) => map.once("answered", resolve));
    map.fire("click", { latlng: L.latLng(lat, lng) });
    await opened;
    texts.push([...document.getElementById("reading").children].map((part) => part.innerText));
  }
  return texts;
}"""


def lonlat(crs, x, y, near=0.0):
    lon, lat = Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    return np.stack([(np.asarray(lon) - near + 180) % 360 + near - 180, lat], axis=-1)


def figure(text):
    """The first power of ten in brackets, as a number."""
    mantissa, power = re.search(r"\((?:([\d.]+)\s×\s)?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", text).groups()
    return float(f"{mantissa or 1}e{power.translate(_LOWERED)}")


class Reader:
    """`requests` are those that tried to leave the machine. All are refused."""

    def __init__(self, page):
        self.page, self.requests, self.errors = page, [], []
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.route(re.compile("^(?!file:|data:)"), self._refuse)

    def _refuse(self, route):
        self.requests.append(route.request.url)
        route.abort()

    def open(self, path, framed=False, fragment=""):
        self.page.goto(path.as_uri() + fragment)
        self.frame = self.page.frames[-1] if framed else self.page.main_frame
        self.frame.wait_for_selector("#unloaded", state="detached")
        self.map = self.frame.evaluate_handle("window[document.querySelector('.folium-map').id]")
        self.settle()

    def settle(self):
        self.frame.wait_for_function("!document.querySelector('[aria-busy]')")

    def text(self, selector):
        return self.frame.inner_text(selector)

    def layers(self):
        labels = self.frame.locator(".leaflet-control-layers-overlays label")
        return [text.strip() for text in labels.all_text_contents()]

    def switch(self, name, on=True):
        self.frame.get_by_label(name, exact=True).set_checked(on)
        self.settle()

    def show_only(self, *names):
        self.frame.locator(".leaflet-control-layers-overlays input").evaluate_all(
            """(boxes, names) => boxes.forEach((box) => {
              if (box.checked !== names.includes(box.labels[0].textContent.trim())) box.click();
            })""",
            list(names),
        )
        self.settle()

    def look_at(self, lonlat, zoom):
        self.map.evaluate(
            "(map, [[lng, lat], zoom]) => void map.setView([lat, lng], zoom, {animate: false})",
            [list(lonlat), zoom],
        )
        self.settle()

    def click(self, lonlat, zoom=17):
        """With the mouse. Gives the answer's text."""
        self.page.keyboard.press("Escape")
        self.look_at(lonlat, zoom)
        self.frame.click(".folium-map")
        return self.answer()

    def answer(self):
        self.frame.wait_for_selector("#answer")
        self.settle()
        return self.text("#reading")

    def offered(self, text):
        """Type in the search box. Gives the name and the description of each choice."""
        self.frame.fill("#search", text)
        return self.frame.locator("#found li").evaluate_all(
            "items => items.map((item) => [...item.children].map((part) => part.textContent))"
        )

    def search(self, text):
        """Take the first choice. Gives the answer's text."""
        self.page.keyboard.press("Escape")
        self.frame.fill("#search", text)
        self.frame.press("#search", "Enter")
        return self.answer()

    def pin(self):
        """The longitude and latitude that the page's address links to."""
        lat, lon, _ = map(float, self.page.url.partition("#")[2].split(","))
        return lon, lat

    def tags(self, look=""):
        return self.frame.locator(f".tag{look} span").all_inner_texts()

    def readings(self, lonlats):
        """For each place, the text of each part of its answer."""
        return self.frame.evaluate(_CLICK, [self.map, np.asarray(lonlats).tolist()])

    def pixels(self):
        """A screenshot of the map without its controls."""
        bare = ".leaflet-control { display: none } .folium-map { border: 0 !important }"
        style = self.frame.add_style_tag(content=bare)
        pixels = np.array(Image.open(io.BytesIO(self.frame.locator(".folium-map").screenshot())))
        style.evaluate("style => style.remove()")
        return pixels

    def painted(self):
        """Which pixels differ from the background, and the place of each column and row."""
        pixels = self.pixels()
        lons, lats = self.map.evaluate(
            """(map, [rows, columns]) => {
              const at = (x, y) => map.containerPointToLatLng([x + 0.5, y + 0.5]);
              return [[...Array(columns).keys()].map((x) => at(x, 0).lng),
                      [...Array(rows).keys()].map((y) => at(0, y).lat)];
            }""",
            list(pixels.shape[:2]),
        )
        return np.abs(pixels[..., :3] - channels(PAPER)).max(axis=-1) > 30, lons, lats
