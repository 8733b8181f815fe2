"""Bands, firmness, allowed parts, and ground that is not covered."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from tests.sites.scenes import INNER, LANDINGS, NEARBY, NL, OUTER, OUTSIDE, screened, sites
from tests.studies import CRS, noticed, run, runways

ACROSS = shapely.box(2500, -300, 2700, 500)  # the 1e-6 band cuts it in two
BESIDE = shapely.Point(-1500, 200)
FOOT = 1200 / 3937


def test_a_polygon_takes_its_innermost_band_and_has_the_rest_as_its_allowed_part():
    long = shapely.box(400, -300, 3000, 300)
    given = sites([ACROSS, long, long, OUTER], use=["house", "house", "company house", "house"])
    results = screened(given)
    table, parts = results.tables["sites"], results.layers["allowed_parts"]
    inner, outer = results.layers["bands"].geometry
    assert list(table["band"]) == ["1e-6", "1e-5", "1e-5", "1e-6"]
    shapes = given.geometry[:3]
    inside = [
        (shape & band).area / shape.area
        for shape, band in zip(shapes, [outer, inner, inner], strict=True)
    ]
    assert list(table["share_in_band"]) == pytest.approx([*inside, 1])
    assert list(parts["name"]) == ["Site 0", "Site 1", "Site 2"]
    for part, shape, barred in zip(parts.geometry, shapes, [outer, outer, inner], strict=True):
        assert part.symmetric_difference(shape - barred).area < 0.001 * shape.area
    assert list(table["share_allowed"]) == pytest.approx(
        [*parts.area / shapes.area, np.nan], nan_ok=True
    )


def test_an_allowed_part_is_allowed_as_a_site_of_its_own():
    given = sites([ACROSS, shapely.box(400, -300, 3000, 300)], status=["new", "existing"])
    parts = screened(given).layers["allowed_parts"].to_crs(4326)
    rounded = parts.set_geometry(
        shapely.transform(parts.geometry.to_numpy(), lambda xy: xy.round(7)), crs=4326
    )
    assert list(screened(rounded).tables["sites"]["verdict"]) == ["allowed", "allowed"]


def test_a_site_wholly_inside_has_no_allowed_part():
    results = screened(sites([INNER.buffer(5), OUTSIDE.buffer(5)]))
    assert list(results.tables["sites"]["share_allowed"]) == [0, 1]
    assert list(results.layers["allowed_parts"]["name"]) == ["Site 1"]


def test_a_site_beyond_the_bounds_has_the_verdict_that_it_would_have_within_them():
    given = sites([INNER, OUTER, OUTSIDE, ACROSS])
    short = {"bounds": [502_000, 5_599_900, 503_100, 5_600_100]}
    whole, cut = (screened(given, risk=risk).tables["sites"] for risk in ({}, short))
    assert list(cut["verdict"]) == ["not_allowed", "not_allowed", "allowed", "not_allowed"]
    for column in ("risk_max", "risk_mean", "share_in_band"):
        assert list(cut[column]) == pytest.approx(list(whole[column]), rel=1e-4)


def test_sites_that_lie_tiles_apart_get_what_they_would_together(monkeypatch):
    given = sites([INNER.buffer(30), ACROSS, OUTSIDE, shapely.box(60_000, 0, 60_100, 90)])
    together = screened(given[:3]).tables["sites"]
    monkeypatch.setattr("resagis.geometry.grid.TILE", 64)
    monkeypatch.setattr("resagis.analyses.sites.survey._SQUARES_AT_ONCE", 1)
    apart = screened(given).tables["sites"]
    assert list(apart["verdict"]) == [*together["verdict"], "allowed"]
    assert list(apart["risk_mean"][:3]) == pytest.approx(list(together["risk_mean"]), rel=1e-4)


def test_a_verdict_is_not_firm_where_large_cells_hide_the_sites_own_risk():
    results = screened(sites([shapely.Point(4000, 0), INNER]), risk={"cell": 200})
    hidden, plain = results.tables["sites"].to_dict("records")
    assert hidden["risk_max"] > 1e-6
    assert (hidden["verdict"], hidden["firm"]) == ("allowed", False)
    assert hidden["doubt"] == "By its own risk: not allowed."
    assert noticed(results, "firmness_untested")
    assert plain["firm"]


def test_a_verdict_is_firm_only_if_every_uncertainty_case_gives_it():
    random = np.random.default_rng(1)
    spots = random.uniform([1500, 0], [6500, 250], (60, 2))
    cases = {"uncertainty": {"estimates": False, "upper_limit": False, "models": ["byrne-1997"]}}
    given = sites([*shapely.points(spots), shapely.Point(200, 0)])
    results = screened(given, more=cases)
    table, bands = results.tables["sites"], results.layers["uncertainty"].query("level == 1e-6")
    inside = [given.intersects(outline) for outline in bands.geometry] + [table["risk_max"] >= 1e-6]
    expected = np.all(np.array(inside) == (table["verdict"] == "not_allowed").to_numpy(), axis=0)
    assert list(table["firm"]) == list(expected)
    assert set(table.loc[expected, "verdict"]) == {"allowed", "not_allowed"}
    assert table["doubt"].str.contains("Under byrne-1997").any()
    assert not noticed(results, "firmness_untested")


def test_ground_that_is_not_covered_is_never_called_allowed():
    straddling = shapely.box(-1500, 400, -1400, 600)
    given = sites([BESIDE, straddling, shapely.Point(-10, 0)])
    results = screened(given)
    table = results.tables["sites"]
    assert list(table["verdict"]) == ["not_covered", "not_covered", "not_allowed"]
    assert list(table["band"]) == ["not covered", "not covered", "1e-5"]
    assert list(table["firm"]) == [False, False, True]
    assert table["share_allowed"][1] == pytest.approx(0.5, abs=0.001)
    assert noticed(results, "sites_not_covered", "Site 0")
    covered = screened(given, risk={"veer_offs": "acrp-50"}).tables["sites"]
    assert covered["covered"].all()
    assert covered["verdict"][1] == "allowed"


def test_without_a_rule_there_are_figures_and_no_verdicts():
    results = screened(sites([INNER, OUTER, ACROSS, BESIDE]), {}, {"levels": [2e-5, 1e-7]})
    table = results.tables["sites"]
    assert list(table["band"]) == ["2e-5", "1e-7", "1e-7", "not covered"]
    assert table[["verdict", "reason", "firm", "share_allowed"]].isna().all(axis=None)
    assert not {"bands", "allowed_parts"} & set(results.layers)


def test_a_study_in_feet_gives_the_same_figures():
    crs = f"+proj=utm +zone=31 +datum=WGS84 +to_meter={FOOT}"
    given, ends = sites([ACROSS, OUTER], people=10), runways()
    ends = gpd.GeoDataFrame(
        ends[["runway", "width_m"]], geometry=shapely.points(ends[["x", "y"]]), crs=CRS
    )
    bounds = {"bounds": [bound / FOOT for bound in NEARBY["bounds"]]}
    config = {"crs": crs, "individual_risk": bounds, "sites": NL}
    feet, metres = run(config, runways=ends, traffic=LANDINGS, sites=given), screened(given)
    for column, unit in (("risk_mean", 1), ("share_allowed", 1), ("peak_x", FOOT)):
        found = list(feet.tables["sites"][column] * unit)
        assert found == pytest.approx(list(metres.tables["sites"][column]), rel=1e-4, nan_ok=True)
    areas = [one.layers["allowed_parts"]["area_m2"].item() for one in (feet, metres)]
    assert areas[0] == pytest.approx(areas[1], rel=1e-4)
