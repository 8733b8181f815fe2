"""What a click says: the band, the figure, its range and the rule."""

import re

import numpy as np
import pytest
import shapely

from resagis.language import ENGLISH
from tests import studies
from tests.webmap.browser import figure, lonlat

ALONG = [150, 900, 2000, 3500, 6000, 12_000]  # metres past the runway end
POINTS = [(x, 12.5) for x in ALONG] + [(1000, 2000), (-1500, 200)]


def lonlats(points):
    return lonlat(studies.CRS, *studies.placed(points).T)


def run(movements=60_000, **sections):
    bounds = [498_000, 5_597_000, 520_000, 5_603_000]
    return studies.run(
        {"individual_risk": {"bounds": bounds, "cell": 25}} | sections,
        traffic=studies.traffic(runway="27", movements=movements),
        sites=sites() if "sites" in sections else None,
    )


def sites():
    shapes = [shapely.Point(point) for point in POINTS for _ in range(2)]
    names = [f"Plot {number}" for number in range(len(shapes))]
    return studies.layer(shapes, name=names, use="house", status=["new", "existing"] * len(POINTS))


def chances(text):
    """Each "1 in ..." of a text, as a number."""
    sizes = {"": 1, "million": 1e6, "billion": 1e9}
    return [
        1 / (float(number.replace(",", "").replace("a", "1")) * sizes[size])
        for number, size in re.findall(r"1 in (a|[\d,.]*\d) ?(million|billion|)", text)
    ]


def test_the_band_leads_even_with_the_contours_off_and_the_figure_has_a_meaning(opened):
    results = run()
    reader, contours = opened(results.map()), results.layers["contours"]
    reader.show_only()
    seen = set()
    for point, (band, cell, *_) in zip(POINTS[:-1], reader.readings(lonlats(POINTS)), strict=False):
        spot = shapely.Point(studies.placed([point])[0])
        inside = contours.loc[contours.contains(spot), "level"]
        seen.add(len(inside))
        assert band.startswith("Inside the" if len(inside) else "Outside all contours")
        assert chances(band)[0] == pytest.approx(inside.max() if len(inside) else 1e-7)
        if len(inside):
            people = re.search("If (.*) people each spent a year", cell)[1]
            assert chances(f"1 in {people}") == pytest.approx([figure(cell)], rel=0.05)
            assert "This study gives no range" in cell
    assert seen == {0, 1, 2, 3}
    assert "World Health Organization" in reader.text("#meaning")


def test_the_range_is_that_of_separate_runs_under_each_model(opened):
    cases = {"models": "byrne-1997", "rates": False, "estimates": False, "upper_limit": False}
    results = run(uncertainty=cases)
    bounds = results.summary["individual_risk"]["bounds"]
    other = run(individual_risk={"bounds": bounds, "location": "byrne-1997"})
    xy = studies.placed(POINTS[1:5])
    risks = [one.rasters["individual_risk"] for one in (results, other)]
    expected = np.sort([risk.cells[risk.grid.index(xy)[:2]] for risk in risks], axis=0).T
    readings = opened(results.map()).readings(lonlats(POINTS[1:5]))
    read = [chances(re.search("It could be from.*", parts[1])[0]) for parts in readings]
    assert np.array(read) == pytest.approx(expected, rel=0.1)  # two digits, twice over
    assert (expected[:, 1] > 1.3 * expected[:, 0]).any()


@pytest.mark.parametrize("rule", ["nl-regional-2009", "uk-psz-2021"])
def test_the_rule_says_at_a_click_what_it_says_of_a_site_there(opened, rule):
    results = run(sites={"rule": rule}, uncertainty={"estimates": False, "upper_limit": False})
    reader, table = opened(results.map()), results.tables["sites"]
    reader.show_only()
    said = [re.findall(r"home: (.*)", ruling) for *_, ruling, _ in reader.readings(lonlats(POINTS))]
    lay = {"withdraw": ENGLISH("rule.withdraw"), "not covered": ENGLISH("rule.not_covered")}
    verdicts = table["verdict"].str.replace("_", " ").replace(lay)
    is_shaky = ~table["firm"].astype(bool) & table["covered"]
    expected = verdicts.mask(is_shaky, verdicts + " (not firm)")
    assert np.ravel(said).tolist() == expected.tolist()
    assert {"allowed", "not allowed", lay["not covered"]} <= set(verdicts)
    assert is_shaky.any() == (rule == "nl-regional-2009")  # a zone does not move


def test_a_rule_without_zones_at_a_quiet_airport_says_that_this_is_why_all_is_allowed(opened):
    reader = opened(run(movements=9000, sites={"rule": "uk-psz-2021"}).map())
    (parts,) = reader.readings(lonlats([(500, 0)]))
    assert "allowed\n\nThe rule draws no zones at an airport this quiet" in parts[-2]


def test_a_cell_just_under_a_level_gives_no_firm_verdict(opened):
    results = run(sites={"rule": "nl-regional-2009"})
    risk = results.rasters["individual_risk"]
    row, column = np.argwhere((risk.values > 8.5e-7) & (risk.values < 9e-7))[-1]
    x, y = risk.transform @ (column + 0.5, row + 0.5)
    (parts,) = opened(results.map()).readings(lonlats([(x - studies.END[0], y - studies.END[1])]))
    assert "A new home: allowed (not firm)" in parts[-2]


def test_a_band_of_the_rule_says_that_it_is_drawn_with_more_traffic(opened):
    inner, outer = opened(run(sites={"rule": "nl-regional-2009"}).map()).readings(
        lonlats([(200, 0), (3500, 0)])
    )
    assert ["20% more traffic" in parts[-2] for parts in (inner, outer)] == [True, False]


def test_off_the_grid_there_is_no_band_and_no_verdict(opened):
    reader = opened(run(sites={"rule": "nl-regional-2009"}).map())
    (parts,) = reader.readings(lonlats([(1000, 9000)]))
    assert parts[0] == "Outside the area that was computed"
    assert "allowed" not in " ".join(parts)
