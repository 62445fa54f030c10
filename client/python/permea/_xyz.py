"""Writes walks as an XYZ file, which molecular viewers read."""

from __future__ import annotations

from collections.abc import Iterable

from ._errors import InvalidArgumentError
from ._files import FileName, full_path, whole_file
from ._walk import WalkData


def _frame(walk: WalkData) -> str:
    lines = [str(len(walk.positions)), " ".join(f"{q}={x}" for q, x in walk.quantities.items())]
    for position in walk.positions:
        x, y, z = (position[0], 0, position[1]) if len(position) == 2 else position[[0, 1, -1]]
        lines.append(f"C {x:g} {y:g} {z:g}")
    return "\n".join(lines) + "\n"


def write_xyz(walks: Iterable[WalkData], file: FileName) -> None:
    path = full_path(file)
    if path.suffix.lower() != ".xyz":
        raise InvalidArgumentError(f"{path} does not end in .xyz; give a name that does")
    with whole_file(path) as output:
        output.writelines(_frame(walk).encode() for walk in walks)
