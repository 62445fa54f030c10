"""A gRPC server with a made-up model, which the package cannot have heard of."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc

from permea._api import METHODS, Message, message, message_class

LIMITS = {"low": 1e-3, "high": 1e3}
# The weight k comes first, so a grid's order follows neither the signature nor the test's keywords.
DESCRIPTION: dict[str, Any] = {
    "presets": [
        {"name": "stiff", "summary": "turns cost", "weights": ["k", "w"], "lattices": ["kagome"]},
        {"name": "plain", "weights": ["w"], "height_rule": "HEIGHT_RULE_SIGNED", "solved": True},
    ],
    "lattices": [{"name": "kagome", "dimension": 2, "neighbours": 4, "longest_enumeration": 30}],
    "weights": [
        {"name": "k", "meaning": "a turn", "quantity": "t", "limits": LIMITS, "may_be_zero": True,
         "default_focus": {"low": 0.5, "high": 2}},
        {"name": "w", "limits": LIMITS},
    ],
    "fields": [
        {"name": "density_t", "label": "⟨t⟩/n", "meaning": "turns"},
        {"name": "covariance_mt", "label": "cov(m, t)/n"},
    ],
    "longest_walk": 99,
}


class MockServer:
    """Serves on a free port of the loopback, for a `with` statement.

    Its answers are density_t = k + 10 w and covariance_mt = k w. While `description` is None, it
    refuses Describe as a server of release 0.1.0 does.
    """

    def __init__(self) -> None:
        self.description: dict[str, Any] | None = DESCRIPTION
        self.later_advice = ""
        self.requests: dict[str, list[Message]] = {name: [] for name in METHODS}
        handlers = {name: self._handler(name) for name in METHODS if hasattr(self, name)}
        self._server = grpc.server(
            ThreadPoolExecutor(2),
            [grpc.method_handlers_generic_handler("permea.v1.Permea", handlers)],
        )
        self.address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"

    def __enter__(self) -> MockServer:
        self._server.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.stop(None).wait()

    def _handler(self, name: str) -> Any:
        def answer(request: Message, context: Any) -> Any:
            self.requests[name].append(request)
            if name == "Describe" and self.description is None:
                context.abort(grpc.StatusCode.UNIMPLEMENTED, "")
            return getattr(self, name)(request)

        method = METHODS[name]
        kind = "stream" if method.server_streaming else "unary"
        return getattr(grpc, f"unary_{kind}_rpc_method_handler")(
            answer,
            message_class(method.input_type).FromString,
            message_class(method.output_type).SerializeToString,
        )

    def Describe(self, _: Message) -> Message:
        return message("Description", **(self.description or {}))

    def ListJobs(self, _: Message) -> Message:
        return message("ListJobsResponse")

    def GetModel(self, spec: Message) -> Message:
        return message("Model", spec=spec, lengths=[4, 8], jobs=1)

    def CreateJob(self, request: Message) -> Message:
        return message("Job", id="1", spec=request.spec, state="STATE_RUNNING")

    def WatchJob(self, request: Message) -> Iterator[Message]:
        yield message("Job", id=request.id, state="STATE_RUNNING")
        for state in ("STATE_RUNNING", "STATE_SUCCEEDED"):
            yield message("Job", id=request.id, state=state, advice=self.later_advice)

    def Query(self, request: Message) -> Iterator[Message]:
        given = {weight.name: weight.values for weight in request.weights}
        k, w = given.get("k", [1]), given.get("w", [1])
        if request.shape == request.SHAPE_GRID:
            k, w = zip(*itertools.product(k, w))
        elif len(k) != len(w):
            k, w = zip(*itertools.zip_longest(k, w, fillvalue=1))
        columns = {
            "density_t": [k + 10 * w for k, w in zip(k, w)],
            "covariance_mt": [k * w for k, w in zip(k, w)],
        }
        for length in request.lengths:
            yield message(
                "QueryResponse",
                length=length,
                weights=[{"name": "k", "values": k}, {"name": "w", "values": w}],
                columns=[
                    {"name": name, "values": values, "errors": [0] * len(k)}
                    for name, values in columns.items()
                ],
                reliable=[True] * len(k),
                reasons=[""] * len(k),
            )

    def FindCriticalPoints(self, request: Message) -> Iterator[Message]:
        """Finds a transition at twice the other weight."""
        for other in request.across.values or request.held_weights.values():
            finding = {
                "quantity": f"{request.weight}_c",
                "method": "crossings",
                "estimate": {"value": 2 * other},
                "points": {"lengths": [8], "x": [1], "values": [1], "errors": [0]},
            }
            yield message(
                "FindCriticalPointsResponse",
                held_weights=[{"name": x, "values": [other]} for x in request.held_weights],
                lengths=[8],
                order_parameter=request.order_parameter,
                findings=[finding],
            )
