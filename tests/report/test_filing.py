"""What a regulator needs of the report: a title block, a conclusion, and honest figures."""

import re
import shutil
import subprocess
from datetime import date

import numpy as np
import shapely
from PIL import Image
from playwright.sync_api import sync_playwright

from resagis.analyses.people import People
from resagis.analyses.safety_areas import SafetyAreas
from resagis.outputs.report.page import page_of
from resagis.outputs.sections import sections_of
from tests.report.reports import AREA, COARSE, findings, text_of, written
from tests.studies import both_ways, layer, need, traffic

DISTRICT = layer([shapely.box(-6000, -1500, 3000, 1500)], population=[654_321])


def page_without_images(found):
    return page_of(found, sections_of(found), {})


def test_the_title_block_has_what_is_given_as_text_and_always_a_date(names):
    given = {"author": names[0], "client": names[1], "reference": 17, "traffic_year": 2025}
    page = page_without_images(
        findings({"zones": {}, "report": given | {"date": date(2026, 3, 5)}})
    )
    assert (
        f"Prepared by {names[0]} Prepared for {names[1]} Reference 17 Date 5 March 2026 "
        "Traffic year 2025 1. Conclusion"
    ) in text_of(page)
    assert re.search(
        r"Date \d+ \w+ 20\d\d 1\.", text_of(page_without_images(findings({"zones": {}})))
    )


def test_runway_use_and_the_fleet():
    flights = traffic(
        {"aircraft": "B738", "movements": 6000, "mtow_kg": 70_000},
        {"aircraft": "B738", "movements": 2000, "mtow_kg": 78_000, "operation": "takeoff"},
        {"aircraft": "A320", "movements": 2000, "runway": "27"},
    )
    text = text_of(page_without_images(findings({"zones": {}}, traffic=flights)), "traffic")
    assert "2,000 6,000 80.0 %" in text
    assert "B738 72,000 8,000 80.0 % A320 70,000 2,000 20.0 %" in text


def test_the_conclusion_has_the_range_of_separate_runs_under_each_model():
    def run(location, **sections):
        section = COARSE | {
            "location": location,
            "bounds": [480_000, 5_595_000, 520_000, 5_605_000],
        }
        return findings({"individual_risk": section, "people": {}} | sections, population=home)

    # One model has this home inside the 1e-7 contour, and the other has it outside.
    home = layer([shapely.Point(-4500, 400)], population=[1234])
    cases = {"models": "byrne-1997", "rates": False, "estimates": False, "upper_limit": False}
    own, other = run("nlr-2000-provisional", uncertainty=cases), run("byrne-1997")
    assert {one.results[People].counts["people"].iloc[-1] for one in (own, other)} == {0, 1234}
    text = text_of(page_without_images(own), "findings")
    assert re.search(
        r"\(10⁻⁷\) or more on \S+ km² \(\S+ km² to \S+ km²\), with .* \(0 to 1,200\)", text
    )
    assert "This study gives no range" in text_of(page_without_images(other), "findings")


def test_each_missed_target_has_its_fixes():
    found = findings({"safety_areas": {"area": [AREA], "target": 5e-8}}, traffic=both_ways())
    fixes, page = found.results[SafetyAreas].options, page_without_images(found)
    assert len(fixes) == 4
    assert all(fix in text_of(page, "safety_areas") for fix in fixes["description"])


def test_long_tables_stand_in_an_appendix_with_a_link_from_their_first_rows():
    plots = layer(shapely.points([(500 + 100 * n, 0) for n in range(30)]), name=range(100, 130))
    page = page_without_images(findings({"individual_risk": COARSE, "sites": {}}, sites=plots))
    chapters = page.split('<section id="tables"')[0]
    assert max(table.count("<tr>") for table in chapters.split("<tbody>")) <= 16 + 1
    assert "The first 16 of 30; see table A1." in text_of(page, "sites")
    assert all(f" {name} " in text_of(page, "tables") for name in plots["name"])
    links, targets = (re.findall(f'{start}table-(A\\d+)"', page) for start in ('href="#', 'id="'))
    assert links == targets == [f"A{n + 1}" for n in range(len(targets))]


def test_coarse_people_are_rounded_and_the_tail_of_their_fn_curve_has_a_warning():
    found = findings({"individual_risk": COARSE, "people": {}}, population=DISTRICT)
    people, page = found.results[People], page_without_images(found)
    assert 0 < people.fn_curve.set_index("n")["f_per_year"][100] < 1e-12
    assert "100 under 10⁻¹²" in text_of(page, "people")
    assert not re.search("10⁻(¹[³⁴⁵⁶⁷⁸⁹]|[²³⁴⁵⁶⁷⁸⁹][⁰¹²³⁴⁵⁶⁷⁸⁹]|¹[⁰¹²][⁰¹²³⁴⁵⁶⁷⁸⁹])", page)
    counted = people.counts["people"].iloc[-1]
    assert f"about {float(f'{counted:.2g}'):,.0f} people" in text_of(page, "findings")
    assert f"{counted:,.0f}" not in page
    assert "Do not rely on the tail" in text_of(page, "people")
    assert "population data are coarse" in text_of(page, "findings")
    points = DISTRICT.assign(geometry=DISTRICT.centroid)
    found = findings({"individual_risk": COARSE, "people": {}}, population=points)
    assert "Do not rely on the tail" not in page_without_images(found)


def test_page_1_has_the_whole_conclusion_and_no_page_but_the_last_is_half_empty(found, tmp_path):
    need(shutil.which("chromium") and shutil.which("pdftotext"), "chromium or pdftotext")
    small = findings({"individual_risk": COARSE | {"location": "byrne-1997", "cell": 10}})
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for name, one in (("everything", found), ("small", small)):
            written(one, folder := tmp_path / name)
            tab.goto((folder / "report.html").as_uri())
            for paper in ("A4", "Letter"):
                tab.pdf(path=(pdf := folder / f"{paper}.pdf"), format=paper)
                first = subprocess.check_output(["pdftotext", "-l", "1", pdf, "-"], text=True)
                assert "arithmetic passed" in " ".join(first.split())
                subprocess.run(["pdftoppm", "-r", "20", "-gray", pdf, folder / paper], check=True)
                *pages, _ = sorted(folder.glob(f"{paper}-*.pgm"))
                assert len(pages) > 2
                for path in pages:
                    ink = (np.array(Image.open(path)) < 250).any(axis=1)
                    assert ink[len(ink) // 2 : len(ink) * 9 // 10].any(), path.name
