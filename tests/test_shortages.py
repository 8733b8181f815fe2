"""A lack of memory or disk space ends in plain words, a remedy and exit code 2."""

import errno
import json
import os
import sqlite3
import subprocess
import sys

import pyogrio
import pytest
from pyogrio.errors import DataSourceError
from shapely.errors import GEOSException

from resagis import running
from resagis.batch import jobs
from tests.outputs.folders import small_study
from tests.studies import command

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's memory limit")


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def caused_by(cause):
    error = ValueError("a library's own words")
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (MemoryError(), "memory ran out. Use a larger `cell`"),
        (caused_by(MemoryError()), "memory ran out"),
        (GEOSException("std::bad_alloc"), "memory ran out"),
        (RuntimeError("can't start new thread"), "memory ran out"),
        (OSError(errno.ENOSPC, "No space left on device"), "the disk is full. Free some space"),
        (OSError(errno.EDQUOT, "Disk quota exceeded"), "your quota"),
    ],
)
def test_the_command_and_a_batch_say_what_ran_out(tmp_path, monkeypatch, error, words):
    study = small_study(tmp_path)
    for module in (running, jobs):
        monkeypatch.setattr(module, "assess", raising(error))
    result = command("run", study, "--json")
    assert (result.exit_code, words in result.stderr) == (2, True)
    assert words in json.loads(result.stdout.splitlines()[-1])["message"]
    outcome = jobs.attempt(jobs.Job(study, tmp_path / "out", pages=False))
    assert (outcome.status, words in outcome.message) == ("failed", True)


def test_another_error_is_still_a_fault_of_ours(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "assess", raising(caused_by(KeyError("cell"))))
    with pytest.raises(ValueError, match="own words"):
        command("run", small_study(tmp_path))


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (DataSourceError("Failed to commit transaction"), "the disk may be full. Free some space"),
        (sqlite3.OperationalError("out of memory"), "memory ran out"),
    ],
)
def test_a_geopackage_that_fails_with_space_left(tmp_path, monkeypatch, error, words):
    monkeypatch.setattr(pyogrio, "write_dataframe", raising(error))
    result = command("run", small_study(tmp_path), "--no-report")
    assert (result.exit_code, words in result.stderr) == (2, True)


def python(*words):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(
        [sys.executable, "-c", *words], capture_output=True, text=True, env=environment, timeout=120
    )


LIMIT = """
import resource
def leave(megabytes):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20,) * 2)
"""


@only_linux
def test_a_grid_that_is_too_large_for_the_memory(tmp_path):
    grid = "[individual_risk]\ncell = 2\nbounds = [656000, 5800000, 687000, 5831000]"
    program = f"{LIMIT}import resagis.api, resagis.cli.main\nleave(800)\nresagis.cli.main.main()"
    result = python(program, "run", small_study(tmp_path, grid), "--no-report")
    assert (result.returncode, "memory ran out" in result.stderr) == (2, True), result.stderr


@only_linux
@pytest.mark.parametrize(
    ("steps", "ending"),
    [
        ("reserve(); leave(8); np.ones((300, 300)) @ np.ones((300, 300)); exit('done')", "done"),
        ("leave(60); reserve()", "MemoryError"),
    ],
)
def test_openblas_never_finds_the_memory_gone(steps, ending):
    imports = "import numpy as np\nfrom resagis.parallel import reserve_blas_buffers as reserve\n"
    result = python(LIMIT + imports + steps)
    assert ending in result.stderr.splitlines()[-1]
