"""The built image under Apptainer, with the commands of docs/deployment.md and without root."""

from __future__ import annotations

import json
import os
import pwd
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterator

import pytest

from deployed import BUILT, assert_counts_walks
from programs import run

ACCOUNT = pwd.getpwnam("nobody")  # Apptainer itself insists on a user that the host knows
EXEC = "apptainer exec --bind data:/data permea.sif".split()


@pytest.fixture(scope="module")
def as_user() -> Iterator[dict[str, Any]]:
    """The options of subprocess for a user whose home folder has the image and a folder `data`."""
    assert socket.if_nameindex() == [(1, "lo")], "its port is fixed: use scripts/long-tests"
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        os.chown(home, ACCOUNT.pw_uid, ACCOUNT.pw_gid)
        options = {"cwd": home, "user": ACCOUNT.pw_uid, "group": ACCOUNT.pw_gid, "extra_groups": [],
                   "env": {"PATH": os.environ["PATH"], "APPTAINER_HOME": name,
                           "APPTAINER_CONFIGDIR": f"{name}/config", "APPTAINER_CACHEDIR": name}}
        if subprocess.run(["test", "-w", "/dev/fuse"], **options).returncode != 0:
            options["env"]["APPTAINER_UNSQUASH"] = "1"
        shutil.copyfile(BUILT / "image.tar", home / "permea.tar")
        run("apptainer", "build", "permea.sif", "docker-archive:permea.tar", **options)
        run("mkdir", "data", **options)
        yield options


def test_a_store_that_the_command_line_made_is_served(as_user: dict[str, Any]) -> None:
    def cli(command: str) -> Any:
        return json.loads(run(*EXEC, "permea", *command.split(), "--format", "json", **as_user))

    data = as_user["cwd"] / "data"
    cli("run full --length 16 --tours 20000 --seed 1")
    assert (data / "store/permea-store").stat().st_uid == ACCOUNT.pw_uid

    words = [*EXEC, "/usr/libexec/permea/serve", "--listen", "127.0.0.1:50051"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, **as_user) as server:
        try:
            assert server.stdout and server.stdout.readline() == "listening on 127.0.0.1:50051\n"
            with pytest.raises(AssertionError, match="token"):
                cli("jobs --server 127.0.0.1:50051")
            as_user["env"]["PERMEA_TOKEN"] = (data / "token").read_text().strip()
            assert_counts_walks(cli("query full --server 127.0.0.1:50051")[0])
            assert len(cli("jobs")) == 1
        finally:
            server.terminate()
    assert server.returncode == 0


def test_a_shard_needs_only_the_working_folder(as_user: dict[str, Any]) -> None:
    shard = "permea shard localisation --length 16 --seed 2 --stream 7 --tours 20000"
    run("apptainer", "exec", "permea.sif", *shard.split(), "--output", "7.permea", **as_user)
    merged = ("--data", "merged", "--format", "json")
    run("apptainer", "exec", "permea.sif", "permea", "import", "7.permea", *merged, **as_user)
    answers = run("apptainer", "exec", "permea.sif", "permea", "query", "localisation", *merged,
                  **as_user)
    assert_counts_walks(json.loads(answers)[0])
