"""Jobs, files and credentials, through connect()."""

from __future__ import annotations

import datetime
import os
import signal
import socket
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pytest
import xarray as xr

import permea
from permea._connection import Connection
from permea._progress import ProgressBar
from programs import Server, cli, run

MODEL = "pulled-localised"


@pytest.fixture
def server(tmp_path: Path) -> Iterator[Server]:
    with Server(tmp_path / "store", "--threads", 1) as server:
        yield server


@pytest.fixture
def client(server: Server) -> Iterator[permea.Client]:
    with permea.connect(server.address) as client:
        yield client


def endless(client: permea.Client) -> permea.Job:
    return client.run(MODEL, 8, time="1h", wait=False)


def once_watching(monkeypatch: pytest.MonkeyPatch, action: Any) -> None:
    """Has another thread act when wait() draws its bar for the first time."""
    show, threads = ProgressBar.show, [threading.Thread(target=action)]

    def show_and_act(bar: ProgressBar, job: Any) -> None:
        show(bar, job)
        if threads:
            threads.pop().start()

    monkeypatch.setattr(ProgressBar, "show", show_and_act)


def test_a_job_is_the_one_that_the_cli_makes(
    client: permea.Client, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    model = permea.Model("full", {"b": 0.5}, dimension=3)
    focus: dict[str, Any] = {"w": (1, 3), "y": 2}
    job = client.run(model, 9, tours=1e3, seed=2**63 + 1, stream=4, focus=focus, keep=[5])
    assert "job 1 succeeded 100%" in capsys.readouterr().err

    words = ["full", "--fix", "b=0.5", "--dimension", 3, "--length", 9, "--data", tmp_path / "cli"]
    theirs = cli(
        "run", *words, *f"--tours 1e3 --seed {2**63 + 1} --stream 4 --focus w=1:3,y=2".split(),
        "--keep", 5,
    )
    for name in ("id", "state", "method", "seed", "stream", "tours", "steps", "worst_error"):
        assert getattr(job, name) == theirs[name]
    assert client.query(model, w=2).log_z == cli("query", *words, "-w", 2)[0]["log_z"]
    assert job.model == permea.Model("full", {"b": 0.5}, 3, 2)
    assert job.focus == {"w": (1, 3), "y": (2, 2)}
    assert client.models() == [client.model(job.model)]
    assert client.model(model).lengths == (5, 9)


@pytest.mark.parametrize(
    "time, seconds",
    [
        (None, 60),
        ("1h30m", 5400),
        ("2d", 172800),
        ("90", 90),
        ("1s500000us", 1.5),
        (datetime.timedelta(hours=1), 3600),
        (np.timedelta64(60 * 10**9, "ns"), 60),
    ],
)
def test_times(client: permea.Client, time: Any, seconds: float) -> None:
    assert client.run(MODEL, 4, time=time, wait=False).budget == {"time": seconds}


def test_cancel_resume_and_delete(client: permea.Client) -> None:
    job = endless(client)
    with pytest.raises(TimeoutError, match="keeps running"):
        job.wait(timeout=0.05)
    with pytest.raises(permea.FailedPreconditionError):
        job.delete()
    assert job.cancel().state == "cancelled"
    with pytest.raises(permea.JobStoppedError, match="was cancelled") as raised:
        client.job(1).wait()

    goal = job.tours + 100
    assert raised.value.job.resume(tours=goal).state == "succeeded"
    assert job.wait(timeout=0).tours == goal
    client.run(MODEL, 4, tours=10)
    job.delete()
    assert [job.id for job in client.jobs()] == ["2"]
    assert client.delete_model(MODEL) == 1
    with pytest.raises(permea.NotFoundError):
        job.refresh()


def test_a_failed_job_raises_its_cause(client: permea.Client) -> None:
    with pytest.raises(permea.JobStoppedError, match="failed") as raised:
        client.run(MODEL, 64, time=1e-6)
    assert raised.value.job.failure in str(raised.value)


def test_a_job_that_ran_out_of_time_is_told_to_take_more(client: permea.Client) -> None:
    with pytest.raises(permea.JobStoppedError, match=r"resume\(time=30, tours=50\)"):
        client.run(MODEL, 64, time=1e-6, tours=50)


def test_a_running_job_takes_a_new_budget(client: permea.Client) -> None:
    assert endless(client).resume(time="2h", threads=1, wait=False).budget == {"time": 7200}


@pytest.mark.parametrize("change", [{"time": "2h"}, {"threads": 1}])
def test_a_server_that_ignores_a_change_is_found_out(
    client: permea.Client, monkeypatch: pytest.MonkeyPatch, change: dict[str, Any]
) -> None:
    job, call = endless(client), Connection.call

    def like_release(connection: Connection, method: str, request: Any) -> Any:
        bare = type(request)(id=request.id) if method == "ResumeJob" else request
        return call(connection, method, bare)

    monkeypatch.setattr(Connection, "call", like_release)
    with pytest.raises(permea.FailedPreconditionError, match="too old.*cancel"):
        job.resume(**change, wait=False)
    assert job.resume(time="1h", wait=False).active


def test_a_budget_that_is_met_is_mentioned(
    client: permea.Client, capsys: pytest.CaptureFixture[str]
) -> None:
    job = client.run(MODEL, 4, tours=20)
    assert job.resume(tours=30).tours == 30
    assert "already met" not in capsys.readouterr().err
    assert job.resume(tours=10).tours == 30
    assert "Job 1 has already met its budget" in capsys.readouterr().err


def test_a_model_without_samples_says_so(client: permea.Client) -> None:
    with pytest.raises(permea.JobStoppedError):
        client.run(MODEL, 64, time=1e-6)
    for ask in (client.query, client.histogram):
        with pytest.raises(permea.FailedPreconditionError, match=f"{MODEL} has no samples yet"):
            ask(MODEL)


def test_a_timeout_may_be_endless(server: Server) -> None:
    job = permea.connect(server.address, timeout=np.inf).run(MODEL, 8, tours=5000, wait=False)
    assert job.wait(timeout=1e30).state == "succeeded"
    with pytest.raises(permea.InvalidArgumentError, match="timeout"):
        job.wait(timeout=np.nan)


def test_the_same_random_numbers_are_refused(client: permea.Client) -> None:
    client.run(MODEL, 4, tours=10, seed=0)
    with pytest.raises(permea.AlreadyExistsError):
        client.run(MODEL, 4, tours=10, seed=0)


def test_ctrl_c_leaves_the_job_running(
    client: permea.Client, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    # A test that was started in the background has inherited an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    once_watching(monkeypatch, lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        client.run(MODEL, 8, time="1h")
    assert "Job 1 keeps running" in capsys.readouterr().err
    assert client.job("1").active


def test_waiting_outlasts_a_restart(
    server: Server, client: permea.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    successors = []

    def restart_and_cancel() -> None:
        server.stop()
        successors.append(Server(tmp_path / "store", listen=server.address))
        cli("cancel", 1, "--server", server.address)

    once_watching(monkeypatch, restart_and_cancel)
    with pytest.raises(permea.JobStoppedError, match="was cancelled"):
        endless(client).wait()
    successors[0].stop()


@pytest.mark.parametrize(
    "reconnect, absence, outlasts",
    [("", 20, True), ("", 40, False), ("2m", 100, True), ("0", 0, False)],
)
def test_the_wait_for_a_restart_counts_from_the_loss(
    server: Server,
    tmp_path: Path,
    monkeypatch: pytest.MonkeyPatch,
    reconnect: str,
    absence: float,
    outlasts: bool,
) -> None:
    """On the job's clock the loss takes 40 s to notice, and the server is back after `absence`."""
    monkeypatch.setenv("PERMEA_RECONNECT", reconnect)
    job = endless(permea.connect(server.address))
    now, steps, stream, successors = time.monotonic(), [absence, 40], Connection.stream, []

    def stream_slowly(*given: Any) -> Any:
        nonlocal now
        try:
            return stream(*given)
        except permea.UnavailableError:
            now += steps.pop()
            if not steps:
                successors.append(Server(tmp_path / "store", listen=server.address))
                cli("cancel", 1, "--server", server.address)
            raise

    monkeypatch.setattr("permea._job.clock", SimpleNamespace(monotonic=lambda: now))
    monkeypatch.setattr(Connection, "stream", stream_slowly)
    once_watching(monkeypatch, server.process.kill)
    try:
        with pytest.raises(permea.JobStoppedError if outlasts else permea.UnavailableError):
            job.wait()
        assert bool(successors) == (reconnect != "0")
    finally:
        for successor in successors:
            successor.stop()


def test_one_failed_attempt_ends_no_call(
    server: Server, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    """The server comes up in the pause after the first attempt."""
    server.stop()
    successors = []

    def come_up(_: float) -> None:
        successors.append(Server(tmp_path / "store", listen=server.address))

    clock = SimpleNamespace(monotonic=lambda: 0, sleep=come_up)
    monkeypatch.setattr("permea._connection.time", clock)
    client = permea.connect(server.address, timeout="2m")
    [successor] = successors
    with successor:
        assert client.jobs() == []


def test_threads_share_a_client(client: permea.Client) -> None:
    with ThreadPoolExecutor(4) as pool:
        jobs = pool.map(lambda n: client.run(MODEL, n, tours=10), range(1, 9))
        assert [job.length for job in jobs] == list(range(1, 9))


def test_files_pass_between_python_and_the_cli(client: permea.Client, tmp_path: Path) -> None:
    client.export_jobs(tmp_path / "guide.permea", job=client.learn(MODEL, 10, seed=5))
    job = client.run(guide=tmp_path / "guide.permea", stream=1, tours=300)
    client.enumerate("localisation", 4)
    client.export_jobs(tmp_path / "ours.permea", model=MODEL)
    before = client.query(MODEL, w=[1, 2])

    cli("import", tmp_path / "ours.permea", "--data", tmp_path / "cli")
    assert [row["model"] for row in cli("models", "--data", tmp_path / "cli")] == [MODEL]
    run("permea", *f"export {MODEL} --output theirs.permea --data cli".split(), cwd=tmp_path)
    client.delete_model(MODEL)

    assert client.import_jobs(tmp_path / "theirs.permea") == permea.Imported(
        added_jobs=2, replaced_jobs=0, skipped_jobs=0, added_tours=300, models=(job.model,)
    )
    assert client.import_jobs(tmp_path / "theirs.permea").skipped_jobs == 2
    xr.testing.assert_identical(client.query(MODEL, w=[1, 2]), before)


def test_a_backup_of_many_chunks(client: permea.Client, tmp_path: Path) -> None:
    client.run(MODEL, 4, tours=10).delete()
    client.run("full", 24, tours=2000)
    client.export_jobs(backup := tmp_path / "backup.permea")
    assert backup.stat().st_size > 1 << 20
    with Server(tmp_path / "new") as server, permea.connect(server.address) as other:
        other.import_jobs(backup, restore=True)
        assert [job.id for job in other.jobs()] == ["2"]
        xr.testing.assert_identical(other.histogram("full"), client.histogram("full"))

    backup.write_bytes(backup.read_bytes()[:-100])
    with pytest.raises(permea.DataLossError):
        client.import_jobs(backup)


def test_a_failed_export_keeps_the_old_file(client: permea.Client, tmp_path: Path) -> None:
    (folder := tmp_path / "files").mkdir()
    (old := folder / "old.permea").write_text("old")
    with pytest.raises(permea.NotFoundError):
        client.export_jobs(old, job="7")
    with pytest.raises(permea.InvalidArgumentError, match=r"histogram\(\)"):
        client.export_jobs(folder / "new.h5")
    with pytest.raises(FileNotFoundError):
        client.import_jobs(folder / "missing.permea")
    assert {file: file.read_text() for file in folder.iterdir()} == {old: "old"}


def test_check_finds_damage(client: permea.Client, tmp_path: Path) -> None:
    job = client.run("full", 16, tours=1000)
    assert client.check() == []
    table = max((tmp_path / "store").rglob("*.sst"), key=lambda file: file.stat().st_size)
    with table.open("r+b") as file:
        file.seek(table.stat().st_size // 2)
        file.write(b"damage")
    [damage] = client.check()
    assert damage.job_id == job.id and table.name in damage.message
    assert damage.lengths or not damage.resumable


@pytest.fixture
def silent_address() -> Iterator[str]:
    """Yields the address of a port that takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"127.0.0.1:{listener.getsockname()[1]}"


def test_proxies_are_not_used(
    server: Server, silent_address: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    for name in ("grpc_proxy", "https_proxy", "http_proxy"):
        monkeypatch.setenv(name, f"http://{silent_address}")
    for name in ("no_grpc_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PERMEA_SERVER", server.address)
    assert permea.connect().jobs() == []


def test_no_server(server: Server, client: permea.Client, silent_address: str) -> None:
    with pytest.raises(permea.UnavailableError, match=silent_address):
        permea.connect(silent_address, timeout=0.1)
    for address in (None, "localhost", "permea-data/", "http://127.0.0.1:1", "127.0.0.1:70000"):
        with pytest.raises(permea.InvalidArgumentError, match="HOST:PORT"):
            permea.connect(address)
    server.stop()
    with pytest.raises(ConnectionError, match=server.address):
        client.jobs()
    client.close()
    with pytest.raises(permea.FailedPreconditionError, match="closed"):
        client.jobs()


def test_tokens(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    writer, reader = "w" * 32, "r" * 32
    (tokens := tmp_path / "tokens").write_text(f"{writer}\n{reader} read-only\n")
    with Server(tmp_path / "store", "--token-file", tokens) as server:
        for token in (None, "x" * 32):
            with pytest.raises(permea.UnauthenticatedError):
                permea.connect(server.address, token=token)
        with pytest.raises(permea.InvalidArgumentError) as raised:
            permea.connect(server.address, token="secret\nword")
        assert "secret" not in str(raised.value)

        monkeypatch.setenv("PERMEA_TOKEN", reader)
        permea.connect(server.address, token=writer + "\n").enumerate(MODEL, 3)
        guest = permea.connect(server.address)
        assert guest.query(MODEL).reliable
        with pytest.raises(permea.PermissionDeniedError):
            guest.delete_model(MODEL)


def certificate(folder: Path, name: str) -> tuple[Path, Path]:
    """Makes a self-signed certificate, and its key."""
    files = folder / f"{name}.pem", folder / f"{name}.key"
    run(
        *"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split(),
        *("-subj", f"/CN={name}", "-addext", f"subjectAltName=DNS:{name}"),
        *("-out", files[0], "-keyout", files[1]),
    )
    return files


def test_mutual_tls(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("permea._remote.RemoteServer.retry_seconds", 0)
    server_cert, server_key = certificate(tmp_path, "server.test")
    client_cert, client_key = certificate(tmp_path, "client.test")
    good: dict[str, Any] = {
        "ca_cert": server_cert,
        "client_cert": client_cert,
        "client_key": client_key,
        "tls_name": "server.test",
    }
    flags = "--tls-cert", server_cert, "--tls-key", server_key, "--tls-client-ca", client_cert
    with Server(tmp_path / "store", *flags) as server:
        assert permea.connect(server.address, **good).jobs() == []
        faults: list[dict[str, Any]] = [
            dict.fromkeys(good),
            {"ca_cert": client_cert},
            {"tls_name": None},
            {"client_cert": None, "client_key": None},
            {"client_key": server_key},
        ]
        for fault in faults:
            with pytest.raises(permea.UnavailableError):
                permea.connect(server.address, **{**good, **fault})
        with pytest.raises(permea.InvalidArgumentError, match="give both"):
            permea.connect(server.address, client_cert=client_cert)

        for name, value in good.items():
            monkeypatch.setenv(f"PERMEA_{name.upper()}", str(value))
        assert permea.connect(server.address).jobs() == []


@pytest.mark.parametrize(
    "name, text",
    [("PERMEA_TLS", "off"), ("PERMEA_RECONNECT", "soon"), ("PERMEA_RECONNECT", "-1")],
)
def test_a_variable_that_the_cli_refuses(
    server: Server, monkeypatch: pytest.MonkeyPatch, name: str, text: str
) -> None:
    monkeypatch.setenv(name, text)
    with pytest.raises(AssertionError, match=name):
        cli("jobs", "--server", server.address)
    with pytest.raises(permea.InvalidArgumentError, match=name):
        permea.connect(server.address)


@pytest.mark.parametrize("text", ["n", "F", "No"])
def test_every_way_to_switch_tls_off(
    server: Server, monkeypatch: pytest.MonkeyPatch, text: str
) -> None:
    monkeypatch.setenv("PERMEA_TLS", text)
    assert permea.connect(server.address).jobs() == cli("jobs", "--server", server.address)


def test_a_key_is_no_certificate(server: Server, tmp_path: Path) -> None:
    with pytest.raises(permea.InvalidArgumentError, match="no CERTIFICATE"):
        permea.connect(server.address, ca_cert=certificate(tmp_path, "server.test")[1])


@pytest.mark.filterwarnings("error:the token")
def test_a_token_in_the_clear_is_mentioned(server: Server) -> None:
    permea.connect(server.address, token="t" * 32)
    # This name reaches the same server, and is not that of the loopback.
    with pytest.warns(UserWarning, match="unencrypted"):
        permea.connect(server.address.replace("127.0.0.1", "0.0.0.0"), token="t" * 32)


def test_tls_never_falls_back(server: Server, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("permea._remote.RemoteServer.retry_seconds", 0)
    monkeypatch.setenv("PERMEA_TLS", "1")
    with pytest.raises(permea.UnavailableError, match="certificates"):
        permea.connect(server.address)
    assert permea.connect(server.address, tls=False).jobs() == []
