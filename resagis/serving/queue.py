"""The requests that wait for their turn. One thread adds them, and another takes them."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from queue import SimpleQueue

from resagis.serving.requests import Request


@dataclass(eq=False)
class Job:
    """A request that has not been answered yet."""

    request: Request
    is_cancelled: bool = False


class Jobs:
    """Gives jobs in the order of their requests, and marks those that a later request replaces."""

    def __init__(self) -> None:
        self._waiting: SimpleQueue[Job | None] = SimpleQueue()
        self._open: list[Job] = []  # those that wait, and the one in hand
        self._lock = threading.Lock()

    def add(self, request: Request) -> None:
        job = Job(request)
        with self._lock:
            for earlier in self._open:
                earlier.is_cancelled |= request.replaces(earlier.request)
            self._open.append(job)
        self._waiting.put(job)

    @property
    def is_idle(self) -> bool:
        """Whether no job is waiting."""
        return self._waiting.empty()

    def close(self) -> None:
        """Let the iteration end after the jobs that there are."""
        self._waiting.put(None)

    def __iter__(self) -> Iterator[Job]:
        while job := self._waiting.get():
            yield job
            with self._lock:
                self._open.remove(job)
