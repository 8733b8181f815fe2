"""How time and memory grow with each side of a job."""

import compileall
import io
import shutil
import subprocess
import tarfile
from pathlib import Path

from benchmarks.timing import in_turns, measure

SIZES = {
    "cells": (2240**2, 7000**2, 11_200**2),
    "routes": (75, 750),
    "aircraft_types": (30, 300),
    "flights": (100_000, 1_000_000),
    "obstacles": (5000, 50_000),
    "population": (3000, 30_000),
}


def write(name: str, job: Path, *sizes: object) -> None:
    """Write a job in another process, since a child starts with its parent's peak memory."""
    call = f"jobs.{name}(Path({str(job)!r}), *{sizes!r})"
    measure("-c", f"from pathlib import Path; from benchmarks import jobs; {call}")


def unpack(commit: str, folder: Path) -> Path:
    """Give a folder with the compiled source of an earlier commit."""
    archive = subprocess.run(["git", "archive", commit], check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    compileall.compile_dir(folder / "resagis", quiet=1)
    return folder


def scale(folder: Path, sides: list[str], earlier: Path | None) -> None:
    """Run each job, and if there is the source of an `earlier` commit, that too in turn."""
    job, ways = folder / "job", [("-m", "resagis")]
    if earlier:
        path = f"import sys; sys.path.insert(0, {str(earlier)!r})"
        ways.append(("-c", f"{path}; from resagis.cli.main import main; main()"))
    for side in sides:
        for size in SIZES[side]:
            write(side, job, size)
            commands = [
                (*way, "run", job, "--no-report", "--out", job / str(number))
                for number, way in enumerate(ways)
            ]
            costs = "   beside ".join(
                map(str, in_turns(*commands, repeats=1 if size > 10**8 else 3))
            )
            print(f"{size:12,} {side:15} {costs}", flush=True)
            shutil.rmtree(job)
