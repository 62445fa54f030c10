"""The files of the output folder, which is the working directory, and whether they are current."""

from __future__ import annotations

import csv
import hashlib
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import permea

STORE = Path("data")
FIGURES = Path("figures")
FINDINGS = Path("findings")

# This file changes whenever something changes that the results depend on.
_SOURCES = STORE / "sources"


def record_sources(jobs: Iterable[permea.Job], programs: Iterable[Path]) -> None:
    """Makes all results out of date if the samples, the programs or these scripts have changed."""
    lines = [f"job {job.id}, {job.create_time}: {job.steps} steps" for job in jobs]
    for file in *programs, *sorted(Path(__file__).parent.glob("*.py")):
        lines.append(f"{file.name}: {hashlib.sha256(file.read_bytes()).hexdigest()}")
    content = "".join(f"{line}\n" for line in lines).encode()
    if not _SOURCES.exists() or _SOURCES.read_bytes() != content:
        write_whole(_SOURCES, content)


def is_up_to_date(result: Path) -> bool:
    return result.exists() and result.stat().st_mtime_ns > _SOURCES.stat().st_mtime_ns


def write_whole(file: Path, content: bytes) -> None:
    """An interruption never leaves half of the content under the file's name."""
    part = file.with_suffix(".part")
    part.write_bytes(content)
    part.replace(file)


def read_csv(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def write_csv(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Writes numbers and truth values as the `permea` command does."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    write_whole(file, text.getvalue().encode())


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return str(value).removesuffix(".0").replace("nan", "")
    return str(value)
