"""Sets up the engine in an environment of its own, which leaves QGIS's packages as they are."""

from .installation import install_engine, is_outdated

__all__ = ["install_engine", "is_outdated"]
