"""The protos keep their promises, and the check that says so notices each kind of break."""

from __future__ import annotations

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from programs import ROOT, run

JOB = "proto/permea/v1/job.proto"
SERVICE = "proto/permea/v1/service.proto"
RECORDS = "server/store/records.proto"

# Each break is a file, a pattern in it, its replacement, and part of the complaint.
BREAKS = {
    "field removed": (JOB, "uint64 steps = 6;", "reserved 6;", "was deleted"),
    "field renumbered": (JOB, "uint64 steps = 6", "uint64 steps = 99", "was deleted"),
    "field renamed": (JOB, "uint64 steps = 6", "uint64 moves = 6", "changed name"),
    "field retyped": (JOB, "uint64 steps = 6", "sint64 steps = 6", "changed type"),
    "field repeated": (JOB, "uint64 steps = 6", "repeated uint64 steps = 6", "cardinality"),
    "presence lost": (JOB, "optional uint64 seed", "uint64 seed", "cardinality"),
    "field in a oneof": (JOB, "uint64 steps = 6;", "oneof a { uint64 steps = 6; }", "oneof"),
    "value renumbered": (JOB, "STATE_FAILED = 6", "STATE_FAILED = 99", "was deleted"),
    "value renamed": (JOB, "STATE_FAILED = 6", "STATE_BROKEN = 6", "changed name"),
    "call removed": (SERVICE, "rpc GetJob.*", "", "was deleted"),
    "call made unary": (SERVICE, r"\(stream Job\)", "(Job)", "streaming"),
    "request replaced": (SERVICE, r"\(GetJobRequest", "(WatchJobRequest", "request type"),
    "service renamed": (SERVICE, "service Permea", "service Walks", "was deleted"),
    "stored field retyped": (RECORDS, "double learning_steps", "float learning_steps", "type"),
    "stored message renamed": (RECORDS, "message ArchiveHeader", "message Head", "was deleted"),
    "package renamed": (RECORDS, "package permea.store", "package permea.disk", "package"),
}


@pytest.fixture
def copy(tmp_path: Path) -> Path:
    """Copies as much of the project as the check reads."""
    for folder in ("proto", "scripts", "server/store", "tests/protos"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (ROOT / "build").mkdir(exist_ok=True)
    (tmp_path / "build").symlink_to(ROOT / "build")
    return tmp_path


def edit(path: Path, pattern: str, replacement: str) -> None:
    text, count = re.subn(pattern, replacement, path.read_text(), count=1)
    assert count == 1
    path.write_text(text)


def complaint(root: Path, *flags: str) -> str:
    done = subprocess.run([root / "scripts/check-protos", *flags], capture_output=True, text=True)
    assert done.returncode == 1
    return done.stdout + done.stderr


def test_the_protos_keep_their_promises() -> None:
    run(ROOT / "scripts/check-protos")


@pytest.mark.parametrize("kind", BREAKS)
def test_a_break_fails(copy: Path, kind: str) -> None:
    file, pattern, replacement, expected = BREAKS[kind]
    edit(copy / file, pattern, replacement)
    said = complaint(copy)
    assert expected in said and "breaks existing clients" in said


def test_an_addition_is_promised_and_then_guarded(copy: Path) -> None:
    edit(copy / JOB, "uint64 steps = 6;", "uint64 steps = 6; bool added = 99;")
    assert "--promise" in complaint(copy)
    run(copy / "scripts/check-protos", "--promise")
    run(copy / "scripts/check-protos")
    edit(copy / JOB, "bool added = 99;", "")
    assert "breaks existing clients" in complaint(copy, "--promise")
