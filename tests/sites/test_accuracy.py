"""A site's own risk, against sums that use nothing of resagis."""

from functools import partial

import numpy as np
import pytest
import shapely
from scipy import ndimage, signal

from tests import printed_densities, reference
from tests.sites.scenes import NL, screened, sites
from tests.studies import (
    CRS,
    END,
    PAD,
    helicopters,
    helipads,
    layer,
    placed,
    run,
    traffic,
)

STEP = 0.5  # metres, of the lattices
MODEL = reference.read_model("nlr-2000-provisional")
STRAIGHT = placed([(0, 0), (1, 0)]) @ [1, 1j]
GIVEN = {"frequency": "given"}


def undershoots(*fleet):
    """Landings on 27, each row with its mass and its accidents a year; and their discs."""
    rows = [{"mtow_kg": mass, "p_landing_undershoot": n / 10_000} for mass, n in fleet]
    return traffic(*rows, runway="27"), tuple(reference.nlr_disc(*one) for one in fleet)


def undershoot_density(s, t, model=MODEL):
    """Per cell of the lattice, for the undershoots of a model file."""
    parts = reference.sources(model, "landing_undershoot", STRAIGHT, ())
    return (
        sum(
            one.part.get("weight", 1)
            * reference.distance_law(one.part["along"], one.unit).pdf(s)
            * one._across(t, s, STEP)
            for one in parts
        )
        * STEP
    )


def on_lattice(polygon, density, discs):
    """The highest and the mean risk of a polygon, from the density convolved with each disc."""
    reach = np.ceil(max(radius for radius, _ in discs)) + 1
    west, south, east, north = np.round(polygon.bounds)
    s, t = np.meshgrid(
        *(
            np.arange(a - reach, b + reach, STEP) + STEP / 2
            for a, b in ((west, east), (south, north))
        )
    )
    offsets = np.arange(-reach, reach + STEP, STEP)
    distance = np.hypot(offsets, offsets[:, None])
    kernel = sum(
        deaths * np.clip((radius - distance) / STEP + 0.5, 0, 1) for radius, deaths in discs
    )
    risk = signal.fftconvolve(density(s, t), kernel, "same")
    # The highest point is often on the outline, which lies between the points of the lattice.
    x, y = shapely.get_coordinates(polygon.segmentize(STEP)).T
    outline = ndimage.map_coordinates(risk, [(y - t[0, 0]) / STEP, (x - s[0, 0]) / STEP], order=1)
    inside = risk[shapely.contains_xy(polygon, s, t)]
    return max(inside.max(), outline.max()), inside.mean()


def figures(results):
    return results.tables["sites"][["risk_max", "risk_mean"]].to_numpy()


def test_a_polygon_that_a_thin_tip_only_grazes():
    flights, discs = undershoots((70_000, 0.002))
    contours = screened(sites([shapely.Point(0, 900)]), risk=GIVEN, flights=flights).layers["bands"]
    assert contours["closed"].all()
    tip = contours.geometry.iloc[-1].bounds[2] - END[0]
    parcel = shapely.Polygon([(tip - 20, -70), (tip + 260, -130), (tip + 300, 210), (tip - 5, 160)])
    results = screened(sites([parcel]), risk=GIVEN, flights=flights)
    site = results.tables["sites"].iloc[0]
    assert (site["band"], site["verdict"]) == ("1e-6", "not_allowed")
    assert 0 < site["share_in_band"] < 0.005
    assert site["risk_mean"] < site["risk_max"] / 3
    assert figures(results)[0] == pytest.approx(
        on_lattice(parcel, undershoot_density, discs), rel=0.02
    )


@pytest.mark.parametrize("cell", [25, 200])
def test_polygons_of_any_shape_under_a_mixed_fleet_in_any_cells(cell):
    flights, discs = undershoots((1200, 0.3), (20_000, 0.004), (230_000, 0.0005))
    parcels = [
        shapely.box(300, 18, 330, 41),  # between the edges of the discs
        shapely.Polygon([(600, -90), (850, 70), (858, 62), (608, -98)]),  # a lane across the ridge
        shapely.box(1200, -80, 1400, 120) - shapely.box(1180, -30, 1380, 25),  # round the ridge
        shapely.box(2000, 70, 2040, 90) | shapely.box(2100, -9, 2109, 3),
        shapely.Point(900, 250).buffer(60),
    ]
    results = screened(sites(parcels), risk=GIVEN | {"cell": cell}, flights=flights)
    expected = [on_lattice(parcel, undershoot_density, discs) for parcel in parcels]
    assert figures(results) == pytest.approx(np.array(expected), rel=0.02)
    assert "check_risk_of_sites" not in [one["code"] for one in results.summary["notice_records"]]


