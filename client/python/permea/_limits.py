"""Turns a failure at one of the machine's limits into an error that names the limit."""

from __future__ import annotations

import contextlib
import errno
import os
import threading
from collections.abc import Iterator

from ._errors import MachineLimitError, PermeaError, ResourceExhaustedError

_THREADS = (
    "no more threads or processes can be started; raise `ulimit -u` or `ulimit -v`, or the limit "
    "of the container or the batch job"
)
_ADVICE = {
    errno.EMFILE: "this process has too many open files; close some, or raise `ulimit -n`",
    errno.ENFILE: "the machine has too many open files; raise fs.file-max",
    errno.EAGAIN: _THREADS,
    errno.ENOMEM: "memory has run out; free some, or raise `ulimit -v`",
    errno.ENOSPC: "the disk is full; make room, or write elsewhere",
    errno.EDQUOT: "the disk quota is used up; make room, or write elsewhere",
    errno.EFBIG: "the file would be too large; raise `ulimit -f`, or write elsewhere",
}

# gRPC takes somewhat fewer files and threads than this for its first channel.
_SPARE_FILES = 12
_SPARE_THREADS = 8


@contextlib.contextmanager
def naming_limits() -> Iterator[None]:
    """Turns the failures that a limit causes into errors that name it, and lets others pass."""
    try:
        yield
    except PermeaError:
        raise
    except OSError as error:
        if error.errno not in _ADVICE:
            raise
        raise MachineLimitError(error.errno, _ADVICE[error.errno]) from None
    except RuntimeError as error:
        if "start new thread" not in str(error):
            raise
        raise ResourceExhaustedError(_THREADS) from None


def check_room_for_channel() -> None:
    """Fails where gRPC would abort the process, or hang, for lack of files or threads."""
    with contextlib.ExitStack() as stack:
        for _ in range(_SPARE_FILES):
            stack.callback(os.close, os.open(os.devnull, os.O_RDONLY))
    done = threading.Event()
    with contextlib.ExitStack() as stack:
        for _ in range(_SPARE_THREADS):
            thread = threading.Thread(target=done.wait, daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(done.set)


def limits_in_force() -> str:
    """Lists this process's limits, for a program that has died without naming one. Needs Unix."""
    import resource

    limits = [
        f"{what} (`ulimit {flag}`) to {soft // unit}"
        for kind, what, flag, unit in (
            (resource.RLIMIT_AS, "KiB of address space", "-v", 1024),
            (resource.RLIMIT_DATA, "KiB of data", "-d", 1024),
            (resource.RLIMIT_NPROC, "threads", "-u", 1),
            (resource.RLIMIT_NOFILE, "open files", "-n", 1),
        )
        if (soft := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY
    ]
    return f"This process limits {', '.join(limits)}; one of those may be too low"
