"""Reads requests while it works, so that a newer one can stop the one in hand."""

import gc
import threading
import traceback
from collections.abc import Callable, Iterable
from typing import Any

from resagis.analyses.memory import Memory
from resagis.errors import ResagisError, error_for_json
from resagis.progress import Progress
from resagis.serving import answers, drafting
from resagis.serving.answers import Answer
from resagis.serving.queue import Job, Jobs
from resagis.serving.requests import content_of, request_of
from resagis.shortages import explaining_shortages
from resagis.version import FORMAT, __version__

# What answers each kind of request. Only those that compute report progress, and can be stopped.
_COMPUTING: dict[str, Callable[[Any, Memory, Progress], Answer]] = {
    "preview": answers.previewed,
    "run": answers.run_and_written,
    "check": answers.checked,
    "screen": answers.screened,
}
_DRAFTING: dict[str, Callable[[Any], Answer]] = {
    "settings": drafting.settings,
    "airports": drafting.airports,
    "starter": drafting.starter,
    "traffic": drafting.traffic,
    "route": drafting.route,
}


class _CancelledError(Exception):
    """Stops the work on a request that a newer one replaces."""


class Server:
    """Answers each request with any number of progress lines, and then with one other line."""

    def __init__(self, send: Callable[[Answer], None]) -> None:
        self._send_alone, self._sending = send, threading.Lock()
        self._jobs, self._memory = Jobs(), Memory()

    def serve(self, lines: Iterable[bytes]) -> None:
        """Answer the requests on these lines, until they end and the last one has its answer."""
        self._send({"type": "ready", "resagis": __version__, "format": FORMAT})
        threading.Thread(target=self._read, args=[lines], daemon=True).start()
        for job in self._jobs:
            self._send({"id": job.request.id} | self._answer(job))
            # Rasters that only a cycle still holds go now, while nobody is waiting.
            if self._jobs.is_idle:
                gc.collect()

    def _send(self, answer: Answer) -> None:
        with self._sending:
            self._send_alone(answer)

    def _read(self, lines: Iterable[bytes]) -> None:
        try:
            for line in filter(bytes.strip, lines):
                content = {}
                try:
                    content = content_of(line)
                    self._jobs.add(request_of(content))
                except Exception as error:
                    self._send({"id": content.get("id")} | _failure(error))
        finally:
            self._jobs.close()

    def _answer(self, job: Job) -> Answer:
        request = job.request

        def progress(stage: str, done: float) -> None:
            if job.is_cancelled:
                raise _CancelledError
            answer = {"type": "progress", "stage": stage, "done": round(done, 3)}
            self._send({"id": request.id} | answer)

        try:
            with explaining_shortages():
                if request.do in _COMPUTING:
                    return _COMPUTING[request.do](request, self._memory, progress)
                if request.do in _DRAFTING:
                    return _DRAFTING[request.do](request)
                return {"type": "idle"}  # what a cancel request had to stop is over by now
        except _CancelledError:
            return {"type": "cancelled"}
        except Exception as error:
            return _failure(error)


def _failure(error: Exception) -> Answer:
    """Word an error. One that is a fault of ours does not end the server either."""
    if not isinstance(error, ResagisError):
        traceback.print_exception(error)
        error = ResagisError(f"resagis has a fault: {error!r}. Its standard error has the details.")
    return {"type": "error", **error_for_json(error)}
