import shutil

import pytest
from playwright.sync_api import sync_playwright

import resagis
from resagis.bundled import bundled
from resagis.outputs.webmap.page import write_map
from tests import studies
from tests.webmap.browser import Reader


@pytest.fixture(scope="package")
def chromium():
    program = shutil.which("chromium")
    studies.need(program, "Chromium")
    with sync_playwright() as playwright:
        arguments = ["--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=program, args=arguments)


@pytest.fixture
def opened(chromium, tmp_path):
    """Opens a folium map or a file. The test fails if any of its pages has a script error."""
    readers = []

    def open_(web_map, width=1200, framed=False, fragment="", **device):
        path = web_map
        if hasattr(web_map, "get_root"):
            write_map(path := tmp_path / f"map{len(readers)}.html", web_map)
        readers.append(
            Reader(chromium.new_page(viewport={"width": width, "height": 700}, **device))
        )
        readers[-1].open(path, framed, fragment)
        return readers[-1]

    yield open_
    for reader in readers:
        reader.page.close()
    assert [error for reader in readers for error in reader.errors] == []


@pytest.fixture(scope="package")
def everything():
    """Nearly every analysis, on a small grid."""
    changes = {"individual_risk.cell": "50 m", "uncertainty.rates": True, "energy.cell": "25 m"}
    changes |= {"uncertainty.estimates": False, "individual_risk.levels": [1e-5, 1e-6]}
    path = bundled("examples", "obstacles") / "study.toml"
    return resagis.run(resagis.load_study(path, changes=changes))


@pytest.fixture(scope="package")
def plain():
    return studies.run({"individual_risk": {}}, traffic=studies.traffic(movements=30_000))


@pytest.fixture(scope="package")
def plain_page(plain, tmp_path_factory):
    write_map(path := tmp_path_factory.mktemp("plain") / "map.html", plain.map())
    return path


@pytest.fixture(scope="package")
def schiphol_page(tmp_path_factory):
    results = resagis.run(resagis.load_study(bundled("examples", "schiphol-2010")))
    write_map(path := tmp_path_factory.mktemp("schiphol") / "map.html", results.map())
    return path
