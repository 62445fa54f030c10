"""A release's clients with today's server, and today's clients with the release's server.

scripts/long-tests runs this for each release, which it names by its prefix in PERMEA_RELEASED.
"""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Iterator

import pytest

from gateway_probe import fetch
from installation import ENDLESS_JOB, HERE, TODAY, Installation, free_port
from recordings import assert_kept, read
from scenarios import replay

pytest_plugins = ["pin_fixtures"]

RELEASED = Installation(Path(os.environ["PERMEA_RELEASED"]).resolve())
RECORDINGS = HERE / "releases" / RELEASED.output("permea --version").split()[1].split("+")[0]
GATEWAY = free_port()
VERSIONS = {"released": RELEASED, "today": TODAY}
MIXED = pytest.mark.parametrize("client, server", [("released", "today"), ("today", "released")])
EITHER_SERVER = pytest.mark.parametrize("server", VERSIONS)


@pytest.fixture
def address(server: str) -> Iterator[str]:
    with VERSIONS[server].serve(f"--threads 2 --http 127.0.0.1:{GATEWAY}") as served:
        yield served


def python_raises(client: Installation, address: str, call: str) -> str:
    """Gives the name of the exception that a call of a Client raises, if there is one."""
    program = (f"import permea\ntry: permea.connect().{call}\n"
               "except permea.PermeaError as error: print(type(error).__name__)")
    return client.output('$PYTHON -c "$PROGRAM"', PROGRAM=program, PERMEA_SERVER=address).strip()


@MIXED
@pytest.mark.parametrize("attached", [False, True])
def test_the_commands(client: str, address: str, attached: bool) -> None:
    options = "--data served" if attached else f"--server {address}"
    replay(VERSIONS[client], RECORDINGS, "commands", options)


@MIXED
@pytest.mark.parametrize("attached", [False, True])
def test_the_python_program(client: str, address: str, attached: bool) -> None:
    variables = {"PERMEA_DATA": "served"} if attached else {"PERMEA_SERVER": address}
    printed = VERSIONS[client].output("$PYTHON $PINS/python_program.py", **variables)
    assert_kept(read(RECORDINGS, "python_program"), json.loads(printed))


@MIXED
def test_a_shard_arrives(client: str, address: str) -> None:
    VERSIONS[client].output(
        f"permea shard full --length 6 --seed 1 --stream 3 --tours 50 --server {address}")
    assert [job["tours"] for job in TODAY.ask(f"jobs --server {address}")] == [50]


@pytest.mark.parametrize("client, server",
                         [("released", "today"), ("today", "today"), ("today", "released")])
@pytest.mark.parametrize("language", ["shell", "python"])
@pytest.mark.parametrize("setting, value", [("time", 900), ("threads", 2)])
def test_a_change_to_a_running_job_is_made_or_refused(
        client: str, server: str, address: str, language: str, setting: str, value: int) -> None:
    TODAY.output(f"permea {ENDLESS_JOB} --detach --server {address}")
    if language == "shell":
        command = f"permea resume 1 --{setting} {value} --detach --server {address}"
        refused = {0: False, 1: True}[VERSIONS[client].run(command).returncode]
    else:
        call = f"job(1).resume({setting}={value}, wait=False)"
        error = python_raises(VERSIONS[client], address, call)
        refused = {"": False, "FailedPreconditionError": True}[error]
    # No command prints a job's thread limit, but the gateway does.
    spec = json.loads(fetch(GATEWAY, "/api/ListJobs", {})[2])["result"]["spec"]
    in_force = {"time": spec["budget"]["seconds"], "threads": spec["threads"]}
    assert (in_force[setting] == value) != refused
    assert not (refused and server == "today")


@EITHER_SERVER
def test_an_empty_backup_is_refused(address: str) -> None:
    Path("good.permea").write_text("an older backup")
    assert TODAY.run(f"permea backup --output good.permea --server {address}").returncode == 1
    assert python_raises(TODAY, address, "export_jobs('good.permea')")
    assert Path("good.permea").read_text() == "an older backup"


@EITHER_SERVER
def test_a_model_without_samples_yet_is_no_wrong_request(address: str) -> None:
    TODAY.output("permea run localisation --length 16384 --keep 8 --threads 1 --time 1h --detach",
                 PERMEA_SERVER=address)
    assert TODAY.run("permea query localisation", PERMEA_SERVER=address).returncode == 1
    error = python_raises(TODAY, address, "query('localisation')")
    assert error not in ("", "InvalidArgumentError")


@EITHER_SERVER
def test_python_describes_the_server_or_calls_it_too_old(server: str, address: str) -> None:
    too_old = server == "released" and RECORDINGS.name == "0.1.0"
    expected = "FailedPreconditionError" if too_old else ""
    assert python_raises(TODAY, address, "describe()") == expected
    assert python_raises(TODAY, address, "query('directed', 4, points={'a': [2]}, w=[1, 2])") == ""


@pytest.mark.parametrize("server", ["released"])
def test_a_released_server_is_too_old_for_a_polymer(address: str) -> None:
    for command in ("run collapse --length 8", "query polymer --vary u", "delete polymer --yes"):
        refused = TODAY.run(f"permea {command} --server {address}")
        assert refused.returncode != 0 and "too old" in refused.stderr
    assert python_raises(TODAY, address, "query('collapse', u=2)") == "FailedPreconditionError"
    assert TODAY.ask(f"jobs --server {address}") == []


@pytest.mark.parametrize("model", ["pulled-localised --length 48",
                                   "localisation --dimension 3 --length 300"])
def test_a_released_guide_gives_the_samples_that_it_gave(model: str) -> None:
    RELEASED.output(f"permea learn {model} --seed 1 --output guide.permea --data learning")
    for name, version in VERSIONS.items():
        version.output(f"permea run --guide guide.permea --stream 1 --tours 500 --data {name}")
    assert (TODAY.ask(f"histogram {model} --data today")
            == TODAY.ask(f"histogram {model} --data released"))


def test_a_release_reads_the_samples_of_a_newer_guide_and_does_not_go_on() -> None:
    TODAY.output("permea run localisation --length 48 --tours 500")
    before = RELEASED.ask("histogram localisation")
    refused = RELEASED.run("permea resume 1 --tours 1000")
    assert refused.returncode == 1 and "another version" in refused.stderr
    assert RELEASED.ask("histogram localisation") == before
    assert TODAY.ask("resume 1 --tours 1000")["tours"] == 1000


def test_a_release_reads_a_store_and_a_file_unless_they_hold_a_polymer() -> None:
    TODAY.output("permea enumerate full --length 4")
    TODAY.output("permea enumerate collapse --length 4")
    TODAY.output("permea export full --output full.permea")
    TODAY.output("permea backup --output all.permea")
    for command in ("jobs", "repair", "import all.permea --data other"):
        refused = RELEASED.run(f"permea {command}")
        assert refused.returncode == 1 and "use a newer Permea" in refused.stderr
    RELEASED.output("permea import full.permea --data other")
    TODAY.output("permea delete collapse --yes")
    assert RELEASED.ask("query full") == RELEASED.ask("query full --data other")
    RELEASED.output("permea check")
