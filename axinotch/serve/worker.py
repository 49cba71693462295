"""A process that runs the page's jobs one at a time, so that a job can be cancelled or stopped."""

from __future__ import annotations

import multiprocessing
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

from axinotch.serve.jobs import Reply, Request, run_job
from axinotch.study.processes import prepare_worker

# A cancelled solve stops at its next step. If that takes longer than starting a new process would, it is killed.
GRACE_SECONDS = 1.5
_POLL_SECONDS = 0.02
SUPERSEDED: Reply = {"superseded": True}


class _Cancelled(Exception):
    pass


def _stopped(reason: str) -> Reply:
    return {"problem": {"field": "", "message": reason}}


def _work(pipe: Any, cancelled: Any) -> None:
    prepare_worker()

    def progress(*_: int) -> None:
        if cancelled.value:
            raise _Cancelled

    run_job(Request("answer", {"load.steps": "1"}))  # loads the libraries and the fonts before anyone waits
    reply: Reply = {}
    try:
        while True:
            pipe.send(reply)
            request = pipe.recv()
            try:
                reply = run_job(request, progress)
            except _Cancelled:
                reply = SUPERSEDED
            except Exception as error:  # a fault of ours must show on the page, and not end the server
                traceback.print_exc()
                reply = _stopped(f"axinotch failed on this case ({type(error).__name__}); the terminal has the details")
    except (EOFError, OSError):
        return


class Worker:
    def __init__(self, time_limit: float) -> None:
        self._time_limit, self._lock = time_limit, threading.Lock()
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._cancelled = context.RawValue("b", 0)  # with no lock, which a killed process could leave held
        self._process = context.Process(target=_work, args=(far_end, self._cancelled), daemon=True)
        self._process.start()
        far_end.close()
        self._warm = False

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def _restart(self) -> None:
        self.close()
        self._start()

    def run(self, request: Request, superseded: Callable[[], bool]) -> Reply:
        """The reply to a request, unless a newer one has `superseded` it or it takes too long."""
        while not self._lock.acquire(timeout=_POLL_SECONDS):
            if superseded():
                return SUPERSEDED
        try:
            if not self._process.is_alive():
                self._restart()
            if not self._warm:
                self._pipe.recv()
                self._warm = True
            return SUPERSEDED if superseded() else self._wait_for(request, superseded)
        except (EOFError, OSError):
            self._restart()
            return _stopped("the solver's process ended, perhaps for want of memory; use a coarser mesh")
        finally:
            self._lock.release()

    def _wait_for(self, request: Request, superseded: Callable[[], bool]) -> Reply:
        self._cancelled.value = 0
        self._pipe.send(request)
        deadline = time.monotonic() + self._time_limit
        while not self._pipe.poll(_POLL_SECONDS):
            if not self._cancelled.value and superseded():
                self._cancelled.value, deadline = 1, min(deadline, time.monotonic() + GRACE_SECONDS)
            if time.monotonic() > deadline:
                cancelled = self._cancelled.value
                self._restart()
                advice = (
                    "download the case file for `axinotch run`, or start `axinotch serve` with a longer --time-limit"
                )
                return (
                    SUPERSEDED if cancelled else _stopped(f"stopped at the limit of {self._time_limit:g} s; {advice}")
                )
        return self._pipe.recv()
