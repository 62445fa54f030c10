"""The built image, with its own settings and with those of the compose and Kubernetes files.

Bubblewrap stands in for the engine: the command is process 1, with the image's user and variables,
no capabilities, and a root that it cannot write to. All containers share one loopback.
"""

from __future__ import annotations

import json
import os
import re
import signal
import socket
import subprocess
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

import pytest

from deployed import BUILT, assert_counts_walks, manifests, wait_until
from programs import run

IMAGE = json.loads((BUILT / "image.json").read_text())["Docker"]["config"]
USER, GROUP = (int(number) for number in IMAGE["User"].split(":"))
ADDRESS = "127.0.0.1:50051"


class Container:
    def __init__(self, folder: Path, variables: dict[str, str] | None = None) -> None:
        assert socket.if_nameindex() == [(1, "lo")], "it listens everywhere: use scripts/long-tests"
        [volume] = IMAGE["Volumes"]
        self.data = folder / "volume"
        folder.mkdir(exist_ok=True)
        # An engine fills a new volume from the image, owner included.
        run("cp", "--archive", BUILT / f"image{volume}", self.data)
        (folder / "hosts").write_text("127.0.0.1 localhost permea\n")
        self.mounts: list[object] = ["--bind", self.data, volume,
                                     "--ro-bind", folder / "hosts", "/etc/hosts"]
        self.variables = dict(entry.split("=", 1) for entry in IMAGE["Env"]) | (variables or {})

    def words(self, *command: object) -> list[str]:
        return [str(word) for word in (
            "/usr/bin/bwrap", "--ro-bind", BUILT / "image", "/", "--proc", "/proc", "--dev", "/dev",
            "--perms", "1777", "--tmpfs", "/tmp", *self.mounts, "--unshare-pid", "--as-pid-1",
            "setpriv", f"--reuid={USER}", f"--regid={GROUP}", "--clear-groups", "--no-new-privs",
            "--bounding-set=-all", "--inh-caps=-all", "env", "-C", IMAGE["WorkingDir"], *command)]

    def execute(self, *command: object) -> str:
        return run(*self.words(*command), env=self.variables)

    def succeeds(self, command: list[str]) -> bool:
        return subprocess.run(self.words(*command), env=self.variables).returncode == 0

    def cli(self, *words: object) -> Any:
        return json.loads(self.execute("permea", *words, "--format", "json"))

    @contextmanager
    def serving(self, command: list[str], probe: list[str]) -> Iterator[None]:
        assert not self.succeeds(probe)
        sandbox = subprocess.Popen(self.words(*command), env=self.variables)
        try:
            wait_until(lambda: sandbox.poll() is not None or self.succeeds(probe), "it is healthy")
            assert sandbox.poll() is None
            yield
        finally:
            if sandbox.poll() is None:
                os.kill(int(run("pgrep", "--parent", sandbox.pid)), signal.SIGTERM)
        assert sandbox.wait() == 0


def fetch(url: str) -> str:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        return str(response.read().decode())


def test_the_image_knows_its_commit_and_has_no_compiler(tmp_path: Path) -> None:
    commit = run("git", "-C", BUILT / "source", "rev-parse", "--short", "HEAD").strip()
    assert commit in Container(tmp_path).execute("permea-server", "--version")
    assert USER != 0 and not (BUILT / "image/usr/bin/gcc").exists()


def test_compose_serves_a_job_and_continues_another_after_a_stop(tmp_path: Path) -> None:
    service = manifests("compose/compose.yaml")[0]["services"]["permea"]
    server = Container(tmp_path / "server", service["environment"])
    client = Container(tmp_path / "client", {"PERMEA_SERVER": ADDRESS})
    start = (IMAGE["Cmd"], IMAGE["Healthcheck"]["Test"][1:])

    with server.serving(*start):
        with pytest.raises(AssertionError, match="token"):
            client.cli("jobs")
        client.variables["PERMEA_TOKEN"] = server.execute("cat", "token").strip()
        client.cli("run", "full", "--length", 16, "--tours", 20000, "--seed", 1)
        assert_counts_walks(client.cli("query", "full")[0])
        assert "<script" in fetch("http://127.0.0.1:8080/")

        client.cli("run", "localisation", "--length", 16, "--time", "10m", "--detach")
        wait_until(lambda: client.cli("jobs")[1]["tours"] > 0, "the second job samples")
        tours = client.cli("jobs")[1]["tours"]

    with server.serving(*start):
        job = client.cli("jobs")[1]
        assert job["state"] in ("queued", "running") and job["tours"] >= tours


def test_kubernetes_shards_reach_the_server_and_count_once(tmp_path: Path) -> None:
    def container_of(name: str) -> Any:
        return manifests(name)[0]["spec"]["template"]["spec"]["containers"][0]

    spec, shard = container_of("kubernetes/server.yaml"), container_of("kubernetes/shards.yaml")
    server = Container(tmp_path / "server", {item["name"]: item["value"] for item in spec["env"]})

    # The secret, as its volume presents it.
    token = run("openssl", "rand", "-hex", 32).strip()
    secret = tmp_path / "secret"
    secret.mkdir()
    (secret / "token").write_text(token)
    os.chown(secret / "token", 0, GROUP)
    (secret / "token").chmod(0o440)
    [mount] = [entry["mountPath"] for entry in spec["volumeMounts"] if entry["name"] == "token"]
    (BUILT / f"image{mount}").mkdir(exist_ok=True)
    server.mounts += ["--ro-bind", secret, mount]

    with server.serving(spec["command"], spec["startupProbe"]["exec"]["command"]):
        for probe in ("readinessProbe", "livenessProbe"):
            assert server.succeeds(spec[probe]["exec"]["command"])
        for pod, index in enumerate(("0", "1", "1")):
            variables = {entry["name"]: token if "secretKeyRef" in entry["valueFrom"] else index
                         for entry in shard["env"]}
            words = [re.sub(r"\$\((\w+)\)", lambda match: variables[match[1]], word)
                     for word in shard["args"] if not word.startswith("--length=")]
            Container(tmp_path / f"pod{pod}", variables).execute(
                *shard["command"], *words, "--length=16", "--tours=20000")
        assert sorted(int(job["stream"]) for job in server.cli("jobs")) == [0, 1]
        assert_counts_walks(server.cli("query", shard["args"][0])[0])
        assert "\npermea_" in fetch("http://127.0.0.1:9464/metrics")
