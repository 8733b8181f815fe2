"""The bundled rules, cell by cell from their tables, and rules of a user's own."""

from itertools import product

import pytest
import shapely

from resagis import InputError
from resagis.models.catalogue import built_in
from tests.sites.scenes import INNER, NL, OUTER, OUTSIDE, UK, loaded, screened, sites
from tests.studies import command, noticed, traffic

USES = ["dwelling", "company-dwelling", "vulnerable", "less-vulnerable", "other"]
STATUSES = ["new", "replacement", "infill", "existing"]
YES, ASK, NO, OUT = "allowed", "needs_consent", "not_allowed", "withdraw"
# A row for each use, and a column for each status.
EVERYTHING = [[YES] * 4] * 5
DUTCH = {
    "1e-5": [
        [NO, NO, NO, OUT],
        [NO, YES, NO, YES],
        [NO, NO, NO, OUT],
        [NO, ASK, NO, YES],
        [ASK, ASK, ASK, YES],
    ],
    "1e-6": [
        [NO, NO, ASK, YES],
        [YES, YES, YES, YES],
        [NO, NO, ASK, YES],
        [ASK, ASK, ASK, YES],
        [ASK, ASK, ASK, YES],
    ],
    "outside": EVERYTHING,
}
IN_A_ZONE = [[NO, ASK, NO, YES]] * 4 + [[ASK, ASK, ASK, YES]]
BRITISH = {"restricted zone": IN_A_ZONE, "controlled zone": IN_A_ZONE, "outside": EVERYTHING}
CELLS = [
    (rule, band, use, status, table[band][row][column])
    for rule, table in (("nl", DUTCH), ("uk", BRITISH))
    for band, (row, use), (column, status) in product(table, enumerate(USES), enumerate(STATUSES))
]


@pytest.fixture(scope="module")
def judged():
    tables = {}
    for rule, section, points in (
        ("nl", NL, [INNER, OUTER, OUTSIDE]),
        ("uk", UK, [INNER, shapely.Point(800, 0), OUTER]),
    ):
        shapes, uses, statuses = zip(*product(points, USES, STATUSES), strict=True)
        table = screened(sites(shapes, use=uses, status=statuses), section).tables["sites"]
        tables[rule] = table.set_index(["band", "use", "status"]).sort_index()
        assert tables[rule].index.is_unique
    return tables


@pytest.mark.parametrize(("rule", "band", "use", "status", "verdict"), CELLS)
def test_each_cell_of_both_tables(judged, rule, band, use, status, verdict):
    site = judged[rule].loc[band, use, status]
    assert site["verdict"] == verdict
    assert band.removesuffix(" zone") in site["reason"].lower()


def test_the_dutch_inner_band_has_a_fifth_more_traffic_whatever_the_study_draws():
    results = screened(sites([OUTSIDE]), risk={"levels": [1e-4]})
    busier = screened(sites([OUTSIDE]), flights=traffic(runway="27", movements=48_000))
    bands = results.layers["bands"].set_index("band")["area_m2"]
    assert bands["1e-5"] == pytest.approx(busier.layers["contours"]["area_m2"].iloc[0], rel=1e-4)
    assert bands["1e-6"] < 0.95 * busier.layers["contours"]["area_m2"].iloc[1]


@pytest.mark.parametrize(
    ("movements", "user_class", "bands"),
    [
        (17_999, "commercial", ["outside", "outside"]),
        (18_000, "commercial", ["controlled zone", "outside"]),
        (45_001, "commercial", ["controlled zone", "controlled zone"]),
        (60_000, "general", ["outside", "outside"]),
    ],
)
def test_the_british_zones_go_by_commercial_movements(movements, user_class, bands):
    flights = traffic(runway="27", movements=movements, user_class=user_class)
    results = screened(sites(shapely.points([(900, 0), (1200, 0)])), UK, flights=flights)
    assert list(results.tables["sites"]["band"]) == bands
    assert noticed(results, "rule_without_zones") == (bands[0] == "outside")
    assert noticed(results, "provisional_model", "uk-psz-2021", "exceptions are not encoded")


def test_a_shop_is_no_exception_in_a_british_zone():
    given = sites([INNER, INNER], use=["shop", "shed"])
    assert list(screened(given, UK).tables["sites"]["verdict"]) == [NO, ASK]


def test_models_lists_and_prints_the_rules():
    assert all(name in command("models").stdout for name in ("nl-regional-2009", "uk-psz-2021"))
    assert "[[band.clause]]" in command("models", "uk-psz-2021").stdout


def own_rule(folder, *changes):
    text = built_in("land-use")["nl-regional-2009"].read_text("utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    (folder / "own.toml").write_text(text, "utf-8")
    return {"rule": str(folder / "own.toml")}


def test_a_rule_of_ones_own_has_its_own_levels_words_and_provenance(tmp_path):
    words = ("[[band]]", '[uses]\nvulnerable = ["nursery", "hotel"]\n\n[[band]]')
    rule = own_rule(tmp_path, ("level = 1e-6", 'level = 1e-8\nname = "wide"'), words)
    results = screened(sites([OUTSIDE] * 2, use=["Nursery", "hotel"]), rule)
    found = results.tables["sites"][["band", "use", "verdict"]].to_numpy().tolist()
    assert found == [["wide", "vulnerable", NO]] * 2
    assert results.summary["provenance"]["settings"]["sites"] == {"rule": "own.toml"}
    assert "own.toml" in results.summary["provenance"]["inputs"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('["new", "infill"]', '["new"]', r"band 1e-5 has no verdict for dwelling \(infill\)"),
        ('["new", "infill"]', '["new", "infill", "existing"]', "more than one verdict for dwell"),
        ('["other"]', '["othre"]', "'othre' is not a use; did you mean 'other'"),
        ('["new", "infill"]', '["new", "infil"]', r"band\[1\].clause\[1\].statuses\[2\]"),
        ('"not_allowed"', '"forbidden"', "'forbidden' should be 'allowed'"),
        ('"not_allowed"', '"allowed"', "is allowed in band 1e-5, but not_allowed in band 1e-6"),
        ("[[band]]", "[uses]\nassembly = []\n[[band]]", r"no verdict for assembly \(new\)"),
        ("level = 1e-5", "level = 1e-7", "from the highest level down"),
        ("level = 1e-6", "", "needs either a level"),
        ("level = 1e-6", 'level = 1e-6\nname = "outside"', "a name of its own"),
        ("traffic = 0.2", "trafic = 0.2", "did you mean 'traffic'"),
        ('"land-use"', '"location"', "a land-use model is needed"),
    ],
)
def test_a_faulty_rule_is_refused_with_its_file_and_cause(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=f"own.toml.*{cause}") as error:
        loaded(sites([INNER], use="assembly"), own_rule(tmp_path, (old, new)))
    assert len(error.value.problems) == 1


def test_an_unknown_rule_gets_a_hint():
    with pytest.raises(InputError, match=r"sites\.rule.*did you mean 'nl-regional-2009'"):
        loaded(sites([INNER]), {"rule": "nl-regional"})
