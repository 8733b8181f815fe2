"""The expected deaths of a site's people, and what they add to the FN curve."""

import numpy as np
import pytest
import shapely
from scipy import stats

from tests import reference
from tests.sites.scenes import screened, sites
from tests.sites.test_accuracy import GIVEN, MODEL, STRAIGHT, undershoots
from tests.studies import layer, noticed, placed

FLIGHTS, ((RADIUS, _),) = undershoots((70_000, 0.02))
SPOT = (1003, 27)
N = np.arange(100)


def crashes_on(spot):
    """Crashes a year whose disc covers a point, by the independent quadrature."""
    sources = reference.sources(MODEL, "landing_undershoot", STRAIGHT, ((RADIUS, 0.02),))
    return sum(source.cell_mean(placed([spot])[0] @ [1, 1j], 0.5) for source in sources)


def with_people(given, **more):
    return screened(given, risk=GIVEN, flights=FLIGHTS, **more)


def test_a_lone_site_adds_the_binomial_tail():
    results = with_people(sites(shapely.points([SPOT, (2000, 0)]), people=[200, None]))
    table = results.tables["sites"]
    assert table["expected_deaths"][0] == pytest.approx(200 * 0.278 * crashes_on(SPOT), rel=0.01)
    assert np.isnan(table["expected_deaths"][1])
    expected = stats.binom.sf(N, 200, 0.278) * crashes_on(SPOT)
    for name in ("site_fn_curves", "fn_curve_with_sites"):
        added = results.tables[name]["added_per_year"][:100]
        assert list(added) == pytest.approx(expected, rel=0.01, abs=1e-15)


def test_a_site_among_people_adds_what_the_two_kill_together():
    population = layer(shapely.points([SPOT, (4000, 0)]), population=[100, 30])
    section = {"people": {"criterion": {"f": 0.5, "slope": 2}}}
    given = sites([shapely.Point(SPOT)], people=150, status="existing")
    results = with_people(given, population=population, more=section)
    together, before = (stats.binom.sf(N, n, 0.278) * crashes_on(SPOT) for n in (250, 100))
    curve = results.tables["fn_curve_with_sites"][:100]
    assert list(curve["added_per_year"]) == pytest.approx(together - before, rel=0.01, abs=1e-12)
    far = stats.binom.sf(N, 30, 0.278) * crashes_on((4000, 0))
    assert list(curve["f_per_year"]) == pytest.approx(together + far, rel=0.01)
    assert results.summary["people"]["meets_criterion"] is True
    assert results.summary["sites"]["meets_criterion"] is False
    assert noticed(results, "site_people_twice", "Site 0")


def test_the_area_under_a_polygons_curve_is_its_expected_deaths():
    parts = shapely.box(800, -40, 1000, 200) | shapely.box(1500, 0, 1510, 10)
    results = with_people(sites([parts], people=300))
    area = results.tables["site_fn_curves"]["added_per_year"].sum()
    assert area == pytest.approx(results.tables["sites"]["expected_deaths"].item(), rel=0.01)


def test_only_the_leading_sites_get_a_curve_but_all_are_in_the_total(monkeypatch):
    monkeypatch.setattr("resagis.analyses.sites.assessment.MOST_CURVES", 1)
    results = with_people(sites(shapely.points([(3000, 0), SPOT]), people=20))
    assert set(results.tables["site_fn_curves"]["name"]) == {"Site 1"}
    assert noticed(results, "site_curves_limited")
    total = results.tables["fn_curve_with_sites"]["added_per_year"].sum()
    assert total == pytest.approx(results.summary["sites"]["expected_deaths"], rel=0.01)


def test_neighbours_off_the_grid_count_in_the_curve_with_the_sites():
    spot = (8000, 10)  # the bounds end at 7,000 m
    population = layer(shapely.points([spot, (1000, 300)]), population=[200, 1])
    given = sites([shapely.Point(spot)], people=10)
    curve = with_people(given, population=population, more={"people": {}}).tables[
        "fn_curve_with_sites"
    ]
    together, before = (stats.binom.sf(N, n, 0.278) * crashes_on(spot) for n in (210, 200))
    assert list(curve["f_per_year"][1:100]) == pytest.approx(together[1:], rel=0.01, abs=1e-14)
    assert list(curve["added_per_year"][:100]) == pytest.approx(
        together - before, rel=0.01, abs=1e-12
    )


def test_a_crash_on_the_edge_of_a_tile_counts_once(monkeypatch):
    given = sites([shapely.box(900, -30, 1000, 30), shapely.box(1000, -30, 1100, 30)], people=40)
    whole = with_people(given).tables["fn_curve_with_sites"]["f_per_year"][:20]
    monkeypatch.setattr("resagis.analyses.sites.assessment.MOST_CURVES", 0)
    monkeypatch.setattr("resagis.geometry.grid.TILE", 100)
    tiled = with_people(given).tables["fn_curve_with_sites"]["f_per_year"][:20]
    assert list(tiled) == pytest.approx(list(whole), rel=0.001)
