"""A study that is loaded with earlier readings is the study that a fresh load gives."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import shapely
import tomli_w

from resagis.analyses.facets import facets_of
from resagis.analyses.table import NEEDS
from resagis.errors import InputError
from resagis.inputs.loader import load
from resagis.reading.reader import Reader
from resagis.sameness import is_same
from tests.studies import layer
from tests.what_if.drafts import departure, every_analysis

METARS = """\
202501010000 METAR EHAM 010000Z 09010KT 9999 FEW030 05/01 Q1013=
202501010100 METAR EHAM 010100Z 09012KT 3000 RA BKN008 04/02 Q1012=
"""
PLACED = {"routes", "traffic", "obstacles", "houses", "terrain", "sites", "map.context"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder, draft = tmp_path_factory.mktemp("readings"), every_analysis()
    files = {"weather": "weather.txt"}
    (folder / "weather.txt").write_text(METARS)
    for name, table in draft.inputs.items():
        if name in ("runways", "traffic"):
            table.assign(remark="unread").to_csv(folder / f"{name}.csv", index=False)
            files[name] = f"{name}.csv"
        else:
            files[name] = "houses.shp" if name == "houses" else f"{name}.gpkg"
            table.to_file(folder / files[name])
    layer([shapely.box(0, 300, 20, 320)], name="Barn").to_file(folder / "context.gpkg")
    settings = {"crs": "EPSG:32631", "inputs": files, "map": {"context": "context.gpkg"}}
    (folder / "study.toml").write_text(tomli_w.dumps(draft.settings | settings))
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "study")


def read_again(folder, readings, changes=None):
    """Load the study, hold it against a fresh load, and name the inputs that were read."""
    before = dict(readings)
    ours, fresh = (load(folder, NEEDS, changes, given) for given in (readings, None))
    assert is_same(facets_of(ours), facets_of(fresh))
    assert is_same(ours.context, fresh.context)
    for name in ("logged_notices", "hashes", "paths"):
        assert getattr(ours, name) == getattr(fresh, name)
    assert [(name, entry.for_json()) for name, entry in ours.ledger.items()] == [
        (name, entry.for_json()) for name, entry in fresh.ledger.items()
    ]
    return {name for name, reading in readings.items() if reading is not before.get(name)}


def replace_in(path, old, new):
    """Change a file, but leave its size and its time, as a drive with coarse times may."""
    state, content = path.stat(), path.read_bytes()
    assert old in content
    path.write_bytes(content.replace(old, new, 1))
    os.utime(path, ns=(state.st_atime_ns, state.st_mtime_ns))


def save_routes(folder, **columns):
    lines = [departure(700, 2000, 1500), departure(1400, 3000, -900)]
    layer(lines, runway="09", operation="takeoff", **columns).to_file(folder / "routes.gpkg")


EDITS = {
    "nothing": (lambda folder: None, set()),
    "a moved route": (lambda folder: save_routes(folder, route=["LEFT", "RIGHT"]), {"routes"}),
    "a route's name": (
        lambda folder: save_routes(folder, route=["Left", "RIGHT"]),
        {"routes", "traffic"},
    ),
    "a count": (
        lambda f: replace_in(f / "traffic.csv", b"20000", b"30000"),
        {"traffic"},
    ),
    "the weather": (lambda f: replace_in(f / "weather.txt", b"3000", b"9000"), {"weather"}),
    "a sidecar": (lambda f: replace_in(f / "houses.dbf", b"100", b"700"), {"houses"}),
    "a new sidecar": (lambda folder: (folder / "houses.qix").touch(), {"houses"}),
}


@pytest.mark.parametrize(("edit", "inputs"), EDITS.values(), ids=EDITS)
def test_only_the_inputs_that_an_edit_bears_on_are_read_again(folder, edit, inputs):
    load(folder, NEEDS, None, readings := {})
    assert readings.keys() == PLACED | {"runways", "weather"}
    edit(folder)
    assert read_again(folder, readings) == inputs


def test_other_settings_or_another_folder_have_inputs_read_again(folder, original):
    load(original, NEEDS, None, readings := {})
    replace_in(folder / "traffic.csv", b"20000", b"30000")
    assert read_again(folder, readings) == set(readings)
    assert read_again(folder, readings, {"airport.elevation": "50 m"}) >= PLACED
    assert "weather" in read_again(folder, readings, {"airport.timezone": "Asia/Tokyo"})
    read_again(folder, readings, {"sites": None})
    assert "sites" not in readings


# In another process, as QGIS is, since SQLite's locks do not hold within one.
EDITOR = """
import sqlite3, sys
package = sqlite3.connect(sys.argv[1], isolation_level=None)
for statement in sys.stdin:
    print(package.execute(statement).fetchall(), flush=True)
