"""A command that succeeds has done all that it was asked, to the files that were meant."""

import os
import socket
import stat
import threading
from pathlib import Path

import grpc
import pytest
import xarray

from programs import Server
from shell import answer, attempt, eventually, finish, refusal, start

RUN = "run localisation --length 12 --seed 1"


def test_a_running_job_takes_a_new_budget():
    owner = start(f"{RUN} --tours 1e12 --threads 1 --format json")
    try:
        eventually(lambda: any(job["tours"] for job in answer("jobs")))
        changed = answer("resume 1 --tours 2e12 --threads 2 --detach")
        assert (changed["state"], changed["budget_tours"]) == ("running", 2e12)
        eventually(lambda: answer("jobs")[0]["tours"] > changed["tours"])
        ended = answer("resume 1 --tours 1")
    except BaseException:
        owner.terminate()
        raise
    assert (ended["state"], ended["budget_tours"]) == ("succeeded", 1)
    assert finish(owner).returncode == 0, "its watcher saw the job go on to its end"


def test_a_queued_job_takes_a_new_budget():
    with Server(Path("served"), "--memory", "300M", "--threads", "2") as server:
        there = f"--server {server.address}"
        answer(f"{RUN} --time 1h --detach {there}")
        assert answer(f"{RUN} --stream 1 --time 1h --detach {there}")["state"] == "queued"
        changed = answer(f"resume 2 --tours 77 --detach {there}")
        assert (changed["state"], changed["budget_seconds"]) == ("queued", None)
        answer(f"cancel 1 {there}")
        assert answer(f"watch 2 {there}")["tours"] == 77


@pytest.mark.parametrize(
    "command, name",
    [
        ("backup", "out.permea"),
        ("export localisation", "out.h5"),
        ("export localisation", "out.csv"),
        ("curves localisation", "out.svg"),
    ],
)
def test_a_file_is_written_through_its_link_and_keeps_its_permissions(command, name):
    answer("enumerate localisation --length 6")
    target = Path("kept", name)
    target.parent.mkdir()
    Path("kept/hop").symlink_to(name)
    Path(name).symlink_to("kept/hop")
    answer(f"{command} --output {name}")
    assert target.stat().st_size > 100, "the link led nowhere yet"

    target.write_text("older")
    target.chmod(0o640)
    answer(f"{command} --output {name}")
    assert Path(name).is_symlink() and Path("kept/hop").is_symlink()
    assert target.stat().st_size > 100
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_pipe_or_a_circle_of_links_is_not_replaced():
    answer("enumerate localisation --length 4")
    os.mkfifo("pipe.permea")
    assert "pipe or a device" in refusal("backup --output pipe.permea")
    Path("circle.permea").symlink_to("circle.permea")
    assert "symbolic links" in refusal("backup --output circle.permea")


def test_a_tilde_means_home_in_every_path(monkeypatch):
    home = Path("home").absolute()
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("PERMEA_DATA", "~/store")
    answer("enumerate localisation --length 4")
    answer("backup --output=~/all.permea")
    answer("restore ~/all.permea --data=~/copy")
    (home / "points.csv").write_text("w\n2\n")
    assert answer("query localisation --points ~/points.csv")[0]["w"] == 2
    with Server(Path("~/copy")) as server:
        assert len(answer(f"jobs --server {server.address}")) == 1
    assert sorted(os.listdir()) == ["home"]

    answer("enumerate full --length 4 --data ./~/store")
    assert "There is also ./~/store" in attempt("jobs").stderr


@pytest.mark.parametrize(
    "line",
    [
        "delete --job 1 --job 2 --yes",
        "export --job 1 --job 2 --output out.permea",
        "export --job 1 --fix w=2 --output out.permea",
        "query full --points a.csv --points b.csv",
        "query --model localisation --model full",
        "curves full -w 1:2 -y 2 -y 3",
    ],
)
def test_a_second_subject_is_refused_and_not_dropped(line):
    answer("enumerate full --length 4")
    answer("enumerate localisation --length 4")
    for name in ("a.csv", "b.csv"):
        Path(name).write_text("w\n2\n")
    refusal(line, 2)
    assert len(answer("jobs")) == 2


def test_a_setting_that_cannot_reach_the_job_is_named():
    with Server(Path("served")) as server:
        for stream, place in enumerate([f"--server {server.address}", "--data served"]):
            done = attempt(f"{RUN} --stream {stream} --tours 9 --checkpoint-seconds 1 {place}")
            assert done.returncode == 0 and "--checkpoint-seconds does not apply" in done.stderr
    assert "does not apply" not in attempt(f"{RUN} --tours 9 --checkpoint-seconds 1").stderr


@pytest.mark.parametrize(
    "method, request_bytes, code",
    [
        # ModelSpec{name: "directed"}, and then with a field 99.
        ("GetModel", b"\x0a\x08directed", "OK"),
        ("GetModel", b"\x0a\x08directed\x98\x06\x01", "UNIMPLEMENTED"),
        ("DeleteModel", b"\x0a\x09\x0a\x04full\x98\x06\x01", "UNIMPLEMENTED"),
        ("ExportJobs", b"", "NOT_FOUND"),
    ],
)
def test_the_server_refuses_unknown_fields_and_empty_backups(method, request_bytes, code):
    options = [("grpc.enable_http_proxy", 0)]
    with Server(Path("served")) as server, grpc.insecure_channel(server.address, options) as line:
        call = line.unary_stream(f"/permea.v1.Permea/{method}")(request_bytes)
        try:
            list(call)
        except grpc.RpcError:
            pass
        assert call.code().name == code


@pytest.mark.parametrize(
    "command",
    ["query", "histogram", "diagram", "curves", "critical -w 1:2", "export --output x.h5"],
)
def test_a_model_without_samples_says_so(command):
    refusal("run pulled-localised --length 64 --time 1e-9")
    assert "no samples yet" in refusal(f"{command} --model pulled-localised")


def test_one_failed_connection_does_not_end_a_command():
    def carry(source, sink):
        try:
            while data := source.recv(1 << 16):
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)
        except OSError:
            pass  # either end may have gone first

    def drop_one_and_relay_the_next(listener, port):
        listener.accept()[0].close()
        with listener.accept()[0] as near, socket.create_connection(("127.0.0.1", port)) as far:
            threading.Thread(target=carry, args=(far, near), daemon=True).start()
            carry(near, far)

    with Server(Path("served")) as server, socket.create_server(("127.0.0.1", 0)) as listener:
        port = int(server.address.rpartition(":")[2])
        threading.Thread(
            target=drop_one_and_relay_the_next, args=(listener, port), daemon=True
        ).start()
        assert answer(f"jobs --server 127.0.0.1:{listener.getsockname()[1]}") == []


def test_metrics_on_ipv6_are_served_or_the_cause_is_named():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6")
    server = start("--data served --listen 127.0.0.1:0 --metrics [::1]:0", program="permea-server")
    serving = server.stdout.readline().startswith("listening on")
    server.terminate()
    assert serving or "without IPv6" in finish(server).stderr
    server.wait()


def test_xarray_finds_the_names_of_the_dimensions():
    answer("run pulled-localised --length 8 --tours 100")
    answer("export pulled-localised --output out.h5")
    for length in (1, 8):
        with xarray.open_dataset("out.h5", group=f"lengths/{length}") as bins:
            assert bins.batch_shifts.dims == ("bin", "batch")
            assert bins.m.dims == bins.log_count.dims == bins.log_count_error.dims == ("bin",)
    with xarray.open_dataset("out.h5") as top:
        assert top.jobs.dims == ("job",)