def test_random_parcels_over_a_light_aircrafts_ridge_that_is_infinite_on_the_centreline():
    flights, discs = undershoots((1100, 0.3))
    random = np.random.default_rng(3)
    centres = random.uniform([70, -30], [700, 30], (60, 1, 2))
    parcels = shapely.convex_hull(
        shapely.multipoints(centres + random.uniform(-45, 45, (60, 6, 2)))
    )
    results = screened(sites(parcels), risk=GIVEN | {"location": "acrp-50"}, flights=flights)
    density = partial(undershoot_density, model=reference.read_model("acrp-50"))
    expected = [on_lattice(parcel, density, discs) for parcel in parcels]
    assert figures(results) == pytest.approx(np.array(expected), rel=0.02)


def test_a_polygon_over_byrnes_narrow_core():
    flights, discs = undershoots((9000, 0.01))
    parcel = shapely.Polygon([(700, -33), (810, -20), (760, 95)])
    results = screened(sites([parcel]), risk=GIVEN | {"location": "byrne-1997"}, flights=flights)

    def density(s, t):
        return printed_densities.byrne_landing(s / 1000, t / 1000) * (STEP / 1000) ** 2

    assert figures(results)[0] == pytest.approx(on_lattice(parcel, density, discs), rel=0.02)


def test_points_and_squares_under_a_turn_and_beyond_the_bounds():
    corners = [(0, 0), (1500, 0), (2500, 6000)]
    flights, discs = undershoots((70_000, 0.01), (3000, 0.05))
    route = layer([shapely.LineString(corners)], runway="27", operation="landing", route="BENT")
    spots = [(30, 5), (-25, 0), (400, 41), (800, 60), (1290, 590), (1700, 1250), (900, -700)]
    shapes = [
        *shapely.points(spots),
        *shapely.buffer(shapely.points(spots), 20, cap_style="square"),
    ]
    results = screened(
        sites(shapes), risk=GIVEN, flights=flights.assign(route="BENT"), routes=route
    )
    sources = reference.sources(MODEL, "landing_undershoot", placed(corners) @ [1, 1j], discs)
    expected = [
        sum(source.cell_mean(centre, side) for source in sources)
        for side in (0.5, 40)
        for centre in placed(spots) @ [1, 1j]
    ]
    assert figures(results)[:, 1] == pytest.approx(expected, rel=0.02)
    assert figures(results)[: len(spots), 0] == pytest.approx(expected[: len(spots)], rel=0.02)


def test_squares_round_a_helipad():
    centres = np.array([(4, 3), (60, 16), (150, -45)]) + PAD
    given = sites([None] * 3).set_geometry(
        shapely.buffer(shapely.points(centres), 15, cap_style="square"), crs=CRS
    )
    inputs = {"runways": None, "helipads": helipads(), "helicopters": helicopters(), "sites": given}
    results = run({"individual_risk": {"cell": 10}, "sites": NL}, **inputs)
    disc = (((500 / np.pi) ** 0.5, 1000 * 1.608e-6 * 0.17),)
    sector = printed_densities.HelicopterSector(complex(*PAD), 75, 30, "landing", disc)
    expected = [sector.cell_mean(centre, 30) for centre in centres @ [1, 1j]]
    assert figures(results)[:, 1] == pytest.approx(expected, rel=0.02)
    assert set(results.tables["sites"]["leading_route"]) == {"Roof landing A"}


def test_several_points_give_their_highest_and_their_mean():
    spots = [(500, 0), (500, 300), (900, 60)]
    found = figures(screened(sites([shapely.MultiPoint(spots), *shapely.points(spots)])))
    assert found[0] == pytest.approx([found[1:, 0].max(), found[1:, 0].mean()])


def test_the_leading_route_is_the_one_overhead_though_another_is_busier():
    lines = [shapely.LineString([(0, 0), (1500, 0), (6000, side)]) for side in (4500, -4500)]
    routes = layer(lines, runway="09", operation="takeoff", route=["LEFT", "RIGHT"])
    rows = {"route": "LEFT", "movements": 30_000}, {"route": "RIGHT", "movements": 10_000}
    given = sites([shapely.Point(3500, 2000), shapely.box(3400, -2100, 3600, -1900)])
    table = screened(given, flights=traffic(*rows, operation="takeoff"), routes=routes).tables[
        "sites"
    ]
    assert list(table["leading_route"]) == ["09 takeoff LEFT", "09 takeoff RIGHT"]
    assert table["leading_share"].between(0.5, 1).all()


def test_many_polygons_are_surveyed_on_finer_cells_to_the_same_figures(monkeypatch):
    parcels = sites(
        [shapely.box(x, y, x + 30, y + 30) for x in range(0, 300, 30) for y in (-9, 21)]
    )
    few = figures(screened(parcels))
    monkeypatch.setattr("resagis.analyses.sites.survey._MANY_POLYGONS", 10)
    many = figures(screened(parcels))
    assert many == pytest.approx(few, rel=0.01)
    assert (many != few).any()
