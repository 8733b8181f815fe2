"""Finds the folders that ship with the package."""

from pathlib import Path

BUNDLED = ("data", "examples", "qgis_plugin")  # as pyproject.toml has them


def bundled(*parts: str) -> Path:
    """Find a path such as ("data", "models"), inside an installed wheel or else in the checkout."""
    package = Path(__file__).parent
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent).joinpath(*parts)
