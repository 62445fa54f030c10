"""Calls to the service: gRPC's statuses become exceptions, and harmless calls are repeated."""

from __future__ import annotations

import functools
import math
import os
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

import grpc

from ._api import METHODS, Message, message, message_class
from ._errors import (
    BY_STATUS,
    FailedPreconditionError,
    NotFoundError,
    PermeaError,
    UnavailableError,
)
from ._limits import check_room_for_channel, naming_limits
from ._relay import Endpoint, RelayedChannel

Result = TypeVar("Result")

CHANNEL_OPTIONS = (
    # gRPC would send even the loopback through $http_proxy.
    ("grpc.enable_http_proxy", 0),
    # A new channel must not inherit the back-off of the one that it replaces.
    ("grpc.use_local_subchannel_pool", 1),
    # Without pings, a stream from a machine that has lost power would never end.
    ("grpc.keepalive_time_ms", 20_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
)

# Our own cancellations raise nothing, so CANCELLED is a server that is shutting down.
_SERVER_GONE = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)
_FIRST_PAUSE_SECONDS = 0.02
# gRPC takes a deadline that is much further away for one that has passed.
_LONGEST_TIMEOUT_SECONDS = 1e9

# This is time enough for a service manager to restart a server.
RECONNECT_SECONDS = 30.0


class Location(Protocol):
    """Says where the service is: at an address, or in a directory.

    Its __reduce__() returns its class and hashable settings, and unpickling it never fails.
    """

    name: str
    metadata: tuple[tuple[str, str], ...]
    # A call goes on trying for this long while no server answers.
    retry_seconds: float
    # Job.wait() waits for this long for a server that it has lost.
    reconnect_seconds: float
    # This is true if a server that exits is replaced by one that does not continue its jobs.
    drops_jobs: bool
    # This is true if the store was missing when it was opened, and this client has added nothing.
    is_new: bool

    def locate(self) -> Endpoint:
        """Returns where to open a channel. Raises UnavailableError if it is worth another try."""

    def explain_no_answer(self, details: str) -> str:
        """Returns the cause and the remedy when no server answers."""

    def owns_server(self) -> bool:
        """Says whether this object has started a server that is still running."""

    def release(self, await_exit: bool) -> None:
        """Lets the server that this object started exit once its jobs have ended."""


