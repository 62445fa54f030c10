"""Under any limit of the machine, a command answers or names that limit."""

import contextlib
import os
import resource
import shutil
import tempfile
from pathlib import Path

import pytest

from programs import PROGRAMS, Server
from shell import answer, attempt, eventually, finish, refusal, start

RUN = "run localisation --length 12 --tours 500"
SANITIZED = "-fsanitize" in os.environ.get("CXXFLAGS", "")


def under(limit, value):
    return {"preexec_fn": lambda: resource.setrlimit(limit, (value, value))}


def outcomes(line, flag, runs):
    """Whether each run succeeded. One that did not must have named the limit."""
    done = [attempt(f"{line} --data store-{i}", **options) for i, options in enumerate(runs)]
    for one in done:
        assert one.returncode == 0 or (one.returncode == 1 and flag in one.stderr), one.stderr
    return [one.returncode == 0 for one in done]


@pytest.mark.skipif(SANITIZED, reason="a sanitizer needs terabytes of address space")
@pytest.mark.parametrize("limit, flag", [(resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")])
def test_a_limit_on_address_space_counts_as_memory(limit, flag):
    sizes = [130, 160, 200, 250, 300, 400, 488, 976]
    succeeded = outcomes(RUN, f"ulimit {flag}", [under(limit, mib << 20) for mib in sizes])
    assert not succeeded[0] and succeeded[-1]
    message = refusal("run full --length 256 --tours 9", **under(limit, 976 << 20))
    assert "GiB of memory" in message and f"ulimit {flag}" in message
    assert answer("jobs") == []


@pytest.mark.skipif(SANITIZED, reason="a sanitizer lays out memory for the usual stack")
def test_a_large_stack_limit_is_not_given_to_every_thread():
    def limit():
        resource.setrlimit(resource.RLIMIT_STACK, (1 << 30, resource.RLIM_INFINITY))
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

    assert answer(RUN, preexec_fn=limit)["tours"] == 500


def test_few_open_files_are_named_and_64_serve_any_store():
    runs = [under(resource.RLIMIT_NOFILE, count) for count in (8, 12, 20, 40, 64)]
    assert outcomes(RUN, "ulimit -n", runs)[-1]
    for w in range(1, 81):
        answer(f"enumerate localisation --fix w={w} --length 2", **runs[-1])
    answer("backup --output all.permea", **runs[-1])
    answer("restore all.permea --data copy", **runs[-1])
    assert len(answer("check --data copy", **runs[-1])) == 80


@pytest.fixture
def stranger(monkeypatch):
    """Options that run a command without root's rights, in a folder that is open to everybody."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        monkeypatch.chdir(folder)
        if os.geteuid() != 0:
            yield {}
            return
        # A user of its own, so that no other process counts against its limits.
        user = 200_000 + os.getpid()
        yield {"user": user, "group": user, "program": shutil.copy(PROGRAMS / "permea", folder)}


@pytest.mark.skipif(os.geteuid() != 0, reason="the limit would count the user's other processes")
def test_a_limit_on_threads_is_named(stranger):
    counts = [1, 4, 8, 16, 24, 32, 36, 40, 48, 128]
    runs = [{**stranger, **under(resource.RLIMIT_NPROC, count)} for count in counts]
    succeeded = outcomes(RUN, "ulimit -u", runs)
    assert not succeeded[0] and succeeded[-1]
    assert "ulimit -u" in refusal(f"{RUN} --threads 500", **runs[-1])


@contextlib.contextmanager
def read_only(store):
    modes = {path: path.stat().st_mode for path in [store, *store.rglob("*")]}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    try:
        yield
    finally:
        for path, mode in modes.items():
            path.chmod(mode)


def contents(store):
    return {path: path.is_file() and path.read_bytes() for path in store.rglob("*")}


def test_a_store_that_may_only_be_read_answers_and_stays_as_it_is(stranger):
    for stream in range(8):
        answer(f"{RUN} --seed 1 --stream {stream}")
    store = Path("permea-data")
    expected = answer("query localisation -w 2")
    shutil.rmtree(store / "pools")
    before = contents(store)
    with read_only(store):
        assert answer("query localisation -w 2", **stranger) == expected
        answer("export localisation --output out.h5", **stranger)
        answer("backup --output all.permea", **stranger)
        assert all(job["sound"] for job in answer("check", **stranger))
        for change in (RUN, "resume 1 --tours 900", "delete --job 1 --yes", "import all.permea"):
            assert "may only be read" in refusal(change, **stranger)
    assert contents(store) == before
    answer("restore all.permea --data mine", **stranger)
    assert answer("query localisation -w 2 --data mine", **stranger) == expected


@pytest.mark.skipif(os.geteuid() != 0, reason="it takes two users")
def test_a_reader_does_not_keep_the_owner_out(stranger):
    answer(RUN)
    reader = start("explore --no-browser", **stranger)
    try:
        assert reader.stdout.readline().startswith("http://")
        assert answer(RUN)["id"] == "2"
    finally:
        reader.terminate()
        finish(reader)


def test_a_search_may_take_more_than_the_share_of_queries_but_not_more_than_there_is():
    answer("run pulled-localised --length 48 --tours 3000 --seed 1")
    search = "critical pulled-localised -w 1:3 --length " + ",".join(map(str, range(8, 49, 2)))
    expected = answer(search)
    with Server(Path("permea-data"), "--memory", "8M") as server:
        assert answer(f"{search} --server {server.address}") == expected
    with Server(Path("permea-data"), "--memory", "2M") as server:
        message = refusal(f"{search} --server {server.address}")
    assert "fewer or shorter lengths" in message and "try again" not in message


def test_a_large_job_gets_its_turn_among_small_ones():
    with Server(Path("served"), "--memory", "600M", "--threads", "1") as server:
        there = f"--server {server.address}"
        small = f"run localisation --length 8 --time 1h --detach {there}"
        answer(small)
        large = answer(f"run full --length 64 --time 1h --detach {there}")
        assert large["state"] == "queued"
        answer(small)
        answer(f"cancel 1 {there}")
        eventually(lambda: answer(f"jobs {there}")[1]["state"] == "running")


def test_a_job_that_no_longer_fits_says_why_it_was_not_resumed():
    with Server(Path("served")) as server:
        answer(f"run localisation --length 8 --time 1h --detach --server {server.address}")
    with Server(Path("served"), "--memory", "10M") as server:
        (job,) = answer(f"jobs --server {server.address}")
    assert job["state"] == "interrupted" and "GiB of memory" in job["failure"]
