"""The HTTP routes of the explorer's gateway."""

from __future__ import annotations

import http.client
import json
from typing import Any

from credentials import READER, WRITER, write_credentials
from installation import Installation, free_port

MODEL = {"name": "localisation"}
ENUMERATION = {"model": MODEL, "length": 3, "method": "METHOD_ENUMERATION"}
SAMPLING = {"model": MODEL, "length": 4, "seed": "1", "budget": {"seconds": 600}, "threads": 1}
QUERY = {"model": MODEL, "lengths": [3], "weights": [{"name": "w", "values": [0.5, 2]}]}
PLANE = {"horizontal": {"name": "b", "low": 0, "high": 3},
         "vertical": {"name": "w", "low": 1, "high": 4}}


def fetch(port: int, path: str, body: Any = None, **headers: str) -> tuple[int, str, str]:
    """Gives the status, the media type and the text. A request with a body is a POST."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    if body is None:
        connection.request("GET", path, headers=headers)
    else:
        connection.request("POST", path, json.dumps(body),
                           {"Content-Type": "application/json", **headers})
    with connection.getresponse() as response:
        media_type = response.headers.get_content_type()
        return response.status, media_type, response.read().decode()


def shape(value: Any) -> Any:
    """Keeps the keys and the types."""
    if isinstance(value, dict):
        return {key: shape(part) for key, part in value.items()}
    if isinstance(value, list):
        return {"items": shape(value[0])} if value else {}
    return "number" if type(value) in (int, float) else type(value).__name__


def routes(installation: Installation) -> Any:
    port = free_port()

    def call(route: str, body: Any, token: str = WRITER, **headers: str) -> Any:
        status, media_type, text = fetch(port, f"/api/{route}", body,
                                         Authorization=f"Bearer {token}", **headers)
        lines = [json.loads(line) for line in text.splitlines() if line]
        seen = {"status": status, "type": media_type, "lines": len(lines)}
        if "error" in lines[0]:
            return seen | shape(lines[0]) | {"code": lines[0]["error"]["code"]}
        result = lines[0]["result"]
        if route.startswith("Query"):
            columns = {column["name"]: column["values"] for column in result["columns"]}
            seen |= {"columns": columns, "several_columns": len(columns) > 1}
        for measured in ["remainingSeconds", "worstError", "medianError"]:
            result.pop(measured, None)
        return seen | {"result": shape(result)}

    write_credentials(installation)
    with installation.serve(f"--http 127.0.0.1:{port} --token-file tokens") as address:
        seen = {"/": list(fetch(port, "/")[:2]), "/nothing": fetch(port, "/nothing")[0],
                "CreateJob": call("CreateJob", {"spec": ENUMERATION})}
        installation.output(f"permea watch 1 --server {address}", PERMEA_TOKEN=WRITER)
        calls: dict[str, Any] = {
            "ListJobs": {}, "ListModels": {}, "GetModel": MODEL, "Query": QUERY,
            "Query?column=gamma": QUERY, "TraceDirectedBoundaries": PLANE}
        seen |= {route: call(route, body, READER) for route, body in calls.items()}
        return seen | {
            "CreateJob that samples": call("CreateJob", {"spec": SAMPLING, "requestId": "a"}),
            "CancelJob": call("CancelJob", {"id": "2"}),
            "ResumeJob": call("ResumeJob", {"id": "2", "budget": {"tours": "100"}}),
            "a wrong request": call("GetModel", {"name": "nothing"}),
            "a wrong query": call("Query", {"model": {"name": "nothing"}}),
            "a wrong token": call("ListJobs", {}, "unknown"),
            "a weak token": call("CancelJob", {"id": "2"}, READER),
            "another site": call("ListJobs", {}, Origin="http://elsewhere.test"),
            "a missing job": call("CancelJob", {"id": "99"}),
            "a missing call": call("NoSuchCall", {}),
            "a repeated stream": call("CreateJob", {"spec": SAMPLING}),
        }
