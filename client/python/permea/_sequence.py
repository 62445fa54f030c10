"""Finds the letters of a sequence in a text or a file. The server expands and checks them."""

from __future__ import annotations

import codecs
import os
import re

from ._errors import InvalidArgumentError
from ._files import FileName, full_path
from ._limits import naming_limits

_LARGEST_FILE_BYTES = 1 << 24


def read_sequence(given: FileName) -> str:
    """Returns a sequence without white space, from a text, from "@FILE" or from a path."""
    if isinstance(given, os.PathLike):
        return _letters(_file_text(given), os.fspath(given))
    if not isinstance(given, str) or given == "@":
        raise InvalidArgumentError(
            f"sequence must be a text such as 'HPPH', '@FILE' or a path, not {given!r}"
        )
    if given.startswith("@"):
        return _letters(_file_text(given[1:]), given[1:])
    return _letters(given, "the sequence")


def _file_text(file: FileName) -> str:
    with naming_limits(), full_path(file).open("rb") as source:
        content = source.read(_LARGEST_FILE_BYTES + 1)
    if len(content) > _LARGEST_FILE_BYTES:
        raise InvalidArgumentError(f"{file} is too large for a sequence; name a text or FASTA file")
    # UTF-16 shows by its mark, or else by the zero byte beside an ASCII character.
    encoding = "utf-8"
    if content.startswith(codecs.BOM_UTF16_LE) or content[1:2] == b"\0":
        encoding = "utf-16-le"
    elif content.startswith((codecs.BOM_UTF16_BE, b"\0")):
        encoding = "utf-16-be"
    # A header in another encoding does no harm.
    return content.decode(encoding, errors="replace")


def _letters(text: str, source: str) -> str:
    words: list[str] = []
    has_header = False
    for number, line in enumerate(re.split(r"\r\n?|\n", text.lstrip("\ufeff")), 1):
        line = line.strip()
        if line.startswith(">"):
            if has_header or words:
                raise InvalidArgumentError(
                    f"{source} has a second FASTA record at line {number}; keep only one"
                )
            has_header = True
        elif not line.startswith((";", "#")):
            if count := re.search(r"(?<!\S)[0-9]+", line):
                raise InvalidArgumentError(
                    f"{source} has the number {count[0]} by itself in line {number}; remove it, "
                    "or write a repeat directly after its letter, as in H3"
                )
            words += line.split()
    letters = "".join(words).removesuffix("*")
    if not letters:
        raise InvalidArgumentError(f"{source} has no letters; give some, such as HPPH")
    return letters
