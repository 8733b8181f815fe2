"""Nothing is assumed or dropped in silence."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

import resagis
from tests.studies import END, layer, noticed, run, runways, study, traffic

RISK = {"individual_risk": {"cell": 200}}
ROUTE = layer(
    [shapely.LineString([(0, 0), (2000, 0), (3000, 5000)])],
    runway="09",
    operation="takeoff",
    route="N",
)


def log(*times):
    return traffic(*({"time": time} for time in times), movements=1)


@pytest.mark.parametrize(
    ("settings", "inputs", "code", "words"),
    [
        (
            RISK,
            {"routes": ROUTE, "traffic": traffic(operation="takeoff")},
            "routes_not_flown",
            "N (take-offs on 09). Traffic without a `route` flies straight",
        ),
        (RISK, {"routes": ROUTE, "traffic": traffic()}, "routes_not_flown", "N (take-offs on 09)"),
        (
            RISK,
            {
                "routes": ROUTE,
                "traffic": traffic({}, {"operation": "takeoff", "route": "N", "movements": 0}),
            },
            "routes_not_flown",
            "N (take-offs on 09)",
        ),
        (
            RISK,
            {"traffic": log("2015-01-09 10:00", "2025-01-10 10:00")},
            "traffic_gap",
            "no flight between 2015-01-09",
        ),
        (
            RISK,
            {"traffic": log(*["2025-01-09 10:00", "2025-01-10 10:00"] * 2)},
            "repeated_rows",
            "50% of the rows repeat",
        ),
        (
            RISK,
            {"traffic": traffic(movments=5).drop(columns="movements")},
            "column_ignored",
            "'movments' is ignored",
        ),
        (
            RISK,
            {"runways": runways(length=900), "traffic": traffic(aircraft="B744")},
            "runway_too_short",
            "under half their type's field length",
        ),
        (
            {"individual_risk": {"terrain": "built-up"}},
            {"traffic": traffic()},
            "input_unused",
            "`terrain` has no effect",
        ),
        (
            {"safety_areas": {"area": [{"beyond": "09", "length": 200, "width": 90, "emas": 100}]}},
            {"traffic": traffic(mtow_kg=1100)},
            "emas_small_aircraft",
            "EMAS formula",
        ),
    ],
)
def test_on_reading(settings, inputs, code, words):
    assert noticed(study(settings, **inputs), code, words)
    assert not noticed(
        study(RISK, routes=ROUTE, traffic=traffic(operation="takeoff", route="n")), code
    )


def test_monthly_totals_cover_whole_months():
    months = log(*(f"2025-{month:02d}-01" for month in range(1, 13)))
    assert study(RISK, traffic=months).traffic["movements"].sum() == 12


def test_a_given_probability_may_be_blank_only_beside_another():
    settings = {"safety_areas": {"frequency": "given"}}
    rows = [{"p_landing_overrun": 1e-6}, {"runway": "27", "p_landing_undershoot": 2e-6}]
    results = run(settings, traffic=traffic(*rows))
    assert sorted(results.tables["event_probabilities"]["probability"]) == pytest.approx(
        [0, 0, 1e-6, 2e-6]
    )
    assert noticed(results, "blank_probability", "p_landing_overrun is blank in 1 row")
    with pytest.raises(
        resagis.InputError, match="row 3, column p_landing_undershoot: has no value"
    ):
        study(settings, traffic=traffic(*rows, {}))


def test_a_tailwind_column_counts():
    assert study(RISK, traffic=traffic(tailwind_kt=15)).traffic["headwind_kt"].tolist() == [-15]


def test_a_margin_on_a_models_step():
    flights = traffic(aircraft="A320", operation="takeoff")  # 2,190 m in EASA's table 4.20
    near, far = (
        run({"safety_areas": {}}, runways=runways(length=metres), traffic=flights)
        for metres in (2291, 2500)
    )
    assert (noticed(near, "near_margin_step"), noticed(far, "near_margin_step")) == (
        True,
        False,
    )


def assigned(folder, wind, flights, ends):
    (folder / "w.txt").write_text(f"202507151200 EHXX 151200Z {wind} 9999 FEW040 15/10 Q1013\n")
    results = run(RISK, runways=ends, traffic=flights, weather=folder / "w.txt", routes=None)
    landings = results.layers["runways"].set_index("runway")["landings"]
    return landings[landings > 0].to_dict(), results


def test_the_wind_sends_no_airliner_to_a_short_strip(tmp_path):
    ends = pd.concat([runways(), runways(180.0, 500, (END[0] - 1000, END[1] - 900))])
    flights = traffic({"aircraft": "B738"}, {"aircraft": "C172", "movements": 50}, runway=None)
    assert assigned(tmp_path, "18015KT", flights, ends)[0] == pytest.approx(
        {"09": 5000, "27": 5000, "18": 50}
    )


@pytest.mark.parametrize(
    ("wind", "time", "code"),
    [
        ("/////KT", None, "wind_missing"),
        ("09010KT", "2024-07-15T12:00Z", "weather_missing"),
    ],
)
def test_runways_from_weather_that_says_little(tmp_path, wind, time, code):
    assert noticed(assigned(tmp_path, wind, traffic(runway=None, time=time), runways())[1], code)


def test_day_and_night_fall_back_on_population_and_come_in_pairs():
    people = layer(
        [shapely.Point(500, 0), shapely.Point(900, 0)],
        population=[100, 7],
        day=[3000, np.nan],
        night=[100, np.nan],
    )
    settings = RISK | {"people": {}}
    assert study(settings, traffic=traffic(), population=people).population.amounts.tolist() == [
        [3000, 100],
        [7, 7],
    ]
    with pytest.raises(resagis.InputError, match="only one of the columns day and night"):
        study(settings, traffic=traffic(), population=people.drop(columns="night"))


def test_no_verdict_on_people_who_are_all_off_the_grid():
    far = layer([shapely.Point(0, 60_000)], population=[5000])
    results = run(RISK | {"people": {"criterion": {"f": 1e-3}}}, traffic=traffic(), population=far)
    assert results.summary["people"]["meets_criterion"] is None
    assert noticed(results, "occupants_off_grid", "100.0% of the population lies off the grid")


def test_a_grid_that_would_grow_too_large_is_refused():
    with pytest.raises(resagis.InputError, match="the grid is too large"):
        run({"individual_risk": {"cell": 0.5}}, traffic=traffic(movements=1e6))


def test_a_workbook_with_a_value_in_its_last_cell_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "runway", 1
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(resagis.InputError, match="1,048,576 rows of 16,384 columns"):
        study(RISK, traffic=tmp_path / "t.xlsx")
