"""Paths as the user gives them, and files that appear only once they are whole."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Union

from ._errors import FailedPreconditionError

FileName = Union[str, "os.PathLike[str]"]


def full_path(name: FileName) -> Path:
    """Expands a leading ~, and makes the path independent of the working directory."""
    return Path(os.path.expanduser(name)).absolute()


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Yields a draft, which replaces the file if the block ends without an exception.

    A symbolic link is followed, whether its target exists or not. An older file passes on its
    permissions, and its owner and group as far as this user may give them.
    """
    older = _older_file(path)
    target = Path(os.path.realpath(path))
    # A folder of its own keeps the draft private, although it has the usual permissions.
    folder = tempfile.mkdtemp(prefix=".permea-", dir=target.parent.resolve(strict=True))
    try:
        with open(Path(folder, "draft"), "wb") as draft:
            yield draft
            draft.flush()
            if older is not None:
                _copy_access(older, draft.name)
            os.fsync(draft.fileno())
        os.replace(draft.name, target)
    finally:
        shutil.rmtree(folder)
    _sync_folder(target.parent)


def _older_file(path: Path) -> os.stat_result | None:
    try:
        older = path.stat()
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(older.st_mode):
        raise IsADirectoryError(errno.EISDIR, "Is a directory; name a file in it", str(path))
    if not stat.S_ISREG(older.st_mode):
        raise FailedPreconditionError(f"{path} is no regular file; give another name")
    return older


def _copy_access(older: os.stat_result, draft: str) -> None:
    if hasattr(os, "chown"):
        for owner, group in ((-1, older.st_gid), (older.st_uid, -1)):
            with contextlib.suppress(OSError):  # Only root may give a file away.
                os.chown(draft, owner, group)
    # Some file systems have one mode for all files, and refuse to set any.
    if os.stat(draft).st_mode != older.st_mode:
        os.chmod(draft, stat.S_IMODE(older.st_mode))


def _sync_folder(folder: Path) -> None:
    """Makes a new name outlast a loss of power, where the system has a way to."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:  # This is Windows, or the folder may only be written.
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)
