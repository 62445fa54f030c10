"""Jobs, errors and clients in the workers of multiprocessing, forked and spawned."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

import permea
from programs import Server

MODEL = "localisation"
TOKEN = "t" * 32
# This limit only makes a worker that hangs fail its test.
PATIENCE_SECONDS = 120

# A forked worker inherits this.
inherited: dict[str, permea.Client] = {}


@pytest.fixture
def client(tmp_path: Path) -> Iterator[permea.Client]:
    with permea.open_store(tmp_path / "store") as client:
        yield client


def in_worker(method: str, task: Callable[..., Any], *given: object) -> Any:
    with multiprocessing.get_context(method).Pool(1) as pool:
        return pool.apply_async(task, given).get(PATIENCE_SECONDS)


def start(store: Path) -> permea.Job:
    with permea.open_store(store) as client:
        return client.run(MODEL, 8, time="1h", threads=1, wait=False)


def fail(store: Path) -> None:
    with permea.open_store(store) as client:
        client.run(MODEL, 64, time=1e-6)


def ask(client: permea.Client, file: Path) -> list[Any]:
    client.export_jobs(file)
    return [
        client.query(MODEL, w=[1, 2]).to_dict(),
        client.histogram(MODEL).to_dict(),
        client.import_jobs(file),
        client.models(),
        client.check(),
    ]


def ask_inherited(file: Path) -> list[Any]:
    with inherited["client"] as client:
        file.write_bytes(bytes(8 << 20))
        with pytest.raises(permea.DataLossError):
            client.import_jobs(file)
        with pytest.raises(permea.DeadlineExceededError):
            client.job(2).wait(0.01)
        return ask(client, file)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_job_reaches_the_parent_alive(client: permea.Client, tmp_path: Path, method: str) -> None:
    try:
        assert in_worker(method, start, tmp_path / "store").cancel().state == "cancelled"
        assert client.job(1).state == "cancelled"
    finally:
        client.job(1).cancel()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_an_error_reaches_the_parent(client: permea.Client, tmp_path: Path, method: str) -> None:
    with pytest.raises(permea.JobStoppedError, match="job 1 failed") as raised:
        in_worker(method, fail, tmp_path / "store")
    assert raised.value.job.resume(tours=10).state == "succeeded"


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_client_can_be_sent(client: permea.Client, tmp_path: Path, method: str) -> None:
    client.enumerate(MODEL, 4)
    file = tmp_path / "all.permea"
    assert in_worker(method, ask, client, file) == ask(client, file)


def test_a_forked_child_leaves_its_parents_client_whole(
    client: permea.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    client.enumerate(MODEL, 4)
    running = client.run("full", 4, time="1h", threads=1, wait=False)
    monkeypatch.setitem(inherited, "client", client)
    try:
        theirs = in_worker("fork", ask_inherited, tmp_path / "all.permea")
        assert theirs[:2] == ask(client, tmp_path / "all.permea")[:2]
    finally:
        running.cancel()


def test_a_forked_child_does_not_keep_the_server(client: permea.Client, tmp_path: Path) -> None:
    with multiprocessing.get_context("fork").Pool(1):
        client.close()
        assert not (tmp_path / "store" / "socket" / "permea.sock").exists()


def test_unpickled_jobs_share_a_socket(client: permea.Client) -> None:
    pickled = pickle.dumps(client.enumerate(MODEL, 2))
    jobs = [pickle.loads(pickled).refresh()]
    before = len(os.listdir("/proc/self/fd"))
    jobs += [pickle.loads(pickled).refresh() for _ in range(40)]
    assert len(os.listdir("/proc/self/fd")) < before + 20


def test_a_job_is_never_taken_for_that_of_another_store(
    client: permea.Client, tmp_path: Path
) -> None:
    job = pickle.loads(pickle.dumps(client.enumerate(MODEL, 2)))
    client.close()
    shutil.rmtree(store := tmp_path / "store")
    with pytest.raises(permea.NotFoundError, match=r"client\.job"):
        job.refresh()
    assert not store.exists()
    with permea.open_store(store) as other:
        other.enumerate("full", 3)
        with pytest.raises(permea.FailedPreconditionError, match="another job"):
            job.delete()
        assert other.job(1).length == 3


def test_a_token_is_never_pickled(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tokens := tmp_path / "tokens").write_text(TOKEN)
    with Server(tmp_path / "store", "--token-file", tokens) as server:
        given = pickle.dumps(permea.connect(server.address, token=TOKEN).enumerate(MODEL, 2))
        monkeypatch.setenv("PERMEA_TOKEN", TOKEN)
        from_variable = pickle.dumps(permea.connect(server.address).job(1))
        assert TOKEN.encode() not in given + from_variable
        assert pickle.loads(from_variable).refresh().state == "succeeded"
        assert pickle.loads(given).state == "succeeded"
        with pytest.raises(permea.UnauthenticatedError, match=r"client\.job"):
            pickle.loads(given).refresh()
