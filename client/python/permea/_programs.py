"""Finds Permea's programs, also where a notebook's kernel lacks its environment's PATH."""

from __future__ import annotations

import os
import shutil
import sysconfig
from pathlib import Path


def find_program(name: str) -> str | None:
    """The absolute path of a program. A name with a slash is a path, and is not searched for."""
    folders = [
        str(Path(__file__).parent.parent / "permea_programs" / "bin"),  # the wheel's own
        *os.get_exec_path(),
        sysconfig.get_path("scripts"),  # where the conda package has them
    ]
    found = shutil.which(os.path.expanduser(name), path=os.pathsep.join(folders))
    return found and os.path.abspath(found)
