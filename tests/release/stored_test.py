"""What a release stored opens whole, its jobs resume, and its guides work."""

from __future__ import annotations

from pathlib import Path

import pytest

from installation import TODAY
from recordings import unpack_stored_files
from scenarios import replay

pytest_plugins = ["pin_fixtures"]


@pytest.mark.parametrize("scenario", ["answers", "continuing", "resuming"])
def test_the_stored_files(release: Path, scenario: str) -> None:
    unpack_stored_files(release)
    replay(TODAY, release, scenario)


def test_the_backup_has_the_same_answers(release: Path) -> None:
    unpack_stored_files(release)
    TODAY.output("rm -r permea-data && permea restore backup.permea")
    replay(TODAY, release, "answers")


def test_the_same_seeds_give_the_same_answers(release: Path) -> None:
    replay(TODAY, release, "making")
    replay(TODAY, release, "answers")


def test_a_server_continues_the_job_that_was_killed(release: Path) -> None:
    unpack_stored_files(release)
    Path("sampling").rename("served")
    with TODAY.serve() as address:
        job = TODAY.ask(f"watch 1 --server {address}")
    assert job["tours"] == job["budget_tours"]
