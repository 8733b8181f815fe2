"""Makes a virtual environment in the user's profile, and installs the engine in it."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import tempfile
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback, QgsSettings

from ..about import NAME, WHEEL
from ..child import run_child
from ..engine import RECORD, SETTING, Engine, engine_at, record_of
from .pip import install_wheel
from .pythons import Python, find_python

_SCRIPTS, _SUFFIX = ("Scripts", ".exe") if os.name == "nt" else ("bin", "")
_PREFIX = "engine-"


def install_engine(
    feedback: QgsProcessingFeedback, wheels: Path | None = None, python: str | None = None
) -> Engine:
    """Install the engine that the plugin carries, and make it the one in use.

    Each installation has a new folder, so an earlier engine stays in use unless this one works.
    """
    if not WHEEL.is_file():
        raise QgsProcessingException("This copy of the plugin has no engine; install its ZIP.")
    if wheels and not any(wheels.glob("*.whl")):
        raise QgsProcessingException(f"{wheels} holds no wheels, which are files that end in .whl.")
    feedback.setProgressText("Looking for a Python")
    base = find_python(python, feedback)
    feedback.pushInfo(f"The engine will run on {base.executable}")
    # Not in the plugin's own folder, which an upgrade deletes.
    home = Path(QgsApplication.qgisSettingsDirPath(), NAME)
    try:
        home.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=home))
    except OSError as error:
        raise QgsProcessingException(f"{home} cannot be written: {error.strerror}.") from None
    try:
        engine = _install_in(folder, base, wheels, feedback)
    except (QgsProcessingException, OSError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise QgsProcessingException(
            "Cancelled." if feedback.isCanceled() else str(error)
        ) from None
    QgsSettings().setValue(SETTING, engine.executable)
    for earlier in set(home.glob(f"{_PREFIX}*")) - {folder}:
        shutil.rmtree(earlier, ignore_errors=True)
    feedback.setProgress(100)
    return engine


def is_outdated() -> bool:
    """Tell whether the engine in use was installed by a plugin that carried another."""
    executable = QgsSettings().value(SETTING, "", type=str)
    installed = record_of(executable).get("wheel") if executable else None
    return bool(installed and WHEEL.is_file() and installed != _wheel_hash())


def _install_in(
    folder: Path, base: Python, wheels: Path | None, feedback: QgsProcessingFeedback
) -> Engine:
    def attempt(*words: object) -> tuple[int, str]:
        command = list(map(str, words))
        return run_child(command, feedback.pushConsoleInfo, feedback.isCanceled, base.variables)

    feedback.setProgressText("Making an environment for the engine")
    feedback.setProgress(3)
    code, errors = attempt(base.executable, "-m", "venv", "--without-pip", folder)
    if code:
        raise QgsProcessingException(f"{base.executable} could not make an environment:\n{errors}")
    _lend_libraries(folder, base)
    python = str(folder / _SCRIPTS / f"python{_SUFFIX}")
    lacks_pip, _ = attempt(python, "-m", "ensurepip")  # Debian's Python may have only its own pip
    pip = [base.executable, "-m", "pip", "--python", python] if lacks_pip else [python, "-m", "pip"]
    install_wheel(pip, base.variables, wheels, feedback)

    feedback.setProgressText("Trying the engine")
    feedback.setProgress(90)
    record = {"wheel": _wheel_hash(), "variables": base.variables}
    (folder / RECORD).write_text(json.dumps(record), "utf-8")
    executable = folder / _SCRIPTS / f"resagis{_SUFFIX}"
    if not executable.is_file():
        raise QgsProcessingException(
            "pip did not put the engine in its environment. Does this machine's pip set a `target` "
            "or a `prefix`?"
        )
    engine = engine_at(str(executable))
    engine.ask({"do": "cancel"}, feedback)  # to answer that, it must load its libraries
    return engine


def _lend_libraries(folder: Path, base: Python) -> None:
    """Tell an environment of QGIS's own Python on Windows where OpenSSL and SQLite are."""
    root = os.environ.get("OSGEO4W_ROOT")
    if root and Path(base.executable).resolve().is_relative_to(Path(root).resolve()):
        line = f"import os; os.add_dll_directory({str(Path(root, 'bin'))!a})\n"
        (folder / "Lib" / "site-packages" / "qgis-libraries.pth").write_text(line, "ascii")


def _wheel_hash() -> str:
    return hashlib.sha256(WHEEL.read_bytes()).hexdigest()
