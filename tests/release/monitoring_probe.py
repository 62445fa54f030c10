"""The metrics and the log events of a server."""

from __future__ import annotations

import json
import re
import resource
from pathlib import Path
from typing import Any

from credentials import READER, write_credentials
from gateway_probe import fetch, shape
from installation import ENDLESS_JOB, Installation, free_port, listening_address, wait_until


def metrics(installation: Installation) -> Any:
    """Gives each metric's type, each series, and the values of the series that count."""
    port = free_port()
    with installation.serve(f"--metrics 127.0.0.1:{port}") as address:
        installation.output(f"permea run localisation --length 4 --tours 50 --server {address}")
        installation.run(f"permea cancel 99 --server {address}")
        wait_until(lambda: "NOT_FOUND" in fetch(port, "/metrics")[2], "the call is counted")
        # The metrics library adds some of its own.
        text = re.sub(r".*\bexposer_.*", "", fetch(port, "/metrics")[2])
    seen: dict[str, Any] = dict(re.findall(r"^# (TYPE \w+) (\w+)$", text, re.MULTILINE))
    for name, labels, value in re.findall(r"^(\w+)(\S*) (\S+)$", text, re.MULTILINE):
        pairs = re.findall(r'(\w+)="(.*?)"', labels)
        # Which other calls a command makes is its own business.
        if dict(pairs).get("method", "CreateJob") in ("CreateJob", "CancelJob"):
            words = sorted(key if key in ("version", "le") else f"{key}={word}"
                           for key, word in pairs)
            counts = re.search("(jobs|tours_total|calls_total|_count|_info)$", name)
            seen[" ".join([name, *words])] = float(value) if counts else None
    return seen


def logged() -> list[Any]:
    return [json.loads(line) for line in Path("log").read_text().split("\n")[:-1]]


def await_event(event: str) -> None:
    wait_until(lambda: any(line["event"] == event for line in logged()), f"{event} is logged")


def events_of_jobs(installation: Installation) -> list[Any]:
    """A limit on the size of files acts as a full disk. The log goes through cat to escape it."""
    command = ("permea-server --data jobs --listen 127.0.0.1:0 --checkpoint-seconds 0.05 "
               "--log-format json --log-level debug 2> >(cat >log)")
    with installation.start(command) as server:
        address = listening_address(server)
        installation.output(f"permea {ENDLESS_JOB} --detach --server {address}")
        soft, hard = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (100, hard))
        await_event("job_paused")
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (soft, hard))
        await_event("job_continued")
    await_event("server_stopped")
    return logged()


def events_of_access(installation: Installation) -> list[Any]:
    write_credentials(installation)
    installation.output("echo short >>tokens; chmod 644 tokens; "
                        "openssl x509 -in ca.crt -key ca.key -days 0 -out expired.crt; sleep 1")
    with installation.serve("--log-format json --tls-cert expired.crt --tls-key ca.key"):
        pass
    events = logged()
    with installation.serve("--log-format json --token-file tokens") as address:
        installation.run("for i in {1..12}; do permea cancel 1; done", PERMEA_SERVER=address,
                         PERMEA_TOKEN=READER)
    events += logged()
    for flag in ["--token-file tokens", "--allow-unauthenticated"]:
        command = f"permea-server --data empty --listen 0.0.0.0:0 --log-format json {flag} 2>log"
        with installation.start(command) as server:
            listening_address(server)
        events += logged()
    installation.run("permea-server --data tokens/store --log-format json 2>log")
    return events + logged()


def logs(installation: Installation) -> Any:
    """Gives the fields of each event at each level, and the first line of the text format."""
    seen: dict[str, Any] = {}
    for line in events_of_jobs(installation) + events_of_access(installation):
        # Whether these come depends on timing, and on the version of gRPC.
        if line["event"] != "grpc" and (line["event"], line["level"]) != ("call_ended", "warning"):
            seen.setdefault(f"{line['event']} {line['level']}", {}).update(shape(line))
    with installation.serve():
        pass
    text = re.sub(r"\d", "0", Path("log").read_text().splitlines()[0])
    fields = dict(re.findall(r"(\w+)=(\S*)", text))
    return seen | {"text": {name: fields[name] for name in ["time", "level", "event"]}}
