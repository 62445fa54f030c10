"""Moves .permea files in and out of a store, and reads the reports of its check."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

from ._api import Message, message
from ._connection import Connection
from ._errors import InvalidArgumentError
from ._files import FileName, full_path, whole_file
from ._limits import naming_limits
from ._model import Model, read_model

_CHUNK_BYTES = 1 << 20
# A guide has to fit in one request.
_LARGEST_GUIDE_BYTES = 30 << 20


@dataclass(frozen=True)
class Imported:
    """What a file has brought. A job is replaced by a longer run of its random stream."""

    added_jobs: int
    replaced_jobs: int
    skipped_jobs: int
    added_tours: int
    models: tuple[Model, ...]


@dataclass(frozen=True)
class Damage:
    """What cannot be read of one job. The message names the file, the cause and the remedy."""

    job_id: str | None
    message: str
    lengths: tuple[int, ...]
    resumable: bool


def download(connection: Connection, request: Message, file: FileName) -> None:
    path = full_path(file)
    if not path.name.lower().endswith(".permea"):
        raise InvalidArgumentError(
            f"{path} does not end in .permea; for another format, save what histogram() returns, "
            "with to_netcdf() or to_dataframe().to_csv()"
        )
    # An older server would put an empty backup in the place of a good one.
    if request.WhichOneof("selection") is None and not connection.probe().jobs:
        raise connection.not_found("the store has no jobs, so nothing was written")

    def write(chunks: Iterator[Message]) -> None:
        with whole_file(path) as output:
            output.writelines(chunk.data for chunk in chunks)

    connection.stream("ExportJobs", request, write)


def read_guide(file: FileName) -> bytes:
    with naming_limits(), full_path(file).open("rb") as source:
        content = source.read(_LARGEST_GUIDE_BYTES + 1)
    # In a request, an empty guide is the same as none.
    if not 0 < len(content) <= _LARGEST_GUIDE_BYTES:
        raise InvalidArgumentError(f"{file} is no guide; make one with learn() and export_jobs()")
    return content


def _send_file(send: Any, source: BinaryIO, restore: bool) -> Message:
    # gRPC reads on a thread of its own, and would hide the cause of a failure there.
    failures: list[OSError] = []

    def requests() -> Iterator[Message]:
        try:
            while data := source.read(_CHUNK_BYTES):
                yield message("ImportJobsRequest", data=data, restore=restore)
        except OSError as error:
            failures.append(error)  # The server refuses a file that is cut short.

    try:
        return send(requests())
    finally:
        if failures:
            raise failures[0]


def upload(connection: Connection, file: FileName, restore: bool) -> Imported:
    def open_and_send(send: Any) -> Message:
        with full_path(file).open("rb") as source:
            return _send_file(send, source, restore)

    done = connection.attempt("ImportJobs", open_and_send)
    models = tuple(read_model(spec) for spec in done.models)
    return Imported(
        done.added_jobs, done.replaced_jobs, done.skipped_jobs, done.added_tours, models
    )


def read_damage(reports: Iterator[Message]) -> list[Damage]:
    return [
        Damage(
            report.job.id or None,
            report.damage,
            tuple(report.damaged_lengths),
            not report.resumption_damaged,
        )
        for report in reports
        if report.damage
    ]
