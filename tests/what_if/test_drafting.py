"""The requests by which the QGIS panel puts a study together."""

import json
import tomllib

import pandas as pd
import pytest
import shapely
from pyproj import Transformer

import resagis
from resagis.serving.server import Server
from tests.studies import command, example, noticed, placed, runways

COMMENTED = """\
# Mine.
format = 1
[inputs]
runways = "runways.csv"  # surveyed
traffic = "traffic.csv"

[individual_risk]
cell = "50 m"  # coarse

[[safety_areas.area]]
beyond = "09"  # the east end
length = 240
width = 150
# The end.
"""


def ask(do, **keys):
    heard = []
    Server(heard.append).serve([json.dumps({"do": do, **keys}, default=str).encode()])
    return json.loads(json.dumps(heard[-1], allow_nan=False))


@pytest.fixture
def study(tmp_path):
    runways().to_csv(tmp_path / "runways.csv", index=False)
    (tmp_path / "traffic.csv").write_text(
        "runway,operation,aircraft,movements\n09,takeoff,B738,9000\n"
    )
    text = COMMENTED.replace("format = 1", 'format = 1\ncrs = "EPSG:32631"')
    (tmp_path / "study.toml").write_bytes(text.replace("\n", "\r\n").encode())
    return tmp_path / "study.toml"


def test_saved_changes_leave_the_comments_and_the_rest_of_the_file(study):
    area = {"beyond": "09", "length": "300 m", "width": 150, "emas": None}
    changes = {
        "individual_risk.cell": "25 m",
        "inputs.traffic": {"path": "b.xlsx", "sheet": "Zoë's"},
        "inputs.traffic_years": None,
        "inputs.sites": ["a.gpkg", "b.gpkg"],
        "sites.rule": None,
        "safety_areas.area": [area],
    }
    answer, text = ask("settings", study=study, save=changes), study.read_text("utf-8")
    assert all(
        comment in text
        for comment in ("# Mine.", "# surveyed", "# coarse", "# the east", "# The end.")
    )
    assert answer["content"] == tomllib.loads(text)
    assert answer["content"]["inputs"]["traffic"] == changes["inputs.traffic"]
    assert answer["content"]["sites"] == {}
    assert answer["settings"]["safety_areas"]["area"][0]["length"] == 300
    assert answer["settings"]["individual_risk"]["location"] == "nlr-2000-provisional"
    assert {"school", "dwelling"} <= set(answer["uses"])
    more = ask(
        "settings",
        study=study,
        save={"safety_areas.area": [area, area | {"beyond": "27"}], "sites": None},
    )
    assert [one["beyond"] for one in more["content"]["safety_areas"]["area"]] == ["09", "27"]
    assert "sites" not in more["content"]


def test_a_change_that_is_not_valid_is_not_saved(study):
    before = study.read_bytes()
    answer = ask("settings", study=study, save={"name": "New", "individual_risk.cell": "wide"})
    assert answer["problems"][0]["place"] == "individual_risk.cell"
    assert study.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "first"),
    [("rotterd", "EHRD"), ("ams", "EHAM"), ("ZURICH air", "LSZH"), ("egll", "EGLL")],
)
def test_an_airport_is_found_by_the_start_of_its_name_or_by_its_code(text, first):
    assert ask("airports", text=text)["airports"][0]["code"] == first


def test_no_text_finds_no_airport():
    assert ask("airports", text=" ")["airports"] == []


def test_a_starter_has_what_init_writes(tmp_path):
    command("init", "EHRD", "--out", tmp_path)
    starter, written = ask("starter", airport="EHRD"), resagis.load_study(tmp_path)
    for row, runway in zip(starter["runways"], written.runways.values(), strict=True):
        assert shapely.from_wkb(row["wkb"]).coords[0] == pytest.approx(
            (runway.frame.x, runway.frame.y), abs=0.01
        )
    assert sum(row["movements"] for row in starter["traffic"]) == written.movements
    assert tomllib.loads(starter["study"])["inputs"]["routes"] == "routes.gpkg"
    assert noticed(starter, "placeholder_traffic")


# The runway lies from x = -3000 to 0, and 09 takes off towards the east.
@pytest.mark.parametrize(
    ("line", "fits"),
    [
        ([(-500, 0), (1500, 0), (4000, 2000)], ["09 takeoff", "27 landing"]),
        ([(4000, 2000), (1500, 0), (300, 20)], ["27 landing", "09 takeoff"]),
        ([(-9000, 900), (-3500, 0)], ["09 landing", "27 takeoff"]),
        ([(-1500, 3000), (-1500, 9000)], []),
    ],
)
def test_a_line_is_taken_to_be_drawn_as_it_is_flown(study, line, fits):
    to_degrees = Transformer.from_crs(32631, 4326, always_xy=True)
    lonlats = [to_degrees.transform(x, y) for x, y in placed(line)]
    found = ask("route", study=study, lonlats=lonlats)["fits"]
    assert [f"{one['runway']} {one['operation']}" for one in found] == fits


def test_traffic_comes_as_rows_that_give_the_same_study_as_its_file(study):
    study.with_name("traffic.csv").write_text(
        "RWY;Op;Type;MTOW (t);Flights;Wet;Remark\n"
        "9;D;B738;70,5;1.200,5;;a\n27;A;A320;;800;;b\nTotal;;;;2.000,5;;\n"
    )
    answer = ask("traffic", study=study)
    assert answer["inputs"]["traffic"]["left_out"] != {}
    assert answer["inputs"]["traffic"]["columns"]["Remark"] is None
    pd.DataFrame(answer["rows"]).to_csv(study.with_name("rows.csv"), index=False)
    ours, theirs = (
        resagis.load_study(study, changes={"inputs.traffic": name}).traffic
        for name in ("rows.csv", "traffic.csv")
    )
    assert ours["mtow_kg"].iloc[0] == 70_500
    pd.testing.assert_frame_equal(ours.reset_index(drop=True), theirs.reset_index(drop=True))


def test_dated_traffic_has_no_rows_since_a_table_would_lose_its_dates(study):
    days = pd.date_range("2025-01-01", "2025-12-31")
    log = pd.DataFrame({"date": days, "runway": "09", "operation": "takeoff", "aircraft": "B738"})
    log.to_csv(study.with_name("traffic.csv"), index=False)
    assert ask("traffic", study=study)["rows"] is None


def test_sites_are_screened_as_at_does_under_the_rule_that_is_asked_for(tmp_path):
    study, changes = example("village", tmp_path), {"uncertainty": None, "people": None}
    (site,) = [
        one
        for one in ask("screen", study=study, changes=changes)["sites"]
        if one["name"] == "Meadow housing"
    ]
    alone = json.loads(command("at", study, "Meadow housing", "--json").stdout)["site"]
    assert (site["verdict"], site["risk_max"]) == (
        alone["verdict"],
        pytest.approx(alone["risk_max"], rel=0.01),
    )
    assert ask("screen", study=study, changes=changes, rule="uk-psz-2021")["rule"] == "uk-psz-2021"


def test_a_check_gives_what_the_command_does(study):
    answer, printed = (
        ask("check", study=study),
        json.loads(command("check", study, "--json").stdout),
    )
    assert (answer["notices"], answer["inputs"]) == (printed["notices"], printed["inputs"])
