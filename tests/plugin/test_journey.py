"""From the ZIP to a committee sheet, in QGIS's real window and with no engine on the machine.

It fetches the engine's libraries as this machine's pip would. With RESAGIS_SCREENSHOTS set to a
folder, it saves a picture of each step there.
"""

import os
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pytest

from tests.plugin.conftest import real_window
from tests.studies import command, summary

UTM = "EPSG:32631"
TRAFFIC = """\
Runway\tOperation\tAircraft type\tMovements
6\tDeparture\tB738\t6000
6\tArrival\tB738\t6000
24\tDeparture\tB738\t14000
24\tArrival\tB738\t14000
Total\t\t\t40000
"""
# Off the south-west end of Rotterdam's runway, and then to the left.
ROUTE = [(599_000, 5_757_250), (597_300, 5_756_100), (596_300, 5_754_000)]
MOVED = (595_000, 5_756_500)
SITE = (597_620, 5_756_380)


def pip_settings():
    """The account is new, so it gets the pip settings of this one."""
    pip = [sys.executable, "-m", "pip"]
    listed = subprocess.run([*pip, "config", "list"], capture_output=True, text=True, check=True)
    pairs = (line.partition("=") for line in listed.stdout.splitlines())
    settings = {
        "PIP_" + key.partition(".")[2].upper().replace("-", "_"): value[1:-1].replace("\\n", " ")
        for key, _, value in pairs
        if key.startswith(("global.", "install."))
    }
    cache = subprocess.run([*pip, "cache", "dir"], capture_output=True, text=True, check=False)
    inherited = {
        k: v for k, v in os.environ.items() if k.upper().endswith("_PROXY") or k.startswith("PIP_")
    }
    # Compiling all libraries takes longer than the rest. Those that are used are compiled then.
    return settings | inherited | {"PIP_CACHE_DIR": cache.stdout.strip(), "PIP_COMPILE": "false"}


def test_a_planner_goes_from_the_zip_to_a_committee_sheet(new_account, archive, tmp_path):
    account = new_account() | pip_settings()
    home, pictures = Path(account["HOME"]), Path(os.environ.get("RESAGIS_SCREENSHOTS", tmp_path))
    with real_window(account, archive) as window:

        def step(name):
            window.screenshot(pictures / f"{name}.png")

        window.press("Open the panel")
        assert "The resagis engine was not found" in window.labels()
        step("01-engine")
        window.press("Install the engine", wait=900)
        assert "is installed" in " ".join(window.messages()), window.findings()
        (engine,) = home.glob("profiles/default/resagis/engine-*")
        assert "include-system-site-packages = false" in (engine / "pyvenv.cfg").read_text()

        window.press("New study")
        window.type_in("Airport", "rotterd")
        window.evaluate("wait_until(lambda: dialogs()[0].ok.isEnabled())")
        step("02-airport")
        window.press("Start the study")
        (study,) = home.glob("**/EHRD")
        assert window.findings().startswith("CRITICAL")
        assert "placeholder" in window.findings()
        assert window.evaluate("project().crs().authid()") == UTM
        step("03-study")

        window.copy(TRAFFIC)
        window.press("Paste")
        step("04-traffic")
        window.press("Use this traffic")
        assert "Traffic: 40,000 movements per year" in window.findings()
        assert "placeholder" not in window.findings()

        window.look_at(593_500, 5_753_000, 602_500, 5_760_000, UTM)
        window.press("Draw")
        window.click_map(ROUTE, UTM, end=True)
        assert window.picked()["Flights"] == "Take-offs from 24"
        window.type_in("Name", "South")
        window.type_in("Share", "75")
        assert "That is 10,500 of their 14,000 movements" in window.labels()
        step("05-route")
        window.press("Add the route")

        window.tab("Sites")
        window.pick("Rule", "nl-regional-2009")
        window.pick("Use", "school")
        window.press("Click a point")
        window.click_map([SITE], UTM)
        assert "A new school here: not allowed" in window.findings()
        step("06-site")
        window.type_in("Name of the site", "Meadow school")
        window.press("Keep")
        assert "Meadow school (new school): not allowed" in window.findings()

        window.press("Run")
        assert "Results of Today" in window.findings()
        today = summary(study / "scenarios" / "Today")
        traffic = gpd.read_file(study / "traffic-2.gpkg").query("runway == '24'")
        assert traffic.groupby(["operation", "route"])["movements"].sum().to_dict() == {
            ("landing", "straight"): 14_000,
            ("takeoff", "South"): 10_500,
            ("takeoff", "straight"): 3500,
        }
        step("07-run")

        layers = window.evaluate("sorted(project().mapLayers())")
        window.tab("Inputs")
        window.press("Move", 1)
        window.click_map([ROUTE[-1], MOVED], UTM)
        assert "Preview, not yet run" in window.findings()
        previewed = window.evaluate("[one['area_m2'] for one in named('Contours').getFeatures()]")
        step("08-moved")
        window.type_in("Scenario", "Turn right")
        window.press("Run")
        moved = summary(study / "scenarios" / "Turn right")["individual_risk"]["contours"]
        assert previewed == pytest.approx([one["area_m2"] for one in moved])
        assert moved[-1]["area_m2"] != today["individual_risk"]["contours"][-1]["area_m2"]
        assert window.evaluate("sorted(project().mapLayers())") == layers

        window.tab("Results")
        window.press("Compare")
        assert "From Today to Turn right" in window.findings()
        assert [name for name, _ in window.groups()] == [
            "Inputs: Rotterdam The Hague Airport (EHRD)",
            "Comparison: Today to Turn right",
            "Results: Turn right",
        ]
        step("09-compared")
        window.answer_file_dialog(pictures / "10-sheet.pdf")
        window.press("Save as PDF")

    words = ["pdftotext", "-l", "1", pictures / "10-sheet.pdf", "-"]
    sheet = " ".join(
        subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()
    )
    for text in (
        "(EHRD): Turn right",
        "computed on",
        "Meadow school",
        "not allowed",
        "provisional",
        "no legal advice",
        "Individual risk contours",
    ):
        assert text in sheet
    # What the panel has made is a study like any other.
    assert command("check", study).exit_code == 0
