"""Starts the programs that Permea's wheel carries, which lie in the folder `bin` beside this file.

The wheel has this as the package `permea_programs`. It is not part of `permea`, since importing
that would load NumPy and gRPC for every command.
"""

import os
import shutil
import sys


def _become(name: str) -> None:
    """Replaces this process, so that signals and the exit status are the program's own."""
    program = os.path.join(os.path.dirname(os.path.abspath(__file__)), "bin", name)
    # The program repeats this word in the commands that it suggests.
    called = name if shutil.which(name) == sys.argv[0] else sys.argv[0]
    try:
        os.execv(program, [called, *sys.argv[1:]])
    except OSError as error:
        print(
            f"{name}: cannot run {program} ({error.strerror}); install the wheel again, on a file "
            "system that lets programs run",
            file=sys.stderr,
        )
        sys.exit(126)


def permea() -> None:
    _become("permea")


def permea_server() -> None:
    _become("permea-server")
