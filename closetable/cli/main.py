"""The `closetable` command."""

import atexit
import gc
import io
import os
import signal
import sys
from typing import Any


def __getattr__(name: str) -> Any:
    """`app`, the typer application, is loaded only by those who ask for it."""
    if name != "app":
        raise AttributeError(name)
    from closetable.cli.app import app

    return app


def main() -> None:
    _set_up_process()
    try:
        dispatch()
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


def dispatch() -> None:
    # Imported once the process is set up, which spares twenty collections of garbage.
    from closetable.cli.carrying_out import carry_out
    from closetable.cli.shortcut import plain_call

    if call := plain_call(sys.argv[1:]):
        carry_out(*call)
    else:
        from closetable.cli.app import app

        app(prog_name="closetable")


def _set_up_process() -> None:
    # Threads only cost start-up time on such small matrices, and there are few cycles to collect.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # An exit, unlike the signal's own action, tidies unfinished files away.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name) or open(os.devnull, mode)  # noqa: SIM115, PTH123 (it was closed)
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
        setattr(sys, name, stream)
