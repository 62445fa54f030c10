"""deploy/slurm/shards.sbatch, given the variables and the signals that Slurm would give it."""

from __future__ import annotations

import signal
import subprocess
from pathlib import Path
from typing import Any

import pytest

from deployed import assert_counts_walks, wait_until
from programs import PROGRAMS, ROOT, cli


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    """Has a guide, and an scontrol that notes what it is asked."""
    cli("learn", "full", "--length", 10, "--seed", 1, "--output", tmp_path / "my guide.permea",
        "--data", tmp_path / "learning")
    (tmp_path / "scontrol").write_text('#!/bin/sh\necho "$*" >> asked\n')
    (tmp_path / "scontrol").chmod(0o755)
    (tmp_path / "asked").touch()
    return tmp_path


def start_task(folder: Path, index: int, *options: str, **variables: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [ROOT / "deploy/slurm/shards.sbatch", "my guide.permea", *options], cwd=folder, text=True,
        env={"PATH": f"{folder}:{PROGRAMS}:/usr/bin:/bin", "SLURM_ARRAY_JOB_ID": "42",
             "SLURM_ARRAY_TASK_ID": str(index), **variables})


def test_tasks_become_files_that_merge(folder: Path) -> None:
    assert start_task(folder, 0, "--tours", "2000").wait() == 0
    assert start_task(folder, 1, "--tours", "2000", PERMEA_FIRST_STREAM="010").wait() == 0
    store = ("--data", folder / "merged")
    cli("import", *(folder / "my guide.shards").glob("*.permea"), *store)
    assert sorted(int(job["stream"]) for job in cli("jobs", *store)) == [0, 11]
    assert_counts_walks(cli("query", "full", *store)[0])
    assert (folder / "asked").read_text() == ""


@pytest.mark.parametrize("sent, restarts, asked", [
    (signal.SIGUSR1, "3", "requeue 42_7\n"),
    (signal.SIGUSR1, "100", ""),
    (signal.SIGTERM, "0", ""),
])
def test_a_stopped_task_keeps_its_work(folder: Path, sent: int, restarts: str, asked: str) -> None:
    work = folder / "my guide.shards/work/7"

    def jobs() -> list[Any]:
        # Asked sooner, this command would take the directory, and run the shard's job itself.
        return list(cli("jobs", "--data", work)) if any(work.glob("socket/*.sock")) else []

    task = start_task(folder, 7, "--time", "10m", SLURM_RESTART_COUNT=restarts)
    try:
        wait_until(lambda: any(job["tours"] for job in jobs()), "the shard samples")
    finally:
        task.send_signal(sent)
    assert task.wait() == 1
    assert (folder / "asked").read_text() == asked
    [stopped] = cli("jobs", "--data", work)
    assert stopped["tours"] > 0 and not any(folder.glob("*.shards/*.permea"))

    assert start_task(folder, 7, "--tours", str(stopped["tours"] + 100)).wait() == 0
    assert [job["tours"] for job in cli("jobs", "--data", work)] == [stopped["tours"] + 100]
    assert (folder / "my guide.shards/7.permea").exists()


def test_wrong_requests_are_not_requeued(folder: Path) -> None:
    assert start_task(folder, 0, "--time", "soon").wait() == 2
    assert start_task(folder, 0, "--tours", "1", SLURM_ARRAY_TASK_ID="").wait() == 2
    assert start_task(folder, 0, "--tours", "1", PERMEA_FIRST_STREAM="x").wait() == 2
    assert (folder / "asked").read_text() == ""
