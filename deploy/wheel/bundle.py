"""Copies programs out of a conda environment, with all their libraries apart from glibc.

auditwheel cannot do this. It always leaves libstdc++ to the system, and old systems' is too old for
conda-forge's libraries. A program is a process of its own, so it can safely bring a newer one.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from pathlib import Path

from notices import write_notices

GLIBC = re.compile(r"(ld-linux.*|ld64|lib(c|m|mvec|dl|rt|pthread|resolv|util))\.so\.\d+")


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries_of(program: Path, folder: Path) -> dict[str, Path]:
    """The files that the program loads, by the names that it asks for. All must be in `folder`."""
    libraries = {}
    for name, place in re.findall(r"(?m)^\s*(\S+) => (.*?)(?: \(0x\w+\))?$",
                                  output_of("ldd", program)):
        if GLIBC.fullmatch(Path(name).name):
            continue
        file = Path(place).resolve()
        if not file.is_file() or not file.is_relative_to(folder):
            sys.exit(f"{program} needs {name} ({place}), which is not in {folder}. Unset "
                     "LD_PRELOAD and LD_LIBRARY_PATH, and add its package to environment.yml.")
        libraries[name] = file
    return libraries


def check_glibc(file: Path, oldest: str) -> None:
    """Stops if the file asks for more than the oldest glibc offers."""
    def numbers(version: str) -> list[int]:
        return [int(part) for part in version.split(".")]

    needs = output_of("objdump", "--private-headers", file).partition("Version References:")[2]
    for version in re.findall(r"\bGLIBC_(\S+)", needs):
        # The versions with names, such as ABI_DT_RELR, are recent ones.
        if not version[0].isdigit() or numbers(version) > numbers(oldest):
            sys.exit(f"{file} needs GLIBC_{version}, and the wheel is for {oldest}. Choose an "
                     "older version of its package, or of the sysroot, in environment.yml.")


def copy(source: Path, target: Path, environment: Path) -> None:
    """The copy finds its libraries in ../lib, and looks for nothing in the environment."""
    # OpenSSL and HDF5 would load settings and plug-ins from there, and on another machine anybody
    # may own that path. Its replacement is as long, so that nothing in the file moves.
    prefix = bytes(environment)
    nowhere = b"/nonexistent".ljust(len(prefix), b"/")[:len(prefix)]
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(source.read_bytes().replace(prefix, nowhere))
    target.chmod(0o755)
    output_of("strip", "--strip-unneeded", target)
    # Unlike a RUNPATH, an RPATH comes before the LD_LIBRARY_PATH that a cluster's modules set.
    output_of("patchelf", "--force-rpath", "--set-rpath", "$ORIGIN/../lib", target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--environment", type=Path, required=True)
    parser.add_argument("--glibc", required=True, help="the oldest version to run on")
    parser.add_argument("--into", type=Path, required=True, help="gets the folders bin and lib")
    parser.add_argument("--notices", type=Path, required=True, help="gets the licences")
    parser.add_argument("--compiled-with", action="append", default=[], metavar="PACKAGE",
                        help="its licence is needed, even if no file of it is copied")
    parser.add_argument("programs", type=Path, nargs="+")
    options = parser.parse_args()

    environment, into = options.environment.resolve(), options.into.resolve()
    libraries: dict[str, Path] = {}
    for program in options.programs:
        libraries.update(libraries_of(program, environment))
    copies = {into / "bin" / program.name: program for program in options.programs}
    copies.update({into / "lib" / name: file for name, file in libraries.items()})
    for target, source in copies.items():
        check_glibc(source, options.glibc)
        copy(source, target, options.environment)
    for program in options.programs:
        libraries_of(into / "bin" / program.name, into)
    write_notices(environment, set(libraries.values()), options.compiled_with, options.notices)


if __name__ == "__main__":
    main()
