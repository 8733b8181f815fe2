"""What the plugin knows of itself."""

from configparser import ConfigParser
from pathlib import Path

_HERE = Path(__file__).parent
_metadata = ConfigParser()
_metadata.read(_HERE / "metadata.txt", "utf-8")

NAME = "resagis"
VERSION = _metadata["general"]["version"]
ICON = str(_HERE / _metadata["general"]["icon"])
WHEEL = _HERE / f"resagis-{VERSION}-py3-none-any.whl"  # of the engine
