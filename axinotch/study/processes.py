"""Running tasks in spawned processes on this machine."""

from __future__ import annotations

import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from axinotch.study.task import Outcome, Task

MOST_ON_WINDOWS = 61  # it cannot wait on more pipes at once


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def prepare_worker() -> None:
    """Make a spawned process keep to one core, and end with its parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    import threadpoolctl

    threadpoolctl.threadpool_limits(1)  # in case the main script has loaded BLAS already


def _work(pipe: Any) -> None:
    prepare_worker()
    from axinotch.study.task import run_task

    try:
        while True:
            pipe.send(run_task(pipe.recv()))
    except (EOFError, OSError):
        return


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def run_in_processes(tasks: Iterator[Task], workers: int) -> Iterator[tuple[Task, Outcome]]:
    """Each worker holds one task at a time, so a death costs that case alone; a shared pool would lose them all."""
    from axinotch.study.task import Outcome

    context = multiprocessing.get_context("spawn")  # forking after Gmsh has started can hang
    processes: dict[Any, Any] = {}
    busy: dict[Any, Task] = {}

    def hand_on(pipe: Any) -> None:
        if (task := next(tasks, None)) is None:
            return
        if pipe is None:
            pipe, far_end = context.Pipe()
            process = context.Process(target=_work, args=(far_end,), daemon=True)
            process.start()
            far_end.close()
            processes[pipe] = process
        busy[pipe] = task
        try:
            pipe.send(task)
        except OSError:  # it has died, which the wait below reports
            return

    try:
        for _ in range(min(workers, MOST_ON_WINDOWS) if sys.platform == "win32" else workers):
            hand_on(None)
        while busy:
            ready: list[Any] = multiprocessing.connection.wait(list(busy))
            for pipe in ready:
                task = busy.pop(pipe)
                try:
                    outcome = pipe.recv()
                except (EOFError, OSError):
                    process = processes.pop(pipe)
                    process.join()
                    outcome = Outcome(
                        "worker-died", f"its process ended with code {process.exitcode}; the next run tries it again"
                    )
                    pipe.close()
                    pipe = None
                hand_on(pipe)
                yield task, outcome
    finally:
        for pipe, process in processes.items():
            process.kill()
            process.join()
            pipe.close()
