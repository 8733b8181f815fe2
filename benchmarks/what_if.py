"""Runs that reuse an earlier one, each beside a whole run of the same study in the same process.

A time is from loading the changed study until its contours are in hand.
"""

import gc
import json
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil

import resagis
from benchmarks import edits, jobs
from resagis.bundled import bundled

Edit = Callable[[Path, np.random.Generator], None]
EDITS: dict[str, Edit] = {
    "a moved route": edits.move_a_route,
    "a changed count": edits.change_a_count,
    "a changed type": edits.change_a_type,
    "a changed level": edits.change_a_level,
}


def _timed(study: Path, reuse: resagis.Results | None = None) -> tuple[resagis.Results, float]:
    gc.collect()
    start = time.perf_counter()
    results = resagis.run(resagis.load_study(study), reuse=reuse)
    assert len(results.layers["contours"])
    return results, time.perf_counter() - start


def _preview(server: subprocess.Popen[str], study: Path) -> float:
    """Give the time from sending a request for a preview until its answer has been parsed."""
    time.sleep(0.3)  # a planner's pause, in which the server tidies up
    start = time.perf_counter()
    print(json.dumps({"do": "preview", "study": str(study)}), file=server.stdin, flush=True)
    while (answer := json.loads(server.stdout.readline()))["type"] != "preview":
        assert answer["type"] in ("ready", "progress"), answer
    return time.perf_counter() - start


def edit_by_edit(title: str, study: Path, kinds: list[str], repeats: int) -> None:
    """Print the medians of whole runs, of runs with `reuse`, and of previews."""
    command, random = [sys.executable, "-m", "resagis", "serve"], np.random.default_rng(1)
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        _preview(server, study)
        results, _ = _timed(study)
        for kind in kinds:
            times = []
            for _ in range(repeats):
                EDITS[kind](study, random)
                results, reusing = _timed(study, results)
                times.append((_timed(study)[1], reusing, _preview(server, study)))
            whole, reusing, preview = map(statistics.median, zip(*times, strict=True))
            print(
                f"{title:26} {kind:16} whole {whole:5.2f} s, reusing {reusing:5.2f} s "
                f"({reusing / whole:.2f}), preview {preview:5.2f} s ({preview / whole:.2f})",
                flush=True,
            )


def many_edits(study: Path, number: int = 200) -> None:
    """Edit again and again, and hold every 50th run against a fresh one."""
    random, (results, _) = np.random.default_rng(2), _timed(study)
    for done in range(1, number + 1):
        random.choice(list(EDITS.values()), p=[0.4, 0.4, 0.1, 0.1])(study, random)
        results, _ = _timed(study, results)
        if done == 10 or done % 50 == 0:
            gc.collect()
            megabytes = psutil.Process().memory_info().rss / 2**20
            print(
                f"after {done:3} edits: {megabytes:.0f} MB; {_beside_a_fresh_run(study, results)}"
            )


def _beside_a_fresh_run(study: Path, results: resagis.Results) -> str:
    fresh, _ = _timed(study)
    ours, theirs = (one.rasters["individual_risk"].values for one in (results, fresh))
    counted = theirs >= 1e-7
    error = np.abs(ours[counted] / theirs[counted] - 1).max()
    notices = "the same" if results.notices == fresh.notices else "NOT the same"
    return f"cells at or above 1e-7 are within {error:.1e} of a fresh run; notices are {notices}"


def main(folder: Path) -> None:
    many_edits(jobs.schiphol(folder / "many edits"))
    edit_by_edit("Schiphol", jobs.schiphol(folder / "Schiphol"), list(EDITS), 15)
    one_runway = shutil.copytree(bundled("examples", "one-runway"), folder / "one") / "study.toml"
    edit_by_edit("One runway", one_runway, list(EDITS)[1:], 15)
    fleet = jobs.aircraft_types(folder / "fleet", 30)
    edit_by_edit("Schiphol with 30 types", fleet, list(EDITS)[:3], 3)
    log = jobs.flight_log(folder / "log", 100_000)
    edit_by_edit("Schiphol with a flight log", log, list(EDITS)[:1], 5)
    cases = jobs.uncertainty(folder / "cases")
    edit_by_edit("Schiphol with uncertainty", cases, list(EDITS)[:2], 3)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
