"""Chosen lengths travel in a small file, and cost nobody any work."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

import pytest

from old_server import OldServer
from programs import Server
from shell import answer, refusal

RUN = "run full --length 20 --seed 1 --threads 1"
QUERY = "query full -b 0.5 -w 2 -y 1.5"


def imported(file: str, store: str = "other") -> tuple[int, int, int]:
    [row] = answer(f"import {file} --data {store}")
    return row["added_jobs"], row["replaced_jobs"], row["skipped_jobs"]


def lengths(store: str = "other") -> Any:
    return answer(f"models --data {store}")[0]["lengths"]


@pytest.fixture(scope="module")
def sampled(tmp_path_factory: pytest.TempPathFactory) -> Path:
    store = tmp_path_factory.mktemp("extracts") / "store"
    answer(f"{RUN} --tours 200 --data {store}")
    return store


@pytest.fixture(autouse=True)
def with_one_job(sampled: Path, in_an_empty_folder: None) -> None:
    shutil.copytree(sampled, "permea-data")
    answer("export full --length 12,8,12 --output part.permea")
    answer("export full --output whole.permea")


def test_an_extract_is_small_and_gives_the_same_bits() -> None:
    assert Path("part.permea").stat().st_size < Path("whole.permea").stat().st_size / 8
    assert imported("part.permea") == (1, 0, 0)
    assert lengths() == "8,12"
    assert answer(f"{QUERY} --length 8,12 --data other") == answer(f"{QUERY} --length 8,12")
    assert "8, 12" in refusal(f"{QUERY} --length 20 --data other")


@pytest.mark.parametrize("job", [
    "enumerate collapse --length 8",
    "run localisation --method pivot --length 16 --tours 100 --focus w=1:1.1 --threads 1"])
def test_any_kind_of_job_can_be_extracted(job: str) -> None:
    answer(job)
    answer("export --job 2 --length 8 --output one.permea")
    imported("one.permea")
    assert answer("histogram --data other") == answer("histogram --job 2 --length 8")


def test_jobs_without_the_lengths_are_left_out() -> None:
    answer("enumerate full --length 6")
    answer("export full --length 7 --output one.permea")
    answer("export full --length 6,7 --output two.permea")
    assert (imported("one.permea"), imported("two.permea", "third")) == ((1, 0, 0), (2, 0, 0))
    assert "length 21" in refusal("export full --length 7,21 --output none.permea")
    assert not Path("none.permea").exists()


def test_an_extract_is_not_resumed_or_repeated() -> None:
    imported("part.permea")
    before = answer("jobs --data other")
    assert "extract" in before[0]["advice"]
    for line in "resume 1", "resume 1 --tours 400", f"{RUN} --tours 400":
        assert "extract" in refusal(f"{line} --data other")
    assert answer("jobs --data other") == before


def test_the_whole_job_wins_in_either_order() -> None:
    assert imported("part.permea", "permea-data") == (0, 0, 1)
    imported("part.permea")
    assert "format 3" in Path("other/permea-store").read_text()
    assert imported("whole.permea") == (0, 1, 0)
    assert "format 1" in Path("other/permea-store").read_text()
    answer("resume 1 --tours 300")
    answer("resume 2 --tours 300 --data other")
    assert answer(f"{QUERY} --data other") == answer(QUERY)


def test_an_extract_never_replaces_a_job_that_can_be_resumed() -> None:
    imported("whole.permea")
    answer("resume 1 --tours 300")
    answer(f"export full --length {lengths()} --output later.permea")
    assert "neither holds all" in refusal("import later.permea --data other")
    assert answer("resume 1 --tours 250 --data other")["tours"] == 250


def test_a_shorter_whole_job_never_replaces_an_extract() -> None:
    answer("resume 1 --tours 300")
    answer("export full --length 8 --output later.permea")
    imported("later.permea")
    assert "which is an extract, and neither" in refusal("import whole.permea --data other")
    assert answer("jobs --data other")[0]["tours"] == 300


def test_extracts_of_one_job_join_and_count_once() -> None:
    answer("export full --length 4,12,16 --output more.permea")
    imported("part.permea")
    assert imported("more.permea") == (0, 1, 0)
    assert imported("part.permea") == (0, 0, 1)
    assert lengths() == "4,8,12,16"
    assert answer(f"{QUERY} --length 4,8,12,16 --data other") == answer(
        f"{QUERY} --length 4,8,12,16")

    answer("resume 1 --tours 300")
    answer("export full --length 8 --output later.permea")
    assert "neither holds all" in refusal("import later.permea --data other")


def test_a_store_with_an_extract_is_checked_backed_up_and_repaired() -> None:
    imported("part.permea")
    answer("check --data other")
    answer("backup --output all.permea --data other")
    answer("restore all.permea --data third")
    Path("other/rocksdb/CURRENT").unlink()
    answer("repair --data other")
    for store in "other", "third":
        assert answer(f"{QUERY} --data {store}") == answer(f"{QUERY} --length 12")


def test_an_old_server_does_not_send_whole_jobs_instead() -> None:
    with Server(Path("permea-data")) as server, OldServer(server.address) as old:
        export = f"export full --output old.permea --server {old.address}"
        assert "too old" in refusal(f"{export} --length 8")
        assert not Path("old.permea").exists()
        answer(export)
