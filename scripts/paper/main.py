"""The program that scripts/reproduce starts, with the arguments BUDGET OUTPUT PERMEA SERVER.

It turns a signal into an exception, so that the running job is stopped and keeps its work.
"""

from __future__ import annotations

import contextlib
import math
import signal
import sys
import time
from pathlib import Path

# These are the signals that stop the job of `permea run`.
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2,
                 signal.SIGXCPU)
_SECONDS_TO_STOP = 2


class Interrupted(BaseException):
    """On a KeyboardInterrupt, the client would tell the user that the job keeps running."""

    def __init__(self, signal_number: int) -> None:
        self.signal_number = signal_number


def _raise_on_signals() -> None:
    last_raised = -math.inf

    def interrupt(number: int, _: object) -> None:
        nonlocal last_raised
        # A signal often comes twice, and the second must not keep the job from being stopped.
        if time.monotonic() - last_raised >= _SECONDS_TO_STOP:
            last_raised = time.monotonic()
            raise Interrupted(number)

    for number in _STOP_SIGNALS:
        # A signal that is ignored, as under nohup, stays ignored.
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)


def main(budget: str, output: str, program: str, server: str) -> int:
    try:
        _raise_on_signals()
        # The libraries take a second to load, which is long enough for a Ctrl-C.
        from steps import reproduce

        return reproduce(budget, Path(output), Path(program), Path(server))
    except Interrupted as interruption:
        with contextlib.suppress(OSError):  # The terminal may have been closed.
            print("reproduce: interrupted; the same command continues it", file=sys.stderr)
        return 128 + interruption.signal_number


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
