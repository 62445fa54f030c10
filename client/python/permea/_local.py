"""A data directory on this machine, reached through the socket that only its owner can open.

Whichever process came first serves a directory. If there is none, `permea-server --while-needed` is
started, with a pipe from this process as its standard input. The pipe closes however Python ends,
and the server then leaves as soon as its jobs have finished. A store that may only be read has no
room for a socket, so its server names a private one elsewhere. So does that of a directory that
cannot hold a socket, and it leaves the name in the file socket/elsewhere for other clients.
"""

from __future__ import annotations

import contextlib
import errno
import fcntl
import os
import signal
import socket
import subprocess
import threading
import time
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._connection import CHANNEL_OPTIONS, RECONNECT_SECONDS
from ._errors import (
    CannotStartError,
    FailedPreconditionError,
    InvalidArgumentError,
    NotFoundError,
    PermeaError,
    PermissionDeniedError,
    UnavailableError,
)
from ._files import FileName, full_path
from ._limits import limits_in_force, naming_limits
from ._programs import find_program
from ._relay import Endpoint

_WAIT_SECONDS = 10.0
_FAILURE = 1
_BAD_USAGE = 2
_LISTENING = b"listening on "
_PRIVATE_SOCKET = _LISTENING + b"unix:"
# With these words the system reports that a limit was met, without saying which.
_SIGNS_OF_A_LIMIT = ("bad_alloc", *map(os.strerror, (errno.EAGAIN, errno.EMFILE, errno.ENOMEM)))


