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
from typing import Any, ContextManager, Iterator

import pytest

from deployed import BUILT, assert_counts_walks, manifests, wait_until
from programs import run

IMAGE = json.loads((BUILT / "image.json").read_text())["Docker"]["config"]
USER, GROUP = (int(number) for number in IMAGE["User"].split(":"))
ADDRESS = "127.0.0.1:50051"
START = (IMAGE["Cmd"], IMAGE["Healthcheck"]["Test"][1:])
STRANGER = (54321, 54321)  # a user and a group that the image does not know


def send(sandbox: subprocess.Popen[bytes], number: signal.Signals) -> None:
    """Signals a container's process 1, if it still runs."""
    if sandbox.poll() is None:
        os.kill(int(run("pgrep", "--parent", sandbox.pid)), number)


class Container:
    def __init__(self, folder: Path, variables: dict[str, str] | None = None,
                 user: tuple[int, int] = (USER, GROUP)) -> None:
        assert socket.if_nameindex() == [(1, "lo")], "it listens everywhere: use scripts/long-tests"
        [volume] = IMAGE["Volumes"]
        self.user, self.group = user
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
            "setpriv", f"--reuid={self.user}", f"--regid={self.group}", "--clear-groups",
            "--no-new-privs", "--bounding-set=-all", "--inh-caps=-all",
            "env", "-C", IMAGE["WorkingDir"], *command)]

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
            send(sandbox, signal.SIGTERM)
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

    with server.serving(*START):
        with pytest.raises(AssertionError, match="token"):
            client.cli("jobs")
        client.variables["PERMEA_TOKEN"] = server.execute("cat", "token").strip()
        client.cli("run", "full", "--length", 16, "--tours", 20000, "--seed", 1)
        assert_counts_walks(client.cli("query", "full")[0])
        assert "<script" in fetch("http://127.0.0.1:8080/")

        client.cli("run", "localisation", "--length", 16, "--time", "10m", "--detach")
        wait_until(lambda: client.cli("jobs")[1]["tours"] > 0, "the second job samples")
        tours = client.cli("jobs")[1]["tours"]

    with server.serving(*START):
        job = client.cli("jobs")[1]
        assert job["state"] in ("queued", "running") and job["tours"] >= tours


@pytest.mark.parametrize("own_folder", [True, False], ids=["bound folder", "new volume"])
def test_any_user_id_runs_both_programs(own_folder: bool, tmp_path: Path) -> None:
    container = Container(tmp_path, user=STRANGER)
    if own_folder:
        os.chown(container.data, *STRANGER)
        container.data.chmod(0o700)
    assert "HOME" not in container.variables and not container.succeeds(["whoami"])

    container.cli("run", "full", "--length", 16, "--tours", 20000, "--seed", 1)
    container.execute("permea", "export", "full", "--output", "full.h5")
    with container.serving(*START):
        container.variables["PERMEA_TOKEN"] = (container.data / "token").read_text()
        assert_counts_walks(container.cli("query", "full", "--server", ADDRESS)[0])
    assert {path.stat().st_uid for path in container.data.rglob("*")} == {STRANGER[0]}
    assert (container.data / "token").stat().st_mode & 0o077 == 0


def test_without_a_folder_the_server_asks_for_one(tmp_path: Path) -> None:
    container = Container(tmp_path, user=STRANGER)
    container.mounts = []
    with pytest.raises(AssertionError, match="bind a folder that user 54321 can write to on /data"):
        container.execute(*IMAGE["Cmd"])


def container_of(manifest: str) -> Any:
    return manifests(f"kubernetes/{manifest}")[0]["spec"]["template"]["spec"]["containers"][0]


class ServerPod(Container):
    def __init__(self, folder: Path) -> None:
        self.spec = container_of("server.yaml")
        super().__init__(folder, {item["name"]: item["value"] for item in self.spec["env"]})
        # The secret, as its volume presents it.
        self.token = run("openssl", "rand", "-hex", 32).strip()
        secret = folder / "secret"
        secret.mkdir()
        (secret / "token").write_text(self.token)
        os.chown(secret / "token", 0, GROUP)
        (secret / "token").chmod(0o440)
        [mount] = [item["mountPath"] for item in self.spec["volumeMounts"]
                   if item["name"] == "token"]
        (BUILT / f"image{mount}").mkdir(exist_ok=True)
        self.mounts += ["--ro-bind", secret, mount]

    def up(self) -> ContextManager[None]:
        return self.serving(self.spec["command"], self.spec["startupProbe"]["exec"]["command"])


class ShardPod(Container):
    """Its command is the manifest's, but for the length and the budget."""

    def __init__(self, folder: Path, index: int, token: str, budget: str) -> None:
        spec = container_of("shards.yaml")
        super().__init__(folder, {item["name"]: token if "secretKeyRef" in item["valueFrom"]
                                  else str(index) for item in spec["env"]})
        words = [re.sub(r"\$\((\w+)\)", lambda match: self.variables[match[1]], word)
                 for word in spec["args"] if not word.startswith(("--length=", "--time="))]
        self.model = words[0]
        self.command = [*spec["command"], *words, "--length=16", budget]
        self.log = folder / "log"

    def start(self) -> subprocess.Popen[bytes]:
        with open(self.log, "w") as log:
            return subprocess.Popen(self.words(*self.command), env=self.variables, stderr=log)

    def retries(self) -> int:
        return self.log.read_text().count("Trying again")


def test_kubernetes_shards_reach_the_server_and_count_once(tmp_path: Path) -> None:
    server = ServerPod(tmp_path / "server")
    with server.up():
        for probe in ("readinessProbe", "livenessProbe"):
            assert server.succeeds(server.spec[probe]["exec"]["command"])
        for number, index in enumerate((0, 1, 1)):
            pod = ShardPod(tmp_path / f"pod{number}", index, server.token, "--tours=20000")
            pod.execute(*pod.command)
        assert sorted(int(job["stream"]) for job in server.cli("jobs")) == [0, 1]
        assert_counts_walks(server.cli("query", pod.model)[0])
        assert "\npermea_" in fetch("http://127.0.0.1:9464/metrics")


def test_kubernetes_shards_wait_for_a_server_that_is_late_and_goes_away(tmp_path: Path) -> None:
    server = ServerPod(tmp_path / "server")
    pods = [ShardPod(tmp_path / f"pod{index}", index, server.token, "--time=30s")
            for index in range(2)]
    shards = [pod.start() for pod in pods]
    try:
        wait_until(lambda: all(pod.retries() for pod in pods), "they have missed the server")
        with server.up():
            wait_until(lambda: all((pod.data / "work").exists() for pod in pods), "they compute")
            before = [pod.retries() for pod in pods]
        wait_until(lambda: all(pod.retries() > count for pod, count in zip(pods, before)),
                   "they have failed to deliver")

        # The second container is killed with its finished work, and restarts on the same volume.
        send(shards[1], signal.SIGKILL)
        shards[1].wait()
        finished = [pod.cli("jobs", "--data", "work")[0] for pod in pods]
        assert [job["state"] for job in finished] == ["succeeded"] * 2
        shards[1] = pods[1].start()
        with server.up():
            assert [shard.wait(300) for shard in shards] == [0, 0]
            delivered = sorted(server.cli("jobs"), key=lambda job: int(job["stream"]))
        for field in ("create_time", "tours"):
            assert [job[field] for job in delivered] == [job[field] for job in finished]
    finally:
        for shard in shards:
            send(shard, signal.SIGKILL)
