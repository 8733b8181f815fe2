"""Has pip install the engine's wheel, and puts its progress and its failures into plain words."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from qgis.core import QgsNetworkAccessManager, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtNetwork import QNetworkProxy

from ..about import WHEEL
from ..child import run_child

_LIBRARIES = 50  # about so many are fetched; it only paces the progress bar
_FETCHED, _LAST_LINES = 60, 6
_OFFLINE = "Or install from a folder of wheels, which needs no internet."
# By what pip prints. A network that fails also ends in "No matching distribution", so that is last.
_REASONS = {
    r"No space left|not enough space": "The disk is full. The engine takes about 750 MB.",
    r"ProxyError|Proxy Authentication": (
        f"The proxy did not let the download pass. Check Settings > Options > Network. {_OFFLINE}"
    ),
    r"SSLError|CERTIFICATE_VERIFY_FAILED": (
        "The certificate of the package index is not trusted, as happens behind a firewall that "
        f"inspects traffic. Your IT department can give pip its `cert` setting. {_OFFLINE}"
    ),
    r"ConnectionError|ConnectTimeout|ReadTimeout|Retrying \(": (
        "The package index cannot be reached. Check the connection, and any proxy under Settings > "
        f"Options > Network. {_OFFLINE}"
    ),
    r"Permission denied|Access is denied": (
        "A file could not be written. A virus scanner may have held it, so try again."
    ),
    r"No matching distribution found for ([\w.-]+)": "{source} has no {0} that fits this Python.",
}


def install_wheel(
    pip: Sequence[str],
    variables: Mapping[str, str],
    wheels: Path | None,
    feedback: QgsProcessingFeedback,
) -> None:
    """Install the engine, with its libraries from a folder of wheels or else as pip is set up."""
    fetched = 0

    def hear(line: str) -> None:
        nonlocal fetched
        feedback.pushConsoleInfo(line.rstrip())
        if match := re.match(r"(?:Collecting |Processing .*[\\/])([A-Za-z][\w.]*)", line):
            fetched += 1
            feedback.setProgressText(f"Fetching {match[1]}")
            feedback.setProgress(_FETCHED * min((10 + fetched) / (10 + _LIBRARIES), 1))
        elif line.startswith("Installing collected"):
            feedback.setProgressText("Installing the libraries, which takes a minute or two")
            feedback.setProgress(_FETCHED)

    # The wheel is named by its path: a package index may have a stranger's under that name.
    words = ["install", "--no-input", "--no-user", "--prefer-binary", str(WHEEL)]
    if wheels:
        words += ["--no-index", "--find-links", wheels.as_uri()]
    variables = {**_proxy_variables(), **variables, "PYTHONUNBUFFERED": "1"}
    code, errors = run_child([*pip, *words], hear, feedback.isCanceled, variables)
    if code:
        raise QgsProcessingException(_in_words(errors, wheels))


def _in_words(errors: str, wheels: Path | None) -> str:
    source = f"The folder {wheels}" if wheels else "The package index"
    matches = ((re.search(pattern, errors), words) for pattern, words in _REASONS.items())
    reasons = (words.format(*match.groups(), source=source) for match, words in matches if match)
    last_lines = "\n".join(errors.strip().splitlines()[-_LAST_LINES:])
    return f"The engine was not installed. {next(reasons, '')}\npip said:\n{last_lines}"


def _proxy_variables() -> dict[str, str]:
    """Pass on the proxy of QGIS's options. pip finds that of the machine by itself."""
    proxy = QgsNetworkAccessManager.instance().fallbackProxy()
    kinds = (QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy)
    if proxy.type() not in kinds or "HTTPS_PROXY" in map(str.upper, os.environ):
        return {}
    account = f"{quote(proxy.user(), '')}:{quote(proxy.password(), '')}@" if proxy.user() else ""
    address = f"http://{account}{proxy.hostName()}:{proxy.port()}"
    return {"HTTP_PROXY": address, "HTTPS_PROXY": address}