class _Descriptor:
    """An open file that closes with its last user."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.close = weakref.finalize(self, os.close, number)


def _unlock(descriptor: int) -> None:
    with contextlib.suppress(OSError):  # Where there are no locks, none is held.
        fcntl.flock(descriptor, fcntl.LOCK_UN)


@contextlib.contextmanager
def _handover_lock(directory: Path) -> Iterator[None]:
    """Waits out the gap in which a `permea` command hands its jobs to another process.

    The command takes the same lock on the directory. Like the command, this goes on without the
    lock if the file system has no locks, or if it stays taken for too long.
    """
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            folder = os.open(directory, os.O_RDONLY | os.O_DIRECTORY)
            stack.callback(os.close, folder)
            # A child that another thread forks meanwhile would keep the lock past the close.
            stack.callback(_unlock, folder)
            deadline = time.monotonic() + _WAIT_SECONDS
            while time.monotonic() < deadline:
                with contextlib.suppress(BlockingIOError):
                    fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.01)
        yield


class LocalDirectory:
    """The Location of a data directory, for which a server is started if it has none."""

    metadata: tuple[tuple[str, str], ...] = ()
    retry_seconds = _WAIT_SECONDS
    reconnect_seconds = RECONNECT_SECONDS
    drops_jobs = True

    def __init__(
        self, directory: FileName, program: FileName, threads: int | None, create: bool = True
    ) -> None:
        if not os.fspath(directory):
            raise InvalidArgumentError("the directory's name is empty")
        self._directory = full_path(directory)
        self.name = str(self._directory)
        self.is_new = create and not self._has_store()
        self._create = create
        # The program is looked up now, since the working directory may change.
        self._program = find_program(os.fspath(program))
        self._program_name = os.fspath(program)
        self._threads = threads
        self._private_socket: Path | None = None
        self._socket_folder: _Descriptor | None = None
        self._input_pipe: _Descriptor | None = None
        self._exit_waiter: threading.Thread | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        program = self._program or self._program_name
        return LocalDirectory, (self.name, program, self._threads, False)

    def locate(self) -> Endpoint:
        if not self._create and not self._has_store():
            raise NotFoundError(
                f"this was pickled from the store {self.name}, which is not there; open the store "
                "where it is now, and take a live job from client.job(job.id)"
            )
        with _handover_lock(self._directory):
            try:
                path = self._listening_socket()
            except PermissionDeniedError:
                path = None  # The store may still be read, unless its owner is serving it.
            if path is None:
                self._start_server()
                path = self._listening_socket()
        if path is None:
            raise UnavailableError(self.explain_no_answer("nothing listens on its socket"))
        # A path is no valid authority, and newer versions of gRPC would send it as one.
        options = (*CHANNEL_OPTIONS, ("grpc.default_authority", "localhost"))
        assert self._socket_folder is not None
        return Endpoint(f"unix:{path}", options, descriptors=(self._socket_folder.number,))

    def explain_no_answer(self, details: str) -> str:
        return (
            f"a process holds {self.name} but does not answer ({details}); if it is suspended, "
            "continue it, and if it runs on another machine, use permea.connect()"
        )

    def owns_server(self) -> bool:
        return self._exit_waiter is not None and self._exit_waiter.is_alive()

    def release(self, await_exit: bool) -> None:
        for descriptor in (self._input_pipe, self._socket_folder):
            if descriptor is not None:
                descriptor.close()
        if await_exit and self._exit_waiter is not None:
            self._exit_waiter.join(_WAIT_SECONDS)
        self._exit_waiter = None

    def _has_store(self) -> bool:
        return os.path.exists(self._directory / "permea-store")

    def _is_another_users(self) -> bool:
        try:
            self._listening_socket()
        except PermissionDeniedError:
            return True
        return False

    def _shared_socket(self) -> Path:
        folder = self._directory / "socket"
        with contextlib.suppress(FileNotFoundError):
            folder = Path(os.fsdecode((folder / "elsewhere").read_bytes()))
            # Anybody can make a temporary folder under a name that has become free.
            if os.geteuid() not in (0, folder.stat().st_uid):
                raise PermissionError
        return folder / "permea.sock"

    def _listening_socket(self) -> str | None:
        try:
            address = self._private_socket or self._shared_socket()
            self._socket_folder = _Descriptor(os.open(address.parent, os.O_RDONLY | os.O_DIRECTORY))
            # A socket's own path may be longer than the 107 bytes that an address can hold.
            path = f"/proc/self/fd/{self._socket_folder.number}/{address.name}"
            with socket.socket(socket.AF_UNIX) as probe:
                probe.settimeout(_WAIT_SECONDS)
                probe.connect(path)
        except PermissionError:
            raise PermissionDeniedError(
                f"{self.name} is another user's, and in use; reach its server with "
                "permea.connect(), or open another directory"
            ) from None
        except OSError as error:
            if error.errno in (errno.EMFILE, errno.ENFILE):
                raise
            return None
        return path

    def _start_server(self) -> None:
        """Returns when the new server listens, or has found that another holds the directory."""
        if self._program is None:
            raise FailedPreconditionError(
                f"cannot find the program {self._program_name}, which serves a directory; put it "
                "on PATH, or give its path as `program`"
            )
        self._private_socket = None
        flags = [] if self._threads is None else ["--threads", str(self._threads)]
        reading, writing = map(_Descriptor, os.pipe())
        process = _launch([self._program, "--data", self.name, "--while-needed", *flags], reading)
        reading.close()
        said = b""
        assert process.stdout is not None
        # Nobody reads the log afterwards. The server takes no harm from a closed pipe.
        with process.stdout:
            for line in process.stdout:
                if line.startswith(_PRIVATE_SOCKET):
                    name = line.removeprefix(_PRIVATE_SOCKET).removesuffix(b"\n")
                    self._private_socket = Path(os.fsdecode(name))
                if line.startswith(_LISTENING):
                    exit_waiter = threading.Thread(target=process.wait, daemon=True)
                    exit_waiter.start()
                    self._input_pipe, self._exit_waiter = writing, exit_waiter
                    return
                said += line
        if status := process.wait():
            raise self._failure_to_start(status, said.decode(errors="replace").strip())

    def _failure_to_start(self, status: int, said: str) -> PermeaError:
        if status == _BAD_USAGE:
            return InvalidArgumentError(said)
        if os.strerror(errno.EACCES) in said and self._is_another_users():
            return PermissionDeniedError(said)
        if status == _FAILURE and said and not any(sign in said for sign in _SIGNS_OF_A_LIMIT):
            return FailedPreconditionError(said)
        end = f"status {status}" if status > 0 else f"a signal ({signal.strsignal(-status)})"
        return FailedPreconditionError(
            f"{self._program} ended with {end} as it started. {limits_in_force()}\n{said}".strip()
        )


def _launch(words: list[str], input_pipe: _Descriptor) -> subprocess.Popen[bytes]:
    try:
        with naming_limits():
            return subprocess.Popen(
                words,
                stdin=input_pipe.number,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,  # Ctrl-C must not reach it.
            )
    except PermeaError:
        raise
    except OSError as error:
        raise CannotStartError(
            error.errno,
            f"cannot run {words[0]} ({error.strerror}); give a permea-server that is built for "
            "this machine as `program`",
        ) from None
