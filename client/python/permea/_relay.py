"""Channels, and a stand-in for them in a forked process.

Once a process has used gRPC, a forked child cannot: they share its poller, and its threads are
gone, so calls hang or get mixed up. Such a child has its calls made by a new interpreter, which
runs this file as a script, and so imports nothing from the package. Over two pipes go pickles of

    to it:    an endpoint; then for each call its description, its requests as bytes, and None
    from it:  for each call its responses as bytes, and (status, details)
"""

from __future__ import annotations

import contextlib
import functools
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import IO, Any, NamedTuple

import grpc


class Endpoint(NamedTuple):
    """All that a channel is made from."""

    target: str
    options: tuple[tuple[str, object], ...]
    # With TLS, this holds the authority's certificate, the client's key and its certificate.
    pem: tuple[bytes | None, bytes | None, bytes | None] | None = None
    # The target may name these open files, so a relay must inherit them.
    descriptors: tuple[int, ...] = ()

    def open(self) -> grpc.Channel:
        with _without_experimental_poller():
            if self.pem is None:
                return grpc.insecure_channel(self.target, self.options)
            credentials = grpc.ssl_channel_credentials(*self.pem)
            return grpc.secure_channel(self.target, credentials, self.options)


@contextlib.contextmanager
def _without_experimental_poller() -> Iterator[None]:
    """Debian 13 builds gRPC 1.51 with a poller switched on that makes every fork() hang.

    gRPC reads the variable once, for its first channel. Child processes should not inherit it.
    """
    if not grpc.__version__.startswith("1.51.") or "GRPC_EXPERIMENTS" in os.environ:
        yield
        return
    os.environ["GRPC_EXPERIMENTS"] = "-posix_event_engine_enable_polling"
    try:
        yield
    finally:
        os.environ.pop("GRPC_EXPERIMENTS", None)


def _write(pipe: IO[bytes] | None, item: object) -> None:
    assert pipe is not None
    pickle.dump(item, pipe)
    pipe.flush()


class _Failure(grpc.RpcError):  # type: ignore[misc]
    def __init__(self, status: str, details: str) -> None:
        self.code = lambda: grpc.StatusCode[status]
        self.details = lambda: details


class _Responses:
    def __init__(self, items: Generator[bytes, None, None], parse: Callable[[bytes], Any]) -> None:
        self._parsed = map(parse, items)
        self.cancel = items.close

    def __iter__(self) -> Iterator[Any]:
        return self._parsed


class RelayedChannel:
    """Stands in for a grpc.Channel. Each call in progress has a process to itself."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._idle: list[subprocess.Popen[bytes]] = []
        self.unary_unary = functools.partial(self._method, "unary_unary")
        self.unary_stream = functools.partial(self._method, "unary_stream")
        self.stream_unary = functools.partial(self._method, "stream_unary")

    def close(self) -> None:
        while self._idle:
            _end(self._idle.pop())

    def _method(
        self, kind: str, path: str, request_serializer: Any, response_deserializer: Any
    ) -> Callable[..., Any]:
        def send(request: Any, **options: Any) -> Any:
            requests = map(request_serializer, request if kind == "stream_unary" else [request])
            responses = _Responses(self._call(kind, path, options, requests), response_deserializer)
            return responses if kind == "unary_stream" else list(responses)[0]

        return send

    def _call(
        self, kind: str, path: str, options: dict[str, Any], requests: Iterable[bytes]
    ) -> Generator[bytes, None, None]:
        try:
            relay = self._idle.pop()
        except IndexError:
            relay = self._start()
        assert relay.stdout is not None
        reusable = False
        try:
            # A relay stops reading an upload that has been refused, and then says why.
            with contextlib.suppress(BrokenPipeError):
                _write(relay.stdin, (kind, path, options))
                for request in requests:
                    _write(relay.stdin, request)
                _write(relay.stdin, None)
            while isinstance(item := pickle.load(relay.stdout), bytes):
                yield item
            reusable = kind != "stream_unary"
        except (EOFError, pickle.UnpicklingError):
            item = "UNAVAILABLE", "the process that calls for this forked one has ended"
        finally:
            if reusable:
                self._idle.append(relay)
            else:
                _end(relay)
        if item[0] != "OK":
            raise _Failure(*item)

    def _start(self) -> subprocess.Popen[bytes]:
        relay = subprocess.Popen(
            [sys.executable, __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            pass_fds=self._endpoint.descriptors,
            start_new_session=True,  # Ctrl-C must not reach it.
        )
        _write(relay.stdin, tuple(self._endpoint))
        return relay


def _end(relay: subprocess.Popen[bytes]) -> None:
    relay.kill()
    with contextlib.suppress(BrokenPipeError), relay:
        pass  # Leaving the block closes the relay's pipes, and waits for it.


def _serve(source: IO[bytes], sink: IO[bytes]) -> None:
    receive = functools.partial(pickle.load, source)
    channel = Endpoint(*receive()).open()
    while True:
        kind, path, options = receive()
        requests: Iterator[bytes] = iter(receive, None)
        try:
            send = getattr(channel, kind)(path)
            answer = send(requests if kind == "stream_unary" else list(requests)[0], **options)
            for response in answer if kind == "unary_stream" else [answer]:
                _write(sink, response)
            _write(sink, ("OK", ""))
        except grpc.RpcError as error:
            _write(sink, (error.code().name, error.details()))
        if kind == "stream_unary":
            return


if __name__ == "__main__":
    with contextlib.suppress(EOFError, BrokenPipeError):  # The forked process has gone.
        _serve(sys.stdin.buffer, sys.stdout.buffer)
    os._exit(0)  # gRPC may have a thread waiting on standard input.
