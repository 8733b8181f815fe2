"""How the plugin installs its engine, with stand-ins. test_journey.py has a real Python and pip."""

from pathlib import Path

import pytest

# It passes the probe, makes an "environment" of links to itself, and there acts as pip and engine.
PYTHON = """
import os, pathlib, time
me, words = pathlib.Path(sys.argv[0]), sys.argv[1:]
if words[:2] == ["-m", "venv"]:
    (bin := pathlib.Path(words[-1], "bin")).mkdir()
    (bin / "python").symlink_to(me)
elif words[:2] == ["-m", "pip"]:
    print("Collecting numpy", flush=True)
    {pip}
    me.with_name("resagis").symlink_to(me)
elif words == ["serve"]:
    print('{{"type": "idle"}}')
"""


@pytest.fixture
def install(qgis, stand_in):
    def run(pip="pass", cancel=False, **parameters):
        python = stand_in(PYTHON.format(pip=pip), name="python")
        return qgis.run("install_engine", {"PYTHON": python, **parameters}, cancel=cancel)

    return run


def engines_beside(answer):
    return sorted(Path(answer["outputs"]["ENGINE"]).parents[2].iterdir())


def test_an_engine_replaces_the_last_only_once_it_works(install, qgis):
    first = install()
    assert first["steps"] == sorted(first["steps"])
    before = engines_beside(first)
    assert "disk is full" in install("sys.exit('OSError: No space left on device')")["error"]
    assert install("time.sleep(60)", cancel=True)["error"] == "Cancelled."
    assert engines_beside(first) == before
    assert qgis.setting("resagis/executable") == first["outputs"]["ENGINE"]

    second = install()
    assert engines_beside(second) == [Path(second["outputs"]["ENGINE"]).parents[1]] != before
    assert qgis.setting("resagis/executable") == second["outputs"]["ENGINE"]


def test_a_plugin_with_another_wheel_offers_to_upgrade_its_engine(install, qgis):
    engine = Path(install()["outputs"]["ENGINE"])
    qgis.restart_plugin()
    assert qgis.messages() == []
    (engine.parents[1] / "resagis-engine.json").write_text('{"wheel": "of an earlier plugin"}')
    qgis.restart_plugin()
    assert "comes with another engine" in qgis.messages()[0]


@pytest.mark.parametrize(
    ("said", "reason"),
    [
        (
            "Retrying (Retry(total=0)) after ProxyError\\nNo matching distribution found for a",
            "proxy",
        ),
        ("Retrying (Retry(total=0)) after SSLError", "certificate"),
        ("Retrying (Retry(total=0))\\nNo matching distribution found for a", "cannot be reached"),
        ("No matching distribution found for numpy>=2.0", "index has no numpy that fits"),
        ("Something {new}", "pip said:\nSomething {new}"),
    ],
)
def test_a_failure_of_pip_gets_a_plain_reason(install, said, reason):
    assert reason in install(f"sys.exit('{said}')")["error"]


def test_pip_gets_the_wheel_by_its_path_the_folder_and_the_proxy(install, qgis, folder):
    assert "holds no wheels" in install(WHEELS=folder)["error"]
    (folder / "a.whl").touch()
    qgis.set_proxy("localhost", 9, "a b", "p@ss")
    said = install("sys.exit(' '.join([*words, os.environ['HTTPS_PROXY']]))", WHEELS=folder)[
        "error"
    ]
    qgis.set_proxy(None)
    assert "resagis_qgis/resagis-" in said
    assert f"--no-index --find-links {folder.as_uri()} http://a%20b:p%40ss@localhost:9" in said


def test_a_python_that_will_not_do_is_named_with_the_reason(qgis, stand_in):
    old = stand_in("sys.version_info = (3, 9, 5); exec(sys.argv[2])", name="python")
    error = qgis.fail("install_engine", PYTHON=old)
    assert "python.org" in error
    assert f"{old} will not do: it is Python 3.9" in error


def test_the_python_of_qgis_keeps_the_variables_that_it_cannot_start_without(
    qgis, stand_in, folder
):
    needy = "import os; os.environ['PYTHONHOME']\n" + PYTHON.format(pip="pass")
    stand_in(needy, name="python.exe")
    prefix = qgis.move_python(folder)
    answer = qgis.run("install_engine", {})
    qgis.move_python(prefix)
    assert "error" not in answer
    assert f"The engine will run on {folder / 'python.exe'}" in answer["log"]
