"""python -m benchmarks [PART ...] [--beside COMMIT]"""

import argparse
import compileall
import os
import platform
import tempfile
from pathlib import Path

from benchmarks.pages import pages
from benchmarks.scale import SIZES, scale, unpack
from benchmarks.yardsticks import accuracy, models, sites, speed, uncertainty, what_if

PARTS = ["speed", "what_if", "uncertainty", "models", "sites", "pages", *SIZES, "accuracy"]

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument(
    "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all"
)
parser.add_argument("--beside", metavar="COMMIT", help="run the larger jobs with this commit too")
arguments = parser.parse_args()
parts = arguments.parts or PARTS
if unknown := set(parts) - set(PARTS):
    parser.error(f"unknown part: {', '.join(unknown)}")

# An installed copy is compiled, and so are the libraries that the floor imports.
compileall.compile_dir(Path(__file__).parents[1] / "resagis", quiet=1)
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
    earlier = unpack(arguments.beside, Path(folder, "earlier")) if arguments.beside else None
    scale(Path(folder), [part for part in parts if part in SIZES], earlier)
    if "accuracy" in parts:
        accuracy(Path(folder))
