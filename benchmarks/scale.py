"""How time and memory grow with each side of a job."""

import shutil
from pathlib import Path

from benchmarks.timing import measure, resagis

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


def scale(folder: Path, sides: list[str]) -> None:
    job = folder / "job"
    for side in sides:
        for size in SIZES[side]:
            write(side, job, size)
            print(f"{size:12,} {side:15} {resagis('run', job, '--no-report')}", flush=True)
            shutil.rmtree(job)