class Connection:
    """Any number of threads may use it at once. An unpickled one connects at its first call."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self._lock = threading.Lock()
        self._channel: grpc.Channel | None = None
        self._closed = False
        _FORKS.connections.add(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.location,)

    def probe(self, timeout: float = math.inf) -> Message:
        """Lists one job, which is the cheapest way to check the address and the credentials."""
        request = message("ListJobsRequest", page_size=1)
        return self.attempt("ListJobs", lambda send: send(request, timeout=_grpc_timeout(timeout)))

    def call(self, method: str, request: Message) -> Message:
        """Makes a call that is harmless to repeat, and repeats it if the server is away."""
        return self.attempt(method, lambda send: send(request))

    def call_once(self, method: str, request: Message) -> Message:
        """Makes a call at most once, since a repeated deletion could remove something newer."""
        self.probe()
        return self.attempt(method, lambda send: send(request), repeat=False)

    def stream(
        self,
        method: str,
        request: Message,
        read: Callable[[Iterator[Message]], Result],
        deadline: float = math.inf,
    ) -> Result:
        """Returns what `read` makes of the responses. If they break off, it starts again.

        The server's work ends as soon as `read` does, by Ctrl-C for example. The deadline is on
        the monotonic clock.
        """

        def send_and_read(send: Any) -> Result:
            timeout = _grpc_timeout(deadline - time.monotonic())
            # If Ctrl-C struck while gRPC starts a stream, the channel would hang, even in close().
            responses = _shielded_from_signals(lambda: send(request, timeout=timeout))
            try:
                return read(responses)
            finally:
                responses.cancel()

        result: Result = self.attempt(method, send_and_read)
        return result

    def pages(self, method: str, field: str) -> Iterator[Message]:
        token = ""
        while True:
            page = self.call(method, message(f"{method}Request", page_size=1000, page_token=token))
            yield from getattr(page, field)
            token = page.next_page_token
            if not token:
                return

    def attempt(self, method: str, action: Callable[[Any], Any], repeat: bool = True) -> Any:
        """Passes `action` a function that makes the call, and retries until a server answers."""
        pause, deadline = _FIRST_PAUSE_SECONDS, math.inf
        while True:
            try:
                with naming_limits():
                    return action(self._sender(method))
            except UnavailableError as error:
                failure: PermeaError = error
            except grpc.RpcError as error:
                failure = self._translate(error)
                if error.code() in _SERVER_GONE:
                    self._channel = None
                elif error.code() != grpc.StatusCode.ABORTED:  # ABORTED means "ask again".
                    raise failure from None
            deadline = min(deadline, time.monotonic() + self.location.retry_seconds)
            if not repeat or time.monotonic() + pause > deadline:
                raise failure
            time.sleep(pause)
            pause *= 1.5

    def close(self, await_exit: bool = True) -> None:
        with self._lock:
            self._closed = True
            if self._channel is not None:
                self._channel.close()
            self._channel = None
            self.location.release(await_exit)

    def not_found(self, details: str) -> NotFoundError:
        if self.location.is_new:
            details += (
                f". There was no store at {self.location.name} until open_store() made an empty "
                "one, so check that name"
            )
        return NotFoundError(details)

    def _leave_to_parent(self) -> None:
        """Keeps a forked child from using its parent's socket, or keeping its server alive."""
        self._lock = threading.Lock()
        _FORKS.parent_channels.append(self._channel)
        self._channel = None
        self.location.release(await_exit=False)

    def _sender(self, name: str) -> Callable[..., Any]:
        with self._lock:
            if self._closed:
                raise FailedPreconditionError("the client is closed; connect or open again")
            channel = self._channel
            if channel is None:
                check_room_for_channel()
                channel = self._channel = _FORKS.open_channel(self.location.locate())
        method = METHODS[name]
        streams = (method.client_streaming, method.server_streaming)
        send = getattr(channel, "_".join("stream" if end else "unary" for end in streams))(
            f"/permea.v1.Permea/{name}",
            request_serializer=message_class(method.input_type).SerializeToString,
            response_deserializer=message_class(method.output_type).FromString,
        )
        return functools.partial(send, metadata=self.location.metadata)

    def _translate(self, error: grpc.RpcError) -> PermeaError:
        code, details = error.code(), error.details() or ""
        if code in _SERVER_GONE:
            return UnavailableError(self.location.explain_no_answer(details))
        if code == grpc.StatusCode.NOT_FOUND:
            return self.not_found(details)
        if code == grpc.StatusCode.UNIMPLEMENTED and not details:
            name = self.location.name
            details = f"the server at {name} is older than this client, or is not Permea"
        return BY_STATUS.get(code.name, PermeaError)(details)


def _grpc_timeout(seconds: float) -> float | None:
    return seconds if seconds < _LONGEST_TIMEOUT_SECONDS else None


def _shielded_from_signals(action: Callable[[], Any]) -> Any:
    """Does it in another thread, since Python handles signals only in the main one."""
    outcome: Future[Any] = Future()

    def act() -> None:
        try:
            outcome.set_result(action())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=act, daemon=True).start()
    return outcome.result()


_UNPICKLED: weakref.WeakValueDictionary[Any, Connection] = weakref.WeakValueDictionary()


def _unpickle(location: Location) -> Connection:
    """Shares one connection per location, or a thousand jobs would open a thousand sockets."""
    return _UNPICKLED.setdefault(location.__reduce__(), Connection(location))


class _Forks:
    """Keeps a forked child away from the gRPC that its parent has used. A process has one."""

    def __init__(self) -> None:
        self.connections: weakref.WeakSet[Connection] = weakref.WeakSet()
        # These are never closed or freed, since that could hang up on the parent's behalf.
        self.parent_channels: list[grpc.Channel | None] = []
        self._used_grpc = False
        self._inherited_grpc = False
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._enter_child)

    def open_channel(self, endpoint: Endpoint) -> grpc.Channel:
        self._used_grpc = True
        return RelayedChannel(endpoint) if self._inherited_grpc else endpoint.open()

    def _enter_child(self) -> None:
        self._inherited_grpc = self._used_grpc
        for connection in self.connections:
            connection._leave_to_parent()


_FORKS = _Forks()
