"""deploy/slurm/shards.sbatch under a real Slurm of one node, as a user who is not root."""

from __future__ import annotations

import json
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path
from typing import Iterator

import pytest

from deployed import assert_counts_walks, wait_until
from programs import PROGRAMS, ROOT, cli, run

SETTINGS = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
AuthInfo=socket={state}/munge.socket,cred_expire=10
StateSaveLocation={state}/controller
SlurmdSpoolDir={state}/node
SlurmctldPidFile={state}/controller.pid
SlurmdPidFile={state}/node.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=all Nodes=ALL Default=YES
"""


@pytest.fixture
def home(monkeypatch: pytest.MonkeyPatch) -> Iterator[Path]:
    """A user's folder on a running cluster, with the programs and the script in it."""
    assert socket.if_nameindex() == [(1, "lo")], "Slurm listens everywhere: use scripts/long-tests"
    with tempfile.TemporaryDirectory() as name:
        state = Path(name)
        state.chmod(0o755)
        host = socket.gethostname().split(".")[0]
        (state / "slurm.conf").write_text(SETTINGS.format(host=host, state=state))
        monkeypatch.setenv("SLURM_CONF", str(state / "slurm.conf"))
        folder = state / "home"
        folder.mkdir()
        shutil.chown(folder, "nobody")
        for file in (PROGRAMS / "permea", ROOT / "deploy/slurm/shards.sbatch"):
            shutil.copy(file, folder)

        run("/usr/sbin/mungekey", "--keyfile", state / "munge.key")
        daemons = [subprocess.Popen(
            ["/usr/sbin/munged", "--foreground", f"--key-file={state}/munge.key",
             f"--socket={state}/munge.socket", f"--pid-file={state}/munge.pid",
             f"--seed-file={state}/munge.seed"])]
        try:
            wait_until((state / "munge.socket").exists, "munge listens")
            daemons += [subprocess.Popen([f"/usr/sbin/{daemon}", "-D"])
                        for daemon in ("slurmctld", "slurmd")]
            wait_until(lambda: run("sinfo", "--noheader", "--format=%T") == "idle\n", "Slurm is up")
            yield folder
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait()


def as_user(home: Path, *words: object) -> str:
    return run(*words, cwd=home, user="nobody", group="nogroup", extra_groups=[],
               env={"PATH": f"{home}:/usr/bin:/bin", "SLURM_CONF": os.environ["SLURM_CONF"]})


def field(task: str, name: str) -> str:
    return run("scontrol", "show", "job", task).split(f" {name}=")[1].split()[0]


def test_killed_and_requeued_tasks_merge_to_the_exact_counts(home: Path) -> None:
    as_user(home, "permea", "learn", "full", "--length", 16, "--seed", 1, "--output", "g.permea")

    def submit(*words: object) -> str:
        return as_user(home, "sbatch", "--parsable", *words).strip()

    short = submit("--array=0-1", "shards.sbatch", "g.permea", "--tours", 20000)
    killed = submit("--array=2", "shards.sbatch", "g.permea", "--time", "20s") + "_2"
    # Slurm looks at the clock every 30 s, so its warning comes within 60 s, before the budget ends.
    limited = submit("--array=3", "--time=2", "--signal=B:USR1@80", "shards.sbatch", "g.permea",
                     "--time", "70s") + "_3"

    def stored_tours(stream: int) -> int:
        work = home / f"g.shards/work/{stream}"
        jobs = as_user(home, "permea", "jobs", "--data", work, "--format", "json")
        return int(json.loads(jobs)[0]["tours"])

    # The first checkpoint comes after five seconds.
    wait_until(lambda: field(killed, "RunTime") >= "00:00:10", "the task has worked")
    run("scancel", "--full", "--signal=KILL", killed)
    wait_until(lambda: field(killed, "JobState") in ("CANCELLED", "FAILED"), "the task is dead")
    assert not (home / "g.shards/2.permea").exists()
    assert stored_tours(2) > 0
    run("scontrol", "requeue", killed)

    wait_until(lambda: run("squeue", "--noheader") == "", "all tasks have ended", seconds=900)
    tasks = [f"{short}_0", f"{short}_1", killed, limited]
    assert [field(task, "JobState") for task in tasks] == ["COMPLETED"] * 4
    assert [int(field(task, "Restarts")) > 0 for task in tasks] == [False, False, True, True]

    merged, exact = (("--data", home / name) for name in ("merged", "exact"))
    cli("import", *home.glob("g.shards/*.permea"), *merged)
    jobs = sorted(cli("jobs", *merged), key=lambda job: int(job["stream"]))
    assert [job["tours"] for job in jobs] == [stored_tours(stream) for stream in range(4)]
    assert_counts_walks(cli("query", "full", *merged)[0])

    cli("enumerate", "full", "--length", 16, *exact)
    query = ("query", "full", "--length", "12,16", "-b", "0.5,2", "-w", "0.5,1,3", "-y", "0.5,2")
    deviations = [abs(ours["log_z"] - truth["log_z"]) / ours["log_z_error"]
                  for ours, truth in zip(cli(*query, *merged), cli(*query, *exact))]
    print(f"{len(deviations)} values of ln Z, at most {max(deviations):.2f} errors from exact")
    assert len(deviations) == 24 and max(deviations) < 5
