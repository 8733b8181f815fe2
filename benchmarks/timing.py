"""Times whole processes, start-up included."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.megabytes:6,.0f} MB"


def _once(words: Sequence[object]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, megabytes)


def in_turns(*commands: Sequence[object], repeats: int) -> list[Cost]:
    """Give the median time and the peak memory of `python WORDS`, for each command's words.

    They take turns, so that a busy spell of the machine slows them all alike.
    """
    rounds = [list(map(_once, commands)) for _ in range(repeats)]
    return [
        Cost(statistics.median(cost.seconds for cost in own), max(cost.megabytes for cost in own))
        for own in zip(*rounds, strict=True)
    ]


def measure(*words: object, repeats: int = 1) -> Cost:
    return in_turns(words, repeats=repeats)[0]


def resagis(*words: object, repeats: int = 1) -> Cost:
    return measure("-m", "resagis", *words, repeats=repeats)
