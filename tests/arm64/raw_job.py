"""A job's raw numbers, read from a .permea file as docs/files.md describes it."""

from __future__ import annotations

import io
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

import numpy as np
import zstandard

SIGNATURE_BYTES = 15
FULL_BLOCK_BYTES = 256 << 10
BATCHES = 32


@dataclass
class RawJob:
    learned: bytes
    shapes: list[bytes]  # for each kept length, the tours of its batches and its bins' exponents
    sums: Any  # of all lengths and batches, in one array


def blocks_of(path: Path) -> Iterator[bytes]:
    file = io.BytesIO(path.read_bytes()[SIGNATURE_BYTES:])
    while size := file.read(4):
        yield zstandard.decompress(file.read(struct.unpack("<I", size)[0]))
        file.read(4)  # the checksum


def read_job(path: Path) -> RawJob:
    """The file must hold one sampled job, small enough to have 32 batches."""
    _header, _record, *blocks = blocks_of(path)
    arrays, unfinished = [], b""
    for block in blocks:
        unfinished += block
        if len(block) < FULL_BLOCK_BYTES:
            arrays.append(unfinished)
            unfinished = b""
    learned, *rest = arrays
    assert rest and len(rest) % (2 + BATCHES) == 0
    tallies = [rest[start:start + 2 + BATCHES] for start in range(0, len(rest), 2 + BATCHES)]
    return RawJob(learned, [b"".join(tally[:2]) for tally in tallies],
                  np.frombuffer(b"".join(b"".join(tally[2:]) for tally in tallies), "<f8"))
