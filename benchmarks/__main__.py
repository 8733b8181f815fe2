"""python -m benchmarks [PART ...]"""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks.pages import pages
from benchmarks.scale import SIZES, scale
from benchmarks.yardsticks import accuracy, models, sites, speed, uncertainty, what_if

PARTS = ["speed", "what_if", "uncertainty", "models", "sites", "pages", *SIZES, "accuracy"]

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument(
    "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all"
)
parts = parser.parse_args().parts or PARTS
if unknown := set(parts) - set(PARTS):
    parser.error(f"unknown part: {', '.join(unknown)}")

print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
with tempfile.TemporaryDirectory() as folder:
    if "speed" in parts:
        speed(Path(folder))
    if "what_if" in parts:
        what_if(Path(folder))
    if "uncertainty" in parts:
        uncertainty(Path(folder))
    if "models" in parts:
        models(Path(folder))
    if "sites" in parts:
        sites(Path(folder))
    if "pages" in parts:
        pages(Path(folder))
    scale(Path(folder), [part for part in parts if part in SIZES])
    if "accuracy" in parts:
        accuracy(Path(folder))
