"""Collects the licences of the conda packages from which a wheel takes code."""

from __future__ import annotations

import json
import shutil
import sys
from pathlib import Path
from typing import Any

HEADING = """\
Permea's programs come with code from these packages of conda-forge. The folder of each has its
licences. Each archive has the recipe that built it, in info/recipe, which names the source code.
The libraries are files in permea_programs/lib, and you may replace them with your own builds.
"""


def licence_files(environment: Path, package: Any) -> list[Path]:
    """Most packages leave theirs in the installer's cache, and a few in the environment."""
    unpacked = Path(package["extracted_package_dir"])
    files = [file for file in (unpacked / "info/licenses").rglob("*") if file.is_file()]
    files += [environment / name for name in package["files"] if name.startswith("share/licenses/")]
    if not files:
        sys.exit(f"The licence of {package['name']} is not in {unpacked}. If that cache has been "
                 f"cleaned, delete {environment} and make it again.")
    return files


def write_notices(environment: Path, libraries: set[Path], names: list[str], folder: Path) -> None:
    """Covers the packages that own one of the libraries, and those that are named."""
    files = {str(library.relative_to(environment)) for library in libraries}
    unowned = files | set(names)
    records = sorted((environment / "conda-meta").glob("*.json"))
    packages = {each["name"]: each for each in (json.loads(file.read_text()) for file in records)}
    index = [HEADING]
    for name, package in packages.items():
        if name not in names and files.isdisjoint(package["files"]):
            continue
        unowned -= {name, *package["files"]}
        for file in licence_files(environment, package):
            target = folder / name / file.as_posix().rpartition("/licenses/")[2]
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
        index.append(f"{name} {package['version']}\n  licence: {package['license']}\n"
                     f"  archive: {package['fn']}\n")
    if unowned:
        sys.exit(f"No package accounts for {', '.join(sorted(unowned))}, so the licence is "
                 f"unknown. Delete {environment} and make it again.")
    # GCC's libraries bring only their exception to the GPL, and not the GPL itself.
    [gpl] = [file for file in licence_files(environment, packages["binutils"])
             if file.name == "COPYING3"]
    shutil.copyfile(gpl, folder / "GPL-3.0.txt")
    (folder / "README.txt").write_text("\n".join(index))
