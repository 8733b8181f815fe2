"""A real QGIS, with the plugin's archive unpacked in a clean profile."""

import json
import os
import shutil
import subprocess
import zipfile
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest

from resagis.plugin_setup.profile import own_executable
from tests.studies import command, need

SYSTEM_PYTHON = "/usr/bin/python3"
# So that QGIS fetches no news and no list of plugins.
OFFLINE = """
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
[plugins]
automatically-check-for-updates=false
"""


class Qgis:
    """Its methods are the functions of inside.py, or of window.py."""

    def __init__(self, process):
        self.process = process

    def __getattr__(self, name):
        return partial(self._call, name)

    def _call(self, name, *arguments, **options):
        request = json.dumps([name, arguments, options], default=str)
        print(request, file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        assert line, "QGIS has stopped"
        answer = json.loads(line)
        assert "fault" not in answer, answer["fault"]
        return answer["value"]

    def succeed(self, algorithm, **parameters):
        answer = self.run(algorithm, parameters)
        assert "error" not in answer, answer["error"]
        return answer

    def fail(self, algorithm, **parameters):
        return self.run(algorithm, parameters)["error"]


@pytest.fixture(scope="session")
def new_account(tmp_path_factory):
    """Makes the environment of an account that has never run QGIS."""
    probe = [SYSTEM_PYTHON, "-I", "-c", "import qgis"]
    found = Path(SYSTEM_PYTHON).exists() and not subprocess.run(probe, check=False).returncode
    need(found, "QGIS")

    def make():
        home = str(tmp_path_factory.mktemp("home") / "Zoë de Łódź")
        Path(home).mkdir(0o700)
        folders = dict.fromkeys(["HOME", "TMPDIR", "XDG_RUNTIME_DIR", "XDG_DATA_HOME"], home)
        return folders | {"PATH": os.defpath, "LANG": "C.UTF-8", "QT_QPA_PLATFORM": "offscreen"}

    return make


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("archive") / "resagis.zip"
    assert command("qgis-plugin", "--zip", path).exit_code == 0
    return path


@pytest.fixture(scope="session")
def running_qgis(new_account, archive):
    environment = new_account()
    profile = Path(environment["HOME"], "profile")
    with zipfile.ZipFile(archive) as files:
        files.extractall(profile / "python" / "plugins")
    # As QGIS's installers do. The engine would not start with it.
    environment["PYTHONHOME"] = "/usr"
    words = [SYSTEM_PYTHON, Path(__file__).with_name("inside.py"), profile]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(words, env=environment, cwd=profile, text=True, **pipes) as process:
        yield Qgis(process)


@pytest.fixture
def qgis(running_qgis):
    running_qgis.reset(own_executable())
    return running_qgis


@contextmanager
def virtual_screen():
    """Give the variables for a screen of our own, since QGIS's main window needs one."""
    need(shutil.which("Xvfb"), "Xvfb")
    words = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        finally:
            server.terminate()


@contextmanager
def real_window(environment, archive):
    """Start QGIS itself in a new profile, and install the plugin as a user would."""
    home = Path(environment["HOME"])
    (home / "defaults.ini").write_text(OFFLINE)
    words = [
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        home,
        "--globalsettingsfile",
        home / "defaults.ini",
    ]
    words += ["--code", Path(__file__).with_name("window.py")]
    environment = environment | {"RESAGIS_TESTS": str(Path(__file__).parent)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        virtual_screen() as display,
        subprocess.Popen(words, env=environment | display, cwd=home, text=True, **pipes) as process,
    ):
        try:
            assert "ready\n" in iter(process.stdout.readline, "")
            window = Qgis(process)
            window.install_zip(archive)
            yield window
        finally:
            process.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()


@pytest.fixture(scope="session")
def running_window(new_account, archive):
    with real_window(new_account() | {"RESAGIS_EXECUTABLE": str(own_executable())}, archive) as one:
        one.menu("Study Panel")
        yield one


@pytest.fixture
def window(running_window):
    running_window.start_anew()
    running_window.configure(variable=own_executable())
    running_window.tab("Inputs")
    return running_window


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "Aéroport d'Łódź & co"
    path.mkdir()
    return path


@pytest.fixture
def stand_in(folder):
    """Makes a command that answers --version as the engine does, and otherwise runs `body`."""

    def make(body="", version="resagis 99.0", name="resagis"):
        path = folder / name
        path.write_text(
            f"#!{SYSTEM_PYTHON}\nimport sys\n"
            f"if sys.argv[1] == '--version':\n    sys.exit(print({version!r}))\n{body}",
            "utf-8",
        )
        path.chmod(0o755)
        return path

    return make
