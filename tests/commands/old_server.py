"""Stands before a real server, and lacks the calls that a server of release 0.1.0 lacks."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc

PASSED_ON = ("GetJob", "GetModel", "ListModels", "Query", "ExportJobs")


class OldServer:
    """Serves on a free port of the loopback, for a `with` statement."""

    def __init__(self, upstream: str) -> None:
        self._channel = grpc.insecure_channel(upstream)
        handlers = {name: self._passing_on(name) for name in PASSED_ON}
        self._server = grpc.server(
            ThreadPoolExecutor(2),
            [grpc.method_handlers_generic_handler("permea.v1.Permea", handlers)],
        )
        self.address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"

    def __enter__(self) -> OldServer:
        self._server.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.stop(None).wait()
        self._channel.close()

    def _passing_on(self, name: str) -> Any:
        # On the wire, one answer is a stream of one.
        def handle(request: bytes, context: Any) -> Any:
            try:
                yield from self._channel.unary_stream(f"/permea.v1.Permea/{name}")(request)
            except grpc.RpcError as error:
                context.abort(error.code(), error.details())

        return grpc.unary_stream_rpc_method_handler(handle)