"""


def test_an_edit_that_is_only_in_the_log_of_an_open_geopackage_is_seen(folder):
    command, readings = [sys.executable, "-c", EDITOR, folder / "sites.gpkg"], {}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as editor:
        for statement in ("PRAGMA journal_mode = WAL", "DELETE FROM sites WHERE name = 'Far'"):
            print(statement, file=editor.stdin, flush=True)
            editor.stdout.readline()
            assert "sites" in read_again(folder, readings)
        assert len(readings["sites"].outcome) == 1
        assert "sites.gpkg-wal" in load(folder, NEEDS).hashes


def test_another_name_or_another_file_of_routes_leaves_the_long_tables_alone(folder):
    load(folder, NEEDS, None, readings := {})
    shutil.copy(folder / "routes.gpkg", folder / "edited.gpkg")
    changes = {"name": "Other", "inputs.routes": "edited.gpkg", "map": None}
    assert read_again(folder, readings, changes) == {"routes"}


def test_a_notice_that_is_replayed_keeps_its_analysis(folder):
    replace_in(folder / "traffic.csv", b"B738", b"C172")
    changes = {"safety_areas.area[1].emas": 100}
    study = load(folder, NEEDS, changes, readings := {})
    assert ("emas_small_aircraft", "safety_areas") in {
        (n.code, n.analysis) for n in study.logged_notices
    }
    assert read_again(folder, readings, changes) == set()


def test_the_sidecars_of_a_linked_file_count_in_either_case(folder, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    for path in folder.glob("houses.*"):
        path.rename(elsewhere / path.name.replace(".dbf", ".DBF"))
    (folder / "houses.shp").symlink_to(elsewhere / "houses.shp")
    assert "houses.DBF" in load(folder, NEEDS, None, readings := {}).hashes
    replace_in(elsewhere / "houses.DBF", b"100", b"700")
    assert read_again(folder, readings) == {"houses"}


def test_a_refused_input_is_refused_each_time_and_serves_again_once_it_is_mended(folder):
    load(folder, NEEDS, None, readings := {})
    for path, good, bad in (("traffic.csv", b"B738", b"XYZ9"), ("runways.csv", b"09,", b"08,")):
        replace_in(folder / path, good, bad)
        for _ in range(2):
            with pytest.raises(InputError, match=r"traffic\.csv, row"):
                load(folder, NEEDS, None, readings)
        replace_in(folder / path, bad, good)
        read_again(folder, readings)
    (folder / "weather.txt").unlink()
    with pytest.raises(InputError, match="no such file"):
        load(folder, NEEDS, None, readings)


def test_a_file_that_is_saved_while_it_is_read_is_read_again(folder, monkeypatch):
    record = Reader.record

    def save_meanwhile(reader, path):
        if path.name == "traffic.csv":
            table = pd.read_csv(path, dtype=str)
            table.assign(movements=1000).to_csv(path, index=False)
        record(reader, path)

    with monkeypatch.context() as patch:
        patch.setattr(Reader, "record", save_meanwhile)
        load(folder, NEEDS, None, readings := {})
    assert "traffic" in read_again(folder, readings)
