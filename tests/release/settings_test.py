"""Each setting has its effect, both as a flag and as a variable."""

from __future__ import annotations

import json
import signal
from pathlib import Path
from typing import Any, Callable, Iterator

import pytest

from credentials import CLIENT_SETTINGS, READER, SERVER_SETTINGS, as_flags, write_credentials
from gateway_probe import fetch
from installation import ENDLESS_JOB, TODAY, free_port, listening_address, next_line, wait_until
from monitoring_probe import logged

pytest_plugins = ["pin_fixtures"]

SERVE = "permea-server --data d --listen 127.0.0.1:0"

# Adds settings to a command, as flags or as variables.
Give = Callable[[str, dict[str, str]], str]


def with_flags(command: str, settings: dict[str, str]) -> str:
    return f"{command} {as_flags(settings)}"


def with_variables(command: str, settings: dict[str, str]) -> str:
    variables = [f"PERMEA_{flag[2:].upper().replace('-', '_')}={value or 1}"
                 for flag, value in settings.items()]
    return " ".join(["env", *variables, command])


@pytest.fixture(params=[with_flags, with_variables])
def give(request: pytest.FixtureRequest) -> Any:
    return request.param


@pytest.fixture
def address() -> Iterator[str]:
    with TODAY.serve() as served:
        yield served


def status(command: str, **variables: str) -> int:
    return TODAY.run(command, **variables).returncode


def await_frequent_checkpoints(directory: str) -> None:
    """By default the second checkpoint comes after 30 s. A backup holds the latest one."""
    gains: list[bool] = []

    def two_have_come() -> bool:
        if status(f"permea health --data {directory}") == 0:
            if status(f"permea backup --data {directory} --output latest.permea") == 0:
                gains.append(TODAY.ask("import latest.permea --data copy")[0]["added_tours"] > 0)
        return sum(gains) >= 2

    wait_until(two_have_come, "there are two checkpoints", seconds=25)


def test_a_server_takes_its_settings(give: Give) -> None:
    port, http, metrics = free_port(), free_port(), free_port()
    settings = {"--data": "here", "--listen": f"127.0.0.1:{port}", "--threads": "3",
                "--memory": "1.5GiB", "--checkpoint-seconds": "0.05", "--log-format": "json",
                "--log-level": "debug", "--metrics": f"127.0.0.1:{metrics}",
                "--http": f"127.0.0.1:{http}", "--http-names": "one.test,two.test"}
    with TODAY.start(give("permea-server 2>log", settings)) as server:
        assert listening_address(server) == f"127.0.0.1:{port}"
        assert next_line(server) == f"explorer at http://127.0.0.1:{http}/"
        assert [fetch(http, "/", Host=host)[0] for host in ["two.test", "three.test"]] == [200, 403]
        assert fetch(metrics, "/metrics")[0] == 200
        TODAY.output(f"permea {ENDLESS_JOB} --detach --server 127.0.0.1:{port}")
        await_frequent_checkpoints("here")
    assert server.returncode == 0
    events = {line["event"]: line for line in logged()}
    assert events["server_started"]["threads"] == 3
    assert events["server_started"]["memory_bytes"] == 1.5 * 2**30
    assert events["call_ended"]["level"] == "debug"


@pytest.mark.parametrize("flag, value", [
    ("--log-level", "info"), ("--log-level", "warning"), ("--log-level", "error"),
    ("--log-format", "text"), ("--memory", "1073741824"), ("--memory", "8G")])
def test_a_server_takes_the_other_values(flag: str, value: str) -> None:
    with TODAY.serve(f"{flag} {value}"):
        pass
    assert ("event=server_started" in Path("log").read_text()) != (value in ("warning", "error"))


def test_tokens_and_certificates(give: Give) -> None:
    write_credentials(TODAY)
    with TODAY.start(give(SERVE, SERVER_SETTINGS)) as server:
        settings = CLIENT_SETTINGS | {"--server": listening_address(server)}
        assert status(give("permea jobs", settings), PERMEA_TOKEN=READER) == 0
        assert status(give("permea jobs", settings)) == 1
        assert status(give("permea health", settings)) == 0
        del settings["--client-cert"], settings["--client-key"]
        assert status(give("permea jobs", settings), PERMEA_TOKEN=READER) == 1


def test_tls_alone_refuses_a_plain_server(give: Give, address: str) -> None:
    assert status(give("permea jobs", {"--server": address})) == 0
    assert status(give("permea jobs", {"--server": address, "--tls": ""})) == 1


