"""The size of Schiphol's web map, and how it pans in Chromium, with and without buildings."""

import shutil
import statistics
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.scale import write
from benchmarks.timing import resagis

BUILDINGS = (0, 50_000, 200_000)
_CENTRE = [52.31, 4.76]
# Drags the map for 60 frames and lets it go. It gives the milliseconds between those frames, and
# those until the new view is painted.
_PAN = """async ([centre, zoom]) => {
  const map = window[document.querySelector(".folium-map").id];
  const frame = () => new Promise(requestAnimationFrame);
  const painted = async () => {
    do await frame(); while (document.querySelector("[aria-busy]"));
    await frame();
  };
  map.setView(centre, zoom, { animate: false });
  await painted();
  const mouse = (type, x) => map.getContainer().dispatchEvent(
    new MouseEvent(type, { bubbles: true, clientX: 900 - x, clientY: 400, which: 1 }));
  const gaps = [];
  map.options.inertia = false;
  mouse("mousedown", 0);
  for (let step = 1, last = await frame(); step <= 60; step++) {
    mouse("mousemove", 4 * step);
    const now = await frame();
    gaps.push(now - last);
    last = now;
  }
  const released = performance.now();
  mouse("mouseup", 240);
  await painted();
  if (map.getCenter().lng <= centre[1]) throw new Error("The map did not move.");
  return [gaps, performance.now() - released];
}"""


def pages(folder: Path) -> None:
    job = folder / "pages"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for number in BUILDINGS:
            write("buildings", job, number)
            cost, path = resagis("run", job), job / "results" / "map.html"
            print(f"{number:8,} buildings: run {cost}, map {path.stat().st_size / 1e6:.2f} MB")
            page = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True)
            _use(page, path)
            page.close()
            shutil.rmtree(job)


def _use(page: Page, path: Path) -> None:
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.wait_for_selector("#unloaded", state="detached")
    print(f"    opens in {time.perf_counter() - start:.1f} s")
    for zoom in (11, 14, 17):
        gaps, repaint = page.evaluate(_PAN, [_CENTRE, zoom])
        frames = f"median {statistics.median(gaps):.0f} ms, worst {max(gaps):.0f} ms"
        print(f"    zoom {zoom}: frames of a drag {frames}; painted anew in {repaint:.0f} ms")
    start = time.perf_counter()
    page.fill("#search", "street 7")
    print(f"    the first search takes {time.perf_counter() - start:.1f} s", flush=True)
