"""Writing and reading files: a good one is never lost, and a path means what it says."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from pathlib import Path

import pytest

import permea

MODEL = "localisation"


@pytest.fixture(scope="module")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[permea.Client]:
    with permea.open_store(tmp_path_factory.mktemp("store")) as client:
        client.enumerate(MODEL, 4)
        yield client


def test_an_empty_store_replaces_no_backup(tmp_path: Path) -> None:
    (good := tmp_path / "good.permea").write_text("good")
    with permea.open_store(tmp_path / "typo") as client:
        with pytest.raises(permea.NotFoundError, match="no jobs"):
            client.export_jobs(good)
    assert good.read_text() == "good"


def test_a_store_that_was_missing_says_so_until_it_is_used(tmp_path: Path) -> None:
    with permea.open_store(tmp_path / "typo") as client:
        with pytest.raises(permea.NotFoundError, match="no store at .*typo"):
            client.query("full")
        client.enumerate(MODEL, 2)
        with pytest.raises(permea.NotFoundError) as raised:
            client.query("full")
    assert "no store" not in str(raised.value)


@pytest.mark.parametrize("dangling", [False, True])
def test_a_link_is_followed(client: permea.Client, tmp_path: Path, dangling: bool) -> None:
    (tmp_path / "disk").mkdir()
    target = tmp_path / "disk" / "monday"
    if not dangling:
        target.write_text("old")
    (link := tmp_path / "link.permea").symlink_to("disk/monday")
    client.export_jobs(link)
    assert link.is_symlink() and list(target.parent.iterdir()) == [target]
    assert client.import_jobs(target).skipped_jobs == 1


def test_a_file_keeps_its_permissions(client: permea.Client, tmp_path: Path) -> None:
    (file := tmp_path / "private.permea").touch()
    file.chmod(0o620)
    client.export_jobs(file)
    assert stat.S_IMODE(file.stat().st_mode) == 0o620 and file.stat().st_size > 0


def test_the_folder_is_synced_once_it_has_the_file(
    client: permea.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    file, synced = tmp_path / "new.permea", []
    monkeypatch.setattr(os, "fsync", lambda fd: synced.append((os.fstat(fd).st_ino, file.exists())))
    client.export_jobs(file)
    assert synced == [(file.stat().st_ino, False), (tmp_path.stat().st_ino, True)]


def test_only_a_regular_file_is_replaced(client: permea.Client, tmp_path: Path) -> None:
    os.mkfifo(pipe := tmp_path / "pipe.permea")
    with pytest.raises(permea.FailedPreconditionError, match="no regular file"):
        client.export_jobs(pipe)
    (folder := tmp_path / "folder.permea").mkdir()
    with pytest.raises(IsADirectoryError):
        client.export_jobs(folder)
    assert pipe.is_fifo() and set(tmp_path.iterdir()) == {pipe, folder}


def test_names_that_the_cli_takes(
    client: permea.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    for name in ("~/HOME.PERMEA", "~draft.permea"):
        client.export_jobs(name)
        assert client.import_jobs(name).skipped_jobs == 1
    assert {file.name for file in tmp_path.iterdir()} == {"HOME.PERMEA", "~draft.permea"}


def test_an_empty_guide_is_refused(client: permea.Client, tmp_path: Path) -> None:
    (guide := tmp_path / "guide.permea").touch()
    with pytest.raises(permea.InvalidArgumentError, match="no guide"):
        client.run(MODEL, 4, tours=10, guide=guide)


def test_the_job_of_another_store_is_not_taken_for_ours(
    client: permea.Client, tmp_path: Path
) -> None:
    with permea.open_store(tmp_path / "other") as other:
        with pytest.raises(permea.FailedPreconditionError, match="another job"):
            client.export_jobs(tmp_path / "job.permea", job=other.enumerate("full", 2))
