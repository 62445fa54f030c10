"""One store for every build, whichever version of RocksDB it has."""

from __future__ import annotations

import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from deployed import ROOTS, assert_counts_walks, wait_until
from programs import PROGRAMS, ROOT, run

# A store merges its tables of records at every 16th write, so these are enough for two merges.
MANY_WRITES = 40
MOST_FILES = 50


@dataclass(frozen=True)
class Build:
    root: Path
    programs: Path  # as seen from inside the root

    @contextmanager
    def holding(self, store: Path) -> Iterator[Visit]:
        """Moves a store to where this build sees it, and back."""
        with tempfile.TemporaryDirectory(dir=self.root / "tmp") as folder:
            visit = Visit(self, Path(folder) / "store")
            if store.exists():
                shutil.move(store, visit.store)
            yield visit
            shutil.move(visit.store, store)


@dataclass(frozen=True)
class Visit:
    build: Build
    store: Path

    def permea(self, *words: object) -> Any:
        """What the command prints as JSON, when it may have 256 open files."""
        root = self.build.root
        enter = [] if root == Path("/") else [ROOT / "tests/deploy/long/enter-root", root, "root"]
        return json.loads(run(
            *enter, "bash", "-c", 'ulimit -n 256 && exec "$0" "$@"', self.build.programs / "permea",
            *words, "--format", "json", "--data", "/" / self.store.relative_to(root)))

    def writes(self) -> int:
        receipt = self.store / "receipt"
        return int((receipt.read_text().split() or ["0"])[0]) if receipt.exists() else 0

    def files(self) -> int:
        return sum(len(names) for _, _, names in os.walk(self.store))

    def sample(self, writes: int) -> None:
        """Runs a new job until the store has taken so many more writes, and counts its files."""
        before = self.writes()
        with ThreadPoolExecutor() as background:
            job = background.submit(self.permea, "run", "localisation", "--length", 16, "--time",
                                    "10m", "--threads", 1, "--checkpoint-seconds", 0.001)
            wait_until(lambda: job.done() or self.writes() > before + writes
                       or self.files() > MOST_FILES, "the job has made its checkpoints", 700)
            assert not job.done(), job.result()
            [running] = [job for job in self.permea("jobs") if job["state"] == "running"]
            self.permea("cancel", running["id"])
        assert self.writes() > before + writes and self.files() <= MOST_FILES

    def contents(self) -> Any:
        self.permea("check")
        [answer] = self.permea("query", "localisation", "--length", 16)
        assert_counts_walks(answer)
        return self.permea("jobs"), round(answer["log_z"], 9)


BUILDS = {
    "here": Build(Path("/"), PROGRAMS),
    "conda": Build(ROOTS / "conda", Path("/home/physicist/permea/build/bin")),
    "debian13": Build(ROOTS / "debian13", Path("/root/permea/build/bin")),
    **{folder: Build(Path("/"), Path(folder).resolve())
       for folder in os.environ.get("OTHER_PROGRAMS", "").split(":") if folder},
}


def begin_store(build: Build, store: Path) -> Any:
    with build.holding(store) as visit:
        visit.permea("enumerate", "full", "--length", 6)
        visit.permea("run", "localisation", "--length", 16, "--tours", 20_000, "--seed", 1)
        visit.sample(MANY_WRITES)
        return visit.contents()


@pytest.mark.parametrize("first, second", itertools.permutations(BUILDS, 2))
def test_a_store_goes_to_another_build_and_back(first: str, second: str, tmp_path: Path) -> None:
    store = tmp_path / "store"
    contents = begin_store(BUILDS[first], store)
    for name, doomed in (second, "1"), (first, "3"):
        with BUILDS[name].holding(store) as visit:
            assert visit.contents() == contents
            # Both of these jobs have their records in a table that the other build has merged.
            visit.permea("delete", "--job", doomed, "--yes")
            visit.permea("resume", 2, "--tours", 20_000 + 1000 * int(doomed))
            visit.sample(MANY_WRITES)
            contents = visit.contents()
    with BUILDS[second].holding(store) as visit:
        assert visit.contents() == contents
    assert [job["id"] for job in contents[0]] == ["2", "4", "5"]


def test_a_seed_gives_the_same_samples_in_every_build(tmp_path: Path) -> None:
    answers = []
    for number, build in enumerate(BUILDS.values()):
        with build.holding(tmp_path / str(number)) as visit:
            visit.permea("run", "full", "--length", 24, "--tours", 5000, "--seed", 7)
            answers += visit.permea("query", "full", "-b", 2, "-w", 2, "-y", 2)
    for answer in answers:
        assert answer["log_z"] == pytest.approx(answers[0]["log_z"], abs=1e-9)
        assert answer["log_z_error"] > 1e-4


@pytest.mark.parametrize("first, second", [("conda", "conda"), ("here", "conda"),
                                           ("here", "debian13")])
def test_3000_checkpoints_leave_few_files(first: str, second: str, tmp_path: Path) -> None:
    store = tmp_path / "store"
    begin_store(BUILDS[first], store)
    with BUILDS[second].holding(store) as visit:
        visit.sample(3000)
        print(f"\n{first}, then {second}: {visit.writes()} writes, and {visit.files()} files")
        contents = visit.contents()
    with BUILDS["here"].holding(store) as visit:
        assert visit.contents() == contents