def test_an_open_server_must_be_meant(give: Give) -> None:
    command = "permea-server --data empty --listen 0.0.0.0:0"
    assert status(command) == 2
    with TODAY.start(give(command, {"--allow-unauthenticated": ""})) as server:
        listening_address(server)


def test_a_server_that_is_needed_ends_with_its_input(give: Give) -> None:
    with TODAY.start(give("permea-server --data d", {"--while-needed": ""})) as server:
        listening_address(server)
        assert status("permea health --data d") == 0
        server.communicate(timeout=60)
    assert server.returncode == 0


def test_the_embedded_service_takes_its_settings(give: Give) -> None:
    settings = {"--data": "here", "--checkpoint-seconds": "0.05"}
    with TODAY.start(give(f"permea {ENDLESS_JOB}", settings)) as command:
        await_frequent_checkpoints("here")
    assert command.returncode == 1


def test_a_watcher_need_not_wait_for_a_restart(give: Give) -> None:
    with TODAY.start(SERVE) as server:
        settings = {"--server": listening_address(server), "--reconnect": "0"}
        with TODAY.start(give(f"permea {ENDLESS_JOB}", settings)) as watcher:
            wait_until(lambda: any(job["tours"] for job in TODAY.ask("jobs --data d")), "it runs")
            server.kill()
            assert watcher.wait(timeout=20) == 1  # by default it waits for 30 s


def test_a_flag_beats_a_variable_and_a_server_beats_a_directory(address: str) -> None:
    TODAY.output("permea enumerate full --length 1", PERMEA_SERVER=address, PERMEA_DATA="other")
    assert len(TODAY.ask(f"jobs --data other --server {address}")) == 1
    assert TODAY.ask("jobs --data other", PERMEA_SERVER=address) == []


def test_a_shard_delivers_to_a_server(give: Give, address: str) -> None:
    shard = "permea shard localisation --length 4 --seed 1 --stream 3 --tours 10"
    TODAY.output(give(shard, {"--server": address}), PERMEA_DATA="unused")
    assert [job["stream"] for job in TODAY.ask(f"jobs --server {address}")] == [3]
    assert not Path("unused").exists()


@pytest.mark.parametrize("command, opens", [("permea explore --port {}", True),
                                            ("permea explore --port {} --no-browser", False)])
def test_the_explorer_opens_the_browser_unless_told_not_to(command: str, opens: bool) -> None:
    TODAY.output(r"printf '#!/bin/sh\ncp $1 opened\n' >browser; chmod +x browser")
    port = free_port()
    with TODAY.start(command.format(port) + " --format json",
                     BROWSER=str(Path("browser").resolve())) as explorer:
        printed = next_line(explorer)
        while not printed.endswith("}") and explorer.poll() is None:
            printed += next_line(explorer)
        page, key = json.loads(printed)["url"].split("#key=")
        assert page == f"http://127.0.0.1:{port}/"
        assert fetch(port, "/api/ListJobs", {})[0] == 401
        assert fetch(port, "/api/ListJobs", {}, Authorization=f"Bearer {key}")[0] == 200
        if opens:
            wait_until(lambda: status(f"grep {key} opened") == 0, "the browser has the key")
        explorer.send_signal(signal.SIGINT)
        assert explorer.wait() == 0
    assert Path("opened").exists() == opens


def test_python_reads_the_variables(address: str) -> None:
    program = """if True:
        import os, permea
        permea.connect().jobs()
        permea.open_store().enumerate("full", 1)
        for name in ["CA_CERT", "CLIENT_CERT", "CLIENT_KEY", "TLS_NAME"]:
            del os.environ[f"PERMEA_{name}"]
        permea.connect(os.environ["PLAIN"])
        os.environ["PERMEA_TLS"] = "1"
        try:
            permea.connect(os.environ["PLAIN"], timeout=1)
        except permea.UnavailableError:
            print("refused")"""
    write_credentials(TODAY)
    with TODAY.start(with_flags(SERVE, SERVER_SETTINGS)) as server:
        settings = CLIENT_SETTINGS | {"--server": listening_address(server), "--data": "here"}
        assert TODAY.output(with_variables('$PYTHON -c "$PROGRAM"', settings), PROGRAM=program,
                            PERMEA_TOKEN=READER, PLAIN=address) == "refused\n"
    assert len(TODAY.ask("jobs --data here")) == 1
