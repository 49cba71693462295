"""The `axinotch` command. Each command imports what it needs only when it runs, so that `--help` stays quick."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from typing import Any

from axinotch.numerics.memory import keep_freed_blocks

BAD_INPUT, UNFINISHED, INTERRUPTED = 2, 3, 130


def main(arguments: Sequence[str] | None = None) -> int:
    # Idle BLAS threads cost start-up time, and the matrices are too small to use them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage. Searching them, then and at exit, would take a fifth of a short run.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    keep_freed_blocks()
    import cyclopts

    from axinotch.cli import (
        campaigns,
        cases,
        cracks,
        factors,
        fitting,
        materials,
        pictures,
        progress,
        serving,
        solving,
        terminal,
    )
    from axinotch.plumbing.errors import InputError, SolveError
    from axinotch.plumbing.version import __version__

    terminal.spell_out_what_streams_lack()
    summary = "Elasto-plastic stress and strain at the root of notched bars. Bare numbers are mm, MPa, N, N·mm."
    app = cyclopts.App("axinotch", help=summary, version=__version__, default_parameter=cyclopts.Parameter(negative=()))
    commands: list[Any] = [cases.example, materials.materials, serving.serve]
    commands += [factors.kt, solving.run, solving.compare, factors.find]
    commands += [fitting.fit, pictures.view, pictures.report, campaigns.study, campaigns.life, cracks.crack]
    commands += [cases.mesh, cases.export]
    for position, command in enumerate(commands):
        app.command(command, sort_key=position)
    try:
        command, bound, _ = app.parse_args(arguments, exit_on_error=False, print_error=False)
        with progress.showing_work(), terminal.showing_notices():
            command(*bound.args, **bound.kwargs)
        sys.stdout.flush()
    except (cyclopts.CycloptsError, InputError, SolveError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return UNFINISHED if isinstance(error, SolveError) else BAD_INPUT
    except MemoryError:
        print("Error: out of memory; use a coarser mesh, or keep fewer fields", file=sys.stderr)
        return UNFINISHED
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
