"""Shards that share a folder, and the server that they deliver to."""

import os
import shutil
import signal
import socket
from pathlib import Path

import pytest

import permea
from programs import Server
from shell import answer, attempt, eventually, finish, refusal, start

MODELS = ["full", "pulled-bisolvent", "pulled-localised", "localised-bisolvent", "localisation"]
SHARD = "shard localisation --length 8 --seed 1 --stream 1 --threads 1"


def folders():
    return sorted(Path().glob("permea-shard-*"))


def test_shards_that_start_together_all_arrive_exactly_once():
    # The long tests ask for 300.
    streams = range(int(os.environ.get("PERMEA_SHARDS", 30)) // len(MODELS))
    work = [(model, stream) for stream in streams for model in MODELS]
    with Server(Path("served")) as server:
        flags = f"--length 8 --seed 1 --tours 200 --threads 1 --server {server.address}"
        tasks = [start(f"shard {model} --stream {stream} {flags}") for model, stream in work]
        failures = [done.stderr for done in map(finish, tasks) if done.returncode != 0]
        jobs = answer(f"jobs --server {server.address}")
    assert failures == []
    assert sorted((job["model"], job["stream"]) for job in jobs) == sorted(work)
    assert {job["tours"] for job in jobs} == {200}
    assert len(folders()) == len(work)


def test_a_result_is_delivered_whatever_else_writes_to_its_output():
    with Server(Path("served")) as server:
        flags = f"--length 8 --seed 1 --stream 1 --tours 200 --server {server.address}"
        tasks = [start(f"shard {model} {flags} --data one --output one.permea") for model in MODELS]
        assert [finish(task).returncode for task in tasks] == [0] * len(MODELS)
        jobs = answer(f"jobs --server {server.address}")
    assert sorted(job["model"] for job in jobs) == sorted(MODELS)


def test_only_the_same_work_shares_a_directory():
    answer("learn localisation --length 8 --seed 1 --output guide.permea")
    other_work = ["", "--seed 2", "--fix w=2", "--dimension 3", "--focus w=1:2", "--keep 4"]
    for count, flags in enumerate([*other_work, "--guide guide.permea"], 1):
        answer(f"{SHARD} --tours 50 --output out.permea {flags}")
        assert len(folders()) == count, flags

    before = folders()
    extended = answer(f"{SHARD} --dimension 2 --focus w=0.25:8 --tours 90 --output out.permea")
    assert (extended["id"], extended["tours"]) == ("1", 90)
    assert folders() == before


def test_removing_the_directory_that_one_shard_names_spares_the_other():
    slow = start(f"{SHARD} --time 10m --output slow.permea")
    try:
        eventually(lambda: list(Path().glob("permea-shard-*/receipt")))
        quick = attempt("shard full --length 8 --seed 1 --stream 1 --tours 50 --output 1.permea")
        shutil.rmtree(quick.stderr.split()[-1])
    finally:
        slow.terminate()
        finish(slow)
    assert [job["model"] for job in answer(f"jobs --data {folders()[0]}")] == ["localisation"]


def test_a_directory_with_the_released_name_serves_its_own_work_alone():
    first = answer(f"{SHARD} --tours 50 --output out.permea --data permea-shard-1")
    answer(f"{SHARD} --seed 2 --tours 50 --output other.permea")
    assert answer("jobs --data permea-shard-1") == [first]
    answer(f"{SHARD} --tours 90 --output out.permea")
    assert [job["tours"] for job in answer("jobs --data permea-shard-1")] == [90]


def test_a_guide_is_not_dropped_for_the_one_that_the_directory_has():
    answer(f"{SHARD} --tours 50 --output out.permea --data work")
    answer("learn localisation --length 8 --seed 5 --output guide.permea")
    guided = f"{SHARD} --guide guide.permea --tours 90 --output out.permea --data work"
    assert "would repeat the random numbers" in refusal(guided)


@pytest.mark.parametrize("warning", [signal.SIGUSR1, signal.SIGUSR2])
def test_a_schedulers_warning_stores_the_work(warning):
    task = start(f"{SHARD} --time 10m --output out.permea --data work --checkpoint-seconds 600")
    try:
        seen = eventually(lambda: sum(job["tours"] for job in answer("jobs --data work")))
    finally:
        task.send_signal(warning)
    assert finish(task).returncode == 1
    assert answer("jobs --data work")[0]["tours"] >= seen


def test_a_server_takes_the_warning_too():
    with Server(Path("served")) as server:
        server.process.send_signal(signal.SIGUSR1)
        assert server.process.wait() == 0


def test_a_shard_waits_for_a_server_that_is_late_if_it_is_told_to():
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
    task = start(f"{SHARD} --tours 50 --server {address} --reconnect 5m")
    assert "cannot reach" in task.stderr.readline()
    with Server(Path("served"), listen=address):
        assert finish(task).returncode == 0
        assert len(answer(f"jobs --server {address}")) == 1


def test_wrong_tls_files_are_found_before_the_work_and_not_after():
    assert "missing.pem" in refusal(f"{SHARD} --tours 9 --server unix:s --ca-cert missing.pem", 2)
    assert folders() == []


def test_the_cost_of_an_arrival_hardly_grows_with_the_shards_before_it():
    with Server(Path("served")) as server, permea.connect(server.address) as client:
        guide = client.learn("pulled-localised", 12, keep=[12], seed=1, wait=False)
        client.export_jobs("guide.permea", job=guide.wait(progress=False))
        streams = iter(range(1000))

        def add(count):
            for _ in range(count):
                job = client.run(guide="guide.permea", stream=next(streams), tours=64, wait=False)
                job.wait(progress=False)

        def bytes_read_by_a_query():
            counters = Path(f"/proc/{server.process.pid}/io")
            before = int(counters.read_text().split()[1])
            client.query("pulled-localised", 12)
            return int(counters.read_text().split()[1]) - before

        def cost_after(count):
            add(count)
            bytes_read_by_a_query()
            return sum(add(1) or bytes_read_by_a_query() for _ in range(8))

        few, many = cost_after(32), cost_after(256)
    # Reading every shard again would make this 8.
    assert 0 < many / few < 2
