"""Finds Permea's programs, also where a notebook's kernel lacks its environment's PATH."""

from __future__ import annotations

import os
import shutil
import sysconfig
from pathlib import Path


def find_program(name: str) -> str | None:
    """Returns a program's absolute path. A name with a slash is a path, and needs no search."""
    folders = [
        str(Path(__file__).parent.parent / "permea_programs" / "bin"),  # The wheel has them here.
        *os.get_exec_path(),
        sysconfig.get_path("scripts"),  # The conda package has them here.
    ]
    found = shutil.which(os.path.expanduser(name), path=os.pathsep.join(folders))
    return found and os.path.abspath(found)
