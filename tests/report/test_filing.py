"""What a regulator needs of the report: a title block, a conclusion, and honest figures."""

import re
import shutil
import subprocess
from datetime import date

import numpy as np
import pytest
import shapely
from PIL import Image
from playwright.sync_api import sync_playwright

from resagis.analyses.findings import assess
from resagis.analyses.people import People
from resagis.analyses.safety_areas import SafetyAreas
from resagis.comparing.comparison import compare
from resagis.comparing.saved import read_saved
from resagis.comparing.webmap import _place_layers
from resagis.errors import InputError
from resagis.language import ENGLISH
from resagis.outputs.report.page import page_of
from resagis.outputs.sections import sections_of
from tests.report.reports import AREA, COARSE, findings, text_of, written
from tests.studies import both_ways, command, helipad_study, layer, need, noticed, run, traffic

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
    assert "FN curve may be far too low" in text_of(page, "findings")
    points = DISTRICT.assign(geometry=DISTRICT.centroid)
    found = findings({"individual_risk": COARSE, "people": {}}, population=points)
    assert "Do not rely on the tail" not in page_without_images(found)


def test_page_1_has_what_qualifies_or_reverses_its_verdicts():
    homes = layer(shapely.points([(900 + 20 * n, 0) for n in range(9)]), houses=1, population=3)
    planned = AREA | {"name": "Plan", "length": 900, "built": False}
    settings = {
        "individual_risk": COARSE,
        "uncertainty": {"estimates": False, "rates": False},
        "people": {"limit": {"level": 1e-7, "houses": 5}},
        "safety_areas": {"area": [AREA, planned, AREA | {"name": "Twin"}]},
    }
    curve = findings(settings, houses=homes, population=homes).results[People].fn_curve[1:]
    # A line that the estimate just keeps under.
    settings["people"]["criterion"] = {"f": 1.1 * (curve["f_per_year"] * curve["n"] ** 2).max()}
    text = text_of(
        page_without_images(findings(settings, houses=homes, population=homes)), "findings"
    )
    assert "The limit of 5 houses inside 10⁻⁷ is exceeded" in text
    assert "is met, but not at the upper limits" in text
    assert "Plan (only proposed)" in text
    assert "the end beyond 27, where the study has no safety area" in text
    assert "size that ICAO recommends" in text_of(
        page_without_images(findings({"safety_areas": {}})), "findings"
    )
    assert "only within their sectors" in text_of(
        page_without_images(assess(helipad_study())), "findings"
    )


def test_districts_given_as_points_are_doubted_and_coarse_houses_say_nothing_of_the_fn_curve():
    centres = shapely.points([(500 * n, 300) for n in range(12)])
    sections = {"individual_risk": COARSE, "people": {}}
    page = page_without_images(findings(sections, population=layer(centres, population=4000)))
    assert "as if each stood for a district" in text_of(page, "findings")
    found = findings(
        sections, population=layer(centres, population=3), houses=DISTRICT.assign(houses=90)
    )
    assert noticed(found, "coarse_occupant_data", "houses polygons")
    assert not re.search("Do not rely on the tail|FN curve may", page_without_images(found))


def test_a_reference_that_a_number_would_change_is_refused():
    with pytest.raises(InputError, match=r'report.reference: 2026.1 should be in "quotes"'):
        findings({"zones": {}, "report": {"reference": 2026.10}})


def test_a_comparison_concludes_on_areas_criterion_and_obstacles_and_hides_who_lives_alone(
    tmp_path,
):
    inputs = {
        "population": layer([shapely.Point(900, 0)], population=47),
        "obstacles": layer([shapely.Point(400, 0)], name="Mast", category=1),
    }
    for name, length, movements in (("a", 900, 1000), ("b", 60, 100_000)):
        settings = {
            "individual_risk": COARSE,
            "people": {"criterion": {"f": 1e-3}},
            "safety_areas": {"area": [AREA | {"length": length, "width": 300}]},
            "obstacles": {},
            "report": {"date": "long ago"},
        }
        flights = both_ways(aircraft="B738", movements=movements)
        run(settings, traffic=flights, **inputs).write(tmp_path / name, report=False)
    command("compare", tmp_path / "a", tmp_path / "b", "--out", tmp_path / "c")
    page = (tmp_path / "c" / "report.html").read_text("utf-8")
    text = text_of(page, "findings")
    assert "Safety areas that go from 'meets' to 'misses': East." in text
    assert "criterion for large accidents was met, and is now missed" in text
    assert "A severe hit on an obstacle: once in" in text
    assert "long ago" not in page
    changes = compare(*(read_saved(tmp_path / name) for name in "ab"))
    (homes,) = (layer for layer in _place_layers(changes, ENGLISH) if layer.title == "People")
    assert (set(homes.names), homes.facts) == ({""}, {})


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
