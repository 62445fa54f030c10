"""open_store(): who serves a directory, who can reach it, and what outlives Python."""

from __future__ import annotations

import contextlib
import fcntl
import os
import signal
import socket
import stat
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import permea
from programs import PROGRAMS, ROOT, Server, cli

MODEL = "localisation"


def holder(store: Path) -> int | None:
    """Finds the process that serves a directory."""
    with socket.socket(socket.AF_UNIX) as probe, contextlib.suppress(OSError):
        probe.connect(str(store / "socket" / "permea.sock"))
        credentials = probe.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
        return int(struct.unpack("3i", credentials)[0])
    return None


def await_release(store: Path) -> None:
    with (store / "permea-store").open() as marker:
        fcntl.flock(marker, fcntl.LOCK_EX)


@pytest.fixture
def store(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    store = tmp_path_factory.mktemp("open") / "store"
    yield store
    if process := holder(store):
        os.kill(process, signal.SIGTERM)


def test_an_idle_server_ends_with_its_client(store: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(store.parent)
    monkeypatch.setenv("PERMEA_DATA", store.name)
    with permea.open_store() as client:
        client.run(MODEL, 8, tours=100)
        log_z = client.query(MODEL, w=2).log_z
        assert holder(store)
    assert holder(store) is None
    assert cli("query", MODEL, "-w", 2)[0]["log_z"] == log_z


def test_a_long_and_odd_path(store: Path) -> None:
    with permea.open_store(store / ("é -?#%" * 30)) as client:
        assert client.enumerate(MODEL, 3).state == "succeeded"


def test_only_the_owner_can_reach_it(store: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    for name in ("PERMEA_LISTEN", "PERMEA_METRICS", "PERMEA_HTTP"):
        monkeypatch.setenv(name, "127.0.0.1:0")
    with permea.open_store(store):
        process = Path(f"/proc/{holder(store)}")
        files = {os.path.realpath(link).rpartition("/")[2] for link in (process / "fd").iterdir()}
        tables = "".join(table.read_text() for table in (process / "net").glob("tcp*"))
        assert not files & {f"socket:[{line.split()[9]}]" for line in tables.splitlines()}
        assert stat.S_IMODE((store / "socket").stat().st_mode) == 0o700


def test_a_job_outlives_a_killed_python(store: Path) -> None:
    script = f"""
import os, signal, permea
client = permea.open_store({str(store)!r}, threads=1)
client.run({MODEL!r}, 8, time="1h", wait=False)
os.killpg(0, signal.SIGKILL)
"""
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT / "client" / "python", start_new_session=True
    )
    assert ended.returncode == -signal.SIGKILL
    time.sleep(0.3)  # A server that did not wait for its job would exit in this time.
    with permea.open_store(store) as client:
        assert client.job(1).active
        client.job(1).cancel()
    await_release(store)


def test_a_client_works_and_closes_after_ctrl_c_has_struck_inside_grpc(store: Path) -> None:
    """gRPC starts a stream, and then a thread to serve it. The signal comes between the two."""
    script = f"""
import os, signal, sys, threading, time, permea
signal.signal(signal.SIGINT, signal.default_int_handler)
start = threading.Thread.start

def interrupt_and_start(thread):
    if sys._getframe(1).f_globals["__name__"].startswith("grpc"):
        threading.Thread.start = start
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.1)
    start(thread)

with permea.open_store({str(store)!r}, threads=1) as client:
    job = client.run({MODEL!r}, 8, tours=1000, wait=False)
    threading.Thread.start = interrupt_and_start
    try:
        job.wait(progress=False)
    except KeyboardInterrupt:
        print("interrupted")
    print(job.wait(progress=False).state)
"""
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=ROOT / "client" / "python", text=True, timeout=120
    )
    assert printed.split() == ["interrupted", "succeeded"]


def test_closing_names_the_jobs_that_go_on(store: Path, capsys: pytest.CaptureFixture[str]) -> None:
    with permea.open_store(store, threads=1) as client:
        client.run(MODEL, 8, time="1h", wait=False)
    assert "job 1" in capsys.readouterr().err
    assert cli("cancel", 1, "--data", store)["state"] == "cancelled"
    await_release(store)


def test_it_attaches_and_takes_over(store: Path) -> None:
    with Server(store, "--threads", 1) as server, permea.open_store(store) as client:
        assert holder(store) == server.process.pid
        ours = client.run(MODEL, 8, time=2, threads=1, wait=False)
        cli("run", MODEL, "--length", 8, "--time", "1h", "--detach", "--data", store)
        server.process.kill()
        assert ours.wait().state == "succeeded"
        with pytest.raises(permea.JobStoppedError, match="interrupted"):
            client.job(2).wait()


def test_threads_that_cannot_be_applied_are_mentioned(store: Path) -> None:
    with Server(store), pytest.warns(UserWarning, match="threads=1 is not applied"):
        permea.open_store(store, threads=1).close()


def test_it_follows_a_job_that_the_cli_hands_over(store: Path) -> None:
    words = [str(PROGRAMS / "permea"), "run", MODEL, "--length", "8", "--time", "1h"]
    with subprocess.Popen([*words, "--threads", "1", "--data", str(store)]) as command:
        try:
            while holder(store) != command.pid:
                assert command.poll() is None
                time.sleep(0.01)
            client = permea.open_store(store)
            while not client.jobs():
                time.sleep(0.01)
            ours = client.run(MODEL, 8, time="1h", threads=1, wait=False)
        finally:
            command.terminate()
    assert ours.refresh().active
    assert ours.cancel().state == "cancelled"
    client.close()


def test_many_open_one_directory_at_once(store: Path) -> None:
    def visit(length: int) -> None:
        with permea.open_store(store) as client:
            client.enumerate(MODEL, length)
            assert client.query(MODEL, length).reliable

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(visit, range(1, 9)))
    await_release(store)
    assert [job["state"] for job in cli("jobs", "--data", store)] == ["succeeded"] * 8


def test_what_cannot_be_opened_says_why(store: Path) -> None:
    with pytest.raises(permea.FailedPreconditionError, match="PATH"):
        permea.open_store(store, program="permea-server-that-is-not-there")
    with pytest.raises(permea.InvalidArgumentError, match="threads"):
        permea.open_store(store, threads=10**6)
    (notes := store.parent / "notes.txt").write_text("mine")
    with pytest.raises(permea.FailedPreconditionError, match="other files"):
        permea.open_store(store.parent)
    with pytest.raises(permea.FailedPreconditionError, match="a file"):
        permea.open_store(notes)
    assert list(store.parent.iterdir()) == [notes]
