"""Stores on the file systems of clusters. odd_file_system.cc makes the system calls behave so."""

import os
import signal
import tempfile
import time
from pathlib import Path

import pytest

import permea
from programs import PROGRAMS
from shell import answer, attempt, eventually, finish, refusal, start

RUN = "run localisation --length 8 --seed 1 --threads 1"
ENDLESS = f"{RUN} --time 10m --checkpoint-seconds 0.2"
PRELOAD = {
    "LD_PRELOAD": str(PROGRAMS / "tests" / "libodd_file_system.so"),
    "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
}


def odd(**behaviour):
    variables = {f"ODD_{name.upper()}": str(value) for name, value in behaviour.items()}
    return {"env": {**os.environ, **PRELOAD, **variables}}


@pytest.fixture
def owner():
    """A job on the machine node1 that has stored some of its work."""
    process = start(ENDLESS, **odd(host="node1"))
    receipt = Path("permea-data/receipt")
    eventually(lambda: receipt.exists() and int(receipt.read_text()[:20] or 0) > 4)
    yield process
    process.kill()
    finish(process)


def test_a_second_machine_is_refused_and_the_store_unharmed(owner):
    for line in ("jobs", f"{RUN} --stream 1 --tours 9", "repair"):
        for place in (odd(host="node2"), {}):
            message = refusal(line, **place)
            assert "on the machine node1" in message and "permea-server" in message
    assert answer("health")["status"] == "serving", "the owner still has its socket"
    owner.terminate()
    assert "its work is kept" in finish(owner).stderr
    (job,) = answer("check", **odd(host="node2"))
    assert job["sound"]


def test_a_requeued_task_takes_over_from_one_that_was_killed(owner):
    owner.kill()
    owner.wait()
    done = attempt("resume 1 --tours 1", **odd(host="node2"))
    assert done.returncode == 0 and "node1 has not let go" in done.stderr
    assert answer("check")[0]["sound"]


def test_an_owner_that_stood_still_writes_nothing_more(owner):
    owner.send_signal(signal.SIGSTOP)
    os.waitpid(owner.pid, os.WUNTRACED)
    (lease,) = Path("permea-data/socket").glob("holder@*")
    os.utime(lease, (time.time() - 3600,) * 2)
    answer(f"{RUN} --stream 1 --tours 100", **odd(host="node2"))
    expected = answer("query localisation", **odd(host="node2"))

    owner.send_signal(signal.SIGCONT)
    woken = finish(owner)
    assert woken.returncode == 1 and "taken it over" in woken.stderr
    assert [job["sound"] for job in answer("check")] == [True, True]
    assert answer("query localisation") == expected


def test_of_machines_that_come_at_once_each_adds_its_job_or_is_refused():
    lines = {f"node{i}": f"{RUN} --stream {i} --tours 200" for i in range(8)}
    tasks = [start(line, **odd(host=host)) for host, line in lines.items()]
    done = [finish(task) for task in tasks]
    assert all(one.returncode == 0 or "is in use on" in one.stderr for one in done), done
    added = [stream for stream, one in enumerate(done) if one.returncode == 0]
    assert added and sorted(job["stream"] for job in answer("jobs")) == added
    assert all(job["sound"] for job in answer("check"))


def test_a_store_works_without_hard_links():
    there = odd(no_links=1)
    answer(f"{RUN} --tours 200", **there)
    answer("resume 1 --tours 400", **there)
    answer("backup --output all.permea", **there)
    answer("restore all.permea --data copy", **there)
    Path("copy/rocksdb/CURRENT").unlink()
    answer("repair --data copy", **there)
    assert answer("query localisation --data copy", **there) == answer("query localisation")
    assert os.listdir("permea-data/staging") == []


def test_a_store_works_in_a_folder_that_cannot_hold_a_socket(monkeypatch):
    with tempfile.TemporaryDirectory() as temporary:
        monkeypatch.setenv("TMPDIR", temporary)
        for name, value in odd(no_sockets=Path.cwd().resolve())["env"].items():
            monkeypatch.setenv(name, value)
        done = attempt(f"{ENDLESS} --detach")
        try:
            assert done.returncode == 0 and len(done.stderr.splitlines()) < 5
            assert answer("jobs")[0]["state"] == "running", "a second command attaches"
            with permea.open_store(program=PROGRAMS / "permea-server") as client:
                assert client.job(1).active
        finally:
            answer("cancel 1")
        eventually(lambda: not os.listdir(temporary))
        with permea.open_store(program=PROGRAMS / "permea-server") as client:
            assert client.job(1).state == answer("jobs")[0]["state"] == "cancelled"


def test_the_lack_of_any_place_for_a_socket_is_named():
    assert "set TMPDIR" in refusal(f"{RUN} --tours 9", **odd(no_sockets="/"))
