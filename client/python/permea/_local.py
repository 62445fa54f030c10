"""A data directory on this machine, reached through the socket that only its owner can open.

Whichever process came first serves a directory. If there is none, `permea-server --while-needed` is
started, with a pipe from this process as its standard input. The pipe closes however Python ends,
and the server then leaves as soon as its jobs have finished.
"""

from __future__ import annotations

import contextlib
import fcntl
import os
import socket
import subprocess
import threading
import time
import weakref
from collections.abc import Iterator
from pathlib import Path

import grpc

from ._arguments import FileName
from ._connection import CHANNEL_OPTIONS
from ._errors import (
    FailedPreconditionError,
    InvalidArgumentError,
    PermissionDeniedError,
    UnavailableError,
)
from ._programs import find_program

_PATIENCE_SECONDS = 10.0
_BAD_USAGE = 2


class _Descriptor:
    """An open file that closes with its last user."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.close = weakref.finalize(self, os.close, number)


@contextlib.contextmanager
def _turn(directory: Path) -> Iterator[None]:
    """Keeps out of the gap in which a `permea` command hands its jobs to another process.

    This is the turnstile of client/cli/service.cc, and is given up on in the same cases.
    """
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            folder = os.open(directory, os.O_RDONLY | os.O_DIRECTORY)
            stack.callback(os.close, folder)
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while time.monotonic() < deadline:
                with contextlib.suppress(BlockingIOError):
                    fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.01)
        yield


class LocalDirectory:
    """A Place."""

    metadata: tuple[tuple[str, str], ...] = ()
    patience_seconds = _PATIENCE_SECONDS
    drops_jobs = True

    def __init__(self, directory: FileName, program: FileName, threads: int | None) -> None:
        if not os.fspath(directory):
            raise InvalidArgumentError("the directory's name is empty")
        self._directory = Path(directory).expanduser().absolute()
        self.name = str(self._directory)
        # Found now, since the working directory may change.
        self._program = find_program(os.fspath(program))
        self._program_name = os.fspath(program)
        self._flags = [] if threads is None else ["--threads", str(threads)]
        self._socket_folder: _Descriptor | None = None
        self._lifeline: _Descriptor | None = None
        self._reaper: threading.Thread | None = None

    def open_channel(self) -> grpc.Channel:
        with _turn(self._directory):
            path = self._listening_socket()
            if path is None:
                self._start_server()
                path = self._listening_socket()
        if path is None:
            raise UnavailableError(self.explain_silence("nothing listens on its socket"))
        # A path is no valid authority, and newer versions of gRPC would send it as one.
        options = [*CHANNEL_OPTIONS, ("grpc.default_authority", "localhost")]
        return grpc.insecure_channel(f"unix:{path}", options)

    def explain_silence(self, details: str) -> str:
        return (
            f"a process holds {self.name} but does not answer ({details}); if it is suspended, "
            "continue it, and if it runs on another machine, use permea.connect()"
        )

    def keeps_server(self) -> bool:
        return self._reaper is not None and self._reaper.is_alive()

    def release(self, await_exit: bool) -> None:
        for descriptor in (self._lifeline, self._socket_folder):
            if descriptor is not None:
                descriptor.close()
        if await_exit and self._reaper is not None:
            self._reaper.join(_PATIENCE_SECONDS)
        self._reaper = None

    def _listening_socket(self) -> str | None:
        try:
            self._socket_folder = _Descriptor(
                os.open(self._directory / "socket", os.O_RDONLY | os.O_DIRECTORY)
            )
            # A socket's own path may be longer than the 107 bytes that an address can hold.
            path = f"/proc/self/fd/{self._socket_folder.number}/permea.sock"
            with socket.socket(socket.AF_UNIX) as probe:
                probe.settimeout(_PATIENCE_SECONDS)
                probe.connect(path)
        except PermissionError:
            raise PermissionDeniedError(
                f"{self.name} is another user's; reach its server with permea.connect(), or open "
                "another directory"
            ) from None
        except OSError:
            return None
        return path

    def _start_server(self) -> None:
        """Returns when the new server listens, or has found that another holds the directory."""
        if self._program is None:
            raise FailedPreconditionError(
                f"cannot find the program {self._program_name}, which serves a directory; put it "
                "on PATH, or give its path as `program`"
            )
        reading, writing = map(_Descriptor, os.pipe())
        process = subprocess.Popen(
            [self._program, "--data", self.name, "--while-needed", *self._flags],
            stdin=reading.number,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            start_new_session=True,  # out of the reach of Ctrl-C
        )
        reading.close()
        said = []
        assert process.stdout is not None
        # Nobody reads the log afterwards. The server takes no harm from a closed pipe.
        with process.stdout:
            for line in process.stdout:
                if line.startswith("listening on "):
                    self._lifeline = writing
                    self._reaper = threading.Thread(target=process.wait, daemon=True)
                    self._reaper.start()
                    return
                said.append(line)
        status = process.wait()
        if status != 0:
            kind = InvalidArgumentError if status == _BAD_USAGE else FailedPreconditionError
            raise kind("".join(said).strip() or f"{self._program} ended with status {status}")
